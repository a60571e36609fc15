"""The concept schemes of a thesaurus: their IRIs, their members, and what the options say."""

from collections import Counter

from lodserver.convert.table.apply.iris import stated_iri
from lodserver.convert.table.apply.properties import SCHEME_PROPERTIES, links_in
from lodserver.convert.table.apply.statements import Draft
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, TableOptions, Value
from lodserver.convert.table.prefixed_iris import absolute, expanded
from lodserver.convert.table.problems import Problems
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS
from lodserver.rdf.terms import Literal, Term, is_iri


def stated_scheme(entries: list[Entry], options: TableOptions) -> str:
    """The IRI that an option or a file gives the first scheme, or ""."""
    if options.scheme:
        return options.scheme
    for entry in entries:
        if entry.kind == "scheme" and not entry.table.scheme:
            iri = stated_iri(entry)
            if iri:
                return iri
    return ""


def name_schemes(
    schemes: list[Entry], main: str, options: TableOptions, problems: Problems
) -> None:
    """Gives each description of a scheme its IRI. One that states none is about the main one."""
    for scheme in schemes:
        scheme.iri = options.scheme or stated_iri(scheme) or main
        for value in scheme.all("id"):
            if absolute(value.text) == scheme.iri:
                problems.ledger.use(scheme, value)
        if not is_iri(scheme.iri):
            problem = f"'{scheme.iri}' cannot be the scheme's IRI. Correct it."
            problems.error(scheme.file, scheme.line, problem)


def describe_scheme(draft: Draft, iri: str, options: TableOptions) -> None:
    """Adds what the options say, in place of what the file says of the same."""
    scheme = draft[iri]
    scheme[RDF.type].add(SKOS.ConceptScheme)
    if options.title:
        scheme.pop(SKOS.prefLabel, None)
        scheme[DCT.title] = {Literal(options.title, options.language)}
    if options.version:
        scheme[OWL.versionInfo] = {Literal(options.version)}
    if options.publisher:
        scheme[DCT.publisher] = {_link_or_text(options.publisher)}
    if options.licence:
        scheme[DCT.license] = {_link_or_text(options.licence)}


def _link_or_text(text: str) -> Term:
    if absolute(text) == text and is_iri(text):
        return text
    return Literal(text)


def assign_schemes(entries: list[Entry], options: TableOptions, problems: Problems) -> list[Entry]:
    """The entries of one file, each in the scheme that its row names.

    A scheme that the rows name and none describes is added.
    """
    named = Counter(name for entry in entries for name in _schemes_named(entry))
    _find_scheme_rows(entries, set(named), problems)
    if not stated_scheme(entries, options):
        entries = [*_implied_scheme(entries, named, problems), *entries]
    schemes = {
        _name_of(entry): entry
        for entry in entries
        if entry.kind == "scheme" and not entry.table.scheme
    }
    schemes.pop("", None)
    if schemes:
        for entry in entries:
            if entry.kind != "scheme":
                _put_in_schemes(entry, schemes, problems)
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


def _put_in_schemes(entry: Entry, schemes: dict[str, Entry], problems: Problems) -> None:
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
        else:
            problems.ledger.use(entry, value)
    entry.values = kept


def note_overridden(entries: list[Entry], options: TableOptions, problems: Problems) -> None:
    """Enters the cells about the scheme in the ledger that `describe_scheme` replaces."""
    replaced = {
        DCT.title: options.title,
        SKOS.prefLabel: options.title,
        OWL.versionInfo: options.version,
        DCT.publisher: options.publisher,
        DCT.license: options.licence,
    }
    for entry in entries:
        for value in entry.all("property", "prefLabel"):
            name = value.column.predicate or "skos:prefLabel"
            if replaced.get(absolute(expanded(name, entry.prefixes)) or ""):
                problems.ledger.leave(entry, value, "the recipe or an option says otherwise")
