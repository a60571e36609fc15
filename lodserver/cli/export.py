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
    help="Besides 'latest', only this release. May be repeated.  [default: all; for pages, none]",
)
@click.option(
    "--for",
    "host",
    type=click.Choice(["server", "pages"]),
    default="server",
    show_default=True,
    help="Your own nginx or Apache, or a host of plain files such as GitHub Pages.",
)
def command(
    folder: Path, site: Site, dataset: str | None, versions: tuple[str, ...], host: str = "server"
) -> None:
    """Write the site as static files."""
    with TerminalProgress() as progress:
        refresh(site, progress)
        counts = Exporter(site, folder, dataset, versions, progress, host == "pages").run()
    say(
        f"Exported to {folder}: {counts['written']:,} files written, "
        f"{counts['unchanged']:,} unchanged, {counts['removed']:,} removed."
    )
    rules = "rules for w3id.org" if host == "pages" else "configurations for nginx and Apache"
    say(f"The {rules} are in {folder / SERVER_FOLDER}.")
    if counts["failed"]:
        say(f"{counts['failed']:,} files could not be written: see the warnings.", error=True)
        raise SystemExit(1)
