"""The SQLite tables that hold a comparison of two releases, and writing them."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lodserver.history.comparison import LINKS, Change, Comparison
from lodserver.history.concepts import Concept
from lodserver.history.wording import Link
from lodserver.rdf.model.roles import Role
from lodserver.rdf.storage import to_json
from lodserver.rdf.text import folded
from lodserver.vocab.ordering import collation_key

_TEXTS = ("label", "old", "new", "target")  # The details that a search looks through.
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


class _ChangeRow(NamedTuple):
    """A row of the table `change`."""

    id: int
    report: str
    concept: int
    type: int
    deprecated: bool
    lang: str
    property: str
    words: str
    keys: str
    links: str
    details: str


def write_tables(
    comparison: Comparison, languages: Sequence[str], connection: sqlite3.Connection
) -> None:
    """Writes a comparison as tables, with names in each of `languages`, the default first."""
    connection.executescript(_TABLES)
    _Writer(comparison, connection).write(languages)
    connection.commit()


class _Writer:
    """Fills the tables, and numbers the types and concepts that they refer to."""

    def __init__(self, comparison: Comparison, connection: sqlite3.Connection) -> None:
        self._comparison = comparison
        self._connection = connection
        self._changes: list[tuple[str, Change]] = []  # Each with the name of its report.
        for report, changes in comparison.reports.items():
            self._changes += [(report, change) for change in changes]
        counts = Counter(change.concept.type for _, change in self._changes)
        self._type_ids = {type_: id_ for id_, (type_, _) in enumerate(counts.most_common())}
        self._concepts: list[Concept] = []  # In the order of their ids.
        self._concept_ids: dict[str, int] = {}

    def write(self, languages: Sequence[str]) -> None:
        """Writes the changes, and then the concepts that they mention."""
        for id_, (report, change) in enumerate(self._changes):
            self._write_change(id_, report, change)
        for id_, concept in enumerate(self._concepts):
            self._write_concept(id_, concept)
        for language in languages:
            self._write_names(language)
        text_languages = {change.details.get("lang", "") for _, change in self._changes}
        about = [list(languages), sorted(text_languages), list(self._type_ids)]
        self._connection.execute("INSERT INTO about VALUES (?, ?, ?)", list(map(to_json, about)))

    def _id_of(self, concept: Concept) -> int:
        if concept.iri not in self._concept_ids:
            self._concept_ids[concept.iri] = len(self._concepts)
            self._concepts.append(concept)
        return self._concept_ids[concept.iri]

    def _write_change(self, id_: int, report: str, change: Change) -> None:
        concept, details = change
        texts = [details[key] for key in _TEXTS if key in details]
        links = [key for key, value in details.items() if isinstance(value, Link)]
        row = _ChangeRow(
            id=id_,
            report=report,
            concept=self._id_of(concept),
            type=self._type_ids[concept.type],
            deprecated=concept.deprecated,
            lang=details.get("lang", ""),
            property=details.get("property", ""),
            words=folded(" ".join(texts)),
            keys=" ".join(details),
            links=" ".join(links),
            details=to_json(details),
        )
        self._connection.execute("INSERT INTO change VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
        for iri in _mentioned(details):
            other = self._comparison.concept(iri)
            if other:
                mention = (id_, self._id_of(other))
                self._connection.execute("INSERT OR IGNORE INTO mention VALUES (?, ?)", mention)

    def _write_concept(self, id_: int, concept: Concept) -> None:
        # With a space on either side of each, so that `instr` finds only a whole IRI.
        classes = f" {' '.join(_classes_of(concept))} "
        self._connection.execute(
            "INSERT INTO concept VALUES (?, ?, ?, ?, ?, ?)",
            (id_, concept.iri, concept.type, concept.deprecated, classes, to_json(concept.names)),
        )

    def _write_names(self, language: str) -> None:
        names = [concept.name(language) for concept in self._concepts]
        collate = collation_key(language)
        collated = _positions([collate(name) for name in names])
        named = zip(names, self._concepts, strict=True)
        plain = _positions([(name.casefold(), concept.iri) for name, concept in named])
        rows = []
        for id_, name in enumerate(names):
            rows.append((language, id_, folded(name), collated[id_], plain[id_]))
        self._connection.executemany("INSERT INTO name VALUES (?, ?, ?, ?, ?)", rows)


def _mentioned(details: dict[str, Any]) -> Iterator[str]:
    """The IRIs of the resources that a change names in its details."""
    for key, value in details.items():
        if key not in LINKS and not isinstance(value, Link):
            continue
        if isinstance(value, list):
            yield from value
        else:
            yield value


def _classes_of(concept: Concept) -> set[str]:
    """The resource's types, and all classes above them."""
    classes = set()
    for type_ in (concept.type, *concept.types):
        classes.add(type_)
        classes.update(concept.model.schema.supers(type_))
    if concept.kind == "concept":
        classes.add(Role.CONCEPT)
    return classes


def _positions(keys: list[Any]) -> list[int]:
    """For each key, where it stands among the distinct ones when they are sorted."""
    position = {key: number for number, key in enumerate(sorted(set(keys)))}
    return [position[key] for key in keys]
