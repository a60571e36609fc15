"""The server's end of a query process."""

import select
import signal
import socket
import subprocess
import time
import weakref
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection

from lodserver.processes import start_python, stop
from lodserver.site.settings import SparqlSettings
from lodserver.sparql.job import Job, QueryError
from lodserver.sparql.worker import IDLE_SECONDS, Piece

_LOOK_SECONDS = 0.25


class QueryProcess:
    def __init__(self, store: str, settings: SparqlSettings) -> None:
        self._settings = settings
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = start_python("lodserver.sparql.worker", [theirs.fileno()])
        self._connection = Connection(ours.detach())
        self._poller = select.poll()
        self._poller.register(self._connection, select.POLLIN)
        self.kill = weakref.finalize(self, _kill, self._process, self._connection)
        self._connection.send((store, settings))
        self._last_used = time.monotonic()

    @property
    def usable(self) -> bool:
        """False a little before an idle process ends itself."""
        fresh = time.monotonic() - self._last_used < IDLE_SECONDS - 5
        return fresh and self._process.poll() is None

    def run(self, job: Job, has_left: Callable[[], bool] = lambda: False) -> Iterator[Piece]:
        """Ends with a last piece, whatever happens. `has_left` counts until the first piece."""
        deadline = time.monotonic() + job.timeout
        is_answering = False
        try:
            self._connection.send(job)
            while (left := deadline - time.monotonic()) > 0:
                if not self._poller.poll(min(left, _LOOK_SECONDS) * 1000):
                    if not is_answering and has_left():
                        raise QueryError(400, "The query was stopped, since its client has gone.")
                    continue
                piece = Piece(*self._connection.recv())
                self._last_used, is_answering = time.monotonic(), True
                yield piece
                if piece.last:
                    return
            error = QueryError(
                504 if job.scope.remote else 503,
                f"The query was stopped at the time limit of {job.timeout:g} seconds. "
                "Make it more selective, or download the release and query it yourself.",
            )
        except QueryError as gone:
            error = gone
        except (EOFError, OSError):
            error = self._cause_of_death()
        self.kill()
        yield Piece("", b"", True, error, retire=True)

    def _cause_of_death(self) -> QueryError:
        self.kill()
        if self._process.returncode == -signal.SIGABRT:
            return QueryError(
                503,
                f"The query needs more than the memory limit of {self._settings.max_memory_mb} MB. "
                "Sort, group or join fewer rows.",
            )
        return QueryError(500, "The process running this query crashed. Try a simpler query.")


def _kill(process: "subprocess.Popen[bytes]", connection: Connection) -> None:
    stop(process)
    connection.close()
