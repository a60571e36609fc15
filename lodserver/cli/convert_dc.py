"""The command `lodserver convert dc`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from lodserver import api
from lodserver.cli.options import FILE, NAMED_FILE, roles_of, roles_site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.convert.common.text import tidy
from lodserver.convert.dc.conventions import COMMAS, GUESSES
from lodserver.convert.dc.conversion import DEFAULT_TITLE, Settings
from lodserver.convert.dc.records import FIELDS, OMIT, field_named, language_tag
from lodserver.convert.dc.report import Report
from lodserver.errors import UsageError, suggestion
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import check_rdf_name


@click.command("dc")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--base", required=True, metavar="IRI", help="What the new IRIs start with.")
@click.option(
    "-o", "--output", required=True, type=NAMED_FILE, help="Ends in .ttl, .nt, .rdf or .jsonld."
)
@click.option("--title", default=DEFAULT_TITLE, show_default=True, help="The collection's title.")
@click.option(
    "--thesaurus",
    multiple=True,
    metavar="FILE",
    type=FILE,
    help="SKOS to match keywords in. May be repeated.",
)
@click.option("--review", type=NAMED_FILE, help="The review table.  [default: OUTPUT-review.csv]")
@click.option("--lang", metavar="L", help="The language of titles and keywords that state none.")
@click.option(
    "--column",
    multiple=True,
    metavar="NAME=FIELD",
    help="What a table's column holds. May be repeated.",
)
@click.option(
    "--separator", metavar="CHARS", help="What separates keywords.  [default: ; and perhaps commas]"
)
@click.option(
    "--inverse", is_flag=True, help="Also link authors, subjects etc. to their documents."
)
@click.option("--encoding", metavar="NAME", help="The encoding of files that are not UTF-8.")
@click.option(
    "--as-is",
    multiple=True,
    type=click.Choice(GUESSES),
    help="A guess that is not to be made. May be repeated.",
)
@roles_site_option
def command(
    files: tuple[Path, ...],
    base: str,
    output: Path,
    title: str,
    thesaurus: tuple[Path, ...],
    review: Path | None,
    lang: str | None,
    column: tuple[str, ...],
    separator: str | None,
    inverse: bool,
    encoding: str | None,
    as_is: tuple[str, ...] = (),
    site: Path = Path(),
) -> None:
    """Make a collection from a table, OAI-PMH responses or pages with Dublin Core meta tags.

    FILE may be a folder, or a gzip or zip file.

    Doubtful keywords and names go to a review table. Fill in its column "decision", and run the
    command again. A bad record is reported and skipped, and the exit code is then 1.
    """
    check_rdf_name(output)
    review = review or output.with_name(f"{output.stem}-review.csv")
    if lang and not language_tag(lang):
        raise UsageError(f"'{lang}' is no language tag. Write it as in --lang en.")
    _check_base_and_encoding(base, encoding)
    if separator is None:
        separator = ";"
    else:
        as_is += (COMMAS,)  # Whoever names the separators wants no guess about them.
    settings = Settings(
        base,
        output,
        review,
        title=tidy(title) or DEFAULT_TITLE,
        language=language_tag(lang or ""),
        columns=dict(map(_column, column)),
        separators=separator,
        inverse=inverse,
        encoding=encoding,
        as_is=frozenset(as_is),
    )
    options = roles_of(site) if thesaurus else None
    with TerminalProgress() as progress:
        report = api.convert_dc(
            files, settings, thesaurus=thesaurus or None, options=options, progress=progress
        )
    _show(report)
    say(f"Wrote {report.triples:,} triples to {output}.")
    if report.undecided:
        say(f"Rows to review in {review}: {report.undecided:,}. Decide them, and run this again.")
    if report.skipped:
        raise click.exceptions.Exit(1)


def _check_base_and_encoding(base: str, encoding: str | None) -> None:
    try:
        ReadOptions(base)
        "".encode(encoding or "utf-8")
    except UsageError:
        raise UsageError(
            f"--base must be a full IRI, such as https://example.org/docs/, not '{base}'."
        ) from None
    except LookupError:
        raise UsageError(f"The encoding '{encoding}' is unknown. Try windows-1252.") from None


def _column(pair: str) -> tuple[str, str]:
    """The heading and the field in a value of --column."""
    heading, _, field = pair.rpartition("=")
    if not heading:
        raise UsageError("Write --column as NAME=FIELD, such as --column Schlagwort=subject.")
    without_language, _, _ = field.partition("@")
    if field != OMIT and not field_named(without_language):
        raise UsageError(f"'{field}' is no field. {suggestion(field, [*FIELDS, OMIT])}")
    return heading, field


def _show(report: Report) -> None:
    """Prints the report: its three tables, what was guessed, and the count of records."""
    fields = {name: [report.fields[name]] for name in FIELDS if name in report.fields}
    _show_counts(["Field", "Records"], fields)
    _show_counts(["Kind", "Resources", "Spellings"], report.resources)
    matches = {}
    for outcome, count in sorted(report.keywords.items()):
        matches[outcome] = [count, report.keyword_uses[outcome]]
    _show_counts(["Match", "Keywords", "Uses"], matches)
    for note, count in report.notes.items():
        if count:
            say(f"{note}: {count:,}.")
    for remark in report.remarks:
        say(remark)
    say(f"Records: {report.converted:,} converted, {report.skipped:,} skipped.")


def _show_counts(header: list[str], counts: Mapping[str, Sequence[int]]) -> None:
    """Prints a table with a row of numbers for each name, unless there is no row."""
    if not counts:
        return
    rows = [header]
    for name, numbers in counts.items():
        cells = [f"{number:,}" for number in numbers]
        rows.append([name, *cells])
    say_table(rows)
    say()
