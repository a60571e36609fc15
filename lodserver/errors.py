"""Errors meant for people: each message names the cause and the way out."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class LodserverError(Exception):
    """The base of every error that is shown as a sentence, without a traceback."""


class UsageError(LodserverError):
    """The options given do not make sense."""


class SiteError(LodserverError):
    """The site's configuration, archive or generation is not usable as asked."""


class StoreError(LodserverError):
    """An external store fails.

    Visitors see `message` alone, which does not give the store's address; `detail` is for the log.
    `said` are the store's own words, which may be shown to whoever wrote the query.
    """

    def __init__(self, status: int, message: str, detail: str, said: str = "") -> None:
        super().__init__(f"{message} ({' '.join(detail.split())})")
        self.status = status
        self.message = message
        self.said = said


class EmptyStoreError(StoreError):
    """A store answers, and holds nothing of a dataset."""


class InputError(LodserverError):
    """A file cannot be read."""

    def __init__(
        self, file: str, problem: str, line: int | None = None, unit: str = "line"
    ) -> None:
        place = f"{file}, {unit} {line}" if line else file
        super().__init__(f"{place}: {problem}")
        self.problem = problem
        self.line = line


def suggestion(given: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or else all of them."""
    names = list(known)
    if not names:
        return "There is none yet."
    close = get_close_matches(given, names, n=1)
    if close:
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(names)}."


def cause_of(error: InputError) -> str:
    """An error's message without the file and line that it starts with."""
    _, _, cause = str(error).partition(f", line {error.line}: ")
    return cause


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    listed = ", ".join(names[:most])
    if len(names) > most:
        listed += f" and {len(names) - most:,} more"
    return listed


@contextmanager
def collecting(faults: list[LodserverError] | None) -> Iterator[None]:
    """Adds an error about the data to `faults` instead of raising it, unless that is None."""
    try:
        yield
    except LodserverError as error:
        if faults is None or isinstance(error, UsageError):
            raise
        faults.append(error)
