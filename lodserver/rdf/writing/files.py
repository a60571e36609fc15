"""Writing a command's output so that a failure leaves any earlier file as it was."""

import csv
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from lodserver.errors import UsageError
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.terms import Statements
from lodserver.rdf.writing.prefixes import Prefixes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def check_rdf_name(path: Path) -> str:
    """The extension of the format that the file's name asks for."""
    extension = path.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise UsageError(f"The name {path} must end in one of .{', .'.join(FORMATS)}.")
    return extension


def write_rdf(path: Path, statements: Statements, prefixes: Mapping[str, str]) -> None:
    format_ = FORMATS[check_rdf_name(path)]
    with replacing(path) as stream:
        stream.writelines(format_.write(statements, Prefixes(prefixes)))


def as_text(cell: str) -> str:
    """The cell, with an apostrophe first if a spreadsheet would run it as a formula."""
    return f"'{cell}" if cell.lstrip("' \n").startswith(_FORMULA_STARTS) else cell


def from_text(cell: str) -> str:
    """Undoes `as_text`, for tables that are edited and read again."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell


def write_rows(stream: TextIO, rows: Iterable[Sequence[object]], delimiter: str = ",") -> None:
    csv.writer(stream, delimiter=delimiter).writerows(
        [as_text(str(c)) for c in row] for row in rows
    )
