"""A value as a line of text, for a report."""

from collections.abc import Iterator

from lodserver.history.concepts import Side
from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.model.roles import TEXT_ROLES
from lodserver.rdf.namespaces import RDF, RDFS, split_iri
from lodserver.rdf.terms import Literal, Properties, Term, is_blank, list_cells, nodes

_MAX_DEPTH = 20


class Link(str):
    """A detail of a change that is the IRI of a resource, where it might also have been a text."""

    __slots__ = ()


def note_wording(predicate: str, note: Term, side: Side) -> Literal:
    """A note as text. A node gives its texts, then the names of what it points to."""
    if isinstance(note, Literal):
        return note
    if not side.schema.is_part(predicate, note, side.graph):
        return Literal(side.name(note, ""))
    properties = side.graph.get(note, {})
    texts = sorted(side.schema.texts(properties))
    if not texts:
        return Literal(node_wording(note, side))
    language = _language_of(texts)
    wording = "; ".join(text.value for text in texts)
    targets = ", ".join(sorted(side.name(iri, language) for iri in _targets(properties)))
    if wording and targets:
        return Literal(f"{wording} → {targets}", language)
    return Literal(wording or targets, language)


def is_in_note_wording(predicate: str, value: Term, side: Side) -> bool:
    """Whether `note_wording` shows this statement about a node that has a text."""
    is_target = predicate == RDFS.seeAlso and isinstance(value, str) and not is_blank(value)
    return is_target or side.schema.role(predicate) in TEXT_ROLES


def _targets(properties: Properties) -> list[str]:
    return [iri for iri in nodes(properties, RDFS.seeAlso) if not is_blank(iri)]


def _language_of(texts: list[Literal]) -> str:
    """The language that all the texts are in, or ""."""
    languages = {text.language for text in texts}
    if len(languages) == 1:
        return languages.pop()
    return ""


def value_wording(predicate: str, value: Term, side: Side) -> Literal | Link:
    """A value as a report shows it: a text as it is, an IRI as a link, a part with all it says.

    A class expression is in Manchester syntax.
    """
    if isinstance(value, Literal):
        return value
    if not side.schema.is_part(predicate, value, side.graph):
        return Link(value)
    line = expression(value, side.graph, _plain_style(side), predicate)
    if line:
        return Literal(line)
    texts = side.schema.texts(side.graph.get(value, {}))
    return Literal(node_wording(value, side), _language_of(texts))


def _plain_style(side: Side) -> Style:
    def name(iri: str) -> str:
        short = _short_name(iri, side)
        return f"'{short}'" if " " in short else short

    return Style(name)


def node_wording(node: str, side: Side) -> str:
    """All that a node says, such as `[Axiom; annotatedSource: Sled; source: “Notes”]`."""
    return _NodeWriter(side).node(node, depth=0)


class _NodeWriter:
    """Words one node with its parts. A part that is met again, or lies too deep, is "…"."""

    def __init__(self, side: Side) -> None:
        self._side = side
        self._seen: set[str] = set()

    def node(self, node: str, depth: int) -> str:
        """A list in round brackets, and any other node in square ones."""
        if node in self._seen or depth > _MAX_DEPTH:
            return "…"
        self._seen.add(node)
        properties = self._side.graph.get(node, {})
        if len(properties) == 2:  # The cell of a list has rdf:first and rdf:rest, and no more.
            cells = list_cells(node, self._side.graph)
            if cells:
                members = [self._value(RDF.first, member, depth) for _, member in cells]
                return f"({', '.join(members)})"
        said = "; ".join(self._statements(properties, depth))
        if is_blank(node):
            return f"[{said}]"
        return f"<{node}> [{said}]"

    def _statements(self, properties: Properties, depth: int) -> Iterator[str]:
        """The types, and then each other property with its values."""
        for predicate in sorted(properties, key=lambda iri: (iri != RDF.type, iri)):
            worded = [self._value(predicate, value, depth) for value in properties[predicate]]
            values = ", ".join(sorted(worded))
            if predicate == RDF.type:
                yield values
            else:
                yield f"{_short_name(predicate, self._side)}: {values}"

    def _value(self, predicate: str, value: Term, depth: int) -> str:
        side = self._side
        if isinstance(value, Literal):
            return f"“{value.value}”"
        if not side.schema.is_part(predicate, value, side.graph):
            return _short_name(value, side)
        return expression(value, side.graph, _plain_style(side)) or self.node(value, depth + 1)


def _short_name(iri: str, side: Side) -> str:
    """The resource's label, or else the end of its IRI."""
    name = side.name(iri, "en")
    if name != iri:
        return name
    _, local_name = split_iri(iri.rstrip("/"))
    return local_name or iri
