"""Reading a release's SQLite index, whose tables `index.sql` describes."""

import json
import sqlite3
import threading
import weakref
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from sys import intern
from typing import Any

from cachetools import FIFOCache

from lodserver.rdf.model.resources import Model, with_parts
from lodserver.rdf.model.roles import FOREIGN, PART_KINDS
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import OWL
from lodserver.rdf.storage import JSON_LIST, DiskGraph, decode, read_only_database, to_json
from lodserver.rdf.terms import Graph, Literal, Properties
from lodserver.site.moves import Move
from lodserver.vocab import fulltext
from lodserver.vocab.cards import Card, Label
from lodserver.vocab.index import DATED_ROLES, DISJOINT, Index, Link, Pair
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow
from lodserver.vocab.terms import SPELLINGS_PER_TERM, Match, TermQuery, TermRow

MAX_CACHED_CARDS = 10_000
MAX_OPEN = 32  # Of all indexes in a process. The one that was opened first makes way.
_MOST_CACHED_AT_ONCE = 200
_MOST_HASH_DOCUMENTS = 1000
_CARD_COLUMNS = (
    "iri, kind, labels, notation, deprecated, types, parents, has_children, schemes, is_foreign"
)
_OF_KIND = """
SELECT iri FROM card WHERE kind = ? AND deprecated = 0 AND is_foreign = ? ORDER BY id LIMIT ?
"""
_open_indexes: "weakref.WeakKeyDictionary[LocalIndex, None]" = weakref.WeakKeyDictionary()
_opening = threading.Lock()


class LocalIndex(Index):
    """The index of a stored release. All threads of a server share it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._connection: sqlite3.Connection | None = None
        self._closer: Callable[[], object] = lambda: None
        # None stands for an IRI that is not described. Pages read far more cards than they add,
        # and reading costs less from this cache than from one that notes each use.
        self._cache: FIFOCache[str, Card | None] = FIFOCache(MAX_CACHED_CARDS)
        self._cache_lock = threading.Lock()

    def rows(self, query: str, *parameters: object) -> list[Any]:
        """All rows of an SQL query."""
        with self._lock:
            connection = self._connection or self._open()
            return connection.execute(query, parameters).fetchall()

    def _open(self) -> sqlite3.Connection:
        """Opens the file on first use, which is after a server has forked. It holds the lock."""
        with _opening:
            surplus = len(_open_indexes) + 1 - MAX_OPEN
            for oldest in list(_open_indexes)[: max(surplus, 0)]:
                if oldest._lock.acquire(blocking=False):
                    oldest._shut()
                    oldest._lock.release()
            self._connection = connection = read_only_database(self._path)
            self._closer = weakref.finalize(self, connection.close)
            _open_indexes[self] = None
        return connection

    def _shut(self) -> None:
        _open_indexes.pop(self, None)
        self._closer()
        self._connection = None
        with self._cache_lock:
            self._cache.clear()

    def close(self) -> None:
        """Closes the file. A later question opens it again."""
        with self._lock, _opening:
            self._shut()

    def column(self, query: str, *parameters: object) -> list[Any]:
        """The first value of each row of an SQL query."""
        return [row[0] for row in self.rows(query, *parameters)]

    @cached_property
    def schema(self) -> Schema:
        (row,) = self.rows("SELECT parents, aliases, homes, carriers FROM schema")
        parents, aliases, homes, carriers = map(json.loads, row)
        return Schema(parents, aliases, tuple(homes), carriers)

    def model(self, graph: Graph) -> Model:
        """The model that the index was written from. `graph` is what `graph()` gives."""
        rows = self.rows("SELECT iri, roles FROM linked_by")
        linked_by = {iri: roles.split(" ") for iri, roles in rows}
        (nature,) = self.column("SELECT nature FROM schema")
        model = Model(graph, self.schema, linked_by, json.loads(nature))
        model.foreign = set(self.column("SELECT iri FROM card WHERE is_foreign"))
        derived: dict[str, list[str]] = {}
        for iri, parent in self.rows("SELECT iri, parent FROM derived_parent"):
            derived.setdefault(iri, []).append(parent)
        model.derived_parents = derived
        return model

    @cached_property
    def predicates(self) -> list[str]:
        return self.column("SELECT iri FROM predicate")

    def has(self, iri: str) -> bool:
        with self._cache_lock:
            cached = self._cache.get(iri)
        if cached or self.rows("SELECT 1 FROM card WHERE iri = ?", iri):
            return True
        return bool(self.fragments(iri, 1))

    def has_any(self, iris: Sequence[str]) -> bool:
        """Whether the release describes any of `iris`."""
        return bool(
            self.rows(f"SELECT 1 FROM card WHERE iri IN {JSON_LIST} LIMIT 1", to_json(iris))
        )

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        if OWL.annotatedSource in self.predicates:
            subjects = [*subjects, *self._annotated_axioms(subjects)]
        return with_parts(subjects, self.schema, self.properties)

    def _annotated_axioms(self, subjects: Sequence[str]) -> list[str]:
        """The blank nodes that say something about a statement of one of the subjects."""
        query = (
            "SELECT node.subject FROM predicate "
            f"CROSS JOIN link ON link.predicate = predicate.id AND object IN {JSON_LIST} "
            "CROSS JOIN node ON node.id = link.subject "
            "WHERE predicate.iri = ? AND node.subject GLOB '_:*'"
        )
        return self.column(query, to_json(subjects), OWL.annotatedSource)

    def properties(self, subjects: Sequence[str]) -> dict[str, Properties]:
        """The triples of `subjects`, without those of their parts."""
        select = "SELECT subject, properties FROM node WHERE subject"
        if len(subjects) == 1:
            rows = self.rows(f"{select} = ?", subjects[0])
        else:
            rows = self.rows(f"{select} IN {JSON_LIST}", to_json(subjects))
        return {subject: decode(text) for subject, text in rows}

    def cards(self, iris: Iterable[str]) -> dict[str, Card]:
        wanted = list(iris)  # Before the lock is taken, since a generator may ask the index.
        known: dict[str, Card | None] = {}
        missing = []
        with self._cache_lock:
            for iri in wanted:
                try:
                    known[iri] = self._cache[iri]
                except KeyError:
                    known[iri] = None  # This keeps its place in the order.
                    missing.append(iri)
        if missing:
            known |= self._read_cards(missing)
        return {iri: card for iri, card in known.items() if card}

    def _read_cards(self, iris: list[str]) -> dict[str, Card]:
        """The cards from the database. Unless they are many, the cache keeps them."""
        found = {}
        query = f"SELECT {_CARD_COLUMNS} FROM card WHERE iri IN {JSON_LIST}"
        for row in self.rows(query, to_json(iris)):
            card = _card(row)
            found[card.iri] = card
        # A long list would only push out what pages need.
        if len(iris) <= _MOST_CACHED_AT_ONCE:
            with self._cache_lock:
                for iri in iris:
                    self._cache[iri] = found.get(iri)
        return found

    def incoming(
        self, iri: str, offset: int, limit: int, without: Collection[str] = ()
    ) -> list[Link]:
        condition = "object = ?"
        parameters = [iri]
        if without:
            # In this form the links that are left out are not even read.
            condition += (
                f" AND link.predicate IN (SELECT id FROM predicate WHERE iri NOT IN {JSON_LIST})"
            )
            parameters.append(to_json(list(without)))
        query = (
            "SELECT node.subject, predicate.iri FROM link "
            "CROSS JOIN predicate ON predicate.id = link.predicate "
            "CROSS JOIN node ON node.id = link.subject "
            f"WHERE {condition} ORDER BY link.predicate, link.subject LIMIT ? OFFSET ?"
        )
        return self.rows(query, *parameters, limit, offset)

    def linking_predicates(self, iri: str) -> list[str]:
        """The predicates by which anything links to `iri`."""
        query = (
            "SELECT iri FROM predicate "
            "WHERE EXISTS (SELECT 1 FROM link WHERE object = ? AND link.predicate = predicate.id)"
        )
        return self.column(query, iri)

    def linking(self, iri: str, predicates: Collection[str]) -> list[Link]:
        query = (
            "SELECT node.subject, predicate.iri FROM predicate "
            "CROSS JOIN link ON predicate.id = link.predicate AND object = ? "
            f"CROSS JOIN node ON node.id = link.subject WHERE predicate.iri IN {JSON_LIST}"
        )
        return self.rows(query, iri, to_json(list(predicates)))

    def owners(self, blank_node: str) -> list[str]:
        return self.column(
            "WITH RECURSIVE up(subject) AS (SELECT ? UNION SELECT node.subject FROM up "
            "JOIN link ON object = up.subject JOIN node ON node.id = link.subject "
            "WHERE up.subject GLOB '_:*') SELECT subject FROM up WHERE subject NOT GLOB '_:*'",
            blank_node,
        )

    @cached_property
    def _hash_documents(self) -> set[str] | None:
        """The addresses that have described fragments, or None if they are too many to cache."""
        found = self.column("SELECT iri FROM hash_document LIMIT ?", _MOST_HASH_DOCUMENTS)
        if len(found) == _MOST_HASH_DOCUMENTS:
            return None
        return set(found)

    def fragments(self, iri: str, limit: int = -1) -> list[str]:
        if self._hash_documents is not None and iri not in self._hash_documents:
            return []
        query = "SELECT subject FROM node WHERE subject >= ? AND subject < ? ORDER BY 1 LIMIT ?"
        return self.column(query, f"{iri}#", f"{iri}$", limit)  # "$" is the character after "#".

    def has_queries(self, address: str) -> bool:
        query = "SELECT 1 FROM card WHERE iri > ? AND iri < ? LIMIT 1"
        return bool(self.rows(query, f"{address}?", f"{address}@"))  # "@" is the one after "?".

    def escaped(self, decoded: str) -> list[str]:
        return self.column("SELECT iri FROM escaped WHERE decoded = ? ORDER BY 1", decoded)

    def children(self, iri: str) -> list[str]:
        return self.column("SELECT child FROM edge WHERE parent = ?", iri)

    def children_of_all(self, iris: Collection[str]) -> list[str]:
        return self.column(
            f"SELECT child FROM edge WHERE parent IN {JSON_LIST}", to_json(list(iris))
        )

    def tops(self, collections: bool = False) -> list[str]:
        return self.tops_of("collection" if collections else "concept")

    def tops_of(self, tree: str) -> list[str]:
        return self.column("SELECT iri FROM top WHERE tree = ?", tree)

    def implied(self, iri: str, relation: str) -> list[str]:
        query = "SELECT other FROM axiom WHERE iri = ?1 AND relation = ?2"
        if relation == DISJOINT:
            in_group = f"relation = ?2 AND other IN ({query})"
            query = f"SELECT DISTINCT iri FROM axiom WHERE {in_group} AND iri != ?1"
        return self.column(query, iri, relation)

    def undeclared_tops(self, scheme: str = "") -> list[str]:
        return self.column("SELECT iri FROM undeclared WHERE scheme = ?", scheme)

    def holders(self, iris: Collection[str]) -> list[str]:
        query = f"SELECT DISTINCT parent FROM edge WHERE child IN {JSON_LIST}"
        return self.column(query, to_json(list(iris)))

    @cached_property
    def profiles(self) -> dict[int, tuple[str, tuple[str, ...]]]:
        rows = self.rows("SELECT id, kind, types FROM profile")
        return {id_: (kind, tuple(types.split())) for id_, kind, types in rows}

    def terms(self, iri: str, ranks: Collection[int]) -> list[Literal]:
        query = (
            "SELECT text, language FROM card JOIN term ON term.card = card.id "
            f"WHERE iri = ? AND rank IN {JSON_LIST} ORDER BY rank, text"
        )
        return [Literal(*row) for row in self.rows(query, iri, to_json(list(ranks)))]

    def words(self, shortest: int, longest: int) -> list[str]:
        query = "SELECT words FROM words_by_length WHERE length BETWEEN ? AND ?"
        return " ".join(self.column(query, shortest, longest)).split()

    def matching(self, query: TermQuery, limit: int) -> list[TermRow]:
        profiles = None
        if query.types is not None:
            profiles = self._profiles_of(query.types)
        if query.match == Match.INSIDE:
            statement, parameters = fulltext.inside_statement(query, profiles, limit, self._words)
        else:
            statement, parameters = fulltext.statement(query, profiles, limit)
        return list(map(TermRow._make, self.rows(statement, *parameters)))

    @cached_property
    def _words(self) -> str:
        """The words of all terms, each with a space after it."""
        return "".join(f"{some} " for some in self.column("SELECT words FROM words_by_length"))

    def labels(self, query: LabelQuery, limit: int) -> list[LabelRow]:
        columns = "key, language, label.kind, iri, text"
        rows = self._from_labels(columns, query, f"ORDER BY 1, 2, 3, label.card LIMIT {limit:d}")
        return list(map(LabelRow._make, rows))

    def initials(self, query: LabelQuery) -> set[str]:
        return {initial for (initial,) in self._from_labels("DISTINCT substr(key, 1, 1)", query)}

    def label_counts(self, query: LabelQuery) -> Counter[tuple[str, LabelKind]]:
        every = replace(query, pieces=ANY_TEXT)
        rows = self._from_labels("language, label.kind, count(*)", every, "GROUP BY 1, 2")
        return Counter({(language, LabelKind(kind)): count for language, kind, count in rows})

    def _from_labels(self, columns: str, query: LabelQuery, tail: str = "") -> list[Any]:
        """The rows of the table `label` that match, joined with their cards."""
        profiles = [id_ for id_, profile in self.profiles.items() if query.admits(*profile)]
        start = query.pieces[0]
        in_range = ""
        if start:
            in_range = "key >= ?1 AND key < ?1 || char(1114111) AND"  # The last code point.
        statement = (
            f"SELECT {columns} FROM label CROSS JOIN card ON card.id = label.card "
            f"WHERE {in_range} key GLOB ?2 "
            "AND (?3 = '' OR language IN ('', ?3) OR language GLOB ?3 || '-*') "
            "AND +label.kind IN (SELECT value FROM json_each(?4)) "
            f"AND profile IN (SELECT value FROM json_each(?5)) AND (?6 OR NOT deprecated) {tail}"
        )
        kinds, admitted = to_json(query.kinds), to_json(profiles)
        return self.rows(
            statement, start, query.glob, query.language, kinds, admitted, query.with_retired
        )

    def retired_by_type(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        query = "SELECT types, count(*) FROM card WHERE deprecated GROUP BY types"
        for types, count in self.rows(query):
            for type_ in types.split():
                counts[type_] += count
        return counts

    def dates(self, role: str) -> list[tuple[str, str]]:
        query = "SELECT iri, text FROM dated CROSS JOIN card ON card.id = card WHERE role = ?"
        return self.rows(query, DATED_ROLES.index(role))

    def links_from(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        query = (
            "SELECT subject, stated.value FROM node CROSS JOIN predicate "
            "CROSS JOIN json_each(properties, '$.\"' || predicate.iri || '\"') AS stated "
            f"WHERE subject IN {JSON_LIST} AND predicate.iri IN {JSON_LIST} "
            "AND stated.type = 'text' AND stated.value NOT GLOB '_:*'"
        )
        return self.rows(query, to_json(list(iris)), to_json(list(predicates)))

    def links_to(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        query = (
            "SELECT node.subject, object FROM predicate "
            f"CROSS JOIN link ON link.predicate = predicate.id AND object IN {JSON_LIST} "
            "CROSS JOIN node ON node.id = link.subject "
            f"WHERE predicate.iri IN {JSON_LIST} AND node.subject NOT GLOB '_:*'"
        )
        return self.rows(query, to_json(list(iris)), to_json(list(predicates)))

    def links_by(self, predicate: str) -> list[Pair]:
        """Each subject and object that are linked by this predicate, unless one is a blank node."""
        query = (
            "SELECT node.subject, object FROM link JOIN node ON node.id = link.subject "
            "WHERE predicate = (SELECT id FROM predicate WHERE iri = ?) "
            "AND object NOT GLOB '_:*' AND node.subject NOT GLOB '_:*'"
        )
        return self.rows(query, predicate)

    def with_local_name(self, name: str) -> list[str]:
        return self.column("SELECT iri FROM card WHERE local = ? ORDER BY id LIMIT 20", name)

    def _profiles_of(self, types: Collection[str]) -> list[int]:
        """The ids of the profiles that are of one of these types, or of a subclass."""
        return [id_ for id_, own in self.profiles.items() if self.schema.is_any(*own, types)]

    def of_kind(self, kind: str, limit: int = -1) -> list[str]:
        return self.column(_OF_KIND, kind, False, limit)

    def foreign_of_kind(self, kind: str, limit: int = -1) -> list[str]:
        return self.column(_OF_KIND, kind, True, limit)

    def concepts_with_word(self, start: str) -> list[str]:
        """The IRIs of the concepts with a term in which a word begins with `start`."""
        return self.column(
            "SELECT iri FROM card WHERE kind = 'concept' AND id IN (SELECT card FROM term_text "
            f"CROSS JOIN term ON term.id = term_text.rowid / {SPELLINGS_PER_TERM} "
            "WHERE term_text MATCH ?)",
            f'words: "{start}"*',
        )

    def graph(self) -> DiskGraph:
        """All triples, on a connection of their own, which the caller closes."""
        return DiskGraph.open(self._path)

    def states(self, kind: str | None) -> dict[str, bool]:
        """Whether each own resource of that kind, or each resource of any, is deprecated."""
        query = "SELECT iri, deprecated FROM card WHERE ?1 IS NULL OR kind = ?1 AND NOT is_foreign"
        return dict(self.rows(query, kind))

    def own_iris(self) -> set[str]:
        """The IRIs of all resources that are not foreign."""
        return set(self.column("SELECT iri FROM card WHERE NOT is_foreign"))

    def kinds_and_states(self) -> dict[str, tuple[str, bool]]:
        """The kind of each resource, and whether it is deprecated."""
        rows = self.rows("SELECT iri, iif(is_foreign, ?, kind), deprecated FROM card", FOREIGN)
        return {iri: (intern(kind), bool(deprecated)) for iri, kind, deprecated in rows}

    def concepts_missing_from(self, other: "LocalIndex", move: Move | None = None) -> set[str]:
        """The IRIs of the concepts that the other release does not describe.

        `move` leads from this release's namespace to the other's.
        """
        present = other.states(None)
        missing = self.states("concept").keys() - present.keys()
        if not move:
            return missing
        return {iri for iri in missing if move.iri(iri) not in present}

    def concept_edges(self) -> list[tuple[str, str]]:
        """Each broader concept with each of its narrower ones. With no concepts, each class."""
        kind = "concept" if self.of_kind("concept", 1) else "class"
        query = "SELECT iri, parents FROM card WHERE parents != '' AND kind IN (?, 'collection')"
        foreign = set(self.column("SELECT iri FROM card WHERE is_foreign"))
        edges = []
        for iri, parents in self.rows(query, kind):
            for parent in parents.split(" "):
                if parent not in foreign and iri not in foreign:
                    edges.append((parent, iri))
        return edges

    def of_type(self, type_: str) -> list[str]:
        """The IRIs of the resources in use that are of this type, or of a subclass."""
        query = f"SELECT iri FROM card WHERE profile IN {JSON_LIST} AND NOT deprecated"
        return self.column(query, to_json(self._profiles_of([type_])))

    def subjects(self, offset: int, limit: int) -> list[str]:
        query = f"SELECT iri FROM card WHERE kind NOT IN {JSON_LIST} ORDER BY id LIMIT ? OFFSET ?"
        return self.column(query, to_json(PART_KINDS), limit, offset)


def _card(row: Sequence[Any]) -> Card:
    """The card in a row of `_CARD_COLUMNS`. Texts that many cards have are held only once."""
    iri, kind, labels, notation, deprecated, types, parents, has_children, schemes, is_foreign = row
    card = Card(iri, intern(kind), {}, notation, bool(deprecated))
    for text, language, datatype, predicate, node in json.loads(labels):
        language = intern(language)
        fields = (text, language, datatype, intern(predicate), node)
        card.labels[language] = tuple.__new__(Label, fields)  # Twice as quick as calling the class.
    card.types = tuple(map(intern, types.split()))
    card.has_children = bool(has_children)
    card.is_foreign = bool(is_foreign)
    if parents:
        card.parents = tuple(sorted(parents.split(" ")))
    if schemes:
        distinct = sorted(set(schemes.split()))
        card.schemes = tuple(map(intern, distinct))
    return card
