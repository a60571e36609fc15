"""lodserver diff --impact"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

import click

from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.convert.sources import read_triples
from lodserver.errors import InputError, UsageError
from lodserver.history.comparison import Comparison
from lodserver.history.impact import Doubt, Impact
from lodserver.history.mending import mend_set, mended_triples
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.revising import copy_revised
from lodserver.rdf.reading.sssom import MappingSet, is_sssom
from lodserver.rdf.reading.tables import unpacked_table
from lodserver.rdf.reading.unpacking import RDF_SUFFIXES, InputFile, is_mapping_set_name
from lodserver.rdf.terms import graph_of
from lodserver.rdf.writing.files import replacing, write_rdf, write_rows


def report_impact(
    comparison: Comparison,
    table: Path,
    output: Path | None,
    format_: str,
    language: str,
    reading: ReadOptions,
) -> None:
    """Writes an updated copy of a table of documents and a list to review, and prints counts."""
    impact = Impact(comparison, language)
    copy = _copy_file(table, output)
    stem = copy.stem.removesuffix(".sssom").removesuffix("-updated")
    review = copy.with_name(f"{stem}-review.csv")
    if table.resolve() in (copy.resolve(), review.resolve()):
        raise UsageError(f"That would overwrite {table}. Choose another name with --output.")
    with TerminalProgress() as progress:
        if _is_rdf(table):
            prefixes: dict[str, str] = {}
            triples = read_triples([table], reading, progress, prefixes)
            mended = graph_of(mended_triples(triples, impact))
            _check_has_subjects(table, impact)
            write_rdf(copy, mended.items(), prefixes)
        else:
            with replacing(copy) as stream:
                _copy_table(table, stream, impact, reading, progress.warn)
                _check_has_subjects(table, impact)
    with replacing(review) as stream:
        write_rows(stream, [Doubt._fields, *impact.doubts()])
    if format_ == "json":
        _say_as_json(impact, copy, review)
    elif format_ == "csv":
        _say_as_csv(impact)
    else:
        _say_as_text(impact)
        say(f"The safe replacements are made in {copy}. What needs review is in {review}.")


def _is_rdf(path: Path) -> bool:
    return InputFile(path.name, path, path).suffix in RDF_SUFFIXES


def _copy_table(
    table: Path, stream: TextIO, impact: Impact, reading: ReadOptions, warn: Callable[[str], None]
) -> None:
    if table.is_file():
        with unpacked_table(table, warn) as (file, scratch):
            if is_sssom(file):
                mend_set(MappingSet(file, scratch, reading, warn), impact, stream)
                return
    copy_revised(table, stream, impact.updated, reading, warn)


def _check_has_subjects(table: Path, impact: Impact) -> None:
    if not impact.known_subjects:
        problem = "no cell holds the IRI of a concept. Give subjects as full IRIs."
        raise InputError(str(table), problem)


def _copy_file(table: Path, output: Path | None) -> Path:
    """Where the updated copy goes: `output`, or else the likes of papers-updated.csv."""
    suffix = ".tsv" if ".tsv" in table.name.lower() else ".csv"
    if is_mapping_set_name(table.name):
        suffix = ".sssom.tsv"
    elif _is_rdf(table):
        suffix = ".ttl"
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
