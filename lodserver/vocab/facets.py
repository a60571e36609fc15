"""The items of a collection, with their values for each facet, as flat arrays."""

import json
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, compress

from lodserver.rdf.namespaces import DC, DCT, FOAF, SCHEMA, SCHEMA_HTTPS
from lodserver.rdf.storage import to_json
from lodserver.vocab.local import LocalIndex

SUBJECT_PROPERTIES = (DCT.subject, DC.subject, FOAF.topic, SCHEMA.about, SCHEMA_HTTPS.about)
ITEMS_PER_LIST = 1 << 32
PERIOD = "period:"  # Starts a value of things that is a span of years, as "period:1990/1999".


class Facet:
    """Which items have which values in one facet. A value is an IRI or a text.

    `positions` lead into `terms`. They start with the first value of every item, or one beyond the
    terms where it has none. The rest are further values, of the `items` that stand beside them.
    The arrays may be long, so they are gone through with `map` and `compress`, which run in C.
    """

    def __init__(self, terms: str = "[]", items: bytes = b"", positions: bytes = b"") -> None:
        self.terms: list[str] = json.loads(terms)
        self._further_items = array("I", items)
        self._first = array("I", positions)
        split = len(self._first) - len(self._further_items)
        self._further = self._first[split:]
        del self._first[split:]

    def having(self, values: Iterable[str]) -> set[int]:
        """The items that have any of these values."""
        items: set[int] = set()
        for value in values:
            items.update(self.items_by_value.get(value, ()))
        return items

    def counts(self, within: set[int] | None) -> dict[str, int]:
        """For each value, how many of the items `within` have it, or how many of all."""
        if within is None:
            return dict(self._counts_of_all)
        first = map(self._first.__getitem__, within) if self._first else ()
        further = compress(self._further, map(within.__contains__, self._further_items))
        return self._by_term(Counter(chain(first, further)))

    @cached_property
    def _counts_of_all(self) -> dict[str, int]:
        return self._by_term(Counter(chain(self._first, self._further)))

    def _by_term(self, counts: Counter[int]) -> dict[str, int]:
        counts.pop(len(self.terms), None)
        return {self.terms[position]: count for position, count in counts.items()}

    @cached_property
    def items_by_value(self) -> dict[str, Sequence[int]]:
        """The items that have each value, in order."""
        found = [array("I") for _ in range(len(self.terms) + 1)]
        for item, position in enumerate(self._first):
            found[position].append(item)
        for item, position in zip(self._further_items, self._further, strict=True):
            found[position].append(item)
        for position in set(self._further):
            found[position] = array("I", sorted(found[position]))
        return dict(zip(self.terms, found, strict=False))


class Items:
    """A release's items, or its things of one type. Each is a number, in the order of titles."""

    def __init__(self, index: LocalIndex, type_: str = "") -> None:
        self._index = index
        ((self._list, cards),) = index.rows("SELECT list, cards FROM items WHERE type = ?", type_)
        self._cards = array("I", cards)
        query = "SELECT name FROM facet WHERE list = ? ORDER BY rowid"
        self.facet_names: list[str] = index.column(query, self._list)
        self._facets: dict[str, Facet] = {}

    def __len__(self) -> int:
        return len(self._cards)

    def facet(self, name: str) -> Facet:
        """The facet of that name, which is empty if no item has a value in it."""
        if name not in self._facets:
            query = "SELECT terms, items, positions FROM facet WHERE list = ? AND name = ?"
            rows = self._index.rows(query, self._list, name)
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
        query = (
            "SELECT json_group_array(rowid - ?1) FROM item_text "
            "WHERE item_text MATCH ?2 AND rowid >= ?1 AND rowid < ?1 + ?3"
        )
        first = self._list * ITEMS_PER_LIST
        (found,) = self._index.column(query, first, f'"{word}"*', ITEMS_PER_LIST)
        return set(json.loads(found))
