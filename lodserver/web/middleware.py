"""In front of Flask: the response cache, ETags, compression and HEAD."""

import threading
import time
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from hashlib import sha1
from http import HTTPStatus
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.http import parse_etags
from werkzeug.wsgi import ClosingIterator

from lodserver.sparql.protocol import longest_body
from lodserver.turns import Turn
from lodserver.web.bodies import MAX_UPLOADS, receive
from lodserver.web.cache import Headers, Stored
from lodserver.web.conditions import is_precondition_false
from lodserver.web.connections import Request, plain_address
from lodserver.web.live import LiveSite, Snapshot
from lodserver.web.negotiation import accepts_gzip

SNAPSHOT = "lodserver.snapshot"
STREAMED = "lodserver.streamed"  # Set by a view whose response must not be held in memory.
TURN = "lodserver.turn"  # The request's claim to do dear work.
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
_SMALLEST_WORTH_PACKING = 500
_NOT_IN_304 = ("Content-Type", "Content-Length", "Content-Encoding", "Content-Language")


class CachingMiddleware:
    def __init__(self, application: WSGIApplication, live: LiveSite) -> None:
        self._application = application
        self._live = live
        self._transfers = threading.Semaphore(MAX_TRANSFERS)
        self._uploads = threading.Semaphore(MAX_UPLOADS)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        get = environ.get
        method = environ["REQUEST_METHOD"]
        reading = method == "GET" or method == "HEAD"
        url = (
            get("PATH_INFO"),
            get("QUERY_STRING"),
            get("HTTP_HOST"),
            get("SCRIPT_NAME"),
            get("wsgi.url_scheme"),
        )
        stored = self._live.snapshot.cache.get(url, environ) if reading else None
        if stored is None:
            snapshot = environ[SNAPSHOT] = self._live.fresh()
            cache = snapshot.cache
            turn = environ[TURN] = Turn(self._live.dear_work, snapshot.settings.work.queue_wait)
            request = self._take_in_hand(environ)
            try:
                if method == "POST" and (failed := self._receive(environ, snapshot)):
                    return _refuse(start_response, failed, _BODY_FAULTS[failed])
                request.has_arrived()
                status, headers, chunks = self._ask(environ)
                if environ.pop(STREAMED, False):
                    return self._stream(method, status, headers, chunks, start_response)
                stored, varies = _finish(environ, status, headers, chunks)
            finally:
                turn.give_back()
                if self._live.connections:
                    self._live.connections.in_hand.discard(request)
            if reading and varies is not None:
                cache.put(url, environ, varies, stored)
        status, headers, body, etag = stored
        if "HTTP_IF_MATCH" in environ and etag and is_precondition_false(environ, etag):
            return _refuse(start_response, 412, CHANGED)
        if "HTTP_IF_NONE_MATCH" in environ and etag and reading:  # noqa: SIM102
            if parse_etags(environ["HTTP_IF_NONE_MATCH"]).contains_weak(etag):
                start_response("304 Not Modified", [h for h in headers if h[0] not in _NOT_IN_304])
                return []
        start_response(status, headers.copy())
        return [] if method == "HEAD" else [body]

    def _take_in_hand(self, environ: WSGIEnvironment) -> Request:
        peer = environ.get("werkzeug.proxy_fix.orig", environ).get("REMOTE_ADDR", "")
        request = Request(plain_address(peer), time.monotonic(), is_uploading=True)
        if connections := self._live.connections:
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


def _finish(
    environ: WSGIEnvironment, status: str, headers: Headers, chunks: Iterable[bytes]
) -> tuple[Stored, tuple[str, ...] | None]:
    """The response as it is sent, and what it varies by, or None if it is not to be kept."""
    body = b"".join(chunks)
    if close := getattr(chunks, "close", None):
        close()
    fields = dict(headers)
    if len(body) >= _SMALLEST_WORTH_PACKING:
        fields["Vary"] = (
            f"{fields['Vary']}, Accept-Encoding" if "Vary" in fields else "Accept-Encoding"
        )
        if accepts_gzip(environ.get("HTTP_ACCEPT_ENCODING", "")):
            body = zlib.compress(body, 4, wbits=31)
            fields["Content-Encoding"] = "gzip"
            fields["Content-Length"] = str(len(body))
    public = fields.get("Cache-Control", "").startswith("public")
    etag = ""
    if public and status.startswith("200"):
        etag = sha1(body, usedforsecurity=False).hexdigest()[:24]
        fields["ETag"] = f'"{etag}"'
    stored = Stored(status, list(fields.items()), body, etag)
    return stored, _environ_keys(fields.get("Vary", "")) if public else None


@lru_cache
def _environ_keys(vary: str) -> tuple[str, ...]:
    return tuple(f"HTTP_{name.upper().replace('-', '_')}" for name in vary.split(", ") if name)
