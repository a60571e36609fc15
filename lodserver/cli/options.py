"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.config import load_settings, with_roles
from lodserver.site.folder import Site

FILE = click.Path(path_type=Path, allow_dash=True)
NAMED_FILE = click.Path(dir_okay=False, path_type=Path)  # Not standard input or output.
FOLDER = click.Path(file_okay=False, path_type=Path)

site_option = click.option(
    "--site",
    default=".",
    metavar="DIR",
    type=FOLDER,
    callback=lambda _context, _parameter, path: Site(path),
    help="The site's folder.  [default: the current one]",
)
dataset_option = click.option("--dataset", metavar="ID", help="The dataset's id.")
port_option = click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options on how files are read, which the command gets as `reading`."""

    @click.option("--namespace", metavar="IRI", help="What the data's IRIs start with.")
    @click.option("--encoding", metavar="NAME", help="The encoding of files that are not UTF-8.")
    @click.option(
        "--context", multiple=True, metavar="URL=FILE", help="A local copy of a JSON-LD context."
    )
    @click.option("--strict", is_flag=True, help="Refuse faults instead of repairing or warning.")
    @functools.wraps(command)
    def wrapper(
        namespace: str | None, encoding: str | None, context: list[str], strict: bool, **rest: Any
    ) -> None:
        if encoding:
            _check_encoding(encoding)
        command(reading=ReadOptions(namespace, encoding, strict, _contexts(context)), **rest)

    return wrapper


def _check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
    except LookupError:
        raise click.UsageError(f"The encoding '{encoding}' is unknown. Try windows-1252.") from None


def _contexts(pairs: list[str]) -> dict[str, Path]:
    """The file for each URL, from the values of --context."""
    contexts = {}
    for pair in pairs:
        if "=" not in pair:
            raise click.UsageError("Write --context as URL=FILE.")
        url, _, file = pair.rpartition("=")
        contexts[url] = Path(file)
    return contexts


roles_site_option = click.option(
    "--site",
    default=".",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A site whose [roles] apply.  [default: the current folder]",
)


def roles_of(site: Path) -> ReadOptions:
    """The options for reading a vocabulary with the roles of a site."""
    return with_roles(ReadOptions(), load_settings(Site(site)))


def site_roles_option(command: Callable[..., None]) -> Callable[..., None]:
    """Adds a site's roles to `reading`, for a command that needs no site otherwise."""

    @roles_site_option
    @functools.wraps(command)
    def wrapper(site: Path, reading: ReadOptions, **rest: Any) -> None:
        command(reading=with_roles(reading, load_settings(Site(site))), **rest)

    return wrapper
