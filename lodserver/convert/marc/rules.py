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
_FIELD = re.compile(r"([0-9A-Z]{1,3})(?:/(\d{1,3})(?:-(\d{1,3}))?)?")
_INDICATOR = re.compile(r"ind([12]) ?= ?([\d#][\d#, ]*)", re.IGNORECASE)


class CellError(Exception):
    """The cause and the way out. The table's reader adds the position."""


@dataclass(frozen=True)
class Condition:
    """The column `unless`."""

    tags: frozenset[str]
    first_indicators: str
    second_indicators: str
    properties: frozenset[str]
    only_part: str = ""  # Of a name in an added entry.

    def holds(self, field: Field, tags: Container[str], part: str = CONTRIBUTOR) -> bool:
        """Whether the row is switched off, leaving aside the properties of the other rows."""
        marks = field.indicators or "--"
        return (
            any(tag in tags for tag in self.tags)
            or marks[0][:1] in self.first_indicators
            or marks[1][:1] in self.second_indicators
            or self.only_part not in ("", part)
        )


@dataclass(frozen=True, eq=False)
class Rule:
    order: int
    codes: str  # Empty for all subfields.
    positions: tuple[int, int] | None
    property: str
    target: str  # The property as the table spells it.
    value: str
    unless: Condition | None

    def takes(self, code: str) -> bool:
        return not self.codes or code in self.codes


def read_rules(cells: dict[str, str], order: int, prefixes: Prefixes) -> list[tuple[str, Rule]]:
    """The row's rule for each field that it names."""
    value = " ".join(cells["value"].lower().split())
    known = (*MAKERS, LINKED, OMIT)
    if value not in known:
        raise CellError(f"there is no value '{value}'. {suggestion(value, known)}")
    codes = re.sub(r"[\s,;$]", "", cells["subfields"].lower())
    if not re.fullmatch(r"[a-z0-9]*", codes):
        raise CellError(f"'{cells['subfields']}' are not subfield codes. Write them as in: a b c.")
    target = "as the linked field" if value == LINKED else cells["property"]
    predicate = "" if value in (OMIT, LINKED) else _property(target, prefixes)
    if predicate == RDF.type and value in TEXTS:
        raise CellError("rdf:type needs a class. Use the value 'genre'.")
    unless = _unless(cells["unless"], prefixes) if cells["unless"] else None
    return [
        (tag, Rule(order, codes, positions, predicate, target, value, unless))
        for tag, positions in map(_field, re.findall(r"[^\s,;]+", cells["fields"]) or [""])
    ]


def _field(text: str) -> tuple[str, tuple[int, int] | None]:
    match = _FIELD.fullmatch(text.upper().removesuffix(".0").replace("LDR", LEADER_TAG))
    if not match or not (match[1].isdigit() or len(match[1]) == 3):
        raise CellError(f"'{text}' is not a field. Write it as in 245, 9XX or 008/35-37.")
    tag = match[1].zfill(3)  # A spreadsheet turns 020 into 20.
    if not match[2]:
        return tag, None
    first, last = int(match[2]), int(match[3] or match[2])
    if not tag.startswith("00") or last < first:
        raise CellError(
            f"'{text}' names no positions of a control field. Write it as in 008/35-37."
        )
    return tag, (first, last + 1)


def _property(text: str, prefixes: Prefixes) -> str:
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
    for condition in filter(None, map(str.strip, text.split(";"))):
        indicator = _INDICATOR.fullmatch(condition)
        if indicator:
            indicators[indicator[1]] += re.sub("[, ]", "", indicator[2]).replace("#", " ")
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
