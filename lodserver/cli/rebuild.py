"""lodserver rebuild"""

import click

from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import rebuild
from lodserver.site.archive import read_manifest
from lodserver.site.folder import Site


@click.command("rebuild")
@site_option
def command(site: Site) -> None:
    """Build the index, store and downloads afresh from the archive."""
    with TerminalProgress() as progress:
        rebuild(site, progress)
    releases = sum(len(dataset.published()) for dataset in read_manifest(site).datasets)
    say(f"Rebuilt {site.root}. Releases served: {releases}.")
