"""SPARQL for people: the editor, results as a page, and saved queries."""

import json
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.errors import InputError
from lodserver.rdf.terms import Literal
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.site.versions import LATEST
from lodserver.sparql.job import Job, QueryError
from lodserver.sparql.pool import Answer
from lodserver.sparql.protocol import Parameters
from lodserver.sparql.results import PREVIEW, SPREADSHEET
from lodserver.sparql.saved import SavedQuery, read_query
from lodserver.web.answers import Wishes, is_repeatable
from lodserver.web.endpoint import Endpoint
from lodserver.web.i18n import later
from lodserver.web.pages.examples import examples
from lodserver.web.pages.markup import outside_link
from lodserver.web.pages.search_engines import embedded_json
from lodserver.web.rendering import Frame
from lodserver.web.responses import NEGOTIATED, NEVER, POLICY, SHORT
from lodserver.web.urls import with_query
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("query_pages", __name__)

# The editor sets styles on its elements.
_EDITOR_POLICY = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")
_TABLE_DOWNLOADS = {"json": "JSON", "xml": "XML", "csv": "CSV", "tsv": "TSV"}
_GRAPH_DOWNLOADS = {"ttl": "Turtle", "rdf": "RDF/XML", "nt": "N-Triples", "jsonld": "JSON-LD"}


def _frame(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Frame:
    dataset = endpoint.datasets[0] if len(endpoint.datasets) == 1 else None
    version = parameters.one("version") if dataset else ""
    return Frame.of(visit, dataset, version or LATEST, "sparql")


def editor(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Response:
    frame = _frame(visit, endpoint, parameters)
    version = parameters.one("version")
    offered: Mapping[str, str] = {}
    if endpoint.datasets:
        offered = examples(endpoint.datasets[0], frame.language, frame.interface.gettext)
    saved, faults = [], []
    for path in endpoint.query_files().values():
        try:
            saved.append(read_query(path))
        except InputError as error:
            faults.append(str(error))
    return frame.render(
        "sparql.html",
        {"Vary": NEGOTIATED, "Content-Security-Policy": _EDITOR_POLICY},
        endpoint=endpoint,
        version=version,
        query=next(iter(offered.values()), ""),
        examples=offered,
        saved=saved,
        faults=faults,
        infer=parameters.infer,
        graphs=endpoint.scope(version, parameters.infer).named_graphs,
        editor_settings=embedded_json(
            {
                "endpoint": visit.urls.sparql(endpoint.dataset),
                "version": version,
                "prefixes": endpoint.prefixes,
                "lookup": visit.urls.site("lookup"),
                "namespaces": [dataset.paths.root for dataset in endpoint.datasets],
            }
        ),
    )


def results_page(
    visit: Visit,
    endpoint: Endpoint,
    job: Job | None,
    parameters: Parameters,
    answer: Answer | None = None,
    saved: SavedQuery | None = None,
) -> Response:
    """Runs the job, unless its answer is given. With no job, shows only the form."""
    frame = _frame(visit, endpoint, parameters)
    result, error = None, None
    try:
        if job:
            result = _table(
                frame, endpoint, answer or visit.snapshot.queries.run(job, visit.has_left)
            )
    except QueryError as refusal:
        error = refusal
    address = (
        visit.urls.saved_query(endpoint.dataset, saved.name)
        if saved
        else visit.urls.sparql(endpoint.dataset)
    )
    kept = {k: v for k, v in parameters.values.items() if k not in ("output", "format")}
    formats = {SPREADSHEET: frame.interface.gettext("CSV for spreadsheets"), **_TABLE_DOWNLOADS}
    if result and result.get("graph"):
        formats = _GRAPH_DOWNLOADS
    lasting = not error and visit.method == "GET" and (not job or is_repeatable(job.text))
    response = frame.render(
        "results.html",
        cache=SHORT if lasting else NEVER,
        status=error.status if error else 200,
        endpoint=endpoint,
        version=parameters.one("version"),
        infer=parameters.infer,
        query=job.text if job else "",
        saved=saved,
        address=address,
        result=result,
        error=error,
        downloads={name: with_query(address, **kept, output=key) for key, name in formats.items()},
    )
    if error and error.retry_after:
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _table(frame: Frame, endpoint: Endpoint, answer: Answer) -> dict[str, Any]:
    if isinstance(answer.body, bytes):
        result: dict[str, Any] = json.loads(answer.body)
    else:
        with closing(answer.body) as spool:
            result = json.loads(b"".join(spool))
    rows = result.get("rows", [])
    cards = frame.linker.load({cell for row in rows for cell in row if isinstance(cell, str)})
    prefixes = Prefixes(endpoint.prefixes)

    def shown(cell: Any) -> Markup:
        if isinstance(cell, list):
            language = Markup(' <span class="lead">@{}</span>').format(cell[1]) if cell[1] else ""
            return frame.linker.text(Literal(*cell)) + language
        if cell is None:
            return Markup()
        short = prefixes.shorten(cell)
        if cell in cards and not (short and cards[cell].kind in ("class", "property")):
            return frame.linker.link(cards[cell])
        return outside_link(cell, ":".join(short) if short else "")

    return result | {"rows": [[shown(cell) for cell in row] for row in rows]}


@blueprint.get("/sparql/queries/<name>")
@blueprint.get("/sparql/<id_>/queries/<name>")
def saved_query(name: str, id_: str | None = None) -> Response:
    visit = current_visit()
    endpoint = visit.snapshot.endpoint(visit.dataset_named(id_) if id_ else None)
    files = endpoint.query_files()
    if name not in files:
        links = [(other, visit.urls.saved_query(endpoint.dataset, other)) for other in files]
        raise Refusal(404, later("There is no saved query “{name}”."), links, name=name)
    try:
        saved = read_query(files[name])
    except InputError as error:
        raise QueryError(500, f"This saved query is faulty. {error}") from None
    parameters = Parameters(visit.query_string)
    wishes = Wishes.of(visit, parameters)
    unfilled = any(p.default is None and not parameters.one(p.name) for p in saved.parameters)
    if unfilled and wishes.table == PREVIEW:
        return results_page(visit, endpoint, None, parameters, saved=saved)
    job = wishes.job(saved.text, endpoint, parameters, saved.bind(parameters.one))
    return answer_job(visit, endpoint, job, parameters, wishes, saved)


def answer_job(
    visit: Visit,
    endpoint: Endpoint,
    job: Job,
    parameters: Parameters,
    wishes: Wishes,
    saved: SavedQuery | None = None,
) -> Response:
    if wishes.table == PREVIEW and wishes.graph == PREVIEW:
        return results_page(visit, endpoint, job, parameters, saved=saved)
    answer = visit.snapshot.queries.run(job, visit.has_left)
    if answer.format == PREVIEW:
        return results_page(visit, endpoint, job, parameters, answer, saved)
    return wishes.send(visit, answer, is_repeatable(job.text))
