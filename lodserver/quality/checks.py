"""Running all built-in checks, in one pass over a vocabulary."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from sys import intern

from lodserver.quality import hierarchy, resources
from lodserver.quality.findings import Finding, finding
from lodserver.rdf.languages import covers
from lodserver.rdf.model.links import Relation
from lodserver.rdf.model.resources import Model, Resource, worded
from lodserver.rdf.model.roles import SUPER_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import ISOTHES, RDF, SKOS, namespace_base, split_iri
from lodserver.rdf.terms import Graph, Properties, nodes
from lodserver.rdf.walk import strong_components

_RELATIONS = (Role.PARENT, Role.CHILD, Role.RELATED, Role.HAS_TOP_CONCEPT, Role.MEMBER)
# In SKOS a mapping is also a relation of the same kind.
_UPWARDS = (Role.PARENT, Role.ANCESTOR, Role.BROAD_MATCH)
_DOWNWARDS = (Role.CHILD, Role.DESCENDANT, Role.NARROW_MATCH)
_SIDEWAYS = (Role.RELATED, Role.RELATED_MATCH)
_OTHER_LINKS = (Role.EXACT_MATCH, Role.SUCCESSOR)
_LINKS = frozenset(_RELATIONS + _UPWARDS + _DOWNWARDS + _SIDEWAYS + _OTHER_LINKS)
_SKOS_NAMESPACES = (SKOS.iri, ISOTHES.iri)
# A language is a main one if this share of the concepts has a preferred label in it.
_MAIN_LANGUAGE_SHARE = 0.95


class Inspection:
    """Runs the built-in checks when it is made. `findings` holds what they found.

    `namespace` is what the vocabulary's own IRIs start with.
    """

    def __init__(
        self, graph: Graph, schema: Schema, namespace: str, model: Model | None = None
    ) -> None:
        self.findings: list[Finding] = []
        self._model = model or Model.under(schema, graph)
        self._namespace = namespace
        self._deprecated: dict[str, bool] = {}  # Of every subject of its own.
        self._concepts: set[str] = set()  # With all else of its own but classes and properties.
        self._languages: dict[str, tuple[str, ...]] = {}  # Of the concepts in use.
        self._links: dict[str, dict[str, list[str]]] = defaultdict(dict)  # By role and subject.
        self._terms: dict[str, str] = {}  # Properties and classes, each with one that uses it.
        self._first_labelled: dict[int, str] = {}  # By the hash of a label and its setting.
        for subject, properties in graph.items():
            self._check_resource(intern(subject), properties)
        self._check_whole()

    @classmethod
    def of(cls, model: Model, namespace: str) -> "Inspection":
        """The inspection of a graph whose model is at hand."""
        return cls(model.graph, model.schema, namespace, model)

    def _check_resource(self, iri: str, properties: Properties) -> None:
        """Checks what one resource shows by itself, and notes what `_check_whole` needs."""
        resource = Resource(iri, properties, self._model)
        if resource.is_foreign:
            self._note_links(resource)
            return
        roles = resource.roles
        types = nodes(properties, RDF.type)
        for term in (*properties, *types):
            self._terms.setdefault(term, iri)
        self._deprecated[iri] = resource.deprecated
        self._note_links(resource)
        if resource.kind == "concept" and Role.HAS_TOP_CONCEPT in roles:
            message = "[1] is a concept, and has top concepts. They are taken as narrower ones."
            self.findings.append(finding("top-of-concept", message, iri))
        if len(types) > 1:
            self.findings += resources.disjoint_classes(iri, self._skos_classes(types))
        self.findings += resources.label_clashes(iri, roles)
        self.findings += resources.stray_spaces(iri, roles)
        if resource.kind not in SUPER_ROLES:
            self._concepts.add(iri)
        if resource.kind == "concept" and not resource.deprecated and not iri.startswith("_:"):
            self._check_labels(resource)

    def _note_links(self, resource: Resource) -> None:
        """Notes links as they are stated, since the conditions of SKOS go by the property."""
        for role in _LINKS.intersection(resource.roles):
            others = nodes(resource.roles, role)
            self._links[role][resource.iri] = [intern(other) for other in others]

    def _check_whole(self) -> None:
        """Runs the checks that need to know of every resource."""
        model = self._model
        parents = {}
        for iri, above_it in model.links.backwards(Relation.NARROWER).items():
            if iri in self._concepts:
                parents[iri] = above_it
        above = self._both_ways(_UPWARDS, _DOWNWARDS)
        related = self._both_ways(_SIDEWAYS, _SIDEWAYS)
        if model.derived_parents:
            message = (
                "The hierarchy has only transitive links, as at [1]. "
                "It is reduced to the direct ones. State those with skos:broader."
            )
            self.findings.append(finding("transitive-only", message, min(model.derived_parents)))
        self.findings += hierarchy.loops(parents)
        self.findings += hierarchy.related_above(above, related)
        self.findings += self._clashing_matches()
        self.findings += self._broken_links()
        if parents:  # In a flat list, every concept would be an orphan.
            self.findings += self._orphans()
        self.findings += self._missing_translations()
        for term, example in self._terms.items():
            self.findings += resources.misspelt_term(term, example)

    def _skos_classes(self, types: list[str]) -> set[str]:
        """The roles of those types that are bound by the conditions of SKOS."""
        schema = self._model.schema
        roles = set()
        for type_ in types:
            lineage = (type_, *schema.supers(type_))
            if any(class_.startswith(_SKOS_NAMESPACES) for class_ in lineage):
                roles.add(schema.role(type_))
        return roles

    def _follows_skos(self, concept: Resource) -> bool:
        """Whether it calls itself a SKOS concept. Other standards name theirs in other ways."""
        if concept.types:
            return bool(self._skos_classes(concept.types))
        return any(predicate.startswith(SKOS.iri) for predicate in concept.properties)

    def _check_labels(self, concept: Resource) -> None:
        """Checks that a concept has a preferred label, and that no earlier one has the same."""
        iri, roles = concept.iri, concept.roles
        labels = worded(roles, Role.PREFERRED_LABEL)
        if not labels and not self._follows_skos(concept):
            labels = concept.preferred_labels
        self._languages[iri] = tuple(intern(label.language) for label in labels)
        if not labels:
            self.findings.append(finding("missing-label", "[1] has no preferred label.", iri))
        # A scheme, a type or a notation tells namesakes apart well enough.
        setting = tuple(
            frozenset(roles.get(role, ())) for role in (Role.IN_SCHEME, RDF.type, Role.NOTATION)
        )
        for label in labels:
            first = self._first_labelled.setdefault(hash((label, setting)), iri)
            if first != iri:
                message = "[1] and [2] both have the preferred label [3]."
                self.findings.append(finding("duplicate-label", message, first, iri, label))

    def _both_ways(self, forward: Iterable[str], inverse: Iterable[str]) -> dict[str, list[str]]:
        """The links of the roles `forward`, and those of `inverse` turned round, each once."""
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
        """The pairs that match exactly and in another way too. A chain of exact matches counts."""
        exact = self._both_ways([Role.EXACT_MATCH], [Role.EXACT_MATCH])
        chain_of = {}
        for number, chain in enumerate(strong_components(exact)):
            for iri in chain:
                chain_of[iri] = number
        inexact = self._both_ways([Role.BROAD_MATCH, Role.RELATED_MATCH], [Role.NARROW_MATCH])
        pairs = set()
        for iri, others in inexact.items():
            for other in others:
                if iri in chain_of and chain_of[iri] == chain_of.get(other):
                    pairs.add((min(iri, other), max(iri, other)))
        for pair in sorted(pairs):
            yield finding("S46", "[1] and [2] match exactly, and also in another way.", *pair)

    def _broken_links(self) -> Iterator[Finding]:
        """The links that lead to a concept that is not described, or is deprecated."""
        for role in (*_RELATIONS, Role.SUCCESSOR):
            _, name = split_iri(role)
            for iri, others in self._links[role].items():
                if iri in self._model.foreign:
                    continue
                for other in others:
                    if other not in self._deprecated:
                        if other.startswith(self._namespace):
                            message = f"[1] links by {name} to [2], of which the data says nothing."
                            yield finding("undefined-concept", message, iri, other)
                    elif self._deprecated[other] and not self._may_link_to_retired(iri, role):
                        message = f"[1] links by {name} to [2], which is deprecated."
                        yield finding("deprecated-relation", message, iri, other)

    def _may_link_to_retired(self, iri: str, role: str) -> bool:
        """A retired concept may keep its links, and the vocabulary itself its retired members."""
        if role == Role.SUCCESSOR or self._deprecated[iri]:
            return True
        return namespace_base(iri) == namespace_base(self._namespace)

    def _orphans(self) -> Iterator[Finding]:
        linked: set[str] = set()
        for relation in (Relation.NARROWER, Relation.RELATED, Relation.MEMBER, Relation.TOP):
            for pair in self._model.links.pairs(relation):
                linked.update(pair)
        for iri in self._languages:
            if iri not in linked:
                yield finding("orphan", "[1] has no broader, narrower or related concept.", iri)

    def _missing_translations(self) -> Iterator[Finding]:
        main_languages = self._main_languages()
        for iri, tags in self._languages.items():
            if not tags:
                continue  # That it has no label at all is a finding already.
            for language in main_languages:
                if not any(covers(language, tag) for tag in tags):
                    message = f"[1] has no preferred label in '{language}'."
                    yield finding("missing-translation", message, iri)

    def _main_languages(self) -> list[str]:
        counts: Counter[str] = Counter()
        for tags in self._languages.values():
            for tag in set(tags):
                counts[tag] += 1
        enough = len(self._languages) * _MAIN_LANGUAGE_SHARE
        return sorted(tag for tag, count in counts.items() if tag and count >= enough)
