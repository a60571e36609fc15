"""lodserver publish"""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from lodserver import api
from lodserver.cli.findings import SHOWN_PER_CHECK, say_findings
from lodserver.cli.options import FILE, dataset_option, reading_options, site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.errors import some_of
from lodserver.external.copying import StoreGraph, copied
from lodserver.history.reports import ARRIVED_DEPRECATED
from lodserver.publish.findings import refuse_errors
from lodserver.publish.plan.guesses import without_option
from lodserver.publish.plan.planner import Outcome
from lodserver.publish.preview import Preview
from lodserver.quality.findings import Finding, count_errors
from lodserver.rdf.languages import best
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import without_repeats
from lodserver.site.advice import doubts
from lodserver.site.archive import Manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.presentation import address_of, presented, served_releases
from lodserver.site.settings import Settings
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.summary import Summary

_HEADINGS = {
    "published": "Published {}",
    "restored": "Published {} again",
    "unchanged": "{} is already published: nothing changed",
}
_DRY_HEADINGS = _HEADINGS | {"published": "Would publish {}", "restored": "Would publish {} again"}
_PLURALS = {"concept": "concepts", "class": "classes", "property": "properties"}

_DECIMAL = "look like decimals, so 52.15 sorts before 52.2. If not, set notation_order."


@click.command("publish")
@click.argument("files", metavar="FILE...", nargs=-1, type=FILE)
@site_option
@dataset_option
@click.option("--version", metavar="V", help="The release's version, instead of the data's own.")
@click.option("--date", metavar="YYYY-MM-DD", help="The release's date, instead of the data's own.")
@click.option("--dry-run", is_flag=True, help="Show what would be published, and write nothing.")
@click.option("--from-endpoint", metavar="URL", help="Copy from a SPARQL store, instead of files.")
@click.option("--graph", metavar="IRI", multiple=True, help="The graph there, or each of several.")
@click.option(
    "--if-changed",
    is_flag=True,
    help="Publish only if the content differs from the latest release, and name it by its date.",
)
@click.option("--skip-faulty", is_flag=True, help="Publish the rest, if some files have faults.")
@click.option(
    "--from-git",
    type=click.Choice(["tags", "commits"]),
    help="Make a release of each tag, or commit, in which the files changed.",
)
@reading_options
def command(
    files: list[Path],
    site: Site,
    dataset: str | None,
    version: str | None,
    reading: ReadOptions,
    date: str | None = None,
    dry_run: bool = False,
    from_endpoint: str | None = None,
    graph: str | tuple[str, ...] | None = None,
    if_changed: bool = False,
    skip_faulty: bool = False,
    from_git: str | None = None,
) -> None:
    """Add releases to a site, creating it if need be.

    Files that are separate vocabularies become separate datasets, unless --dataset names one. The
    files of one vocabulary form one release, or one each if each declares a different version.
    """
    if bool(files) == bool(from_endpoint):
        raise click.UsageError("Name either the FILE to publish, or a store with --from-endpoint.")
    if graph and not from_endpoint:
        raise click.UsageError("--graph names a graph of a store. Add --from-endpoint URL.")
    if from_git and (dry_run or from_endpoint):
        raise click.UsageError("--from-git goes with neither --dry-run nor --from-endpoint.")
    with ExitStack() as stack:
        progress = stack.enter_context(TerminalProgress())
        if from_endpoint:
            first, *more = [graph] if isinstance(graph, str) else graph or [""]
            source = StoreGraph(from_endpoint, first, dataset or "", tuple(more))
            files = [stack.enter_context(copied(source, progress))]
        given: dict[str, Any] = {
            "dataset": dataset,
            "version": version,
            "date": date,
            "options": reading,
            "progress": progress,
            "if_changed": if_changed,
            "skip_faulty": skip_faulty,
        }
        if dry_run:
            previews = api.preview(site.root, files, **given)
        else:
            outcomes = api.publish(site.root, files, from_git=from_git, **given)
    if dry_run:
        _show_previews(site, previews, reading.strict)
    else:
        _show_published(site, outcomes, is_history=bool(from_git))


def _show_published(site: Site, outcomes: list[Outcome], is_history: bool) -> None:
    catalog = Catalog.of(site)
    for doubt in doubts(catalog.generation, catalog.settings):
        say(f"Warning: {doubt}", error=True)
    if is_history or _are_of_several_datasets(outcomes):
        summaries = []
        for outcome in outcomes:
            served = catalog.datasets.get(outcome.dataset.id)
            release = served.release(outcome.release.version) if served else None
            summaries.append(release.summary if release else Summary())
        _show_lines(outcomes, summaries)
        outcomes = []
    for outcome in outcomes:
        say(_HEADINGS[outcome.status].format(_name(outcome)))
        served = catalog.datasets.get(outcome.dataset.id)
        if served and outcome.release.version in served.releases:
            summary = served.releases[outcome.release.version].summary
            _summarise(outcome, summary, catalog.generation.manifest, catalog.settings)
        if outcome.thinned:
            say(f"  Deleted, as keep_releases asks: {', '.join(outcome.thinned)}")
        say()
    say(f"A running server shows this by itself. To start one: {site.command('serve')}")


def _show_previews(site: Site, previews: list[Preview], strict: bool) -> None:
    outcomes = [found.outcome for found in previews]
    is_brief = _are_of_several_datasets(outcomes)
    if is_brief:
        findings = [found.findings for found in previews]
        _show_lines(outcomes, [found.summary for found in previews], findings)
    for found in [] if is_brief else previews:
        say(_DRY_HEADINGS[found.outcome.status].format(_name(found.outcome)))
        _summarise(found.outcome, found.summary, found.manifest, load_settings(site))
        if found.outcome.thinned:
            say(f"  Would delete, as keep_releases asks: {', '.join(found.outcome.thinned)}")
        say()
        if found.previous:
            _show_changes(found)
        say_findings(found.findings, found.labels.__getitem__, SHOWN_PER_CHECK, "'check --all'")
        say()
    for found in previews:
        if strict and found.outcome.status != "unchanged":
            refuse_errors(_name(found.outcome), found.findings)
    say("This was a dry run: nothing was written.")


def _are_of_several_datasets(outcomes: list[Outcome]) -> bool:
    return len({outcome.dataset.id for outcome in outcomes}) > 1


def _show_lines(
    outcomes: list[Outcome], summaries: list[Summary], findings: Sequence[list[Finding]] = ()
) -> None:
    """Prints a line for each release, and then each guess once, with its datasets."""
    rows = [["Dataset", "Version", "State", "Contents", "From"]]
    guessed: dict[str, list[str]] = {}
    for outcome, summary in zip(outcomes, summaries, strict=True):
        state = "new" if outcome.status == "published" else outcome.status
        contents = _terms(summary) or [f"{summary.resources:,} resources"]
        source = Path(outcome.source).name
        rows.append(
            [outcome.dataset.id, outcome.release.version, state, ", ".join(contents), source]
        )
        for guess in outcome.guesses:
            alike = guess.replace(f"The id '{outcome.dataset.id}'", "The id")
            guessed.setdefault(without_option(alike), []).append(outcome.dataset.id)
    if findings:
        rows[0].append("Errors")
        for row, found in zip(rows[1:], findings, strict=True):
            row.append(f"{count_errors(found):,}")
    say_table(rows)
    say()
    for guess, ids in guessed.items():
        say(f"Note on {some_of(without_repeats(ids))}: {guess}")
    if guessed:
        say()


def _show_changes(found: Preview) -> None:
    counts = {"added": 0, ARRIVED_DEPRECATED: found.arrived_deprecated}
    counts |= {name.replace("_", " "): number for name, number in found.changes.items()}
    rows = [(name, f"{number:,}") for name, number in counts.items() if number]
    if rows:
        say(f"Changes since {found.previous}:")
        say_table(rows, "  ")
    else:
        say(f"No changes since {found.previous}.")
    say()


def _name(outcome: Outcome) -> str:
    return f"{outcome.dataset.id} {outcome.release.version}"


def _summarise(outcome: Outcome, summary: Summary, manifest: Manifest, settings: Settings) -> None:
    """Prints what a release is and where it is served, and then what was guessed."""
    datasets = presented(manifest.datasets, settings)
    by_id = {record.id: record for record in datasets}
    dataset = by_id[outcome.dataset.id]
    releases = served_releases(dataset, settings)
    by_version = {served.version: served for served in releases}
    release = by_version[outcome.release.version]
    address = address_of(manifest, settings, dataset.id, release.version)
    title = settings.dataset(dataset.id).title
    if not title and summary.titles:
        title = summary.titles[best(summary.default_language, summary.titles, "en")]
    rows = [
        ("Title", title or dataset.id),
        ("Namespace", dataset.namespace_of(release)),
        ("Date", release.date),
        ("Languages", ", ".join(summary.languages) or "none stated"),
    ]
    if summary.has_decimal_notations:
        rows.append(("Notations", _DECIMAL))
    counts = [f"{release.triples:,} triples", f"{summary.resources:,} resources"]
    rows += [
        ("Licence", summary.licence or "none stated"),
        ("Contents", ", ".join([*counts, *_terms(summary)])),
        ("Address", address),
    ]
    say_table(rows, "  ")
    for guess in outcome.guesses:
        say(f"  Note: {guess}")


def _terms(summary: Summary) -> list[str]:
    """The numbers of a vocabulary's terms, in words."""
    parts = []
    kinds = list(_PLURALS)
    if summary.nature == "thesaurus":
        kinds = ["concept"]  # It may declare a few terms of its own, but is not about them.
    for kind in kinds:
        used, retired = summary.in_use.get(kind, 0), summary.retired.get(kind, 0)
        if used or retired:
            noun = kind if used == 1 else _PLURALS[kind]
            parts.append(f"{used:,} {noun} in use, {retired:,} deprecated")
    return parts
