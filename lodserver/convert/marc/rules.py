"""One row of the mapping, and how its cells are written."""

import re
from collections.abc import Container
from dataclasses import dataclass

from pymarc import Field

from lodserver.convert.marc.parts import CONTRIBUTOR, PARTS
from lodserver.convert.marc.values import LINKED, MAKERS, OMIT, TEXTS
from lodserver.errors import suggestion
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import is_iri
from lodserver.rdf.writing.prefixes import Prefixes

LEADER_TAG = "000"
_FIELD = re.compile(r"(?P<tag>[0-9A-Z]{1,3})(?:/(?P<first>\d{1,3})(?:-(?P<last>\d{1,3}))?)?")
_INDICATOR = re.compile(r"ind(?P<which>[12]) ?= ?(?P<values>[\d#][\d#, ]*)", re.IGNORECASE)


class CellError(Exception):
    """What is wrong with a cell, and the way out. The table's reader adds the position."""


@dataclass(frozen=True)
class Condition:
    """What switches a row off: the content of its column `unless`."""

    tags: frozenset[str]
    first_indicators: str
    second_indicators: str
    properties: frozenset[str]
    only_part: str = ""  # Of a name in an added entry.

    def holds(self, field: Field, tags: Container[str], part: str = CONTRIBUTOR) -> bool:
        """Whether the row is switched off, leaving aside the properties of the other rows."""
        first, second = field.indicators or ("-", "-")  # A control field has none.
        return (
            any(tag in tags for tag in self.tags)
            or first[:1] in self.first_indicators
            or second[:1] in self.second_indicators
            or self.only_part not in ("", part)
        )


@dataclass(frozen=True, eq=False)
class Rule:
    """What one row of the mapping makes of one field."""

    order: int  # The row's line in its table.
    codes: str  # Empty for all subfields.
    positions: tuple[int, int] | None  # The start and stop of a slice of a control field.
    property: str
    target: str  # The property as the table spells it.
    value: str
    unless: Condition | None

    def takes(self, code: str) -> bool:
        """Whether the rule reads the subfields with this code."""
        return not self.codes or code in self.codes


def read_rules(cells: dict[str, str], order: int, prefixes: Prefixes) -> list[tuple[str, Rule]]:
    """Each tag or pattern that a row names, with the row's rule for it."""
    value = " ".join(cells["value"].lower().split())
    known = (*MAKERS, LINKED, OMIT)
    if value not in known:
        raise CellError(f"there is no value '{value}'. {suggestion(value, known)}")
    codes = re.sub(r"[\s,;$]", "", cells["subfields"].lower())
    if not re.fullmatch(r"[a-z0-9]*", codes):
        raise CellError(f"'{cells['subfields']}' are not subfield codes. Write them as in: a b c.")
    target = cells["property"]
    predicate = ""
    if value == LINKED:
        target = "as the linked field"
    elif value != OMIT:
        predicate = _property(target, prefixes)
    if predicate == RDF.type and value in TEXTS:
        raise CellError("rdf:type needs a class. Use the value 'genre'.")
    unless = None
    if cells["unless"]:
        unless = _unless(cells["unless"], prefixes)
    fields = re.findall(r"[^\s,;]+", cells["fields"])
    if not fields:
        raise _no_field("")
    rules = []
    for text in fields:
        tag, positions = _field(text)
        rules.append((tag, Rule(order, codes, positions, predicate, target, value, unless)))
    return rules


def _field(text: str) -> tuple[str, tuple[int, int] | None]:
    """The tag in a text such as 245 or 008/35-37, and the positions if it has any."""
    # A spreadsheet turns 020 into 20, or into 20.0.
    match = _FIELD.fullmatch(text.upper().removesuffix(".0").replace("LDR", LEADER_TAG))
    if not match or not (match["tag"].isdigit() or len(match["tag"]) == 3):
        raise _no_field(text)
    tag = match["tag"].zfill(3)
    if not match["first"]:
        return tag, None
    first = int(match["first"])
    last = int(match["last"] or match["first"])
    if not tag.startswith("00") or last < first:
        raise CellError(
            f"'{text}' names no positions of a control field. Write it as in 008/35-37."
        )
    return tag, (first, last + 1)


def _no_field(text: str) -> CellError:
    return CellError(f"'{text}' is not a field. Write it as in 245, 9XX or 008/35-37.")


def _property(text: str, prefixes: Prefixes) -> str:
    """The IRI of a property that is given by a prefixed name or in full."""
    iri = text.removeprefix("<").removesuffix(">")
    prefix, colon, name = iri.partition(":")
    if colon and name and prefix in prefixes.namespaces:
        iri = prefixes.namespaces[prefix] + name
    elif colon and not name.startswith("//") and prefix != "urn":
        raise CellError(f"there is no prefix '{prefix}'. {suggestion(prefix, prefixes.namespaces)}")
    if not name or not is_iri(iri):
        raise CellError(f"'{text}' is not a property. Write it as in dct:title, or as a full IRI.")
    return iri


def _unless(text: str, prefixes: Prefixes) -> Condition:
    tags: set[str] = set()
    properties = set()
    indicators = {"1": "", "2": ""}
    only_part = ""
    parts = {f"not {part}": part for part in PARTS}
    for piece in text.split(";"):
        condition = piece.strip()
        if not condition:
            continue
        indicator = _INDICATOR.fullmatch(condition)
        if indicator:
            values = re.sub("[, ]", "", indicator["values"])
            indicators[indicator["which"]] += values.replace("#", " ")
        elif condition.lower() in parts:
            only_part = parts[condition.lower()]
        elif ":" in condition:
            properties.add(_property(condition, prefixes))
        elif re.fullmatch(r"\d{1,3}(?:[ ,]+\d{1,3})*", condition):
            tags.update(tag.zfill(3) for tag in re.findall(r"\d+", condition))
        else:
            raise CellError(
                f"'{condition}' is no condition. Write it as in 752, ind2=4 or dct:title."
            )
    return Condition(
        frozenset(tags), indicators["1"], indicators["2"], frozenset(properties), only_part
    )
