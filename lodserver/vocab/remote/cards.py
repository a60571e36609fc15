"""The cards of many resources, from one query."""

from collections.abc import Iterable

from lodserver.external.patterns import by_each, union
from lodserver.rdf.model.resources import Model, Resource, linked
from lodserver.rdf.model.roles import KINDS_BY_LINK, NAME_ROLES, SUPER_ROLES, TEXT_ROLES, Role
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Properties, Triple, nodes
from lodserver.vocab.cards import Card, card_for
from lodserver.vocab.remote.graph import RemoteGraph, sorted_graph

_UNKNOWN = object()  # Not yet asked for. None is cached for an IRI that is not described.
_ROWS_PER_CARD = 4  # A cached card takes about as much memory as so many cached rows.
_TO_NODES = (Role.PREFERRED_LABEL_NODE, Role.NOTATION)
_ON_A_CARD = (
    *NAME_ROLES,
    *_TO_NODES,
    *SUPER_ROLES.values(),
    RDF.type,
    Role.TEXT,
    Role.RETIRED,
    Role.STATUS,
    Role.TOP_CONCEPT_OF,
    Role.IN_SCHEME,
)
# Made-up predicates, under which the query says more of a resource than its triples do.
_USES = "urn:x-lodserver:uses"  # Each property that it has.
_HAS_CHILDREN = "urn:x-lodserver:has"  # Present if something names it as a parent or a group.
_PARENT = "urn:x-lodserver:under"  # Each parent, whichever end states the link.
_DESCRIBED = "urn:x-lodserver:known"  # Each parent that the graph describes.
_RETIRED = "urn:x-lodserver:retired"  # Each parent that is retired.
_SCHEME = "urn:x-lodserver:in"  # Each scheme that lists it.


def cached_cards(graph: RemoteGraph, iris: Iterable[str]) -> dict[str, Card]:
    """The cards of those `iris` that the graph describes. Only new ones are fetched."""
    store = graph.store
    known = {iri: store.cache.get((graph.name, iri), _UNKNOWN) for iri in iris}
    missing = [iri for iri, card in known.items() if card is _UNKNOWN]
    if missing:
        fetched = fetch_cards(graph, missing)
        for iri in missing:
            known[iri] = fetched.get(iri)
            store.remember((graph.name, iri), known[iri], _ROWS_PER_CARD)
    return {iri: card for iri, card in known.items() if card}


def fetch_cards(graph: RemoteGraph, iris: Iterable[str]) -> dict[str, Card]:
    """The cards of those `iris` that the graph describes, fresh from the store."""
    cards = {}
    for listed in graph.batches(iris):
        found = _facts(graph, listed)
        described = {iri: _as_stated(facts) for iri, facts in found.items() if _USES in facts}
        model = Model(found, graph.schema, _links_to_undecided(graph, described))
        for iri, properties in described.items():
            resource = Resource(iri, properties, model)
            card = card_for(resource)
            cards[iri] = card
            if not card.deprecated:
                _place(card, resource, found[iri], graph)
    return cards


def _facts(graph: RemoteGraph, listed: str) -> dict[str, Properties]:
    """What the store says of the `listed` resources, and the texts of their label nodes."""
    triples: list[Triple] = []
    rows = graph.select("?s ?p ?o ?by ?t", _where(graph, listed))
    for subject, predicate, value, text_predicate, text in rows:
        triples.append((subject, predicate, value or ""))
        if text:
            triples.append((value, text_predicate, text))
    return sorted_graph(triples)


def _as_stated(facts: Properties) -> Properties:
    """Every property that the resource has, with values only for those that a card needs."""
    return {predicate: facts.get(predicate, []) for predicate in nodes(facts, _USES)}


def _links_to_undecided(
    graph: RemoteGraph, described: dict[str, Properties]
) -> dict[str, set[str]]:
    """For each resource that does not say what it is, the roles of the links that may tell.

    This is `Model.linked_by`. Most resources do say it, and then nothing is asked.
    """
    schema = graph.schema
    undecided = []
    for iri, properties in described.items():
        if not schema.stated_kind(schema.by_role(properties)):
            undecided.append(iri)
    telling = ", ".join([*graph.spelt(*KINDS_BY_LINK), *graph.carriers])
    linked_by: dict[str, set[str]] = {}
    for listed in graph.batches(undecided):
        where = f"VALUES ?s {{ {listed} }} ?x ?p ?s FILTER (?p IN ({telling}))"
        for iri, predicate in graph.select("?s ?p", where):
            linked_by.setdefault(iri, set()).add(schema.link_role(predicate))
    return linked_by


def _place(card: Card, resource: Resource, facts: Properties, graph: RemoteGraph) -> None:
    """Gives the card its place in the hierarchy."""
    above = {parent for parent, _ in resource.hierarchy_links} | set(linked(facts, _PARENT))
    in_use = set(nodes(facts, _DESCRIBED)) - set(nodes(facts, _RETIRED))
    card.parents = tuple(sorted((above & in_use) - {card.iri}))
    downwards = (Role.CHILD, Role.MEMBER, Role.MEMBER_LIST)
    card.has_children = (
        _HAS_CHILDREN in facts
        or any(role in resource.roles for role in downwards)
        or card.iri in graph.tree_schemes
    )
    schemes = {*linked(resource.roles, Role.IN_SCHEME), *linked(facts, _SCHEME)}
    if not schemes.isdisjoint(graph.tree_schemes):
        schemes.update(linked(resource.roles, Role.TOP_CONCEPT_OF))
        card.schemes = tuple(sorted(schemes.intersection(graph.tree_schemes)))


def _where(graph: RemoteGraph, listed: str) -> str:
    """The pattern that finds all that the cards of the `listed` resources need."""
    shown = graph.spelt(*_ON_A_CARD)
    if graph.in_use(Role.LABEL):
        shown += graph.spelt(Role.ALTERNATIVE_LABEL)  # An rdfs:label may merely repeat one.
    patterns = [
        _reported("?s ?o ?x", _USES),
        f"?s ?p ?o FILTER (?p IN ({', '.join(shown)}))",
        *_hierarchy_patterns(graph),
    ]
    for predicate in graph.in_use(*_TO_NODES):
        for text in graph.in_use(*TEXT_ROLES):
            names = f"BIND ({predicate} AS ?p) BIND ({text} AS ?by)"
            patterns.append(f"?s {predicate} ?o . ?o {text} ?t {names}")
    return union(patterns, before=f"VALUES ?s {{ {listed} }}")


def _hierarchy_patterns(graph: RemoteGraph) -> list[str]:
    to_parent = by_each("?s", graph.spelt(Role.PARENT), "?o")
    to_parent += by_each("?o", graph.spelt(Role.CHILD), "?s")
    to_super = by_each("?s", graph.in_use(*SUPER_ROLES.values()), "?o")
    upwards = graph.spelt(Role.PARENT) + graph.in_use(*SUPER_ROLES.values(), Role.MEMBER_OF)
    is_retired = graph.retired("?o")
    patterns = [_reported(link, _PARENT) for link in to_parent]
    for link in to_parent + to_super:
        patterns.append(_reported(f"{link} FILTER EXISTS {{ ?o ?x ?y }}", _DESCRIBED))
        patterns.append(_reported(f"{link} . {is_retired}", _RETIRED))
    for link in by_each("?x", upwards, "?s"):
        patterns.append(_reported(link, _HAS_CHILDREN))
    for link in by_each("?o", graph.in_use(Role.HAS_CONCEPT), "?s"):
        patterns.append(_reported(link, _SCHEME))
    return patterns


def _reported(pattern: str, predicate: str) -> str:
    """The pattern, with its matches given under one of the made-up predicates."""
    return f"{pattern} BIND (<{predicate}> AS ?p)"
