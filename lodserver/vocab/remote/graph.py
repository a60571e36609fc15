"""One graph of an external store, and the patterns that its own properties make."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lodserver.external.store import ExternalStore
from lodserver.rdf.namespaces import OWL, RDF, SKOS, SKOSXL
from lodserver.rdf.schema import XL_LABELS, Schema, blank_values
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Properties, graph_of

MAX_BLANK_DEPTH = 10
_USUAL_BLANK_DEPTH = 2
_VALUES_PER_QUERY = 1000


def union(patterns: Iterable[str]) -> str:
    return " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)


class RemoteGraph:
    def __init__(self, store: ExternalStore, name: str, schema: Schema) -> None:
        self.store = store
        self.name = name
        self.schema = schema

    def select(self, names: str, where: str, tail: str = "") -> list[Any]:
        return self.store.select(names, where, self.name, tail)

    def column(self, where: str, tail: str = "") -> list[str]:
        """The IRIs that ?s takes."""
        return [row[0] for row in self.select("?s", f"{where} FILTER isIRI(?s)", tail)]

    def batches(self, iris: Iterable[str]) -> Iterator[str]:
        """Contents for VALUES."""
        spelt = self.store.spelt(sorted(set(iris)))
        for start in range(0, len(spelt), _VALUES_PER_QUERY):
            yield " ".join(spelt[start : start + _VALUES_PER_QUERY])

    def spelt(self, *roles: str) -> list[str]:
        """These standard terms, and those of the vocabulary that specialise them."""
        return self.store.spelt(self.schema.acting_as(roles))

    def link(self, subject: str, role: str, value: str) -> str:
        return union(f"{subject} {predicate} {value}" for predicate in self.spelt(role))

    def below(self, upper: str, lower: str) -> str:
        """`lower` is narrower than `upper`, whichever end says so."""
        down = self.link(upper, SKOS.narrower, lower)
        return f"{down} UNION {self.link(lower, SKOS.broader, upper)}"

    def of_kind(self, kind: str) -> str:
        """?s is of that kind."""
        types = {
            "concept": SKOS.Concept,
            "scheme": SKOS.ConceptScheme,
            "collection": SKOS.Collection,
        }
        patterns = [f"?s a {type_}" for type_ in self.spelt(types[kind])]
        if kind == "concept":
            patterns += [f"?s {p} ?other" for p in self.spelt(SKOS.broader, SKOS.narrower)]
        return union(patterns)

    @staticmethod
    def deprecated(variable: str) -> str:
        return f'{variable} <{OWL.deprecated}> ?flag FILTER (LCASE(STR(?flag)) IN ("true", "1"))'

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        graph: dict[str, Properties] = {}
        for listed in self.batches(subjects):
            found = self._closure(listed, _USUAL_BLANK_DEPTH)
            if any(node not in found for node in blank_values(found.values())):
                found = self._closure(listed, MAX_BLANK_DEPTH)
            graph |= found
        return {subject: graph[subject] for subject in subjects if subject in graph} | graph

    def _closure(self, listed: str, depth: int) -> dict[str, Properties]:
        """A blank node cannot be asked for, so each level comes with the way to it."""
        start = f"VALUES ?n0 {{ {listed} }}"
        ways = [f"VALUES ?s {{ {listed} }}"]
        ways += [f"{start} ?n0 {predicate} ?s ." for predicate in self.spelt(*XL_LABELS)]
        for level in range(1, depth + 1):
            names = [*(f"?n{n}" for n in range(level)), "?s"]
            steps = (
                f"{names[n]} ?p{n} {names[n + 1]} FILTER isBlank({names[n + 1]})"
                for n in range(level)
            )
            ways.append(f"{start} {' '.join(steps)}")
        if depth > _USUAL_BLANK_DEPTH:
            ways.append(f"{start} ?n0 ?p0 ?n1 FILTER isBlank(?n1) ?n1 <{RDF.rest}>+ ?s .")
        rows = self.select("?s ?p ?o", union(f"{way} ?s ?p ?o" for way in ways))
        return graph_of(sorted(rows, key=lambda row: (row[0], row[1], term_order(row[2]))))

    def labelled(self, roles: Iterable[str], start: str = "") -> str:
        """?s has the literal ?t by ?p, which has one of these roles or their SKOS-XL twins."""
        plain = list(roles)
        extended = self.spelt(*(xl for xl, role in XL_LABELS.items() if role in plain))
        patterns = [f"{start} ?s {p} ?t BIND ({p} AS ?p)" for p in self.spelt(*plain)]
        patterns += [
            f"{start} ?s {p} ?xl . ?xl <{SKOSXL.literalForm}> ?t BIND ({p} AS ?p)" for p in extended
        ]
        return union(patterns)
