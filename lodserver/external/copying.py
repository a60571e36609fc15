"""Copying one graph out of a SPARQL store into a file, whole or not at all.

The store's own count of triples is the measure: each way of copying is tried until one gives
exactly that many.
"""

import gzip
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

import pyoxigraph as ox

from lodserver.errors import LodserverError, StoreError, UsageError
from lodserver.external import virtuoso
from lodserver.external.connection import Connection
from lodserver.external.graphs import data_graphs, has_own_default_graph
from lodserver.external.patterns import MAX_BLANK_DEPTH, union, ways_to_blank_nodes
from lodserver.external.results import RESULTS_TYPE, read_table, recognise_virtuoso
from lodserver.progress import Progress
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.rewriting import Rewriting
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Term, Triple, from_oxigraph, is_blank, is_iri, text_of
from lodserver.rdf.writing import ntriples
from lodserver.site.settings import ENDPOINT
from lodserver.site.versions import as_name

ROWS_PER_PAGE = 50_000
SECONDS_PER_REQUEST = 900
_MAX_ANSWER_BYTES = 1_000_000_000
_OWNERS_PER_QUERY = 200
_GRAPHS_NAMED = 10
_SYNTAXES = "application/n-triples, text/turtle;q=0.9"
_STATED_ONLY = {"infer": "false"}  # RDF4J and GraphDB would add what they have inferred.
_HAS_BLANK = "(isBlank(?s) || isBlank(?o))"
_UNCHANGED = "Nothing was published."
_WAYS_ROUND_A_CAP = "Raise its limit on results, or export the graph to a file and publish that."


class StoreGraph(NamedTuple):
    """One graph of a SPARQL store."""

    endpoint: str
    graph: str = ""  # "" for the default graph.
    dataset: str = ""  # The id by which the environment names the credentials.
    more_graphs: tuple[str, ...] = ()  # Further graphs, which are copied together with it.
    namespace: str = ""  # Without a `graph`, it tells which of several is meant.


class NoSuchGraphError(LodserverError):
    """The store answers, but the graph is empty, or it is not clear which one is meant."""


class _IncompleteError(Exception):
    """One way of copying cannot give the whole graph."""


@contextmanager
def copied(
    source: StoreGraph, progress: Progress, alterations: list[str] | None = None
) -> Iterator[Path]:
    """A temporary file with all triples of the graph.

    Each way in which the store may have altered values is a warning, and is added to `alterations`.
    """
    pattern, description = ENDPOINT
    if not re.fullmatch(pattern, source.endpoint):
        raise UsageError(f"The endpoint must be {description}.")
    for graph in (source.graph, *source.more_graphs):
        if graph and not is_iri(graph):
            raise UsageError(f"'{graph}' cannot name a graph. Give its full IRI.")
    _, graph_name = split_iri(source.graph.rstrip("/#"))
    name = source.dataset or as_name(graph_name) or "store"
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        target = Path(folder) / f"{name}.nt.gz"
        try:
            copier = _Copier(source, target, progress)
            copier.copy()
        except StoreError as error:
            raise LodserverError(
                f"{error}\n{_UNCHANGED} Check that the address is the store's SPARQL query "
                "endpoint, and try again."
            ) from None
        for sentence in copier.alterations():
            progress.warn(f"{name}: {sentence}")
            if alterations is not None:
                alterations.append(sentence)
        yield target


def graph_store_addresses(endpoint: str) -> list[str]:
    """Where stores with such a query endpoint usually speak the Graph Store Protocol."""
    parts = urlsplit(endpoint)
    path = parts.path.rstrip("/")
    above, _, last = path.rpartition("/")
    if last in ("sparql", "query"):
        # Fuseki has the first two, and Oxigraph the third.
        paths = [f"{above}/{name}" for name in ("get", "data", "store")]
    else:
        # Fuseki has the first, and RDF4J and GraphDB the second.
        paths = [parts.path, f"{path}/rdf-graphs/service"]
    return [parts._replace(path=path).geturl() for path in paths]


def _sorted(query: str, names: str) -> str:
    """The query with its rows in order. Virtuoso takes a large OFFSET only outside the sorting."""
    return f"SELECT {names} WHERE {{ {{ {query} ORDER BY {names} }} }}"


def _listed(graphs: list[str]) -> str:
    named = ", ".join(f"<{graph}>" for graph in graphs[:_GRAPHS_NAMED])
    return f"{named} and more" if len(graphs) > _GRAPHS_NAMED else named


def _blank_nodes_in(triples: Iterable[Triple]) -> set[Term]:
    terms: set[Term] = set()
    for subject, _, value in triples:
        terms.update((subject, value))
    return {term for term in terms if is_blank(term)}


def _further_links(triples: Iterable[Triple]) -> int:
    """The number of links to blank nodes, not counting the first link to each."""
    targets = [value for _, _, value in set(triples) if is_blank(value)]
    return len(targets) - len(set(targets))


class _Copier:
    """Copies one graph into one file."""

    def __init__(self, source: StoreGraph, target: Path, progress: Progress) -> None:
        self._source = source
        self._target = target
        self._progress = progress
        self._connection = Connection(source.dataset, source.endpoint)
        self._answers = count()
        self._altered: Counter[str] = Counter()  # By `virtuoso.alteration`.
        self._examples: dict[str, Triple] = {}

    def copy(self) -> None:
        """Writes the file, or raises an error if the copy is not whole."""
        with self._progress.step("Counting the triples in the store"):
            recognise_virtuoso(self._connection, self._ask)
            if not self._source.graph:
                self._source = self._source._replace(graph=self._graph_meant())
            expected = self._count_triples()
        if not expected:
            raise NoSuchGraphError(self._why_empty())
        found = self._try_each_way(expected)
        if self._count_triples() != expected:
            raise LodserverError(
                f"The store was changed while it was being copied. {_UNCHANGED} Try again."
            )
        if found != expected:
            raise LodserverError(
                f"The store counts {expected:,} triples, but {found:,} came from it, so it "
                f"probably caps its answers. {_UNCHANGED} {_WAYS_ROUND_A_CAP}"
            )

    def _graph_meant(self) -> str:
        """The graph to copy where none is named: the default graph, unless it is a mixture."""
        is_virtuoso = self._connection.is_virtuoso
        graphs = data_graphs(self._ask, is_virtuoso)
        if not graphs and is_virtuoso:
            raise NoSuchGraphError(f"The store at {self._source.endpoint} holds only its own data.")
        if not graphs or (not is_virtuoso and has_own_default_graph(self._ask, graphs)):
            return ""
        if len(graphs) == 1 and not is_virtuoso and self._count_triples():
            return ""  # It holds that one graph, and perhaps triples that are in none.
        if len(graphs) > 1 and self._source.namespace:
            graphs = data_graphs(self._ask, is_virtuoso, self._source.namespace) or graphs
        if len(graphs) > 1:
            raise NoSuchGraphError(
                f"The store at {self._source.endpoint} has several graphs. "
                f"Name the vocabulary's with --graph: {_listed(graphs)}"
            )
        self._progress.warn(f"No graph is named, so <{graphs[0]}> is copied.")
        return graphs[0]

    def alterations(self) -> Iterator[str]:
        """A sentence on each way in which the copy may differ from what the store was given."""
        for alteration, number in self._altered.items():
            _, predicate, value = self._examples[alteration]
            yield (
                f"Virtuoso does not keep every value as it was loaded. {alteration}: {number:,}, "
                f"such as '{text_of(value)[:60]}' of <{predicate}>. If you have the file that it "
                "was loaded from, publish that."
            )

    def _noting_alterations(self, triples: Iterable[Triple]) -> Iterator[Triple]:
        self._altered.clear()
        for triple in triples:
            _, _, value = triple
            alteration = isinstance(value, Literal) and virtuoso.alteration(value)
            if alteration:
                self._altered[alteration] += 1
                self._examples.setdefault(alteration, triple)
            yield triple

    def _try_each_way(self, expected: int) -> int:
        """Copies until a way gives `expected` triples. Returns that, or the most that any gave."""
        most = 0
        for way in self._ways(expected):
            triples = way()
            if self._connection.is_virtuoso:
                triples = self._noting_alterations(triples)
            try:
                found = self._write(self._progress.track(triples, "Copying", expected))
            except _IncompleteError:
                continue
            if found == expected:
                return found
            most = max(most, found)
        return most

    def _ways(self, expected: int) -> Iterator[Callable[[], Iterator[Triple]]]:
        """The ways to copy, the quickest first."""
        # Virtuoso rounds the numbers in a download, and only a query can ask for them whole.
        if not self._connection.is_virtuoso and not self._source.more_graphs:
            for address in graph_store_addresses(self._source.endpoint):
                yield partial(self._downloaded, address)
        # Most stores keep to one order by themselves, and sorting anew for each page is slow.
        yield partial(self._queried, expected, in_order=False)
        yield partial(self._queried, expected, in_order=True)

    def _write(self, triples: Iterable[Triple]) -> int:
        """Writes the file, and returns how many different triples it has."""
        written = 0
        with closing(Sorter()) as sorter:
            sorter.add(triples)
            with gzip.open(self._target, "wt", 4, encoding="utf-8", newline="") as stream:
                for subject, properties in sorter.statements():
                    stream.writelines(ntriples.write([(subject, properties)]))
                    written += sum(map(len, properties.values()))
        return written

    def _downloaded(self, address: str) -> Iterator[Triple]:
        """The graph as the Graph Store Protocol gives it at that address."""
        graph = self._source.graph
        parameters = urlencode({"graph": graph}) if graph else "default"
        if "/rdf-graphs/" in address:
            parameters += f"&{urlencode(_STATED_ONLY)}"
        with tempfile.TemporaryFile(dir=self._target.parent) as file:
            try:
                Connection(self._source.dataset, address).request(
                    "GET",
                    SECONDS_PER_REQUEST,
                    _MAX_ANSWER_BYTES,
                    sink=file.write,
                    params=parameters,
                    headers={"Accept": _SYNTAXES},
                )
                file.seek(0)
                # Turtle includes N-Triples.
                for quad in ox.parse(file, ox.RdfFormat.TURTLE, rename_blank_nodes=True):
                    triple: Any = tuple(map(from_oxigraph, quad.triple))
                    yield triple
            except (StoreError, SyntaxError, ValueError):
                raise _IncompleteError from None

    def _queried(self, expected: int, in_order: bool) -> Iterator[Triple]:
        """The graph as SELECT queries give it."""
        with_blanks = self._count_triples(_HAS_BLANK)
        query = self._distinct("?s ?p ?o", f"!{_HAS_BLANK}")
        if in_order:
            query = _sorted(query, "?s ?p ?o")
        yield from self._paged(query, expected - with_blanks)
        if with_blanks:
            yield from self._with_blank_nodes(with_blanks)

    def _with_blank_nodes(self, expected: int) -> list[Triple]:
        """The triples that have a blank node, whose label may hold only within one answer."""
        query = self._distinct("?s ?p ?o", _HAS_BLANK)
        rows = self._ask(query)
        if len(rows) == expected:
            return rows
        if len(rows) > 1 and self._keeps_labels(query):
            rows = list(self._paged(query, expected, scope=""))
            if len(_blank_nodes_in(rows)) == self._count_blank_nodes():
                return rows
        return self._by_owner()

    def _by_owner(self) -> list[Triple]:
        """The triples that have a blank node, asked for by way of the resources that own them."""
        query = self._distinct("?s", "isIRI(?s) && isBlank(?o)")
        paged = self._paged(_sorted(query, "?s"), self._count_of(query))
        owners = [iri for (iri,) in paged if is_iri(iri)]
        rows = []
        for start in range(0, len(owners), _OWNERS_PER_QUERY):
            rows += self._blank_nodes_of(owners[start : start + _OWNERS_PER_QUERY])
        # A node that came in two answers is now two nodes. The count of triples need not show
        # that, since the surplus may make up for nodes that no resource leads to.
        if _further_links(rows) != self._count_further_links():
            raise LodserverError(
                "The store caps its answers and renames blank nodes in each, so a node that "
                f"several resources share cannot be copied. {_UNCHANGED} {_WAYS_ROUND_A_CAP}"
            )
        return rows

    def _keeps_labels(self, query: str) -> bool:
        """Whether blank nodes have the same labels in an answer that starts further on."""
        rows = self._ask(f"{query} LIMIT {ROWS_PER_PAGE}", scope="")
        last_again = self._ask(f"{query} OFFSET {len(rows) - 1} LIMIT 1", scope="")
        return last_again == rows[-1:]

    def _blank_nodes_of(self, owners: list[str]) -> list[Triple]:
        """The triples with the blank nodes of these resources, each resource's in one answer."""
        listed = " ".join(f"<{owner}>" for owner in owners)
        ways = ways_to_blank_nodes(listed, MAX_BLANK_DEPTH, with_lists=True)
        patterns = [f"VALUES ?s {{ {listed} }} ?s ?p ?o FILTER isBlank(?o)"]
        patterns += [f"{way} ?s ?p ?o" for way in ways]
        query = f"SELECT DISTINCT ?s ?p ?o WHERE {{ {self._in_graph(union(patterns))} }}"
        rows = self._ask(query)
        if len(owners) == 1 or len(rows) == self._count_of(query):
            return rows
        # The store has capped the answer.
        half = len(owners) // 2
        return self._blank_nodes_of(owners[:half]) + self._blank_nodes_of(owners[half:])

    def _paged(self, query: str, expected: int, scope: str | None = None) -> Iterator[Any]:
        """Up to `expected` rows. A store that caps its answers merely needs more pages."""
        offset = 0
        while offset < expected:
            rows = self._ask(f"{query} OFFSET {offset} LIMIT {ROWS_PER_PAGE}", scope)
            if not rows:
                return
            offset += len(rows)
            yield from rows

    def _in_graph(self, pattern: str) -> str:
        if not self._source.graph or self._source.more_graphs:
            return pattern
        return f"GRAPH <{self._source.graph}> {{ {pattern} }}"

    def _distinct(self, names: str, condition: str = "") -> str:
        """The query for the triples that meet a condition. A default graph may repeat them."""
        pattern = "?s ?p ?o"
        if condition:
            pattern += f" FILTER ({condition})"
        return f"SELECT DISTINCT {names} WHERE {{ {self._in_graph(pattern)} }}"

    def _count_triples(self, condition: str = "") -> int:
        return self._count_of(self._distinct("?s ?p ?o", condition))

    def _count_blank_nodes(self) -> int:
        either = self._in_graph("{ ?node ?p ?o } UNION { ?s ?p ?node } FILTER isBlank(?node)")
        return self._count_of(f"SELECT DISTINCT ?node WHERE {{ {either} }}")

    def _count_further_links(self) -> int:
        """What `_further_links` must give for a copy in which no blank node is split."""
        links = self._count_triples("isBlank(?o)")
        return links - self._count_of(self._distinct("?o", "isBlank(?o)"))

    def _count_of(self, query: str) -> int:
        """The number of rows that a query has, by the store's own count."""
        rows = self._ask(f"SELECT (COUNT(*) AS ?n) WHERE {{ {{ {query} }} }}")
        try:
            number, *_ = rows[0]
            return int(number.value)
        except (LookupError, AttributeError, ValueError):
            raise self._connection.error("did not say how many triples it has") from None

    def _ask(self, query: str, scope: str | None = None) -> list[Any]:
        """The rows of a query's answer.

        Its blank nodes are the same as another answer's only if both name one `scope`.
        """
        if self._connection.is_virtuoso:
            query = virtuoso.with_whole_numbers(query)
        form: dict[str, object] = {"query": query, **_STATED_ONLY}
        if self._source.more_graphs:
            form["default-graph-uri"] = [self._source.graph, *self._source.more_graphs]
        reply = self._connection.request(
            "POST",
            SECONDS_PER_REQUEST,
            _MAX_ANSWER_BYTES,
            data=form,
            headers={"Accept": RESULTS_TYPE},
        )
        if scope is None:
            scope = str(next(self._answers))

        def blank(label: str) -> str:
            return f"_:a{scope}x{label.encode().hex()}"

        return read_table(reply, self._connection, Rewriting(), blank).rows

    def _why_empty(self) -> str:
        """The message for a graph that holds nothing, with the names of some that do."""
        graph = self._source.graph
        place = f"the graph <{graph}>" if graph else "its default graph"
        others = _listed(data_graphs(self._ask, self._connection.is_virtuoso))
        advice = "Check the address."
        if others:
            advice = f"Name one of its graphs, such as: {others}"
        return f"The store at {self._source.endpoint} holds nothing in {place}. {advice}"
