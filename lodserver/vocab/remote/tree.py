"""The hierarchy of a release in an external store: what stands at its top, and below what."""

from collections.abc import Collection

from lodserver.external.patterns import by_each, union
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import SUPER_ROLES, Role
from lodserver.vocab.cards import Card
from lodserver.vocab.remote.cards import cached_cards
from lodserver.vocab.remote.graph import RemoteGraph


def children(graph: RemoteGraph, iri: str) -> list[str]:
    """The IRIs in use directly below a concept, a class, a scheme or a collection."""
    if iri in graph.tree_schemes:
        return list(_tops_by_scheme(graph).get(iri, ()))
    found = []
    spelt = graph.spelt_iri(iri)
    if spelt:
        members = graph.either(spelt, Role.MEMBER, Role.MEMBER_OF, "?s")
        found = graph.column(union([*_ways_down(graph, spelt), members]))
    card = cached_cards(graph, [iri, *found]).get(iri)
    if card and card.kind == "collection":
        found += Model(graph.describe([iri]), graph.schema).resource(iri).members
        return [member for member in _in_use(graph, found) if member != iri]
    return [child.iri for child in cached_cards(graph, found).values() if iri in child.parents]


def children_of_all(graph: RemoteGraph, iris: Collection[str]) -> list[str]:
    """The `children` of any of `iris`. Those of concepts and classes are asked for at once."""
    cards = cached_cards(graph, iris)
    plain = {iri for iri, card in cards.items() if card.kind not in ("scheme", "collection")}
    ways = _ways_down(graph, "?up")
    candidates = []
    for listed in graph.batches(plain):
        candidates += graph.column(union(ways, before=f"VALUES ?up {{ {listed} }}"))
    found = []
    for card in cached_cards(graph, candidates).values():
        if plain.intersection(card.parents):
            found.append(card.iri)
    for iri in cards.keys() - plain:
        found += children(graph, iri)
    return found


def _ways_down(graph: RemoteGraph, upper: str) -> list[str]:
    """The patterns by which ?s is narrower than `upper`, or is its subclass or subproperty."""
    to_super = by_each("?s", graph.in_use(*SUPER_ROLES.values()), upper)
    return [f"{{ {graph.below(upper, '?s')} }}", *to_super]


def top_collections(graph: RemoteGraph) -> list[str]:
    """The collections in use that are no member of another."""
    is_member = graph.either("?up", Role.MEMBER, Role.MEMBER_OF, "?s")
    in_use = f"{graph.of_kind('collection')} MINUS {{ {graph.retired('?s')} }}"
    return graph.column(f"{in_use} MINUS {{ {is_member} }}")


def declared_tops(graph: RemoteGraph) -> list[str]:
    """The schemes that head the tree, and the top concepts of all other schemes."""
    pairs = graph.select("?up ?s", f"{graph.top_of('?up', '?s')} FILTER isIRI(?s)")
    stated = [iri for scheme, iri in pairs if scheme not in graph.tree_schemes]
    return [*_tops_by_scheme(graph), *_in_use(graph, stated)]


def undeclared_tops(graph: RemoteGraph, scheme: str) -> list[str]:
    """What stands at the top of a scheme, or with "" of the tree, for want of a parent."""
    by_scheme = _tops_by_scheme(graph)
    if scheme:
        return [iri for iri, is_declared in by_scheme.get(scheme, {}).items() if not is_declared]
    placed = set(declared_tops(graph))
    for tops in by_scheme.values():
        placed.update(tops)
    return [iri for iri in _without_parent(graph) if iri not in placed]


def _without_parent(graph: RemoteGraph) -> list[str]:
    """The concepts in use that have no parent, or only retired and undescribed ones."""
    # As one query with nested negations, this takes Virtuoso from one second to over ten.
    below = graph.below("?up", "?s")
    found = graph.column(
        f"{graph.of_kind('concept')} MINUS {{ {below} }} MINUS {{ {graph.retired('?s')} }}"
    )
    doubtful = graph.column(f"{{ {below} }} {{ {graph.retired('?up')} }}")
    doubtful += graph.column(
        f"{below} MINUS {{ ?up a ?type }} FILTER NOT EXISTS {{ ?up ?any ?value }}"
    )
    for card in _in_use(graph, doubtful).values():
        if card.kind == "concept" and not card.parents:
            found.append(card.iri)
    return found


def _tops_by_scheme(graph: RemoteGraph) -> dict[str, dict[str, bool]]:
    """What stands at the top of each scheme that heads the tree, and whether it is declared so."""
    if not graph.tree_schemes:
        return {}
    member = f"{graph.in_scheme('?scheme', '?up')} UNION {graph.top_of('?scheme', '?up')}"
    held = f"{{ {graph.below('?up', '?s')} }} {{ {member} }} MINUS {{ {graph.retired('?up')} }}"
    loose = graph.select("?scheme ?s", f"{graph.in_scheme('?scheme', '?s')} MINUS {{ {held} }}")
    declared = graph.select("?scheme ?s", graph.top_of("?scheme", "?s"))
    in_use = _in_use(graph, [str(iri) for _, iri in loose + declared])
    found: dict[str, dict[str, bool]] = {}
    for scheme, iri in loose:
        if scheme in graph.tree_schemes and iri in in_use and in_use[iri].kind == "concept":
            found.setdefault(scheme, {})[iri] = False
    for scheme, iri in declared:
        if scheme in graph.tree_schemes and iri in in_use:
            found.setdefault(scheme, {})[iri] = True
    return found


def _in_use(graph: RemoteGraph, iris: list[str]) -> dict[str, Card]:
    return {iri: card for iri, card in cached_cards(graph, iris).items() if not card.deprecated}


def holders(graph: RemoteGraph, iris: Collection[str]) -> list[str]:
    """The concepts and schemes that stand directly above any of `iris`."""
    parents: set[str] = set()
    for card in cached_cards(graph, iris).values():
        parents.update(card.parents)
    found = list(parents)
    for scheme, tops in _tops_by_scheme(graph).items():
        if not tops.keys().isdisjoint(iris):
            found.append(scheme)
    return found


def fetch_ahead(graph: RemoteGraph, iri: str, upwards: bool) -> None:
    """Caches the ancestors or descendants of `iri` with one query."""
    spelt = graph.spelt_iri(iri)
    if not spelt:
        return
    up = graph.spelt(Role.PARENT) + graph.in_use(*SUPER_ROLES.values())
    down = graph.spelt(Role.CHILD)
    along, against = (up, down) if upwards else (down, up)
    steps = along + [f"^{predicate}" for predicate in against]
    path = "|".join(steps)
    cached_cards(graph, graph.column(f"{spelt} ({path})+ ?s"))
