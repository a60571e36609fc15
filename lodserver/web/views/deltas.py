"""What changed between two releases: as pages, JSON and CSV, and as graphs."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import Any, NamedTuple

from flask import Blueprint, Response, current_app

from lodserver.history import reports
from lodserver.history.cache.comparisons import TRIPLES_WORTH_A_PROCESS
from lodserver.history.cache.reading import CachedComparison, Selection
from lodserver.history.comparison import REPORTS
from lodserver.history.deltas import delta
from lodserver.history.graph import delta_iri, delta_triples
from lodserver.history.published import Pair, Tally
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.files import write_rows
from lodserver.vocab.kinds import type_named
from lodserver.vocab.release import StoredRelease
from lodserver.web.http.negotiation import HTML, HTML_OFFER, RDF_OFFERS
from lodserver.web.http.responses import (
    NEGOTIATED,
    content_type,
    format_asked,
    graph_response,
    negotiate,
    redirect,
    respond,
    well_formed,
)
from lodserver.web.http.streaming import Repeatable, of_any_size
from lodserver.web.pages.changes import COLUMNS, ChangesPage
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.visit import Busy, Refusal, Visit, current_visit

blueprint = Blueprint("deltas", __name__, subdomain="dataset")

ROWS_PER_PAGE = 100
FEED_ENTRIES = 20
_OFFERS = {**HTML_OFFER, "json": ("application/json",), "csv": ("text/csv",), **RDF_OFFERS}


class _Wanted(NamedTuple):
    """The filters of a request."""

    type: str
    category: str
    text: str
    property: str
    all_languages: bool
    only_deprecated: bool

    def selection(self, page: ChangesPage, report: str, language: str) -> Selection:
        """The changes of one report that pass the filters."""
        language = "" if self.all_languages else language
        selection = page.selection(report, self.type, language, self.category, self.text)
        return selection._replace(property=self.property, only_deprecated=self.only_deprecated)

    def parameters(self) -> dict[str, str]:
        """The filters as the parameters of an address."""
        return {
            "type": self.type,
            "category": self.category,
            "q": self.text,
            "property": self.property,
            "languages": "all" if self.all_languages else "",
            "state": "deprecated" if self.only_deprecated else "",
        }


class _FeedEntry(NamedTuple):
    release: StoredRelease
    previous: StoredRelease | None
    counts: Tally | None


def _wanted(visit: Visit, new: StoredRelease) -> _Wanted:
    type_ = visit.args.get("type", "")
    if type_:
        type_ = type_named(new, type_) or type_
    return _Wanted(
        type=type_,
        category=visit.args.get("category", ""),
        text=visit.args.get("q", ""),
        property=visit.args.get("property", ""),
        all_languages=visit.args.get("languages") == "all",
        only_deprecated=visit.args.get("state") == "deprecated",
    )


def _entries(comparison: CachedComparison, selection: Selection) -> Iterator[reports.ReportRow]:
    for change in comparison.listing(selection):
        yield reports.entry(comparison, change, selection.reader)


def _as_json(found: Mapping[str, Iterable[reports.ReportRow]]) -> Iterator[str]:
    """The pieces of one JSON object that has a list of entries for each report."""
    yield "{"
    for position, (report, entries) in enumerate(found.items()):
        if position > 0:
            yield ","
        yield f'"{report}":['
        separator = ""
        for entry in entries:
            yield separator + to_json(entry)
            separator = ","
        yield "]"
    yield "}"


def _as_csv(found: Mapping[str, Iterable[reports.ReportRow]], keys: set[str]) -> Iterator[str]:
    for row in reports.table(found, keys):
        line = io.StringIO()
        write_rows(line, [row])
        yield line.getvalue()


@blueprint.get("/version/delta")
def chosen_pair() -> Response:
    """Leads from the form on the list of releases to the changes between the two chosen."""
    visit = current_visit()
    old = visit.release(visit.args.get("old", "latest")).version
    new = visit.release(visit.args.get("new", "latest")).version
    return redirect(visit.urls.delta(visit.dataset, old, new, lang=visit.args.get("lang")))


@blueprint.get("/version/<old>/delta/<version:new>")
@blueprint.get("/version/<old>/delta/<version:new>/changes.<any(json, csv):chosen>")
def changes(old: str, new: str, chosen: str = "") -> Response:
    """The changes between two releases: reports as a page, JSON or CSV, or the delta as RDF."""
    visit = current_visit()
    versions = [visit.release(version).version for version in (old, new)]
    chosen = chosen or negotiate(visit, _OFFERS)
    if chosen in RDF_OFFERS:
        triples = delta_triples(visit.dataset.record, *versions)
        return graph_response(graph_of(triples), chosen, vary=NEGOTIATED)
    before, after = visit.stored(old), visit.stored(new)
    return _reports(visit, before, after, chosen)


def _comparison(visit: Visit, old: StoredRelease, new: StoredRelease) -> CachedComparison:
    """The cached comparison, which is made first if need be. The request then has its turn."""
    of_export = visit.export and visit.export.comparisons
    comparisons = of_export or current_app.extensions["live"].comparisons
    pair = Pair.of(old, new, visit.dataset.latest.languages)
    cached: CachedComparison | None = comparisons.cached(pair)
    if not cached:
        limits = visit.snapshot.settings.work
        max_bytes = limits.max_reports_mb * 10**6
        if pair.triples >= TRIPLES_WORTH_A_PROCESS and not of_export:
            comparisons.wait_for(pair, max_bytes, limits.queue_wait)
        else:
            visit.take_turn()
            # Another request may have made it while this one waited.
            if not comparisons.cached(pair):
                comparisons.make_here(pair, max_bytes)
        cached = comparisons.cached(pair)
    if not cached:
        raise Busy(later("Releases are being compared. Try again shortly."))
    visit.take_turn()
    return cached


def _reports(visit: Visit, old: StoredRelease, new: StoredRelease, chosen: str) -> Response:
    """The report that the request names, or else all of them, in the `chosen` format."""
    frame = Frame.of(visit, visit.dataset, section="releases")
    report = visit.args.get("report", "")
    if report and report not in REPORTS:
        links = [(name, visit.changed(report=name)) for name in REPORTS]
        raise Refusal(404, later("There is no document “{name}”. These exist:"), links, name=report)
    wanted = _wanted(visit, new)
    comparison = _comparison(visit, old, new)
    page = ChangesPage(frame, old, new, comparison)
    if chosen != HTML:
        language = conventional_case(visit.args.get("lang", "")[:40])
        selection = wanted.selection(page, "", language)
        selection = selection._replace(report=report, reader=language or new.default_language)
        return _report_file(visit, comparison, selection, chosen)

    shared: dict[str, Any] = {
        "old": old,
        "new": new,
        "page": page,
        "titles": page.titles,
        "category": wanted.category,
        "address": visit.urls.delta(visit.dataset, old.version, new.version),
        "filters": {"report": report, **wanted.parameters(), "lang": frame.language},
    }
    if report:
        selection = wanted.selection(page, report, frame.language)
        return _report_page(frame, page, comparison, selection, shared)
    return frame.render(
        "delta.html",
        counts=page.counts(wanted.category, wanted.all_languages),
        charts=page.charts(wanted.category),
        **shared,
    )


def _report_file(
    visit: Visit, comparison: CachedComparison, selection: Selection, extension: str
) -> Response:
    """The selected changes as JSON or CSV. A selection that names no report stands for all."""
    names = [selection.report] if selection.report else REPORTS
    found = {name: _entries(comparison, selection._replace(report=name)) for name in names}
    if extension == "json":
        return of_any_size(visit, _as_json(found), "application/json", {"Vary": NEGOTIATED})
    keys = comparison.keys(selection)
    return of_any_size(visit, _as_csv(found, keys), "text/csv", {"Vary": NEGOTIATED})


def _report_page(
    frame: Frame,
    page: ChangesPage,
    comparison: CachedComparison,
    selection: Selection,
    shared: dict[str, Any],
) -> Response:
    """One page of a report. `shared` holds what its template has in common with the overview."""
    report, number = selection.report, frame.visit.page_number
    total = sum(found.changes for found in comparison.totals(selection))
    shown = comparison.page(selection, (number - 1) * ROWS_PER_PAGE, ROWS_PER_PAGE)
    properties = []
    if report == "other_changes":
        sizes = comparison.properties(selection._replace(property=""))
        properties = [(iri, page.heading(iri), size) for iri, size in sizes]
    columns = {}
    for key, heading in COLUMNS.items():
        if any(row.details.get(key) for row in shown):
            columns[key] = heading
    if report in ("changed_header", "other_changes"):
        columns.pop("change", None)  # Before and after show it.
    if properties:
        columns.pop("property", None)  # Each group has it as its heading.
    return frame.render(
        "report.html",
        report=report,
        total=total,
        rows=shown,
        columns=columns,
        properties=properties,
        number=number,
        has_next=total > number * ROWS_PER_PAGE,
        **shared,
    )


@blueprint.get("/version/<old>/delta/<version:new>/<any(insertions, deletions):part>")
def delta_graph(old: str, new: str, part: str) -> Response:
    """The triples that were inserted, or deleted, between two releases."""
    visit = current_visit()
    before, after = visit.release(old), visit.release(new)
    chosen = negotiate(visit)
    if chosen == HTML:
        return redirect(visit.urls.delta(visit.dataset, old, new), vary=NEGOTIATED)
    record = visit.dataset.record
    name = f"{delta_iri(record, before.version, after.version)}/{part}"
    if not isinstance(before, StoredRelease) or not isinstance(after, StoredRelease):
        return redirect(visit.urls.sparql(visit.dataset, graph=name), vary=NEGOTIATED)
    about = graph_of(delta_triples(record, before.version, after.version))[name]
    visit.take_turn()

    def statements() -> Iterator[tuple[str, Properties]]:
        yield name, about
        with closing(before.index.graph()) as one, closing(after.index.graph()) as other:
            yield from delta(one, other, part)

    format_ = format_asked(visit, chosen)
    texts = format_.write(Repeatable(statements), after.prefixes)
    return of_any_size(visit, texts, content_type(format_), {"Vary": NEGOTIATED})


@blueprint.get("/version/feed.atom")
def feed() -> Response:
    """The Atom feed of the dataset's newest releases."""
    visit = current_visit()
    newest_first = [visit.stored(version) for version in reversed(visit.dataset.releases)]
    entries = []
    for position, release in enumerate(newest_first[:FEED_ENTRIES]):
        if release is newest_first[-1]:
            entries.append(_FeedEntry(release, None, None))
        else:
            previous = newest_first[position + 1]
            entries.append(_FeedEntry(release, previous, visit.tally(previous, release)))
    template = visit.snapshot.overrides.templates("en").get_template("feed.xml")
    body = template.render(
        dataset=visit.dataset, origin=visit.public_origin, urls=visit.urls, steps=entries
    )
    return respond(well_formed(body), "application/atom+xml")
