"""How long-running work tells its caller where it is."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


class Progress:
    """A listener to work in progress. This one shows nothing; the command line's draws bars."""

    def track(self, items: Iterable[Item], title: str, total: int | None = None) -> Iterable[Item]:
        """The same items, counted as the caller goes through them."""
        return items

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        """Announces the work in a `with` block, whose length is not known."""
        yield

    def warn(self, message: str) -> None:
        """Tells the user of a problem that does not stop the work."""


SILENT = Progress()
