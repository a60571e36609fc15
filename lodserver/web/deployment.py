"""What stands around the application where the settings ask for it. It is read at start."""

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

_PRINTABLE = " " + "".join(c for c in string.punctuation if c not in '"\\')


def deployed(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    if settings.metrics:
        from lodserver.web.metrics import Measuring  # Its library reads the environment on import.

        application = Measuring(application)
    if settings.trusted_proxies:
        application = _behind_proxies(application, settings.trusted_proxies)
    return application


def _behind_proxies(application: WSGIApplication, trusted: Sequence[str]) -> WSGIApplication:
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
        chosen = forwarded if is_trusted(environ.get("REMOTE_ADDR", "")) else application
        return chosen(environ, start_response)

    return choose


def logged(application: WSGIApplication) -> WSGIApplication:
    """Writes the combined log format to standard output. No visitor's text can break a line."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def field(name: str, safe: str = _PRINTABLE) -> str:
            return quote(environ.get(name, ""), safe, "latin-1", "replace")

        def logging(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            query = field("QUERY_STRING", _PRINTABLE.strip())
            target = field("PATH_INFO", "/~+,:=@()") + (query and f"?{query}")
            parts = (
                f"{field('REMOTE_ADDR', ':')} - - [{time.strftime('%d/%b/%Y:%H:%M:%S %z')}]",
                f'"{field("REQUEST_METHOD")} {target} {field("SERVER_PROTOCOL")}"',
                f"{status[:3]} {dict(headers).get('Content-Length', '-')}",
                *(f'"{field(name) or "-"}"' for name in ("HTTP_REFERER", "HTTP_USER_AGENT")),
            )
            sys.stdout.write(" ".join(parts) + "\n")
            sys.stdout.flush()
            return start_response(status, headers, *rest)

        return application(environ, logging)

    return answer
