"""lodserver list"""

import click

from lodserver.cli.options import dataset_option, site_option
from lodserver.cli.terminal import say_table
from lodserver.site.archive import read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.paths import mounts
from lodserver.site.presentation import presented


@click.command("list")
@site_option
@dataset_option
def command(site: Site, dataset: str | None) -> None:
    """Show a site's releases."""
    manifest, settings = read_manifest(site), load_settings(site)
    mounted = mounts(presented(manifest.datasets, settings), settings)
    rows = [("Dataset", "Version", "Date", "Triples", "State", "Path")]
    for record in [manifest.dataset(dataset)] if dataset else manifest.datasets:
        published = record.published(settings.dataset(record.id).order)
        for release in published + [r for r in record.releases if r.withdrawn]:
            state, path = "withdrawn", ""
            if not release.withdrawn:
                state = "latest" if release is published[-1] else "published"
                path = f"{mounted[record.id]}/version/{release.version}"
            rows.append(
                (record.id, release.version, release.date, f"{release.triples:,}", state, path)
            )
    say_table(rows)
