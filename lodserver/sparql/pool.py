"""A bounded number of query processes, and a short queue before them."""

import logging
import math
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lodserver.site.settings import SparqlSettings
from lodserver.sparql import syntax
from lodserver.sparql.job import Job, QueryError
from lodserver.sparql.process import QueryProcess
from lodserver.sparql.spool import Room, Spool
from lodserver.turns import Turnstile

# Each waiting query holds a thread of the server, and pages need threads too.
MAX_WAITING = 24
log = logging.getLogger("lodserver")


class Answer(NamedTuple):
    """A query's result: whole if it is small, and else on its way."""

    format: str
    body: bytes | Spool


class Turns:
    """Lets `processes` queries run at once. It outlives generations, so the bound always holds."""

    def __init__(self, settings: SparqlSettings) -> None:
        self.settings = settings
        self._turnstile = Turnstile(settings.processes, MAX_WAITING)
        # A result of the largest size allowed must fit.
        self.room = Room(max(settings.max_spool_mb, settings.max_result_mb) * 10**6)

    def take(self) -> None:
        """Waits for a query's turn, or raises a `QueryError` if none comes."""
        if not self._turnstile.enter(self.settings.queue_wait):
            delay = min(10, math.ceil(self.settings.timeout))
            message = "The endpoint is busy with other queries. Try again shortly."
            raise QueryError(503, message, delay)

    def give_back(self) -> None:
        self._turnstile.leave()


def check_size(query: str, settings: SparqlSettings) -> None:
    """Raises a `QueryError` if the query is too long or too deeply nested."""
    if len(query.encode()) > settings.max_query_length:
        raise too_long(settings)
    if syntax.nests_deeper(query, settings.max_nesting):
        limit = settings.max_nesting
        raise QueryError(400, f"The query nests deeper than the limit of {limit}. Flatten it.")


def too_long(settings: SparqlSettings) -> QueryError:
    limit = settings.max_query_length
    return QueryError(413, f"The query is longer than the limit of {limit:,} bytes. Split it.")


class QueryPool:
    """The processes of one generation. They end when the pool is dropped."""

    def __init__(self, store: Path | None, turns: Turns) -> None:
        self._store = str(store.absolute()) if store else ""
        self.turns = turns
        self._idle: list[QueryProcess] = []
        self._lock = threading.Lock()

    def run(self, job: Job, has_left: Callable[[], bool] = lambda: False) -> Answer:
        """The job's result. The query is stopped once `has_left` says that nobody waits for it."""
        check_size(job.text, self.turns.settings)
        self.turns.take()
        process = None
        try:
            process = self._process()
            pieces = process.run(job, has_left)
            piece = next(pieces)
            if not piece.last:
                release = partial(self._release, process)
                return Answer(piece.format, Spool(piece.data, pieces, release, self.turns.room))
        except BaseException:
            self._release(process, False)
            raise
        self._release(process, not piece.retire)
        if piece.error:
            if piece.error.detail:
                log.error("%s", piece.error.detail)
            raise piece.error
        return Answer(piece.format, piece.data)

    def drop_idle(self) -> None:
        """Lets go of the processes that have had nothing to do for long."""
        with self._lock:
            self._idle = [process for process in self._idle if process.usable]

    def _process(self) -> QueryProcess:
        """An idle process, or else a new one."""
        with self._lock:
            while self._idle:
                process = self._idle.pop()
                if process.usable:
                    return process
        return QueryProcess(self._store, self.turns.settings)

    def _release(self, process: QueryProcess | None, reusable: bool) -> None:
        if process and reusable:
            with self._lock:
                self._idle.append(process)
        elif process:
            process.kill()
        self.turns.give_back()
