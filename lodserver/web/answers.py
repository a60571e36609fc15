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
from lodserver.web.endpoint import Endpoint
from lodserver.web.middleware import STREAMED
from lodserver.web.negotiation import (
    HTML_OFFER,
    MAX_HEADER_LENGTH,
    RDF_OFFERS,
    Offers,
    acceptable,
    prefers_html,
)
from lodserver.web.responses import NEVER, SHORT, respond
from lodserver.web.visit import Visit

TABLE_OFFERS: Offers = {**TABLE_TYPES, **HTML_OFFER}
GRAPH_OFFERS: Offers = {**RDF_OFFERS, **HTML_OFFER}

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
    tables = acceptable(accept, TABLE_OFFERS if pages else TABLE_TYPES)
    return next(iter(tables), None), next(iter(acceptable(accept, GRAPH_OFFERS)), None)


@dataclass(frozen=True)
class Wishes:
    """How a client wants its results."""

    table: str | None
    graph: str | None
    callback: str
    stylesheet: str
    forced_type: str

    @classmethod
    def of(cls, visit: Visit, parameters: Parameters, pages: bool = True) -> "Wishes":
        callback, output = parameters.callback, parameters.output
        stylesheet = parameters.one("stylesheet") and parameters.stylesheet(visit.public_origin)
        if callback and output not in ("", "json", "json-ld", "jsonld") and "json" not in output:
            raise QueryError(400, "'callback' works only with JSON. Use output=json.")
        if callback or (stylesheet and not output):
            output = "json" if callback else "xml"
        if output in _NAMED:
            table, graph = _NAMED[output]
        elif output and "/" not in output:
            raise QueryError(400, f"'output' must be a media type or one of {', '.join(_NAMED)}.")
        else:
            accept = output or visit.environ.get("HTTP_ACCEPT")
            # A browser's list names XML too, which is not what its user wants from a service.
            if not pages and not output and prefers_html(accept, {**TABLE_TYPES, **RDF_OFFERS}):
                accept = None
            table, graph = _negotiated(accept and accept[:MAX_HEADER_LENGTH], pages)
        return cls(table, graph, callback, stylesheet, parameters.forced_type)

    def job(
        self,
        text: str,
        endpoint: Endpoint,
        parameters: Parameters,
        bound: Mapping[str, Term] | None = None,
    ) -> Job:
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
        cache = SHORT if repeatable and visit.method == "GET" else NEVER
        return respond(answer.body, self.forced_type or media_type, headers, cache)


def is_repeatable(query: str) -> bool:
    """Errs on the side of running a query again."""
    return not re.search(r"(?i)service|(rand|now|uuid)\s*[(#]", query)
