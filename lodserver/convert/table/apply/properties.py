"""The statements of a column that names a property, such as `dct:source`."""

import re
from collections.abc import Iterator

from lodserver.convert.table.apply.dates import iso_date
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.prefixed_iris import absolute, expanded, prefix_of, undeclared
from lodserver.convert.table.problems import Problems
from lodserver.rdf.namespaces import FOAF, SKOS, XSD
from lodserver.rdf.terms import Literal, Triple, is_iri

SCHEME_PROPERTIES = (SKOS.inScheme, SKOS.topConceptOf)

_DATE_PROPERTY = re.compile(r"(?i)(created|modified|issued|date|updated)[a-z]*$")
# Only these surely hold dates, unlike "candidate" or "createdBy".
_DAY_PROPERTY = re.compile(r"(?i:created|modified|issued|updated|[:/#_]date\w*)$|Date$")
_WORDLESS_PROPERTY = re.compile(r"(?i)(version(info)?|identifier|notation|prefix)$")
_AGENT_PROPERTY = re.compile(r"(creator|contributor|publisher|contactPoint|rightsHolder)$")
_DATES = {
    XSD.date: re.compile(r"\d{4}-\d\d-\d\d"),
    XSD.dateTime: re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?"),
}
_NAME_AND_IRI = re.compile(r"(.*\S) +(https?://\S+)")
_BETWEEN_LINKS = re.compile(r"[,;|]?\s+|[,;|](?=<?https?:)")


def full_name(name: str, entry: Entry, problems: Problems) -> str | None:
    """The IRI of a property or datatype. None, and a warning, if the name gives none."""
    iri = absolute(expanded(name, entry.prefixes))
    if iri and is_iri(iri):
        return iri
    prefix = prefix_of(name)
    problem = f"'{name}' is not an IRI. Write it in full, or with a prefix as in xsd:date."
    if prefix and not iri:
        problem = undeclared(prefix, name)
    problems.doubt(f"name {name}", entry.file, 0, f"left out {name}, because {problem}")
    return None


def typed(text: str, datatype: str, entry: Entry, problems: Problems) -> Literal:
    """The literal of a datatype that a heading or a cell names."""
    iri = full_name(datatype, entry, problems) if datatype else None
    if iri == XSD.boolean:
        text = text.lower()
    elif iri == XSD.dateTime and _DATES[XSD.date].fullmatch(text):
        text += "T00:00:00"
    if iri in _DATES and not _DATES[iri].match(text):
        problem = f"'{text}' is not a date such as 2024-01-31, and was kept as text."
        problems.doubt("not a date", entry.file, entry.line, problem)
        return Literal(text)
    if not iri or iri == XSD.string:
        return Literal(text)
    return Literal(text, "", iri)


def holds_dates(column: Column) -> bool:
    """Whether a column's values are dates, by its format, its datatype or its property."""
    if column.field != "property":
        return False
    if column.datatype:
        return absolute(expanded(column.datatype, {})) in _DATES
    return bool(column.date or _DAY_PROPERTY.search(column.predicate))


def _with_iso_date(entry: Entry, value: Value, problems: Problems) -> Value:
    """The value of a column of dates, with its date as RDF writes it."""
    column = value.column
    day = iso_date(value.text, column.date, column.language)
    if day:
        return value._replace(
            text=day, column=column._replace(datatype=column.datatype or XSD.date)
        )
    is_typed_date = re.fullmatch(r"\d\d?[./-]\d\d?[./-]\d+", value.text)
    if (column.date or is_typed_date) and not column.datatype:
        problem = (
            f"'{value.text[:60]}' is no clear date, and was kept as text. Correct it, or give "
            'its column a format in a recipe, such as date = "DD/MM/YYYY".'
        )
        problems.doubt("not a date", entry.file, value.line, problem, column.letter)
    return value


def stated_triples(entry: Entry, value: Value, problems: Problems) -> Iterator[Triple]:
    """The triples of one cell. Its values are links if they are IRIs, and else text."""
    predicate = full_name(value.column.predicate, entry, problems)
    subject = _subject(entry, value, problems)
    if not predicate or not subject:
        problems.ledger.leave(entry, value, "its column names no property")
        return
    if holds_dates(value.column):
        value = _with_iso_date(entry, value, problems)
    links = [] if value.column.datatype else links_in(value.text, entry)
    if value.column.inverse:
        if not links:
            problem = f"'{value.text}' must be an IRI, since its heading begins with ^."
            problems.error(entry.file, value.line, problem, value.column.letter)
        for link in links:
            yield link, predicate, subject
    elif links:
        for link in links:
            yield subject, predicate, link
    else:
        yield from _text_triples(subject, predicate, entry, value, problems)


def _text_triples(
    subject: str, predicate: str, entry: Entry, value: Value, problems: Problems
) -> Iterator[Triple]:
    if predicate in SCHEME_PROPERTIES:
        problem = f"'{value.text[:60]}' is not the IRI of a scheme, and was left out."
        problems.doubt("scheme", entry.file, value.line, problem, value.column.letter)
        problems.ledger.leave(entry, value, "it is not the IRI of a scheme")
    elif value.column.datatype:
        yield subject, predicate, typed(value.text, value.column.datatype, entry, problems)
    elif _AGENT_PROPERTY.search(predicate):
        yield from _agents(subject, predicate, value.text)
    else:
        _note_turtle(entry, value, problems)
        yield subject, predicate, _literal(predicate, value)


def _subject(entry: Entry, value: Value, problems: Problems) -> str | None:
    """The IRI that a value is about: the entry's, or the one in the heading's `subjectColumn`."""
    if not value.column.subject:
        return entry.iri
    links = links_in(value.holder, entry)
    if len(links) == 1:
        return links[0]
    problem = (
        f"'{value.text[:60]}' is about the column '{value.column.subject}', which must have "
        "one IRI in this row. Fill that in."
    )
    problems.error(entry.file, value.line, problem, value.column.letter)
    return None


def links_in(text: str, entry: Entry) -> list[str]:
    """The IRIs in a cell that holds nothing else."""
    links = []
    for piece in _BETWEEN_LINKS.split(expanded(text, entry.prefixes)):
        if not piece:
            continue
        iri = piece if piece.startswith("mailto:") else absolute(piece)
        if not iri or not is_iri(iri):
            return []
        links.append(iri)
    return links


def _agents(subject: str, predicate: str, text: str) -> Iterator[Triple]:
    """A person or body on each line: a name, which its IRI may follow."""
    for line in map(str.strip, text.split("\n")):
        match = _NAME_AND_IRI.fullmatch(line)
        if match and is_iri(match[2]):
            name, iri = match.groups()
            yield subject, predicate, iri
            yield iri, FOAF.name, Literal(name)
        elif line:
            yield subject, predicate, Literal(line)


def _literal(predicate: str, value: Value) -> Literal:
    for datatype, pattern in _DATES.items():
        if pattern.fullmatch(value.text) and _DATE_PROPERTY.search(predicate):
            return Literal(value.text, "", datatype)
    if _WORDLESS_PROPERTY.search(predicate) or not any(map(str.isalpha, value.text)):
        return Literal(value.text)
    return Literal(value.text, value.column.language)


def _note_turtle(entry: Entry, value: Value, problems: Problems) -> None:
    if re.fullmatch(r"(?s)\[\s*\w+:\w+ .*\]|\(\s*\w+:\S+ .*\)", value.text):
        problem = f"'{value.text[:60]}' looks like Turtle, and was kept as text."
        problems.doubt("turtle", entry.file, value.line, problem)
