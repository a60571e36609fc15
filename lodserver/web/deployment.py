"""What stands around the application where the settings ask for it. It is read at start."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from ipaddress import IPv6Address, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from lodserver.site.settings import Settings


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
