"""An upper ontology's own files: what they say of the terms that a formalised thesaurus uses."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from lodserver.convert.sources import read_triples
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.axioms import UNIVERSAL_TERMS, told_superclasses
from lodserver.rdf.model import Model, Resource, linked
from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.roles import SUPER_ROLES
from lodserver.rdf.terms import Triple, graph_of

# Each of these holds from both ends, so either may state it.
_MUTUAL = OWL.terms("inverseOf equivalentClass equivalentProperty")


class UpperOntology:
    def __init__(self, paths: Sequence[Path], options: ReadOptions, progress: Progress) -> None:
        model = Model.of(graph_of(read_triples(paths, options, progress, {})))
        self.terms = {r.iri: r for r in model.resources() if r.kind in SUPER_ROLES}
        if not self.terms:
            problem = "it has no class or property. Give --upper the ontology's OWL or RDFS file."
            raise InputError(str(paths[0]), problem)
        self._mutual: dict[str, list[tuple[str, str]]] = {}
        for term in self.terms.values():
            for predicate in _MUTUAL:
                for other in linked(term.properties, predicate):
                    self._mutual.setdefault(term.iri, []).append((predicate, other))
                    self._mutual.setdefault(other, []).append((predicate, term.iri))

    def about(self, used: Collection[str]) -> Iterator[Triple]:
        """The place of these terms in the hierarchies, their inverses, and so on from those."""
        reached = sorted(used)
        seen = set(reached)
        for iri in reached:
            links = self._mutual.get(iri, [])
            if term := self.terms.get(iri):
                yield from ((iri, RDF.type, type_) for type_ in term.types)
                if iri not in used:
                    yield from ((iri, RDFS.label, label) for label in term.preferred_labels)
                links = [*self._upwards(term), *links]
            for predicate, other in links:
                yield iri, predicate, other
                if other not in seen:
                    seen.add(other)
                    reached.append(other)

    def _upwards(self, term: Resource) -> list[tuple[str, str]]:
        predicate = SUPER_ROLES[term.kind]
        above = linked(term.roles, predicate) + told_superclasses(term.properties, term.model.graph)
        return [(predicate, iri) for iri in above if iri not in UNIVERSAL_TERMS]
