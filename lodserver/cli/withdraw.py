"""lodserver withdraw"""

import click

from lodserver.cli.options import dataset_option, site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import withdraw
from lodserver.site.folder import Site


@click.command("withdraw")
@click.argument("named", metavar="[ID] VERSION", nargs=-1)
@site_option
@dataset_option
@click.option("--version", metavar="V", help="The release's version.")
def command(named: tuple[str, ...], site: Site, dataset: str | None, version: str | None) -> None:
    """Stop serving a release. Its archive is kept."""
    words = [word for word in (dataset, *named, version) if word]
    if len(words) not in (1, 2) or words == [dataset]:
        raise click.UsageError("Name one release, as in 'lodserver withdraw 1.2 --dataset ID'.")
    if len(words) == 2:
        dataset, version = words
    else:
        (version,) = words
    with TerminalProgress() as progress:
        outcome = withdraw(site, version, dataset or None, progress)
    say(f"Withdrew {outcome.dataset.id} {outcome.release.version}.")
    files = site.archive / outcome.release.folder / "files"
    say(f"To undo that, publish its files again. They are in {files}")
