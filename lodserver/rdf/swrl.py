"""A SWRL rule as one line, such as "Boat(?b) → Large(?b)"."""

from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.namespaces import RDF, SWRL, split_iri
from lodserver.rdf.terms import Graph, Literal, Term, is_blank, nodes
from lodserver.rdf.walk import reachable

_PREDICATES = SWRL.terms("classPredicate propertyPredicate dataRange builtin")
_OF_TYPE = {SWRL.SameIndividualAtom: "sameAs", SWRL.DifferentIndividualsAtom: "differentFrom"}


def rule_line(rule: str, graph: Graph, style: Style) -> str:
    """The rule's body and head. `graph` has its nodes and its variables."""
    sides = []
    for side in (SWRL.body, SWRL.head):
        atoms = _members(nodes(graph[rule], side), graph)
        sides.append(" ∧ ".join(_atom(str(atom), graph, style) for atom in atoms))
    return " → ".join(sides)


def _members(heads: list[str], graph: Graph) -> list[Term]:
    """The members of a list. Unlike most, those of SWRL give their cells a type."""
    cells = reachable(heads, lambda cell: nodes(graph.get(cell, {}), RDF.rest))
    return [member for cell in cells for member in graph.get(cell, {}).get(RDF.first, ())]


def _atom(node: str, graph: Graph, style: Style) -> str:
    atom = graph.get(node, {})
    names = [_term(name, graph, style) for name in nodes(atom, *_PREDICATES)]
    names += [
        style.keyword(_OF_TYPE[type_]) for type_ in nodes(atom, RDF.type) if type_ in _OF_TYPE
    ]
    arguments = [*atom.get(SWRL.argument1, ()), *atom.get(SWRL.argument2, ())]
    arguments += _members(nodes(atom, SWRL.arguments), graph)
    return f"{' '.join(names)}({', '.join(_term(one, graph, style) for one in arguments)})"


def _term(value: Term, graph: Graph, style: Style) -> str:
    if isinstance(value, Literal):
        return style.text(value.value if value.datatype else f'"{value.value}"')
    if SWRL.Variable in graph.get(value, {}).get(RDF.type, ()):
        _, name = split_iri(value)
        return style.text(f"?{name or value}")
    if is_blank(value):
        return f"({expression(value, graph, style) or '…'})"
    return style.name(value)
