"""Writing a release's downloads."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from lodserver.convert.table.writing import table_of
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.model.resources import Model
from lodserver.rdf.terms import Graph
from lodserver.rdf.writing.files import write_rows
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.archive import ReleaseRecord
from lodserver.site.generation import TABLE_EXTENSION, dump_name

# Old unzip programs fail on the large-file extension, so it is used only where it may be needed.
_TRIPLES_BELOW_2_GB = 1_000_000


def write_dumps(
    folder: Path, dataset_id: str, release: ReleaseRecord, graph: Graph
) -> dict[str, str]:
    """Writes a download in each RDF format, and returns those that failed, each with the reason.

    A format fails if it cannot express the data.
    """
    missing = {}
    prefixes = Prefixes(release.prefixes)
    for format_ in FORMATS.values():
        path = folder / dump_name(dataset_id, format_.extension)
        try:
            with _zipped(path, release) as text:
                text.writelines(format_.write(graph.items(), prefixes))
        except InexpressibleError as error:
            path.unlink()
            missing[format_.extension] = str(error)
    return missing


def write_table(
    folder: Path, dataset_id: str, release: ReleaseRecord, model: Model, prefix: str
) -> None:
    """Writes the CSV of concepts, except an ontology's. Its own IRIs start with `prefix`."""
    if model.nature != "ontology" and any(model.concepts()):
        with _zipped(folder / dump_name(dataset_id, TABLE_EXTENSION), release) as text:
            text.write("\ufeff")  # Without it, Excel takes the file for Windows-1252.
            write_rows(text, table_of(model, prefix))


@contextmanager
def _zipped(path: Path, release: ReleaseRecord) -> Iterator[TextIO]:
    """A text stream into a zip file with one member, named like the file without its .zip."""
    large = release.triples > _TRIPLES_BELOW_2_GB
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
        archive.open(path.stem, "w", force_zip64=large) as member,
        io.TextIOWrapper(member, "utf-8", newline="") as text,
    ):
        yield text
