"""lodserver check"""

import json
from collections.abc import Callable
from pathlib import Path

import click

from lodserver import api
from lodserver.cli import markdown
from lodserver.cli.findings import SHOWN_PER_CHECK, say_findings
from lodserver.cli.options import FILE, reading_options, site_roles_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.quality.findings import ERROR, Finding, Group, count_errors, grouped, sentence_of
from lodserver.quality.shapes.validating import DEFAULT_TIMEOUT
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import text_of


@click.command("check")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option(
    "--rules",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of your own rules.",
)
@click.option(
    "--shapes",
    metavar="FILE",
    type=click.Path(exists=True, path_type=Path),
    multiple=True,
    help="A file or folder of SHACL shapes. May be repeated.",
)
@click.option(
    "--shapes-timeout",
    metavar="SECONDS",
    type=click.FloatRange(0, min_open=True),
    default=DEFAULT_TIMEOUT,
    show_default=True,
    help="How long the shapes may take.",
)
@click.option(
    "--previous", metavar="FILE", type=FILE, help="The release before, to find deleted concepts."
)
@click.option(
    "--format",
    "format_",
    type=click.Choice(["text", "json", "markdown"]),
    default="text",
    help="Text for people, JSON, or Markdown for a pull request.",
)
@click.option("--lang", default="en", metavar="L", help="The language of labels and messages.")
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help=f"List more than {SHOWN_PER_CHECK} findings of a kind.",
)
@reading_options
@site_roles_option
def command(
    files: list[Path],
    rules: Path | None,
    previous: Path | None,
    format_: str,
    lang: str,
    everything: bool,
    reading: ReadOptions,
    shapes: tuple[Path, ...] = (),
    shapes_timeout: float = DEFAULT_TIMEOUT,
) -> None:
    """Check a vocabulary's quality. Exits with 1 if there are errors."""
    with TerminalProgress() as progress:
        checked = api.check(
            files,
            rules=rules,
            shapes=shapes,
            shapes_timeout=shapes_timeout,
            previous=previous,
            language=lang,
            options=reading,
            progress=progress,
        )
    findings, missing = checked.findings, checked.missing_metadata
    if format_ == "json":
        report = _report(findings, checked.label) | {"missing_metadata": missing}
        click.echo(json.dumps(report, indent=1))
    elif format_ == "markdown":
        _say_markdown(checked)
    else:
        if missing:
            say(f"Note: For catalogues, the header lacks: {', '.join(missing)}.", error=True)
        say_findings(
            findings, checked.label, len(findings) if everything else SHOWN_PER_CHECK, "--all"
        )
    if checked.errors:
        raise SystemExit(1)


def _say_markdown(checked: api.Checked) -> None:
    warnings = len(checked.findings) - checked.errors
    say(f"## Findings\n\nErrors: {checked.errors:,}. Warnings: {warnings:,}.\n")
    for group in grouped(checked.findings):
        lines = [checked.sentence(finding) for finding in group.findings]
        heading = f"{group.severity.capitalize()}, {group.title}"
        markdown.say_list(heading, lines, group.severity == ERROR)


def _report(findings: list[Finding], label: Callable[[str], str]) -> dict[str, object]:
    """What --format json prints."""
    errors = count_errors(findings)
    return {
        "errors": errors,
        "warnings": len(findings) - errors,
        "checks": [_group_as_json(group, label) for group in grouped(findings)],
    }


def _group_as_json(group: Group, label: Callable[[str], str]) -> dict[str, object]:
    findings = []
    for finding in group.findings:
        implicated = [text_of(term) for term in finding.implicated]
        findings.append({"message": sentence_of(finding, label), "implicated": implicated})
    return {
        "check": group.check,
        "severity": group.severity,
        "title": group.title,
        "count": len(findings),
        "findings": findings,
    }
