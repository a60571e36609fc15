"""Responses that are too large to hold in memory, and so pass the cache by."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice

from flask import Response

from lodserver.rdf.terms import Properties
from lodserver.turns import Turn
from lodserver.web.http.conditions import is_precondition_false
from lodserver.web.http.negotiation import accepts_gzip
from lodserver.web.http.responses import NEVER, SHORT, respond
from lodserver.web.server.middleware import CHANGED, STREAMED, TURN
from lodserver.web.visit import Visit

MOST_BYTES_HELD = 1_000_000
_CHUNK = 1 << 16


def takes_gzip(visit: Visit) -> bool:
    """Whether the client accepts a gzipped body."""
    return accepts_gzip(visit.environ.get("HTTP_ACCEPT_ENCODING", ""))


def encoded(visit: Visit, texts: Iterable[str]) -> Iterator[bytes]:
    """The texts in chunks of a useful size, gzipped if the client takes that."""
    return _paced(visit, _gathered(texts))


def _paced(visit: Visit, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The chunks, each made in a turn of its own, so that no slow reader keeps others waiting."""
    if takes_gzip(visit):
        chunks = _gzipped(chunks)
    turn: Turn | None = visit.environ.get(TURN)
    if turn:
        return turn.turnstile.paced(chunks)
    return chunks


def of_any_size(
    visit: Visit,
    texts: Iterable[str],
    media_type: str,
    headers: Mapping[str, str],
    cache: str = SHORT,
) -> Response:
    """An answer that is held whole if it turns out small, and else is streamed."""
    chunks = _gathered(texts)
    first = list(islice(chunks, MOST_BYTES_HELD // _CHUNK + 1))
    if len(first) * _CHUNK <= MOST_BYTES_HELD:
        return respond(b"".join(first), media_type, headers, cache)
    return streamed(visit, _paced(visit, chain(first, chunks)), media_type, headers, cache, "")


class Repeatable:
    """Statements that are read anew each time that they are gone through."""

    def __init__(self, read: Callable[[], Iterator[tuple[str, Properties]]]) -> None:
        self._read = read

    def __iter__(self) -> Iterator[tuple[str, Properties]]:
        return self._read()


def _gathered(texts: Iterable[str]) -> Iterator[bytes]:
    """The texts, encoded and joined into chunks. Only the last is shorter than `_CHUNK`."""
    waiting = bytearray()
    for text in texts:
        waiting += text.encode()
        if len(waiting) >= _CHUNK:
            yield bytes(waiting)
            waiting.clear()
    yield bytes(waiting)


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(3, wbits=31)
    for chunk in chunks:
        yield compressor.compress(chunk) + compressor.flush(zlib.Z_SYNC_FLUSH)
    yield compressor.flush()


def streamed(
    visit: Visit,
    body: Iterable[bytes],
    media_type: str,
    headers: Mapping[str, str],
    cache: str,
    tag: str,
) -> Response:
    """A response that is sent while it is made.

    The caller has gzipped `body` if the client takes that. `tag` is the ETag without quotes, which
    must change with the content, or "" for none.
    """
    fields = dict(headers)
    if fields.get("Vary"):
        fields["Vary"] += ", Accept-Encoding"
    else:
        fields["Vary"] = "Accept-Encoding"
    if takes_gzip(visit):
        fields["Content-Encoding"] = "gzip"
        if tag:
            tag += "-gzip"
    if is_precondition_false(visit.environ, tag):
        return respond(f"{CHANGED}\n", "text/plain", None, NEVER, 412)
    if tag:
        fields["ETag"] = f'"{tag}"'
    response = respond(body, media_type, fields, cache)
    if tag and visit.if_none_match.contains_weak(tag):
        response.status_code = 304
    visit.environ[STREAMED] = True
    return response
