"""lodserver diff"""

import json
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import click

from lodserver.cli.impact import report_impact
from lodserver.cli.loading import Loaded, load
from lodserver.cli.options import FILE, dataset_option, reading_options, site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import InputError, UsageError, suggestion
from lodserver.history import reports
from lodserver.history.comparison import REPORTS
from lodserver.history.reports import ARRIVED_DEPRECATED
from lodserver.processes import collector_paused_for_command
from lodserver.progress import Progress
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.roles import Role
from lodserver.rdf.terms import nodes
from lodserver.rdf.writing.files import write_rows
from lodserver.site.archive import read_manifest, statements
from lodserver.site.config import load_settings, with_roles
from lodserver.site.folder import Site

_NOT_IN_A_LINE = ("uri", "pref_label", "type", "from_label")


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
    reading = with_roles(reading, load_settings(site))
    click.get_current_context().with_resource(collector_paused_for_command())
    with TerminalProgress() as progress:
        before, after = (_side(name, site, dataset, reading, progress) for name in (old, new))
        with progress.step("Comparing"):
            comparison = after.profile.compared_with(before.profile)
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
        _say_reports(found, sum(map(len, comparison.reports.values())))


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
    graph = dict(statements(site, release))
    return Loaded(graph, release.prefixes, record.namespace_of(release), reading.roles)


def _type_named(name: str, *sides: Loaded) -> str:
    types = {t for side in sides for p in side.graph.values() for t in nodes(p, RDF.type)}
    types |= {
        Role.CONCEPT,
        *(parent for side in sides for t in types for parent in side.schema.supers(t)),
    }
    prefix, _, local = name.partition(":")
    expanded = (COMMON_PREFIXES | sides[-1].prefixes).get(prefix, "") + local
    for type_ in sorted(types):
        if type_ in (name, expanded) or split_iri(type_)[1] == name:
            return type_
    raise UsageError(f"Neither release has the type {name}. {suggestion(name, sorted(types))}")


def _say_reports(found: dict[str, list[reports.Entry]], unfiltered: int) -> None:
    """`unfiltered` is the number of changes of any type and in any language."""
    groups: dict[str, dict[str, list[reports.Entry]]] = defaultdict(lambda: defaultdict(list))
    counts: dict[str, Counter[str]] = {}  # By report, then by type.
    for report, entries in found.items():
        title = report.replace("_", " ")
        counts[title] = Counter()
        for entry in entries:
            type_, heading = _local_name(entry["type"]) or "Resource", title
            counts[title][type_] += 1
            if entry.get("deprecated"):
                counts.setdefault(ARRIVED_DEPRECATED, Counter())[type_] += 1
                heading = "added, already deprecated"
            elif report == "other_changes":
                heading += f", {_local_name(entry['property'])}"
            groups[type_][heading].append(entry)
    lines = []
    for type_, of_type in groups.items():
        for title, entries in of_type.items():
            lines += [f"{type_}: {title} ({len(entries):,})", *map(_line, entries), ""]
    if lines:
        say("\n".join(lines))
        rows = [[title, *(f"{n[type_]:,}" for type_ in groups)] for title, n in counts.items()]
        say_table([["Summary", *groups], *rows])
    left_out = unfiltered - sum(map(len, found.values()))
    if left_out:
        say(f"Changes of other types or in other languages, not shown: {left_out:,}.")
    elif not lines:
        say("No changes.")


@cache
def _in_words(key: str) -> str:
    return key.removesuffix("_label").replace("_", " ")


@cache
def _local_name(iri: str) -> str:
    return split_iri(iri)[1] or iri


def _line(entry: reports.Entry) -> str:
    details = []
    for key, value in entry.items():
        if not value or key in _NOT_IN_A_LINE or f"{key}_label" in entry:
            continue
        shown = ", ".join(value) if isinstance(value, list) else value
        details.append(_in_words(key) if value is True else f"{_in_words(key)}: {shown}")
    words = f"{entry['pref_label']} <{entry['uri']}> {'; '.join(details)}".split()
    return f"  {' '.join(words)}"
