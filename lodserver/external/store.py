"""Asking an external store, with whole answers even where it caps their rows."""

from collections.abc import Hashable, Iterable, Sequence
from hashlib import sha1
from typing import Any

from lodserver.external.connection import Connection
from lodserver.external.results import RESULTS_TYPE, read_table
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.terms import is_iri
from lodserver.site.settings import StoreSettings

MAX_ROWS = 200_000
_MAX_BYTES = 200_000_000
_MAX_KEPT_ROWS = 100_000
_PROBE_ROWS = 10_001


class ExternalStore:
    """Takes and gives IRIs in their public form, except those of graphs."""

    def __init__(
        self, dataset_id: str, url: str, settings: StoreSettings, rewriting: Rewriting
    ) -> None:
        self.id = dataset_id
        self.url = url
        self.rewriting = rewriting
        self.connection = Connection(dataset_id, url)
        self.row_cap = 0  # As far as it is known.
        self._timeout = settings.timeout
        self._most_rows = 0  # In any answer so far. One with fewer is certainly whole.
        self.forget()

    def forget(self) -> None:
        self.kept: dict[Hashable, Any] = {}
        self._kept_rows = 0

    def keep(self, key: Hashable, value: Any, rows: int = 1) -> None:
        if self._kept_rows + rows > _MAX_KEPT_ROWS:
            self.forget()
        self._kept_rows += rows
        self.kept[key] = value

    def spelt(self, iris: Iterable[str]) -> list[str]:
        """For a query. What is no IRI, or none that the store could stand behind, is left out."""
        rewriting = self.rewriting
        originals = ((iri, rewriting.original(iri)) for iri in iris)
        return [f"<{o}>" for iri, o in originals if is_iri(o) and rewriting.public(o) == iri]

    def probe(self, graph: str) -> None:
        """Finds the cap now, so that later answers need no second look."""
        query = f"SELECT ?p {{ ?s ?p ?o }} LIMIT {_PROBE_ROWS}"
        size = len(self._ask(query, graph, (), ""))
        after = f"SELECT ?p {{ ?s ?p ?o }} OFFSET {size} LIMIT 1"
        if size < _PROBE_ROWS and self._ask(after, graph, (), ""):
            self.row_cap = size
        self._most_rows = max(self._most_rows, size)

    def ping(self) -> None:
        """Raises a `StoreError` if the store does not answer a query just now."""
        self._ask("SELECT ?n WHERE { VALUES ?n { 1 } }", "", (), "")

    def select(
        self, names: str, where: str, graph: str, tail: str = "", named: Sequence[str] = ()
    ) -> list[Any]:
        """The distinct rows. `graph` is the default graph, or "" for the store's own."""
        query = f"SELECT DISTINCT {names} WHERE {{ {where} }}"
        key = (query, graph, tail, *named)
        if (rows := self.kept.get(key)) is None:
            rows = self._ask(f"{query} {tail}", graph, named, query)
            if rows and len(rows) >= self._most_rows:
                self._most_rows = len(rows)
                rows = self._whole(rows, query, tail or f"ORDER BY {names}", graph, named)
            self.keep(key, rows, len(rows) + 1)
        return list(rows)

    def _whole(
        self, first: list[Any], query: str, tail: str, graph: str, named: Sequence[str]
    ) -> list[Any]:
        # Virtuoso refuses a large OFFSET beside ORDER BY, unless the order is a subquery's.
        paged = f"SELECT * WHERE {{ {{ {query} {tail} }} }}"
        names = query.partition(" WHERE ")[0].removeprefix("SELECT DISTINCT ")
        if "(" not in names:
            paged = paged.replace("*", names, 1)
        size = len(first)
        if not self._ask(f"{paged} OFFSET {size} LIMIT 1", graph, named, query):
            return first
        rows: list[Any] = []
        while page := self._ask(f"{paged} OFFSET {len(rows)} LIMIT {size}", graph, named, query):
            rows += page
            if len(rows) > MAX_ROWS:
                raise self.connection.error(f"has over {MAX_ROWS:,} rows for this request")
            if len(page) < size:
                break
        self.row_cap = size
        return rows

    def _ask(self, query: str, graph: str, named: Sequence[str], scope: str) -> list[Any]:
        form = {"query": query, "default-graph-uri": graph or None, "named-graph-uri": named}
        reply = self.connection.request(
            "POST", self._timeout, _MAX_BYTES, data=form, headers={"Accept": RESULTS_TYPE}
        )

        def blank(label: str) -> str:
            # Many stores number blank nodes anew in each answer.
            return f"_:b{sha1((label + stem).encode(), usedforsecurity=False).hexdigest()[:12]}"

        stem = sha1(scope.encode(), usedforsecurity=False).hexdigest()
        return read_table(reply, self.connection, self.rewriting, blank).rows
