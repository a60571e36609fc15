"""Graphs on disk, so that the size of a vocabulary is not bound by memory."""

import json
import re
import sqlite3
from collections.abc import Collection, ItemsView, Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import msgspec

from lodserver.rdf.terms import Graph, Properties, Statements, Term, Triple

JSON_LIST = "(SELECT value FROM json_each(?))"  # A list of any length, as one parameter in JSON.
_CHARACTERS_KEPT_IN_MEMORY = 16_000_000
_ENCODER = msgspec.json.Encoder(enc_hook=str)  # The hook is for subclasses of str.
_PROPERTIES_DECODER = msgspec.json.Decoder(Properties)
to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def encode(terms: object) -> str:
    """What `to_json` gives, several times as quickly, for terms and containers of terms."""
    return _ENCODER.encode(terms).decode()


def decode(text: str) -> Properties:
    """The properties that `encode` wrote as `text`. In JSON a literal is a list."""
    return _PROPERTIES_DECODER.decode(text or "{}")


def scratch_database(path: str = "") -> sqlite3.Connection:
    """A database that is thrown away if writing fails. With no path it vanishes when closed."""
    connection = sqlite3.connect(path)
    for schema in ("main", "temp"):
        connection.executescript(
            f"PRAGMA {schema}.journal_mode = OFF; PRAGMA {schema}.synchronous = OFF; "
            f"PRAGMA {schema}.cache_size = -65536"
        )
    connection.execute("PRAGMA threads = 2")  # For sorting.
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
        """Stores sorted statements in an empty database, and returns them as a graph."""
        graph = cls(connection)
        connection.execute(
            "CREATE TABLE node (id INTEGER PRIMARY KEY, subject TEXT UNIQUE, properties TEXT)"
        )
        connection.executemany(
            "INSERT INTO node (subject, properties) VALUES (?, ?)", graph._encoded(statements)
        )
        return graph

    def _encoded(self, statements: Statements) -> Iterator[tuple[str, str]]:
        """The rows to store. A new graph is read many times, so a small one stays in memory too."""
        kept: dict[str, Properties] = {}
        size = 0
        for subject, properties in statements:
            text = encode(properties)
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
        """The graph in a finished database file, for reading only."""
        return cls(read_only_database(path))

    def copy(self, connection: sqlite3.Connection) -> "DiskGraph":
        """Copies the whole database into `connection`, and returns the graph there."""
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
        row = self.connection.execute(query, (subject,)).fetchone()
        if row is None:
            raise KeyError(subject)
        (text,) = row
        return decode(text)

    def __contains__(self, subject: object) -> bool:
        query = "SELECT 1 FROM node WHERE subject = ?"
        return self.connection.execute(query, (subject,)).fetchone() is not None

    def __iter__(self) -> Iterator[str]:
        rows = self.connection.execute("SELECT subject FROM node ORDER BY 1")
        return (subject for (subject,) in rows)

    def __len__(self) -> int:
        (last_id,) = self.connection.execute("SELECT max(id) FROM node").fetchone()
        return last_id or 0

    def items(self) -> ItemsView[str, Properties]:
        """Each subject with its properties, read in one pass."""
        if self.in_memory:
            return self.in_memory.items()
        return _Scan(self)

    def close(self) -> None:
        self.in_memory = None
        self.connection.close()


class _Scan(ItemsView[str, Properties]):
    """The items of a graph on disk, by one query instead of one for each subject."""

    def __init__(self, graph: DiskGraph) -> None:
        super().__init__(graph)
        self._graph = graph

    def __iter__(self) -> Iterator[tuple[str, Properties]]:
        return ((subject, decode(text)) for subject, text in self._graph.rows())


def mentioning(graph: Graph, predicates: Collection[str]) -> Statements:
    """The subjects that have any of these predicates. On disk, the others are not decoded."""
    if isinstance(graph, DiskGraph) and not graph.in_memory:
        keys = [re.escape(f"{to_json(predicate)}:") for predicate in predicates]
        any_key = re.compile("|".join(keys))
        return ((subject, decode(text)) for subject, text in graph.rows() if any_key.search(text))
    wanted = frozenset(predicates)
    return ((subject, said) for subject, said in graph.items() if not wanted.isdisjoint(said))


def side_by_side(left: DiskGraph, right: DiskGraph) -> Iterator[tuple[str, str, str]]:
    """Each subject with its undecoded properties in both graphs, "" where it has none."""
    right_rows = right.rows()
    no_row = (None, "")
    right_subject, right_text = next(right_rows, no_row)
    for subject, text in left.rows():
        while right_subject is not None and right_subject < subject:
            yield right_subject, "", right_text
            right_subject, right_text = next(right_rows, no_row)
        if right_subject == subject:
            yield subject, text, right_text
            right_subject, right_text = next(right_rows, no_row)
        else:
            yield subject, text, ""
    while right_subject is not None:
        yield right_subject, "", right_text
        right_subject, right_text = next(right_rows, no_row)


class Sorter:
    """Takes triples in any order, and gives them back by subject, sorted and without repeats."""

    def __init__(self) -> None:
        self._connection = scratch_database()
        self._connection.execute("CREATE TABLE part (batch, subject, properties)")
        self._rows: dict[int, list[tuple[int, int]]] = {}  # By batch, each first and last rowid.

    def add(self, triples: Iterable[Triple], batch: int = 0) -> None:
        """Takes more triples. Those of one `batch` can later be asked for by themselves."""
        rows = ((batch, subject, encode(said)) for subject, said in by_subject(triples))
        before = self._last_row()
        self._connection.executemany("INSERT INTO part VALUES (?, ?, ?)", rows)
        self._rows.setdefault(batch, []).append((before + 1, self._last_row()))

    def _last_row(self) -> int:
        (last,) = self._connection.execute("SELECT max(rowid) FROM part").fetchone()
        return last or 0

    def statements(self, batch: int | None = None) -> Statements:
        """The statements of one batch or of all, with subjects, predicates and values sorted."""
        return self.statements_of(self._rows if batch is None else [batch])

    def statements_of(self, batches: Iterable[int]) -> Statements:
        """The statements of some batches together, sorted likewise."""
        spans = [span for batch in batches for span in self._rows.get(batch, ())]
        rows = self._connection.execute(
            "SELECT subject, properties FROM json_each(?) CROSS JOIN part ON part.rowid "
            "BETWEEN json_extract(value, '$[0]') AND json_extract(value, '$[1]') ORDER BY subject",
            (to_json(spans),),
        )
        for subject, parts in groupby(rows, itemgetter(0)):
            merged, *others = [decode(text) for _, text in parts]
            for other in others:
                for predicate, values in other.items():
                    merged.setdefault(predicate, []).extend(values)
            in_order: Properties = {}
            for predicate, values in sorted(merged.items()):
                if len(values) > 1:
                    values = sorted(set(values), key=term_order)
                in_order[predicate] = values
            yield subject, in_order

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
    """A sort key under which IRIs, blank nodes and literals can be compared with each other."""
    return (term,) if isinstance(term, str) else term
