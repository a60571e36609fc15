"""What changed between two releases: as pages, JSON and CSV, and as graphs."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from itertools import pairwise
from typing import Any, NamedTuple

from flask import Blueprint, Response, current_app

from lodserver.history import keeping, reports
from lodserver.history.comparison import REPORTS
from lodserver.history.deltas import delta
from lodserver.history.graph import delta_iri, delta_triples
from lodserver.history.kept import KeptComparison, Selection
from lodserver.history.published import Pair
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, graph_of
from lodserver.rdf.writing.files import write_rows
from lodserver.vocab.kinds import type_named
from lodserver.vocab.release import StoredRelease
from lodserver.web.i18n import later
from lodserver.web.negotiation import HTML, HTML_OFFER, RDF_OFFERS
from lodserver.web.pages.changes import COLUMNS, ChangesPage
from lodserver.web.rendering import Frame
from lodserver.web.responses import (
    NEGOTIATED,
    content_type,
    format_asked,
    graph_response,
    negotiate,
    redirect,
    respond,
)
from lodserver.web.streaming import Repeatable, of_any_size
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
        language = "" if self.all_languages else language
        selection = page.selection(report, self.type, language, self.category, self.text)
        return selection._replace(property=self.property, only_deprecated=self.only_deprecated)

    def parameters(self) -> dict[str, str]:
        return {
            "type": self.type,
            "category": self.category,
            "q": self.text,
            "property": self.property,
            "languages": "all" if self.all_languages else "",
            "state": "deprecated" if self.only_deprecated else "",
        }


def _entries(comparison: KeptComparison, selection: Selection) -> Iterator[reports.Entry]:
    for change in comparison.listing(selection):
        yield reports.entry(comparison, change, selection.reader)


def _as_json(found: Mapping[str, Iterable[reports.Entry]]) -> Iterator[str]:
    yield "{"
    for position, (report, entries) in enumerate(found.items()):
        yield f'{"," if position else ""}"{report}":['
        for number, entry in enumerate(entries):
            yield f",{to_json(entry)}" if number else to_json(entry)
        yield "]"
    yield "}"


def _as_csv(found: Mapping[str, Iterable[reports.Entry]], keys: set[str]) -> Iterator[str]:
    for row in reports.table(found, keys):
        write_rows(line := io.StringIO(), [row])
        yield line.getvalue()


@blueprint.get("/version/delta")
def chosen_pair() -> Response:
    """Where the form on the list of releases leads."""
    visit = current_visit()
    old, new = (visit.release(visit.args.get(name, "latest")).version for name in ("old", "new"))
    return redirect(visit.urls.delta(visit.dataset, old, new, lang=visit.args.get("lang")))


@blueprint.get("/version/<old>/delta/<version:new>")
@blueprint.get("/version/<old>/delta/<version:new>/changes.<any(json, csv):chosen>")
def changes(old: str, new: str, chosen: str = "") -> Response:
    visit = current_visit()
    versions = [visit.release(version).version for version in (old, new)]
    chosen = chosen or negotiate(visit, _OFFERS)
    if chosen in RDF_OFFERS:
        triples = delta_triples(visit.dataset.record, *versions)
        return graph_response(graph_of(triples), chosen, vary=NEGOTIATED)
    before, after = visit.stored(old), visit.stored(new)
    return _reports(visit, before, after, chosen)


def _comparison(visit: Visit, old: StoredRelease, new: StoredRelease) -> KeptComparison:
    """The kept comparison, which is made first if need be. The request then has its turn."""
    comparisons, limits = current_app.extensions["live"].comparisons, visit.snapshot.settings.work
    pair = Pair.of(old, new, visit.dataset.latest.languages)
    max_bytes = limits.max_reports_mb * 10**6
    kept: KeptComparison | None = comparisons.kept(pair)
    if not kept and pair.triples < keeping.TRIPLES_WORTH_A_PROCESS:
        visit.take_turn()
        if not comparisons.kept(pair):
            comparisons.make_here(pair, max_bytes)
    elif not kept:
        comparisons.wait_for(pair, max_bytes, limits.queue_wait)
    if not (kept := kept or comparisons.kept(pair)):
        raise Busy(later("Releases are being compared. Try again shortly."))
    visit.take_turn()
    return kept


def _reports(visit: Visit, old: StoredRelease, new: StoredRelease, chosen: str) -> Response:
    frame = Frame.of(visit, visit.dataset, section="releases")
    report, type_, category, text = (
        visit.args.get(n, "") for n in ("report", "type", "category", "q")
    )
    if report and report not in REPORTS:
        links = [(name, visit.changed(report=name)) for name in REPORTS]
        raise Refusal(404, later("There is no document “{name}”. These exist:"), links, name=report)
    wanted = _Wanted(
        type_ and (type_named(new, type_) or type_),
        category,
        text,
        visit.args.get("property", ""),
        visit.args.get("languages") == "all",
        visit.args.get("state") == "deprecated",
    )
    comparison = _comparison(visit, old, new)
    page = ChangesPage(frame, old, new, comparison)
    if chosen != HTML:
        language = conventional_case(visit.args.get("lang", "")[:40])
        names = [report] if report else REPORTS
        selection = wanted.selection(page, "", language)
        selection = selection._replace(reader=language or new.default_language)
        found = {name: _entries(comparison, selection._replace(report=name)) for name in names}
        if chosen == "json":
            return of_any_size(visit, _as_json(found), "application/json", {"Vary": NEGOTIATED})
        keys = comparison.keys(selection._replace(report=report))
        return of_any_size(visit, _as_csv(found, keys), "text/csv", {"Vary": NEGOTIATED})
    shared: dict[str, Any] = {
        "old": old,
        "new": new,
        "page": page,
        "titles": page.titles,
        "category": category,
        "address": visit.urls.delta(visit.dataset, old.version, new.version),
        "filters": {"report": report, **wanted.parameters(), "lang": frame.language},
    }
    if report:
        return _report_page(
            frame, page, comparison, wanted.selection(page, report, frame.language), shared
        )
    return frame.render(
        "delta.html",
        counts=page.counts(category, wanted.all_languages),
        charts=page.charts(category),
        **shared,
    )


def _report_page(
    frame: Frame,
    page: ChangesPage,
    comparison: KeptComparison,
    selection: Selection,
    shared: dict[str, Any],
) -> Response:
    report, number = selection.report, frame.visit.page_number
    total = sum(found.changes for found in comparison.totals(selection))
    shown = comparison.page(selection, (number - 1) * ROWS_PER_PAGE, ROWS_PER_PAGE)
    properties = []
    if report == "other_changes":
        sizes = comparison.properties(selection._replace(property=""))
        properties = [(iri, page.heading(iri), size) for iri, size in sizes]
    columns = {key: name for key, name in COLUMNS.items() if any(r.details.get(key) for r in shown)}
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
    visit = current_visit()
    before, after = visit.release(old), visit.release(new)
    if (chosen := negotiate(visit)) == HTML:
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
    visit = current_visit()
    releases = [visit.stored(version) for version in visit.dataset.releases]
    steps = [(releases[0], None), *((new, old) for old, new in pairwise(releases))][-FEED_ENTRIES:]
    body = (
        visit.snapshot.overrides.templates("en")
        .get_template("feed.xml")
        .render(
            dataset=visit.dataset,
            origin=visit.public_origin,
            urls=visit.urls,
            steps=[(new, old, old and visit.tally(old, new)) for new, old in reversed(steps)],
        )
    )
    return respond(body, "application/atom+xml")
