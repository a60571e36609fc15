"""The cards of many resources, from one query."""

from collections.abc import Iterable

from lodserver.rdf.model import Model, Resource, linked
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.roles import KINDS_BY_LINK, NAME_ROLES, SUPER_ROLES, TEXT_ROLES, Role
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Properties, Triple, graph_of, nodes
from lodserver.vocab.cards import Card, card_for
from lodserver.vocab.remote.graph import RemoteGraph, union

_TO_NODES = (Role.PREFERRED_LABEL_NODE, Role.NOTATION)
_ON_A_CARD = (
    *(*NAME_ROLES, *_TO_NODES, *SUPER_ROLES.values(), RDF.type, Role.TEXT),
    *(Role.RETIRED, Role.STATUS, Role.TOP_CONCEPT_OF, Role.IN_SCHEME),
)
# What the query says of a resource beside its triples.
_USES, _HAS_CHILDREN, _DESCRIBED, _RETIRED, _PARENT, _SCHEME = (
    f"urn:x-lodserver:{name}" for name in ("uses", "has", "known", "retired", "under", "in")
)


def fetch_cards(graph: RemoteGraph, iris: Iterable[str]) -> dict[str, Card]:
    cards = {}
    for listed in graph.batches(iris):
        found = _facts(graph, listed)
        described = {iri: _as_stated(facts) for iri, facts in found.items() if _USES in facts}
        model = Model(found, graph.schema, _links_to_undecided(graph, described))
        for iri, properties in described.items():
            resource = Resource(iri, properties, model)
            card = cards[iri] = card_for(resource)
            if not card.deprecated:
                _place(card, resource, found[iri], graph)
    return cards


def _facts(graph: RemoteGraph, listed: str) -> dict[str, Properties]:
    triples: list[Triple] = []
    for subject, predicate, value, by, text in graph.select(
        "?s ?p ?o ?by ?t", _where(graph, listed)
    ):
        triples.append((subject, predicate, value or ""))
        if text:
            triples.append((value, by, text))
    return graph_of(sorted(triples, key=lambda t: (t[0], t[1], term_order(t[2]))))


def _as_stated(facts: Properties) -> Properties:
    """Every property that the resource has, with values only for those that a card needs."""
    return {predicate: facts.get(predicate, []) for predicate in nodes(facts, _USES)}


def _links_to_undecided(
    graph: RemoteGraph, described: dict[str, Properties]
) -> dict[str, set[str]]:
    """`Model.linked_by`. Most resources say what they are, and then this asks nothing."""
    schema = graph.schema
    undecided = [iri for iri, p in described.items() if not schema.stated_kind(schema.by_role(p))]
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
    start = f"VALUES ?s {{ {listed} }}"
    shown = graph.spelt(*_ON_A_CARD)
    if graph.in_use(Role.LABEL):
        shown += graph.spelt(Role.ALTERNATIVE_LABEL)  # An rdfs:label may merely repeat one.
    upwards = [f"?s {p} ?o" for p in graph.spelt(Role.PARENT)]
    upwards += [f"?o {p} ?s" for p in graph.spelt(Role.CHILD)]
    above = [*upwards, *(f"?s {p} ?o" for p in graph.in_use(*SUPER_ROLES.values()))]
    below = graph.spelt(Role.PARENT) + graph.in_use(*SUPER_ROLES.values(), Role.MEMBER_OF)
    patterns = [
        f"?s ?o ?x BIND (<{_USES}> AS ?p)",
        f"?s ?p ?o FILTER (?p IN ({', '.join(shown)}))",
        *(f"{link} BIND (<{_PARENT}> AS ?p)" for link in upwards),
        *(f"{link} FILTER EXISTS {{ ?o ?x ?y }} BIND (<{_DESCRIBED}> AS ?p)" for link in above),
        *(f"{link} . {graph.retired('?o')} BIND (<{_RETIRED}> AS ?p)" for link in above),
        *(f"?x {p} ?s BIND (<{_HAS_CHILDREN}> AS ?p)" for p in below),
        *(f"?o {p} ?s BIND (<{_SCHEME}> AS ?p)" for p in graph.in_use(Role.HAS_CONCEPT)),
        *(
            f"?s {p} ?o . ?o {text} ?t BIND ({p} AS ?p) BIND ({text} AS ?by)"
            for p in graph.in_use(*_TO_NODES)
            for text in graph.in_use(*TEXT_ROLES)
        ),
    ]
    return union(f"{start} {pattern}" for pattern in patterns)
