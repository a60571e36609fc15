"""What changed between two releases: as pages, JSON and CSV, and as graphs."""

import io
from contextlib import closing
from itertools import pairwise
from typing import Any, NamedTuple

from flask import Blueprint, Response

from lodserver.history import reports
from lodserver.history.comparison import REPORTS, Change, Comparison
from lodserver.history.deltas import delta
from lodserver.history.graph import delta_iri, delta_triples
from lodserver.history.published import comparing, tally
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.terms import graph_of
from lodserver.rdf.writing.files import write_rows
from lodserver.vocab.kinds import type_named
from lodserver.vocab.release import StoredRelease
from lodserver.web.i18n import later
from lodserver.web.negotiation import HTML, HTML_OFFER, RDF_OFFERS
from lodserver.web.pages.changes import COLUMNS, ChangesPage
from lodserver.web.rendering import Frame
from lodserver.web.responses import (
    NEGOTIATED,
    graph_response,
    json_response,
    negotiate,
    redirect,
    respond,
)
from lodserver.web.visit import Refusal, Visit, current_visit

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

    def changes(self, page: ChangesPage, report: str, language: str) -> list[Change]:
        language = "" if self.all_languages else language
        found = page.select(report, self.type, language, self.category, self.text)
        if self.only_deprecated:
            found = [change for change in found if change.concept.deprecated]
        return [c for c in found if self.property in ("", c.details.get("property"))]

    def parameters(self) -> dict[str, str]:
        return {
            "type": self.type,
            "category": self.category,
            "q": self.text,
            "property": self.property,
            "languages": "all" if self.all_languages else "",
            "state": "deprecated" if self.only_deprecated else "",
        }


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
    with comparing(before, after) as comparison:
        response = _reports(visit, before, after, comparison, chosen)
    response.headers["Vary"] = NEGOTIATED
    return response


def _reports(
    visit: Visit, old: StoredRelease, new: StoredRelease, comparison: Comparison, chosen: str
) -> Response:
    frame = Frame.of(visit, visit.dataset, section="releases")
    page = ChangesPage(frame, old, new, comparison)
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
    if chosen != HTML:
        language = conventional_case(visit.args.get("lang", "")[:40])
        names = [report] if report else REPORTS
        selected = {name: wanted.changes(page, name, language) for name in names}
        found = reports.entries(comparison, selected, language or new.default_language)
        if chosen == "json":
            return json_response(found)
        write_rows(table := io.StringIO(), reports.table(found))
        return respond(table.getvalue(), "text/csv")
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
        return _report_page(frame, page, report, wanted, shared)
    return frame.render(
        "delta.html",
        counts=page.counts(category, wanted.all_languages),
        charts=page.charts(category),
        **shared,
    )


def _report_page(
    frame: Frame, page: ChangesPage, report: str, wanted: _Wanted, shared: dict[str, Any]
) -> Response:
    rows = page.sorted(wanted.changes(page, report, frame.language))
    properties = []
    if report == "other_changes":
        unfiltered = wanted._replace(property="").changes(page, report, frame.language)
        properties = page.properties(unfiltered)
        positions = {iri: position for position, (iri, _, _) in enumerate(properties)}
        rows.sort(key=lambda row: positions[row.details["property"]])
    number = frame.visit.page_number
    shown = rows[(number - 1) * ROWS_PER_PAGE :][:ROWS_PER_PAGE]
    columns = {key: name for key, name in COLUMNS.items() if any(r.details.get(key) for r in shown)}
    if report in ("changed_header", "other_changes"):
        columns.pop("change", None)  # Before and after show it.
    if properties:
        columns.pop("property", None)  # Each group has it as its heading.
    return frame.render(
        "report.html",
        report=report,
        total=len(rows),
        rows=shown,
        columns=columns,
        properties=properties,
        number=number,
        has_next=len(rows) > number * ROWS_PER_PAGE,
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
    with closing(before.index.graph()) as one, closing(after.index.graph()) as other:
        graph = {name: about} | dict(delta(one, other, part))
    return graph_response(graph, chosen, after.prefixes, NEGOTIATED)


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
            steps=[(new, old, old and tally(old, new)) for new, old in reversed(steps)],
        )
    )
    return respond(body, "application/atom+xml")
