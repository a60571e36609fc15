"""Graphs on disk, so that the size of a vocabulary is not bound by memory."""

import json
import re
import sqlite3
from collections.abc import Collection, ItemsView, Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from lodserver.rdf.terms import Graph, Literal, Properties, Statements, Term, Triple

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_CHARACTERS_KEPT_IN_MEMORY = 16_000_000
_new: Any = tuple.__new__  # Twice as quick as calling a named tuple's class.


def decode(text: str) -> Properties:
    return {
        predicate: [value if type(value) is str else _new(Literal, value) for value in values]
        for predicate, values in json.loads(text or "{}").items()
    }


def scratch_database(path: str = "") -> sqlite3.Connection:
    """A database that is thrown away if writing fails. With no path it vanishes when closed."""
    connection = sqlite3.connect(path)
    connection.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536"
    )
    return connection


def read_only_database(path: Path) -> sqlite3.Connection:
    """A database that nobody writes to any more."""
    uri = f"{path.absolute().as_uri()}?mode=ro&immutable=1"
    return sqlite3.connect(uri, uri=True, check_same_thread=False)


class DiskGraph(Mapping[str, Properties]):
    """A graph in the table `node`, with one row for each subject, in the order of subjects."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.in_memory: dict[str, Properties] | None = None  # A decoded copy of a small one.

    @classmethod
    def create(cls, connection: sqlite3.Connection, statements: Statements) -> "DiskGraph":
        graph = cls(connection)
        connection.execute(
            "CREATE TABLE node (id INTEGER PRIMARY KEY, subject TEXT UNIQUE, properties TEXT)"
        )
        connection.executemany(
            "INSERT INTO node (subject, properties) VALUES (?, ?)", graph._encoded(statements)
        )
        return graph

    def _encoded(self, statements: Statements) -> Iterator[tuple[str, str]]:
        """A new graph is gone through many times, so a small one stays in memory too."""
        kept: dict[str, Properties] = {}
        size = 0
        for subject, properties in statements:
            text = to_json(properties)
            size += len(text)
            if size <= _CHARACTERS_KEPT_IN_MEMORY:
                kept[subject] = properties
            elif kept:
                kept = {}
            yield subject, text
        self.in_memory = kept or None

    def hold_if_small(self) -> None:
        """Decodes the graph once, for a caller that will go through it many times."""
        (size,) = self.connection.execute("SELECT total(length(properties)) FROM node").fetchone()
        if size <= _CHARACTERS_KEPT_IN_MEMORY:
            self.in_memory = dict(self.items())

    @classmethod
    def open(cls, path: Path) -> "DiskGraph":
        return cls(read_only_database(path))

    def copy(self, connection: sqlite3.Connection) -> "DiskGraph":
        self.connection.commit()
        self.connection.backup(connection)
        copy = DiskGraph(connection)
        copy.in_memory = self.in_memory
        return copy

    def rows(self) -> Iterator[tuple[str, str]]:
        """Each subject with its properties, not yet decoded."""
        return self.connection.execute("SELECT subject, properties FROM node ORDER BY id")

    def __getitem__(self, subject: str) -> Properties:
        if self.in_memory:
            return self.in_memory[subject]
        query = "SELECT properties FROM node WHERE subject = ?"
        for (text,) in self.connection.execute(query, (subject,)):
            return decode(text)
        raise KeyError(subject)

    def __contains__(self, subject: object) -> bool:
        query = "SELECT 1 FROM node WHERE subject = ?"
        return self.connection.execute(query, (subject,)).fetchone() is not None

    def __iter__(self) -> Iterator[str]:
        return (row[0] for row in self.connection.execute("SELECT subject FROM node ORDER BY 1"))

    def __len__(self) -> int:
        return self.connection.execute("SELECT max(id) FROM node").fetchone()[0] or 0

    def items(self) -> ItemsView[str, Properties]:
        return self.in_memory.items() if self.in_memory else _Scan(self)

    def close(self) -> None:
        self.in_memory = None
        self.connection.close()


class _Scan(ItemsView[str, Properties]):
    _mapping: DiskGraph

    def __iter__(self) -> Iterator[tuple[str, Properties]]:
        return ((subject, decode(text)) for subject, text in self._mapping.rows())


def mentioning(graph: Graph, predicates: Collection[str]) -> Statements:
    """The subjects that have any of these predicates. On disk, the others are not decoded."""
    if isinstance(graph, DiskGraph) and not graph.in_memory:
        key = re.compile("|".join(re.escape(f"{to_json(p)}:") for p in predicates))
        return ((subject, decode(text)) for subject, text in graph.rows() if key.search(text))
    wanted = frozenset(predicates)
    return (pair for pair in graph.items() if not wanted.isdisjoint(pair[1]))


def side_by_side(left: DiskGraph, right: DiskGraph) -> Iterator[tuple[str, str, str]]:
    """Each subject with its undecoded properties in both graphs, "" where it has none."""
    others = right.rows()
    other = next(others, None)
    for subject, text in left.rows():
        while other and other[0] < subject:
            yield other[0], "", other[1]
            other = next(others, None)
        if other and other[0] == subject:
            yield subject, text, other[1]
            other = next(others, None)
        else:
            yield subject, text, ""
    while other:
        yield other[0], "", other[1]
        other = next(others, None)


class Sorter:
    """Takes triples in any order, and gives them back by subject, sorted and without repeats."""

    def __init__(self) -> None:
        self._connection = scratch_database()
        self._connection.execute("CREATE TABLE part (batch, subject, properties)")

    def add(self, triples: Iterable[Triple], batch: int = 0) -> None:
        self._connection.executemany(
            "INSERT INTO part VALUES (?, ?, ?)",
            ((batch, subject, to_json(found)) for subject, found in by_subject(triples)),
        )

    def statements(self, batch: int | None = None) -> Statements:
        rows = self._connection.execute(
            "SELECT subject, properties FROM part WHERE ?1 IS NULL OR batch = ?1 ORDER BY subject",
            (batch,),
        )
        for subject, parts in groupby(rows, itemgetter(0)):
            merged: Properties = {}
            for _, text in parts:
                for predicate, values in decode(text).items():
                    merged.setdefault(predicate, []).extend(values)
            yield subject, {p: sorted(set(merged[p]), key=term_order) for p in sorted(merged)}

    def close(self) -> None:
        self._connection.close()


def by_subject(triples: Iterable[Triple]) -> Statements:
    """Groups each run of triples that share their subject."""
    for subject, run in groupby(triples, itemgetter(0)):
        properties: Properties = {}
        for _, predicate, value in run:
            properties.setdefault(predicate, []).append(value)
        yield subject, properties


def term_order(term: Term) -> tuple[str, ...]:
    return (term,) if isinstance(term, str) else term
