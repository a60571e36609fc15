"""lodserver verify"""

import click

from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import verify
from lodserver.site.archive import read_manifest
from lodserver.site.folder import Site


@click.command("verify")
@site_option
def command(site: Site) -> None:
    """Check the archive, and what is built from it, against their checksums."""
    with TerminalProgress() as progress:
        problems = list(verify(site, progress))
    for problem in problems:
        say(problem, error=True)
    if problems:
        raise SystemExit(1)
    releases = sum(len(dataset.releases) for dataset in read_manifest(site).datasets)
    say(f"The archive is intact. Releases checked: {releases}.")
