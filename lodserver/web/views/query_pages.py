"""SPARQL for people: the editor, results as a page, and saved queries."""

import json
from collections.abc import Mapping
from contextlib import closing
from functools import partial
from itertools import chain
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
from lodserver.vocab.cards import Card
from lodserver.web.http.query_results import ResultOptions, is_repeatable
from lodserver.web.http.responses import NEGOTIATED, NEVER, POLICY, SHORT
from lodserver.web.pages.examples import examples
from lodserver.web.pages.i18n import later
from lodserver.web.pages.markup import Linker, outside_link
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.search_engines import embedded_json
from lodserver.web.sparql_endpoints import Endpoint
from lodserver.web.urls import with_query
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("query_pages", __name__)

# The editor sets styles on its elements.
_EDITOR_POLICY = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")
_TABLE_DOWNLOADS = {"json": "JSON", "xml": "XML", "csv": "CSV", "tsv": "TSV"}
_GRAPH_DOWNLOADS = {"ttl": "Turtle", "rdf": "RDF/XML", "nt": "N-Triples", "jsonld": "JSON-LD"}


def endpoint_named(visit: Visit, id_: str | None) -> Endpoint:
    """The endpoint of the dataset with that id, or with none that of the site."""
    if not id_:
        return visit.snapshot.endpoint(None)
    return visit.snapshot.endpoint(visit.dataset_named(id_))


def _frame(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Frame:
    if len(endpoint.datasets) != 1:
        return Frame.of(visit, None, LATEST, "sparql")
    return Frame.of(visit, endpoint.datasets[0], parameters.one("version") or LATEST, "sparql")


def editor(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Response:
    """The page with the query editor, examples and the saved queries."""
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
    """The page with a query's result, or with no job only its form.

    The job is run unless its `answer` is given.
    """
    frame = _frame(visit, endpoint, parameters)
    result, error = None, None
    try:
        if job:
            answer = answer or visit.snapshot.queries.run(job, visit.has_left)
            result = _table(frame, endpoint, answer)
    except QueryError as refusal:
        error = refusal
    address = visit.urls.sparql(endpoint.dataset)
    if saved:
        address = visit.urls.saved_query(endpoint.dataset, saved.name)
    query = job.text if job else ""
    lasting = not error and visit.method == "GET" and is_repeatable(query)
    response = frame.render(
        "results.html",
        cache=SHORT if lasting else NEVER,
        status=error.status if error else 200,
        endpoint=endpoint,
        version=parameters.one("version"),
        infer=parameters.infer,
        query=query,
        saved=saved,
        address=address,
        result=result,
        error=error,
        downloads=_downloads(frame, address, parameters, result),
    )
    if error and error.retry_after:
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _downloads(
    frame: Frame, address: str, parameters: Parameters, result: dict[str, Any] | None
) -> dict[str, str]:
    """The address of the result in each format, by the format's name."""
    kept = dict(parameters.values)
    kept.pop("output", None)
    kept.pop("format", None)
    formats = {SPREADSHEET: frame.interface.gettext("CSV for spreadsheets"), **_TABLE_DOWNLOADS}
    if result and result.get("graph"):
        formats = _GRAPH_DOWNLOADS
    return {name: with_query(address, **kept, output=key) for key, name in formats.items()}


def _table(frame: Frame, endpoint: Endpoint, answer: Answer) -> dict[str, Any]:
    """The preview of a result, with each cell as HTML."""
    if isinstance(answer.body, bytes):
        result: dict[str, Any] = json.loads(answer.body)
    else:
        with closing(answer.body) as spool:
            result = json.loads(b"".join(spool))
    rows = result.get("rows", [])
    cards = frame.linker.load({cell for cell in chain.from_iterable(rows) if isinstance(cell, str)})
    shown = partial(_cell, frame.linker, cards, Prefixes(endpoint.prefixes))
    return result | {"rows": [list(map(shown, row)) for row in rows]}


def _cell(
    linker: Linker, cards: Mapping[str, Card], prefixes: Prefixes, cell: str | list[str] | None
) -> Markup:
    """A cell of a preview as HTML. There a literal is a list, and any other term a string."""
    if cell is None:
        return Markup()
    if isinstance(cell, list):
        literal = Literal(*cell)
        if not literal.language:
            return linker.text(literal)
        tag = Markup(' <span class="lead">@{}</span>').format(literal.language)
        return linker.text(literal) + tag
    prefixed_name = ":".join(prefixes.shorten(cell) or ())
    card = cards.get(cell)
    if card and not (prefixed_name and card.kind in ("class", "property")):
        return linker.link(card)
    return outside_link(cell, prefixed_name)


@blueprint.get("/sparql/queries/<name>")
@blueprint.get("/sparql/<id_>/queries/<name>")
def saved_query(name: str, id_: str | None = None) -> Response:
    """Runs a saved query. A browser gets its form while a parameter has no value."""
    visit = current_visit()
    endpoint = endpoint_named(visit, id_)
    files = endpoint.query_files()
    if name not in files:
        links = [(other, visit.urls.saved_query(endpoint.dataset, other)) for other in files]
        raise Refusal(404, later("There is no saved query “{name}”."), links, name=name)
    try:
        saved = read_query(files[name])
    except InputError as error:
        raise QueryError(500, f"This saved query is faulty. {error}") from None
    parameters = Parameters(visit.query_string)
    options = ResultOptions.of(visit, parameters)
    unfilled = any(p.default is None and not parameters.one(p.name) for p in saved.parameters)
    if unfilled and options.table == PREVIEW:
        return results_page(visit, endpoint, None, parameters, saved=saved)
    job = options.job(saved.text, endpoint, parameters, saved.bind(parameters.one))
    return answer_job(visit, endpoint, job, parameters, options, saved)


def answer_job(
    visit: Visit,
    endpoint: Endpoint,
    job: Job,
    parameters: Parameters,
    options: ResultOptions,
    saved: SavedQuery | None = None,
) -> Response:
    """Runs the job, and sends its result as data or as a page."""
    if options.table == PREVIEW and options.graph == PREVIEW:
        return results_page(visit, endpoint, job, parameters, saved=saved)
    answer = visit.snapshot.queries.run(job, visit.has_left)
    if answer.format == PREVIEW:
        return results_page(visit, endpoint, job, parameters, answer, saved)
    return options.send(visit, answer, is_repeatable(job.text))
