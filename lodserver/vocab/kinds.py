"""Filtering resources by their type."""

from lodserver.rdf.model.roles import PART_KINDS, Role
from lodserver.rdf.namespaces import split_iri
from lodserver.vocab.release import Release

MOST_TYPES = 20  # Of a release, that are offered as filters.


def only(type_: str) -> tuple[str] | None:
    """The types that a search admits: this one, or with none, all."""
    return (type_,) if type_ else None


def searchable_types(release: Release) -> list[str]:
    """The types of the vocabulary's own resources, commonest first."""
    left_out = set(PART_KINDS)
    if release.summary.concepts:
        left_out |= {"class", "property"}
    used: set[str] = set()
    for kind, types in release.index.profiles.values():
        if kind not in left_out:
            used.update(types)
    return [type_ for type_ in release.summary.classes if type_ in used]


def type_named(release: Release, name: str) -> str | None:
    """The type with that IRI, prefixed name or local name."""
    used = [Role.CONCEPT, *release.summary.classes]
    known = list(used)
    for type_ in used:
        known += release.index.schema.supers(type_)
    prefix, _, local = name.partition(":")
    expanded = release.prefixes.namespaces.get(prefix, "") + local
    for iri in (name, expanded):
        if iri in known:
            return iri
    for type_ in known:
        _, local_name = split_iri(type_)
        if local_name.lower() == name.lower():
            return type_
    return None
