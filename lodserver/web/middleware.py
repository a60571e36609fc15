"""In front of Flask: the response cache, ETags, compression and HEAD."""

import threading
import zlib
from collections.abc import Iterable
from functools import lru_cache
from hashlib import sha1
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.http import parse_etags
from werkzeug.wsgi import ClosingIterator

from lodserver.web.cache import Headers, Stored
from lodserver.web.live import LiveSite
from lodserver.web.negotiation import accepts_gzip

SNAPSHOT = "lodserver.snapshot"
STREAMED = "lodserver.streamed"  # Set by a view whose response must not be held in memory.

# A slow client holds a thread while it sends a body or reads a stream, and pages need threads too.
MAX_TRANSFERS = 48
_SMALLEST_WORTH_PACKING = 500
_NOT_IN_304 = ("Content-Type", "Content-Length", "Content-Encoding", "Content-Language")


class CachingMiddleware:
    def __init__(self, application: WSGIApplication, live: LiveSite) -> None:
        self._application = application
        self._live = live
        self._transfers = threading.Semaphore(MAX_TRANSFERS)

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
            if reading:
                status, headers, chunks = self._ask(environ)
            elif self._transfers.acquire(blocking=False):
                try:
                    status, headers, chunks = self._ask(environ)
                finally:
                    self._transfers.release()
            else:
                return _busy(start_response)
            if environ.pop(STREAMED, False):
                return self._stream(method, status, headers, chunks, start_response)
            stored, varies = _finish(environ, status, headers, chunks)
            if reading and varies is not None:
                cache.put(url, environ, varies, stored)
        status, headers, body, etag = stored
        if "HTTP_IF_NONE_MATCH" in environ and etag and reading:  # noqa: SIM102
            if parse_etags(environ["HTTP_IF_NONE_MATCH"]).contains_weak(etag):
                start_response("304 Not Modified", [h for h in headers if h[0] not in _NOT_IN_304])
                return []
        start_response(status, headers.copy())
        return [] if method == "HEAD" else [body]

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
            return ClosingIterator(chunks, self._transfers.release)
        ClosingIterator(chunks).close()
        if method != "HEAD":
            return _busy(start_response)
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


def _busy(start_response: StartResponse) -> Iterable[bytes]:
    headers = [("Content-Type", "text/plain"), ("Access-Control-Allow-Origin", "*")]
    start_response("503 Service Unavailable", [*headers, ("Retry-After", "10")])
    return [b"Too many uploads and downloads are under way. Try again shortly.\n"]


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
