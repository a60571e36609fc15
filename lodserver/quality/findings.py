"""What a check finds."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from lodserver.rdf.languages import best
from lodserver.rdf.terms import Literal, Term

ERROR, WARNING = "error", "warning"
RULE = "rule:"  # Before a rule's name, which may also be that of a built-in check.
SHAPE = "shape:"  # Before the name of a SHACL shape.
_PLACEHOLDER = re.compile(r"\[(\d{1,4})\]")


class Check(NamedTuple):
    """How grave the findings of a built-in check are, and the heading that they stand under."""

    severity: str
    title: str


# In the order in which reports list them.
CHECKS = {
    "S9": Check(ERROR, "Both a concept and a concept scheme"),
    "S13": Check(ERROR, "The same text as two kinds of label"),
    "S14": Check(ERROR, "Several preferred labels in one language"),
    "S27": Check(ERROR, "Related to a concept above it"),
    "S37": Check(ERROR, "Both a collection and a concept or scheme"),
    "S46": Check(ERROR, "An exact match that is also another kind of match"),
    "loop": Check(ERROR, "A loop in the hierarchy"),
    "missing-label": Check(ERROR, "No preferred label"),
    "unknown-term": Check(ERROR, "A term that SKOS does not define"),
    "near-namespace": Check(ERROR, "Nearly the SKOS namespace"),
    "undefined-concept": Check(WARNING, "A link to a concept that is not defined"),
    "deprecated-relation": Check(WARNING, "A relation to a deprecated concept"),
    "transitive-only": Check(WARNING, "A hierarchy with only transitive links"),
    "top-of-concept": Check(WARNING, "A concept with top concepts"),
    "duplicate-label": Check(WARNING, "Concepts with the same preferred label"),
    "stray-space": Check(WARNING, "A label with stray spaces"),
    "missing-translation": Check(WARNING, "No preferred label in a main language"),
    "orphan": Check(WARNING, "Not linked to any other concept"),
    "deleted-concept": Check(WARNING, "Deleted instead of deprecated"),
    "stale-mapping": Check(WARNING, "A mapping to a concept that is deprecated or deleted"),
}


class Translation(NamedTuple):
    """A finding's message in one language."""

    language: str
    message: str


class Finding(NamedTuple):
    """One fault that a check, a rule or a shape has found."""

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
        """The message with its terms put in by `show`. `escape` is applied to the rest."""

        def member(placeholder: re.Match[str]) -> str:
            number = int(placeholder[1])
            if 1 <= number <= len(self.implicated):
                return show(self.implicated[number - 1])
            return placeholder[0]

        return _PLACEHOLDER.sub(member, escape(self.message))


class Group(NamedTuple):
    """The findings of one check that have one severity."""

    check: str
    severity: str
    title: str
    findings: list[Finding]


def finding(check: str, message: str, *implicated: Term) -> Finding:
    """A finding of a built-in check, with that check's severity."""
    return Finding(check, CHECKS[check].severity, message, implicated)


def placeholders(first: int, count: int) -> str:
    """A list of terms for a message, such as "[2], [3], [4]"."""
    return ", ".join(f"[{number}]" for number in range(first, first + count))


def restored(
    check: str,
    severity: str,
    message: str,
    implicated: list[str | list[str]],
    translations: Sequence[list[str]] = (),
) -> Finding:
    """The finding that JSON has turned into these values."""
    terms: list[Term] = []
    for term in implicated:
        if isinstance(term, str):
            terms.append(term)
        else:
            terms.append(Literal(*term))
    translated = tuple(Translation(*pair) for pair in translations)
    return Finding(check, severity, message, tuple(terms), translated)


def write_findings(path: Path, findings: list[Finding]) -> None:
    """Stores findings as JSON, for `read_findings`."""
    path.write_text(json.dumps(findings))


def read_findings(path: Path) -> list[Finding]:
    """The findings that `write_findings` has stored."""
    return [restored(*values) for values in json.loads(path.read_bytes())]


def shown(term: Term, label: Callable[[str], str]) -> str:
    """A term in plain text: a text in quotes, or a resource's label and IRI."""
    if not isinstance(term, Literal):
        return f"{label(term)} <{term}>".strip()
    if term.language:
        return f'"{term.value}"@{term.language}'
    return f'"{term.value}"'


def sentence_of(finding: Finding, label: Callable[[str], str]) -> str:
    """A finding's message, with its terms put in. `label` gives the label for an IRI."""
    return finding.filled(lambda term: shown(term, label))


def count_errors(findings: Iterable[Finding]) -> int:
    """How many of the findings are errors. All others are warnings."""
    return sum(found.severity == ERROR for found in findings)


def grouped(findings: Iterable[Finding]) -> list[Group]:
    """The findings by check. Errors come first, and built-in checks before the publisher's own."""
    groups: dict[tuple[str, str], Group] = {}
    for found in findings:
        key = (found.check, found.severity)
        if key not in groups:
            groups[key] = Group(found.check, found.severity, _title(found.check), [])
        groups[key].findings.append(found)
    positions = {check: position for position, check in enumerate(CHECKS)}

    def place(group: Group) -> tuple[bool, int, str]:
        return group.severity != ERROR, positions.get(group.check, len(CHECKS)), group.check

    return sorted(groups.values(), key=place)


def _title(check: str) -> str:
    if check in CHECKS:
        return CHECKS[check].title
    if check.startswith(SHAPE):
        return f"Shape {check.removeprefix(SHAPE)}"
    return f"Rule {check.removeprefix(RULE)}"


def deleted_concepts(iris: Iterable[str]) -> list[Finding]:
    """A finding for each of these concepts, which the previous release had and this one lacks."""
    message = "[1] was in the previous release. Keep it, with owl:deprecated, so that links hold."
    return [finding("deleted-concept", message, iri) for iri in sorted(iris)]
