"""HTTP requests to an external store: pooled, limited in time and size, with credentials."""

import html
import os
import re
import time
import weakref
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlsplit

from lodserver import __version__
from lodserver.errors import EmptyStoreError, StoreError

# Elsewhere it is imported where it is used: most sites have no external store, and it takes 10 MB.
if TYPE_CHECKING:
    import requests

_POOLED_CONNECTIONS = 32
_FORM = "application/x-www-form-urlencoded; charset=UTF-8"
_MARKUP = re.compile(r"<(style|script)\b.*?</\1>|</?[A-Za-z!][^<>]*>", re.DOTALL | re.IGNORECASE)


class Reply(NamedTuple):
    """A store's successful answer."""

    headers: Mapping[str, str]
    body: bytes


def variable(dataset_id: str, name: str) -> str:
    """The name of the environment variable that holds a credential."""
    owner = re.sub(r"[^A-Z0-9]", "_", dataset_id.upper()) or "STORE"
    return f"LODSERVER_{owner}_{name}"


class Connection:
    """The way to one URL of a dataset's store. `dataset_id` is "" where it is not known yet."""

    def __init__(self, dataset_id: str, url: str) -> None:
        self._id = dataset_id
        self._name = f"The store of '{dataset_id}'" if dataset_id else "The store"
        self._url = url
        self._sessions: dict[int, requests.Session] = {}  # By process: a fork must share none.
        self._user = os.environ.get(variable(dataset_id, "USER"), "")
        self._password = os.environ.get(variable(dataset_id, "PASSWORD"), "")
        self._token = os.environ.get(variable(dataset_id, "TOKEN"), "")
        self.is_virtuoso = False  # As far as its answers have shown.
        self._auth: requests.auth.AuthBase | None = None  # Of the kind that the store asks for.

    def _session(self) -> "requests.Session":
        """This process's pool of connections, which is made on first use."""
        import requests.adapters

        from lodserver.external.retry import RetryUnlessTimedOut

        if os.getpid() not in self._sessions:
            session = requests.Session()
            session.headers["User-Agent"] = f"lodserver/{__version__}"
            if self._token:
                session.headers["Authorization"] = f"Bearer {self._token}"
            # A store may close a pooled connection just as it is used again.
            retry = RetryUnlessTimedOut(connect=0, read=1, status=0, allowed_methods=None)
            for scheme in ("http://", "https://"):
                adapter = requests.adapters.HTTPAdapter(
                    pool_connections=1, pool_maxsize=_POOLED_CONNECTIONS, max_retries=retry
                )
                session.mount(scheme, adapter)
            weakref.finalize(self, session.close)
            self._sessions[os.getpid()] = session
        return self._sessions[os.getpid()]

    def request(
        self,
        method: str,
        timeout: float,
        max_bytes: float,
        *,
        sink: Callable[[bytes], object] | None = None,
        **options: Any,
    ) -> Reply:
        """Sends a request and returns the reply, or raises a `StoreError`.

        With a `sink`, a successful answer goes there piece by piece, and not into the reply.
        `options` are passed on to the library requests.
        """
        from urllib3.exceptions import HTTPError

        deadline = time.monotonic() + timeout
        try:
            with self._send(method, timeout, options) as response:
                body = bytearray()
                for piece in _pieces(response):
                    if sink and response.status_code == 200:
                        sink(piece)
                    else:
                        body += piece
                    if time.monotonic() > deadline:
                        raise self._too_slow(timeout)
                    if len(body) > max_bytes:
                        raise self.error(f"sent more than the limit of {max_bytes / 10**6:g} MB")
        except (OSError, HTTPError) as error:
            if time.monotonic() >= deadline:
                raise self._too_slow(timeout) from None
            raise self.error("cannot be reached", str(error)) from None
        reply = Reply(response.headers, bytes(body))
        if response.headers.get("Server", "").startswith("Virtuoso"):
            self.is_virtuoso = True
        self._check_status(response, reply.body)
        return reply

    def _check_status(self, response: "requests.Response", body: bytes) -> None:
        """Raises a `StoreError` unless the store has answered in full."""
        # With this state Virtuoso sends what it had found when its own time was up.
        if response.status_code == 504 or response.headers.get("X-SQL-State") == "S1TAT":
            raise self.error("ran out of time", status=504)
        if response.status_code in (401, 403):
            advice = f"Set {variable(self._id, 'USER')} and {variable(self._id, 'PASSWORD')}."
            raise self.error("refused the login", advice)
        if not 200 <= response.status_code < 300:
            said = response.headers.get("Location") or body[:300].decode(errors="replace")
            failure = self.error(f"answered with status {response.status_code}", said)
            if response.status_code >= 400:
                failure.said = self._in_words(body)
            raise failure

    def _send(self, method: str, timeout: float, options: dict[str, Any]) -> "requests.Response":
        """Starts a request. If the store asks for a login, it is sent again with one."""
        from requests.auth import HTTPBasicAuth, HTTPDigestAuth

        if isinstance(options.get("data"), dict):
            # Without a charset, a servlet container reads a form as Latin-1.
            headers = {"Content-Type": _FORM, **options.get("headers", {})}
            options = options | {"headers": headers}
        auth = self._auth
        response = self._session().request(
            method,
            self._url,
            auth=auth,
            timeout=timeout,
            stream=True,
            allow_redirects=False,
            **options,
        )
        if response.status_code == 401 and self._user and not auth:
            response.close()
            if "digest" in response.headers.get("WWW-Authenticate", "").lower():
                self._auth = HTTPDigestAuth(self._user, self._password)
            else:
                self._auth = HTTPBasicAuth(self._user.encode(), self._password.encode())
            return self._send(method, timeout, options)
        return response

    def _in_words(self, body: bytes) -> str:
        """The start of an error's body as one line, without markup or the store's address."""
        text = body[:20_000].decode(errors="replace")
        if re.match(r"\s*<(!doctype|html)", text, re.IGNORECASE):
            text = html.unescape(_MARKUP.sub(" ", text))
        parts = urlsplit(self._url)
        for address in (self._url, parts.netloc, parts.hostname):
            if address:
                text = text.replace(address, "…")
        return " ".join(text.split())[:300]

    def emptiness(self, what: str, graph: str) -> EmptyStoreError:
        """The error for a store that has nothing in `graph`. `what` follows "The store"."""
        message = f"{self._name} {what}."
        return EmptyStoreError(502, message, f"{self._url} <{graph}>")

    def _too_slow(self, timeout: float) -> StoreError:
        return self.error(f"did not answer within {timeout:g} seconds", status=504)

    def error(self, what: str, detail: str = "", status: int = 502) -> StoreError:
        """The error for a store that fails. `what` follows "The store"; `detail` is for the log."""
        return StoreError(status, f"{self._name} {what}.", f"{self._url} {detail}")


def _pieces(response: "requests.Response") -> Iterator[bytes]:
    """The body as it arrives, so that a store that trickles cannot outlast the deadline."""
    while True:
        piece = response.raw.read1(1 << 16, decode_content=True)
        if not piece:
            return
        yield piece
