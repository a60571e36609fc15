"""Running all built-in checks, in one pass over a vocabulary."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from sys import intern

from lodserver.quality import hierarchy, resources
from lodserver.quality.findings import Finding, finding
from lodserver.rdf.languages import covers
from lodserver.rdf.model import Model, Resource, worded
from lodserver.rdf.namespaces import ISOTHES, RDF, SKOS, namespace_base, split_iri
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Graph, Literal, Properties, nodes

_RELATIONS = (Role.PARENT, Role.CHILD, Role.RELATED, Role.HAS_TOP_CONCEPT, Role.MEMBER)
# In SKOS a mapping is also a relation of the same kind.
_UPWARDS = (Role.PARENT, SKOS.broaderTransitive, Role.BROAD_MATCH)
_DOWNWARDS = (Role.CHILD, SKOS.narrowerTransitive, Role.NARROW_MATCH)
_SIDEWAYS = (Role.RELATED, Role.RELATED_MATCH)
_LINKS = frozenset(
    {*_RELATIONS, *_UPWARDS, *_DOWNWARDS, *_SIDEWAYS}
    | {Role.EXACT_MATCH, Role.SUCCESSOR, Role.TOP_CONCEPT_OF}
)
# A language is a main one if this share of the concepts has a preferred label in it.
_MAIN_LANGUAGE_SHARE = 0.95


class Inspection:
    def __init__(
        self, graph: Graph, schema: Schema, namespace: str, model: Model | None = None
    ) -> None:
        self._model = model or Model.under(schema, graph)
        self._namespace = namespace
        self.findings: list[Finding] = []
        self._deprecated: dict[str, bool] = {}  # Of every subject.
        self._languages: dict[str, tuple[str, ...]] = {}  # Of the concepts in use.
        self._links: dict[str, dict[str, list[str]]] = defaultdict(dict)  # By role and subject.
        self._terms: dict[str, str] = {}  # Properties and classes, each with one that uses it.
        self._first_labelled: dict[int, str] = {}
        for subject, properties in graph.items():
            self._note(intern(subject), properties)
        parents = self._both_ways([Role.PARENT], [Role.CHILD])
        above = self._both_ways(_UPWARDS, _DOWNWARDS)
        related = self._both_ways(_SIDEWAYS, _SIDEWAYS)
        for found in (
            hierarchy.loops(parents),
            hierarchy.related_above(above, related),
            self._clashing_matches(),
            self._broken_links(),
            self._orphans() if parents else (),
            self._missing_translations(),
            *(resources.misspelt_term(*use) for use in self._terms.items()),
        ):
            self.findings += found

    @classmethod
    def of(cls, model: Model, namespace: str) -> "Inspection":
        return cls(model.graph, model.schema, namespace, model)

    def _note(self, iri: str, properties: Properties) -> None:
        resource = Resource(iri, properties, self._model)
        roles, types = resource.roles, nodes(properties, RDF.type)
        for term in (*properties, *types):
            self._terms.setdefault(term, iri)
        self._deprecated[iri] = resource.deprecated
        for role in _LINKS.intersection(roles):
            self._links[role][iri] = [intern(other) for other in nodes(roles, role)]
        if len(types) > 1:
            self.findings += resources.disjoint_classes(iri, self._skos_classes(types))
        self.findings += resources.label_clashes(iri, roles)
        if resource.kind == "concept" and not resource.deprecated and not iri.startswith("_:"):
            labels = worded(roles, Role.PREFERRED_LABEL)
            if not labels and not self._follows_skos(resource):
                labels = resource.preferred_labels
            self._languages[iri] = tuple(intern(label.language) for label in labels)
            if not labels:
                self.findings.append(finding("missing-label", "[1] has no preferred label.", iri))
            self._note_labels(iri, labels, roles)

    def _skos_classes(self, types: list[str]) -> set[str]:
        """The roles of those types that are bound by the conditions of SKOS."""
        schema = self._model.schema
        return {
            schema.role(type_)
            for type_ in types
            if any(t.startswith((SKOS.iri, ISOTHES.iri)) for t in (type_, *schema.supers(type_)))
        }

    def _follows_skos(self, concept: Resource) -> bool:
        """Whether it calls itself a SKOS concept. Other standards name theirs in other ways."""
        if concept.types:
            return bool(self._skos_classes(concept.types))
        return any(predicate.startswith(SKOS.iri) for predicate in concept.properties)

    def _note_labels(self, iri: str, labels: list[Literal], roles: Properties) -> None:
        """A scheme, a type or a notation tells namesakes apart well enough."""
        setting = tuple(
            frozenset(roles.get(role, ())) for role in (Role.IN_SCHEME, RDF.type, Role.NOTATION)
        )
        for label in labels:
            first = self._first_labelled.setdefault(hash((label, setting)), iri)
            if first != iri:
                message = "[1] and [2] both have the preferred label [3]."
                self.findings.append(finding("duplicate-label", message, first, iri, label))

    def _both_ways(self, forward: Iterable[str], inverse: Iterable[str]) -> dict[str, list[str]]:
        """The links of the roles `forward`, and those of `inverse` turned round."""
        found: dict[str, list[str]] = {}
        for role in forward:
            for iri, others in self._links[role].items():
                found.setdefault(iri, []).extend(others)
        for role in inverse:
            for iri, others in self._links[role].items():
                for other in others:
                    found.setdefault(other, []).append(iri)
        return {iri: list(dict.fromkeys(others)) for iri, others in found.items()}

    def _clashing_matches(self) -> Iterator[Finding]:
        """Exact matches are transitive, so a chain of them counts."""
        chains = hierarchy.strong_components(
            self._both_ways([Role.EXACT_MATCH], [Role.EXACT_MATCH])
        )
        chain_of = {iri: number for number, chain in enumerate(chains) for iri in chain}
        inexact = self._both_ways([Role.BROAD_MATCH, Role.RELATED_MATCH], [Role.NARROW_MATCH])
        pairs = {
            (min(iri, other), max(iri, other))
            for iri, others in inexact.items()
            for other in others
            if iri in chain_of and chain_of[iri] == chain_of.get(other)
        }
        for pair in sorted(pairs):
            yield finding("S46", "[1] and [2] match exactly, and also in another way.", *pair)

    def _broken_links(self) -> Iterator[Finding]:
        for role in (*_RELATIONS, Role.SUCCESSOR):
            name = split_iri(role)[1]
            for iri, others in self._links[role].items():
                for other in others:
                    deprecated = self._deprecated.get(other)
                    if deprecated is None and other.startswith(self._namespace):
                        message = f"[1] links by {name} to [2], of which the data says nothing."
                        yield finding("undefined-concept", message, iri, other)
                    elif deprecated and role in _RELATIONS and self._should_let_go(iri):
                        message = f"[1] links by {name} to [2], which is deprecated."
                        yield finding("deprecated-relation", message, iri, other)

    def _should_let_go(self, iri: str) -> bool:
        """A retired concept may keep its links, and the vocabulary itself its retired members."""
        return not self._deprecated[iri] and namespace_base(iri) != namespace_base(self._namespace)

    def _orphans(self) -> Iterator[Finding]:
        linked = set(self._links[Role.TOP_CONCEPT_OF])
        for role in _RELATIONS:
            linked.update(self._links[role], *self._links[role].values())
        for iri in self._languages:
            if iri not in linked:
                yield finding("orphan", "[1] has no broader, narrower or related concept.", iri)

    def _missing_translations(self) -> Iterator[Finding]:
        counts = Counter(tag for tags in self._languages.values() for tag in set(tags))
        enough = len(self._languages) * _MAIN_LANGUAGE_SHARE
        main = sorted(tag for tag, count in counts.items() if tag and count >= enough)
        for iri, tags in self._languages.items():
            for language in main:
                if tags and not any(covers(language, tag) for tag in tags):
                    yield finding(
                        "missing-translation", f"[1] has no preferred label in '{language}'.", iri
                    )


def concepts_in(graph: Graph, schema: Schema) -> Iterator[str]:
    for resource in Model.under(schema, graph).resources():
        if resource.kind == "concept":
            yield resource.iri
