"""Choosing a format for query results, and sending them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from flask import Response

from lodserver.rdf.formats import FORMATS
from lodserver.rdf.terms import Term
from lodserver.sparql.job import Job, QueryError
from lodserver.sparql.pool import Answer
from lodserver.sparql.protocol import Parameters
from lodserver.sparql.results import PREVIEW, SPREADSHEET, TABLE_TYPES
from lodserver.web.http.negotiation import (
    HTML_OFFER,
    MAX_HEADER_LENGTH,
    RDF_OFFERS,
    Offers,
    acceptable,
    prefers_html,
)
from lodserver.web.http.responses import NEVER, SHORT, respond
from lodserver.web.server.middleware import STREAMED
from lodserver.web.sparql_endpoints import Endpoint
from lodserver.web.visit import Visit

TABLE_OFFERS: Offers = {**TABLE_TYPES, **HTML_OFFER}
GRAPH_OFFERS: Offers = {**RDF_OFFERS, **HTML_OFFER}
_CHANGING = re.compile(r"service|(rand|now|uuid)\s*[(#]")

# For each value of `output`, the format of a table and that of a graph.
_NAMED: dict[str, tuple[str | None, str | None]] = {
    "json": ("json", "jsonld"),
    "xml": ("xml", "rdf"),
    "sparql": ("xml", "rdf"),
    "text": ("text", "ttl"),
    "csv": ("csv", None),
    SPREADSHEET: (SPREADSHEET, None),
    "tsv": ("tsv", None),
    "html": (PREVIEW, PREVIEW),
    **dict.fromkeys(("ttl", "turtle", "n3"), (None, "ttl")),
    **dict.fromkeys(("nt", "n-triples", "ntriples"), (None, "nt")),
    **dict.fromkeys(("json-ld", "jsonld"), (None, "jsonld")),
    **dict.fromkeys(("rdf", "rdfxml", "rdf+xml"), (None, "rdf")),
}


@lru_cache(maxsize=256)
def _negotiated(accept: str | None, pages: bool) -> tuple[str | None, str | None]:
    """The format for a table and that for a graph. With `pages`, a table may come as HTML."""
    table_offers = TABLE_OFFERS if pages else TABLE_TYPES
    return _first(acceptable(accept, table_offers)), _first(acceptable(accept, GRAPH_OFFERS))


def _first(names: list[str]) -> str | None:
    return names[0] if names else None


def _output_named(parameters: Parameters, callback: str, stylesheet: str) -> str:
    """The value of `output`, or the one that a callback or a style sheet implies."""
    output = parameters.output
    if callback:
        if output and "json" not in output:
            raise QueryError(400, "'callback' works only with JSON. Use output=json.")
        return "json"
    if stylesheet and not output:
        return "xml"
    if output and output not in _NAMED and "/" not in output:
        raise QueryError(400, f"'output' must be a media type or one of {', '.join(_NAMED)}.")
    return output


def _accept_header(visit: Visit, pages: bool) -> str | None:
    accept: str | None = visit.environ.get("HTTP_ACCEPT")
    # A browser's list names XML too, which is not what its user wants from a service.
    if not pages and prefers_html(accept, {**TABLE_TYPES, **RDF_OFFERS}):
        return None
    return accept


@dataclass(frozen=True)
class ResultOptions:
    """How a client wants its results."""

    table: str | None
    graph: str | None
    callback: str
    stylesheet: str
    forced_type: str

    @classmethod
    def of(cls, visit: Visit, parameters: Parameters, pages: bool = True) -> "ResultOptions":
        """The wishes of a request. Without `pages`, a browser too gets data."""
        callback, stylesheet = parameters.callback, ""
        if parameters.one("stylesheet"):
            stylesheet = parameters.stylesheet(visit.public_origin)
        output = _output_named(parameters, callback, stylesheet)
        if output in _NAMED:
            table, graph = _NAMED[output]
        else:
            accept = output or _accept_header(visit, pages) or ""
            table, graph = _negotiated(accept[:MAX_HEADER_LENGTH], pages)
        return cls(table, graph, callback, stylesheet, parameters.forced_type)

    def job(
        self,
        text: str,
        endpoint: Endpoint,
        parameters: Parameters,
        bound: Mapping[str, Term] | None = None,
    ) -> Job:
        """The job that runs the query `text`, with the values `bound` to its variables."""
        return Job(
            text,
            endpoint.scope(parameters.one("version"), parameters.infer),
            self.table,
            self.graph,
            parameters.timeout(endpoint.limits.timeout),
            parameters.dataset,
            bound or {},
            self.stylesheet,
            self.callback,
        )

    def send(self, visit: Visit, answer: Answer, repeatable: bool = True) -> Response:
        """The response with a result. Only a `repeatable` one may be cached and given again."""
        headers = {"Vary": "Accept"}
        if self.callback:
            media_type = "text/javascript"
        elif answer.format in FORMATS:
            media_type = FORMATS[answer.format].media_type
        elif answer.format == SPREADSHEET:
            media_type = "text/csv"
            headers["Content-Disposition"] = 'attachment; filename="results.csv"'
        else:
            media_type = TABLE_TYPES[answer.format][0]
        if not isinstance(answer.body, bytes):
            visit.environ[STREAMED], repeatable = True, False
        may_be_cached = repeatable and visit.method == "GET"
        cache = SHORT if may_be_cached else NEVER
        return respond(answer.body, self.forced_type or media_type, headers, cache)


def is_repeatable(query: str) -> bool:
    """Whether a query surely gives the same result each time."""
    return not _CHANGING.search(query.lower())
