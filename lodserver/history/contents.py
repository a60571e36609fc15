"""Values compared by their content, so that the name of a blank node makes no difference."""

from collections.abc import Callable
from hashlib import sha1

from lodserver.rdf.digest import MAX_ROUNDS
from lodserver.rdf.terms import Graph, Term, is_blank
from lodserver.rdf.writing.ntriples import spell

# Whether a value, by its predicate, is a part of its subject: `Schema.is_part`.
IsPart = Callable[[str, Term, Graph], bool]


def content(term: Term, graph: Graph, around: tuple[str, ...] = ()) -> str:
    """A spelling of the term in which a blank node stands for what is said of it."""
    if not isinstance(term, str) or not is_blank(term):
        return spell(term)
    if term in around:
        return "[]"
    return node_content(term, graph, lambda _predicate, value, _graph: is_blank(value))


def value_content(predicate: str, value: Term, graph: Graph, is_part: IsPart) -> Term:
    """The value itself, or for a part a text that is equal for parts that say the same."""
    if isinstance(value, str) and is_part(predicate, value, graph):
        return node_content(value, graph, is_part)
    return value


def node_content(start: str, graph: Graph, is_part: IsPart) -> str:
    """A digest of what is said of a node and of its parts, to any depth."""
    said: dict[str, list[tuple[str, Term, bool]]] = {start: []}
    order, is_tree = [start], True
    for node in order:
        for predicate, values in graph.get(node, {}).items():
            for value in values:
                inside = is_part(predicate, value, graph)
                said[node].append((predicate, value, inside))
                if inside and value in said:
                    is_tree = False
                elif inside:
                    said[str(value)] = []
                    order.append(str(value))
    digests = dict.fromkeys(order, "")

    def digest(node: str) -> str:
        lines = [(p, digests[str(v)] if inside else repr(v)) for p, v, inside in said[node]]
        text = repr(["" if is_blank(node) else node, *sorted(lines)])
        return sha1(text.encode(), usedforsecurity=False).hexdigest()

    if is_tree:
        for node in reversed(order):
            digests[node] = digest(node)
    else:
        # With shared nodes or a loop there is no order to go by, so each round looks further.
        for _ in range(min(len(order), MAX_ROUNDS)):
            digests = {node: digest(node) for node in order}
    return f"[{digests[start]}]"
