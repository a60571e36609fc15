"""The statements of a thesaurus while they are gathered."""

from collections import defaultdict

from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.terms import Properties, Term

Draft = dict[str, dict[str, set[Term]]]


def new_draft() -> Draft:
    """Sets of values by subject and property, each made when it is first used."""
    return defaultdict(lambda: defaultdict(set))


def in_order(draft: Draft) -> dict[str, Properties]:
    """The statements in an order that does not depend on that of the rows."""
    graph = {}
    for subject in sorted(draft, key=lambda subject: (subject.startswith("_"), subject)):
        about = draft[subject]
        predicates = sorted(about, key=lambda predicate: (predicate != SKOS.prefLabel, predicate))
        if predicates:
            graph[subject] = {p: sorted(about[p], key=str) for p in predicates}
    return graph
