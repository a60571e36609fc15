"""Writing the tables behind the faceted search of a collection."""

import json
import sqlite3
from array import array
from collections import defaultdict
from functools import lru_cache

from lodserver.publish.facet_values import NAMED, NUMBERS, FacetValues, Values
from lodserver.rdf.isbn import isbns_in
from lodserver.rdf.schema import Schema
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, is_iri
from lodserver.rdf.text import spellings
from lodserver.vocab.ordering import collation_key

_TABLES = """
CREATE TEMP TABLE new_item (card, title, facets);
CREATE TABLE facet (name TEXT PRIMARY KEY, terms TEXT, items BLOB, positions BLOB);
CREATE TABLE items (cards BLOB);
CREATE VIRTUAL TABLE item_text USING fts5(
    words, content='', columnsize=0, detail=none, tokenize="ascii tokenchars '+#'"
);
"""


class _Facet:
    """The arrays that `vocab.facets.Facet` reads."""

    def __init__(self) -> None:
        self._terms: dict[str, int] = {}
        self._items = array("I")
        self._positions = array("I")

    def add(self, item: int, values: list[str]) -> None:
        for value in dict.fromkeys(values):
            self._items.append(item)
            self._positions.append(self._terms.setdefault(value, len(self._terms)))

    def columns(self) -> tuple[str, bytes, bytes]:
        return to_json(list(self._terms)), self._items.tobytes(), self._positions.tobytes()


class FacetWriter:
    """An item is a document, or any other thing with a subject that is not part of a vocabulary."""

    def __init__(self, connection: sqlite3.Connection, schema: Schema) -> None:
        self._connection = connection
        self._values = FacetValues(connection, schema)
        self._words_of = lru_cache(50_000)(lambda value: _words(connection, "iri", value))
        connection.executescript(_TABLES)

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
        rows = [(name, *facet.columns()) for name, facet in facets.items()]
        connection.executemany("INSERT INTO facet VALUES (?, ?, ?, ?)", rows)
        return len(cards)

    def _index_words(self, item: int, card: int, stated: Values) -> None:
        words = [_words(self._connection, "id", card)]
        for name in ("author", "subject", NAMED):
            words += map(self._words_of, stated.get(name, ()))
        for text in (*stated.get(NAMED, ()), *stated.get(NUMBERS, ())):
            words += isbns_in(text)
        row = (item, " ".join(words))
        self._connection.execute("INSERT INTO item_text (rowid, words) VALUES (?, ?)", row)


def _words(connection: sqlite3.Connection, column: str, value: str | int) -> str:
    """The words in the terms of a resource, or in a value that is only text."""
    query = f"SELECT text FROM card JOIN term ON term.card = card.id WHERE card.{column} = ?"
    texts = [text for (text,) in connection.execute(query, (value,))]
    if not texts and isinstance(value, str) and not is_iri(value):
        texts = [value]
    return " ".join(spelling for text in texts for spelling in spellings(text))
