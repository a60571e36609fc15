"""lodserver align"""

from pathlib import Path

import click

from lodserver.cli.options import FILE, NAMED_FILE, reading_options, site_roles_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.link.alignment.aligning import Result, Settings, align
from lodserver.link.alignment.outcomes import RELATIONS, Outcome
from lodserver.link.alignment.sssom import NO_LICENCE
from lodserver.link.files import beside
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import is_iri


@click.command("align")
@click.argument("source", type=FILE)
@click.argument("targets", metavar="TARGET...", type=FILE, nargs=-1, required=True)
@click.option("-o", "--output", type=NAMED_FILE, required=True, help="The mappings, as links.ttl.")
@click.option("--review", type=NAMED_FILE, help="The review table.  [default: OUTPUT-review.csv]")
@click.option("--lang", default="en", show_default=True, help="The language of labels in tables.")
@click.option("--set-id", metavar="IRI", help="The mapping set's IRI, for the SSSOM file.")
@click.option("--license", "licence", metavar="IRI", help="Its licence, for the SSSOM file.")
@reading_options
@site_roles_option
def command(
    source: Path,
    targets: tuple[Path, ...],
    output: Path,
    review: Path | None,
    lang: str,
    set_id: str | None,
    licence: str | None,
    reading: ReadOptions,
) -> None:
    """Propose mappings from a thesaurus to another vocabulary or a label dump.

    Write accept or reject in the review table and run the command again: decisions are kept.
    """
    for option, value in (("--set-id", set_id), ("--license", licence)):
        if value and not is_iri(value):
            raise click.UsageError(f"{option} takes a full IRI, such as https://example.org/a.")
    review = review or beside(output, "-review.csv")
    settings = Settings(output, review, lang, set_id, licence or NO_LICENCE, reading)
    with TerminalProgress() as progress:
        result = align(source, targets, settings, progress)
    _show(result, settings)
    if result.skipped:
        raise click.exceptions.Exit(1)


def _fate(outcome: Outcome) -> str:
    """What becomes of the pairs that have this outcome."""
    if outcome in RELATIONS:
        return "proposed"
    if outcome == Outcome.NONE:
        return ""
    return "for review"


def _show(result: Result, settings: Settings) -> None:
    rows = [("Outcome", "Concepts", "")]
    for outcome in Outcome:
        rows.append((outcome.value, f"{result.outcomes[outcome]:,}", _fate(outcome)))
    say_table(rows)
    say(
        f"\nPairs: {result.accepted:,} accepted, {result.rejected:,} rejected, "
        f"{result.undecided:,} waiting for a decision in {settings.review}."
    )
    say(f"Mappings: {result.mappings:,}, written to {settings.output} and {settings.sssom}.")
    if result.skipped:
        say(f"Bad lines skipped: {result.skipped:,}.")
