"""In front of Flask: the response cache, prepared documents, ETags, compression and HEAD."""

import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from http import HTTPStatus
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.http import parse_etags
from werkzeug.wsgi import ClosingIterator

from lodserver.sparql.protocol import longest_body
from lodserver.turns import Turn
from lodserver.web.http import compression
from lodserver.web.http.conditions import is_precondition_false
from lodserver.web.http.negotiation import accepts_gzip
from lodserver.web.server.bodies import MAX_UPLOADS, receive
from lodserver.web.server.cache import Headers, Stored
from lodserver.web.server.connections import Request, plain_address
from lodserver.web.server.reloading import LiveSite, Snapshot

SNAPSHOT = "lodserver.snapshot"
STREAMED = "lodserver.streamed"  # Set by a view whose response must not be held in memory.
TURN = "lodserver.turn"  # The request's claim to do expensive work.
HAS_LEFT = "lodserver.has_left"  # Says whether the client has gone, where that can be known.
RETRY_SECONDS = 10
MAX_FORM_BYTES = 500_000  # Of a body that is no query.
CHANGED = "The resource is not in the state that the request's condition names."
_BODY_FAULTS = {
    400: "The body of the request ended early. Send it again.",
    503: "Too many slow uploads are under way. Try again shortly.",
}

# A slow client holds a thread while it reads a stream, and pages need threads too.
MAX_TRANSFERS = 48
_SHARE_FOR_PLAIN = 0.85  # Of the cache. In the rest, documents stay compressed.
_READING = ("GET", "HEAD")
_NOT_IN_304 = ("Content-Type", "Content-Length", "Content-Encoding", "Content-Language")
Url = tuple[str | None, ...]  # The parts of the WSGI environment that make up a request's URL.


class CachingMiddleware:
    """Answers from memory, else from the prepared documents, and else asks the application."""

    def __init__(self, application: WSGIApplication, live: LiveSite) -> None:
        self._application = application
        self._live = live
        self._transfers = threading.Semaphore(MAX_TRANSFERS)
        self._uploads = threading.Semaphore(MAX_UPLOADS)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] in _READING:
            url = _url_of(environ)
            stored = self._live.snapshot.cache.get(url, environ) or self._prepared(url, environ)
            if stored:
                return _send(stored, environ, start_response)
        return self._make(environ, start_response)

    def _prepared(self, url: Url, environ: WSGIEnvironment) -> Stored | None:
        """The answer from the store on disk. At its second request it is cached in memory too."""
        snapshot = self._live.recent()
        stored = snapshot.prepared.get(environ)
        if stored and snapshot.prepared.was_asked_for(url):
            # Decompressed, it is sent more quickly and takes several times the room.
            has_room = snapshot.cache.size < snapshot.cache.max_bytes * _SHARE_FOR_PLAIN
            if stored.is_compressed and has_room:
                stored = stored._replace(
                    body=compression.decompressed(stored.body), is_compressed=False
                )
            snapshot.cache.put(url, environ, _varying_keys(stored), stored)
        return stored

    def _make(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Has the application answer, and caches the answer if it may be given again."""
        method, url = environ["REQUEST_METHOD"], _url_of(environ)
        snapshot = environ[SNAPSHOT] = self._live.fresh()
        cache = snapshot.cache
        turn = environ[TURN] = Turn(self._live.expensive_work, snapshot.settings.work.queue_wait)
        request = self._take_in_hand(environ)
        try:
            if method == "POST":
                failed = self._receive(environ, snapshot)
                if failed:
                    return _refuse(start_response, failed, _BODY_FAULTS[failed])
            request.has_arrived()
            status, headers, chunks = self._ask(environ)
            if environ.pop(STREAMED, False):
                return self._stream(method, status, headers, chunks, start_response)
            stored = _finish(environ, status, headers, chunks)
        finally:
            turn.give_back()
            if self._live.connections:
                self._live.connections.in_hand.discard(request)
        if method in _READING and compression.is_public(headers):
            cache.put(url, environ, _varying_keys(stored), stored)
        return _send(stored, environ, start_response)

    def _take_in_hand(self, environ: WSGIEnvironment) -> Request:
        """Makes the request known to whatever watches the connections."""
        peer = environ.get("werkzeug.proxy_fix.orig", environ).get("REMOTE_ADDR", "")
        request = Request(plain_address(peer), time.monotonic(), is_uploading=True)
        connections = self._live.connections
        if connections:
            connections.in_hand.add(request)
            # In HTTP/2 a connection carries many requests, so its silence tells nothing.
            if environ["SERVER_PROTOCOL"].startswith("HTTP/1"):
                environ[HAS_LEFT] = partial(connections.has_left, request)
        return request

    def _receive(self, environ: WSGIEnvironment, snapshot: Snapshot) -> int:
        """Reads the body. Returns 0, or the status that says why not."""
        if not self._uploads.acquire(blocking=False):
            return 503
        try:
            longest = max(MAX_FORM_BYTES, longest_body(snapshot.settings.sparql))
            return 0 if receive(environ, longest) else 400
        finally:
            self._uploads.release()

    def _stream(
        self,
        method: str,
        status: str,
        headers: Headers,
        chunks: Iterable[bytes],
        start_response: StartResponse,
    ) -> Iterable[bytes]:
        """Passes a large answer on as it comes, if there is room for one more."""
        if method != "HEAD" and self._transfers.acquire(blocking=False):
            start_response(status, headers)
            return _Transfer(chunks, self._transfers.release)
        ClosingIterator(chunks).close()
        if method != "HEAD":
            return _refuse(
                start_response, 503, "Too many downloads are under way. Try again shortly."
            )
        start_response(status, headers)
        return ClosingIterator(())

    def _ask(self, environ: WSGIEnvironment) -> tuple[str, Headers, Iterable[bytes]]:
        """The application's status, headers and body. It answers HEAD as it would GET."""
        method = environ["REQUEST_METHOD"]
        started: list[Any] = []
        if method == "HEAD":
            environ["REQUEST_METHOD"] = "GET"
        try:
            chunks = self._application(environ, lambda *start: started.extend(start))  # type: ignore[arg-type]
        finally:
            environ["REQUEST_METHOD"] = method
        return started[0], started[1], chunks


class _Transfer:
    """A stream that gives its place back when it ends, is closed or is dropped."""

    def __init__(self, chunks: Iterable[bytes], give_back: Callable[[], None]) -> None:
        self._chunks = ClosingIterator(chunks, give_back)
        self.close = weakref.finalize(self, self._chunks.close)

    def __iter__(self) -> Iterator[bytes]:
        return self

    def __next__(self) -> bytes:
        try:
            return next(self._chunks)
        except StopIteration:
            self.close()
            raise


def _refuse(start_response: StartResponse, status: int, message: str) -> Iterable[bytes]:
    headers = [("Content-Type", "text/plain"), ("Access-Control-Allow-Origin", "*")]
    if status == 503:
        headers.append(("Retry-After", str(RETRY_SECONDS)))
    start_response(f"{status} {HTTPStatus(status).phrase}", headers)
    return [f"{message}\n".encode()]


def _url_of(environ: WSGIEnvironment) -> Url:
    get = environ.get
    return (
        get("PATH_INFO"),
        get("QUERY_STRING"),
        get("HTTP_HOST"),
        get("SCRIPT_NAME"),
        get("wsgi.url_scheme"),
    )


def _send(
    stored: Stored, environ: WSGIEnvironment, start_response: StartResponse
) -> Iterable[bytes]:
    """Sends a whole answer, or what the request's conditions call for instead."""
    status, headers, body, etag, is_compressed = stored
    if etag and "HTTP_IF_MATCH" in environ and is_precondition_false(environ, etag):
        return _refuse(start_response, 412, CHANGED)
    if etag and "HTTP_IF_NONE_MATCH" in environ and _is_known_to_client(etag, environ):
        kept = [(name, value) for name, value in headers if name not in _NOT_IN_304]
        start_response("304 Not Modified", kept)
        return []
    start_response(status, headers.copy())
    if environ["REQUEST_METHOD"] == "HEAD":
        return []
    if is_compressed:
        return [compression.decompressed(body)]
    return [body]


def _is_known_to_client(etag: str, environ: WSGIEnvironment) -> bool:
    known = parse_etags(environ["HTTP_IF_NONE_MATCH"])
    return environ["REQUEST_METHOD"] in _READING and known.contains_weak(etag)


def _finish(
    environ: WSGIEnvironment, status: str, headers: Headers, chunks: Iterable[bytes]
) -> Stored:
    """The application's answer as it is sent."""
    body = b"".join(chunks)
    if hasattr(chunks, "close"):
        chunks.close()
    plain = compression.finished(status, headers, body)
    if compression.is_worth_compressing(body) and accepts_gzip(
        environ.get("HTTP_ACCEPT_ENCODING", "")
    ):
        return compression.in_gzip(plain, compression.compressed(body))
    return plain


def _varying_keys(stored: Stored) -> tuple[str, ...]:
    """The keys of the WSGI environment that the answer varies by."""
    return _environ_keys(dict(stored.headers).get("Vary", ""))


@lru_cache
def _environ_keys(vary: str) -> tuple[str, ...]:
    return tuple(f"HTTP_{name.upper().replace('-', '_')}" for name in vary.split(", ") if name)
