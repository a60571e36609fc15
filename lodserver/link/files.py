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
    return output.with_name(output.stem + ending)


def check_apart(written: Sequence[Path], read: Iterable[Path]) -> None:
    taken = {path.resolve() for path in read}
    for path in written:
        if path.resolve() in taken:
            raise UsageError(f"That would overwrite {path}. Choose another name for the output.")
        taken.add(path.resolve())


def check_csv_name(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise UsageError(f"The name {path} must end in .csv.")


def write_table(path: Path, rows: Iterable[Sequence[str]]) -> None:
    with replacing(path) as stream:
        stream.write("\ufeff")  # Without it, Excel does not take the file for UTF-8.
        write_rows(stream, rows)


def read_table(
    path: Path, columns: Sequence[str], options: ReadOptions, progress: Progress
) -> Iterator[tuple[int, dict[str, str]]]:
    return read_records(path, columns, options, progress.warn)


def full_iri(cell: str) -> str | None:
    """A short form such as wd:Q1 has the syntax of an IRI too, but is not taken for one."""
    iri = cell.removeprefix("<").removesuffix(">")
    return iri if is_iri(iri) and ("/" in iri or iri.startswith(("urn:", "tag:"))) else None
