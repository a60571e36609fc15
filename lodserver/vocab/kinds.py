"""Filtering resources by their type."""

from lodserver.rdf.namespaces import SKOS, split_iri
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release


def is_a(release: Release, kind: str, types: tuple[str, ...], wanted: str) -> bool:
    """Subclasses count, and so do concepts that state no type."""
    if wanted in types or (wanted == SKOS.Concept and kind == "concept"):
        return True
    return any(wanted in release.index.schema.supers(type_) for type_ in types)


def card_is_a(release: Release, card: Card, wanted: str) -> bool:
    return not wanted or is_a(release, card.kind, card.types, wanted)


def profiles_of(release: Release, wanted: str) -> list[int] | None:
    """The combinations of types that are `wanted`, for a search. None admits all."""
    if not wanted:
        return None
    profiles = release.index.profiles
    return [id_ for id_, (kind, types) in profiles.items() if is_a(release, kind, types, wanted)]


def searchable_types(release: Release) -> list[str]:
    """The types of the vocabulary's own resources, commonest first."""
    used = {
        type_
        for kind, types in release.index.profiles.values()
        for type_ in types
        if kind not in ("label", "class", "property") or not release.summary.concepts
    }
    return [type_ for type_ in release.summary.classes if type_ in used]


def type_named(release: Release, name: str) -> str | None:
    """The type with that IRI, prefixed name or local name."""
    prefix, _, local = name.partition(":")
    known = [SKOS.Concept, *release.summary.classes]
    known += [parent for type_ in known for parent in release.index.schema.supers(type_)]
    spelt = (name, release.prefixes.namespaces.get(prefix, "") + local)
    by_local_name = (type_ for type_ in known if split_iri(type_)[1].lower() == name.lower())
    return next((type_ for type_ in spelt if type_ in known), next(by_local_name, None))
