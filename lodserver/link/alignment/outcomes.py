"""From the labels that a concept shares with targets to a proposal, or a question for a person."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from lodserver.link.alignment.labels import Likeness
from lodserver.link.alignment.targets import Hit
from lodserver.rdf.model.roles import MAPPING_ROLES
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.terms import Properties, nodes


class Outcome(StrEnum):
    """What comparing labels came to for a concept, in the words of the review table."""

    EXACT = "exact match"
    CLOSE = "close match"
    DISAGREEING = "languages disagree"
    AMBIGUOUS = "several targets"
    SHARED = "several concepts"
    WEAK = "similar label"
    ALTERNATIVE = "alternative label"
    CONTRADICTED = "mapped otherwise"
    NONE = "no match"


# The outcomes that are proposals, each with the relation that it proposes.
RELATIONS = {Outcome.EXACT: SKOS.exactMatch, Outcome.CLOSE: SKOS.closeMatch}


class Finding(NamedTuple):
    """A concept's outcome, and the hits of the targets that it concerns."""

    outcome: Outcome
    targets: dict[str, list[Hit]]  # One for a proposal, else all that are worth a look.


class _Weight(NamedTuple):
    """What decides between rival targets, in this order. The numbers count languages.

    Only preferred labels have a say, since alternative ones often name something narrower.
    """

    agreeing: int
    identical: int
    agreeing_but_for_qualifier: int
    needs_no_redirect: bool


_MOST_EVIDENCE = 8


def judge(concepts: Mapping[str, Properties], hits: Mapping[str, list[Hit]]) -> dict[str, Finding]:
    """The outcome for each concept, with the targets that it concerns."""
    named_alike = _targets_named_alike(hits)
    findings = {}
    for concept, roles in concepts.items():
        outcome, targets = _judge_labels(hits.get(concept, []))
        if outcome in RELATIONS:
            [target] = targets
            stated = [relation for relation in MAPPING_ROLES if target in nodes(roles, relation)]
            if stated and RELATIONS[outcome] not in stated:
                outcome = Outcome.CONTRADICTED
            elif target in named_alike and _best_likeness(targets[target]) > Likeness.SAME:
                outcome = Outcome.WEAK  # Another concept has the very label.
        findings[concept] = Finding(outcome, targets)
    return _without_shared_targets(findings)


def _targets_named_alike(hits: Mapping[str, list[Hit]]) -> set[str]:
    """The targets that have the very preferred label of some concept."""
    targets = set()
    for hits_of_concept in hits.values():
        for hit in hits_of_concept:
            if hit.preferred and hit.likeness == Likeness.SAME:
                targets.add(hit.target)
    return targets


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


def _judge_labels(hits: list[Hit]) -> Finding:
    """What one concept's hits come to, without regard to other concepts."""
    if not hits:
        return Finding(Outcome.NONE, {})
    by_target = defaultdict(list)
    for hit in sorted(hits):
        by_target[hit.target].append(hit)
    if not any(hit.preferred for hit in hits):
        return Finding(Outcome.ALTERNATIVE, by_target)
    # A dropped qualifier counts only where nothing better does.
    level = max(_best_likeness(hits), Likeness.INFLECTION)
    agreed = _agreed_targets(hits, level)
    if not agreed:
        # One language may need a qualifier to name the thing that another names outright.
        named_outright = {hit.target for hit in hits if hit.preferred and hit.likeness <= level}
        agreed = _agreed_targets(hits, Likeness.QUALIFIER) & named_outright
    if not agreed:
        return Finding(Outcome.DISAGREEING, by_target)
    weights = {target: _weight(by_target[target]) for target in agreed}
    heaviest = max(weights.values())
    winners = [target for target in agreed if weights[target] == heaviest]
    if len(winners) > 1:
        return Finding(Outcome.AMBIGUOUS, by_target)
    [target] = winners
    if level == Likeness.QUALIFIER and _count_languages(by_target[target]) < 2:
        return Finding(Outcome.WEAK, by_target)
    outcome = Outcome.EXACT if heaviest.agreeing > 1 else Outcome.CLOSE
    return Finding(outcome, {target: by_target[target]})


def _agreed_targets(hits: list[Hit], level: Likeness) -> set[str]:
    """The targets that all languages lead to, by preferred labels as alike as `level` or more."""
    by_language = defaultdict(set)
    for hit in hits:
        if hit.preferred and hit.likeness <= level:
            by_language[hit.language].add(hit.target)
    return set.intersection(*by_language.values())


def _best_likeness(hits: Iterable[Hit]) -> Likeness:
    return min(hit.likeness for hit in hits if hit.preferred)


def _weight(hits: list[Hit]) -> _Weight:
    preferred = [hit for hit in hits if hit.preferred]
    agreeing = [hit for hit in preferred if hit.likeness < Likeness.QUALIFIER]
    identical = [hit for hit in preferred if hit.likeness == Likeness.SAME]
    return _Weight(
        agreeing=_count_languages(agreeing),
        identical=_count_languages(identical),
        agreeing_but_for_qualifier=_count_languages(preferred),
        needs_no_redirect=not all(hit.redirected for hit in preferred),
    )


def _count_languages(hits: list[Hit]) -> int:
    """In how many languages there are hits. A label without one is never a second language."""
    languages = {hit.language for hit in hits}
    if len(languages) > 1:
        languages.discard("")
    return len(languages)


def evidence(hits: Iterable[Hit]) -> str:
    """The best hits in words, such as "de: Architekten = Architekt [inflection]"."""
    parts: list[str] = []
    for hit in sorted(hits, key=lambda hit: (not hit.preferred, hit.likeness, hit)):
        part = _in_words(hit)
        if part not in parts:
            parts.append(part)
    return "; ".join(parts[:_MOST_EVIDENCE])


def _in_words(hit: Hit) -> str:
    text = f"{hit.language or 'any'}: {hit.source_label} = {hit.target_label}"
    text = " ".join(text.split())
    remarks = []
    if not hit.preferred:
        remarks.append("alternative")
    if hit.likeness != Likeness.SAME:
        remarks.append(hit.likeness.name.lower())
    if hit.redirected:
        remarks.append("redirect")
    if remarks:
        text += f" [{', '.join(remarks)}]"
    return text
