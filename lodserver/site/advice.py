"""Settings that are valid, but do not do in this site what they seem to."""

from collections.abc import Iterator

from lodserver.errors import suggestion
from lodserver.site.archive import DatasetRecord
from lodserver.site.generation import Generation
from lodserver.site.paths import mounts
from lodserver.site.presentation import presentations, presented
from lodserver.site.settings import DatasetSettings, Settings


def doubts(generation: Generation, settings: Settings) -> Iterator[str]:
    """A warning for each setting that has no effect in this site, or not the one it seems to."""
    site = generation.site
    records = generation.manifest.datasets
    for name in (settings.logo, settings.stylesheet):
        if name and not (site.static / name).is_file():
            yield f"{site.static / name} is missing. Put the file there."
    known = {record.id: record for record in records}
    mounted = mounts(presented(records, settings), settings)
    wanted = presentations(records, settings)
    if any(wanted[id_] != generation.presentations[id_] for id_ in known):
        yield "The new rewriting, properties, roles or main scheme apply after 'lodserver rebuild'."
    for id_, own in settings.datasets.items():
        where = f"{site.config_file}: [datasets.{id_}]"
        if id_ in known:
            yield from _dataset_doubts(where, known[id_], own, mounted[id_])
        elif not own.endpoint:
            yield f"{where} names no dataset. {suggestion(id_, known)}"


def _dataset_doubts(
    where: str, dataset: DatasetRecord, settings: DatasetSettings, mount: str
) -> Iterator[str]:
    """The warnings for the section of a published dataset, each of which starts with `where`."""
    if settings.endpoint and not settings.graph_store:
        yield f"{where} is served from its endpoint, not from the releases published here."
    if settings.path and mount != settings.path.rstrip("/"):
        yield f"{where}: the path {settings.path} is taken, so it is at {mount}."
    versions = [release.version for release in dataset.releases]
    for name, named_versions in (("order", settings.order), ("dates", settings.dates)):
        for version in named_versions:
            if version not in versions:
                yield f"{where}: in '{name}', {version} is unknown. {suggestion(version, versions)}"
