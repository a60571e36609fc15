"""Deadlines for a worker's connections, and whether a client still waits for its answer.

granian gives a WSGI application no hold on its sockets, so they are found among the open files,
and judged by what the kernel knows of them. This works on Linux, and elsewhere does nothing.
"""

import errno
import logging
import os
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

REQUEST_SECONDS = 10  # For the head of a request, the first or a further one, and for its body.
CROWD = 24  # With more bodies under way, each has only `CROWDED_SECONDS`.
CROWDED_SECONDS = 1
READING_SECONDS = 30  # In which a client must take `LEAST_READ` bytes of an answer that is waiting.
LEAST_READ = 100_000
_OPEN_FILES = Path("/proc/self/fd")
_LOOK_SECONDS = 0.5
_SHORTEST_REQUEST = 24  # With fewer bytes, granian cannot tell the protocol, and sets no deadline.
_TICK = 0.02  # The kernel's times are no finer.
_TO_REACH_THE_APPLICATION = 1
_TO_SAY_CONTINUE = 0.25
# Of struct tcp_info: unacked, last_data_sent, last_data_recv, bytes_acked, bytes_received, notsent.
_TCP_INFO = struct.Struct("=24xI16xI4xI64xQQ8xI")
_TIMED_OUT = b"HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"
log = logging.getLogger("lodserver")


class _State(NamedTuple):
    """What the kernel knows of a connection."""

    peer: str
    sent_at: float  # By `time.monotonic`.
    received_at: float
    bytes_taken: int
    bytes_received: int
    is_sending: bool

    def may_await(self, started: float) -> bool:
        """Whether this could be the connection of a request that began then, and is unanswered."""
        if not self.bytes_taken:
            return self.bytes_received > 0
        if self.sent_at > started + _TICK:
            return False
        # A request that follows at once on an answer cannot be told from it by the clock.
        is_recent = self.sent_at > started - _TO_REACH_THE_APPLICATION
        return is_recent or self.received_at > self.sent_at + _TICK

    def may_send(self, upload: "Request") -> bool:
        """Whether this could be the connection of that upload, perhaps told to go on."""
        by_then = upload.started + _TO_SAY_CONTINUE
        return self.peer == upload.peer and self.sent_at < by_then and self.may_await(by_then)

    def may_have_sent(self, request: "Request") -> bool:
        """Whether this could be the connection of a request that has arrived whole."""
        delay = request.started - self.received_at
        is_in_time = -_TICK < delay < _TO_REACH_THE_APPLICATION
        return self.peer == request.peer and not request.is_uploading and is_in_time


class _Client(NamedTuple):
    """An open connection to the server's port."""

    name: str  # The kernel's name for its socket, which stays while it is open.
    connection: socket.socket
    state: _State


class _Progress(NamedTuple):
    """How much of its answers a client had taken, when it had last taken enough."""

    since: float
    bytes_taken: int


@dataclass(eq=False)
class Request:
    """A request that the application has in hand, known only by its client's address and time."""

    peer: str
    started: float  # When it began, or once its body has arrived, when that was.
    is_uploading: bool

    def has_arrived(self) -> None:
        """Notes that the whole body is there."""
        self.started = time.monotonic()
        self.is_uploading = False


class Connections:
    """Watches a worker's connections, and ends those whose clients are too slow."""

    def __init__(self, port: int, longest_wait: Callable[[], float]) -> None:
        """Watches `port`. No answer takes longer than the seconds that `longest_wait` gives."""
        self._port = port
        self._longest_wait = longest_wait
        self._seen: tuple[float, list[_State]] = (0, [])  # The last look's time and findings.
        self._progress: dict[str, _Progress] = {}  # Of the clients that are being sent something.
        self._kernel_counts = False  # Some sandboxes give zeros, which would pass for silence.
        self.in_hand: set[Request] = set()

    def watch(self) -> None:
        """Starts the thread that looks at the connections, where the system allows that."""
        if sys.platform == "linux" and _OPEN_FILES.is_dir():
            threading.Thread(target=self._repeat, daemon=True).start()

    def has_left(self, request: Request) -> bool:
        """Whether the client of a request has surely gone."""
        looked_at, states = self._seen
        if looked_at <= request.started or not self._kernel_counts:
            return False
        for state in states:
            if state.peer == request.peer and state.may_await(request.started):
                return False
        return True

    def _repeat(self) -> None:
        while True:
            started = time.monotonic()
            try:
                self._look(started)
            except Exception:
                log.exception("Looking at the connections failed.")
            duration = time.monotonic() - started
            time.sleep(max(_LOOK_SECONDS, 5 * duration))

    def _look(self, started: float) -> None:
        """Ends the connections that have missed a deadline, and notes the state of the others."""
        longest_wait = self._longest_wait()
        requests = self.in_hand.copy()
        overdue = _overdue_uploads(requests, started)
        states = []
        progresses = {}
        for name, connection, state in self._clients():
            if state.bytes_received > 0:
                self._kernel_counts = True
            now = time.monotonic()
            progress = self._progress.get(name)
            if not progress or state.bytes_taken - progress.bytes_taken >= LEAST_READ:
                progress = _Progress(now, state.bytes_taken)
            if state.is_sending:
                progresses[name] = progress
            silence = now - max(state.sent_at, state.received_at)
            is_mute = state.bytes_received < _SHORTEST_REQUEST and silence > REQUEST_SECONDS
            is_stalled = state.is_sending and now - progress.since > READING_SECONDS
            if is_mute or is_stalled or silence > longest_wait:
                _break_off(connection)
            elif _is_late_upload(state, overdue, requests):
                _time_out(connection)
            else:
                states.append(state)
        self._seen = (started, states)
        self._progress = progresses

    def _clients(self) -> Iterator[_Client]:
        for entry in _OPEN_FILES.iterdir():
            try:
                name = str(entry.readlink())
            except FileNotFoundError:
                continue
            if not name.startswith("socket:"):
                continue
            # A copy, since the number may be closed and given to another file meanwhile.
            connection = _copy(int(entry.name))
            if not connection:
                continue
            with connection:
                state = self._state(connection)
                if state:
                    yield _Client(name, connection, state)

    def _state(self, connection: socket.socket) -> _State | None:
        """The state of a client's connection, or None for any other socket."""
        if connection.family not in (socket.AF_INET, socket.AF_INET6):
            return None
        try:
            _host, port, *_ = connection.getsockname()
            if port != self._port:
                return None
            peer, *_ = connection.getpeername()
            info = connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCP_INFO.size)
        except OSError:
            return None  # The listener, or a connection that has just ended.
        unacked, sent_ms, received_ms, taken, received, unsent = _TCP_INFO.unpack(
            info.ljust(_TCP_INFO.size, b"\0")
        )
        now = time.monotonic()
        return _State(
            peer=plain_address(peer),
            sent_at=now - sent_ms / 1000,
            received_at=now - received_ms / 1000,
            bytes_taken=taken,
            bytes_received=received,
            is_sending=bool(unacked or unsent),
        )


def plain_address(address: str) -> str:
    """One spelling for an address, whether it is of IPv4 in IPv6 or has a zone."""
    return address.removeprefix("::ffff:").partition("%")[0]


def _overdue_uploads(requests: set[Request], now: float) -> list[Request]:
    """The requests whose bodies should have arrived by now."""
    uploads = [request for request in requests if request.is_uploading]
    allowed = CROWDED_SECONDS if len(uploads) > CROWD else REQUEST_SECONDS
    return [upload for upload in uploads if now - upload.started > allowed]


def _is_late_upload(state: _State, overdue: list[Request], requests: set[Request]) -> bool:
    """Whether a connection may be that of an overdue upload, and is not that of a whole request."""
    if not any(state.may_send(upload) for upload in overdue):
        return False
    return not any(state.may_have_sent(request) for request in requests)


def _copy(descriptor: int) -> socket.socket | None:
    """A second handle on an open socket, or None if the descriptor is no longer a socket's."""
    try:
        copy = os.dup(descriptor)
    except OSError as error:
        if error.errno == errno.EBADF:
            return None
        raise
    try:
        return socket.socket(fileno=copy)
    except OSError:
        os.close(copy)
        return None


def _time_out(connection: socket.socket) -> None:
    """Answers 408, and ends the connection."""
    with suppress(OSError):
        connection.send(_TIMED_OUT)
        connection.shutdown(socket.SHUT_RDWR)


def _break_off(connection: socket.socket) -> None:
    """Ends the connection without an answer."""
    with suppress(OSError):
        # So that closing it also drops what the client has not taken.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        connection.shutdown(socket.SHUT_RDWR)
