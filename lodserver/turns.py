"""Letting only so many requests do something at once, with a bounded queue before them."""

import threading
from collections.abc import Generator, Iterable
from typing import TypeVar

Item = TypeVar("Item")


class Turnstile:
    """Lets `at_once` requests in, and up to `most_waiting` wait."""

    def __init__(self, at_once: int, most_waiting: int) -> None:
        self._running = threading.Semaphore(at_once)
        self._waiting = threading.Semaphore(most_waiting)

    def enter(self, seconds: float) -> bool:
        """Waits for a turn. Returns False if the queue is full, or if none came in that time."""
        if self._running.acquire(blocking=False):
            return True
        if not self._waiting.acquire(blocking=False):
            return False
        try:
            return self._running.acquire(timeout=seconds)
        finally:
            self._waiting.release()

    def leave(self) -> None:
        self._running.release()

    def paced(self, items: Iterable[Item]) -> Generator[Item, None, None]:
        """The items, each made in a turn of its own. They need no place in the queue."""
        remaining = iter(items)
        while True:
            with self._running:
                try:
                    item = next(remaining)
                except StopIteration:
                    return
            yield item


class Turn:
    """One request's claim on a turnstile. Asking again changes nothing."""

    def __init__(self, turnstile: Turnstile, seconds: float) -> None:
        self.turnstile = turnstile
        self._seconds = seconds
        self._granted: bool | None = None

    def take(self) -> bool:
        """Waits for the turn, and returns whether the request has it."""
        if self._granted is None:
            self._granted = self.turnstile.enter(self._seconds)
        return self._granted

    def give_back(self) -> None:
        if self._granted:
            self._granted = None
            self.turnstile.leave()
