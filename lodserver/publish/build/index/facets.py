"""Writing the tables behind the faceted search of a collection."""

import json
import sqlite3
from array import array
from collections import defaultdict
from functools import lru_cache

from lodserver.publish.build.index.facet_values import NAMED, NUMBERS, FacetValues, Values
from lodserver.rdf.isbn import isbns_in
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, is_iri
from lodserver.rdf.text import spellings
from lodserver.vocab.ordering import collation_key


class _Facet:
    """The arrays that `vocab.facets.Facet` reads."""

    def __init__(self) -> None:
        self._terms: dict[str, int] = {}
        self._items = array("I")
        self._positions = array("I")

    def add(self, item: int, values: list[str]) -> None:
        """Notes that an item has these values."""
        for value in dict.fromkeys(values):
            self._items.append(item)
            position = self._terms.setdefault(value, len(self._terms))
            self._positions.append(position)

    def columns(self) -> tuple[str, bytes, bytes]:
        """The terms, items and positions, as the table `facet` holds them."""
        return to_json(list(self._terms)), self._items.tobytes(), self._positions.tobytes()


class FacetWriter:
    """Fills the tables `items`, `facet` and `item_text`.

    An item is a document, or any other thing with a subject that is not part of a vocabulary.
    """

    def __init__(self, connection: sqlite3.Connection, schema: Schema) -> None:
        self._connection = connection
        self._values = FacetValues(connection, schema)
        # Many items share an author or a subject.
        self._words_of = lru_cache(50_000)(self._words_of_value)
        connection.execute("CREATE TEMP TABLE new_item (card, title, facets)")

    def add(self, card: int, title: str, properties: Properties, iri: str = "") -> None:
        """Notes a resource, which may be an item or a place that items name."""
        stated = self._values.stated(iri, properties)
        if stated is not None:
            row = (card, title, to_json(stated))
            self._connection.execute("INSERT INTO new_item VALUES (?, ?, ?)", row)

    def finish(self, language: str) -> int:
        """Numbers the items in the order of their titles, and returns how many there are."""
        connection = self._connection
        connection.create_function("sort_key", 1, collation_key(language))
        cards = array("I")
        facets: dict[str, _Facet] = defaultdict(_Facet)
        query = "SELECT card, facets FROM new_item ORDER BY title = '', sort_key(title), card"
        for item, (card, text) in enumerate(connection.execute(query)):
            cards.append(card)
            stated = json.loads(text)
            self._index_words(item, card, stated)
            for name, values in self._values.completed(stated).items():
                if name not in (NAMED, NUMBERS):
                    facets[name].add(item, values)
        connection.execute("INSERT INTO items VALUES (?)", (cards.tobytes(),))
        for name, facet in facets.items():
            connection.execute("INSERT INTO facet VALUES (?, ?, ?, ?)", (name, *facet.columns()))
        return len(cards)

    def _index_words(self, item: int, card: int, stated: Values) -> None:
        """Files the words of an item's own terms and of its values, and its ISBNs."""
        rows = self._connection.execute("SELECT text FROM term WHERE card = ?", (card,))
        words = [_spelt_out([text for (text,) in rows])]
        for name in ("author", "subject", NAMED):
            words += map(self._words_of, stated.get(name, ()))
        for text in (*stated.get(NAMED, ()), *stated.get(NUMBERS, ())):
            words += isbns_in(text)
        row = (item, " ".join(words))
        self._connection.execute("INSERT INTO item_text (rowid, words) VALUES (?, ?)", row)

    def _words_of_value(self, value: str) -> str:
        """The words in the terms of a resource, or in a value that is only text."""
        query = "SELECT text FROM card JOIN term ON term.card = card.id WHERE card.iri = ?"
        texts = [text for (text,) in self._connection.execute(query, (value,))]
        if not texts and not is_iri(value):
            texts = [value]
        return _spelt_out(texts)


def _spelt_out(texts: list[str]) -> str:
    """All spellings of the texts, one after another."""
    found = []
    for text in texts:
        found += spellings(text)
    return " ".join(found)
