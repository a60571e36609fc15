"""What a check finds."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from lodserver.rdf.languages import best
from lodserver.rdf.terms import Literal, Term

ERROR, WARNING = "error", "warning"
RULE = "rule:"  # Before a rule's name, which may also be that of a built-in check.
SHAPE = "shape:"  # Before the name of a SHACL shape.

# For each check, how grave its findings are, and what it is about.
CHECKS = {
    "S9": (ERROR, "Both a concept and a concept scheme"),
    "S13": (ERROR, "The same text as two kinds of label"),
    "S14": (ERROR, "Several preferred labels in one language"),
    "S27": (ERROR, "Related to a concept above it"),
    "S37": (ERROR, "Both a collection and a concept or scheme"),
    "S46": (ERROR, "An exact match that is also another kind of match"),
    "loop": (ERROR, "A loop in the hierarchy"),
    "missing-label": (ERROR, "No preferred label"),
    "unknown-term": (ERROR, "A term that SKOS does not define"),
    "near-namespace": (ERROR, "Nearly the SKOS namespace"),
    "undefined-concept": (WARNING, "A link to a concept that is not defined"),
    "deprecated-relation": (WARNING, "A relation to a deprecated concept"),
    "duplicate-label": (WARNING, "Concepts with the same preferred label"),
    "missing-translation": (WARNING, "No preferred label in a main language"),
    "orphan": (WARNING, "Not linked to any other concept"),
    "deleted-concept": (WARNING, "Deleted instead of deprecated"),
}


class Translation(NamedTuple):
    """A finding's message in one language."""

    language: str
    message: str


class Finding(NamedTuple):
    check: str  # One of CHECKS, or RULE or SHAPE and a name.
    severity: str
    message: str  # [1], [2], … stand for the members of `implicated`.
    implicated: tuple[Term, ...]
    translations: tuple[Translation, ...] = ()  # All its messages, unless there is only English.

    def translation(self, language: str) -> Translation:
        """The message that suits a reader of `language` best, with the language that it is in."""
        if not self.translations:
            return Translation("en", self.message)
        messages = dict(self.translations)
        chosen = best(language, messages, "en")
        return Translation(chosen, messages[chosen])

    def in_language(self, language: str) -> "Finding":
        """The finding with the message that suits a reader of `language` best."""
        return self._replace(message=self.translation(language).message)

    def filled(self, show: Callable[[Term], str], escape: Callable[[str], str] = str) -> str:
        def member(match: re.Match[str]) -> str:
            number = int(match[1])
            return (
                show(self.implicated[number - 1])
                if 0 < number <= len(self.implicated)
                else match[0]
            )

        return re.sub(r"\[(\d{1,4})\]", member, escape(self.message))


class Group(NamedTuple):
    check: str
    severity: str
    title: str
    findings: list[Finding]


def finding(check: str, message: str, *implicated: Term) -> Finding:
    return Finding(check, CHECKS[check][0], message, implicated)


def restored(
    check: str,
    severity: str,
    message: str,
    implicated: list[str | list[str]],
    translations: Sequence[list[str]] = (),
) -> Finding:
    """From JSON."""
    terms = (term if isinstance(term, str) else Literal(*term) for term in implicated)
    translated = tuple(Translation(*pair) for pair in translations)
    return Finding(check, severity, message, tuple(terms), translated)


def _title(check: str) -> str:
    if check in CHECKS:
        return CHECKS[check][1]
    if check.startswith(SHAPE):
        return f"Shape {check.removeprefix(SHAPE)}"
    return f"Rule {check.removeprefix(RULE)}"


def grouped(findings: Iterable[Finding]) -> list[Group]:
    """Errors first."""
    groups: dict[tuple[str, str], Group] = {}
    for found in findings:
        key = (found.check, found.severity)
        groups.setdefault(key, Group(*key, _title(found.check), [])).findings.append(found)
    order = {check: position for position, check in enumerate(CHECKS)}
    return sorted(
        groups.values(), key=lambda g: (g.severity, order.get(g.check, len(order)), g.check)
    )


def deleted_concepts(iris: Iterable[str]) -> list[Finding]:
    message = "[1] was in the previous release. Keep it, with owl:deprecated, so that links hold."
    return [finding("deleted-concept", message, iri) for iri in sorted(iris)]
