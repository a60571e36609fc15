"""What tells one vocabulary from another, and a vocabulary from its next release."""

import re
from functools import cached_property
from typing import NamedTuple

from lodserver.convert.loading import Loaded
from lodserver.history.comparison import Comparison
from lodserver.rdf.model.header import about, is_standard
from lodserver.rdf.model.resources import Model, linked
from lodserver.rdf.model.roles import PART_KINDS, Role
from lodserver.rdf.model.schema import names_of
from lodserver.rdf.model.supplements import MAPPINGS, is_mapping_set, supplies
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.namespaces import DCT, OWL, namespace_base
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import folded
from lodserver.site.moves import Labels, Move, other_protocol
from lodserver.site.paths import Paths

_TO_AN_EARLIER_SELF = (Role.PREDECESSOR, Role.SAME_AS, OWL.priorVersion, DCT.isVersionOf)
# Shares of resources in common. With a header to go by, they need only bear it out.
_ENOUGH_WITHOUT_A_HEADER = 0.2
_MOST = 0.5
_NEARLY_ALL = 0.9


class Shares(NamedTuple):
    """The resources that two releases have in common, as a share of each."""

    of_smaller: float
    of_larger: float


class _Resources(NamedTuple):
    described: Labels  # Those with a type or a name.
    bare: Labels  # Those with neither.


class Profile:
    """A release, seen from outside: its namespace, its header and what it defines."""

    def __init__(self, survey: Survey, namespace: str) -> None:
        self.survey = survey
        self.model: Model = survey.own_model(namespace)
        self.namespace = namespace
        self.root = survey.root(namespace)
        self.headers = survey.headers.together(self.root, namespace)
        self.about: Properties = about(self.headers) or survey.headers.agreed()

    @cached_property
    def titles(self) -> set[str]:
        """The header's titles, folded for comparing."""
        return {folded(title) for title in names_of(self.about).values()}

    @property
    def defined(self) -> Labels:
        """The resources with a type or a name. A file of mere links has none, and gives all."""
        return self._resources.described or self._resources.bare

    @cached_property
    def is_of_mappings(self) -> bool:
        """Whether it only maps other vocabularies."""
        return supplies(self.model, self.model.resource(self.root).properties) == MAPPINGS

    @property
    def has_only_links(self) -> bool:
        """Whether it is a file of mappings, or gives no resource a type or a name."""
        if self.is_of_mappings:
            return True
        return not self._resources.described and bool(self._resources.bare)

    @cached_property
    def _resources(self) -> _Resources:
        """The release's resources with their names, without parts, header and standard terms."""
        described = {}
        bare = {}
        for resource in self.model.resources():
            is_foreign = is_standard(resource.iri) and not is_standard(self.namespace)
            if resource.kind in PART_KINDS or resource.iri == self.root or is_foreign:
                continue
            names = frozenset(resource.names.values())
            if names or resource.types:
                described[resource.iri] = names
            else:
                bare[resource.iri] = names
        return _Resources(described, bare)

    def shares_with(self, other: "Profile") -> Shares:
        """The resources in common, as a share of the smaller release and of the larger."""
        common = len(self.defined.keys() & other.defined.keys())
        smaller, larger = sorted((len(self.defined), len(other.defined)))
        return Shares(common / (smaller or 1), common / (larger or 1))

    @property
    def earlier_selves(self) -> set[str]:
        """What the header says that it was before, each without a closing separator."""
        return {namespace_base(iri) for iri in linked(self.about, *_TO_AN_EARLIER_SELF)}

    def points_back_to(self, root: str) -> bool:
        """Whether the header names `root` as what it was before."""
        return namespace_base(root) in self.earlier_selves

    def has_header_like(self, earlier: "Profile") -> bool:
        """Whether the headers differ in no more than a version, or have a title in common."""
        if not self.root or not earlier.root:
            return False
        return (
            _without_numbers(self.root) == _without_numbers(earlier.root)
            or not self.titles.isdisjoint(earlier.titles)
            or self.points_back_to(earlier.root)
        )

    def continues(self, earlier: "Profile") -> bool:
        """Whether this is a release of the same vocabulary, with the same IRIs."""
        if self.root == earlier.root and is_mapping_set(self.about):
            return True
        of_smaller, of_larger = self.shares_with(earlier)
        if self.has_only_links != earlier.has_only_links:
            of_smaller = of_larger = 0  # Mappings of a vocabulary's concepts are no release of it.
        if namespace_base(self.namespace) != namespace_base(earlier.namespace):
            if self.root and self.root == earlier.root:
                return of_smaller > 0 or not earlier.defined or not self.defined
            return of_larger >= _MOST and not (self.root and earlier.root)
        if not self.root or not earlier.root:
            return of_smaller >= _ENOUGH_WITHOUT_A_HEADER
        if namespace_base(self.root) == namespace_base(earlier.root):
            return True
        if self.has_header_like(earlier):
            return of_smaller >= _MOST
        if self.titles and earlier.titles:
            return of_larger >= _NEARLY_ALL  # Different titles speak against it.
        return of_larger >= _MOST

    def move_from(self, earlier: "Profile") -> Move | None:
        """The move that leads from `earlier` to this release, if more is found again by one."""
        old_prefix = Paths(earlier.namespace).prefix
        if Paths(self.namespace).prefix == old_prefix:
            return None
        common = len(self.defined.keys() & earlier.defined.keys())
        namespaces = [other_protocol(earlier.namespace)]
        if self.namespace not in namespaces:
            namespaces.append(self.namespace)
        for namespace in namespaces:
            if Paths(namespace).prefix == old_prefix:
                continue
            if namespace_base(namespace) == namespace_base(self.namespace):
                namespace = self.namespace
            move = Move(earlier.namespace, namespace, earlier.root, self.root)
            if move.kept(earlier.defined, self.defined) > common:
                return move
        return None

    def is_moved(self, earlier: "Profile") -> bool:
        """Whether it is plain, without being told, that this is `earlier` at a new address."""
        move = self.move_from(earlier)
        if not move or self.has_only_links != earlier.has_only_links:
            return False
        smaller = min(len(self.defined), len(earlier.defined))
        if move.kept(earlier.defined, self.defined) < smaller * _MOST:
            return False
        if move.is_of_protocol:
            roots = (Move(move.old, move.new).iri(earlier.root), other_protocol(earlier.root))
            if not self.root or not earlier.root or self.root in roots:
                return True
        return self.has_header_like(earlier)

    def lacks_concepts_of(self, earlier: "Profile") -> list[str]:
        """The concepts of `earlier` that are gone, and have not merely moved."""
        graph = self.model.graph
        missing = []
        for concept in earlier.model.concepts():
            if concept.iri not in graph:
                missing.append(concept.iri)
        if not missing:
            return []
        move = self.move_from(earlier)
        if not move:
            return missing
        return [iri for iri in missing if move.iri(iri) not in graph]

    def compared_with(self, earlier: "Profile") -> Comparison:
        """The reports since `earlier`, across a move of namespace if there is one."""
        headers = [header.iri for header in (*self.headers, *earlier.headers)]
        return Comparison(earlier.model, self.model, headers=headers, move=self.move_from(earlier))


def profile_of(release: Loaded) -> Profile:
    """The profile of a release in memory."""
    return Profile(release.survey, release.own_namespace)


def _without_numbers(iri: str) -> str:
    """The IRI without what may be a version in it, and without a closing slash or hash."""
    return re.sub(r"\W*v?\d+|[/#]$", "", iri)
