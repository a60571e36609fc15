"""Progress bars, warnings and tables."""

import re
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import Self

import click
from rich import progress as bars
from rich.console import Console

from lodserver.progress import Item, Progress


def printable(text: str) -> str:
    """The text without control characters, since text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def say(text: str = "", error: bool = False) -> None:
    """Prints a line, to standard error if it is an `error`."""
    click.echo(printable(text), err=error)


def say_table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Prints rows in aligned columns, each row on one line."""
    table = [_on_one_line(row) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        say(indent + "  ".join(cells).rstrip())


def _on_one_line(row: Sequence[str]) -> list[str]:
    return [" ".join(cell.split()) for cell in row]


class TerminalProgress(Progress):
    """Shows bars on standard error, if that is a terminal."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._bars = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
            console=self._console,
            transient=True,
            redirect_stdout=False,
            refresh_per_second=5,
        )

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._bars.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._console.is_terminal:
            self._bars.stop()

    def track(self, items: Iterable[Item], title: str, total: int | None = None) -> Iterator[Item]:
        """Passes the items on, and shows how many have gone by."""
        if total is None and isinstance(items, Sized):
            total = len(items)
        stride = 10_000  # Items between two updates of the bar.
        if total:
            stride = max(1, total // 200)
        with self._task(title, total) as task:
            for done, item in enumerate(items):
                if done % stride == 0:
                    self._bars.update(task, completed=done)
                yield item

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        """Shows a bar for work whose length is not known."""
        with self._task(title, None):
            yield

    def warn(self, message: str) -> None:
        """Prints a warning on standard error, above the bars."""
        self._console.print(f"Warning: {printable(message)}", soft_wrap=True)

    @contextmanager
    def _task(self, title: str, total: int | None) -> Iterator[bars.TaskID]:
        task = self._bars.add_task(printable(title), total=total)
        yield task
        self._bars.update(task, total=1, completed=1)
