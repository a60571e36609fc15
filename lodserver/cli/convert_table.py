"""lodserver convert table"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from lodserver import api
from lodserver.cli.options import FILE, NAMED_FILE, reading_options
from lodserver.cli.table_reading import show_reading
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.conversion import Conversion
from lodserver.convert.table.entries import HIERARCHIES, TableOptions
from lodserver.convert.table.headings import FIELDS
from lodserver.convert.table.languages import language_tag
from lodserver.convert.table.prefixed_iris import PREFIX_NAME, absolute
from lodserver.convert.table.summary import Overview
from lodserver.errors import UsageError, suggestion
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import column_key
from lodserver.rdf.terms import is_iri

Said = TypeVar("Said")


@click.command("table")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option(
    "--base", metavar="IRI", help="What the concepts' IRIs start with, unless the file gives them."
)
@click.option(
    "-o",
    "--output",
    required=True,
    type=NAMED_FILE,
    help="The RDF file to write: .ttl, .rdf, .nt or .jsonld.",
)
@click.option(
    "--recipe",
    type=NAMED_FILE,
    help="The recipe to read the files by.  [default: NAME.recipe.toml beside each, or a guess]",
)
@click.option("--save-recipe", type=NAMED_FILE, help="Write the recipe, to correct and keep it.")
@click.option("--unused", type=NAMED_FILE, help="A CSV file for the cells that were not used.")
@click.option("--lang", default="", metavar="L", help="The language of columns that name none.")
@click.option("--title", default="", help="The thesaurus's title.")
@click.option("--version", default="", metavar="V", help="Its version.")
@click.option("--publisher", default="", help="Its publisher: a name or an IRI.")
@click.option("--licence", "--license", default="", help="Its licence, best as an IRI.")
@click.option("--scheme", default="", metavar="IRI", help="Its own IRI.")
@click.option("--separator", default="", help="What stands between several values in a cell.")
@click.option(
    "--column",
    multiple=True,
    metavar="HEADING=MEANING",
    help="What a column or tag holds, as in Benennung=prefLabel@de, Book=dct:source or "
    "Editor=ignore.",
)
@click.option(
    "--sheet", "sheets", multiple=True, metavar="NAME", help="A sheet that holds concepts."
)
@click.option(
    "--prefix", multiple=True, metavar="NAME=IRI", help="A prefix, as in pl=https://example.org/."
)
@click.option(
    "--hierarchy",
    type=click.Choice(HIERARCHIES),
    help="Where the hierarchy lies, if no column names parents.  [default: guessed]",
)
@click.option(
    "--help-rows",
    type=click.IntRange(0),
    metavar="N",
    help="How many rows below the header explain the columns.  [default: guessed]",
)
@click.option(
    "--merge-repeated", is_flag=True, help="Make one concept of a term under several parents."
)
@reading_options
def command(
    files: list[Path],
    base: str | None,
    output: Path,
    lang: str,
    column: list[str],
    reading: ReadOptions,
    prefix: Sequence[str] = (),
    hierarchy: str | None = None,
    recipe: Path | None = None,
    save_recipe: Path | None = None,
    unused: Path | None = None,
    **texts: Any,
) -> None:
    """Make SKOS from CSV, TSV, xlsx, xls, ods, an outline or tagged text (UF, BT, NT, RT, SN)."""
    options = TableOptions(
        _language(lang),
        columns=_without_contradiction("--column", map(_meaning, column)),
        prefixes=_without_contradiction("--prefix", map(_prefix, prefix)),
        hierarchy=hierarchy or "",
        **texts,
    )
    with TerminalProgress() as progress:
        made = api.convert_table(
            files,
            output,
            base=base,
            table=options,
            options=reading,
            progress=progress,
            recipe=recipe,
            save_recipe=save_recipe,
            unused=unused,
            explain=show_reading,
        )
    say(f"Wrote {output}: {_summary(made)}.")


def _without_contradiction(option: str, pairs: Iterable[tuple[str, Said]]) -> dict[str, Said]:
    found: dict[str, Said] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise UsageError(f"Two {option} options contradict each other on '{name}'. Keep one.")
    return found


def _language(text: str) -> str:
    if not text:
        return ""
    language = language_tag(text)
    if not language:
        raise UsageError(f"'{text}' is not a language tag. Give one such as en, de-CH or x-other.")
    return language


def _meaning(pair: str) -> tuple[str, Column]:
    """The key of a heading, and its column. Either side may have = within brackets."""
    sides = re.split(r"=(?![^()]*\))", pair)
    if len(sides) < 2:
        raise UsageError("Write --column as HEADING=MEANING, such as Benennung=prefLabel@de.")
    heading, meaning = "=".join(sides[:-1]), sides[-1]
    column = column_named(meaning)
    if not column:
        raise UsageError(
            f"--column: '{meaning}' is unknown. {suggestion(meaning, FIELDS)} "
            "A property, such as dct:source or a full IRI, will also do."
        )
    return column_key(heading), column


def _prefix(pair: str) -> tuple[str, str]:
    name, _, iri = pair.partition("=")
    name = name.removesuffix(":")
    if not (re.fullmatch(PREFIX_NAME, name) and absolute(iri) and is_iri(iri)):
        raise UsageError("Write --prefix as NAME=IRI, such as pl=https://example.org/plants/.")
    return name, iri


def _summary(made: Conversion) -> str:
    overview = Overview(made.graph)
    summary = f"{_counted(len(overview.concepts), 'concept')}, {len(overview.top):,} at the top"
    if overview.collections:
        summary += f", and {_counted(len(overview.collections), 'collection')}"
    return summary


def _counted(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"
