"""The items of a collection, with their values for each facet, as flat arrays."""

import json
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import compress

from lodserver.rdf.namespaces import DC, DCT, FOAF, SCHEMA, SCHEMA_HTTPS
from lodserver.rdf.storage import to_json
from lodserver.vocab.local import LocalIndex

SUBJECT_PROPERTIES = (DCT.subject, DC.subject, FOAF.topic, SCHEMA.about, SCHEMA_HTTPS.about)


class Facet:
    """Which items have which values in one facet. A value is an IRI or a text.

    Two arrays hold that side by side: the item `items[n]` has the value `terms[positions[n]]`.
    They may be long, so they are gone through with `map` and `compress`, which run in C.
    """

    def __init__(self, terms: str = "[]", items: bytes = b"", positions: bytes = b"") -> None:
        self.terms: list[str] = json.loads(terms)
        self._items = array("I", items)
        self._positions = array("I", positions)

    def having(self, values: Iterable[str]) -> set[int]:
        """The items that have any of these values."""
        wanted = set(values)
        term_is_wanted = bytes(map(wanted.__contains__, self.terms))
        pair_is_wanted = map(term_is_wanted.__getitem__, self._positions)
        return set(compress(self._items, pair_is_wanted))

    def counts(self, within: set[int] | None) -> dict[str, int]:
        """For each value, how many of the items `within` have it, or how many of all."""
        positions: Iterable[int] = self._positions
        if within is not None:
            item_is_within = map(within.__contains__, self._items)
            positions = compress(positions, item_is_within)
        return {self.terms[position]: count for position, count in Counter(positions).items()}

    @cached_property
    def items_by_value(self) -> dict[str, Sequence[int]]:
        """The items that have each value."""
        found = [array("I") for _ in self.terms]
        for item, position in zip(self._items, self._positions, strict=True):
            found[position].append(item)
        return dict(zip(self.terms, found, strict=True))


class Items:
    """The items of one release. Each is a number, given in the order of their titles."""

    def __init__(self, index: LocalIndex) -> None:
        self._index = index
        self._cards = array("I", index.column("SELECT cards FROM items")[0])
        self._facets: dict[str, Facet] = {}

    def __len__(self) -> int:
        return len(self._cards)

    def facet(self, name: str) -> Facet:
        """The facet of that name, which is empty if no item has a value in it."""
        if name not in self._facets:
            rows = self._index.rows(
                "SELECT terms, items, positions FROM facet WHERE name = ?", name
            )
            if rows:
                self._facets[name] = Facet(*rows[0])
            else:
                self._facets[name] = Facet()
        return self._facets[name]

    def iris(self, items: Sequence[int]) -> list[str]:
        """The IRIs of these items, in the same order."""
        query = "SELECT iri FROM json_each(?) CROSS JOIN card ON card.id = value ORDER BY key"
        return self._index.column(query, to_json([self._cards[item] for item in items]))

    def matching(self, word: str) -> set[int]:
        """The items with a word that starts so, in a title, a name, a series or an ISBN."""
        query = "SELECT rowid FROM item_text WHERE item_text MATCH ?"
        return set(self._index.column(query, f'"{word}"*'))
