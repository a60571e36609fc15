"""An upper ontology's own files: what they say of the terms that a formalised thesaurus uses."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lodserver.convert.loading import load
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.axioms import UNIVERSAL_TERMS, told_superclasses
from lodserver.rdf.model.resources import Resource, linked
from lodserver.rdf.model.roles import SUPER_ROLES
from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Triple
from lodserver.rdf.walk import reachable

# Each of these holds from both ends, so either may state it.
_MUTUAL = OWL.terms("inverseOf equivalentClass equivalentProperty")


class _Link(NamedTuple):
    predicate: str
    other: str


class UpperOntology:
    """The classes and properties of an upper ontology. `terms` has them by IRI."""

    def __init__(self, paths: Sequence[Path], options: ReadOptions, progress: Progress) -> None:
        resources = load(paths, options, progress).model.resources()
        self.terms = {term.iri: term for term in resources if term.kind in SUPER_ROLES}
        if not self.terms:
            problem = "it has no class or property. Give --upper the ontology's OWL or RDFS file."
            raise InputError(str(paths[0]), problem)
        self._mutual: dict[str, list[_Link]] = {}
        for term in self.terms.values():
            for predicate in _MUTUAL:
                for other in linked(term.properties, predicate):
                    self._mutual.setdefault(term.iri, []).append(_Link(predicate, other))
                    self._mutual.setdefault(other, []).append(_Link(predicate, term.iri))

    def about(self, used: Collection[str]) -> Iterator[Triple]:
        """The place of these terms in the hierarchies, their inverses, and so on from those."""
        for iri in reachable(sorted(used), lambda iri: [link.other for link in self._links(iri)]):
            if iri in self.terms:
                term = self.terms[iri]
                for type_ in term.types:
                    yield iri, RDF.type, type_
                if iri not in used:  # Those in use have the labels that the tables give them.
                    for label in term.preferred_labels:
                        yield iri, RDFS.label, label
            for link in self._links(iri):
                yield iri, link.predicate, link.other

    def _links(self, iri: str) -> list[_Link]:
        upwards = _upward_links(self.terms[iri]) if iri in self.terms else []
        return upwards + self._mutual.get(iri, [])


def _upward_links(term: Resource) -> list[_Link]:
    predicate = SUPER_ROLES[term.kind]
    above = linked(term.roles, predicate) + told_superclasses(term.properties, term.model.graph)
    return [_Link(predicate, iri) for iri in above if iri not in UNIVERSAL_TERMS]
