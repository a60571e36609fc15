"""What Virtuoso does to values and graphs, and how to get back what it holds.

It sends only six digits of a float or double, and keeps a duration as a bare number of months or
seconds. Its default graph is the union of all graphs, its own among them.
"""

import re
import struct
from decimal import Decimal

from lodserver.rdf.namespaces import XSD, Namespace
from lodserver.rdf.terms import Literal

# Virtuoso gives this number back as 1.23457.
PROBE = "SELECT ?n WHERE { VALUES ?n { 1.23456789e0 } }"
PROBE_ANSWER = "1.23457"
WHOLE_NUMBER = "whole"  # The variable that `with_whole_numbers` adds.

_GEOMETRY = Namespace("http://www.openlinksw.com/schemas/virtrdf#").Geometry
_WKT = Namespace("http://www.opengis.net/ont/geosparql#").wktLiteral
_BOOLEANS = {"1": "true", "0": "false"}
_DURATIONS = XSD.terms("duration yearMonthDuration dayTimeDuration")
_WITH_YEAR = XSD.terms("gYear gYearMonth date dateTime")
_SELECTS_TRIPLES = re.compile(r"SELECT (DISTINCT )?\?s \?p \?o WHERE ")
_NUMBER = re.compile(r"-?\d+(?P<fraction>\.\d+)?(?P<exponent>e[+-]?\d+)?")
_DECIMAL_PLACES_KEPT = 15
_PLACES_OF_SECONDS_KEPT = 6
_LARGEST_INTEGER = 2**63 - 1
_OWN_GRAPHS = re.compile(
    r"""
      http://www\.openlinksw\.com/schemas/.*          # Its mappings, rules and facets.
    | http://www\.w3\.org/(ns/ldp|2002/07/owl)\#      # Schemas that it loads when it is installed.
    | http://(localhost(:\d+)?|localuriqaserver)/(sparql|DAV/?)
    | urn:(core:services:sparql|activitystreams-owl:map)
    | b3sonto | b3sifp | facets | virtrdf-label
    """,
    re.VERBOSE,
)


def is_own_graph(name: str) -> bool:
    """Whether Virtuoso keeps a graph of this name for itself."""
    return bool(_OWN_GRAPHS.fullmatch(name))


def with_whole_numbers(query: str) -> str:
    """A query for triples, with a further column from which `restored` gets each whole number.

    STR gives sixteen digits and a double may need seventeen, so the column also has what is left.
    """
    if not _SELECTS_TRIPLES.match(query):
        return query
    digits_and_rest = f'CONCAT(STR(?o), " ", STR(?o - <{XSD.double}>(STR(?o))))'
    column = f'(IF(isNumeric(?o), {digits_and_rest}, "") AS ?{WHOLE_NUMBER})'
    return f"SELECT ?s ?p ?o {column} WHERE {{ {{ {query} }} }}"


def restored(sent: Literal, whole_number: str = "") -> Literal:
    """The value that Virtuoso holds where it has sent this one, in a valid spelling."""
    text, datatype = sent.value, sent.datatype
    if datatype == XSD.boolean:
        text = _BOOLEANS.get(text, text)
    elif datatype == _GEOMETRY:
        datatype = _WKT
    elif datatype in _WITH_YEAR:
        text = re.sub(r"^-(\d{1,3})\b", lambda year: f"-{year[1]:0>4}", text)
    elif datatype in _DURATIONS:
        text = _duration(text, whole_number)
    elif datatype == XSD.double and whole_number:
        text = repr(_sum_of(whole_number))
    elif datatype == XSD.float and whole_number:
        text = _shortest_float(_sum_of(whole_number))
    return Literal(text, sent.language, datatype)


def _sum_of(numbers: str) -> float:
    return sum(map(float, numbers.split()))


def _shortest_float(number: float) -> str:
    """The fewest digits that stand for the same number of 32 bits."""
    held = struct.pack("f", number)
    spellings = (f"{number:.{digits}g}" for digits in range(1, 10))
    shortest = next(text for text in spellings if struct.pack("f", float(text)) == held)
    return repr(float(shortest))


def _duration(text: str, whole_number: str) -> str:
    """The duration that a whole number of months, or a fractional number of seconds, is."""
    number = _NUMBER.fullmatch(text)
    if not number:
        return text
    sign = "-" if text.startswith("-") else ""
    if not number["fraction"] and not number["exponent"]:
        years, months = divmod(abs(int(text)), 12)
        return f"{sign}P{_in_units(Y=years, M=months) or '0M'}"
    digits, *_rest = (whole_number or text).split()
    minutes, seconds = divmod(abs(Decimal(digits)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    time = _in_units(H=hours, M=minutes, S=seconds)
    if not time:
        return f"{sign}P{days:f}D"
    return f"{sign}P{_in_units(D=days)}T{time}"


def _in_units(**amounts: int | Decimal) -> str:
    """Gives "1Y2M" for Y=1, M=2 and D=0."""
    return "".join(f"{Decimal(amount):f}{unit}" for unit, amount in amounts.items() if amount)


def alteration(value: Literal) -> str:
    """How a restored value may differ from the one that was loaded into Virtuoso, or ""."""
    if value.datatype in _DURATIONS:
        return "Durations may have other units, such as PT1H30M for PT90M"
    if value.datatype == _WKT:
        return "Geometries are typed geo:wktLiteral again, and may have rounded coordinates"
    _, _, places = value.value.partition(".")
    if value.datatype == XSD.decimal and _NUMBER.fullmatch(value.value):
        if len(places) >= _DECIMAL_PLACES_KEPT:
            return f"Decimals may have been cut after {_DECIMAL_PLACES_KEPT} places"
        if not places and abs(Decimal(value.value)) > _LARGEST_INTEGER:
            return "Decimals of over 18 digits may have been integers"
    is_time = value.datatype in (XSD.dateTime, XSD.time)
    if is_time and re.match(rf"\d{{{_PLACES_OF_SECONDS_KEPT}}}", places):
        return "Times may have been cut after the microsecond"
    return ""
