"""lodserver diff --impact"""

import json
import sys
from pathlib import Path

import click

from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import InputError, UsageError
from lodserver.history.comparison import Comparison
from lodserver.history.impact import Doubt, Impact
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.revising import copy_revised
from lodserver.rdf.writing.files import replacing, write_rows


def report_impact(
    comparison: Comparison,
    table: Path,
    output: Path | None,
    format_: str,
    language: str,
    reading: ReadOptions,
) -> None:
    """Writes an updated copy of a table of documents and a list to review, and prints counts."""
    copy = _copy_file(table, output)
    review = copy.with_name(f"{copy.stem.removesuffix('-updated')}-review.csv")
    if table.resolve() in (copy.resolve(), review.resolve()):
        raise UsageError(f"That would overwrite {table}. Choose another name with --output.")
    impact = Impact(comparison, language)
    with replacing(copy) as stream, TerminalProgress() as progress:
        copy_revised(table, stream, impact.updated, reading, progress.warn)
        if not impact.known_subjects:
            raise InputError(
                str(table), "no cell holds the IRI of a concept. Give subjects as full IRIs."
            )
    with replacing(review) as stream:
        write_rows(stream, [Doubt._fields, *impact.doubts()])
    if format_ == "json":
        _say_as_json(impact, copy, review)
    elif format_ == "csv":
        _say_as_csv(impact)
    else:
        _say_as_text(impact)
        say(f"The safe replacements are made in {copy}. What needs review is in {review}.")


def _copy_file(table: Path, output: Path | None) -> Path:
    """Where the updated copy goes: `output`, or else the likes of papers-updated.csv."""
    suffix = ".tsv" if ".tsv" in table.name.lower() else ".csv"
    if not output:
        name, _, _endings = table.name.partition(".")
        name = name.lstrip("-") or "table"  # Standard input is called "-".
        return Path(f"{name}-updated{suffix}")
    if output.suffix.lower() in (".xlsx", ".gz", ".zip"):
        raise UsageError(f"The copy is plain text. Give --output a name ending in {suffix}.")
    return output


def _say_as_json(impact: Impact, copy: Path, review: Path) -> None:
    report = {
        "documents": len(impact.documents),
        "touched": impact.totals(),
        "changes": impact.changes(),
        "updated": str(copy),
        "review": str(review),
    }
    click.echo(json.dumps(report))


def _say_as_csv(impact: Impact) -> None:
    rows = [["documents", "change", "uri", "label", "targets"]]
    for found in impact.changes():
        targets = " ".join(found["targets"])
        rows.append([found["documents"], found["change"], found["uri"], found["label"], targets])
    write_rows(sys.stdout, rows)


def _say_as_text(impact: Impact) -> None:
    rows = [["Documents", "Change", "Subject", "To"]]
    for found in impact.changes():
        targets = ", ".join(found["target_labels"])
        rows.append([f"{found['documents']:,}", found["change"], found["label"], targets])
    say_table(rows)
    say(f"\nOf {len(impact.documents):,} documents, these numbers have a subject that is:")
    say_table([(kind, f"{count:,}") for kind, count in impact.totals().items()], "  ")
