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
    OWL.minCardinality: "min",
    OWL.minQualifiedCardinality: "min",
    OWL.maxCardinality: "max",
    OWL.maxQualifiedCardinality: "max",
    OWL.cardinality: "exactly",
    OWL.qualifiedCardinality: "exactly",
}
_QUALIFIERS = OWL.terms("onClass onDataRange")
_COMPLEMENTS = OWL.terms("complementOf datatypeComplementOf")
_CONNECTIVES = {OWL.intersectionOf: "and", OWL.unionOf: "or"}
_FACETS = {
    XSD.minInclusive: ">=",
    XSD.minExclusive: ">",
    XSD.maxInclusive: "<=",
    XSD.maxExclusive: "<",
    XSD.length: "length",
    XSD.minLength: "minLength",
    XSD.maxLength: "maxLength",
    XSD.pattern: "pattern",
    XSD.totalDigits: "totalDigits",
    XSD.fractionDigits: "fractionDigits",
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
    """Writes one expression, and counts its nodes so as to give up on one that is too large."""

    def __init__(self, graph: Graph, style: Style) -> None:
        self._graph = graph
        self._style = style
        self._nodes = 0

    def whole(self, value: Term, depth: int) -> str:
        """The line for a literal, a name or an expression, without brackets around it."""
        if isinstance(value, Literal):
            return self._literal(value)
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
        if predicate == OWL.inverseOf:
            return f"{self._style.keyword('inverse')} {self._operand(inner, depth + 1)}"
        if predicate in _COMPLEMENTS:
            return f"{self._style.keyword('not')} {self._operand(inner, depth + 1)}"
        raise _NoExpressionError

    def _literal(self, literal: Literal) -> str:
        if literal.datatype in _BARE_DATATYPES:
            return self._style.text(literal.value)
        return self._style.text(f'"{literal.value}"')

    def _said(self, node: str) -> dict[str, Term]:
        """The one value of each of the node's properties but its type."""
        properties: Properties = self._graph.get(node, {})
        said = {}
        for predicate, values in properties.items():
            if predicate == RDF.type:
                continue
            if len(values) != 1:
                raise _NoExpressionError
            said[predicate] = values[0]
        return said

    def _operand(self, value: Term, depth: int) -> str:
        """The line for `value`, in brackets unless it holds together by itself."""
        line = self.whole(value, depth)
        if not is_blank(value):
            return line
        said = self._said(str(value))
        if OWL.oneOf in said or OWL.onDatatype in said:
            return line
        return f"({line})"

    def _members(self, head: Term) -> list[Term]:
        cells = list_cells(head, self._graph)
        if cells is None:
            raise _NoExpressionError
        return [member for _, member in cells]

    def listed(self, predicate: str, head: Term, depth: int) -> str:
        """The line for the list at `head`, joined in the way that `predicate` asks for."""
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
        if predicate == OWL.oneOf:
            return "{" + ", ".join(lines) + "}"
        return ", ".join(lines)

    def _restriction(self, said: dict[str, Term], depth: int) -> str:
        keyword = self._style.keyword
        property_name = self.whole(said.pop(OWL.onProperty), depth)
        qualifiers = []
        for predicate in _QUALIFIERS:
            if predicate in said:
                qualifiers.append(self._operand(said.pop(predicate), depth))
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
            lines.append(" ".join([property_name, *words]))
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
        datatype = self.whole(said[OWL.onDatatype], depth)
        return f"{datatype}[{', '.join(facets)}]"
