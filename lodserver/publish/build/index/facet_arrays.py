"""Gathering the arrays of one facet, which `vocab.facets.Facet` reads."""

from array import array
from collections.abc import Callable, Iterable

from lodserver.rdf.storage import to_json


class FacetArrays:
    """Which items have which values. Items are added in the order of their numbers."""

    def __init__(self) -> None:
        self.terms: dict[str, int] = {}
        self.holders = 0  # The items that have any value.
        self._items = array("I")
        self._positions = array("I")

    def __len__(self) -> int:
        return len(self._items)

    def add(self, item: int, values: Iterable[str]) -> None:
        """Notes that an item has these values, at least one."""
        self.holders += 1
        for value in dict.fromkeys(values):
            self._items.append(item)
            self._positions.append(self.terms.setdefault(value, len(self.terms)))

    def coarsened(self, coarser: Callable[[str], str]) -> "FacetArrays":
        """A copy with other values in place of its own. Each item must have just one."""
        values = [coarser(term) for term in self.terms]
        copy = FacetArrays()
        for item, position in zip(self._items, self._positions, strict=True):
            copy.add(item, [values[position]])
        return copy

    def columns(self, count: int) -> tuple[str, bytes, bytes]:
        """The terms, items and positions, as the table `facet` holds them for `count` items."""
        none = len(self.terms)
        positions = array("I", [none]) * count
        further_items = array("I")
        for item, position in zip(self._items, self._positions, strict=True):
            if positions[item] == none:
                positions[item] = position
            else:
                further_items.append(item)
                positions.append(position)
        return to_json(list(self.terms)), further_items.tobytes(), positions.tobytes()
