"""Finding out which graphs of a store hold a publisher's data."""

from collections.abc import Callable
from typing import Any

from lodserver.external import virtuoso
from lodserver.rdf.writing.ntriples import quoted

MOST_GRAPHS_LISTED = 50
_TRIPLES_SAMPLED = 20

Ask = Callable[[str], list[Any]]  # Gives the rows of a query's answer.


def data_graphs(ask: Ask, is_virtuoso: bool, namespace: str = "") -> list[str]:
    """The names of the graphs that are not the store's own, or of `MOST_GRAPHS_LISTED` of them.

    With a `namespace`, only of those that describe something in it.
    """
    pattern = "GRAPH ?g { ?s ?p ?o }"
    if namespace:
        pattern += f" FILTER STRSTARTS(STR(?s), {quoted(namespace)})"
    # Virtuoso has about a dozen of its own, which must not use up the limit.
    rows = ask(f"SELECT DISTINCT ?g WHERE {{ {pattern} }} LIMIT {2 * MOST_GRAPHS_LISTED}")
    names = sorted(str(name) for (name,) in rows)
    if is_virtuoso:
        names = [name for name in names if not virtuoso.is_own_graph(name)]
    return names[:MOST_GRAPHS_LISTED]


def has_own_default_graph(ask: Ask, graphs: list[str]) -> bool:
    """Whether the default graph holds something, and is not the union of the named `graphs`."""
    if not ask("SELECT ?p WHERE { ?s ?p ?o } LIMIT 1"):
        return False
    for graph in graphs:
        sample = f"SELECT * WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} LIMIT {_TRIPLES_SAMPLED}"
        if ask(f"SELECT ?p WHERE {{ {{ {sample} }} FILTER NOT EXISTS {{ ?s ?p ?o }} }} LIMIT 1"):
            return True
    return False
