"""What a conversion came to, in the form in which a person checks it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.ledger import Unused
from lodserver.convert.table.prefixed_iris import shortened
from lodserver.convert.table.recipe.meanings import as_written
from lodserver.rdf.namespaces import DCT, RDF, SKOS
from lodserver.rdf.terms import Literal, Properties, Term

_FOLLOWING = (RDF.type, SKOS.inScheme, SKOS.topConceptOf)  # From the rest, and so not shown.


class ColumnReading(NamedTuple):
    """One column as it was read."""

    letter: str
    heading: str
    meaning: str
    example: str
    is_unsure: bool


def columns_of(placed: Placed) -> list[ColumnReading]:
    """The columns of a table that hold anything, from left to right."""
    found = []
    for number, column in sorted(placed.columns.items()):
        cells = placed.filled(number)
        if not cells:
            continue
        written = as_written(placed.table.columns[column.name])
        if isinstance(written, dict):
            means = written.pop("means")
            written = f"{means} ({', '.join(f'{name}: {written[name]}' for name in written)})"
        heading = placed.headings[number - placed.area.left]
        example = cells[min(placed.table.help_rows, len(cells) - 1)]
        is_unsure = column.name in placed.table.remarks
        found.append(ColumnReading(column.letter, heading, written, example, is_unsure))
    return found


def by_reason(unused: Iterable[Unused]) -> list[list[Unused]]:
    """What was not used, in a group for each sheet and reason."""
    groups = defaultdict(list)
    for one in unused:
        groups[one.file, one.reason].append(one)
    return list(groups.values())


class Overview:
    """A converted thesaurus as a tree of labels."""

    def __init__(self, graph: Mapping[str, Properties], language: str = "") -> None:
        self._graph = graph
        self._language = language
        self.concepts = self._typed(SKOS.Concept)
        self.collections = self._typed(SKOS.Collection)
        self.schemes = self._typed(SKOS.ConceptScheme)
        self.top = self._in_order(i for i in self.concepts if SKOS.topConceptOf in graph[i])

    def _typed(self, type_: str) -> list[str]:
        return [iri for iri, about in self._graph.items() if type_ in about.get(RDF.type, ())]

    def _in_order(self, iris: Iterable[Term]) -> list[str]:
        return sorted((str(iri) for iri in iris), key=lambda iri: self.name(iri).casefold())

    def name(self, iri: str) -> str:
        """A resource's notation and label, or its IRI if it has no label."""
        about = self._graph.get(iri, {})
        labels = _literals(about, SKOS.prefLabel) or _literals(about, DCT.title)
        if not labels:
            return iri
        label = min(
            labels, key=lambda one: (one.language != (self._language or "en"), one.language)
        ).value
        notation = "".join(one.value for one in _literals(about, SKOS.notation)[:1])
        return f"{notation} {label.removeprefix(notation + ' ')}".strip()

    def children(self, iri: str) -> list[str]:
        """The concepts directly below one."""
        return self._in_order(self._graph.get(iri, {}).get(SKOS.narrower, ()))

    def example(self) -> str:
        """The concept of which most kinds of things are said, or "" if there is none."""
        return max(self.concepts, key=self._richness, default="")

    def _richness(self, iri: str) -> tuple[int, bool]:
        about = self._graph[iri]
        return len(about.keys() - {*_FOLLOWING, SKOS.narrower}), SKOS.broader in about

    def statements(self, iri: str) -> list[tuple[str, list[str]]]:
        """Each property of a concept with its values, where a link is its target's name."""
        return [
            (shortened(predicate).removeprefix("skos:"), [self._shown(term) for term in terms])
            for predicate, terms in self._graph[iri].items()
            if predicate not in _FOLLOWING
        ]

    def _shown(self, term: Term) -> str:
        if not isinstance(term, Literal):
            return self.name(str(term))
        return f"{term.value} ({term.language})" if term.language else term.value


def _literals(about: Properties, predicate: str) -> list[Literal]:
    return [term for term in about.get(predicate, ()) if isinstance(term, Literal)]
