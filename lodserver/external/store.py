"""Asking an external store, with whole answers even where it caps their rows."""

import threading
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from hashlib import sha1
from typing import Any, NamedTuple

from cachetools import LRUCache

from lodserver.errors import StoreError
from lodserver.external import virtuoso
from lodserver.external.connection import Connection
from lodserver.external.graphs import MOST_GRAPHS_LISTED, data_graphs
from lodserver.external.results import RESULTS_TYPE, read_table, recognise_virtuoso
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import is_iri
from lodserver.site.settings import StoreSettings

MAX_ROWS = 200_000
_MAX_BYTES = 200_000_000
_MAX_CACHED_ROWS = 100_000
_PROBE_ROWS = 10_001


class _Answer(NamedTuple):
    value: Any
    rows: int


class AnswerCache:
    """A cache that threads can share. When it is full, the answers used least recently go."""

    def __init__(self, max_rows: int) -> None:
        self._max_rows = max_rows
        self._answers: LRUCache[Hashable, _Answer] = LRUCache(
            max_rows, getsizeof=lambda answer: answer.rows
        )
        self._lock = threading.Lock()

    def get(self, key: Hashable, default: Any = None) -> Any:
        """The value that is cached under `key`, or else `default`."""
        with self._lock:
            answer = self._answers.get(key)
        if answer is None:
            return default
        return answer.value

    def put(self, key: Hashable, value: Any, rows: int) -> None:
        """Caches a value that counts as so many rows."""
        # One that is larger than the cache costs most to ask for again, so it is cached alone.
        answer = _Answer(value, min(rows, self._max_rows))
        with self._lock:
            self._answers[key] = answer


class ExternalStore:
    """The SPARQL endpoint of one dataset, and its recent answers.

    It takes and gives IRIs in their public form, except those of graphs.
    """

    def __init__(
        self, dataset_id: str, url: str, settings: StoreSettings, rewriting: Rewriting
    ) -> None:
        self.id = dataset_id
        self.url = url
        self.rewriting = rewriting
        self.connection = Connection(dataset_id, url)
        self.row_cap = 0  # The most rows that the store sends at once, or 0 if no cap is known.
        self.cache = AnswerCache(_MAX_CACHED_ROWS)
        self._timeout = settings.timeout
        self._default_graphs: list[str] = []  # What stands in for the store's default graph.
        self._most_rows = 0  # In any answer so far. One with fewer is certainly whole.

    def forget(self) -> None:
        """Drops all cached answers, so that the store is asked again."""
        self.cache = AnswerCache(_MAX_CACHED_ROWS)

    def remember(self, key: Hashable, value: Any, rows: int = 1) -> None:
        """Puts a value into the cache, where it takes the room of so many rows."""
        self.cache.put(key, value, rows)

    def spelt(self, iris: Iterable[str]) -> list[str]:
        """The IRIs as a query to the store writes them: in their original form, in brackets.

        What is no IRI is left out, and so is one that no IRI of the store is rewritten to.
        """
        spelt = []
        for iri in iris:
            original = self.rewriting.original(iri)
            if is_iri(original) and self.rewriting.public(original) == iri:
                spelt.append(f"<{original}>")
        return spelt

    def probe(self, graph: str) -> None:
        """Finds the store's cap on rows now, so that later answers need no second look."""
        recognise_virtuoso(self.connection, partial(self._ask, graph=graph))
        if self.connection.is_virtuoso and not graph:
            self._leave_out_own_graphs()
        query = f"SELECT ?p {{ ?s ?p ?o }} LIMIT {_PROBE_ROWS}"
        size = len(self._ask(query, graph))
        next_row = f"SELECT ?p {{ ?s ?p ?o }} OFFSET {size} LIMIT 1"
        if size < _PROBE_ROWS and self._ask(next_row, graph):
            self.row_cap = size
        self._most_rows = max(self._most_rows, size)

    def _leave_out_own_graphs(self) -> None:
        """Has later queries name the graphs with data, unless they are too many to list."""
        self._default_graphs = []
        with suppress(StoreError):
            graphs = data_graphs(partial(self._ask, graph=""), is_virtuoso=True)
            if len(graphs) < MOST_GRAPHS_LISTED:
                self._default_graphs = graphs

    def ping(self) -> None:
        """Raises a `StoreError` if the store does not answer a query just now."""
        self._ask("SELECT ?n WHERE { VALUES ?n { 1 } }", "")

    def select(
        self, names: str, where: str, graph: str, tail: str = "", named: Sequence[str] = ()
    ) -> list[Any]:
        """All rows of `SELECT DISTINCT names WHERE { where } tail`.

        `graph` is the default graph, or "" for the store's own, and `named` are the named graphs.
        """
        query = f"SELECT DISTINCT {names} WHERE {{ {where} }}"
        key = (query, graph, tail, *named)
        rows = self.cache.get(key)
        if rows is None:
            rows = self._ask(f"{query} {tail}", graph, named, query)
            may_be_capped = len(rows) >= self._most_rows
            if rows and may_be_capped:
                self._most_rows = len(rows)
                rows = self._whole(rows, query, tail or f"ORDER BY {names}", graph, named)
            self.remember(key, rows, len(rows) + 1)
        return list(rows)

    def _whole(
        self, first: list[Any], query: str, tail: str, graph: str, named: Sequence[str]
    ) -> list[Any]:
        """All rows of a query: `first` if no more follow, and else pages of that size."""
        names = query.partition(" WHERE ")[0].removeprefix("SELECT DISTINCT ")
        if "(" in names:  # An expression cannot be repeated around its subquery.
            names = "*"
        # Virtuoso refuses a large OFFSET beside ORDER BY, unless the order is a subquery's.
        paged = f"SELECT {names} WHERE {{ {{ {query} {tail} }} }}"
        size = len(first)
        if not self._ask(f"{paged} OFFSET {size} LIMIT 1", graph, named, query):
            return first
        rows: list[Any] = []
        while True:
            page = self._ask(f"{paged} OFFSET {len(rows)} LIMIT {size}", graph, named, query)
            rows += page
            if len(rows) > MAX_ROWS:
                raise self.connection.error(f"has over {MAX_ROWS:,} rows for this request")
            if len(page) < size:
                break
        self.row_cap = size
        return rows

    def _ask(self, query: str, graph: str, named: Sequence[str] = (), scope: str = "") -> list[Any]:
        """The rows of one request. Only answers of the same `scope` share their blank nodes."""
        if self.connection.is_virtuoso:
            query = virtuoso.with_whole_numbers(query)
        default = graph or self._default_graphs
        form = {"query": query, "default-graph-uri": default, "named-graph-uri": named}
        reply = self.connection.request(
            "POST", self._timeout, _MAX_BYTES, data=form, headers={"Accept": RESULTS_TYPE}
        )
        scope_digest = _digest(scope)

        def blank(label: str) -> str:
            # Many stores number blank nodes anew in each answer.
            return "_:b" + _digest(label + scope_digest)[:12]

        return read_table(reply, self.connection, self.rewriting, blank).rows


def _digest(text: str) -> str:
    return sha1(text.encode(), usedforsecurity=False).hexdigest()
