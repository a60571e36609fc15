"""lodserver export"""

from pathlib import Path

import click

from lodserver.cli.options import FOLDER, dataset_option, site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import refresh
from lodserver.site.folder import Site
from lodserver.web.export.exporter import Exporter
from lodserver.web.export.files import SERVER_FOLDER


@click.command("export")
@click.argument("folder", metavar="DIR", type=FOLDER)
@site_option
@dataset_option
@click.option(
    "--version",
    "versions",
    metavar="V",
    multiple=True,
    help="Besides 'latest', only this release. May be repeated.  [default: all]",
)
def command(folder: Path, site: Site, dataset: str | None, versions: tuple[str, ...]) -> None:
    """Write the site as static files, with configurations for nginx and Apache."""
    with TerminalProgress() as progress:
        refresh(site, progress)
        counts = Exporter(site, folder, dataset, versions, progress).run()
    say(
        f"Exported to {folder}: {counts['written']:,} files written, "
        f"{counts['unchanged']:,} unchanged, {counts['removed']:,} removed."
    )
    say(f"The configurations for nginx and Apache are in {folder / SERVER_FOLDER}.")
    if counts["failed"]:
        say(f"{counts['failed']:,} files could not be written: see the warnings.", error=True)
        raise SystemExit(1)
