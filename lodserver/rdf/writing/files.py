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
    """A stream to a draft, which takes the place of `path` if the `with` block ends well."""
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
    """Writes the statements to `path`, in the format that its ending asks for."""
    format_ = FORMATS[check_rdf_name(path)]
    with replacing(path) as stream:
        stream.writelines(format_.write(statements, Prefixes(prefixes)))


def as_text(cell: str) -> str:
    """The cell, with an apostrophe first if a spreadsheet would run it as a formula."""
    if cell.lstrip("' \n").startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def from_text(cell: str) -> str:
    """Undoes `as_text`, for tables that are edited and read again."""
    if cell.startswith("'") and as_text(cell[1:]) == cell:
        return cell[1:]
    return cell


def write_rows(stream: TextIO, rows: Iterable[Sequence[object]], delimiter: str = ",") -> None:
    """Writes rows as CSV in which no cell can run as a formula."""
    writer = csv.writer(stream, delimiter=delimiter)
    for row in rows:
        writer.writerow([as_text(str(cell)) for cell in row])
