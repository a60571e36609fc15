"""Putting paths and constraints into words, for shapes that give no message."""

from lodserver.quality.shapes.alternatives import SELF_PATH
from lodserver.quality.shapes.reading import Shapes
from lodserver.rdf.namespaces import SHACL
from lodserver.rdf.property_paths import PATH_FORMS
from lodserver.rdf.terms import Literal, Term, is_blank, list_cells

# By the property that states the constraint, whose value takes the place of the braces.
_DEMANDS = {
    "class": "The value must be of the class {}.",
    "datatype": "The value must be a well-formed {}.",
    "nodeKind": "The value must be of the kind {}.",
    "minCount": "The number of values must be at least {}.",
    "maxCount": "The number of values must be at most {}.",
    "minExclusive": "The value must be more than {}.",
    "minInclusive": "The value must be at least {}.",
    "maxExclusive": "The value must be less than {}.",
    "maxInclusive": "The value must be at most {}.",
    "minLength": "The number of characters must be at least {}.",
    "maxLength": "The number of characters must be at most {}.",
    "pattern": "The value must match the pattern {}.",
    "languageIn": "The language must be one of {}.",
    "uniqueLang": "There must be only one value in each language.",
    "equals": "The values must be the same as those of {}.",
    "disjoint": "The value must not also be one of {}.",
    "lessThan": "The value must be less than those of {}.",
    "lessThanOrEquals": "The value must not be more than those of {}.",
    "not": "It must not fit {}.",
    "and": "It must fit all of these: {}.",
    "or": "It must fit at least one of these: {}.",
    "xone": "It must fit exactly one of these: {}.",
    "node": "It must fit {}.",
    "qualifiedMinCount": "The number of values of the required kind must be at least {}.",
    "qualifiedMaxCount": "The number of values of the restricted kind must be at most {}.",
    "closed": "The shape does not allow this property.",
    "hasValue": "One of the values must be {}.",
    "in": "The value must be one of {}.",
}
_DEEPEST = 5  # Shapes and paths may contain themselves.
_MOST_LISTED = 10


def demand_of(shapes: Shapes, shape: str, component: str) -> str:
    """A sentence that says what a shape's constraint of this kind asks for."""
    name = component.removeprefix(SHACL.iri).removesuffix("ConstraintComponent")
    parameter = name[:1].lower() + name[1:]
    if parameter not in _DEMANDS:
        return "It breaks this shape."
    values = shapes.graph[shape].get(SHACL.iri + parameter, ())
    described = [_described(shapes, value, 0) for value in values]
    return _DEMANDS[parameter].format(" and ".join(described))


def path_of(shapes: Shapes, shape: str) -> str:
    """A property shape's path as SPARQL writes it, such as skos:broader+. Else it is ""."""
    paths = shapes.graph.get(shape, {}).get(SHACL.path)
    if not paths or paths == [SELF_PATH]:
        return ""
    return _path(shapes, paths[0], 0)


def _path(shapes: Shapes, path: Term, depth: int) -> str:
    if isinstance(path, Literal) or depth > _DEEPEST:
        return "…"
    if not is_blank(path):
        return shapes.short(path)
    properties = shapes.graph.get(path, {})
    for predicate, form in PATH_FORMS.items():
        if predicate in properties:
            return form.format(_path(shapes, properties[predicate][0], depth + 1))
    head: Term = path
    separator = "/"
    if SHACL.alternativePath in properties:
        head, separator = properties[SHACL.alternativePath][0], "|"
    cells = list_cells(head, shapes.graph) or []
    steps = separator.join(_path(shapes, step, depth + 1) for _, step in cells)
    return f"({steps})" if depth else steps


def _described(shapes: Shapes, value: Term, depth: int) -> str:
    """A text, a term, a list or a shape without a name, in few words."""
    if isinstance(value, Literal):
        return value.value
    if not is_blank(value):
        return shapes.short(value)
    if depth > _DEEPEST:
        return "…"
    cells = list_cells(value, shapes.graph)
    if cells is None:
        return _described_shape(shapes, value, depth)
    members = [_described(shapes, member, depth + 1) for _, member in cells[:_MOST_LISTED]]
    if len(cells) > _MOST_LISTED:
        members.append("…")
    return ", ".join(members)


def _described_shape(shapes: Shapes, shape: str, depth: int) -> str:
    """Such as "(dct:title, minCount 1)"."""
    parts = []
    path = path_of(shapes, shape)
    if path:
        parts.append(path)
    for predicate, values in shapes.graph.get(shape, {}).items():
        name = predicate.removeprefix(SHACL.iri)
        if name in _DEMANDS or name == "property":
            parts += [f"{name} {_described(shapes, value, depth + 1)}" for value in values]
    return f"({', '.join(parts)})"
