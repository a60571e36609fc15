"""Running all built-in checks, in one pass over a vocabulary."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from sys import intern

from lodserver.quality import hierarchy, resources
from lodserver.quality.findings import Finding, finding
from lodserver.rdf.languages import covers
from lodserver.rdf.namespaces import DCT, RDF, SKOS, split_iri
from lodserver.rdf.schema import Schema, is_deprecated
from lodserver.rdf.terms import Graph, Literal, Properties, literals, nodes

_RELATIONS = SKOS.terms("broader narrower related hasTopConcept member")
_MATCHES = SKOS.terms("exactMatch broadMatch narrowMatch relatedMatch")
_TRANSITIVE = SKOS.terms("broaderTransitive narrowerTransitive")
# A language is a main one if this share of the concepts has a preferred label in it.
_MAIN_LANGUAGE_SHARE = 0.95


class Inspection:
    def __init__(self, graph: Graph, schema: Schema, namespace: str) -> None:
        self._graph = graph
        self._schema = schema
        self._namespace = namespace
        self.findings: list[Finding] = []
        self._deprecated: dict[str, bool] = {}  # Of every subject.
        self._languages: dict[str, tuple[str, ...]] = {}  # Of the concepts in use.
        self._links: dict[str, dict[str, list[str]]] = defaultdict(dict)  # By role and subject.
        self._terms: dict[str, str] = {}  # Properties and classes, each with one that uses it.
        self._first_labelled: dict[int, str] = {}
        for subject, properties in graph.items():
            self._note(intern(subject), properties)
        parents = self._both_ways("broader", "narrower")
        # In SKOS a mapping is also a relation of the same kind.
        above = self._both_ways(
            "broader broaderTransitive broadMatch", "narrower narrowerTransitive narrowMatch"
        )
        related = self._both_ways("related relatedMatch", "related relatedMatch")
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

    def _note(self, iri: str, properties: Properties) -> None:
        roles = self._schema.flatten(properties, self._graph)
        types = nodes(roles, RDF.type)
        for term in (*properties, *types):
            self._terms.setdefault(term, iri)
        deprecated = self._deprecated[iri] = is_deprecated(roles)
        for role in (*_RELATIONS, *_MATCHES, *_TRANSITIVE, DCT.isReplacedBy, SKOS.topConceptOf):
            if role in roles:
                self._links[role][iri] = [intern(other) for other in nodes(roles, role)]
        if len(types) > 1:
            self.findings += resources.disjoint_classes(iri, set(map(self._schema.role, types)))
        self.findings += resources.label_clashes(iri, roles)
        if not deprecated and not iri.startswith("_:") and self._schema.kind(roles) == "concept":
            labels = [label for label in literals(roles, SKOS.prefLabel) if label.value.strip()]
            self._languages[iri] = tuple(intern(label.language) for label in labels)
            if not labels:
                self.findings.append(finding("missing-label", "[1] has no preferred label.", iri))
            self._note_labels(iri, labels, roles)

    def _note_labels(self, iri: str, labels: list[Literal], roles: Properties) -> None:
        """A scheme, a type or a notation tells namesakes apart well enough."""
        setting = tuple(
            frozenset(roles.get(role, ())) for role in (SKOS.inScheme, RDF.type, SKOS.notation)
        )
        for label in labels:
            first = self._first_labelled.setdefault(hash((label, setting)), iri)
            if first != iri:
                message = "[1] and [2] both have the preferred label [3]."
                self.findings.append(finding("duplicate-label", message, first, iri, label))

    def _both_ways(self, forward: str, inverse: str) -> dict[str, list[str]]:
        """The links by the SKOS properties named in `forward`, and by `inverse` turned round."""
        found: dict[str, list[str]] = {}
        for role in SKOS.terms(forward):
            for iri, others in self._links[role].items():
                found.setdefault(iri, []).extend(others)
        for role in SKOS.terms(inverse):
            for iri, others in self._links[role].items():
                for other in others:
                    found.setdefault(other, []).append(iri)
        return {iri: list(dict.fromkeys(others)) for iri, others in found.items()}

    def _clashing_matches(self) -> Iterator[Finding]:
        """Exact matches are transitive, so a chain of them counts."""
        chains = hierarchy.strong_components(self._both_ways("exactMatch", "exactMatch"))
        chain_of = {iri: number for number, chain in enumerate(chains) for iri in chain}
        pairs = {
            (min(iri, other), max(iri, other))
            for iri, others in self._both_ways("broadMatch relatedMatch", "narrowMatch").items()
            for other in others
            if iri in chain_of and chain_of[iri] == chain_of.get(other)
        }
        for pair in sorted(pairs):
            yield finding("S46", "[1] and [2] match exactly, and also in another way.", *pair)

    def _broken_links(self) -> Iterator[Finding]:
        for role in (*_RELATIONS, DCT.isReplacedBy):
            name = split_iri(role)[1]
            for iri, others in self._links[role].items():
                for other in others:
                    deprecated = self._deprecated.get(other)
                    if deprecated is None and other.startswith(self._namespace):
                        message = f"[1] links by {name} to [2], of which the data says nothing."
                        yield finding("undefined-concept", message, iri, other)
                    elif deprecated and role in _RELATIONS and not self._deprecated[iri]:
                        message = f"[1] links by {name} to [2], which is deprecated."
                        yield finding("deprecated-relation", message, iri, other)

    def _orphans(self) -> Iterator[Finding]:
        linked = set(self._links[SKOS.topConceptOf])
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
    for iri, properties in graph.items():
        if not iri.startswith("_:") and schema.kind(schema.by_role(properties)) == "concept":
            yield iri
