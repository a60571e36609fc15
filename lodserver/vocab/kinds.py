"""Filtering resources by their type."""

from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.roles import PART_KINDS, Role
from lodserver.vocab.release import Release


def only(type_: str) -> tuple[str] | None:
    """The types that a search admits: this one, or with none, all."""
    return (type_,) if type_ else None


def searchable_types(release: Release) -> list[str]:
    """The types of the vocabulary's own resources, commonest first."""
    used = {
        type_
        for kind, types in release.index.profiles.values()
        for type_ in types
        if kind not in ("class", "property") or not release.summary.concepts
        if kind not in PART_KINDS
    }
    return [type_ for type_ in release.summary.classes if type_ in used]


def type_named(release: Release, name: str) -> str | None:
    """The type with that IRI, prefixed name or local name."""
    prefix, _, local = name.partition(":")
    known = [Role.CONCEPT, *release.summary.classes]
    known += [parent for type_ in known for parent in release.index.schema.supers(type_)]
    spelt = (name, release.prefixes.namespaces.get(prefix, "") + local)
    by_local_name = (type_ for type_ in known if split_iri(type_)[1].lower() == name.lower())
    return next((type_ for type_ in spelt if type_ in known), next(by_local_name, None))
