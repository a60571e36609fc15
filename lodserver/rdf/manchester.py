"""OWL's class expressions and data ranges as one line of Manchester syntax."""

from collections.abc import Callable
from typing import NamedTuple

from lodserver.rdf.namespaces import OWL, RDF, XSD
from lodserver.rdf.terms import Graph, Literal, Properties, Term, is_blank, list_cells, text_of

# A larger expression, which may also be a loop, is left to be shown as the nodes that it is.
_MOST_NODES = 2000
_MOST_DEPTH = 40
_QUANTIFIERS = {OWL.someValuesFrom: "some", OWL.allValuesFrom: "only", OWL.hasValue: "value"}
_CARDINALITIES = {
    **dict.fromkeys(OWL.terms("minCardinality minQualifiedCardinality"), "min"),
    **dict.fromkeys(OWL.terms("maxCardinality maxQualifiedCardinality"), "max"),
    **dict.fromkeys(OWL.terms("cardinality qualifiedCardinality"), "exactly"),
}
_QUALIFIERS = OWL.terms("onClass onDataRange")
_COMPLEMENTS = OWL.terms("complementOf datatypeComplementOf")
_CONNECTIVES = {OWL.intersectionOf: "and", OWL.unionOf: "or"}
_FACETS = {
    XSD.minInclusive: ">=",
    XSD.minExclusive: ">",
    XSD.maxInclusive: "<=",
    XSD.maxExclusive: "<",
    **{XSD.iri + name: name for name in ("length", "minLength", "maxLength", "pattern")},
    **{XSD.iri + name: name for name in ("totalDigits", "fractionDigits")},
    RDF.langRange: "langRange",
}
_BARE_DATATYPES = XSD.terms("integer int long nonNegativeInteger decimal float double boolean")

# Properties whose value is a list that reads as one line.
LIST_AXIOMS = (*_CONNECTIVES, *OWL.terms("oneOf propertyChainAxiom disjointUnionOf hasKey members"))
# The properties by which an expression refers to the terms in it.
EXPRESSION_LINKS = frozenset(
    {OWL.onProperty, OWL.onDatatype, RDF.first, *_QUANTIFIERS, *_QUALIFIERS, *_COMPLEMENTS}
)


class Style(NamedTuple):
    """How the pieces of a line are written, as plain text or as HTML."""

    name: Callable[[str], str]
    keyword: Callable[[str], str] = str
    text: Callable[[str], str] = str


class _NoExpressionError(Exception):
    """The nodes say something that the syntax would hide."""


def expression(value: Term, graph: Graph, style: Style, predicate: str = "") -> str | None:
    """The line for a blank `value` of `predicate`, or None if it is no expression."""
    if not is_blank(value):
        return None
    writer = _Writer(graph, style)
    try:
        if predicate in LIST_AXIOMS:
            return writer.listed(predicate, value, 0)
        return writer.whole(value, 0)
    except _NoExpressionError:
        return None


class _Writer:
    def __init__(self, graph: Graph, style: Style) -> None:
        self._graph = graph
        self._style = style
        self._nodes = 0

    def whole(self, value: Term, depth: int) -> str:
        if isinstance(value, Literal):
            is_bare = value.datatype in _BARE_DATATYPES
            return self._style.text(value.value if is_bare else f'"{value.value}"')
        if not is_blank(value):
            return self._style.name(value)
        self._nodes += 1
        if self._nodes > _MOST_NODES or depth > _MOST_DEPTH:
            raise _NoExpressionError
        said = self._said(value)
        if OWL.onProperty in said:
            return self._restriction(said, depth + 1)
        if said.keys() == {OWL.onDatatype, OWL.withRestrictions}:
            return self._restricted_datatype(said, depth + 1)
        if len(said) != 1:
            raise _NoExpressionError
        ((predicate, inner),) = said.items()
        if predicate in (*_CONNECTIVES, OWL.oneOf):
            return self.listed(predicate, inner, depth + 1)
        if predicate in (*_COMPLEMENTS, OWL.inverseOf):
            keyword = "inverse" if predicate == OWL.inverseOf else "not"
            return f"{self._style.keyword(keyword)} {self._operand(inner, depth + 1)}"
        raise _NoExpressionError

    def _said(self, node: str) -> dict[str, Term]:
        """The one value of each of the node's properties but its type."""
        properties: Properties = self._graph.get(node, {})
        said = {p: values for p, values in properties.items() if p != RDF.type}
        if any(len(values) != 1 for values in said.values()):
            raise _NoExpressionError
        return {predicate: values[0] for predicate, values in said.items()}

    def _operand(self, value: Term, depth: int) -> str:
        """In brackets, unless it holds together by itself."""
        line = self.whole(value, depth)
        if not is_blank(value) or self._said(str(value)).keys() & {OWL.oneOf, OWL.onDatatype}:
            return line
        return f"({line})"

    def _members(self, head: Term) -> list[Term]:
        cells = list_cells(head, self._graph)
        if cells is None:
            raise _NoExpressionError
        return [member for _, member in cells]

    def listed(self, predicate: str, head: Term, depth: int) -> str:
        members = self._members(head)
        if not members and predicate != OWL.oneOf:
            raise _NoExpressionError
        if predicate in _CONNECTIVES:
            keyword = self._style.keyword(_CONNECTIVES[predicate])
            named_first = sorted(members, key=is_blank)
            return f" {keyword} ".join(self._operand(member, depth) for member in named_first)
        lines = [self.whole(member, depth) for member in members]
        if predicate == OWL.propertyChainAxiom:
            return f" {self._style.keyword('o')} ".join(lines)
        return f"{{{', '.join(lines)}}}" if predicate == OWL.oneOf else ", ".join(lines)

    def _restriction(self, said: dict[str, Term], depth: int) -> str:
        keyword = self._style.keyword
        on = self.whole(said.pop(OWL.onProperty), depth)
        qualifiers = [self._operand(said.pop(p), depth) for p in _QUALIFIERS if p in said]
        lines = []
        for predicate, value in sorted(said.items(), reverse=True):
            if predicate in _CARDINALITIES:
                number = self._style.text(text_of(value))
                words = [keyword(_CARDINALITIES[predicate]), number, *qualifiers]
            elif predicate in _QUANTIFIERS and not qualifiers:
                words = [keyword(_QUANTIFIERS[predicate]), self._operand(value, depth)]
            elif predicate == OWL.hasSelf and text_of(value) in ("true", "1"):
                words = [keyword("Self")]
            else:
                raise _NoExpressionError
            lines.append(" ".join([on, *words]))
        if not lines:
            raise _NoExpressionError
        return f" {keyword('and')} ".join(lines)

    def _restricted_datatype(self, said: dict[str, Term], depth: int) -> str:
        facets = []
        for member in self._members(said[OWL.withRestrictions]):
            stated = self._said(str(member))
            if not stated or not stated.keys() <= _FACETS.keys():
                raise _NoExpressionError
            for facet, value in stated.items():
                facets.append(f"{self._style.text(_FACETS[facet])} {self.whole(value, depth)}")
        return f"{self.whole(said[OWL.onDatatype], depth)}[{', '.join(facets)}]"
