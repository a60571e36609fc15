"""lodserver convert table"""

import tempfile
from pathlib import Path

import click

from lodserver.cli.options import FILE, reading_options
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.convert.table.columns import FIELDS, Column, column_named, language_tag
from lodserver.convert.table.conversion import convert, prefixes
from lodserver.convert.table.entries import TableOptions
from lodserver.errors import UsageError, suggestion
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import TABLE_SUFFIXES, column_key
from lodserver.rdf.reading.unpacking import Unpacker
from lodserver.rdf.writing.files import check_rdf_name, write_rdf


@click.command("table")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--base", metavar="IRI", help="What the concepts' IRIs start with.  [required]")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The RDF file to write: .ttl, .rdf, .nt or .jsonld.",
)
@click.option("--lang", default="", metavar="L", help="The language of columns that name none.")
@click.option("--title", default="", help="The thesaurus's title.")
@click.option("--version", default="", metavar="V", help="Its version.")
@click.option("--publisher", default="", help="Its publisher: a name or an IRI.")
@click.option("--licence", "--license", default="", help="Its licence, best as an IRI.")
@click.option("--separator", default="", help="What stands between several values in a cell.")
@click.option(
    "--column",
    multiple=True,
    metavar="HEADING=MEANING",
    help="What a column or tag holds, as in Benennung=prefLabel@de or Editor=ignore.",
)
@reading_options
def command(
    files: list[Path],
    base: str | None,
    output: Path,
    lang: str,
    column: list[str],
    reading: ReadOptions,
    **texts: str,
) -> None:
    """Make SKOS from CSV, TSV, xlsx or tagged text (UF, BT, NT, RT, SN)."""
    check_rdf_name(output)
    if not (base := ReadOptions(base or reading.namespace).base):
        raise UsageError("Say what the IRIs start with: --base https://example.org/terms/.")
    if (language := lang and language_tag(lang)) is None:
        raise UsageError(f"'{lang}' is not a language tag. Give one such as en, de-CH or x-other.")
    if output.resolve() in (file.resolve() for file in files):
        raise UsageError(f"That would overwrite {output}. Choose another name with --output.")
    options = TableOptions(language, columns=dict(map(_meaning, column)), **texts)
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder, TerminalProgress() as progress:
        sources = Unpacker(Path(folder), progress.warn, TABLE_SUFFIXES | {".txt"}).files(files)
        with progress.step("Converting"):
            graph = convert(sources, base, Path(folder), reading, options, progress.warn)
            write_rdf(output, graph.items(), prefixes(base))
    concepts = sum(SKOS.inScheme in properties for properties in graph.values())
    top = len(graph[base].get(SKOS.hasTopConcept, ()))
    say(f"Wrote {output}: {concepts:,} concept{'s' * (concepts != 1)}, {top:,} at the top.")


def _meaning(pair: str) -> tuple[str, Column]:
    heading, equals, meaning = pair.rpartition("=")
    if not equals:
        raise UsageError("Write --column as HEADING=MEANING, such as Benennung=prefLabel@de.")
    if not (column := column_named(meaning)):
        raise UsageError(f"--column: '{meaning}' is unknown. {suggestion(meaning, FIELDS)}")
    return column_key(heading), column
