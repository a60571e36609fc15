"""What each release did to each concept, in the words of Entity Metadata Management 1.0."""

from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from lodserver.vocab.release import StoredRelease

_KINDS = ("concept", "collection", "class", "property")


class Activity(NamedTuple):
    """One change to one resource."""

    type: str  # Add, Create, Update, Deprecate or Delete.
    iri: str
    kind: str


def _terms(release: StoredRelease) -> dict[str, tuple[str, bool]]:
    return {
        iri: state for iri, state in release.index.kinds_and_states().items() if state[0] in _KINDS
    }


def _description(release: StoredRelease, iri: str) -> dict[str, dict[str, set[object]]]:
    """What is stated of a resource and its parts, in no order."""
    return {
        subject: {predicate: set(values) for predicate, values in properties.items()}
        for subject, properties in release.index.describe([iri]).items()
    }


@cached(LRUCache(8), key=lambda old, new: (old and old.folder, new.folder), lock=Lock())
def activities(old: StoredRelease | None, new: StoredRelease) -> list[Activity]:
    """The changes from one release to the next. The first release adds all that it has."""
    before, after = _terms(old) if old else {}, _terms(new)
    found = []
    for iri, (kind, is_deprecated) in sorted(after.items()):
        _, was_deprecated = before.get(iri, (kind, False))
        is_retired_now = is_deprecated and not was_deprecated
        if not old or iri not in before:
            found.append(Activity("Create" if old else "Add", iri, kind))
        elif not is_retired_now and _description(old, iri) != _description(new, iri):
            found.append(Activity("Update", iri, kind))
        if is_retired_now:
            found.append(Activity("Deprecate", iri, kind))
    for iri in sorted(before.keys() - after.keys()):
        kind, _ = before[iri]
        found.append(Activity("Delete", iri, kind))
    return found
