"""What a file says beside its table: its prefixes, and the scheme's IRI, title and the like."""

import re
from collections.abc import Iterable, Sequence

from lodserver.convert.table.columns import Column, column_named, split_language
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.headings import by_name, name_key
from lodserver.convert.table.prefixed_iris import PREFIX_NAME, absolute, is_link, shortened
from lodserver.rdf.reading.sheet import letter_of
from lodserver.rdf.reading.tables import Row

# What the row with the scheme's IRI is called, as `name_key` writes it.
_SCHEME_IRI = re.compile(
    r"(skos)?(conceptscheme|scheme|vocabulary|vocab|thesaurus|graph|base)(uri|iri|url)"
    r"|(skos)?conceptscheme"
)
_PROPERTIES = by_name(
    {
        "dct:title": "title titel titre preferredlabel",
        "dct:description": "description definition",
        "dct:license": "licence license lizenz",
        "dct:rights": "rights copyright",
        "dct:creator": "creator author",
        "dct:contributor": "contributor",
        "dct:publisher": "publisher",
        "dct:created": "created createddate",
        "dct:modified": "modified modifieddate",
        "dct:issued": "issued",
        "dct:provenance": "provenance",
        "dct:source": "source derivedfrom",
        "dct:identifier": "cataloguepid",
        "dct:conformsTo": "conformsto",
        "owl:versionInfo": "version",
        "skos:historyNote": "historynote",
        "dcat:contactPoint": "custodian",
        "dcat:keyword": "keywords theme",
        "foaf:homepage": "homepage",
        "schema:citation": "citation",
        "vann:preferredNamespacePrefix": "prefix",
    }
)
_PROPERTY = re.compile(r"(skos|rdfs?|dct|dcterms):[a-z]")
# A prefix as Turtle or SPARQL declares it.
_PREFIX_ROW = re.compile(
    rf"@?prefix\s+(?P<name>{PREFIX_NAME}|):?\s+<?(?P<iri>[^\s<>]+)>?\s*\.?", re.IGNORECASE
)
_PREFIX_PAIR = re.compile(rf"(?P<name>{PREFIX_NAME}|):?\s+<?(?P<iri>[^\s<>]+)>?")
_PREFIX_HEADER = re.compile(r"prefix(es)?(namespace|uri|iri|url)")


def declared_prefixes(rows: Iterable[Row]) -> dict[str, str]:
    """The prefixes in PREFIX rows, and in the rows below the headings Prefix and Namespace."""
    found = {}
    in_list = False
    for _, cells in rows:
        filled = [cell.strip() for cell in cells if cell.strip()]
        match = _PREFIX_ROW.fullmatch(" ".join(filled[:3]))
        if in_list and not match:
            match = _PREFIX_PAIR.fullmatch(" ".join(filled[:2]))
        if match and absolute(match["iri"]):
            found[match["name"]] = match["iri"]
        in_list = in_list or is_prefix_header(filled)
    return found


def is_prefix_header(cells: Sequence[str]) -> bool:
    """Whether a row is the header of a list of prefixes."""
    return bool(_PREFIX_HEADER.match(name_key("".join(cells[:2]))))


def is_description_row(cells: Sequence[str]) -> bool:
    """Whether a row, if it stands above the header, declares a prefix or describes the scheme."""
    return bool(declared_prefixes([(0, list(cells))]) or _statement(cells, 0, first=False))


def scheme_entry(file: str, rows: Sequence[Row]) -> Entry | None:
    """The scheme that rows of a name and a value describe, or None if no row does."""
    values = []
    for position, (line, cells) in enumerate(rows):
        if not declared_prefixes([(line, cells)]):
            value = _statement(cells, line, first=position == 0)
            if value:
                values.append(value)
    if not values:
        return None
    return Entry(file, values[0].line, values, kind="scheme")


def _statement(cells: Sequence[str], line: int, first: bool) -> Value | None:
    trimmed = [cell.strip() for cell in cells]
    while trimmed and not trimmed[0]:
        del trimmed[0]
    letter = letter_of(len(cells) - len(trimmed) + 1)
    if len(trimmed) < 2 or not trimmed[1]:
        return None
    name, text = trimmed[0].rstrip("*: "), trimmed[1]
    if _PROPERTY.match(shortened(text)):
        return None  # A row of headings.
    column = _described(name)
    names_scheme = _SCHEME_IRI.fullmatch(name_key(name)) or name_key(name) in ("uri", "iri")
    # For xls2rdf, cell B1 is the scheme's IRI, whatever stands beside it.
    if is_link(text) and (names_scheme or (first and not column)):
        return Value(Column("id", heading="IRI", letter=letter), text, line)
    if not column:
        return None
    return Value(column._replace(letter=letter), text, line)


def _described(name: str) -> Column | None:
    """The property of the scheme that a name stands for."""
    if is_link(name.partition("(")[0]):
        column = column_named(name)
        if not column:
            return None
        return column._replace(
            field="property", predicate=column.predicate or f"skos:{column.field}"
        )
    word, language = split_language(name)
    for key, tag in ((name_key(name), ""), (name_key(word), language)):
        if key in _PROPERTIES:
            return Column("property", tag, predicate=_PROPERTIES[key])
    return None
