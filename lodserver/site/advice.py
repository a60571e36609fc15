"""Settings that are valid, but do not do in this site what they seem to."""

from collections.abc import Iterator

from lodserver.errors import suggestion
from lodserver.site.generation import Generation
from lodserver.site.paths import mounts
from lodserver.site.presentation import presentations, presented
from lodserver.site.settings import Settings


def doubts(generation: Generation, settings: Settings) -> Iterator[str]:
    site, records = generation.site, generation.manifest.datasets
    for name in filter(None, (settings.logo, settings.stylesheet)):
        if not (site.static / name).is_file():
            yield f"{site.static / name} is missing. Put the file there."
    known = {record.id: record for record in records}
    mounted, wanted = (
        mounts(presented(records, settings), settings),
        presentations(records, settings),
    )
    if any(wanted[id_] != generation.presentations[id_] for id_ in known):
        yield "The new rewriting, properties, roles or main scheme apply after 'lodserver rebuild'."
    for id_, own in settings.datasets.items():
        where = f"{site.config_file}: [datasets.{id_}]"
        if id_ not in known:
            if not own.endpoint:
                yield f"{where} names no dataset. {suggestion(id_, known)}"
            continue
        if own.endpoint and not own.graph_store:
            yield f"{where} is served from its endpoint, not from the releases published here."
        if own.path and mounted[id_] != own.path.rstrip("/"):
            yield f"{where}: the path {own.path} is taken, so it is at {mounted[id_]}."
        versions = [release.version for release in known[id_].releases]
        for name, named in (("order", own.order), ("dates", own.dates)):
            for version in (version for version in named if version not in versions):
                yield f"{where}: in '{name}', {version} is unknown. {suggestion(version, versions)}"
