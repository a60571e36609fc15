"""Care for the files that people edit, and for those they give as input."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lodserver.errors import UsageError
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import read_records
from lodserver.rdf.terms import is_iri
from lodserver.rdf.writing.files import replacing, write_rows


def beside(output: Path, ending: str) -> Path:
    """The path next to `output` that has `ending` in place of its extension."""
    return output.with_name(output.stem + ending)


def check_apart(written: Sequence[Path], read: Iterable[Path]) -> None:
    """Raises UsageError if a file to be written is an input, or is named twice."""
    taken = {path.resolve() for path in read}
    for path in written:
        if path.resolve() in taken:
            raise UsageError(f"That would overwrite {path}. Choose another name for the output.")
        taken.add(path.resolve())


def check_csv_name(path: Path) -> None:
    """Raises UsageError unless the name ends in .csv."""
    if path.suffix.lower() != ".csv":
        raise UsageError(f"The name {path} must end in .csv.")


def write_table(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Writes a CSV file that spreadsheet programs open rightly."""
    with replacing(path) as stream:
        stream.write("\ufeff")  # Without it, Excel does not take the file for UTF-8.
        write_rows(stream, rows)


def read_table(
    path: Path, columns: Sequence[str], options: ReadOptions, progress: Progress
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line number and the cells of each row of a table, which must have these columns."""
    return read_records(path, columns, options, progress.warn)


def full_iri(cell: str) -> str | None:
    """The IRI in a cell, or None. A short form such as wd:Q1 has an IRI's syntax, but is none."""
    iri = cell.removeprefix("<").removesuffix(">")
    is_written_out = "/" in iri or iri.startswith(("urn:", "tag:"))
    if is_written_out and is_iri(iri):
        return iri
    return None
