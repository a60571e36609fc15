"""Work that goes on while a page shows how far it is."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from typing import Generic, TypeVar

from lodserver.errors import LodserverError
from lodserver.progress import Item, Progress

Result = TypeVar("Result")
_PATIENCE = 0.7  # In seconds. Work that is done sooner needs no page of its own.


class Job(Progress, Generic[Result]):
    """Runs a function in a thread, and listens to its progress."""

    def __init__(self, work: Callable[[Progress], Result], key: object = None) -> None:
        self.key = key  # What it was started for.
        self.name = secrets.token_hex(4)  # By which a form says which one it showed.
        self.title = ""
        self.share: float | None = None  # Of the present step, if its length is known.
        self.warnings: list[str] = []
        self.result: Result | None = None
        self.error = ""
        self._thread = threading.Thread(target=self._run, args=[work], daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[Progress], Result]) -> None:
        try:
            self.result = work(self)
        except (LodserverError, OSError) as error:
            self.error = str(error)
        except Exception as error:
            logging.getLogger("lodserver").exception("The workbench met a fault.")
            self.error = f"lodserver has a fault ({error!r}). The terminal has the details."

    def is_done(self) -> bool:
        """Whether the work has ended, or does so in a moment."""
        self._thread.join(_PATIENCE)
        return not self._thread.is_alive()

    def track(self, items: Iterable[Item], title: str, total: int | None = None) -> Iterator[Item]:
        if total is None and isinstance(items, Sized):
            total = len(items)
        self.title, self.share = title, None
        for done, item in enumerate(items):
            if total:
                self.share = done / total
            yield item

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        self.title, self.share = title, None
        yield

    def warn(self, message: str) -> None:
        self.warnings.append(message)
