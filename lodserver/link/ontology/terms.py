"""The classes and relations of an upper ontology, and the names that tables call them by."""

import re
from collections.abc import Iterator
from pathlib import Path

from lodserver.errors import InputError, suggestion
from lodserver.link.faults import Faults
from lodserver.link.files import full_iri, read_table
from lodserver.progress import Progress
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model.resources import Resource
from lodserver.rdf.namespaces import OWL, RDF, RDFS, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Literal, Triple
from lodserver.rdf.text import folded

_TYPES = {"class": OWL.Class, "relation": OWL.ObjectProperty}
_LABEL_COLUMN = re.compile(r"label(?:_?@([a-z]{2,3}(?:_[a-z]{4})?(?:_[a-z]{2}|_\d{3})?))?")


class RowError(Exception):
    """What is wrong with a row, and the way out."""


class Terms:
    """The terms that tables may name. The kind of a term is "class" or "relation"."""

    def __init__(self) -> None:
        # IRIs by kind and folded text. A name goes before a label.
        self._by_name: dict[tuple[str, str], str] = {}
        self._by_label: dict[tuple[str, str], str] = {}
        self._names: dict[str, dict[str, str]] = {kind: {} for kind in _TYPES}  # By kind and IRI.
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
        name = cells["name"]
        kind = cells["kind"].lower()
        iri = full_iri(cells["iri"])
        if kind not in _TYPES:
            raise RowError(f"'{kind}' is no kind of term. {suggestion(kind, _TYPES)}")
        if not folded(name) or not iri:
            raise RowError("a term needs a name and a full IRI, as in http://example.org/o#Thing.")
        labels = _labels_in(cells)
        self._by_name[kind, folded(name)] = iri
        for label in labels:
            self._by_label[kind, folded(label.value)] = iri
        self._names[kind][iri] = name
        self._labels[iri] = labels or [Literal(name)]

    def offer(self, resource: Resource) -> None:
        """Lets tables name a term of an upper ontology, unless its names are taken."""
        kind = "class" if resource.kind == "class" else "relation"
        _, local_name = split_iri(resource.iri)
        labels = resource.preferred_labels
        self._by_label.setdefault((kind, folded(local_name)), resource.iri)
        for label in labels:
            self._by_label.setdefault((kind, folded(label.value)), resource.iri)
        self._names[kind].setdefault(resource.iri, resource.name("en") or local_name)
        self._labels.setdefault(resource.iri, labels)

    def find(self, kind: str, cell: str) -> str:
        """The IRI of the term that a cell gives by IRI, name or label. Raises RowError."""
        key = kind, folded(cell)
        iri = full_iri(cell) or self._by_name.get(key) or self._by_label.get(key)
        if iri:
            return iri
        names = dict.fromkeys(self._names[kind].values())  # Each once, in the tables' order.
        raise RowError(f"'{cell}' is no known {kind}. {suggestion(cell.lower(), names)}")

    def name(self, kind: str, iri: str) -> str:
        """What to call a term in messages and reports: its name, or else its IRI."""
        return self._names[kind].get(iri, iri)

    def describe(self, kind: str, iri: str) -> Iterator[Triple]:
        """The triples that declare and label a term. rdfs:subClassOf needs none."""
        if iri == RDFS.subClassOf:
            return
        yield iri, RDF.type, _TYPES[kind]
        for label in self._labels.get(iri, ()):
            yield iri, RDFS.label, label


def _labels_in(cells: dict[str, str]) -> list[Literal]:
    """The labels in a row's columns such as label@en. Headings have _ for the - of a tag."""
    labels = []
    for column, text in cells.items():
        heading = _LABEL_COLUMN.fullmatch(column)
        if heading and text:
            language = (heading[1] or "").replace("_", "-")
            labels.append(Literal(text, conventional_case(language)))
    return labels
