"""Giving each sh:or a shape of its own.

A result names its shape, but not which of that shape's lists of alternatives failed. The
messages are often on the alternatives, so the right ones can only be found if there is one list.
"""

from dataclasses import replace

from lodserver.quality.shapes.reading import Shapes
from lodserver.rdf.namespaces import SHACL
from lodserver.rdf.terms import Properties

OR = SHACL.iri + "or"
# The path that leads from a node to itself alone: no step or one, along a property without uses.
SELF_PATH = "_:self"
_UNUSED_PROPERTY = "urn:x-lodserver:unused"


def with_alternatives_apart(shapes: Shapes) -> Shapes:
    """Shapes that give the same results, and in which no node shape has more than one sh:or."""
    graph = dict(shapes.graph)
    origins = dict(shapes.origins)
    graph[SELF_PATH] = {SHACL.zeroOrOnePath: [_UNUSED_PROPERTY]}
    for node, properties in shapes.graph.items():
        if len(properties.get(OR, ())) < 2 or SHACL.path in properties:
            continue
        remainder = dict(properties)
        parts = list(properties.get(SHACL.property, ()))
        for alternatives in remainder.pop(OR):
            part: Properties = {SHACL.path: [SELF_PATH], OR: [alternatives]}
            for shared in (SHACL.severity, SHACL.message):
                if shared in properties:
                    part[shared] = properties[shared]
            part_node = f"_:part{len(graph)}"
            graph[part_node] = part
            origins[part_node] = shapes.file_of(node)
            parts.append(part_node)
        remainder[SHACL.property] = parts
        graph[node] = remainder
    return replace(shapes, graph=graph, origins=origins)
