"""The routes that list groups and their members."""

from collections.abc import Collection

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import ISOTHES
from lodserver.skosmos import links
from lodserver.skosmos.contexts import shortened
from lodserver.skosmos.vocabulary import MAX_ROWS, ApiError, Body, Vocabulary, stated, too_many
from lodserver.vocab.cards import Card
from lodserver.vocab.labels import LabelKind, LabelQuery, label_key


def members_of(vocabulary: Vocabulary, groups: Collection[str]) -> links.Targets:
    """The direct members of each group that has any, whichever end or list says so."""
    way = links.relation(vocabulary, Role.MEMBER, Role.MEMBER_OF)
    found = links.follow(vocabulary, way, groups)
    if Role.MEMBER_LIST in vocabulary.index.predicates:
        for iri, group in vocabulary.resources(groups).items():
            if group.members:
                found[iri] = sorted({*group.members, *found.get(iri, ())})
    return found


def groups(vocabulary: Vocabulary) -> Body:
    """The instances of the setting `group_class`, or without it all collections but arrays."""
    group_class = vocabulary.settings.group_class
    query = LabelQuery(
        kinds=(LabelKind.PREFERRED, LabelKind.NOTATION),
        resource_kind="" if group_class else "collection",
        types=(group_class,),
        with_retired=True,
    )
    rows = vocabulary.labels(query)
    if len(rows) > MAX_ROWS:
        raise too_many("groups", "Search for them by their type.")
    cards = {}
    iris = {row.iri for row in rows}
    if not group_class:
        iris.update(vocabulary.index.of_kind("collection", MAX_ROWS))  # Some have no label at all.
    for iri, card in vocabulary.cards(sorted(iris)).items():
        if group_class or ISOTHES.ThesaurusArray not in card.types:
            cards[iri] = card
    members = members_of(vocabulary, cards)
    entries = []
    for iri, card in cards.items():
        entry = stated(
            uri=iri,
            prefLabel=vocabulary.any_label(card),
            hasMembers=iri in members,
            childGroups=[member for member in members.get(iri, ()) if member in cards],
            notation=card.notation,
        )
        entries.append(entry)
    entries.sort(key=_by_label)
    return {"uri": "", "groups": entries}


def group_members(vocabulary: Vocabulary, named: str) -> Body:
    """The members of the group with this IRI or local name."""
    group = vocabulary.card(named) or vocabulary.card(vocabulary.uri_space + named)
    cards = []
    if group and named:
        cards = _shown_members(vocabulary, group.iri)
    if not group or not cards:
        raise ApiError(404, f"Could not find group <{named}>")
    inner = members_of(vocabulary, [card.iri for card in cards if card.kind != "concept"])
    supers = {above for _, above in vocabulary.index.links_to(inner, [ISOTHES.superGroup])}
    entries = []
    for card in cards:
        entry = {
            "uri": card.iri,
            "isSuper": card.iri in supers,
            "hasMembers": card.iri in inner,
            "type": [shortened(type_) for type_ in card.types],
        }
        entries.append(entry | stated(prefLabel=vocabulary.any_label(card), notation=card.notation))
    entries.sort(key=_by_label)
    return {"uri": group.iri, "members": entries}


def _by_label(entry: Body) -> str:
    return label_key(entry.get("prefLabel", ""))


def _shown_members(vocabulary: Vocabulary, group: str) -> list[Card]:
    members = members_of(vocabulary, [group]).get(group, [])
    cards = list(vocabulary.cards(members).values())
    if vocabulary.settings.show_deprecated:
        return cards
    return [card for card in cards if not card.deprecated]
