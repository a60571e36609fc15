"""A SHACL shape's properties as the rows of a table."""

from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.namespaces import RDF, SHACL
from lodserver.rdf.property_paths import PATH_FORMS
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
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import Annotator

_MOST_DEPTH = 6
_VALUE_KINDS = SHACL.terms("class datatype node nodeKind hasValue")
_VALUE_LISTS = {SHACL.iri + word: word for word in ("or", "and", "xone")}
_ONE_OF = f"{SHACL.iri}in"
_TEXTS = SHACL.terms("name description")
_ABOUT_VALUES = {*_VALUE_KINDS, *_VALUE_LISTS, _ONE_OF}
_IN_OWN_COLUMNS = {RDF.type, *_ABOUT_VALUES, *_TEXTS, *SHACL.terms("path order minCount maxCount")}


class ShapeRow(NamedTuple):
    """What a shape asks of one property."""

    path: Markup
    values: Markup
    cardinality: str
    notes: list[Markup]


def shape_rows(frame: Frame, release: Release, graph: Graph, shapes: list[str]) -> list[ShapeRow]:
    """A row for each of the property shapes. Those that are blank nodes are in `graph`."""
    named = [shape for shape in shapes if not is_blank(shape)]
    graph = {**graph, **release.index.describe(named)}
    table = _Table(frame, release, graph)
    rows = {shape: table.row(shape) for shape in shapes}

    def position(shape: str) -> tuple[float, str]:
        return _order(graph.get(shape, {})), rows[shape].path.striptags()

    return [rows[shape] for shape in sorted(shapes, key=position)]


def _order(shape: Properties) -> float:
    """The shape's `sh:order`. One without goes last."""
    try:
        return float(literals(shape, SHACL.order)[0].value)
    except (IndexError, ValueError):
        return float("inf")


def _cardinality(shape: Properties) -> str:
    """How many values there may be, such as "1" or "0..*"."""
    least = _first_text(shape, SHACL.minCount) or "0"
    most = _first_text(shape, SHACL.maxCount) or "*"
    return least if least == most else f"{least}..{most}"


def _first_text(shape: Properties, predicate: str) -> str:
    values = shape.get(predicate)
    return text_of(values[0]) if values else ""


def _bracketed(line: str, depth: int) -> str:
    """The line in brackets, if it stands inside another."""
    return f"({line})" if depth else line


class _Table:
    def __init__(self, frame: Frame, release: Release, graph: Graph) -> None:
        self._graph = graph
        self._frame = frame
        cards = frame.linker.load([*graph, *linked_iris(graph)])
        schema = release.index.schema
        self._new_annotator = partial(
            Annotator, graph, cards, schema, frame.linker, release.prefixes
        )
        self._rdfa = self._new_annotator()

    def row(self, node: str) -> ShapeRow:
        """The row for a property shape."""
        self._rdfa = self._new_annotator()  # Rows share nodes, and each shows them in full.
        shape = self._graph.get(node, {})
        path = " ".join(self._path(value, 0) for value in shape.get(SHACL.path, [node]))
        return ShapeRow(
            path=Markup(path),
            values=Markup(self._values(shape, 0)),
            cardinality=_cardinality(shape),
            notes=[Markup(note) for note in self._notes(node, shape)],
        )

    def _term(self, value: Term, depth: int = 0) -> str:
        """A value as HTML: a term of SHACL in words, and a list as its members."""
        if isinstance(value, str) and value.startswith(SHACL.iri):
            return escape(humanised(value))
        members = self._members(value)
        if members and depth < _MOST_DEPTH:
            return ", ".join(self._term(member, depth + 1) for member in members)
        if isinstance(value, str) and not is_blank(value):
            return self._rdfa.link("", value, is_term=True)
        return self._rdfa.plain(value)

    def _members(self, head: Term) -> list[Term]:
        return [member for _, member in list_cells(head, self._graph) or ()]

    def _path(self, value: Term, depth: int) -> str:
        """A path of SHACL, written as a property path of SPARQL."""
        if not is_blank(value) or depth > _MOST_DEPTH:
            return self._term(value)
        properties = self._graph.get(str(value), {})
        for predicate, mark in PATH_FORMS.items():
            if predicate in properties:
                return mark.format(self._path(properties[predicate][0], depth + 1))
        alternatives = properties.get(SHACL.alternativePath)
        if alternatives:
            separator, steps = " | ", self._members(alternatives[0])
        else:
            separator, steps = " / ", self._members(value)
        line = separator.join(self._path(step, depth + 1) for step in steps)
        return _bracketed(line or self._term(value), depth)

    def _values(self, shape: Properties, depth: int) -> str:
        """What a shape says its values are."""
        found = []
        for kind in _VALUE_KINDS:
            found += [self._term(value) for value in shape.get(kind, ())]
        for head in shape.get(_ONE_OF, ()):
            found.append("{" + self._term(head) + "}")
        for predicate, word in _VALUE_LISTS.items():
            for head in nodes(shape, predicate):
                options = [self._option(member, depth + 1) for member in self._members(head)]
                line = f" {self._rdfa.style.keyword(word)} ".join(options)
                found.append(_bracketed(line, depth))
        return ", ".join(found)

    def _option(self, member: Term, depth: int) -> str:
        """One of the shapes in a list: briefly, if it says no more than what the values are."""
        if is_blank(member) and depth < _MOST_DEPTH:
            shape = self._graph.get(str(member))
            if shape and shape.keys() <= _ABOUT_VALUES:
                return self._values(shape, depth)
        return self._term(member)

    def _notes(self, node: str, shape: Properties) -> list[str]:
        """The shape's name and description, and all that has no column of its own."""
        if shape and not is_blank(node):
            notes = [self._rdfa.link("", node)]
        else:
            notes = self._texts(shape, SHACL.name)
        notes += self._texts(shape, SHACL.description)
        for predicate in sorted(shape.keys() - _IN_OWN_COLUMNS):
            values = ", ".join(self._term(value) for value in shape[predicate])
            heading = self._frame.linker.heading(predicate)
            notes.append(f'<span class="lead">{heading}:</span> {values}')
        return notes

    def _texts(self, shape: Properties, predicate: str) -> list[str]:
        """The texts of a property in the reader's language, or else its first."""
        texts = literals(shape, predicate)
        in_language = [text for text in texts if text.language in ("", self._frame.language)]
        shown = in_language or texts[:1]
        return [self._term(Literal(text.value, text.language)) for text in shown]
