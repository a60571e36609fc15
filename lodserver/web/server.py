"""Running the application under granian."""

import ctypes
import errno
import gc
import os
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from wsgiref.types import WSGIApplication

from granian.constants import Interfaces
from granian.log import LogLevels
from granian.server import Server

from lodserver.errors import LodserverError
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.sparql.pool import MAX_WAITING
from lodserver.web.app import create_app
from lodserver.web.deployment import logged
from lodserver.web.middleware import MAX_TRANSFERS

_THREADS_FOR_PAGES = 16
_SHUTDOWN_SECONDS = 5
_LIBC = ctypes.CDLL(None)
_M_ARENA_MAX = -8


def free_port(host: str, port: int) -> tuple[str, int]:
    """The address to bind, checked: granian would share a port that another server has."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.create_server(address[:2], family=family) as probe:
            return str(address[0]), probe.getsockname()[1]
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, errno.EACCES):
            cause = (
                "in use" if error.errno == errno.EADDRINUSE else "reserved for the administrator"
            )
            raise LodserverError(f"Port {port} is {cause}. Choose another with --port.") from None
        raise LodserverError(f"'{host}' is not an address of this machine. Check --host.") from None


def run(
    site: Site, host: str, port: int, workers: int, access_log: bool, ready: Callable[[], None]
) -> None:
    """Returns after Ctrl+C or SIGTERM."""
    settings = load_settings(site)
    server = Server(
        "lodserver",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=_THREADS_FOR_PAGES
        + MAX_TRANSFERS
        + MAX_WAITING
        + settings.sparql.processes,
        websockets=False,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        respawn_interval=0.1,
        workers_kill_timeout=_SHUTDOWN_SECONDS,
    )
    threading.Thread(target=_announce, args=(host, port, ready), daemon=True).start()
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        if settings.metrics:
            os.environ.setdefault("PROMETHEUS_MULTIPROC_DIR", folder)  # Workers count together.
        if hasattr(_LIBC, "malloc_trim"):
            _LIBC.mallopt(_M_ARENA_MAX, 2)  # Or each thread would keep free memory of its own.
        gc.freeze()  # Or each worker's collector would copy the memory that they share.
        server.serve(target_loader=partial(_load, site, os.getpid(), access_log), wrap_loader=False)


def _announce(host: str, port: int, ready: Callable[[], None]) -> None:
    own = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while True:
        time.sleep(0.05)
        with suppress(OSError), socket.create_connection((own, port), 1):
            return ready()


def _load(site: Site, parent: int, access_log: bool) -> WSGIApplication:
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    if hasattr(_LIBC, "malloc_trim"):
        threading.Thread(target=_give_back_memory, daemon=True).start()
    application = create_app(site.root).wsgi_app
    return logged(application) if access_log else application


def _end_with(parent: int) -> None:
    """A worker that outlived a killed server would keep its port and its query processes."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def _give_back_memory() -> None:
    """glibc keeps what the cache has let go of, unless it is asked."""
    while True:
        time.sleep(5)
        _LIBC.malloc_trim(0)
