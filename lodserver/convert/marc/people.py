"""Personal names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Subfield

from lodserver.convert.common.text import heading, key, trim
from lodserver.convert.marc.dates import Life, read_life, without_parentheses
from lodserver.convert.marc.things import Thing, Things, certain_span, typed
from lodserver.rdf.namespaces import FOAF, RDFS
from lodserver.rdf.terms import Literal

# Life dates at the end of a name: "b. 1661", "1661-1731" or "(1661-1731)".
_CLOSING_DATES = re.compile(
    r"(?:\A|(?<=[ ,]))(?:(?:b|d|ca|fl)\. ?\d{4}|\d{4}\??-)[\d?-]*\.?\s*\Z"
    r"|\(\d{4}\??[-–][\d?. ]*\)[ .,]*\Z"
)
_FULLER_FORM = re.compile(r"(?<=\.) ?\([^()]*\)")
_TITLE = re.compile(r" (?:Sir|Lord|Lady|Earl|Baron(?:ess)?|Viscount|Duke|Duchess|marquis)\b.*")
_PASTED_CODE = re.compile("[ǂ‡]([a-z])")


def with_dates_apart(subfields: Sequence[Subfield]) -> Sequence[Subfield]:
    """The subfields, with dates that were keyed into the name, its title or role moved to $d."""
    subfields = _with_pasted_codes_apart(subfields)
    if any(code == "d" for code, _ in subfields):
        return subfields
    for position, (code, value) in enumerate(subfields):
        dates = _CLOSING_DATES.search(value)
        if dates and code in "ace":
            without_dates = Subfield(code, value[: dates.start()])
            moved = Subfield("d", dates[0])
            return (*subfields[:position], without_dates, moved, *subfields[position + 1 :])
    return subfields


def _with_pasted_codes_apart(subfields: Sequence[Subfield]) -> list[Subfield]:
    """A heading copied from another catalogue brings its subfield marks along as text."""
    found = []
    for subfield in subfields:
        first, *pasted = _PASTED_CODE.split(subfield.value)
        found.append(Subfield(subfield.code, first))
        for code, value in zip(pasted[::2], pasted[1::2], strict=True):
            found.append(Subfield(code, value))
    return found


class Name(NamedTuple):
    """The parts of a personal name. One that is not known is ""."""

    family: str
    given: str


def split_name(text: str, form: str) -> Name:
    """The family and given name in a heading's $a.

    `form` is the first indicator: 0 for a forename, 1 or 2 for a surname, and 3 for a family.
    """
    text = heading(_FULLER_FORM.sub("", text))
    first, comma, rest = text.partition(",")
    if comma and form not in "03":
        given, _, _ = rest.partition(",")
        return Name(first.strip(), trim(given))
    if form == "3" or (form in "12" and " " not in text):
        return Name(family=first, given="")
    if form == "0" and " " not in first:
        return Name(family="", given=first)
    return Name("", "")


def person(things: Things, subfields: Sequence[Subfield], form: str) -> Thing | None:
    """The person or family that the subfields name. `form` is the first indicator."""
    parts = _name_parts(subfields)
    dates = parts.pop("d", "")
    if not re.search(r"\d", dates):
        dates = ""
    family, _, _ = parts.get("a", "").partition(",")
    if not key(family):
        return None
    name = _full_name(parts)
    label = f"{name}, {dates}" if dates else name
    about = ((FOAF.name, Literal(name)), (RDFS.label, Literal(label)))
    class_ = FOAF.Group if form == "3" else FOAF.Person
    return Thing(things.iri("person", _identity(parts, dates)), about, typed(class_))


def _full_name(parts: dict[str, str]) -> str:
    """The parts joined by commas, but by a space before a numeral ($b) or a fuller form ($q)."""
    name = ""
    for code, part in parts.items():
        separator = " " if code in "bq" else ", "
        name += separator + part
    return name[len(", ") :]


def _identity(parts: dict[str, str], dates: str) -> str:
    """A key that is equal for the headings of one person.

    Dates tell namesakes apart. Without them, titles and fuller forms have to.
    """
    family, _, given = parts["a"].partition(",")
    life = _life_key(read_life(dates)) or dates
    if not life:
        additions = [part for code, part in parts.items() if code != "a"]
        return key(" ".join([given, family, *additions]))
    given, _, _ = _FULLER_FORM.sub("", given).partition(",")
    given = _TITLE.sub("", given.strip())
    numeral = parts.get("b", "")
    return key(" ".join([given, family, numeral, life]))


def _name_parts(subfields: Sequence[Subfield]) -> dict[str, str]:
    """The text of each subfield, with repeated ones joined."""
    parts: dict[str, str] = {}
    for code, value in subfields:
        text = _dates(value) if code == "d" else heading(value)
        if text and code in parts:
            parts[code] += f", {text}"
        elif text:
            parts[code] = text
    return parts


def _dates(text: str) -> str:
    """The dates in $d without the punctuation around them."""
    return without_parentheses(trim(text).strip('"'))


def _life_key(life: Life) -> str:
    """A key that is the same for "d. 1778" and "-1778", and with or without a question mark."""
    if life.birth and life.death:
        return f"{certain_span(life.birth)} {certain_span(life.death)}"
    if life.birth:
        return f"b {certain_span(life.birth)}"
    if life.death:
        return f"d {certain_span(life.death)}"
    if life.active:
        return f"fl {certain_span(life.active)}"
    return ""
