"""Filling the store beside a running server, in a process that gives way to everything else."""

import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

from lodserver.processes import exit_with_parent, start_python, stop
from lodserver.progress import SILENT
from lodserver.web.offline import state_of
from lodserver.web.prepared.filling import fill, try_to_lock
from lodserver.web.prepared.finding import why_not_prepared
from lodserver.web.server.reloading import Snapshot

# Changes often come in a row, and a server that has just started has other things to do.
SETTLING_SECONDS = 2
_MOST_ATTEMPTS = 3  # For one state of the site, since a full disk would fail each again.
_NICENESS = 15  # Not the lowest, so that it gets on even while crawlers keep all cores busy.
log = logging.getLogger("lodserver")


class Preparation:
    """A worker's part in it. Whichever worker is first starts the process."""

    def __init__(self) -> None:
        self._digest = ""
        self._attempts = 0
        self._not_before = 0.0
        self._running: tuple[subprocess.Popen[bytes], Connection] | None = None

    def follow(self, snapshot: Snapshot) -> None:
        """Starts preparing the state in service if that is needed, and stops for any other."""
        if snapshot.digest != self._digest:
            self._stop()
            self._digest, self._attempts = snapshot.digest, 0
            self._not_before = time.monotonic() + SETTLING_SECONDS
        if self._running:
            self._collect(self._running[1])
        elif self._is_due(snapshot):
            self._start(snapshot)

    def _is_due(self, snapshot: Snapshot) -> bool:
        if self._attempts >= _MOST_ATTEMPTS or time.monotonic() < self._not_before:
            return False
        if why_not_prepared(snapshot.settings) or snapshot.prepared.reader.files.complete.exists():
            return False
        return os.access(snapshot.site.data, os.W_OK)

    def _start(self, snapshot: Snapshot) -> None:
        try:
            lock = try_to_lock(snapshot.site)
        except OSError:
            self._attempts = _MOST_ATTEMPTS
            return
        if not lock:
            return
        self._attempts += 1
        ours, theirs = Pipe()
        # The process inherits the lock, and holds it for as long as it lives.
        with lock, theirs:
            self._running = start_python(__name__, [theirs.fileno(), lock.fileno()]), ours
        ours.send((snapshot.site, snapshot.digest))

    def _collect(self, connection: Connection) -> None:
        """Lets go of the process if it has finished, and logs why if it has failed."""
        if connection.poll():
            with suppress(EOFError, OSError):
                log.error(
                    "Documents could not be prepared, which costs speed: %s", connection.recv()
                )
            self._stop()
            self._not_before = time.monotonic() + SETTLING_SECONDS

    def _stop(self) -> None:
        if self._running:
            process, connection = self._running
            stop(process)
            connection.close()
            self._running = None


def _give_way() -> None:
    os.nice(_NICENESS)
    # Where Linux shares time between sessions first, the session's own priority counts.
    with suppress(OSError):
        Path("/proc/self/autogroup").write_text(str(_NICENESS))


def _work(connection: Connection) -> None:
    try:
        site, digest = connection.recv()
        fill(state_of(site, digest), SILENT)
    except Exception as error:
        connection.send(str(error) or repr(error))
    finally:
        os._exit(0)


def main() -> None:
    """The process that prepares. It ends when it is done, or when its standard input closes."""
    _give_way()
    threading.Thread(target=_work, args=[Connection(int(sys.argv[1]))]).start()
    exit_with_parent(0)
