"""Reading any page of a comparison quickly, from the tables of `tables.py`."""

import json
import sqlite3
import threading
import weakref
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from cachetools import LRUCache

from lodserver.history.cache.tables import write_tables
from lodserver.history.comparison import LINKS, Change, Comparison
from lodserver.history.wording import Link
from lodserver.rdf.languages import best, closest, covers
from lodserver.rdf.storage import JSON_LIST, to_json
from lodserver.rdf.text import folded

_MOST_REMEMBERED = 2000


class CachedConcept(NamedTuple):
    """What reports show of a `Concept`."""

    iri: str
    type: str
    deprecated: bool
    names: dict[str, str]

    def name(self, language: str) -> str:
        """The label that a reader of `language` is shown, or ""."""
        if not self.names:
            return ""
        return self.names.get(language) or self.names[best(language, self.names, "en")]


class Selection(NamedTuple):
    """Which changes are wanted. A field that is empty admits all."""

    report: str = ""
    type: str = ""
    language: str = ""  # Of the changed texts.
    within: Collection[str] | None = None  # The IRIs of the concepts.
    text: str = ""
    property: str = ""
    only_deprecated: bool = False
    reader: str = "en"  # The language in which names are searched and sorted.


class Total(NamedTuple):
    """The number of changes that are alike in report, type, language and state."""

    report: str
    type: str
    language: str
    deprecated: bool
    changes: int


class CachedComparison:
    """Reads the tables that `write_tables` wrote. The connection is closed with this object."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        weakref.finalize(self, connection.close)
        about = connection.execute("SELECT languages, text_languages, types FROM about").fetchone()
        self._languages, self._text_languages, self._types = map(json.loads, about)
        self._concepts: LRUCache[str, CachedConcept | None] = LRUCache(_MOST_REMEMBERED)
        self._concepts_lock = threading.Lock()  # Even reading the cache changes it.
        self._searches: dict[tuple[str, str], str] = {}  # Tables, by words and language.

    @classmethod
    def of(cls, comparison: Comparison, languages: Sequence[str]) -> "CachedComparison":
        """A comparison that is cached in memory."""
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        write_tables(comparison, languages, connection)
        return cls(connection)

    @property
    def types(self) -> list[str]:
        """The types of the changed resources, commonest first."""
        return [type_ for type_ in self._types if type_]

    def concept(self, iri: str) -> CachedConcept | None:
        """The resource, if any change is about it or mentions it."""
        with self._concepts_lock:
            if iri not in self._concepts:
                self._concepts[iri] = self._read_concept(iri)
            return self._concepts[iri]

    def _read_concept(self, iri: str) -> CachedConcept | None:
        query = "SELECT iri, type, deprecated, names FROM concept WHERE iri = ?"
        row = self._connection.execute(query, (iri,)).fetchone()
        return _concept(*row) if row else None

    def totals(self, selection: Selection) -> list[Total]:
        """The numbers of the selected changes, by report, type, language and state."""
        fields = "report, type, lang, deprecated"
        where, values = self._conditions(selection)
        query = f"SELECT {fields}, count(*) FROM change WHERE {where} GROUP BY {fields}"
        rows = self._connection.execute(query, values)
        totals = []
        for report, type_id, language, deprecated, number in rows:
            totals.append(Total(report, self._types[type_id], language, bool(deprecated), number))
        return totals

    def properties(self, selection: Selection) -> list[tuple[str, int]]:
        """Each changed property with the number of its changes, most first."""
        where, values = self._conditions(selection)
        counted = f"SELECT property, count(*) FROM change WHERE {where} GROUP BY 1"
        return self._connection.execute(f"{counted} ORDER BY 2 DESC, 1", values).fetchall()

    def keys(self, selection: Selection) -> set[str]:
        """The keys that `reports.entry` gives these changes, beside those that all have."""
        where, values = self._conditions(selection)
        query = f"SELECT DISTINCT keys, links FROM change WHERE {where}"
        found: set[str] = set()
        for keys, links in self._connection.execute(query, values):
            for key in keys.split():
                found.add(key)
                if key in LINKS or key in links.split():
                    found.add(f"{key}_label")
        return found

    def iris(self, selection: Selection) -> set[str]:
        """The IRIs of the changed resources."""
        where, values = self._conditions(selection)
        query = f"SELECT iri FROM concept WHERE id IN (SELECT concept FROM change WHERE {where})"
        # One row, since each step would let go of the interpreter's lock and wait for it again.
        (listed,) = self._connection.execute(
            f"SELECT json_group_array(iri) FROM ({query})", values
        ).fetchone()
        return set(json.loads(listed))

    def page(self, selection: Selection, offset: int = 0, limit: int = -1) -> list[Change]:
        """The selected changes for a web page: by type, commonest first, and then by name.

        Other changes go by property before that, again the commonest first.
        """
        order = "change.type, collated"
        if selection.report == "other_changes":
            order = f"count(*) OVER (PARTITION BY property) DESC, property, {order}"
        return list(self._changes(selection, order, offset, limit))

    def listing(self, selection: Selection) -> Iterator[Change]:
        """All selected changes for a download, in the order of `reports.entries`."""
        order = "(SELECT type FROM concept WHERE id = change.concept), plain"
        if selection.report == "other_changes":
            order = f"property, {order}"
        return self._changes(selection, order, offset=0, limit=-1)

    def _changes(
        self, selection: Selection, order: str, offset: int, limit: int
    ) -> Iterator[Change]:
        where, values = self._conditions(selection)
        chosen = (
            "SELECT change.id FROM change CROSS JOIN name "
            f"ON name.language = ? AND name.concept = change.concept WHERE {where} "
            f"ORDER BY {order}, change.id LIMIT ? OFFSET ?"
        )
        rows = self._connection.execute(
            "SELECT iri, concept.type, concept.deprecated, names, links, details "
            f"FROM ({chosen}) AS chosen CROSS JOIN change ON change.id = chosen.id "
            "CROSS JOIN concept ON concept.id = change.concept",
            [self._reader(selection), *values, limit, offset],
        )
        for iri, type_, deprecated, names, links, text in rows:
            details = json.loads(text)
            for key in links.split():
                details[key] = Link(details[key])
            concept: Any = _concept(iri, type_, deprecated, names)  # It stands in for a `Concept`.
            yield Change(concept, details)

    def _reader(self, selection: Selection) -> str:
        """The language that is closest to the reader's, of those that the tables have names in."""
        return closest(selection.reader, self._languages) or str(self._languages[0])

    def _having(self, words: str, language: str) -> str:
        """The name of a table of the changes with these words, in a text or a concept's name."""
        if (words, language) not in self._searches:
            table = f"found{len(self._searches)}"
            self._searches[words, language] = table
            named = "(SELECT concept FROM name WHERE language = ?2 AND instr(name.words, ?1))"
            self._connection.execute(f"CREATE TEMP TABLE {table} (id INTEGER PRIMARY KEY)")
            self._connection.execute(
                f"INSERT INTO {table} SELECT id FROM change WHERE instr(words, ?1) "
                f"OR concept IN {named} "
                f"OR id IN (SELECT change FROM mention WHERE concept IN {named})",
                (words, language),
            )
        return self._searches[words, language]

    def _conditions(self, selection: Selection) -> tuple[str, list[object]]:
        """A WHERE clause for the table `change`, and the values of its parameters."""
        # A plus sign keeps SQLite from choosing an index for that test.
        tests = ["1"]
        values: list[object] = []
        if selection.report:
            tests.append("report = ?")
            values.append(selection.report)
        if selection.type:
            tests.append("change.concept IN (SELECT id FROM concept WHERE instr(classes, ?))")
            values.append(f" {selection.type} ")
        if selection.language:
            tags = [tag for tag in self._text_languages if covers(selection.language, tag)]
            tests.append(f"+lang IN {JSON_LIST}")
            values.append(to_json(tags))
        if selection.within is not None:
            tests.append(f"+change.concept IN (SELECT id FROM concept WHERE iri IN {JSON_LIST})")
            values.append(to_json(list(selection.within)))
        if selection.property:
            tests.append("property = ?")
            values.append(selection.property)
        if selection.only_deprecated:
            tests.append("change.deprecated")
        words = folded(selection.text)
        if words:
            table = self._having(words, self._reader(selection))
            tests.append(f"+change.id IN {table}")
        return " AND ".join(tests), values


def _concept(iri: str, type_: str, deprecated: int, names: str) -> CachedConcept:
    return CachedConcept(iri, type_, bool(deprecated), json.loads(names))
