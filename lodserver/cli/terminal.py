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
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def say(text: str = "", error: bool = False) -> None:
    click.echo(printable(text), err=error)


def say_table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    table = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        say(indent + "  ".join(map(str.ljust, row, widths)).rstrip())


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
        if total is None and isinstance(items, Sized):
            total = len(items)
        stride = max(1, total // 200) if total else 10_000
        with self._task(title, total) as task:
            for done, item in enumerate(items):
                if done % stride == 0:
                    self._bars.update(task, completed=done)
                yield item

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        with self._task(title, None):
            yield

    def warn(self, message: str) -> None:
        self._console.print(f"Warning: {printable(message)}", soft_wrap=True)

    @contextmanager
    def _task(self, title: str, total: int | None) -> Iterator[bars.TaskID]:
        task = self._bars.add_task(printable(title), total=total)
        yield task
        self._bars.update(task, total=1, completed=1)
