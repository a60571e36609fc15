"""How long-running work tells its caller where it is."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


class Progress:
    """Reports nothing. The command line overrides it with progress bars."""

    def track(self, items: Iterable[Item], title: str, total: int | None = None) -> Iterable[Item]:
        return items

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        yield

    def warn(self, message: str) -> None:
        pass


SILENT = Progress()
