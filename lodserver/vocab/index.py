"""The questions that pages, search and the terminology service put to one release."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from lodserver.rdf.axioms import UNIVERSAL_TERMS
from lodserver.rdf.model.roles import SUPER_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.terms import Literal, Properties
from lodserver.vocab.cards import Card
from lodserver.vocab.labels import LabelKind, LabelQuery, LabelRow
from lodserver.vocab.terms import TermQuery, TermRow

Link = tuple[str, str]  # Subject and predicate.
Pair = tuple[str, str]  # Subject and object.
DATED_ROLES = (Role.CREATED, Role.MODIFIED)
TREES = ("concept", "collection", "class", "property")  # Each named by the kind that it holds.
DISJOINT, GENERAL = "disjoint", "general"  # For `Index.implied`.
LOOSE = "loose"


class Index(ABC):
    """What can be asked of a release. `LocalIndex` and `RemoteIndex` give the same answers.

    A resource is "in use" if it is not deprecated. A `limit` of -1 means no limit.
    """

    @property
    @abstractmethod
    def schema(self) -> Schema:
        """The roles that the release's properties and classes have."""

    @property
    @abstractmethod
    def predicates(self) -> list[str]:
        """The IRIs of the properties that link one resource to another."""

    def predicates_with(self, *roles: str) -> list[str]:
        """Those of `predicates` that have one of these roles."""
        role_of = self.schema.role
        return [predicate for predicate in self.predicates if role_of(predicate) in roles]

    @property
    @abstractmethod
    def profiles(self) -> dict[int, tuple[str, tuple[str, ...]]]:
        """Each combination of a kind and types that occurs, by a number."""

    @abstractmethod
    def has(self, iri: str) -> bool:
        """Whether the release describes `iri`, or an IRI that is `iri` with a fragment."""

    @abstractmethod
    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        """The triples of `subjects`, and of their parts."""

    @abstractmethod
    def cards(self, iris: Iterable[str]) -> dict[str, Card]:
        """The cards of those `iris` that the release describes, in the order asked for."""

    @abstractmethod
    def incoming(
        self, iri: str, offset: int, limit: int, without: Collection[str] = ()
    ) -> list[Link]:
        """A page of the links to `iri`, except those by the predicates `without`."""

    @abstractmethod
    def linking(self, iri: str, predicates: Collection[str]) -> list[Link]:
        """All links to `iri` by one of `predicates`."""

    def sources(self, iri: str, predicates: Collection[str]) -> list[str]:
        """The subjects of the links to `iri` by one of `predicates`."""
        return [subject for subject, _ in self.linking(iri, predicates)]

    @abstractmethod
    def owners(self, blank_node: str) -> list[str]:
        """The resources that a blank node belongs to, where it is the subject of a link."""

    @abstractmethod
    def fragments(self, iri: str, limit: int = -1) -> list[str]:
        """The described IRIs that are `iri` with a fragment."""

    @abstractmethod
    def escaped(self, decoded: str) -> list[str]:
        """The IRIs with percent escapes that a server would hand over as `decoded`."""

    @abstractmethod
    def children(self, iri: str) -> list[str]:
        """The IRIs in use directly below `iri` in the tree, whichever end states the link."""

    def children_of_all(self, iris: Collection[str]) -> list[str]:
        """The `children` of any of these, asked for at once."""
        found = []
        for iri in iris:
            found += self.children(iri)
        return found

    @abstractmethod
    def tops(self, collections: bool = False) -> list[str]:
        """Where the tree of concepts, or that of collections, starts."""

    def tops_of(self, tree: str) -> list[str]:
        """Where one of `TREES` starts."""
        if tree not in SUPER_ROLES:
            return self.tops(collections=tree == "collection")
        cards = self.cards(set(self.of_kind(tree)) - UNIVERSAL_TERMS).values()
        return [card.iri for card in cards if UNIVERSAL_TERMS.issuperset(card.parents)]

    def implied(self, iri: str, relation: str) -> list[str]:
        """What axioms relate to a term by way of lists, where the index knows that.

        For `DISJOINT`, the terms that are declared so in a group with it. For the role of domain or
        range, the properties that have it in a union. For `GENERAL` and no IRI, the expressions
        that are subjects of axioms. For `LOOSE` and no IRI, rules and what has no page.
        """
        return []

    def foreign_of_kind(self, kind: str, limit: int = -1) -> list[str]:
        """The foreign resources in use of one kind, where the index tells them from its own."""
        return []

    def undeclared_tops(self, scheme: str = "") -> list[str]:
        """What stands at the top of the concepts' tree, or of a scheme, for want of a parent."""
        return []

    def has_queries(self, address: str) -> bool:
        """Whether any described IRI is `address` with a query."""
        return False

    @abstractmethod
    def holders(self, iris: Collection[str]) -> list[str]:
        """The concepts, schemes and collections that stand directly above any of `iris`."""

    @abstractmethod
    def of_kind(self, kind: str, limit: int = -1) -> list[str]:
        """The IRIs of the resources in use that are of this kind, such as "concept"."""

    @abstractmethod
    def subjects(self, offset: int, limit: int) -> list[str]:
        """A page of all described IRIs, without those of labels and other parts."""

    @abstractmethod
    def terms(self, iri: str, ranks: Collection[int]) -> list[Literal]:
        """The texts of these ranks by which a resource is found, by rank and then by text."""

    @abstractmethod
    def matching(self, query: TermQuery, limit: int) -> list[TermRow]:
        """The first terms that match, best first."""

    @abstractmethod
    def labels(self, query: LabelQuery, limit: int) -> list[LabelRow]:
        """The first labels that match as a whole, in the order of `LabelRow`."""

    def has_labels(self, query: LabelQuery) -> bool:
        """Whether any label matches."""
        return bool(self.labels(query, 1))

    @abstractmethod
    def initials(self, query: LabelQuery) -> set[str]:
        """The first characters of the labels that match, in lower case."""

    @abstractmethod
    def label_counts(self, query: LabelQuery) -> Counter[tuple[str, LabelKind]]:
        """How many labels match, by language and kind. The query's pattern plays no part."""

    @abstractmethod
    def retired_by_type(self) -> Counter[str]:
        """How many deprecated resources state each type."""

    @abstractmethod
    def dates(self, role: str) -> list[tuple[str, str]]:
        """Each resource with each text that it has in one of `DATED_ROLES`."""

    @abstractmethod
    def links_from(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        """The links by these predicates from any of `iris` to an IRI, deprecated or not."""

    @abstractmethod
    def links_to(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        """The links by these predicates from an IRI to any of `iris`, deprecated or not."""

    def with_local_name(self, name: str) -> list[str]:
        """The IRIs that end in this name, where the index knows them."""
        return []

    def words(self, shortest: int, longest: int) -> list[str]:
        """The words of all terms that have such a length, where the index knows them."""
        return []

    def expect_walk(self, iri: str, upwards: bool) -> None:  # noqa: B027
        """A hint that all cards above or below `iri` will be asked for, a level at a time."""
