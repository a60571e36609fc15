"""The checks that need to see only one resource, or one term."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import combinations

from lodserver.quality.findings import Finding, finding, placeholders
from lodserver.rdf.model.resources import worded
from lodserver.rdf.model.roles import MAPPING_ROLES, Role
from lodserver.rdf.namespaces import SKOS, SKOSXL, split_iri
from lodserver.rdf.terms import Literal, Properties

_LABELS = {
    Role.PREFERRED_LABEL: "preferred",
    Role.ALTERNATIVE_LABEL: "alternative",
    Role.HIDDEN_LABEL: "hidden",
}
_DEFINED = {
    *_LABELS,
    *SKOS.terms("definition scopeNote note example historyNote changeNote editorialNote"),
    *MAPPING_ROLES,
    *SKOS.terms("Concept ConceptScheme Collection OrderedCollection member memberList notation"),
    *SKOS.terms("inScheme hasTopConcept topConceptOf semanticRelation related"),
    *SKOS.terms("broader narrower broaderTransitive narrowerTransitive"),
    *SKOSXL.terms("Label literalForm prefLabel altLabel hiddenLabel labelRelation"),
}
# The namespace of SKOS as it is mistyped or misremembered.
_NEAR_SKOS = re.compile(r"(?i)https?://(www\.)?w3c?\.org/(TR/)?(20\d\d/(\d\d?/)?)?skos.*")
_LEAST_LIKENESS = 0.92  # Of a mistyped namespace to that of SKOS.


def disjoint_classes(iri: str, types: set[str]) -> Iterator[Finding]:
    """A finding for each pair of a resource's types, given as roles, that SKOS keeps apart."""
    if Role.CONCEPT in types and Role.SCHEME in types:
        yield finding("S9", "[1] is both a concept and a concept scheme.", iri)
    if Role.GROUP in types and (Role.CONCEPT in types or Role.SCHEME in types):
        yield finding("S37", "[1] is a collection, and also a concept or concept scheme.", iri)


def label_clashes(iri: str, roles: Properties) -> Iterator[Finding]:
    """The findings of a text as two kinds of label, and of two preferred labels in a language."""
    kinds = [role for role in _LABELS if role in roles]
    for one, other in combinations(kinds, 2):
        shared = set(worded(roles, one)).intersection(roles[other])
        for label in sorted(shared):
            message = f"[1] has [2] as both {_LABELS[one]} and {_LABELS[other]} label."
            yield finding("S13", message, iri, label)
    by_language: dict[str, list[Literal]] = {}
    for label in sorted(set(worded(roles, Role.PREFERRED_LABEL))):
        by_language.setdefault(label.language, []).append(label)
    for labels in by_language.values():
        if len(labels) > 1:
            message = f"[1] has the preferred labels {placeholders(2, len(labels))}."
            yield finding("S14", message, iri, *labels)


def stray_spaces(iri: str, roles: Properties) -> Iterator[Finding]:
    """A finding for each label with white space at either end."""
    for label in worded(roles, *_LABELS):
        if label.value != label.value.strip():
            yield finding("stray-space", "[1] has stray spaces in its label [2].", iri, label)


def misspelt_term(term: str, example: str) -> Iterator[Finding]:
    """A finding if a property or class looks like one of SKOS, but is none. `example` uses it."""
    if term in _DEFINED or not _looks_like_skos(term):
        return
    namespace, _ = split_iri(term)
    if namespace in (SKOS.iri, SKOSXL.iri):
        check, message = "unknown-term", "SKOS has no [1], which [2] uses."
    else:
        check, message = "near-namespace", "[1], which [2] uses, is not in the namespace of SKOS."
    meant = _term_meant(term)
    if meant:
        yield finding(check, f"{message} Did you mean [3]?", Literal(term), example, Literal(meant))
    else:
        yield finding(check, message, Literal(term), example)


def _looks_like_skos(term: str) -> bool:
    if _NEAR_SKOS.match(term):
        return True
    namespace, local_name = split_iri(term)
    if SKOS.iri + local_name not in _DEFINED:
        return False
    return bool(get_close_matches(namespace, [SKOS.iri], cutoff=_LEAST_LIKENESS))


def _term_meant(term: str) -> str | None:
    """The term of SKOS or SKOS-XL whose name is nearest to this one's, if any is near."""
    namespace, local_name = split_iri(term)
    # Both have a prefLabel. The term's own namespace has the first choice, and then SKOS.
    by_name: dict[str, str] = {}
    for known in sorted(_DEFINED, key=lambda known: (not known.startswith(namespace), known)):
        _, name = split_iri(known)
        by_name.setdefault(name.lower(), known)
    # If the namespace lacks its #, its last word sticks to the name: ".../skos/coreprefLabel".
    close = get_close_matches(local_name.lower().removeprefix("core"), by_name, n=1)
    if not close:
        return None
    return by_name[close[0]]
