"""Writing the tables behind the faceted search of a collection."""

import json
import re
import sqlite3
from array import array
from collections import defaultdict
from functools import lru_cache

from lodserver.rdf.namespaces import DC, DCT, FOAF, RDF, SCHEMA, SCHEMA_HTTPS
from lodserver.rdf.schema import Schema
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, Term, is_blank, is_iri, literals, text_of
from lodserver.rdf.text import spellings
from lodserver.vocab.facets import SUBJECT_PROPERTIES
from lodserver.vocab.ordering import collation_key

_FACETS = {
    **dict.fromkeys(SUBJECT_PROPERTIES, "subject"),
    **dict.fromkeys(
        (DCT.creator, DC.creator, FOAF.maker, SCHEMA.author, SCHEMA_HTTPS.author), "author"
    ),
    **dict.fromkeys((RDF.type, DCT.type, DC.type), "type"),
    **dict.fromkeys((DCT.spatial, DCT.coverage, DC.coverage), "place"),
    **dict.fromkeys((DCT.language, DC.language), "language"),
}
_DATES = (
    DCT.issued,
    DCT.date,
    DC.date,
    DCT.created,
    SCHEMA.datePublished,
    SCHEMA_HTTPS.datePublished,
)
_TABLES = """
CREATE TEMP TABLE new_item (card, title, facets);
CREATE TABLE facet (name TEXT PRIMARY KEY, terms TEXT, items BLOB, positions BLOB);
CREATE TABLE items (cards BLOB);
CREATE VIRTUAL TABLE item_text USING fts5(
    words, content='', columnsize=0, detail=none, tokenize="ascii tokenchars '+#'"
);
"""


class FacetWriter:
    """An item is a document, or any other thing with a subject that is not part of a vocabulary."""

    def __init__(self, connection: sqlite3.Connection, schema: Schema) -> None:
        self._connection = connection
        self._schema = schema
        self._facets: dict[str, str | None] = {}
        connection.executescript(_TABLES)

    def _facet(self, predicate: str) -> str | None:
        if predicate not in self._facets:
            line = (predicate, *self._schema.supers(predicate))
            self._facets[predicate] = next((_FACETS[p] for p in line if p in _FACETS), None)
        return self._facets[predicate]

    def add(self, card: int, title: str, properties: Properties) -> None:
        found: dict[str, list[Term]] = defaultdict(list)
        for predicate, values in properties.items():
            if facet := self._facet(predicate):
                found[facet] += [value for value in values if not is_blank(value)]
        types = [type_ for type_ in found.pop("type", ()) if type_ != FOAF.Document]
        if found.get("subject") or FOAF.Document in properties.get(RDF.type, ()):
            years = (
                re.search(r"(?<!\d)(\d{3})\d(?!\d)", d.value) for d in literals(properties, *_DATES)
            )
            decades = [f"{year[1]}0" for year in years if year][:1]
            facets = {
                name: [*map(text_of, values)] for name, values in (found | {"type": types}).items()
            }
            row = (card, title, to_json(facets | {"period": decades}))
            self._connection.execute("INSERT INTO new_item VALUES (?, ?, ?)", row)

    def finish(self, language: str) -> int:
        """Items are numbered in the order of their titles. Returns how many there are."""
        connection = self._connection
        connection.create_function("sort_key", 1, collation_key(language))
        cards = array("I")
        words_of = lru_cache(50_000)(lambda value: _words(connection, "iri", value))
        facets: dict[str, tuple[dict[str, int], array[int], array[int]]] = {}
        query = "SELECT card, facets FROM new_item ORDER BY title = '', sort_key(title), card"
        for item, (card, text) in enumerate(connection.execute(query)):
            cards.append(card)
            found = json.loads(text)
            named = (*found.get("author", ()), *found.get("subject", ()))
            words = " ".join([_words(connection, "id", card), *map(words_of, named)])
            connection.execute("INSERT INTO item_text (rowid, words) VALUES (?, ?)", (item, words))
            for name, values in found.items():
                terms, items, positions = facets.setdefault(name, ({}, array("I"), array("I")))
                for value in dict.fromkeys(values):
                    items.append(item)
                    positions.append(terms.setdefault(value, len(terms)))
        connection.execute("INSERT INTO items VALUES (?)", (cards.tobytes(),))
        connection.executemany(
            "INSERT INTO facet VALUES (?, ?, ?, ?)",
            [
                (name, to_json(list(t)), i.tobytes(), p.tobytes())
                for name, (t, i, p) in facets.items()
            ],
        )
        return len(cards)


def _words(connection: sqlite3.Connection, column: str, value: str | int) -> str:
    """Of the terms of a resource, or of a value that is only text."""
    query = f"SELECT text FROM card JOIN term ON term.card = card.id WHERE card.{column} = ?"
    texts = [text for (text,) in connection.execute(query, (value,))]
    if not texts and isinstance(value, str) and not is_iri(value):
        texts = [value]
    return " ".join(spelling for text in texts for spelling in spellings(text))
