"""The server's end of a query process."""

import select
import signal
import socket
import subprocess
import time
import weakref
from collections.abc import Callable, Iterator

from lodserver.processes import start_python, stop
from lodserver.site.settings import SparqlSettings
from lodserver.sparql.channel import Channel
from lodserver.sparql.job import Job, QueryError, Scope
from lodserver.sparql.worker import IDLE_SECONDS, Piece

_LOOK_SECONDS = 0.25
_IDLE_MARGIN_SECONDS = 5  # So that a process does not end by itself just as it gets a job.


class QueryProcess:
    """A process that runs one query at a time, and is killed if that takes too long."""

    def __init__(self, store: str, settings: SparqlSettings) -> None:
        self._settings = settings
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = start_python("lodserver.sparql.worker", [theirs.fileno()])
        self._channel = Channel(ours)
        self._poller = select.poll()
        self._poller.register(ours, select.POLLIN)
        self.kill = weakref.finalize(self, _kill, self._process, ours)
        self._channel.send((store, settings))
        self._scope: Scope | None = None  # That of its last job, which it remembers.
        self._last_used = time.monotonic()

    @property
    def usable(self) -> bool:
        """Whether it can take a job. That ends a little before an idle process ends itself."""
        is_fresh = time.monotonic() - self._last_used < IDLE_SECONDS - _IDLE_MARGIN_SECONDS
        return is_fresh and self._process.poll() is None

    def run(self, job: Job, has_left: Callable[[], bool] = lambda: False) -> Iterator[Piece]:
        """The pieces of the result, which end with a last one whatever happens.

        Until the first piece, the query is stopped if `has_left` says that nobody waits for it.
        """
        deadline = time.monotonic() + job.timeout
        try:
            self._send(job)
            piece = self._receive(job, deadline, has_left)
            while not piece.last:
                yield piece
                piece = self._receive(job, deadline, lambda: False)
        except QueryError as error:
            self.kill()
            piece = Piece("", b"", True, error, retire=True)
        except (EOFError, OSError):
            piece = Piece("", b"", True, self._cause_of_death(), retire=True)
        yield piece

    def _send(self, job: Job) -> None:
        """Sends the job, without its scope if the process has that already. It is most of a job."""
        fields = vars(job).copy()
        if job.scope is self._scope:
            del fields["scope"]
        self._scope = job.scope
        self._channel.send(fields)

    def _receive(self, job: Job, deadline: float, has_left: Callable[[], bool]) -> Piece:
        while True:
            seconds_left = deadline - time.monotonic()
            if seconds_left <= 0:
                raise _out_of_time(job)
            if self._channel.has_more or self._poller.poll(min(seconds_left, _LOOK_SECONDS) * 1000):
                piece = Piece(*self._channel.receive())
                self._last_used = time.monotonic()
                return piece
            if has_left():
                raise QueryError(400, "The query was stopped, since its client has gone.")

    def _cause_of_death(self) -> QueryError:
        """The error for a process that has ended in the middle of a job."""
        self.kill()
        if self._process.returncode == -signal.SIGABRT:
            return QueryError(
                503,
                f"The query needs more than the memory limit of {self._settings.max_memory_mb} MB. "
                "Sort, group or join fewer rows.",
            )
        return QueryError(500, "The process running this query crashed. Try a simpler query.")


def _out_of_time(job: Job) -> QueryError:
    return QueryError(
        504 if job.scope.remote else 503,
        f"The query was stopped at the time limit of {job.timeout:g} seconds. "
        "Make it more selective, or download the release and query it yourself.",
    )


def _kill(process: "subprocess.Popen[bytes]", connection: socket.socket) -> None:
    stop(process)
    connection.close()
