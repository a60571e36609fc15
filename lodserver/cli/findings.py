"""Printing what the checks found."""

from collections.abc import Callable

from lodserver.cli.terminal import say
from lodserver.quality.findings import CHECKS, ERROR, Finding, grouped
from lodserver.rdf.terms import Literal, Term

SHOWN_PER_CHECK = 10


def shown(term: Term, label: Callable[[str], str]) -> str:
    """A text in quotes, or a resource's label and IRI."""
    if isinstance(term, Literal):
        return f'"{term.value}"' + (f"@{term.language}" if term.language else "")
    return f"{label(term)} <{term}>".strip()


def say_findings(
    findings: list[Finding], label: Callable[[str], str], most: int, way_to_all: str
) -> None:
    """Lists up to `most` findings of each check, and then the totals."""
    for group in grouped(findings):
        name = f" ({group.check})" if group.check in CHECKS else ""
        say(f"{group.severity.capitalize()}: {group.title}{name}: {len(group.findings):,}")
        for finding in group.findings[:most]:
            say("  " + " ".join(finding.filled(lambda term: shown(term, label)).split()))
        if len(group.findings) > most:
            say(f"  … and {len(group.findings) - most:,} more. {way_to_all} lists them.")
        say()
    errors = sum(finding.severity == ERROR for finding in findings)
    say(f"Errors: {errors:,}. Warnings: {len(findings) - errors:,}.")
