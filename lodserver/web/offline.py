"""Asking the application for its answers with no server and no cache, on one core or on all.

The export and the prepared documents are both made so, which leaves one renderer.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote

from flask import Flask
from werkzeug.test import create_environ
from werkzeug.wsgi import ClosingIterator

from lodserver.errors import LodserverError, SiteError
from lodserver.processes import collect_seldom, exit_with_parent, start_python, stop
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.vocab.release import StoredRelease
from lodserver.web.exporting import Export
from lodserver.web.server.cache import Headers
from lodserver.web.server.middleware import SNAPSHOT, STREAMED
from lodserver.web.server.reloading import Snapshot
from lodserver.web.visit import EXPORTING

Task = TypeVar("Task")
Result = TypeVar("Result")
_MOST_PROCESSES = 16


class Reply(NamedTuple):
    status: str
    headers: Headers
    body: bytes


class Asker:
    """Asks an application in one state of its site, whatever happens to the site meanwhile."""

    def __init__(
        self, app: Flask, snapshot: Snapshot, origin: str, exporting: Export | bool = False
    ) -> None:
        """`app` has no cache before it. `origin` is the scheme and host that requests name."""
        self._app = app
        self._environ = create_environ(base_url=origin) | {SNAPSHOT: snapshot}
        self._takes_streams = bool(exporting)
        if exporting:
            self._environ[EXPORTING] = Export() if exporting is True else exporting

    def get(self, url: str, headers: Mapping[str, str] | None = None) -> Reply | None:
        """The answer, or None if it is too large to cache. `headers` have their WSGI names."""
        path, _, query = url.partition("?")
        environ = self._environ | {"PATH_INFO": unquote(path, "latin-1"), "QUERY_STRING": query}
        environ.update(headers or {})
        started: list[Any] = []
        chunks = self._app.wsgi_app(environ, lambda *start: started.extend(start))  # type: ignore[arg-type]
        status, fields = started[:2]
        try:
            if status.startswith("5"):
                raise LodserverError(f"{url} failed with status {status}. Run 'lodserver verify'.")
            if environ.get(STREAMED) and not self._takes_streams:
                return None
            return Reply(status, fields, b"".join(chunks))
        finally:
            ClosingIterator(chunks).close()


def state_of(site: Site, digest: str = "") -> Snapshot:
    """The site as it is now. With a `digest`, it must still be the state that has that one."""
    settings = load_settings(site)
    snapshot = Snapshot(Generation.current(site, settings.has_endpoints), settings, {}, None)
    if digest and snapshot.digest != digest:
        raise SiteError(f"{site.root} was changed meanwhile. Run the command again.")
    return snapshot


def documented_iris(release: StoredRelease) -> list[str]:
    """Every IRI that has documents in the release."""
    described = list(release.index.states(None))
    without_fragments = [iri.partition("#")[0] for iri in described]
    return list(dict.fromkeys([release.root, *described, *without_fragments]))


def cores() -> int:
    """How many processes can work at once here."""
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), _MOST_PROCESSES)
    return min(os.cpu_count() or 1, _MOST_PROCESSES)


def in_processes(
    make_worker: Callable[[], Callable[[Task], Result]], tasks: Iterable[Task], processes: int
) -> Iterator[Result]:
    """The results of the tasks, as they get ready.

    Each process calls `make_worker` once, and gives its tasks to what that returns. It must be
    picklable, as must the tasks and their results.
    """
    with ExitStack() as stack:
        idle = [_start(stack, make_worker) for _ in range(processes)]
        busy: list[Connection] = []
        for task in tasks:
            if not idle:
                yield _next_result(busy, idle)
            busy.append(idle.pop())
            busy[-1].send(task)
        while busy:
            yield _next_result(busy, idle)


def _start(stack: ExitStack, make_worker: object) -> Connection:
    ours, theirs = Pipe()
    stack.enter_context(ours)
    with theirs:
        stack.callback(stop, start_python(__name__, [theirs.fileno()]))
    ours.send(make_worker)
    return ours


def _next_result(busy: list[Connection], idle: list[Connection]) -> Any:
    """Waits for any busy process, which then becomes idle."""
    connection: Any = wait(busy)[0]
    try:
        result = connection.recv()
    except (EOFError, OSError):
        raise LodserverError("A process that makes pages ended early. Is memory short?") from None
    if isinstance(result, Exception):
        raise result
    busy.remove(connection)
    idle.append(connection)
    return result


def _work(connection: Connection) -> None:
    try:
        make_worker = connection.recv()
        task = connection.recv()
        worker = make_worker()
        while True:
            connection.send(worker(task))
            task = connection.recv()
    except OSError as error:
        connection.send(error)
    except Exception as error:
        connection.send(LodserverError(str(error) or repr(error)))


def main() -> None:
    """A process of `in_processes`. It ends when its standard input closes."""
    collect_seldom()
    threading.Thread(target=_work, args=[Connection(int(sys.argv[1]))], daemon=True).start()
    exit_with_parent(0)
