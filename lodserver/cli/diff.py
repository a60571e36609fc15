"""lodserver diff"""

import json
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import click

from lodserver import api
from lodserver.cli import markdown
from lodserver.cli.impact import report_impact
from lodserver.cli.options import (
    FILE,
    NAMED_FILE,
    dataset_option,
    reading_options,
    site_option,
)
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import InputError, UsageError
from lodserver.history.reports import ARRIVED_DEPRECATED, ReportRow, table
from lodserver.processes import collector_paused_for_command
from lodserver.publish.diffing import SiteRelease, Source
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import write_rows
from lodserver.site.config import load_settings, with_roles
from lodserver.site.folder import Site

_NOT_IN_A_LINE = ("uri", "pref_label", "type", "from_label")
_Reports = dict[str, list[ReportRow]]


@click.command("diff")
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@click.option(
    "--format", "format_", type=click.Choice(["text", "json", "csv", "markdown"]), default="text"
)
@click.option(
    "--type",
    "type_",
    default="",
    metavar="IRI",
    help="Only concepts of this type: an IRI, skos:Concept, or its last part.",
)
@click.option("--lang", default="", metavar="L", help="Only labels and notes in this language.")
@click.option("--impact", type=FILE, metavar="FILE", help="Documents with subjects, or mappings.")
@click.option(
    "-o",
    "--output",
    type=NAMED_FILE,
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
    if output and not impact:
        raise UsageError("--output goes with --impact. To save a report, redirect it: > FILE.")
    if impact and format_ == "markdown":
        raise UsageError("--impact has no report in Markdown. Choose text, json or csv.")
    reading = with_roles(reading, load_settings(site))
    click.get_current_context().with_resource(collector_paused_for_command())
    before = _source(old, site, dataset)
    after = _source(new, site, dataset)
    with TerminalProgress() as progress:
        found = api.diff(before, after, options=reading, progress=progress)
    if impact:
        report_impact(found.comparison, impact, output, format_, conventional_case(lang), reading)
        return
    reports = found.reports(type_, lang)
    if format_ == "json":
        click.echo(json.dumps(reports))
    elif format_ == "csv":
        write_rows(sys.stdout, table(reports))
    elif format_ == "markdown":
        _say_markdown(reports, new)
    else:
        _say_reports(reports, found.total)


def _source(argument: Path, site: Site, dataset: str | None) -> Source:
    """What an argument names: a file if there is one, or else a release of the site."""
    if argument.exists() or str(argument) == "-":
        return argument
    if not site.manifest_file.exists():
        problem = "there is no such file. To compare releases, give --site a site with some."
        raise InputError(str(argument), problem)
    return SiteRelease(site, str(argument), dataset)


def _say_reports(reports: _Reports, total: int) -> None:
    """Prints the entries and a summary. `total` counts those of any type and in any language."""
    by_type = _by_type_and_heading(reports)
    if by_type:
        lines = []
        for type_, by_heading in by_type.items():
            for heading, entries in by_heading.items():
                lines.append(f"{type_}: {heading} ({len(entries):,})")
                lines += [_line(entry) for entry in entries]
                lines.append("")
        say("\n".join(lines))
        _say_summary(reports, list(by_type))
    left_out = total - sum(len(entries) for entries in reports.values())
    if left_out:
        say(f"Changes of other types or in other languages, not shown: {left_out:,}.")
    elif not by_type:
        say("No changes.")


def _say_markdown(reports: _Reports, new: Path) -> None:
    """Prints each report that has entries. Deletions come first, and are not folded away."""
    say(f"## Changes in {markdown.as_text(str(new))}\n")
    for report in sorted(filter(reports.get, reports), key=lambda report: report != "deleted"):
        lines = [_line(entry) for entry in reports[report]]
        markdown.say_list(report.replace("_", " ").capitalize(), lines, report == "deleted")
    if not any(reports.values()):
        say("No changes.\n")


def _by_type_and_heading(reports: _Reports) -> dict[str, _Reports]:
    by_type: dict[str, _Reports] = defaultdict(dict)
    for report, entries in reports.items():
        for entry in entries:
            heading = report.replace("_", " ")
            if entry.get("deprecated"):
                heading = "added, already deprecated"
            elif report == "other_changes":
                heading += f", {_local_name(entry['property'])}"
            by_type[_type_of(entry)].setdefault(heading, []).append(entry)
    return by_type


def _say_summary(reports: _Reports, types: list[str]) -> None:
    """Prints a table with a row for each report and a column for each type."""
    rows = [["Summary", *types]]
    for report, entries in reports.items():
        rows.append([report.replace("_", " "), *_counts(entries, types)])
        deprecated = [entry for entry in entries if entry.get("deprecated")]
        if deprecated:
            rows.append([ARRIVED_DEPRECATED, *_counts(deprecated, types)])
    say_table(rows)


def _counts(entries: list[ReportRow], types: list[str]) -> list[str]:
    counts = Counter(_type_of(entry) for entry in entries)
    return [f"{counts[type_]:,}" for type_ in types]


def _type_of(entry: ReportRow) -> str:
    return _local_name(entry["type"]) or "Resource"


@cache
def _in_words(key: str) -> str:
    return key.removesuffix("_label").replace("_", " ")


@cache
def _local_name(iri: str) -> str:
    _, local_name = split_iri(iri)
    return local_name or iri


def _line(entry: ReportRow) -> str:
    """An entry on one line: the resource, and then its details, with labels in place of IRIs."""
    details = []
    for key, value in entry.items():
        if not value or key in _NOT_IN_A_LINE or f"{key}_label" in entry:
            continue
        if value is True:
            details.append(_in_words(key))
        elif isinstance(value, list):
            details.append(f"{_in_words(key)}: {', '.join(value)}")
        else:
            details.append(f"{_in_words(key)}: {value}")
    text = f"{entry['pref_label']} <{entry['uri']}> {'; '.join(details)}"
    return "  " + " ".join(text.split())
