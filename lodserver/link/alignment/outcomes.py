"""From the labels that a concept shares with targets to a proposal, or a question for a person."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from lodserver.link.alignment.labels import Likeness
from lodserver.link.alignment.targets import Hit
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.schema import MAPPINGS
from lodserver.rdf.terms import Properties, nodes


class Outcome(StrEnum):
    EXACT = "exact match"
    CLOSE = "close match"
    DISAGREEING = "languages disagree"
    AMBIGUOUS = "several targets"
    SHARED = "several concepts"
    WEAK = "similar label"
    ALTERNATIVE = "alternative label"
    CONTRADICTED = "mapped otherwise"
    NONE = "no match"


RELATIONS = {Outcome.EXACT: SKOS.exactMatch, Outcome.CLOSE: SKOS.closeMatch}


class Finding(NamedTuple):
    outcome: Outcome
    targets: dict[str, list[Hit]]  # One for a proposal, else all that are worth a look.


def judge(concepts: Mapping[str, Properties], hits: Mapping[str, list[Hit]]) -> dict[str, Finding]:
    """The outcome for each concept, with the targets that it concerns."""
    named_alike = {
        hit.target
        for found in hits.values()
        for hit in found
        if hit.preferred and hit.likeness == Likeness.SAME
    }
    findings = {}
    for concept, roles in concepts.items():
        outcome, targets = _judge(hits.get(concept, []))
        if outcome in RELATIONS:
            [(target, found)] = targets.items()
            stated = [relation for relation in MAPPINGS if target in nodes(roles, relation)]
            if stated and RELATIONS[outcome] not in stated:
                outcome = Outcome.CONTRADICTED
            elif target in named_alike and _best(found) > Likeness.SAME:
                outcome = Outcome.WEAK  # Another concept has the very label.
        findings[concept] = Finding(outcome, targets)
    return _without_shared_targets(findings)


def _without_shared_targets(findings: dict[str, Finding]) -> dict[str, Finding]:
    """The findings, with questions in place of the proposals that lead to one target."""
    claims = defaultdict(list)
    for concept, finding in findings.items():
        if finding.outcome in RELATIONS:
            [target] = finding.targets
            claims[target].append(concept)
    for concepts in claims.values():
        if len(concepts) > 1:
            for concept in concepts:
                findings[concept] = Finding(Outcome.SHARED, findings[concept].targets)
    return findings


def _judge(hits: list[Hit]) -> Finding:
    by_target = defaultdict(list)
    for hit in sorted(hits):
        by_target[hit.target].append(hit)
    if not any(hit.preferred for hit in hits):
        return Finding(Outcome.ALTERNATIVE if hits else Outcome.NONE, by_target)
    # A dropped qualifier counts only where nothing better does.
    level = max(_best(hits), Likeness.INFLECTION)
    agreed = _agreed_targets(hits, level)
    if not agreed:
        # One language may need a qualifier to name the thing that another names outright.
        named_outright = {hit.target for hit in hits if hit.preferred and hit.likeness <= level}
        agreed = _agreed_targets(hits, Likeness.QUALIFIER) & named_outright
    if not agreed:
        return Finding(Outcome.DISAGREEING, by_target)
    weights = {target: _weight(by_target[target]) for target in agreed}
    most = max(weights.values())
    target, *rivals = (target for target in agreed if weights[target] == most)
    if rivals:
        return Finding(Outcome.AMBIGUOUS, by_target)
    firm, _, _, _ = most
    supporting = _count({hit.language for hit in by_target[target]})
    if level == Likeness.QUALIFIER and supporting < 2:
        return Finding(Outcome.WEAK, by_target)
    return Finding(Outcome.EXACT if firm > 1 else Outcome.CLOSE, {target: by_target[target]})


def _agreed_targets(hits: list[Hit], level: Likeness) -> set[str]:
    """The targets that all languages lead to, by preferred labels as alike as `level` or more."""
    by_language = defaultdict(set)
    for hit in hits:
        if hit.preferred and hit.likeness <= level:
            by_language[hit.language].add(hit.target)
    return set.intersection(*by_language.values())


def _best(hits: Iterable[Hit]) -> Likeness:
    return min(hit.likeness for hit in hits if hit.preferred)


def _weight(hits: list[Hit]) -> tuple[int, int, int, bool]:
    """What decides between rivals, in order.

    The number of languages in which preferred labels agree, in which they are the same, and in
    which they agree if a qualifier is dropped; last, that no redirect was needed. Alternative
    labels have no say, since they often name something narrower.
    """
    firm = {hit.language for hit in hits if hit.preferred and hit.likeness < Likeness.QUALIFIER}
    supporting = {hit.language for hit in hits if hit.preferred}
    direct = any(hit.preferred and not hit.redirected for hit in hits)
    same = {hit.language for hit in hits if hit.preferred and hit.likeness == Likeness.SAME}
    return _count(firm), _count(same), _count(supporting), direct


def _count(languages: set[str]) -> int:
    """A label of no particular language is not a second language."""
    return len(languages - {""}) or len(languages)


def evidence(hits: Iterable[Hit]) -> str:
    """Such as "de: Architekten = Architekt [inflection]"."""
    parts = []
    for hit in sorted(hits, key=lambda hit: (not hit.preferred, hit.likeness, hit)):
        remarks = [
            *([] if hit.preferred else ["alternative"]),
            *([hit.likeness.name.lower()] if hit.likeness else []),
            *(["redirect"] if hit.redirected else []),
        ]
        text = f"{hit.language or 'any'}: {hit.source_label} = {hit.target_label}"
        parts.append(" ".join(text.split()) + (f" [{', '.join(remarks)}]" if remarks else ""))
    return "; ".join(list(dict.fromkeys(parts))[:8])
