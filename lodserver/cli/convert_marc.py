"""The command `lodserver convert marc`."""

from itertools import groupby
from pathlib import Path

import click

from lodserver import api
from lodserver.cli.options import FILE, FOLDER, NAMED_FILE, roles_of, roles_site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.convert.dc.records import language_tag
from lodserver.convert.marc import shipped
from lodserver.convert.marc.conversion import DEFAULT_TITLE, NO_BASE, Settings
from lodserver.convert.marc.kinds import AUTHORITY, BIBLIOGRAPHIC
from lodserver.convert.marc.parts import PARTS
from lodserver.convert.marc.report import Report, Use
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import replacing, write_rows


@click.command("marc")
@click.argument("files", metavar="FILE...", nargs=-1, type=FILE)
@click.option("--base", metavar="IRI", help="What the new IRIs start with.")
@click.option(
    "-o", "--output", type=NAMED_FILE, help="The file to write: .ttl, .nt, .rdf or .jsonld."
)
@click.option("--title", default=DEFAULT_TITLE, show_default=True, help="The collection's title.")
@click.option("--mapping", type=NAMED_FILE, help="A table whose rows replace those for its fields.")
@click.option("--categories", type=NAMED_FILE, help="A SKOS file to file the topics under.")
@click.option("--knows/--no-knows", default=True, help="Assume authors know those in 600 and 700.")
@click.option(
    "--encoding",
    metavar="NAME",
    help="For binary records in another encoding than their leader says.",
)
@click.option("--report", type=NAMED_FILE, help="Also write the report as a CSV file.")
@click.option(
    "--write-mapping", type=NAMED_FILE, help="Write the built-in mapping, to read or edit."
)
@click.option("--write-queries", type=FOLDER, help="Write the saved queries, as to SITE/queries.")
@click.option(
    "--role",
    multiple=True,
    metavar="ROLE=PART",
    help=f"The part that a role in 700 and 710 stands for: {', '.join(PARTS)}. May be repeated.",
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
@roles_site_option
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
    site: Path = Path(),
) -> None:
    """Turn MARC 21 into RDF: a catalogue into Dublin Core and FOAF, authority records into SKOS.

    FILE may be a folder, or a gzip or zip file.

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
        reading=roles_of(site) if categories else ReadOptions(),
    )
    root = settings.things().base if base else ""
    if write_mapping:
        shipped.write_mapping(write_mapping)
        say(f"Wrote the mapping to {write_mapping}. Edit it, and give it with --mapping.")
    result = None
    queries = 0
    with TerminalProgress() as progress:
        if output:
            result = api.convert_marc(files, output, settings, progress=progress)
        if write_queries:
            queries = shipped.write_queries(write_queries, root, progress.warn)
    if result:
        _show(result)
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
    """Refuses options that lack another which they need."""
    writes_only_extras = not output and (write_mapping or write_queries)
    if not files and not writes_only_extras:
        raise click.UsageError("Name the files that hold the records.")
    if write_queries and not base:
        raise click.UsageError(NO_BASE)
    if files and not output:
        raise click.UsageError("Name the file to write, such as -o books.ttl.")


def _role(pair: str) -> tuple[str, str]:
    """The role and the part in a value of --role."""
    role, _, part = pair.rpartition("=")
    if not role or part.strip() not in PARTS:
        raise click.UsageError(
            f'Write --role as in --role "binder=contributor". The parts are {", ".join(PARTS)}.'
        )
    return role, part.strip()


def _check_distinct(read: list[Path | None], written: list[Path | None]) -> None:
    """Refuses to write a file that is also read, or to write one twice."""
    taken = {path.resolve() for path in read if path}
    for path in written:
        if not path:
            continue
        if path.resolve() in taken:
            raise click.UsageError(f"{path} is named twice, and would be lost. Use another name.")
        taken.add(path.resolve())


def _encoding(name: str | None) -> str | None:
    """The value of --encoding as the readers take it. An unknown one is refused."""
    if name and name.lower() in ("marc-8", "marc8"):
        return "marc-8"
    try:
        "".encode(name or "utf-8")
    except LookupError:
        raise click.UsageError(f"The encoding '{name}' is unknown. Try windows-1252.") from None
    return name


def _show(report: Report) -> None:
    """Prints the report: the fields, the classes, what was guessed, and the count of records."""
    rows = [["Field", "Times", "Status", "Subfields"]]
    for _, uses in groupby(report.uses(), lambda use: use.tag):
        field, *subfields = uses
        rows += _rows_of_field(field, subfields)
    say_table(rows)
    say()
    rows = [["Class", "Instances"]]
    for name in sorted(report.classes, key=lambda name: (name.startswith("genre"), name)):
        rows.append([name, f"{report.classes[name]:,}"])
    say_table(rows)
    say()
    for remark in report.remarks:
        say(remark)
    say(f"Records: {report.converted:,} converted, {report.skipped:,} skipped.")


def _rows_of_field(field: Use, subfields: list[Use]) -> list[list[str]]:
    """A row for the field, and one more for each other status that its subfields have."""
    rows = [[field.tag, f"{field.times:,}", field.status, _counts(subfields, field.status)]]
    statuses = {use.status for use in subfields}
    for status in sorted(statuses - {field.status}):
        rows.append(["", "", status, _counts(subfields, status)])
    return rows


def _counts(subfields: list[Use], status: str) -> str:
    """The subfields with one status, as in "$a 12, $b 3"."""
    return ", ".join(f"${use.code} {use.times:,}" for use in subfields if use.status == status)


def _save(report: Report, path: Path) -> None:
    """Writes the report's fields, subfields, classes and roles as CSV."""
    rows: list[list[str | int]] = [["kind", "name", "subfield", "count", "status", "mapped to"]]
    for use in report.uses():
        kind = "subfield" if use.code else "field"
        rows.append([kind, use.tag, use.code, use.times, use.status, use.target])
    for name, count in sorted(report.classes.items()):
        rows.append(["class", name, "", count, "", ""])
    for part, roles in report.roles.items():
        for role, count in sorted(roles.items()):
            rows.append(["role", role, "", count, "", part])
    with replacing(path) as stream:
        stream.write("\ufeff")  # Without it, Excel takes the file for a code page.
        write_rows(stream, rows)
