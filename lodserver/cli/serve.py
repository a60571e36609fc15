"""lodserver serve"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import click

from lodserver.cli.options import FILE, port_option, reading_options, site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import publish, refresh
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.advice import doubts
from lodserver.site.folder import Site
from lodserver.vocab.catalog import Catalog
from lodserver.web.server.process import free_port, run


@click.command("serve")
@click.argument("files", metavar="[FILE...]", nargs=-1, type=FILE)
@site_option
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 for all addresses.")
@port_option
@click.option("--workers", type=click.IntRange(1), help="[default: the cores, up to 4]")
@click.option("--access-log", is_flag=True, help="Print a line for each request.")
@reading_options
def command(
    files: list[Path],
    site: Site,
    host: str,
    port: int,
    workers: int | None,
    access_log: bool,
    reading: ReadOptions,
) -> None:
    """Serve a site, or try out files in a throw-away one."""
    if files and site.root != Path():
        raise click.UsageError("Give files or --site. To add files to a site, use 'publish'.")
    host, port = free_port(host, port)
    if files:
        with throw_away_site(files, reading) as temporary:
            serve(temporary, host, port, workers, access_log)
    else:
        with TerminalProgress() as progress:
            refresh(site, progress)
        serve(site, host, port, workers, access_log)


@contextmanager
def throw_away_site(files: list[Path], reading: ReadOptions) -> Iterator[Site]:
    """A temporary site in which the files are published."""
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        with TerminalProgress() as progress:
            publish(Site(Path(folder)), files, options=reading, progress=progress)
        yield Site(Path(folder))


def serve(site: Site, host: str, port: int, workers: int | None, access_log: bool = False) -> None:
    """Serves the site until it is stopped, and says where."""
    in_url = f"[{host}]" if ":" in host else host
    lines = _greeting(site, f"http://{in_url}:{port}")
    workers = workers or min(4, os.cpu_count() or 1)
    run(site, host, port, workers, access_log, lambda: say("\n".join(lines)))


def _greeting(site: Site, origin: str) -> list[str]:
    catalog = Catalog.of(site)
    catalog.generation.close()
    settings = catalog.settings
    for doubt in doubts(catalog.generation, settings):
        say(f"Warning: {doubt}", error=True)
    start = origin + urlsplit(settings.base_url).path.rstrip("/")
    lines = [f"Serving {origin}/ (stop with Ctrl+C)"]
    for dataset in catalog.datasets.values():
        if not dataset.settings.endpoint:
            title, version = dataset.title("en").value, dataset.latest.version
            lines.append(f"  {title}, {version}: {start}{dataset.mount}")
    for id_, own in settings.datasets.items():
        if own.endpoint:
            lines.append(f"  {id_}, from {own.endpoint}")
    return lines
