"""Responses that are too large to hold in memory, and so pass the cache by."""

import zlib
from collections.abc import Iterable, Iterator, Mapping

from flask import Response

from lodserver.web.middleware import STREAMED
from lodserver.web.negotiation import accepts_gzip
from lodserver.web.responses import respond
from lodserver.web.visit import Visit

_CHUNK = 1 << 16


def takes_gzip(visit: Visit) -> bool:
    return accepts_gzip(visit.environ.get("HTTP_ACCEPT_ENCODING", ""))


def encoded(visit: Visit, texts: Iterable[str]) -> Iterator[bytes]:
    """The texts in chunks of a useful size, gzipped if the client takes that."""
    chunks = _gathered(texts)
    return _gzipped(chunks) if takes_gzip(visit) else chunks


def _gathered(texts: Iterable[str]) -> Iterator[bytes]:
    waiting = bytearray()
    for text in texts:
        waiting += text.encode()
        if len(waiting) >= _CHUNK:
            yield bytes(waiting)
            waiting.clear()
    yield bytes(waiting)


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(3, wbits=31)
    for chunk in chunks:
        if packed := packer.compress(chunk):
            yield packed
    yield packer.flush()


def streamed(
    visit: Visit,
    body: Iterable[bytes],
    media_type: str,
    headers: Mapping[str, str],
    cache: str,
    tag: str,
) -> Response:
    """`body` is gzipped if the client takes that. `tag` changes whenever the content does."""
    fields = dict(headers)
    fields["Vary"] = ", ".join(filter(None, (fields.get("Vary"), "Accept-Encoding")))
    if takes_gzip(visit):
        fields["Content-Encoding"] = "gzip"
        tag += "-gzip"
    fields["ETag"] = f'"{tag}"'
    response = respond(body, media_type, fields, cache)
    if visit.if_none_match.contains_weak(tag):
        response.status_code = 304
    visit.environ[STREAMED] = True
    return response
