"""Running the application under granian."""

import ctypes
import errno
import gc
import logging
import os
import resource
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from granian.constants import Interfaces
from granian.http import HTTP1Settings
from granian.log import LogLevels
from granian.server import Server

from lodserver.errors import LodserverError
from lodserver.history.cache import comparisons
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.sparql.pool import MAX_WAITING
from lodserver.web.app import app_for, check_before_serving
from lodserver.web.prepared.background import Preparation
from lodserver.web.server.bodies import MAX_UPLOADS
from lodserver.web.server.connections import REQUEST_SECONDS, Connections
from lodserver.web.server.deployment import logged
from lodserver.web.server.middleware import MAX_TRANSFERS, RETRY_SECONDS
from lodserver.web.server.reloading import MAX_EXPENSIVE_WAITING, LiveSite

MAX_CONNECTIONS = 10_000  # Of each worker.
_OTHER_FILES = 1000
_BACKLOG = 4096
_SWITCH_SECONDS = 0.0005
_SILENCE_SECONDS = 120
_THREADS_FOR_PAGES = 16
_SHUTDOWN_SECONDS = 5
_LIBC = ctypes.CDLL(None)
_M_ARENA_MAX = -8
log = logging.getLogger("lodserver")


def free_port(host: str, port: int) -> tuple[str, int]:
    """The address and port to bind, if they are free. granian would share them with another."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.create_server(address[:2], family=family) as probe:
            return str(address[0]), probe.getsockname()[1]
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, errno.EACCES):
            cause = "in use"
            if error.errno == errno.EACCES:
                cause = "reserved for the administrator"
            raise LodserverError(f"Port {port} is {cause}. Choose another with --port.") from None
        raise LodserverError(f"'{host}' is not an address of this machine. Check --host.") from None


def run(
    site: Site, host: str, port: int, workers: int, access_log: bool, ready: Callable[[], None]
) -> None:
    """Serves the site until Ctrl+C or SIGTERM. `ready` is called once it takes connections."""
    settings = load_settings(site)
    with closing(Generation.current(site, settings.has_endpoints)) as generation:
        check_before_serving(generation, settings)
    server = Server(
        "lodserver",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=_THREADS_FOR_PAGES
        + MAX_TRANSFERS
        + MAX_UPLOADS
        + MAX_WAITING
        + MAX_EXPENSIVE_WAITING
        + comparisons.MAX_WAITING
        + settings.sparql.processes,
        backlog=_BACKLOG,
        backpressure=_most_connections(),
        http1_settings=HTTP1Settings(header_read_timeout=REQUEST_SECONDS * 1000),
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
        gc.collect()  # No database that the check opened may be carried over the fork.
        gc.freeze()  # Or each worker's collector would copy the memory that they share.
        load = partial(_load, site, Path(folder), port, os.getpid(), access_log)
        server.serve(target_loader=load, wrap_loader=False)


def _most_connections() -> int:
    """How many connections a worker can hold, once it may open as many files as it is allowed."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MAX_CONNECTIONS + _OTHER_FILES
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            soft = wanted
    files = wanted if soft < 0 else min(soft, wanted)
    return max(files // 2, files - _OTHER_FILES)


def _announce(host: str, port: int, ready: Callable[[], None]) -> None:
    own = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while True:
        time.sleep(0.05)
        with suppress(OSError), socket.create_connection((own, port), 1):
            return ready()


def _load(site: Site, shared: Path, port: int, parent: int, access_log: bool) -> WSGIApplication:
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    if hasattr(_LIBC, "malloc_trim"):
        threading.Thread(target=_give_back_memory, daemon=True).start()
    # A page lets go of the interpreter's lock at each row, and other work must hand it back soon.
    sys.setswitchinterval(_SWITCH_SECONDS)
    start = partial(_application, Site(site.root.absolute()), shared, port)
    try:
        application = start()
    except (LodserverError, OSError) as error:
        log.error("A worker cannot serve the site, and will keep trying. %s", error)
        application = _Retrying(start)
    return logged(application) if access_log else application


def _application(site: Site, shared: Path, port: int) -> WSGIApplication:
    app = app_for(site, shared)
    live: LiveSite = app.extensions["live"]

    def longest_wait() -> float:
        settings = live.snapshot.settings
        queries = settings.sparql.queue_wait + settings.sparql.timeout
        return queries + 2 * settings.work.queue_wait + _SILENCE_SECONDS

    live.connections = Connections(port, longest_wait)
    live.connections.watch()
    live.follower = Preparation().follow
    live.recent()  # So that preparing starts before the first request.
    return app.wsgi_app


class _Retrying:
    """Stands in for an application that could not start, so that the whole server does not end."""

    def __init__(self, start: Callable[[], WSGIApplication]) -> None:
        self._application: WSGIApplication | None = None
        threading.Thread(target=self._retry, args=[start], daemon=True).start()

    def _retry(self, start: Callable[[], WSGIApplication]) -> None:
        while not self._application:
            time.sleep(1)
            with suppress(LodserverError, OSError):
                self._application = start()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if self._application:
            return self._application(environ, start_response)
        headers = [("Content-Type", "text/plain"), ("Retry-After", str(RETRY_SECONDS))]
        start_response("503 Service Unavailable", headers)
        return [b"The site's files cannot be read. The server's log has the cause.\n"]


def _end_with(parent: int) -> None:
    """Ends this worker when the server has gone. It would keep the port."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def _give_back_memory() -> None:
    """Has glibc return freed memory to the system, which it does only when asked."""
    while True:
        time.sleep(5)
        _LIBC.malloc_trim(0)
