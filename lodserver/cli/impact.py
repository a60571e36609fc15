"""lodserver diff --impact"""

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from lodserver.cli.terminal import say, say_table
from lodserver.errors import InputError, UsageError
from lodserver.history.comparison import Comparison
from lodserver.history.impact import REVIEW_REASONS, Impact
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import replacing, write_rows

_SHOWN = 15


def report_impact(
    comparison: Comparison,
    table: Path,
    output: Path | None,
    format_: str,
    language: str,
    reading: ReadOptions,
) -> None:
    copy = output or Path(f"{table.name.partition('.')[0]}-updated.csv")
    review = copy.with_name(f"{copy.stem.removesuffix('-updated')}-review.csv")
    if table.resolve() in (copy.resolve(), review.resolve()):
        raise UsageError(f"That would overwrite {table}. Choose another name with --output.")
    impact = Impact(comparison, language)
    with replacing(copy) as stream:
        write_rows(stream, _updated_rows(impact, table, reading))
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


def _updated_rows(impact: Impact, table: Path, reading: ReadOptions) -> Iterator[list[str]]:
    for number, cells in enumerate(csv.reader(table.open()), 1):
        yield impact.updated(cells, number)
    if not impact.known_subjects:
        raise InputError(
            str(table), "no cell holds the IRI of a concept. Give subjects as full IRIs."
        )
