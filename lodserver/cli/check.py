"""lodserver check"""

import json
from collections.abc import Callable
from pathlib import Path

import click

from lodserver.cli.findings import SHOWN_PER_CHECK, say_findings, sentence_of
from lodserver.cli.loading import load
from lodserver.cli.options import FILE, reading_options, site_roles_option
from lodserver.cli.terminal import TerminalProgress
from lodserver.errors import UsageError
from lodserver.quality.checks import Inspection
from lodserver.quality.findings import Finding, Group, count_errors, deleted_concepts, grouped
from lodserver.quality.rules import apply_rules, rule_files
from lodserver.quality.shapes.reading import read_shapes, shape_files
from lodserver.quality.shapes.validating import DEFAULT_TIMEOUT, apply_shapes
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
    type=click.Choice(["text", "json"]),
    default="text",
    help="Text for people, or JSON.",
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
    own_rules = _rule_files(rules)
    with TerminalProgress() as progress:
        own_shapes = read_shapes(_shape_files(shapes), progress, reading.contexts)
        data = load(files, reading, progress)
        before = None
        if previous:
            before = load([previous], reading, progress)
        with progress.step("Checking"):
            findings = Inspection.of(data.model, data.namespace).findings
            findings += apply_rules(data.graph, own_rules, data.prefixes)
            findings += apply_shapes(data.graph, own_shapes, shapes_timeout)
            if before:
                findings += deleted_concepts(data.profile.lacks_concepts_of(before.profile))

    def label(iri: str) -> str:
        found = data.label(iri, lang)
        if before and not found:
            return before.label(iri, lang)
        return found

    findings = [finding.in_language(lang) for finding in findings]
    if format_ == "json":
        click.echo(json.dumps(_report(findings, label), indent=1))
    elif everything:
        say_findings(findings, label, len(findings), "--all")
    else:
        say_findings(findings, label, SHOWN_PER_CHECK, "--all")
    if count_errors(findings):
        raise SystemExit(1)


def _rule_files(folder: Path | None) -> list[Path]:
    """The rules in the folder that --rules names, if it names one."""
    if folder is None:
        return []
    files = rule_files([folder])
    if not files:
        raise UsageError(f"{folder} holds no rules. They are files that end in .rq.")
    return files


def _shape_files(paths: tuple[Path, ...]) -> list[Path]:
    """The files that --shapes names, and those in the folders that it names."""
    files = []
    for path in paths:
        found = shape_files([path]) if path.is_dir() else [path]
        if not found:
            raise UsageError(f"{path} holds no shapes. They are RDF files, such as shapes.ttl.")
        files += found
    return files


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
