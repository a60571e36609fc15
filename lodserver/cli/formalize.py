"""lodserver formalize"""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import click

from lodserver.cli.options import FILE, FOLDER, NAMED_FILE, reading_options, site_roles_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.link.files import beside, check_apart
from lodserver.link.ontology import starters
from lodserver.link.ontology.formalizing import (
    CONFLICT,
    INHERITED_PAIR,
    NO_RULE,
    UNCLASSED,
    Problem,
    Result,
    Settings,
    formalize,
)
from lodserver.link.vocabulary import Vocabulary
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import check_rdf_name

_PAIRS_SHOWN = 10


@dataclass(frozen=True)
class _Starters:
    """Where the --write options ask for files to start from."""

    classes: Path | None
    rules: Path | None
    terms: Path | None
    queries: Path | None

    @property
    def tables(self) -> list[Path]:
        return _given(self.classes, self.rules, self.terms)


@click.command("formalize")
@click.argument("files", metavar="THESAURUS...", type=FILE, nargs=-1)
@click.option("--classes", type=NAMED_FILE, help="The table that gives concepts their upper class.")
@click.option("-o", "--output", type=NAMED_FILE, help="The ontology, such as ontology.ttl.")
@click.option("--inherit", is_flag=True, help="Give unclassed concepts the class of those above.")
@click.option(
    "--rules", type=NAMED_FILE, help="A table of rules to use instead of those for DOLCE."
)
@click.option("--terms", type=NAMED_FILE, help="A table of further classes and relations.")
@click.option(
    "--upper",
    type=FILE,
    multiple=True,
    help="A file or folder of the upper ontology, whose hierarchy and inverses are to take part. "
    "May be repeated.",
)
@click.option("--lang", default="en", show_default=True, help="The language of labels in tables.")
@click.option("--write-classes", type=NAMED_FILE, help="Write the blank table of classes.")
@click.option("--write-rules", type=NAMED_FILE, help="Write the built-in rules, to read or edit.")
@click.option("--write-terms", type=NAMED_FILE, help="Write the built-in classes and relations.")
@click.option("--write-queries", type=FOLDER, help="Write the saved query, as to SITE/queries.")
@reading_options
@site_roles_option
def command(
    files: tuple[Path, ...],
    classes: Path | None,
    output: Path | None,
    inherit: bool,
    rules: Path | None,
    terms: Path | None,
    lang: str,
    write_classes: Path | None,
    write_rules: Path | None,
    write_terms: Path | None,
    write_queries: Path | None,
    reading: ReadOptions,
    upper: tuple[Path, ...] = (),
) -> None:
    """Turn a thesaurus into an ontology under an upper ontology.

    First write the blank table with --write-classes. Fill it in, and give it as --classes.
    """
    wanted = _Starters(write_classes, write_rules, write_terms, write_queries)
    _check_usage(files, classes, output, wanted)
    written = wanted.tables
    settings = None
    if classes and output:
        check_rdf_name(output)
        report = beside(output, "-report.csv")
        settings = Settings(classes, rules, terms, inherit, output, report, lang, reading, upper)
        written += [output, report]
    check_apart(written, [*files, *upper, *_given(classes, rules, terms)])

    result = None
    with TerminalProgress() as progress:
        if settings or wanted.classes:
            with closing(Vocabulary.read(files, reading, progress)) as thesaurus:
                result = _use_thesaurus(thesaurus, settings, wanted.classes, lang, progress)
        _copy_built_in_tables(wanted)
        if wanted.queries:
            written += _given(starters.write_query(wanted.queries, progress))

    if result:
        _show(result)
    if written:
        say(f"Wrote {', '.join(map(str, written))}.")
    if result and _has_failed(result, reading.strict):
        raise click.exceptions.Exit(1)


def _given(*paths: Path | None) -> list[Path]:
    return [path for path in paths if path]


def _check_usage(
    files: tuple[Path, ...], classes: Path | None, output: Path | None, wanted: _Starters
) -> None:
    """Refuses options that ask for nothing, or for something without what it needs."""
    one_without_other = bool(classes) != bool(output)
    nothing_to_write = not (output or wanted.tables or wanted.queries)
    if one_without_other or nothing_to_write:
        raise click.UsageError(
            "Give THESAURUS --classes classes.csv -o ontology.ttl. "
            "For a blank table of classes, give THESAURUS --write-classes classes.csv."
        )
    if not files and (output or wanted.classes):
        raise click.UsageError("Name the file that holds the thesaurus.")
    for path in wanted.tables:
        starters.check_new_table(path)


def _use_thesaurus(
    thesaurus: Vocabulary,
    settings: Settings | None,
    blank_table: Path | None,
    language: str,
    progress: Progress,
) -> Result | None:
    """Writes the ontology and the blank table of classes, as far as they are asked for."""
    concepts = thesaurus.concepts(progress)
    result = None
    if settings:
        result = formalize(thesaurus, concepts, settings, progress)
    if blank_table:
        starters.write_blank_classes(blank_table, concepts, language)
    return result


def _copy_built_in_tables(wanted: _Starters) -> None:
    if wanted.rules:
        starters.copy_table(starters.RULES, wanted.rules)
    if wanted.terms:
        starters.copy_table(starters.TERMS, wanted.terms)


def _has_failed(result: Result, strict: bool) -> bool:
    if result.skipped:
        return True
    return strict and bool(_pairs_without_rule(result))


def _pairs_without_rule(result: Result) -> list[Problem]:
    return [row for row in result.problems if row.problem == NO_RULE]


def _show(result: Result) -> None:
    _show_counts("Class", "Concepts", result.classes)
    _show_counts("Relation", "Pairs", result.relations)
    problems = Counter(row.problem for row in result.problems)
    say(
        f"Concepts: {result.classes.total():,} with a class ({result.inherited:,} inherited), "
        f"{problems[UNCLASSED] + problems[CONFLICT]:,} still without "
        f"({problems[CONFLICT]:,} would inherit several)."
    )
    say(f"Pairs left alone, as a concept has no class: {result.unclassed_pairs:,}.")
    if problems[INHERITED_PAIR]:
        say(f"Pairs left alone, as both classes are only inherited: {problems[INHERITED_PAIR]:,}.")
    _show_likely_faults(_pairs_without_rule(result))
    if result.skipped:
        say(f"Bad rows skipped: {result.skipped:,}.")


def _show_counts(name_heading: str, count_heading: str, counts: Counter[str]) -> None:
    rows = [(name, f"{count:,}") for name, count in sorted(counts.items())]
    say_table([(name_heading, count_heading), *rows])
    say()


def _show_likely_faults(pairs: list[Problem]) -> None:
    say(f"Pairs with no rule, which are likely faults in the thesaurus: {len(pairs):,}.")
    for pair in pairs[:_PAIRS_SHOWN]:
        say(f"  {pair.broader_label} [{pair.broader_class}] > {pair.label} [{pair.upper_class}]")
    if len(pairs) > _PAIRS_SHOWN:
        say("  The report lists the others.")
