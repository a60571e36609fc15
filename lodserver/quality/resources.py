"""The checks that need to see only one resource, or one term."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import combinations

from lodserver.quality.findings import Finding, finding
from lodserver.rdf.model import worded
from lodserver.rdf.namespaces import SKOS, SKOSXL, split_iri
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import MAPPINGS, NOTES
from lodserver.rdf.terms import Literal, Properties

_LABELS = {
    Role.PREFERRED_LABEL: "preferred",
    Role.ALTERNATIVE_LABEL: "alternative",
    Role.HIDDEN_LABEL: "hidden",
}
_DEFINED = {
    *_LABELS,
    *NOTES,
    *MAPPINGS,
    *SKOS.terms("Concept ConceptScheme Collection OrderedCollection member memberList notation"),
    *SKOS.terms("inScheme hasTopConcept topConceptOf semanticRelation related"),
    *SKOS.terms("broader narrower broaderTransitive narrowerTransitive"),
    *SKOSXL.terms("Label literalForm prefLabel altLabel hiddenLabel labelRelation"),
}
_NEAR_SKOS = re.compile(r"(?i)https?://(www\.)?w3c?\.org/(TR/)?(20\d\d/(\d\d?/)?)?skos.*")


def disjoint_classes(iri: str, types: set[str]) -> Iterator[Finding]:
    if {Role.CONCEPT, Role.SCHEME} <= types:
        yield finding("S9", "[1] is both a concept and a concept scheme.", iri)
    if Role.GROUP in types and types & {Role.CONCEPT, Role.SCHEME}:
        yield finding("S37", "[1] is a collection, and also a concept or concept scheme.", iri)


def label_clashes(iri: str, roles: Properties) -> Iterator[Finding]:
    for one, other in combinations([role for role in _LABELS if role in roles], 2):
        for label in sorted(set(worded(roles, one)).intersection(roles[other])):
            message = f"[1] has [2] as both {_LABELS[one]} and {_LABELS[other]} label."
            yield finding("S13", message, iri, label)
    preferred = sorted(set(worded(roles, Role.PREFERRED_LABEL)))
    languages = [label.language for label in preferred]
    if len(set(languages)) < len(languages):
        for language in (tag for tag, count in Counter(languages).items() if count > 1):
            labels = [label for label in preferred if label.language == language]
            listed = ", ".join(f"[{number}]" for number in range(2, len(labels) + 2))
            yield finding("S14", f"[1] has the preferred labels {listed}.", iri, *labels)


def _is_mistyped(namespace: str, local: str) -> bool:
    return SKOS.iri + local in _DEFINED and bool(get_close_matches(namespace, [SKOS.iri], 1, 0.92))


def misspelt_term(term: str, example: str) -> Iterator[Finding]:
    """`term` is used as a property or class, by `example` among others."""
    namespace, local = split_iri(term)
    if term in _DEFINED or not (_NEAR_SKOS.match(term) or _is_mistyped(namespace, local)):
        return
    names = {split_iri(known)[1].lower(): known for known in sorted(_DEFINED, reverse=True)}
    names |= {
        split_iri(known)[1].lower(): known for known in _DEFINED if known.startswith(namespace)
    }
    close = get_close_matches(local.lower().removeprefix("core"), names, 1)
    meant = [Literal(names[name]) for name in close]
    advice = " Did you mean [3]?" if meant else ""
    if namespace in (SKOS.iri, SKOSXL.iri):
        yield finding(
            "unknown-term",
            f"SKOS has no [1], which [2] uses.{advice}",
            Literal(term),
            example,
            *meant,
        )
    else:
        message = f"[1], which [2] uses, is not in the namespace of SKOS.{advice}"
        yield finding("near-namespace", message, Literal(term), example, *meant)
