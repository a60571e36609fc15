"""The classes and relations of an upper ontology, and the names that tables call them by."""

import re
from collections.abc import Iterator
from pathlib import Path

from lodserver.errors import InputError, suggestion
from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table
from lodserver.progress import Progress
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model import Resource
from lodserver.rdf.namespaces import OWL, RDF, RDFS, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.text import folded

_TYPES = {"class": OWL.Class, "relation": OWL.ObjectProperty}
_LABEL_COLUMN = re.compile(r"label(?:_?@([a-z]{2,3}(?:_[a-z]{4})?(?:_[a-z]{2}|_\d{3})?))?")


class RowError(Exception):
    """What is wrong with a row, and the way out."""


class Terms:
    def __init__(self) -> None:
        self._named: dict[tuple[str, str], str] = {}
        self._labelled: dict[tuple[str, str], str] = {}
        self._names: dict[str, dict[str, str]] = {kind: {} for kind in _TYPES}
        self._labels: dict[str, list[Literal]] = {}

    def read(self, path: Path, options: ReadOptions, faults: Faults, progress: Progress) -> None:
        """Adds a table's terms. A name that is already known gets the new meaning."""
        for line, cells in read_table(path, ("name", "kind", "iri"), options, progress):
            for column in cells:
                if column.startswith("label") and not _LABEL_COLUMN.fullmatch(column):
                    problem = f"the column '{column}' names no language. Write it as label@en."
                    raise InputError(str(path), problem)
            try:
                self._add(cells)
            except RowError as error:
                faults.add(str(path), str(error), line)

    def _add(self, cells: dict[str, str]) -> None:
        name, kind, iri = cells["name"], cells["kind"].lower(), full_iri(cells["iri"])
        if kind not in _TYPES:
            raise RowError(f"'{kind}' is no kind of term. {suggestion(kind, _TYPES)}")
        if not folded(name) or not iri:
            raise RowError("a term needs a name and a full IRI, as in http://example.org/o#Thing.")
        labels = [
            Literal(text, conventional_case((match[1] or "").replace("_", "-")))
            for column, text in cells.items()
            if text and (match := _LABEL_COLUMN.fullmatch(column))
        ]
        self._named[kind, folded(name)] = iri
        self._labelled |= {(kind, folded(label.value)): iri for label in labels}
        self._names[kind][iri] = name
        self._labels[iri] = labels or [Literal(name)]

    def offer(self, resource: Resource) -> None:
        """Lets tables name a term of an upper ontology, unless its names are taken."""
        kind = "class" if resource.kind == "class" else "relation"
        local = split_iri(resource.iri)[1]
        labels = resource.preferred_labels
        for name in (local, *(label.value for label in labels)):
            self._labelled.setdefault((kind, folded(name)), resource.iri)
        self._names[kind].setdefault(resource.iri, resource.name("en") or local)
        self._labels.setdefault(resource.iri, labels)

    def find(self, kind: str, cell: str) -> str:
        key = kind, folded(cell)
        if iri := full_iri(cell) or self._named.get(key) or self._labelled.get(key):
            return iri
        advice = suggestion(cell.lower(), dict.fromkeys(self._names[kind].values()))
        raise RowError(f"'{cell}' is no known {kind}. {advice}")

    def name(self, kind: str, iri: str) -> str:
        return self._names[kind].get(iri, iri)

    def describe(self, kind: str, iri: str) -> Iterator[Triple]:
        if iri != RDFS.subClassOf:
            yield iri, RDF.type, _TYPES[kind]
            yield from ((iri, RDFS.label, label) for label in self._labels.get(iri, ()))
