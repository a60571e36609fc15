"""lodserver convert marc"""

from itertools import groupby
from pathlib import Path

import click

from lodserver.cli.options import FILE
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.convert.dc.records import language_tag
from lodserver.convert.marc import shipped
from lodserver.convert.marc.conversion import DEFAULT_TITLE, NO_BASE, Settings, convert
from lodserver.convert.marc.kinds import AUTHORITY, BIBLIOGRAPHIC
from lodserver.convert.marc.parts import PARTS
from lodserver.convert.marc.report import Report
from lodserver.rdf.writing.files import replacing, write_rows

_TARGET = click.Path(dir_okay=False, path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command("marc")
@click.argument("files", metavar="FILE...", nargs=-1, type=FILE)
@click.option("--base", metavar="IRI", help="What the new IRIs start with.")
@click.option("-o", "--output", type=_TARGET, help="The file to write: .ttl, .nt, .rdf or .jsonld.")
@click.option("--title", default=DEFAULT_TITLE, show_default=True, help="The collection's title.")
@click.option("--mapping", type=_TARGET, help="A table whose rows replace those for its fields.")
@click.option("--categories", type=_TARGET, help="A SKOS file to file the topics under.")
@click.option("--knows/--no-knows", default=True, help="Assume authors know those in 600 and 700.")
@click.option("--encoding", metavar="NAME", help="For records that are neither UTF-8 nor MARC-8.")
@click.option("--report", type=_TARGET, help="Also write the report as a CSV file.")
@click.option("--write-mapping", type=_TARGET, help="Write the built-in mapping, to read or edit.")
@click.option("--write-queries", type=_FOLDER, help="Write the saved queries, as to SITE/queries.")
@click.option(
    "--role",
    multiple=True,
    metavar="ROLE=PART",
    help=f"The part that a role in 700 and 710 stands for: {', '.join(PARTS)}.",
)
@click.option(
    "--only", type=click.Choice([BIBLIOGRAPHIC, AUTHORITY]), help="The kind of record to take."
)
@click.option("--lang", metavar="L", help="The language of the headings in authority records.")
@click.option(
    "--missing",
    type=click.Choice(["concept", "note"]),
    default="concept",
    show_default=True,
    help="What a heading becomes that authority records refer to, but that has no record.",
)
@click.option("--merge-namesakes", is_flag=True, help="Make one of all that have the same name.")
@click.option(
    "--countries/--no-countries",
    default=True,
    help="Put places of publication in the country that 008 gives.",
)
def command(
    files: tuple[Path, ...],
    base: str | None,
    output: Path | None,
    title: str,
    mapping: Path | None,
    categories: Path | None,
    knows: bool,
    encoding: str | None,
    report: Path | None,
    write_mapping: Path | None,
    write_queries: Path | None,
    role: tuple[str, ...] = (),
    only: str | None = None,
    lang: str | None = None,
    missing: str = "concept",
    merge_namesakes: bool = False,
    countries: bool = True,
) -> None:
    """Turn MARC 21 into RDF: a catalogue into Dublin Core and FOAF, authority records into SKOS.

    A bad record is reported and skipped, and the exit code is then 1. The two --write options
    also work without FILE.
    """
    _check_given(files, output, base, write_mapping, write_queries)
    _check_distinct([*files, mapping, categories], [output, report, write_mapping])
    if lang and not language_tag(lang):
        raise click.UsageError(f"'{lang}' is no language tag. Write it as in --lang en.")
    settings = Settings(
        base or "",
        title,
        mapping,
        categories,
        _encoding(encoding),
        knows,
        roles=dict(map(_role, role)),
        only=only or "",
        language=language_tag(lang or ""),
        adds_missing=missing == "concept",
        namesakes=not merge_namesakes,
        countries=countries,
    )
    root = settings.things().base if base else ""
    if write_mapping:
        shipped.write_mapping(write_mapping)
        say(f"Wrote the mapping to {write_mapping}. Edit it, and give it with --mapping.")
    with TerminalProgress() as progress:
        result = convert(files, output, settings, progress) if output else None
        queries = write_queries and shipped.write_queries(write_queries, root, progress.warn)
    if result:
        _show(result)
        say(f"Records: {result.converted:,} converted, {result.skipped:,} skipped.")
        say(f"Wrote {result.triples:,} triples to {output}.")
        if report:
            _save(result, report)
    if write_queries:
        say(f"Wrote {queries} saved queries to {write_queries}.")
    if result and result.skipped:
        raise click.exceptions.Exit(1)


def _check_given(
    files: tuple[Path, ...],
    output: Path | None,
    base: str | None,
    write_mapping: Path | None,
    write_queries: Path | None,
) -> None:
    if not files and (output or not (write_mapping or write_queries)):
        raise click.UsageError("Name the files that hold the records.")
    if write_queries and not base:
        raise click.UsageError(NO_BASE)
    if files and not output:
        raise click.UsageError("Name the file to write, such as -o books.ttl.")


def _role(pair: str) -> tuple[str, str]:
    role, _, part = pair.rpartition("=")
    if not role or part.strip() not in PARTS:
        raise click.UsageError(
            f'Write --role as in --role "binder=contributor". The parts are {", ".join(PARTS)}.'
        )
    return role, part.strip()


def _check_distinct(read: list[Path | None], written: list[Path | None]) -> None:
    taken = {path.resolve() for path in read if path}
    for path in filter(None, written):
        if path.resolve() in taken:
            raise click.UsageError(f"{path} is named twice, and would be lost. Use another name.")
        taken.add(path.resolve())


def _encoding(name: str | None) -> str | None:
    if name and name.lower() in ("marc-8", "marc8"):
        return "marc-8"
    try:
        "".encode(name or "utf-8")
    except LookupError:
        raise click.UsageError(f"The encoding '{name}' is unknown. Try windows-1252.") from None
    return name


def _show(report: Report) -> None:
    rows = [("Field", "Times", "Status", "Subfields")]
    for tag, group in groupby(report.uses(), lambda use: use.tag):
        field, *subfields = group
        statuses = dict.fromkeys([field.status, *sorted(use.status for use in subfields)])
        for status in statuses:
            counts = ", ".join(f"${u.code} {u.times:,}" for u in subfields if u.status == status)
            if status == field.status:
                rows.append((tag, f"{field.times:,}", status, counts))
            else:
                rows.append(("", "", status, counts))
    say_table(rows)
    say()
    classes = sorted(report.classes.items(), key=lambda row: (row[0].startswith("genre"), row[0]))
    say_table([("Class", "Instances"), *((name, f"{count:,}") for name, count in classes)])
    say()
    for remark in report.remarks:
        say(remark)


def _save(report: Report, path: Path) -> None:
    with replacing(path) as stream:
        stream.write("\ufeff")  # Without it, Excel takes the file for a code page.
        write_rows(stream, [("kind", "name", "subfield", "count", "status", "mapped to")])
        write_rows(stream, [("subfield" if use.code else "field", *use) for use in report.uses()])
        classes = sorted(report.classes.items())
        write_rows(stream, [("class", name, "", count, "", "") for name, count in classes])
