"""Comparing a pair of releases once, for all workers, and caching the result within a bound."""

import fcntl
import gc
import os
import pickle
import sqlite3
import subprocess
import sys
import threading
import time
import traceback
import weakref
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lodserver.errors import LodserverError
from lodserver.history.cache.reading import CachedComparison
from lodserver.history.cache.tables import write_tables
from lodserver.history.published import Pair
from lodserver.processes import exit_with_parent, start_python, stop
from lodserver.rdf.storage import read_only_database, scratch_database

MAX_WAITING = 32
# Larger pairs go to a process: it does not slow the pages down, and it gives its memory back.
TRIPLES_WORTH_A_PROCESS = 20_000
_POLL_SECONDS = 0.025


@dataclass(frozen=True)
class _Job:
    """The task of comparing one pair into one file."""

    pair: Pair
    file: Path
    max_bytes: float  # Of all files in its folder.

    @property
    def error_file(self) -> Path:
        return self.file.with_suffix(".error")

    def run(self) -> None:
        """Compares the pair. The file appears whole, or not at all."""
        draft = self.file.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        try:
            with (
                self.pair.compared() as comparison,
                closing(scratch_database(str(draft))) as tables,
            ):
                write_tables(comparison, self.pair.languages, tables)
            self._make_room(draft.stat().st_size)
            draft.replace(self.file)
        finally:
            draft.unlink(missing_ok=True)

    def _make_room(self, needed: int) -> None:
        """Removes the comparisons that were read longest ago."""
        with suppress(FileNotFoundError):
            files = {path: path.stat() for path in self.file.parent.glob("*.sqlite")}
            newest_first = sorted(files, key=lambda path: -files[path].st_mtime)
            for path in newest_first:
                needed += files[path].st_size
                if needed > self.max_bytes:
                    path.unlink()


class _Running(NamedTuple):
    """A job, and the process that does it."""

    job: _Job
    process: "subprocess.Popen[bytes]"
    end: Callable[[], object]  # Stops the process, and closes its pipe.


class Comparisons:
    """The cached comparisons in a folder. Each worker has one of these, for the same folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._waiting = threading.Semaphore(MAX_WAITING)
        self._lock = threading.Lock()
        self._running: _Running | None = None

    def cached(self, pair: Pair) -> CachedComparison | None:
        """The comparison, if it has been made."""
        file = self._file(pair)
        try:
            os.utime(file)  # Marks it as read, for `_make_room`.
            return CachedComparison(read_only_database(file))
        except (FileNotFoundError, sqlite3.OperationalError):
            return None

    def make_here(self, pair: Pair, max_bytes: float) -> None:
        """Makes the comparison in this thread, which suits a small pair."""
        self._job(pair, max_bytes).run()

    def wait_for(self, pair: Pair, max_bytes: float, seconds: float) -> bool:
        """Has a process make the comparison, and says whether it is done. If not, it goes on."""
        if not self._waiting.acquire(blocking=False):
            return False
        try:
            job = self._job(pair, max_bytes)
            deadline = time.monotonic() + seconds
            while not job.file.exists():
                self._advance(job)
                if time.monotonic() > deadline:
                    return False
                time.sleep(_POLL_SECONDS)
            return True
        finally:
            self._waiting.release()

    def tidy(self) -> None:
        """Lets go of a process that has done its work."""
        with self._lock:
            if self._running and self._running.process.poll() == 0:
                self._running.end()
                self._running = None

    def _advance(self, job: _Job) -> None:
        """Starts a process for `job`, unless one is still at work."""
        with self._lock:
            running = self._running
            if running:
                if running.process.poll() is None:
                    return
                running.end()
                self._running = None
                if running.process.returncode and running.job == job:
                    raise LodserverError(f"Comparing two releases failed: {_cause(running)}")
            if not job.file.exists():
                self._start(job)

    def _start(self, job: _Job) -> None:
        process = start_python(__name__, [])
        self._running = _Running(job, process, weakref.finalize(self, stop, process))
        assert process.stdin
        pickle.dump(job, process.stdin)
        process.stdin.flush()

    def _file(self, pair: Pair) -> Path:
        return self._folder / f"{pair.key}.sqlite"

    def _job(self, pair: Pair, max_bytes: float) -> _Job:
        self._folder.mkdir(0o700, parents=True, exist_ok=True)
        return _Job(pair, self._file(pair), max_bytes)


def _cause(failed: _Running) -> str:
    try:
        return failed.job.error_file.read_text()
    except FileNotFoundError:
        status = failed.process.returncode
        return f"its process ended with status {status}, perhaps for want of memory."


def _work(job: _Job) -> None:
    """Does the job, and ends the process with a status that says how it went."""
    try:
        # One comparison at a time, whichever worker wants it.
        with (job.file.parent / "lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not job.file.exists():
                job.run()
        os._exit(0)
    except Exception:
        job.error_file.write_text(traceback.format_exc())
    finally:
        os._exit(1)


def main() -> None:
    """The process that compares a pair. It reads its job from standard input."""
    os.nice(10)  # Pages come first.
    gc.disable()  # It makes millions of objects, and keeps them all.
    job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_work, args=[job]).start()
    exit_with_parent(1)
