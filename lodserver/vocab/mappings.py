"""The mappings of a site, whichever dataset states them and from whichever end."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.terms import is_blank, nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release, StoredRelease

EXACT = (Role.EXACT_MATCH, Role.SAME_AS)
_REVERSED = {Role.BROAD_MATCH: Role.NARROW_MATCH, Role.NARROW_MATCH: Role.BROAD_MATCH}


class Mapping(NamedTuple):
    """A mapping, seen from one of its ends."""

    subject: str
    relation: str  # One of `MATCH_ROLES`.
    target: str
    source: Dataset | None  # What states it, unless the release itself does.

    def reversed(self) -> "Mapping":
        """The same, seen from the other end."""
        relation = _REVERSED.get(self.relation, self.relation)
        return Mapping(self.target, relation, self.subject, self.source)


class Mappings:
    """The mappings that one release states, and the latest of each other dataset."""

    def __init__(self, catalog: Catalog, release: Release, ask_stores: bool = False) -> None:
        """Only with `ask_stores` do other datasets count that lie in external stores."""
        self._catalog = catalog
        self._release = release
        self._ask_stores = ask_stores

    def _others(self, datasets: list[Dataset]) -> list[Dataset]:
        if self._ask_stores:
            return _others(datasets, self._release)
        return stored_others(datasets, self._release)

    def of(self, iri: str) -> list[Mapping]:
        """The mappings of any IRI, with that as their subject."""
        return [*_stated_of(self._release, iri, None), *self.elsewhere(iri)]

    def elsewhere(self, iri: str) -> Iterator[Mapping]:
        """Those of them that other datasets state."""
        for dataset in self._others(self._catalog.may_map([iri])):
            yield from _stated_of(dataset.latest, iri, dataset)

    def leading_from(self, iri: str) -> list[str]:
        """The release's own resources that an IRI is mapped to: exact matches first."""
        closest_first = sorted(
            self.of(iri), key=lambda one: (one.relation not in EXACT, one.target)
        )
        cards = self._release.index.cards(mapping.target for mapping in closest_first)
        return [target for target, card in cards.items() if not card.is_foreign]

    def named(self, iri: str) -> tuple[Release, Card] | None:
        """A card with labels for `iri`, and the release that it is from."""
        others = self._others(self._catalog.may_describe([iri]))
        for release in (
            self._release,
            *(one.latest for one in self._catalog.supplements_last(others)),
        ):
            card = release.card(iri)
            if card and card.labels:
                return release, card
        return None


def _others(datasets: Iterable[Dataset], release: Release) -> list[Dataset]:
    """Those of the datasets that `release` does not belong to."""
    return [one for one in datasets if one.releases.get(release.version) is not release]


def stored_others(datasets: Iterable[Dataset], release: Release) -> list[Dataset]:
    """Those of the datasets that `release` does not belong to, without external stores."""
    return [dataset for dataset in _others(datasets, release) if dataset.stored]


def all_mappings(catalog: Catalog, release: StoredRelease) -> Iterator[Mapping]:
    """The mappings of a release's own resources, with those as their subjects."""
    own = release.index.own_iris()
    others = stored_others(catalog.may_map(own), release)
    stated = [all_stated(release, None), *(all_stated(one.stored[-1], one) for one in others)]
    for mapping in chain.from_iterable(stated):
        if mapping.subject in own:
            yield mapping
        elif mapping.target in own:
            yield mapping.reversed()


def _stated_of(release: Release, iri: str, source: Dataset | None) -> Iterator[Mapping]:
    index = release.index
    predicates = index.predicates_with(*MATCH_ROLES)
    if not predicates:
        return
    properties = index.describe([iri]).get(iri, {})
    for predicate in predicates:
        for target in nodes(properties, predicate):
            if not is_blank(target):
                yield Mapping(iri, index.schema.role(predicate), target, source)
    for subject, predicate in index.linking(iri, predicates):
        if not is_blank(subject):
            yield Mapping(subject, index.schema.role(predicate), iri, source).reversed()


def all_stated(release: StoredRelease, source: Dataset | None) -> Iterator[Mapping]:
    """The mappings that a release of `source` states, each as it is stated."""
    index = release.index
    for predicate in index.predicates_with(*MATCH_ROLES):
        for subject, target in index.links_by(predicate):
            yield Mapping(subject, index.schema.role(predicate), target, source)


def homes_of_matches(catalog: Catalog, iri: str) -> list[Dataset]:
    """The vocabularies that may have a concept which is mapped to `iri`."""
    targets: set[str] = set()
    for dataset in catalog.may_map([iri]):
        if dataset.stored:
            targets.update(mapping.target for mapping in _stated_of(dataset.latest, iri, dataset))
    homes = catalog.may_describe(targets) if targets else []
    return [dataset for dataset in homes if dataset.stored and dataset not in catalog.supplements]
