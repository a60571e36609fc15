"""Responses, with the headers that every one of their kind carries."""

import re
from collections.abc import Iterable, Mapping
from wsgiref.types import WSGIEnvironment

from flask import Response
from werkzeug.datastructures import Headers

from lodserver.rdf.formats import COMPACT_JSON_LD, DOCUMENT_FORMATS, JSON_LD, Format
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Graph
from lodserver.rdf.writing import compact
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.web.http.negotiation import DOCUMENT_OFFERS, Offers, wants_compact
from lodserver.web.pages.i18n import later
from lodserver.web.visit import Refusal, Visit, current_visit

SHORT = "public, max-age=60"
LONG = "public, max-age=31536000"
NEVER = "no-store"
NEGOTIATED = "Accept, Accept-Language"
# Proxies refuse a head of over 4 kB. This leaves room for what the cache and the server add.
MAX_HEAD_BYTES = 3200

CORS = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "*"}
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'"
)
_CONTROLS = bytes(code for code in range(32) if chr(code) not in "\t\n\r")
_NOT_IN_XML = re.compile(f"[{_CONTROLS.decode()}\ufffe\uffff]")


class _Finished(Response):
    """A whole answer whose headers need no mending, which would take as long as a small page."""

    def get_wsgi_headers(self, environ: WSGIEnvironment) -> Headers:
        return self.headers


def respond(
    body: str | bytes | Iterable[bytes],
    media_type: str,
    headers: Mapping[str, str] | None = None,
    cache: str = SHORT,
    status: int = 200,
) -> Response:
    """A response with the usual headers. `cache` is its Cache-Control."""
    fields = {"Cache-Control": cache, "X-Content-Type-Options": "nosniff", **CORS}
    if media_type.endswith(("html", "xml")):
        fields["Content-Security-Policy"] = POLICY
    if media_type.startswith("text/"):
        media_type += "; charset=utf-8"
    fields |= {**(headers or {}), "Content-Type": media_type}
    if isinstance(body, (str, bytes)):
        return _Finished(body, status, fields)
    return Response(body, status, fields)


def json_response(data: object, callback: str = "", cache: str = SHORT) -> Response:
    """The data as JSON, or with a `callback` as JSONP."""
    if callback:
        return respond(f"/**/{callback}({to_json(data)});", "text/javascript", cache=cache)
    return respond(to_json(data), "application/json", cache=cache)


def redirect(location: str, status: int = 303, vary: str = "") -> Response:
    """A redirect that may be cached for a minute."""
    headers = {"Location": location, "Cache-Control": SHORT, **CORS}
    if vary:
        headers["Vary"] = vary
    headers["Content-Type"] = "text/plain; charset=utf-8"
    return _Finished(f"See {location}\n".encode(), status, headers)


def serialised(graph: Graph, extension: str, prefixes: Prefixes) -> str:
    """The graph in the RDF format that has this extension."""
    return "".join(DOCUMENT_FORMATS[extension].write(graph.items(), prefixes))


def format_asked(visit: Visit, extension: str) -> Format:
    """The format with that extension. JSON-LD is compact if Accept names that profile."""
    if extension == JSON_LD.extension and wants_compact(visit.environ.get("HTTP_ACCEPT")):
        return COMPACT_JSON_LD
    return DOCUMENT_FORMATS[extension]


def content_type(format_: Format) -> str:
    if format_ is COMPACT_JSON_LD:
        return f'{format_.media_type}; profile="{compact.PROFILE}"'
    return format_.media_type


def graph_response(
    graph: Graph, extension: str, prefixes: Prefixes | None = None, vary: str = "Accept"
) -> Response:
    """The graph as a response. Unless `vary` is empty, Accept may choose compact JSON-LD."""
    format_, headers = DOCUMENT_FORMATS[extension], {}
    if vary:
        format_, headers = format_asked(current_visit(), extension), {"Vary": vary}
    body = serialised(graph, format_.extension, prefixes or Prefixes())
    return respond(body, content_type(format_), headers)


def negotiate(visit: Visit, offers: Offers = DOCUMENT_OFFERS) -> str:
    """The name of the offer that `output` names, or else of the best one for Accept."""
    if visit.query_string and visit.args.get("output") in offers:
        return visit.args["output"]
    taken = visit.acceptable(offers)
    if taken:
        return taken[0]
    raise not_acceptable({types[0]: visit.changed(output=name) for name, types in offers.items()})


def not_acceptable(addresses: Mapping[str, str]) -> Refusal:
    """The 406 that lists the address of each media type that exists."""
    return Refusal(406, later("None of the formats asked for exists. These do:"), addresses.items())


def with_bounded_head(response: Response) -> Response:
    """The response, less as many optional headers as `MAX_HEAD_BYTES` calls for.

    Links to other formats and languages go first, then the other links, then Content-Location.
    """
    headers = response.headers
    excess = sum(len(name) + len(value) + 4 for name, value in headers) - MAX_HEAD_BYTES
    if excess <= 0:
        return response
    links = re.split(r", (?=<)", headers.pop("Link", ""))
    links.sort(key=lambda link: 'rel="alternate"' in link)
    while links and excess > 0:
        excess -= len(links.pop()) + 2
    if links:
        headers["Link"] = ", ".join(links)
    if excess > 0:
        headers.remove("Content-Location")
    return response


def link_header(links: Iterable[tuple[str, str, str]]) -> str:
    """The value of a Link header, from each link's address, relation and further attributes."""
    return ", ".join([f'<{url}>; rel="{relation}"{more}' for url, relation, more in links])


def well_formed(markup: str) -> bytes:
    """HTML or XML in UTF-8, with U+FFFD for each character that XML forbids."""
    encoded = markup.encode(errors="replace")
    # Nearly no page has one, and these tests tell so ten times as fast as the pattern.
    has_controls = len(encoded.translate(None, _CONTROLS)) < len(encoded)
    if has_controls or "\ufffe" in markup or "\uffff" in markup:
        return _NOT_IN_XML.sub("\ufffd", markup).encode(errors="replace")
    return encoded
