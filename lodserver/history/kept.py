"""A comparison of two releases as a SQLite database, from which any page of it is quickly read."""

import json
import sqlite3
import weakref
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from lodserver.history.comparison import LINKS, Change, Comparison
from lodserver.history.concepts import Concept
from lodserver.history.wording import Link
from lodserver.rdf.languages import best, closest, covers
from lodserver.rdf.roles import Role
from lodserver.rdf.storage import to_json
from lodserver.rdf.text import folded
from lodserver.vocab.ordering import collation_key

_TEXTS = ("label", "old", "new", "target")
_MOST_REMEMBERED = 2000
_LISTED = "(SELECT value FROM json_each(?))"
_TABLES = """
PRAGMA cache_size = -2000;
CREATE TABLE about (languages TEXT, text_languages TEXT, types TEXT);
CREATE TABLE concept (
    id INTEGER PRIMARY KEY, iri TEXT UNIQUE, type TEXT, deprecated INTEGER, classes TEXT, names TEXT
);
-- A page sorts by `collated`, and a download by `plain`.
CREATE TABLE name (
    language TEXT, concept INTEGER, words TEXT, collated INTEGER, plain INTEGER,
    PRIMARY KEY (language, concept)
) WITHOUT ROWID;
-- `type` is a position in about.types, and `links` are the keys of details that are a `Link`.
CREATE TABLE change (
    id INTEGER PRIMARY KEY, report TEXT, concept INTEGER, type INTEGER, deprecated INTEGER,
    lang TEXT, property TEXT, words TEXT, keys TEXT, links TEXT, details TEXT
);
CREATE INDEX change_report ON change (report, type, lang, deprecated, concept, property);
CREATE TABLE mention (change INTEGER, concept INTEGER, PRIMARY KEY (change, concept)) WITHOUT ROWID;
"""


class KeptConcept(NamedTuple):
    """What reports show of a `Concept`."""

    iri: str
    type: str
    deprecated: bool
    names: dict[str, str]

    def name(self, language: str) -> str:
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
    report: str
    type: str
    language: str
    deprecated: bool
    changes: int


def keep(comparison: Comparison, languages: Sequence[str], connection: sqlite3.Connection) -> None:
    """Writes the tables. Names are sorted for each of `languages`, the default first."""
    connection.executescript(_TABLES)
    changes = [(name, change) for name, found in comparison.reports.items() for change in found]
    counts = Counter(change.concept.type for _, change in changes)
    types = {type_: position for position, (type_, _) in enumerate(counts.most_common())}
    concepts: dict[str, tuple[int, Concept]] = {}

    def id_of(concept: Concept) -> int:
        return concepts.setdefault(concept.iri, (len(concepts), concept))[0]

    for id_, (report, (concept, details)) in enumerate(changes):
        links = [key for key, value in details.items() if isinstance(value, Link)]
        words = folded(" ".join(details[key] for key in _TEXTS if key in details))
        connection.execute(
            "INSERT INTO change VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(id_, report, id_of(concept), types[concept.type], concept.deprecated),
                *(details.get("lang", ""), details.get("property", ""), words),
                *(" ".join(details), " ".join(links), to_json(details)),
            ),
        )
        for other in filter(None, map(comparison.concept, _mentioned(details))):
            connection.execute("INSERT OR IGNORE INTO mention VALUES (?, ?)", (id_, id_of(other)))
    _write_concepts([concept for _, concept in concepts.values()], languages, connection)
    text_languages = sorted({change.details.get("lang", "") for _, change in changes})
    about = [to_json(list(field)) for field in (languages, text_languages, types)]
    connection.execute("INSERT INTO about VALUES (?, ?, ?)", about)
    connection.commit()


def _mentioned(details: dict[str, Any]) -> Iterator[str]:
    for key, value in details.items():
        if key in LINKS or isinstance(value, Link):
            yield from value if isinstance(value, list) else [value]


def _write_concepts(
    concepts: list[Concept], languages: Sequence[str], connection: sqlite3.Connection
) -> None:
    for id_, concept in enumerate(concepts):
        own = [concept.type, *concept.types]
        classes = {*own, *(above for type_ in own for above in concept.model.schema.supers(type_))}
        if concept.kind == "concept":
            classes.add(Role.CONCEPT)
        row = (concept.type, concept.deprecated, f" {' '.join(classes)} ", to_json(concept.names))
        connection.execute(
            "INSERT INTO concept VALUES (?, ?, ?, ?, ?, ?)", (id_, concept.iri, *row)
        )
    for language in languages:
        names = [concept.name(language) for concept in concepts]
        collated = _positions(list(map(collation_key(language), names)))
        plain = _positions([(n.casefold(), c.iri) for n, c in zip(names, concepts, strict=True)])
        connection.executemany(
            "INSERT INTO name VALUES (?, ?, ?, ?, ?)",
            [(language, n, folded(name), collated[n], plain[n]) for n, name in enumerate(names)],
        )


def _positions(keys: list[Any]) -> list[int]:
    """For each key, where it stands among the distinct ones when they are sorted."""
    position = {key: number for number, key in enumerate(sorted(set(keys)))}
    return [position[key] for key in keys]


class KeptComparison:
    def __init__(self, connection: sqlite3.Connection) -> None:
        """The connection is closed with this object."""
        self._connection = connection
        weakref.finalize(self, connection.close)
        about = connection.execute("SELECT languages, text_languages, types FROM about").fetchone()
        self._languages, self._text_languages, self._types = map(json.loads, about)
        self._concepts: dict[str, KeptConcept | None] = {}
        self._searches: dict[tuple[str, str], str] = {}

    @classmethod
    def of(cls, comparison: Comparison, languages: Sequence[str]) -> "KeptComparison":
        """One that is kept in memory."""
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        keep(comparison, languages, connection)
        return cls(connection)

    @property
    def types(self) -> list[str]:
        """The types of the changed resources, commonest first."""
        return [type_ for type_ in self._types if type_]

    def concept(self, iri: str) -> KeptConcept | None:
        if iri not in self._concepts:
            if len(self._concepts) > _MOST_REMEMBERED:
                self._concepts.clear()
            query = "SELECT iri, type, deprecated, names FROM concept WHERE iri = ?"
            row = self._connection.execute(query, (iri,)).fetchone()
            self._concepts[iri] = _concept(*row) if row else None
        return self._concepts[iri]

    def totals(self, selection: Selection) -> list[Total]:
        fields = "report, type, lang, deprecated"
        where, values = self._conditions(selection)
        query = f"SELECT {fields}, count(*) FROM change WHERE {where} GROUP BY {fields}"
        return [
            Total(report, self._types[type_], language, bool(deprecated), number)
            for report, type_, language, deprecated, number in self._connection.execute(
                query, values
            )
        ]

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
            linking = [key for key in keys.split() if key in LINKS or key in links.split()]
            found.update(keys.split(), (f"{key}_label" for key in linking))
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
        """By type, commonest first, and then by name. Other changes are by property before that."""
        order = "change.type, collated"
        if selection.report == "other_changes":
            order = f"count(*) OVER (PARTITION BY property) DESC, property, {order}"
        return list(self._changes(selection, order, offset, limit))

    def listing(self, selection: Selection) -> Iterator[Change]:
        """In the order of `reports.entries`."""
        order = "(SELECT type FROM concept WHERE id = change.concept), plain"
        if selection.report == "other_changes":
            order = f"property, {order}"
        return self._changes(selection, order, 0, -1)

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
        for *about, links, text in rows:
            details = json.loads(text)
            details |= {key: Link(details[key]) for key in links.split()}
            concept: Any = _concept(*about)
            yield Change(concept, details)

    def _reader(self, selection: Selection) -> str:
        return closest(selection.reader, self._languages) or str(self._languages[0])

    def _having(self, words: str, language: str) -> str:
        """The name of a table of the changes with these words, in a text or a concept's name."""
        if (words, language) not in self._searches:
            table = self._searches[words, language] = f"found{len(self._searches)}"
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
        """SQL for the table `change`, and the values of its parameters."""
        tests: list[tuple[str, Sequence[object]]] = [("1", [])]
        concepts = "change.concept IN (SELECT id FROM concept WHERE {})"
        if selection.report:
            tests.append(("report = ?", [selection.report]))
        if selection.type:
            tests.append((concepts.format("instr(classes, ?)"), [f" {selection.type} "]))
        if selection.language:
            tags = [tag for tag in self._text_languages if covers(selection.language, tag)]
            tests.append((f"+lang IN {_LISTED}", [to_json(tags)]))
        if selection.within is not None:
            tests.append(
                (f"+{concepts}".format(f"iri IN {_LISTED}"), [to_json([*selection.within])])
            )
        if selection.property:
            tests.append(("property = ?", [selection.property]))
        if selection.only_deprecated:
            tests.append(("change.deprecated", []))
        if words := folded(selection.text):
            tests.append((f"+change.id IN {self._having(words, self._reader(selection))}", []))
        return " AND ".join(sql for sql, _ in tests), [v for _, values in tests for v in values]


def _concept(iri: str, type_: str, deprecated: int, names: str) -> KeptConcept:
    return KeptConcept(iri, type_, bool(deprecated), json.loads(names))
