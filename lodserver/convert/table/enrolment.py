"""Which scheme each row is in, where a column such as `inScheme` says so."""

from collections import Counter

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.iris import stated_iri
from lodserver.convert.table.prefixed import absolute, expanded
from lodserver.convert.table.properties import SCHEME_PROPERTIES, links_in
from lodserver.convert.table.schemes import stated_scheme


def enrol_rows(entries: list[Entry], options: TableOptions, problems: Problems) -> list[Entry]:
    """The entries of one file, each in the scheme that its row names.

    A scheme that the rows name and none describes is added.
    """
    named = Counter(name for entry in entries for name in _schemes_named(entry))
    _find_scheme_rows(entries, set(named), problems)
    if not stated_scheme(entries, options):
        entries = [*_implied_scheme(entries, named, problems), *entries]
    schemes = {_name_of(entry): entry for entry in entries if entry.kind == "scheme"}
    schemes.pop("", None)
    if schemes:
        for entry in entries:
            if entry.kind != "scheme":
                _enrol(entry, schemes)
    return entries


def _name_of(entry: Entry) -> str:
    return stated_iri(entry) or entry.first("id")


def _names_scheme(entry: Entry, value: Value) -> bool:
    """Whether a value is in a column that says which scheme its row is in."""
    column = value.column
    if column.field != "property" or column.inverse or column.subject:
        return False
    return absolute(expanded(column.predicate, entry.prefixes)) in SCHEME_PROPERTIES


def _names_in(entry: Entry, value: Value) -> list[str]:
    return links_in(value.text, entry) or [value.text]


def _schemes_named(entry: Entry) -> set[str]:
    """The IRIs or ids of the schemes that a row says it is in."""
    names = set()
    for value in entry.all("property"):
        if _names_scheme(entry, value):
            names.update(_names_in(entry, value))
    return names


def _find_scheme_rows(entries: list[Entry], named: set[str], problems: Problems) -> None:
    """Makes a scheme of each row without a type whose IRI is given as that of a scheme.

    A plain id is not enough, since the 1 under `inScheme` need not be the 1 under `id`.
    """
    for entry in entries:
        if entry.kind == "concept" and not entry.all("type") and stated_iri(entry) in named:
            entry.kind = "scheme"
            reading = f"read {stated_iri(entry)} as a concept scheme, since rows give it as theirs."
            option = f"--column '{_heading_of_schemes(entries)}=ignore'"
            problems.guess(entry.file, entry.line, reading, option)


def _heading_of_schemes(entries: list[Entry]) -> str:
    """The heading of the first column that names schemes, or ""."""
    for entry in entries:
        for value in entry.all("property"):
            if _names_scheme(entry, value):
                return value.column.heading
    return ""


def _implied_scheme(entries: list[Entry], named: Counter[str], problems: Problems) -> list[Entry]:
    """An entry for the scheme whose IRI most rows give, if they give no other."""
    if len(named) != 1:
        return []
    iri, count = named.most_common()[0]
    if not absolute(iri) or count * 2 < len(entries):
        return []
    first = entries[0]
    problems.guess(first.file, 0, f"took {iri} as the scheme's IRI.", "--scheme IRI")
    values = [Value(Column("id"), iri, first.line)]
    return [Entry(first.file, first.line, values, kind="scheme", prefixes=first.prefixes)]


def _enrol(entry: Entry, schemes: dict[str, Entry]) -> None:
    """Puts an entry into the first scheme that it names. One below a scheme is at its top."""
    if entry.parent and entry.parent.kind == "scheme":
        entry.scheme, entry.parent = entry.parent, None
    chosen = ""
    kept = []
    for value in entry.values:
        names = []
        if value.column.field == "broader" or _names_scheme(entry, value):
            names = _names_in(entry, value)
        if not chosen and names and names[0] in schemes:
            chosen = names[0]
            entry.scheme = schemes[chosen]
        if names != [chosen]:
            kept.append(value)
    entry.values = kept
