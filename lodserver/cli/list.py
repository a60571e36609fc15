"""lodserver list"""

from collections.abc import Iterator
from urllib.parse import urlsplit

import click

from lodserver.cli.options import dataset_option, site_option
from lodserver.cli.terminal import say, say_table
from lodserver.site.archive import DatasetRecord, read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.paths import mounts
from lodserver.site.presentation import presented, served_releases
from lodserver.site.settings import Settings

_HEADER = ["Dataset", "Version", "Date", "Triples", "State", "Path"]


@click.command("list")
@site_option
@dataset_option
def command(site: Site, dataset: str | None) -> None:
    """Show a site's releases."""
    settings = load_settings(site)
    manifest = read_manifest(site, settings.has_endpoints)
    external = {id_: own.endpoint for id_, own in settings.datasets.items() if own.endpoint}
    prefix = urlsplit(settings.base_url).path.rstrip("/")
    mounted = mounts(presented(manifest.datasets, settings), settings)
    records = [record for record in manifest.datasets if dataset in (None, record.id)]
    if dataset and not records and dataset not in external:
        manifest.dataset(dataset)  # Raises the error that suggests another id.
    rows: list[list[str]] = []
    for record in records:
        rows += _rows(record, settings, prefix + mounted.get(record.id, ""))
    if rows or not external:
        say_table([_HEADER, *rows])
    for id_, endpoint in external.items():
        if dataset in (None, id_):
            say(f"{id_} is served from {endpoint}")


def _rows(dataset: DatasetRecord, settings: Settings, path: str) -> Iterator[list[str]]:
    """A row for each release, the withdrawn ones last. `path` is where the dataset is served."""
    published = served_releases(dataset, settings)
    withdrawn = [release for release in dataset.releases if release.withdrawn]
    for release in published + withdrawn:
        cells = [dataset.id, release.version, release.date, f"{release.triples:,}"]
        if release.withdrawn:
            yield [*cells, "withdrawn", ""]
        else:
            state = "latest" if release is published[-1] else "published"
            yield [*cells, state, f"{path}/version/{release.version}"]
