"""What is dear to work out from releases, and needed by many of their pages."""

import threading
from collections.abc import Callable

from cachetools import LRUCache

from lodserver.history.categories import Categories
from lodserver.history.published import Tally, tally
from lodserver.site.moves import Move
from lodserver.vocab.release import StoredRelease

_CATEGORIES_KEPT = 4


class Derived:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tallies: dict[tuple[StoredRelease, StoredRelease], Tally] = {}
        self._categories: LRUCache[object, Categories] = LRUCache(_CATEGORIES_KEPT)

    def tally(
        self, old: StoredRelease, new: StoredRelease, first: Callable[[], None] = lambda: None
    ) -> Tally:
        """`first` is called before the work is done, if it must be."""
        if (old, new) not in self._tallies:
            first()
            with self._lock:
                if (old, new) not in self._tallies:
                    self._tallies[old, new] = tally(old, new)
        return self._tallies[old, new]

    def categories(
        self, release: StoredRelease, category_class: str, move: Move | None = None
    ) -> Categories:
        with self._lock:
            key = (release, repr(move))
            if key not in self._categories:
                self._categories[key] = Categories(release, category_class, move)
            return self._categories[key]
