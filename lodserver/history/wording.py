"""A value as a line of text, for a report."""

from lodserver.history.concepts import Side
from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.namespaces import RDF, RDFS, split_iri
from lodserver.rdf.roles import TEXT_ROLES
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
    names = sorted(side.name(iri, language) for iri in _targets(properties))
    said = filter(None, ("; ".join(text.value for text in texts), ", ".join(names)))
    return Literal(" → ".join(said), language)


def is_in_note_wording(predicate: str, value: Term, side: Side) -> bool:
    """Whether `note_wording` shows this statement about a node that has a text."""
    is_target = predicate == RDFS.seeAlso and isinstance(value, str) and not is_blank(value)
    return is_target or side.schema.role(predicate) in TEXT_ROLES


def _targets(properties: Properties) -> list[str]:
    return [iri for iri in nodes(properties, RDFS.seeAlso) if not is_blank(iri)]


def _language_of(texts: list[Literal]) -> str:
    return texts[0].language if len({text.language for text in texts}) == 1 else ""


def value_wording(predicate: str, value: Term, side: Side) -> Literal | Link:
    """A text as it is, an IRI as a link, and a part with all that it says.

    A class expression is in Manchester syntax.
    """
    if isinstance(value, Literal):
        return value
    if not side.schema.is_part(predicate, value, side.graph):
        return Link(value)
    if line := expression(value, side.graph, _plain_style(side), predicate):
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
    return _inside(node, side, set(), 0)


def _inside(node: str, side: Side, seen: set[str], depth: int) -> str:
    if node in seen or depth > _MAX_DEPTH:
        return "…"
    seen.add(node)

    def worded(predicate: str, value: Term) -> str:
        if isinstance(value, Literal):
            return f"“{value.value}”"
        if side.schema.is_part(predicate, value, side.graph):
            return expression(value, side.graph, _plain_style(side)) or _inside(
                value, side, seen, depth + 1
            )
        return _short_name(value, side)

    properties = side.graph.get(node, {})
    if len(properties) == 2 and (cells := list_cells(node, side.graph)):
        return f"({', '.join(worded(RDF.first, member) for _, member in cells)})"
    said = []
    for predicate in sorted(properties, key=lambda p: (p != RDF.type, p)):
        values = ", ".join(sorted(worded(predicate, value) for value in properties[predicate]))
        said.append(
            values if predicate == RDF.type else f"{_short_name(predicate, side)}: {values}"
        )
    own_iri = "" if is_blank(node) else f"<{node}> "
    return f"{own_iri}[{'; '.join(said)}]"


def _short_name(iri: str, side: Side) -> str:
    name = side.name(iri, "en")
    return split_iri(iri.rstrip("/"))[1] or iri if name == iri else name
