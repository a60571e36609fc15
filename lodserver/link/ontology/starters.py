"""The tables that a person starts from, and the saved query."""

import csv
from collections.abc import Mapping
from pathlib import Path

from lodserver.errors import UsageError
from lodserver.link.files import check_csv_name, write_table
from lodserver.link.ontology.hierarchy import Hierarchy
from lodserver.link.vocabulary import label_of
from lodserver.progress import Progress
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import folded
from lodserver.rdf.writing.files import replacing

_DATA = Path(__file__).parent.parent / "data"
RULES = _DATA / "dolce-rules.csv"
TERMS = _DATA / "dolce-terms.csv"
QUERY = _DATA / "items-about-class.rq"


def check_new_table(path: Path) -> None:
    """Raises UsageError unless this is the name of a CSV file that does not exist yet."""
    check_csv_name(path)
    if path.exists():
        raise UsageError(f"{path} exists, and may hold your changes. Choose another name.")


def write_blank_classes(path: Path, concepts: Mapping[str, Properties], language: str) -> None:
    """Writes the table of classes to fill in, with the concepts in the hierarchy's order."""
    hierarchy = Hierarchy(concepts)
    labels = {iri: label_of(roles, language) for iri, roles in concepts.items()}
    rows = [["class", "label", "broader", "concept"]]
    for iri in hierarchy.top_down(lambda iri: folded(labels[iri])):
        broader = sorted(labels[parent] for parent in hierarchy.parents[iri])
        rows.append(["", labels[iri], " | ".join(broader), iri])
    write_table(path, rows)


def copy_table(shipped: Path, path: Path) -> None:
    """Copies a built-in table, in the form that spreadsheet programs open rightly."""
    write_table(path, csv.reader(shipped.read_text(encoding="utf-8").splitlines()))


def write_query(folder: Path, progress: Progress) -> Path | None:
    """Writes the saved query, and returns its path. A changed copy is kept, and gives None."""
    target = folder / QUERY.name
    text = QUERY.read_text(encoding="utf-8")
    if target.exists() and target.read_bytes() != text.encode():
        progress.warn(f"{target} differs, and is kept. Delete it to have it written again.")
        return None
    with replacing(target) as stream:
        stream.write(text)
    return target
