"""Printing what the checks found."""

from collections.abc import Callable

from lodserver.cli.terminal import say
from lodserver.quality.findings import CHECKS, Finding, count_errors, grouped, sentence_of

SHOWN_PER_CHECK = 10


def say_findings(
    findings: list[Finding], label: Callable[[str], str], most: int, way_to_all: str
) -> None:
    """Lists up to `most` findings of each check, and then the totals.

    `way_to_all` is the option or command that lists the rest.
    """
    for group in grouped(findings):
        heading = group.title
        if group.check in CHECKS:
            heading += f" ({group.check})"
        say(f"{group.severity.capitalize()}: {heading}: {len(group.findings):,}")
        for finding in group.findings[:most]:
            words = sentence_of(finding, label).split()
            say("  " + " ".join(words))
        if len(group.findings) > most:
            say(f"  … and {len(group.findings) - most:,} more. {way_to_all} lists them.")
        say()
    errors = count_errors(findings)
    say(f"Errors: {errors:,}. Warnings: {len(findings) - errors:,}.")
