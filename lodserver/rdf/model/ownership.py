"""Telling a release's own terms from foreign ones, which it only mentions or borrows."""

import re
from collections import defaultdict
from collections.abc import Collection
from copy import copy
from itertools import chain

from lodserver.rdf.model.census import namespace_of
from lodserver.rdf.model.header import Headers, host_of, is_standard
from lodserver.rdf.model.links import Relation
from lodserver.rdf.model.resources import Model, Resource, linked
from lodserver.rdf.model.roles import PART_KINDS, SUPER_ROLES
from lodserver.rdf.namespaces import RDFS, namespace_base
from lodserver.rdf.terms import is_blank
from lodserver.rdf.walk import along, reachable

# Of an ontology such as ".../obo/xyz.owl", whose terms are ".../obo/XYZ_0000001" and the like.
_ONTOLOGY_NAME = re.compile(r"[A-Za-z0-9]+")
_LINKS_OUTWARDS = (Relation.MAPPING, Relation.RELATED, Relation.SUCCESSOR)
_LINKS = (Relation.NARROWER, *_LINKS_OUTWARDS)


def with_owner(model: Model, namespace: str) -> Model:
    """The model, which knows what is foreign to the vocabulary in `namespace`."""
    if not model.nature:
        return model
    foreign = _Owner(model, namespace).foreign()
    owned = copy(model)  # With its links, if telling what is foreign has needed them.
    owned.foreign = foreign
    return owned


class _Owner:
    """A vocabulary, and the places in which its own terms lie."""

    def __init__(self, model: Model, namespace: str) -> None:
        self._model = model
        self._host = host_of(namespace)
        self._iris = [subject for subject in model.graph if not is_blank(subject)]
        headers = Headers(model, [model.resource(iri) for iri in model.headers])
        root = headers.root(namespace)
        self._headers = {header.iri for header in headers.together(root, namespace)}
        self._headers.update(header.iri for header in headers.ontologies(root, namespace))
        if headers.is_ontology:
            for ontology in headers.not_imported():
                if len(ontology.properties) > 1 and not is_standard(ontology.iri):
                    self._headers.add(ontology.iri)
        bases = self._id_spaces(namespace) or [namespace_base(namespace)]
        bases += map(namespace_base, self._headers)
        self._places = tuple(place for base in bases for place in _places_at(base))

    def _id_spaces(self, namespace: str) -> list[str]:
        """The starts of its terms in a namespace that many ontologies share, as those of OBO do."""
        spaces = []
        for header in self._headers:
            name = _ONTOLOGY_NAME.match(header, len(namespace))
            if name and header.startswith(namespace):
                term = re.compile(rf"({re.escape(namespace + name[0])}_)\d+", re.IGNORECASE)
                found = {match[1] for match in map(term.fullmatch, self._iris) if match}
                if found:
                    spaces += [*found, namespace + name[0]]
        return spaces

    def _is_inside(self, iri: str) -> bool:
        return f"{iri}#".startswith(self._places)

    def foreign(self) -> frozenset[str]:
        """The IRIs of the described resources that are not its own."""
        outside = [self._model.resource(iri) for iri in self._iris if not self._is_inside(iri)]
        if len(outside) == len(self._iris):
            return frozenset()  # The namespace tells nothing.
        outside = [one for one in outside if one.kind not in PART_KINDS and not one.is_header]
        foreign = {one.iri for one in outside if self._is_borrowed_term(one)}
        others = [one for one in outside if one.kind not in SUPER_ROLES]
        if others and self._model.nature == "thesaurus":
            foreign |= self._borrowed_concepts(others)
        return frozenset(foreign | self._merely_mentioned())

    def _merely_mentioned(self) -> set[str]:
        """What has only links, as the inverse of others, where most resources have more."""
        bare = set(self._model.bare)
        terms = {iri for iri in bare if self._model.resource(iri).kind != "resource"}
        if len(terms) * 2 >= len(self._iris) - len(bare - terms):
            return set()
        # An ontology may well give a class of its own nothing but a superclass.
        return {iri for iri in bare if not self._is_inside(iri) or self._is_stub(iri)}

    def _is_stub(self, iri: str) -> bool:
        """Whether a bare resource is a concept only as the parent of named ones."""
        model = self._model
        if (
            model.resource(iri).kind != "concept"
            or model.links.parents(iri)
            or self._schemes_of(iri)
        ):
            return False
        children = model.links.forwards(Relation.NARROWER).get(iri, ())
        return any(model.resource(child).names for child in children)

    def _is_borrowed_term(self, resource: Resource) -> bool:
        """Whether an outside class, property or individual is another ontology's."""
        is_individual = resource.kind == "resource" and self._model.has_mostly_terms
        if resource.kind not in SUPER_ROLES and not is_individual:
            return False
        definers = map(namespace_base, linked(resource.properties, RDFS.isDefinedBy))
        if not set(map(namespace_base, self._headers)).isdisjoint(definers):
            return False
        has_boundary = bool(self._headers) and self._model.nature == "ontology"
        return has_boundary or host_of(resource.iri) != self._host

    def _schemes_of(self, iri: str) -> list[str]:
        links = self._model.links
        in_scheme = links.backwards(Relation.IN_SCHEME).get(iri, [])
        return in_scheme + links.backwards(Relation.TOP).get(iri, [])

    def _borrowed_concepts(self, outside: list[Resource]) -> set[str]:
        """Those that its own lead to, and that are neither in its schemes nor below its own."""
        links = self._model.links
        inside = [iri for iri in self._iris if self._is_inside(iri)]
        schemes = {scheme for iri in inside for scheme in self._schemes_of(iri)} | self._headers
        below_own = set(along(inside, links.forwards(Relation.NARROWER)))
        candidates = {}
        for resource in outside:
            is_adopted = resource.iri in below_own and resource.names
            is_in_scheme = not schemes.isdisjoint(self._schemes_of(resource.iri))
            if not (is_adopted or is_in_scheme or self._is_sibling(resource)):
                candidates[resource.iri] = resource

        reached = self._reached(candidates)
        by_namespace: dict[str, list[str]] = defaultdict(list)
        for iri, resource in candidates.items():
            if resource.kind == "concept" or iri in reached:
                by_namespace[namespace_of(iri)].append(iri)
        borrowed = set()
        for iris in by_namespace.values():
            # A namespace with more concepts than that is another vocabulary of the same release.
            if len(reached.intersection(iris)) * 2 >= len(iris):
                borrowed.update(iris)
        return borrowed

    def _reached(self, candidates: Collection[str]) -> set[str]:
        """Those of the candidates that links lead to from any other described resource."""
        links = self._model.links
        linked_iris = chain.from_iterable(chain.from_iterable(map(links.pairs, _LINKS)))
        if set(candidates).isdisjoint(linked_iris):
            return set()  # Often they are only the publisher and the licence.
        tables = [links.backwards(Relation.NARROWER), *map(links.forwards, _LINKS_OUTWARDS)]

        def outwards(iri: str) -> list[str]:
            return [other for table in tables for other in table.get(iri, ())]

        own = [iri for iri in self._iris if iri not in candidates]
        return set(candidates).intersection(reachable(own, outwards))

    def _is_sibling(self, resource: Resource) -> bool:
        """Whether it is a named part of the hierarchy on the same host, as a theme may be."""
        iri = resource.iri
        is_mapped = iri in self._model.links.forwards(Relation.MAPPING)
        is_at_home = host_of(iri) == self._host and not self._schemes_of(iri)
        return is_at_home and bool(resource.names) and not is_mapped


def _places_at(base: str) -> list[str]:
    """What the IRIs start with that lie under `base`."""
    if base[-1:].isalnum():
        return [f"{base}/", f"{base}#", f"{base}:", f"{base}?"]
    return [base]
