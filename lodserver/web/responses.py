"""Responses, with the headers that every one of their kind carries."""

from collections.abc import Iterable, Mapping

from flask import Response

from lodserver.rdf.formats import FORMATS
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Graph
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.web.i18n import later
from lodserver.web.negotiation import DOCUMENT_OFFERS, Offers
from lodserver.web.visit import Refusal, Visit

SHORT = "public, max-age=60"
LONG = "public, max-age=31536000"
NEVER = "no-store"
NEGOTIATED = "Accept, Accept-Language"

CORS = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "*"}
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'"
)


def respond(
    body: str | bytes | Iterable[bytes],
    media_type: str,
    headers: Mapping[str, str] | None = None,
    cache: str = SHORT,
    status: int = 200,
) -> Response:
    fields = {"Cache-Control": cache, "X-Content-Type-Options": "nosniff", **CORS}
    if media_type.endswith(("html", "xml")):
        fields["Content-Security-Policy"] = POLICY
    if media_type.startswith("text/"):
        media_type += "; charset=utf-8"
    return Response(body, status, fields | dict(headers or {}), content_type=media_type)


def json_response(data: object, callback: str = "", cache: str = SHORT) -> Response:
    if callback:
        return respond(f"/**/{callback}({to_json(data)});", "text/javascript", cache=cache)
    return respond(to_json(data), "application/json", cache=cache)


def redirect(location: str, status: int = 303, vary: str = "") -> Response:
    headers = {"Location": location, "Cache-Control": SHORT, **CORS}
    if vary:
        headers["Vary"] = vary
    return Response(f"See {location}\n", status, headers, content_type="text/plain; charset=utf-8")


def serialised(graph: Graph, extension: str, prefixes: Prefixes) -> str:
    return "".join(FORMATS[extension].write(graph.items(), prefixes))


def graph_response(
    graph: Graph, extension: str, prefixes: Prefixes | None = None, vary: str = "Accept"
) -> Response:
    body = serialised(graph, extension, prefixes or Prefixes())
    return respond(body, FORMATS[extension].media_type, {"Vary": vary} if vary else None)


def negotiate(visit: Visit, offers: Offers = DOCUMENT_OFFERS) -> str:
    """The best offer, unless `output` names one."""
    if visit.query_string and visit.args.get("output") in offers:
        return visit.args["output"]
    for name in visit.acceptable(offers):
        return name
    raise not_acceptable({types[0]: visit.changed(output=name) for name, types in offers.items()})


def not_acceptable(addresses: Mapping[str, str]) -> Refusal:
    return Refusal(406, later("None of the formats asked for exists. These do:"), addresses.items())


def link_header(links: Iterable[tuple[str, str, str]]) -> str:
    """From the address, relation and further attributes of each link."""
    return ", ".join([f'<{url}>; rel="{relation}"{more}' for url, relation, more in links])
