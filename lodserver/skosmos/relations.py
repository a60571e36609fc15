"""The routes that give a concept's neighbours, and its place in the hierarchy."""

from collections.abc import Collection

from lodserver.rdf.model.roles import Role
from lodserver.skosmos import links
from lodserver.skosmos.vocabulary import MAX_ROWS, Body, Vocabulary, stated
from lodserver.vocab.cards import Card

# For each route: the role that states its relation, and the role that states the inverse.
_ROLES = {
    "broader": (Role.PARENT, Role.CHILD),
    "narrower": (Role.CHILD, Role.PARENT),
    "related": (Role.RELATED, Role.RELATED),
}


def neighbours(vocabulary: Vocabulary, iri: str, name: str) -> Body:
    """The concepts that are "broader", "narrower" or "related"."""
    start = vocabulary.concept(iri).iri
    way = links.relation(vocabulary, *_ROLES[name])
    targets = links.follow(vocabulary, way, [start]).get(start, [])
    cards = vocabulary.in_order(vocabulary.cards(targets).values())
    entries = [{"uri": card.iri, "prefLabel": vocabulary.label(card)} for card in cards]
    return {"uri": iri, name: entries}


def transitive(vocabulary: Vocabulary, iri: str, name: str, limit: int) -> Body:
    """The concept and all that are "broader" or "narrower" at any distance, nearest first."""
    start = vocabulary.concept(iri).iri
    way = links.relation(vocabulary, *_ROLES[name])
    reached = links.closure(vocabulary, way, [start], min(limit, MAX_ROWS))
    entries: dict[str, Body] = {}
    for card in vocabulary.cards(reached).values():
        entries[card.iri] = {"uri": card.iri, "prefLabel": vocabulary.label(card)}
        if reached[card.iri]:
            entries[card.iri][name] = reached[card.iri]
    return {"uri": iri, f"{name}Transitive": entries}


def children(vocabulary: Vocabulary, iri: str) -> Body:
    """What stands directly below the concept in the tree."""
    start = vocabulary.concept(iri).iri
    downwards = links.upwards_in_tree(vocabulary).inverse
    below = links.follow(vocabulary, downwards, [start]).get(start, [])
    entries = _tree_entries(vocabulary, below, "prefLabel", marked=False)
    return {"uri": iri, "narrower": list(entries.values())}


def top_concepts(vocabulary: Vocabulary, scheme: str) -> Body:
    """The top concepts of the scheme that is named, or else of the main one or of all."""
    uri: str | list[str]
    if not scheme and vocabulary.settings.schemes_in_hierarchy:
        schemes = vocabulary.schemes
        uri = schemes
    else:
        uri = scheme or vocabulary.main_scheme
        schemes = [uri]
    found = []
    for owner, tops in _tops(vocabulary, schemes).items():
        for top, entry in _tree_entries(vocabulary, tops, "label").items():
            found.append({"uri": top, "topConceptOf": owner} | entry)
    return {"uri": uri, "topconcepts": found}


def hierarchy(vocabulary: Vocabulary, iri: str) -> Body:
    """The concept and its ancestors, each with its parents, children and schemes."""
    upwards = links.upwards_in_tree(vocabulary)
    parents = links.closure(vocabulary, upwards, [vocabulary.concept(iri).iri])
    below = links.follow(vocabulary, upwards.inverse, parents)
    child_entries = _tree_entries(vocabulary, links.all_targets(below), "label")
    position = {child: number for number, child in enumerate(child_entries)}
    schemes = links.follow(vocabulary, _top_concept_of(vocabulary), parents)
    entries = {}
    for card in vocabulary.cards(parents).values():
        own_children = sorted(below.get(card.iri, []), key=position.__getitem__)
        entries[card.iri] = stated(
            uri=card.iri,
            prefLabel=vocabulary.any_label(card, marked=True),
            notation=card.notation,
            broader=parents[card.iri],
            narrower=[child_entries[child] for child in own_children],
            **_as_top(vocabulary, schemes.get(card.iri, [])),
        )
    if vocabulary.settings.show_top_concepts:
        shown = {entry["top"] for entry in entries.values() if "top" in entry}
        if not shown:
            shown = {vocabulary.main_scheme}
        entries = _other_tops(vocabulary, sorted(shown)) | entries
    return {"uri": iri, "broaderTransitive": entries}


def _other_tops(vocabulary: Vocabulary, schemes: list[str]) -> dict[str, Body]:
    """The top concepts of these schemes, as a hierarchy lists them."""
    tops = links.all_targets(_tops(vocabulary, schemes))
    owners = links.follow(vocabulary, _top_concept_of(vocabulary), tops)
    entries = {}
    for top, entry in _tree_entries(vocabulary, tops, "prefLabel").items():
        entries[top] = {"uri": top} | _as_top(vocabulary, owners.get(top, schemes)) | entry
    return entries


def _as_top(vocabulary: Vocabulary, schemes: list[str]) -> Body:
    """The keys that say of which schemes a concept is a top concept."""
    if not schemes:
        return {}
    if vocabulary.main_scheme in schemes:
        return {"tops": schemes, "top": vocabulary.main_scheme}
    return {"tops": schemes, "top": schemes[0]}


def _top_concept_of(vocabulary: Vocabulary) -> links.Relation:
    return links.relation(vocabulary, Role.TOP_CONCEPT_OF, Role.HAS_TOP_CONCEPT)


def _tops(vocabulary: Vocabulary, schemes: list[str]) -> links.Targets:
    """The top concepts of each scheme. Where it declares none, those that the tree starts with."""
    declared = links.follow(vocabulary, _top_concept_of(vocabulary).inverse, schemes)
    found = {}
    for scheme in schemes:
        found[scheme] = declared.get(scheme) or vocabulary.index.undeclared_tops(scheme)
        if not found[scheme] and scheme == vocabulary.main_scheme:
            cards = vocabulary.cards(vocabulary.index.tops()).values()
            found[scheme] = [card.iri for card in cards if card.kind == "concept"]
    return found


def _tree_entries(
    vocabulary: Vocabulary, iris: Collection[str], label_key: str, marked: bool = True
) -> dict[str, Body]:
    """What a client needs to draw each resource in a tree, in the tree's order."""
    cards = vocabulary.in_order(vocabulary.cards(iris).values())
    having_children = _having_children(vocabulary, cards)
    entries = {}
    for card in cards:
        entries[card.iri] = {
            "uri": card.iri,
            label_key: vocabulary.any_label(card, marked),
            "hasChildren": card.iri in having_children,
            **stated(notation=card.notation),
        }
    return entries


def _having_children(vocabulary: Vocabulary, cards: list[Card]) -> set[str]:
    """The IRIs of those with children. A card alone does not know of deprecated ones."""
    known = set()
    if not vocabulary.dataset.settings.hierarchy_properties:
        known = {card.iri for card in cards if card.has_children}
    others = [card.iri for card in cards if card.iri not in known]
    downwards = links.upwards_in_tree(vocabulary).inverse
    return known.union(links.follow(vocabulary, downwards, others))
