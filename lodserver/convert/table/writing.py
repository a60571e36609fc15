"""A thesaurus as a table that `convert table` reads back: one row for each concept."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator

import msgspec

from lodserver.convert.table.columns import Column, heading_of
from lodserver.convert.table.headings import LABELS, MATCHES, NOTES
from lodserver.convert.table.prefixed_iris import absolute
from lodserver.rdf.model.resources import Model, Resource, linked, worded
from lodserver.rdf.model.roles import NOTE_ROLES, Role
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.terms import Literal

_FIELD_ORDER = (
    *("id", "notation", *LABELS, "broader", "related"),
    *(*NOTES, *MATCHES, "deprecated", "replacedBy"),
)
_ONE_VALUE = ("id", "prefLabel", "deprecated")
_LINK_FIELDS = {
    "related": Role.RELATED,
    **{field: SKOS.iri + field for field in MATCHES},
}
# A note of a role that tables have no column for is a plain note.
_NOTE_FIELDS = dict.fromkeys(NOTE_ROLES, "note") | {SKOS.iri + field: field for field in NOTES}

_Key = tuple[str, str]  # The field and the language of a column.
_Row = dict[_Key, list[str]]


class _Rows:
    """The rows while they are gathered. Texts are kept as JSON, which takes far less memory."""

    def __init__(self) -> None:
        self._texts: dict[str, bytes] = {}
        self._links: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self.characters: dict[_Key, set[str]] = defaultdict(set)  # Of each column in use.

    def __contains__(self, iri: str) -> bool:
        return iri in self._texts

    def add(self, iri: str, texts: _Row) -> None:
        for key, values in texts.items():
            self.characters[key].update(*values)
        self._texts[iri] = msgspec.json.encode(list(texts.items()))

    def add_link(self, source: str, field: str, target: str) -> None:
        self.characters.setdefault((field, ""), set())
        self._links[source].append((field, target))

    def __iter__(self) -> Iterator[_Row]:
        decoder = msgspec.json.Decoder(list[tuple[_Key, list[str]]])
        for iri, texts in self._texts.items():
            row: _Row = defaultdict(list, decoder.decode(texts))
            for field, target in self._links.get(iri, ()):
                row[field, ""].append(target)
            yield row


def table_of(model: Model, prefix: str) -> Iterator[list[str]]:
    """The header and the rows. `prefix` is what the thesaurus's own IRIs start with."""
    rows = _Rows()
    links: list[tuple[str, str, str]] = []
    for concept in model.concepts():
        rows.add(concept.iri, _texts(concept))
        for field, target in _links(concept):
            links.append((sys.intern(concept.iri), field, sys.intern(target)))
    for source, field, target in links:
        # The converter refuses a reference into the thesaurus that leads to no row.
        is_known = target in rows or field in MATCHES or not target.startswith(prefix)
        if target != source and is_known and absolute(target) == target:
            rows.add_link(source, field, target)
    links.clear()
    columns = _with_separators(rows.characters)
    yield [heading_of(column) for column in columns.values()]
    for row in rows:
        yield [_cell(row[key], column) if key in row else "" for key, column in columns.items()]


def _cell(values: list[str], column: Column) -> str:
    return (column.separator or "|").join(dict.fromkeys(values))


def _texts(concept: Resource) -> _Row:
    row: _Row = defaultdict(list)

    def put(field: str, texts: Iterable[Literal]) -> None:
        for text in texts:
            row[field, text.language].append(text.value)

    row["id", ""] = [concept.iri]
    put("notation", (Literal(notation) for notation in concept.notations if notation.strip()))
    for label in concept.preferred_labels:
        if ("prefLabel", label.language) in row:
            put("altLabel", [label])
        else:
            put("prefLabel", [label])
    put("altLabel", concept.synonyms)
    put("hiddenLabel", concept.hidden_labels)
    for role in _NOTE_FIELDS.keys() & concept.roles.keys():
        put(_NOTE_FIELDS[role], worded(concept.roles, role))
    if concept.deprecated:
        row["deprecated", ""] = ["yes"]
    for values in row.values():
        values.sort()
    return row


def _links(concept: Resource) -> Iterator[tuple[str, str]]:
    """The field and the target of each link."""
    links = concept.model.links
    for parent in links.parents(concept.iri):
        yield "broader", parent
    for field, role in _LINK_FIELDS.items():
        for target in linked(concept.roles, role):
            yield field, target
    if concept.deprecated:
        for successor in links.successors(concept.iri):
            yield "replacedBy", successor


def _with_separators(characters: dict[_Key, set[str]]) -> dict[_Key, Column]:
    """The columns in use, in order. Each one of texts gets a separator that none of them has."""
    columns = {}
    for field, language in sorted(characters, key=lambda key: (_FIELD_ORDER.index(key[0]), key)):
        separator = ""
        if field in ("notation", *LABELS, *NOTES) and field not in _ONE_VALUE:
            separator = _unused_mark(characters[field, language])
        columns[field, language] = Column(field, language, separator=separator)
    return columns


def _unused_mark(characters: set[str]) -> str:
    for mark in "|¦§":
        if mark not in characters:
            return mark
    code_point = ord("■")
    while chr(code_point) in characters:
        code_point += 1
    return chr(code_point)
