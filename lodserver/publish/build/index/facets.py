"""Writing the tables behind the faceted search of a collection."""

import json
import sqlite3
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache

from lodserver.publish.build.index.facet_arrays import FacetArrays
from lodserver.publish.build.index.facet_choice import chosen, is_hopeless, values_of
from lodserver.publish.build.index.facet_values import NAMED, NUMBERS, FacetValues, Values
from lodserver.rdf.isbn import isbns_in
from lodserver.rdf.model.resources import Resource
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.model.things import short_texts
from lodserver.rdf.namespaces import FOAF, OWL, RDF, RDFS
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Properties, is_iri
from lodserver.rdf.text import spellings
from lodserver.vocab.facets import ITEMS_PER_LIST
from lodserver.vocab.ordering import collation_key
from lodserver.vocab.terms import local_name

MOST_TYPES = 100  # That get a list.
_TEXTS = "texts"  # Among the values of a thing, those that it is found by.


class FacetWriter:
    """Fills the tables `items`, `facet` and `item_text`.

    An item is a document, or any other thing with a subject that is not part of a vocabulary.
    Plain data also gets a list of the things of each type, whose sizes `things` has in the end.
    """

    def __init__(self, connection: sqlite3.Connection, schema: Schema) -> None:
        self._connection = connection
        self._values = FacetValues(connection, schema)
        # Many items share an author or a subject.
        self._words_of = lru_cache(50_000)(self._words_of_value)
        self.things: dict[str, int] = {}
        self._types: Counter[str] = Counter()
        self._named_types: set[str] = set()
        connection.execute("CREATE TEMP TABLE new_item (type, card, title, facets)")

    def add(self, card: int, title: str, properties: Properties, iri: str = "") -> None:
        """Notes a resource, which may be an item or a place that items name."""
        stated = self._values.stated(iri, properties)
        if stated is not None:
            self._insert("", card, title, stated)

    def add_thing(self, card: int, title: str, thing: Resource) -> None:
        """Notes a thing for the list of each of its types. A document is an item instead."""
        if FOAF.Document in thing.types:
            return
        values = values_of(thing)
        values[_TEXTS] = [
            text.value for _, text in short_texts(thing.properties, thing.model.graph)
        ]
        if not title:
            values[_TEXTS].append(local_name(thing.iri))
        for type_ in [one for one in thing.types if one != OWL.NamedIndividual] or [RDFS.Resource]:
            self._types[type_] += 1
            if title:
                self._named_types.add(type_)
            others = [other for other in values.get(RDF.type, ()) if other != type_]
            self._insert(type_, card, title, values | {RDF.type: others})

    def _insert(self, type_: str, card: int, title: str, values: Values) -> None:
        row = (type_, card, title, to_json(values))
        self._connection.execute("INSERT INTO new_item VALUES (?, ?, ?, ?)", row)

    def finish(self, language: str) -> int:
        """Numbers the items in the order of their titles, and returns how many there are."""
        connection = self._connection
        connection.create_function("sort_key", 1, collation_key(language))
        connection.execute("CREATE INDEX temp.new_item_type ON new_item (type)")
        # Things without names are mostly parts of the others, however many they are.
        commonest = self._types.most_common(MOST_TYPES)
        self.things = dict(sorted(commonest, key=lambda pair: pair[0] not in self._named_types))
        items = self._write_items()
        for list_, type_ in enumerate(self.things, 1):
            self._write_things(list_, type_)
        return items

    def _in_order(self, type_: str, cards: "array[int]") -> Iterator[tuple[int, int, Values]]:
        """The number, card and values of each item of a list. It adds their cards to `cards`."""
        query = (
            "SELECT card, facets FROM new_item WHERE type = ? "
            "ORDER BY title = '', sort_key(title), card"
        )
        for item, (card, text) in enumerate(self._connection.execute(query, (type_,))):
            cards.append(card)
            yield item, card, json.loads(text)

    def _write_items(self) -> int:
        cards = array("I")
        facets: dict[str, FacetArrays] = defaultdict(FacetArrays)
        for item, card, stated in self._in_order("", cards):
            self._index_words(item, card, stated)
            for name, values in self._values.completed(stated).items():
                if name not in (NAMED, NUMBERS):
                    facets[name].add(item, values)
        self._write_list(0, "", cards, facets)
        return len(cards)

    def _write_things(self, list_: int, type_: str) -> None:
        cards = array("I")
        facets: dict[str, FacetArrays] = defaultdict(FacetArrays)
        dropped = set()
        for item, _, stated in self._in_order(type_, cards):
            words = [_spelt_out(stated.pop(_TEXTS))]
            for predicate, values in stated.items():
                if predicate != RDF.type:
                    words += [self._words_of(value) for value in values if "://" in value]
                if values and predicate not in dropped:
                    facets[predicate].add(item, values)
                    if is_hopeless(facets[predicate]):
                        dropped.add(predicate)
                        del facets[predicate]
            self._add_words(list_ * ITEMS_PER_LIST + item, words)
        self._write_list(list_, type_, cards, chosen(facets, len(cards)))

    def _write_list(
        self, list_: int, type_: str, cards: "array[int]", facets: Mapping[str, FacetArrays]
    ) -> None:
        execute = self._connection.execute
        execute("INSERT INTO items VALUES (?, ?, ?)", (list_, type_, cards.tobytes()))
        for name, facet in facets.items():
            row = (list_, name, *facet.columns(len(cards)))
            execute("INSERT INTO facet VALUES (?, ?, ?, ?, ?)", row)

    def _add_words(self, rowid: int, words: list[str]) -> None:
        row = (rowid, " ".join(words))
        self._connection.execute("INSERT INTO item_text (rowid, words) VALUES (?, ?)", row)

    def _index_words(self, item: int, card: int, stated: Values) -> None:
        """Files the words of an item's own terms and of its values, and its ISBNs."""
        rows = self._connection.execute("SELECT text FROM term WHERE card = ?", (card,))
        words = [_spelt_out([text for (text,) in rows])]
        for name in ("author", "subject", NAMED):
            words += map(self._words_of, stated.get(name, ()))
        for text in (*stated.get(NAMED, ()), *stated.get(NUMBERS, ())):
            words += isbns_in(text)
        self._add_words(item, words)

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
