"""The SPARQL endpoint: queries, the service description, and reading whole graphs."""

from collections.abc import Iterator
from dataclasses import replace

from flask import Blueprint, Response

from lodserver.rdf.namespaces import RDF, SD, VOID
from lodserver.rdf.terms import Triple, graph_of
from lodserver.sparql.job import READ_ONLY, Job, QueryError
from lodserver.sparql.pool import too_long
from lodserver.sparql.protocol import Parameters, longest_body, read_post
from lodserver.sparql.results import PREVIEW
from lodserver.vocab.void import count
from lodserver.web.http.negotiation import DOCUMENT_OFFERS, HTML
from lodserver.web.http.query_results import ResultOptions
from lodserver.web.http.responses import NEGOTIATED, NEVER, graph_response, respond
from lodserver.web.sparql_endpoints import Endpoint
from lodserver.web.views.query_pages import answer_job, editor, endpoint_named
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("sparql", __name__)

_WHOLE_GRAPH = "CONSTRUCT WHERE { ?s ?p ?o }"
_NO_QUERY = "The request has no query. Send one as the parameter 'query'."
_RESULT_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "RDF_XML", "N-Triples", "JSON-LD"),
)


@blueprint.route("/sparql", methods=["GET", "POST"])
@blueprint.route("/sparql/<id_>", methods=["GET", "POST"])
def query(id_: str | None = None) -> Response:
    """Answers a query. Without one, gives the editor, the service's description or a graph."""
    visit = current_visit()
    endpoint = endpoint_named(visit, id_)
    parameters = Parameters(visit.query_string)
    if "graph" in parameters.values or "default" in parameters.values:
        return _graph(visit, endpoint, parameters)
    limits = visit.snapshot.settings.sparql
    if visit.method == "POST":
        if (visit.content_length or 0) > longest_body(limits):
            raise too_long(limits)
        parameters = read_post(
            visit.query_string, visit.mimetype, visit.mimetype_params, visit.stream.read, limits
        )
    if "update" in parameters.values:
        raise QueryError(403, READ_ONLY)
    text = parameters.one("query")
    if not text.strip():
        if visit.method == "POST" or "query" in parameters.values:
            raise QueryError(400, _NO_QUERY)
        return _without_query(visit, endpoint, parameters)
    options = ResultOptions.of(visit, parameters)
    return answer_job(visit, endpoint, options.job(text, endpoint, parameters), parameters, options)


def _graph(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Response:
    """A whole graph, as the Graph Store Protocol reads it."""
    if visit.method != "GET":
        return respond(f"{READ_ONLY}\n", "text/plain", {"Allow": "GET, HEAD, OPTIONS"}, NEVER, 405)
    scope = endpoint.scope(parameters.one("version"), parameters.infer)
    if "graph" in parameters.values:
        name = parameters.one("graph")
        if name not in scope.named_graphs:
            known = "\n".join(f"  {graph}" for graph in scope.named_graphs)
            raise QueryError(404, f"There is no graph <{name}>. These exist:\n{known}")
        scope = replace(scope, default_graphs=[name])
    options = ResultOptions.of(visit, parameters, pages=False)
    graph_format = "ttl" if options.graph == PREVIEW else options.graph
    timeout = parameters.timeout(visit.snapshot.settings.sparql.timeout)
    job = Job(_WHOLE_GRAPH, scope, None, graph_format, timeout, callback=options.callback)
    return options.send(visit, visit.snapshot.queries.run(job, visit.has_left))


def _without_query(visit: Visit, endpoint: Endpoint, parameters: Parameters) -> Response:
    """The editor for a browser, and the service's description for any other client."""
    formats = visit.acceptable(DOCUMENT_OFFERS)
    if parameters.output:
        named = ResultOptions.of(visit, parameters).graph
        if named:
            formats = [named]
    if not formats:
        raise QueryError(400, _NO_QUERY)
    chosen = formats[0]
    if chosen == HTML:
        return editor(visit, endpoint, parameters)
    return graph_response(graph_of(_service_description(visit, endpoint)), chosen, vary=NEGOTIATED)


def _service_description(visit: Visit, endpoint: Endpoint) -> Iterator[Triple]:
    service = visit.public_origin + visit.urls.sparql(endpoint.dataset)
    yield service, RDF.type, SD.Service
    yield service, SD.endpoint, service
    yield service, SD.supportedLanguage, SD.SPARQL11Query
    for name in _RESULT_FORMATS:
        yield service, SD.resultFormat, f"http://www.w3.org/ns/formats/{name}"
    yield service, SD.defaultDataset, "_:dataset"
    yield "_:dataset", RDF.type, SD.Dataset
    yield "_:dataset", SD.defaultGraph, "_:default"
    yield "_:default", RDF.type, SD.Graph
    sizes = {}
    for dataset in endpoint.datasets:
        for release in dataset.stored:
            sizes[release.graph_name] = release.record.triples
    for number, name in enumerate(endpoint.scope("").named_graphs):
        yield "_:dataset", SD.namedGraph, f"_:named{number}"
        yield f"_:named{number}", RDF.type, SD.NamedGraph
        yield f"_:named{number}", SD.name, name
        if name in sizes:
            yield f"_:named{number}", SD.graph, f"_:graph{number}"
            yield f"_:graph{number}", RDF.type, SD.Graph
            yield f"_:graph{number}", VOID.triples, count(sizes[name])
