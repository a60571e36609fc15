"""lodserver diff --impact"""

import json
import sys
from pathlib import Path

import click

from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import InputError, UsageError
from lodserver.history.comparison import Comparison
from lodserver.history.impact import REVIEW_REASONS, Impact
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
    suffix = ".tsv" if ".tsv" in table.name.lower() else ".csv"
    copy = output or Path(f"{table.name.partition('.')[0].lstrip('-') or 'table'}-updated{suffix}")
    if copy.suffix.lower() in (".xlsx", ".gz", ".zip"):
        raise UsageError(f"The copy is plain text. Give --output a name ending in {suffix}.")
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
    changes = impact.changes()
    with replacing(review) as stream:
        write_rows(
            stream, [["document", "subject", "label", "reason", "candidates", "candidate_labels"]]
        )
        write_rows(
            stream,
            (
                [
                    document,
                    c["uri"],
                    c["label"],
                    c["change"],
                    " ".join(c["targets"]),
                    " | ".join(c["target_labels"]),
                ]
                for c in changes
                if c["change"] in REVIEW_REASONS
                for document in sorted(impact.touched[c["uri"]])
            ),
        )
    totals = impact.totals()
    if format_ == "json":
        report = {"documents": len(impact.documents), "touched": totals, "changes": changes}
        click.echo(json.dumps(report | {"updated": str(copy), "review": str(review)}))
    elif format_ == "csv":
        rows = (
            [c["documents"], c["change"], c["uri"], c["label"], " ".join(c["targets"])]
            for c in changes
        )
        write_rows(sys.stdout, [["documents", "change", "uri", "label", "targets"], *rows])
    else:
        lines = [
            (f"{c['documents']:,}", c["change"], c["label"], ", ".join(c["target_labels"]))
            for c in changes
        ]
        say_table([("Documents", "Change", "Subject", "To"), *lines])
        say(f"\nOf {len(impact.documents):,} documents, these numbers have a subject that is:")
        say_table([(kind, f"{count:,}") for kind, count in totals.items()], "  ")
        say(f"The safe replacements are made in {copy}. What needs review is in {review}.")
