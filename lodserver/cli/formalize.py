"""lodserver formalize"""

from collections import Counter
from contextlib import closing
from pathlib import Path

import click

from lodserver.cli.options import FILE, reading_options, site_roles_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.link.files import beside, check_apart
from lodserver.link.ontology import starters
from lodserver.link.ontology.formalizing import (
    CONFLICT,
    INHERITED_PAIR,
    NO_RULE,
    UNCLASSED,
    Result,
    Settings,
    formalize,
)
from lodserver.link.vocabulary import Vocabulary
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import check_rdf_name

_PATH = click.Path(dir_okay=False, path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)
_SHOWN = 10


@click.command("formalize")
@click.argument("files", metavar="THESAURUS...", type=FILE, nargs=-1)
@click.option("--classes", type=_PATH, help="The table that gives concepts their upper class.")
@click.option("-o", "--output", type=_PATH, help="The ontology, such as ontology.ttl.")
@click.option("--inherit", is_flag=True, help="Give unclassed concepts the class of those above.")
@click.option("--rules", type=_PATH, help="A table of rules to use instead of those for DOLCE.")
@click.option("--terms", type=_PATH, help="A table of further classes and relations.")
@click.option(
    "--upper",
    type=FILE,
    multiple=True,
    help="A file or folder of the upper ontology, whose hierarchy and inverses are to take part.",
)
@click.option("--lang", default="en", show_default=True, help="The language of labels in tables.")
@click.option("--write-classes", type=_PATH, help="Write the blank table of classes.")
@click.option("--write-rules", type=_PATH, help="Write the built-in rules, to read or edit.")
@click.option("--write-terms", type=_PATH, help="Write the built-in classes and relations.")
@click.option("--write-queries", type=_FOLDER, help="Write the saved query, as to SITE/queries.")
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
    new_tables = [path for path in (write_classes, write_rules, write_terms) if path]
    if (classes or output or not (new_tables or write_queries)) and not (classes and output):
        raise click.UsageError(
            "Give THESAURUS --classes classes.csv -o ontology.ttl. "
            "For a blank table of classes, give THESAURUS --write-classes classes.csv."
        )
    if not files and (output or write_classes):
        raise click.UsageError("Name the file that holds the thesaurus.")
    for path in new_tables:
        starters.check_new_table(path)
    settings, result, written = None, None, list(new_tables)
    if classes and output:
        check_rdf_name(output)
        report = beside(output, "-report.csv")
        settings = Settings(classes, rules, terms, inherit, output, report, lang, reading, upper)
        written += [output, report]
    check_apart(written, [*files, *upper, *filter(None, (classes, rules, terms))])
    with TerminalProgress() as progress:
        if settings or write_classes:
            with closing(Vocabulary.read(files, reading, progress)) as thesaurus:
                concepts = thesaurus.concepts(progress)
                result = formalize(thesaurus, concepts, settings, progress) if settings else None
            if write_classes:
                starters.write_blank_classes(write_classes, concepts, lang)
        for shipped, copy in ((starters.RULES, write_rules), (starters.TERMS, write_terms)):
            if copy:
                starters.copy_table(shipped, copy)
        if write_queries and (query := starters.write_query(write_queries, progress)):
            written.append(query)
    if result:
        _show(result)
    if written:
        say(f"Wrote {', '.join(map(str, written))}.")
    if result and (result.skipped or (reading.strict and _without_rule(result))):
        raise click.exceptions.Exit(1)


def _without_rule(result: Result) -> list[str]:
    return [
        f"{row.broader_label} [{row.broader_class}] > {row.label} [{row.upper_class}]"
        for row in result.problems
        if row.problem == NO_RULE
    ]


def _show(result: Result) -> None:
    for header, counts in (
        (("Class", "Concepts"), result.classes),
        (("Relation", "Pairs"), result.relations),
    ):
        say_table([header, *((name, f"{count:,}") for name, count in sorted(counts.items()))])
        say()
    problems = Counter(row.problem for row in result.problems)
    say(
        f"Concepts: {result.classes.total():,} with a class ({result.inherited:,} inherited), "
        f"{problems[UNCLASSED] + problems[CONFLICT]:,} still without "
        f"({problems[CONFLICT]:,} would inherit several)."
    )
    say(f"Pairs left alone, as a concept has no class: {result.unclassed_pairs:,}.")
    if problems[INHERITED_PAIR]:
        say(f"Pairs left alone, as both classes are only inherited: {problems[INHERITED_PAIR]:,}.")
    pairs = _without_rule(result)
    say(f"Pairs with no rule, which are likely faults in the thesaurus: {len(pairs):,}.")
    for pair in pairs[:_SHOWN]:
        say(f"  {pair}")
    if len(pairs) > _SHOWN:
        say("  The report lists the others.")
    if result.skipped:
        say(f"Bad rows skipped: {result.skipped:,}.")
