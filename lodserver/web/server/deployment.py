"""Wrappers for metrics, proxies and the access log. Their settings are read only at the start."""

import string
import sys
import time
from collections.abc import Iterable, Sequence
from functools import lru_cache
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from lodserver.site.settings import Settings

# What stands unescaped in the log, besides letters and digits.
_PUNCTUATION = string.punctuation.replace('"', "").replace("\\", "")
_PRINTABLE = " " + _PUNCTUATION


def deployed(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    """The application, with metrics and with trust in proxies if the settings ask for them."""
    if settings.metrics:
        from lodserver.web.server.metrics import Measuring

        application = Measuring(application)
    if settings.trusted_proxies:
        application = _behind_proxies(application, settings.trusted_proxies)
    return application


def _behind_proxies(application: WSGIApplication, trusted: Sequence[str]) -> WSGIApplication:
    """The application, heeding the X-Forwarded headers of requests from `trusted` networks."""
    forwarded = ProxyFix(application, x_for=1, x_proto=1, x_host=1, x_prefix=1)
    networks = [ip_network(entry) for entry in trusted]

    @lru_cache(maxsize=1024)
    def is_trusted(peer: str) -> bool:
        try:
            address = ip_address(peer)
        except ValueError:
            return False
        if isinstance(address, IPv6Address):
            address = address.ipv4_mapped or address
        return any(address in network for network in networks)

    def choose(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if is_trusted(environ.get("REMOTE_ADDR", "")):
            return forwarded(environ, start_response)
        return application(environ, start_response)

    return choose


def logged(application: WSGIApplication) -> WSGIApplication:
    """The application, writing a line for each request to standard output."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def log_and_start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            sys.stdout.write(_log_line(environ, status, headers))
            sys.stdout.flush()
            return start_response(status, headers, *rest)

        return application(environ, log_and_start)

    return answer


def _log_line(environ: WSGIEnvironment, status: str, headers: list[tuple[str, str]]) -> str:
    """A line in the combined log format. It is escaped, so no visitor's text can break it."""

    def field(name: str, safe: str = _PRINTABLE) -> str:
        return quote(environ.get(name, ""), safe, "latin-1", "replace")

    client = field("REMOTE_ADDR", ":")
    moment = time.strftime("%d/%b/%Y:%H:%M:%S %z")
    target = field("PATH_INFO", "/~+,:=@()")
    query = field("QUERY_STRING", _PUNCTUATION)
    if query:
        target += f"?{query}"
    request = f"{field('REQUEST_METHOD')} {target} {field('SERVER_PROTOCOL')}"
    size = dict(headers).get("Content-Length", "-")
    referrer = field("HTTP_REFERER") or "-"
    agent = field("HTTP_USER_AGENT") or "-"
    return f'{client} - - [{moment}] "{request}" {status[:3]} {size} "{referrer}" "{agent}"\n'
