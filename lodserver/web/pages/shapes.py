"""A SHACL shape's properties as the rows of a table."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.namespaces import RDF, SHACL
from lodserver.rdf.terms import (
    Graph,
    Literal,
    Properties,
    Term,
    is_blank,
    list_cells,
    literals,
    nodes,
    text_of,
)
from lodserver.vocab.description import linked_iris
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import humanised
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rdfa import Annotator
from lodserver.web.rendering import Frame

_MOST_DEPTH = 6
_VALUE_KINDS = SHACL.terms("class datatype node nodeKind hasValue")
_VALUE_LISTS = {SHACL.iri + word: word for word in ("or", "and", "xone")}
_ONE_OF = f"{SHACL.iri}in"
_TEXTS = SHACL.terms("name description")
_IN_OWN_COLUMNS = {
    *(RDF.type, _ONE_OF, *_VALUE_KINDS, *_VALUE_LISTS, *_TEXTS),
    *SHACL.terms("path order minCount maxCount"),
}
_PATH_MARKS = {
    SHACL.inversePath: "^{}",
    SHACL.zeroOrMorePath: "{}*",
    SHACL.oneOrMorePath: "{}+",
    SHACL.zeroOrOnePath: "{}?",
}


class ShapeRow(NamedTuple):
    path: Markup
    values: Markup
    cardinality: str
    notes: list[Markup]


def shape_rows(frame: Frame, release: Release, graph: Graph, shapes: list[str]) -> list[ShapeRow]:
    """`shapes` are property shapes. Those that are blank nodes are described in `graph`."""
    graph = {**graph, **release.index.describe([iri for iri in shapes if not is_blank(iri)])}
    table = _Table(frame, release, graph)
    rows = [(_order(graph.get(shape, {})), table.row(shape)) for shape in shapes]
    return [row for _, row in sorted(rows, key=lambda pair: (pair[0], pair[1].path.striptags()))]


def _order(shape: Properties) -> float:
    try:
        return float(literals(shape, SHACL.order)[0].value)
    except (IndexError, ValueError):
        return float("inf")


class _Table:
    def __init__(self, frame: Frame, release: Release, graph: Graph) -> None:
        self._graph = graph
        self._frame = frame
        cards = frame.linker.load([*graph, *linked_iris(graph)])
        self._rdfa = Annotator(graph, cards, release.index.schema, frame.linker, release.prefixes)

    def row(self, node: str) -> ShapeRow:
        shape = self._graph.get(node, {})
        path = " ".join(self._path(value, 0) for value in shape.get(SHACL.path, [node]))
        least = "".join(map(text_of, shape.get(SHACL.minCount, [])[:1])) or "0"
        most = "".join(map(text_of, shape.get(SHACL.maxCount, [])[:1])) or "*"
        return ShapeRow(
            Markup(path),
            Markup(self._values(shape, 0)),
            least if least == most else f"{least}..{most}",
            [Markup(note) for note in self._notes(node, shape)],
        )

    def _term(self, value: Term, depth: int = 0) -> str:
        if isinstance(value, str) and value.startswith(SHACL.iri):
            return escape(humanised(value))
        if depth < _MOST_DEPTH and (members := self._members(value)):
            return ", ".join(self._term(member, depth + 1) for member in members)
        return self._rdfa.plain(value)

    def _members(self, head: Term) -> list[Term]:
        return [member for _, member in list_cells(head, self._graph) or ()]

    def _path(self, value: Term, depth: int) -> str:
        """As a property path of SPARQL."""
        if not is_blank(value) or depth > _MOST_DEPTH:
            return self._term(value)
        said = self._graph.get(str(value), {})
        for predicate, mark in _PATH_MARKS.items():
            if predicate in said:
                return mark.format(self._path(said[predicate][0], depth + 1))
        choice = said.get(SHACL.alternativePath)
        steps = [
            self._path(step, depth + 1) for step in self._members(choice[0] if choice else value)
        ]
        line = (" | " if choice else " / ").join(steps) or self._term(value)
        return f"({line})" if depth else line

    def _values(self, shape: Properties, depth: int) -> str:
        found = [self._term(value) for kind in _VALUE_KINDS for value in shape.get(kind, ())]
        found += [f"{{{self._term(head)}}}" for head in shape.get(_ONE_OF, ())]
        for predicate, word in _VALUE_LISTS.items():
            for head in nodes(shape, predicate):
                options = [self._option(member, depth + 1) for member in self._members(head)]
                line = f" {self._rdfa.style.keyword(word)} ".join(options)
                found.append(f"({line})" if depth else line)
        return ", ".join(found)

    def _option(self, member: Term, depth: int) -> str:
        """One of the shapes in a list: briefly, if it says no more than what the values are."""
        said = self._graph.get(str(member), {}) if is_blank(member) else {}
        is_brief = said and said.keys() <= {*_VALUE_KINDS, *_VALUE_LISTS, _ONE_OF}
        return self._values(said, depth) if is_brief and depth < _MOST_DEPTH else self._term(member)

    def _notes(self, node: str, shape: Properties) -> list[str]:
        notes = []
        is_named = bool(shape) and not is_blank(node)
        if is_named:
            notes.append(self._rdfa.link("", node))
        for predicate in (SHACL.description,) if is_named else _TEXTS:
            texts = literals(shape, predicate)
            in_language = [text for text in texts if text.language in ("", self._frame.language)]
            notes += [self._term(Literal(*text[:2])) for text in in_language or texts[:1]]
        for predicate in sorted(shape.keys() - _IN_OWN_COLUMNS):
            values = ", ".join(self._term(value) for value in shape[predicate])
            heading = self._frame.linker.heading(predicate)
            notes.append(f'<span class="lead">{heading}:</span> {values}')
        return notes
