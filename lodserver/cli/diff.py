"""lodserver diff"""

import json
import sys
from collections import defaultdict
from pathlib import Path

import click

from lodserver.cli.impact import report_impact
from lodserver.cli.loading import Loaded, load
from lodserver.cli.options import FILE, dataset_option, reading_options, site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import InputError, UsageError, suggestion
from lodserver.history import reports
from lodserver.history.comparison import LINKS, REPORTS, Comparison
from lodserver.processes import collector_paused
from lodserver.progress import Progress
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, SKOS, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import nodes
from lodserver.rdf.writing.files import write_rows
from lodserver.site.archive import read_manifest, statements
from lodserver.site.folder import Site


@click.command("diff")
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@click.option("--format", "format_", type=click.Choice(["text", "json", "csv"]), default="text")
@click.option("--type", "type_", default="", metavar="IRI", help="Only concepts of this type.")
@click.option("--lang", default="", metavar="L", help="Only labels and notes in this language.")
@click.option(
    "--impact", type=FILE, metavar="FILE", help="A table of documents and their subjects."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Where --impact writes its copy.",
)
@site_option
@dataset_option
@reading_options
def command(
    old: Path,
    new: Path,
    format_: str,
    type_: str,
    lang: str,
    impact: Path | None,
    output: Path | None,
    site: Site,
    dataset: str | None,
    reading: ReadOptions,
) -> None:
    """Compare two files, or two releases of a site given by their versions."""
    language = conventional_case(lang)
    if output and not impact:
        raise UsageError("--output goes with --impact. To save a report, redirect it: > FILE.")
    with TerminalProgress() as progress, collector_paused():
        before, after = (_side(name, site, dataset, reading, progress) for name in (old, new))
        with progress.step("Comparing"):
            schema = Schema(before.schema.parents | after.schema.parents)
            comparison = Comparison(before.graph, after.graph, schema)
    if impact:
        report_impact(comparison, impact, output, format_, language, reading)
        return
    wanted = type_ and _type_named(type_, before, after)
    selected = {name: comparison.select(name, wanted, language) for name in REPORTS}
    found = reports.entries(comparison, selected, language)
    if format_ == "json":
        click.echo(json.dumps(found))
    elif format_ == "csv":
        write_rows(sys.stdout, reports.table(found))
    else:
        _say_reports(found)


def _side(
    name: Path, site: Site, dataset: str | None, reading: ReadOptions, progress: Progress
) -> Loaded:
    if name.exists() or str(name) == "-":
        return load([name], reading, progress)
    if not site.manifest_file.exists():
        raise InputError(
            str(name), "there is no such file. To compare releases, give --site a site with some."
        )
    record = read_manifest(site).dataset(dataset)
    release = record.release(str(name))
    return Loaded(dict(statements(site, release)), release.prefixes, record.namespace)


def _type_named(name: str, *sides: Loaded) -> str:
    types = {t for side in sides for p in side.graph.values() for t in nodes(p, RDF.type)}
    types |= {
        SKOS.Concept,
        *(parent for side in sides for t in types for parent in side.schema.supers(t)),
    }
    prefix, _, local = name.partition(":")
    expanded = (COMMON_PREFIXES | sides[-1].prefixes).get(prefix, "") + local
    for type_ in sorted(types):
        if type_ in (name, expanded) or split_iri(type_)[1] == name:
            return type_
    raise UsageError(f"Neither release has the type {name}. {suggestion(name, sorted(types))}")


def _say_reports(found: dict[str, list[reports.Entry]]) -> None:
    by_type: dict[str, dict[str, list[reports.Entry]]] = defaultdict(lambda: defaultdict(list))
    for report, entries in found.items():
        for entry in entries:
            by_type[split_iri(entry["type"])[1] or "Resource"][report].append(entry)
    for type_, of_type in by_type.items():
        for report, entries in of_type.items():
            say(f"{type_}: {report.replace('_', ' ')} ({len(entries):,})")
            for entry in entries:
                say("  " + " ".join(_line(entry).split()))
            say()
    if not by_type:
        say("No changes.")
        return
    counts = [[r.replace("_", " "), *(f"{len(t[r]):,}" for t in by_type.values())] for r in REPORTS]
    say_table([["Summary", *by_type], *counts])


def _line(entry: reports.Entry) -> str:
    details = []
    for key, value in entry.items():
        if value and key not in ("uri", "pref_label", "type", "from_label", *LINKS):
            shown = ", ".join(value) if isinstance(value, list) else value
            name = key.removesuffix("_label").replace("_", " ")
            details.append(name if value is True else f"{name}: {shown}")
    return f"{entry['pref_label']} <{entry['uri']}> {'; '.join(details)}"
