"""Values compared by their content, so that the name of a blank node makes no difference."""

from collections.abc import Callable
from hashlib import sha1
from typing import NamedTuple

from lodserver.rdf.digest import MAX_ROUNDS
from lodserver.rdf.terms import Graph, Term, is_blank
from lodserver.rdf.writing.ntriples import spell

# Whether a value, by its predicate, is a part of its subject: `Schema.is_part`.
IsPart = Callable[[str, Term, Graph], bool]


class _Node(NamedTuple):
    """What is said of one node."""

    values: list[tuple[str, str]]  # Each predicate with the spelling of a value that is no part.
    parts: list[tuple[str, str]]  # Each predicate with the name of a part.


def content(term: Term, graph: Graph, around: tuple[str, ...] = ()) -> str:
    """A spelling of the term in which a blank node stands for what is said of it."""
    if not isinstance(term, str) or not is_blank(term):
        return spell(term)
    if term in around:
        return "[]"
    return node_content(term, graph, _is_blank_part)


def _is_blank_part(_predicate: str, value: Term, _graph: Graph) -> bool:
    return is_blank(value)


def value_content(predicate: str, value: Term, graph: Graph, is_part: IsPart) -> Term:
    """The value itself, or for a part a text that is equal for parts that say the same."""
    if isinstance(value, str) and is_part(predicate, value, graph):
        return node_content(value, graph, is_part)
    return value


def node_content(start: str, graph: Graph, is_part: IsPart) -> str:
    """A digest of what is said of a node and of its parts, to any depth."""
    nodes, is_tree = _with_parts(start, graph, is_part)
    digests = dict.fromkeys(nodes, "")
    if is_tree:
        for name in reversed(nodes):
            digests[name] = _digest(name, nodes[name], digests)
    else:
        # With shared nodes or a loop there is no order to go by, so each round looks further.
        for _ in range(min(len(nodes), MAX_ROUNDS)):
            digests = {name: _digest(name, node, digests) for name, node in nodes.items()}
    return f"[{digests[start]}]"


def _with_parts(start: str, graph: Graph, is_part: IsPart) -> tuple[dict[str, _Node], bool]:
    """A node and all its parts, the outermost first, and whether they form a tree."""
    nodes = {start: _Node([], [])}
    is_tree = True
    names = [start]
    for name in names:  # The list grows as parts are found.
        node = nodes[name]
        for predicate, values in graph.get(name, {}).items():
            for value in values:
                if not is_part(predicate, value, graph):
                    node.values.append((predicate, repr(value)))
                    continue
                part = str(value)
                node.parts.append((predicate, part))
                if part in nodes:
                    is_tree = False
                else:
                    nodes[part] = _Node([], [])
                    names.append(part)
    return nodes, is_tree


def _digest(name: str, node: _Node, digests: dict[str, str]) -> str:
    """The digest of one node, given those of its parts."""
    parts = [(predicate, digests[part]) for predicate, part in node.parts]
    iri = "" if is_blank(name) else name
    text = repr([iri, *sorted(node.values + parts)])
    return sha1(text.encode(), usedforsecurity=False).hexdigest()
