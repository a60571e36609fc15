"""lodserver list"""

from urllib.parse import urlsplit

import click

from lodserver.cli.options import dataset_option, site_option
from lodserver.cli.terminal import say, say_table
from lodserver.site.archive import read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.paths import mounts
from lodserver.site.presentation import presented, served_releases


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
    rows = [("Dataset", "Version", "Date", "Triples", "State", "Path")]
    records = [record for record in manifest.datasets if dataset in (None, record.id)]
    for record in records or (
        [manifest.dataset(dataset)] if dataset and dataset not in external else []
    ):
        published = served_releases(record, settings)
        for release in published + [r for r in record.releases if r.withdrawn]:
            state, path = "withdrawn", ""
            if not release.withdrawn:
                state = "latest" if release is published[-1] else "published"
                path = f"{prefix}{mounted[record.id]}/version/{release.version}"
            rows.append(
                (record.id, release.version, release.date, f"{release.triples:,}", state, path)
            )
    if rows[1:] or not external:
        say_table(rows)
    for id_, endpoint in external.items():
        if dataset in (None, id_):
            say(f"{id_} is served from {endpoint}")
