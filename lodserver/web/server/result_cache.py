"""What is expensive to work out from releases, and needed by many of their pages."""

import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from cachetools import LRUCache

from lodserver.history.categories import Categories
from lodserver.history.published import Tally, tally
from lodserver.rdf.terms import Properties
from lodserver.site.moves import Move
from lodserver.vocab.description import Incoming, full_description, incoming
from lodserver.vocab.release import Release, StoredRelease

_CATEGORIES_CACHED = 4
_DESCRIPTIONS_CACHED = 4
_LARGEST_DESCRIPTION_CACHED = 2000  # By its `size`.


class Description(NamedTuple):
    """What all RDF documents of a resource say. Requests share it, so none may change it."""

    release: Release
    iri: str
    graph: dict[str, Properties]
    links: Incoming
    size: int  # The most resources that were read at once to gather it.


class ResultCache:
    """Results that are cached in memory for as long as one snapshot of the site is served."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tallies: dict[tuple[StoredRelease, StoredRelease], Tally] = {}
        self._categories: LRUCache[object, Categories] = LRUCache(_CATEGORIES_CACHED)
        # A lock of their own, so that no document waits while a tally is made.
        self._descriptions_lock = threading.Lock()
        self._descriptions: deque[Description] = deque(maxlen=_DESCRIPTIONS_CACHED)

    def tally(
        self, old: StoredRelease, new: StoredRelease, first: Callable[[], None] = lambda: None
    ) -> Tally:
        """The counts of what changed between two releases.

        If they are not known yet, `first` is called before the work begins.
        """
        if (old, new) not in self._tallies:
            first()
            with self._lock:
                if (old, new) not in self._tallies:
                    self._tallies[old, new] = tally(old, new)
        return self._tallies[old, new]

    def categories(
        self, release: StoredRelease, category_class: str, move: Move | None = None
    ) -> Categories:
        """The release's concepts, filed under its categories."""
        with self._lock:
            key = (release, repr(move))
            if key not in self._categories:
                self._categories[key] = Categories(release, category_class, move)
            return self._categories[key]

    def description(
        self, release: Release, iri: str, page: int, expect: Callable[[int], None]
    ) -> Description | None:
        """The resource with one page of its incoming links, or None if there is no such page.

        The last few are cached, since an export asks for each format and language in turn. `expect`
        is told the size even of a cached one, because writing a large one out is expensive too.
        """
        cached = self._cached_description(release, iri, page)
        if cached:
            expect(cached.size)
            return cached
        gathered = _gather(release, iri, page, expect)
        # What an external store holds may change at any time.
        if gathered and release.is_stored and gathered.size <= _LARGEST_DESCRIPTION_CACHED:
            with self._descriptions_lock:
                self._descriptions.append(gathered)
        return gathered

    def _cached_description(self, release: Release, iri: str, page: int) -> Description | None:
        with self._descriptions_lock:
            for cached in self._descriptions:
                if cached.iri == iri and cached.release is release and cached.links.page == page:
                    return cached
        return None


def _gather(
    release: Release, iri: str, page: int, expect: Callable[[int], None]
) -> Description | None:
    links = incoming(release, iri, page)
    if page > 1 and not links.links:
        return None
    sizes = []

    def note_size(resources: int) -> None:
        sizes.append(resources)
        expect(resources)

    graph = full_description(release, iri, links, note_size)
    return Description(release, iri, graph, links, max(sizes))
