"""Personal names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Subfield

from lodserver.convert.marc.cleaning import heading, key, trim
from lodserver.convert.marc.dates import Life, read_life, without_parentheses
from lodserver.convert.marc.things import Thing, Things, span, typed
from lodserver.rdf.namespaces import FOAF, RDFS
from lodserver.rdf.terms import Literal

_CLOSING_DATES = re.compile(
    r"(?:\A|(?<=[ ,]))(?:(?:b|d|ca|fl)\. ?\d{4}|\d{4}\??-)[\d?-]*\.?\s*\Z"
    r"|\(\d{4}\??[-–][\d?. ]*\)[ .,]*\Z"
)
_FULLER_FORM = re.compile(r"(?<=\.) ?\([^()]*\)")
_TITLE = re.compile(r" (?:Sir|Lord|Lady|Earl|Baron(?:ess)?|Viscount|Duke|Duchess|marquis)\b.*")
_PASTED_CODE = re.compile("[ǂ‡]([a-z])")


def with_dates_apart(subfields: Sequence[Subfield]) -> Sequence[Subfield]:
    """Moves to $d the dates that were keyed into the name, its title or its role."""
    subfields = [part for subfield in subfields for part in _unpasted(subfield)]
    if any(code == "d" for code, _ in subfields):
        return subfields
    for at, (code, value) in enumerate(subfields):
        match = _CLOSING_DATES.search(value)
        if match and code in "ace":
            moved = Subfield(code, value[: match.start()]), Subfield("d", match[0])
            return (*subfields[:at], *moved, *subfields[at + 1 :])
    return subfields


def _unpasted(subfield: Subfield) -> list[Subfield]:
    """A heading copied from another catalogue brings its subfield marks along as text."""
    parts = [subfield.code, *_PASTED_CODE.split(subfield.value)]
    return list(map(Subfield, parts[::2], parts[1::2]))


class Name(NamedTuple):
    family: str
    given: str


def split_name(text: str, form: str) -> Name:
    """`form` is the first indicator: 0 for a forename, 1 for a surname and 3 for a family."""
    text = heading(_FULLER_FORM.sub("", text))
    family, comma, given = text.partition(",")
    if comma and form not in "03":
        return Name(family.strip(), trim(given.partition(",")[0]))
    if form == "3" or (form in "12" and " " not in text):
        return Name(family, "")
    return Name("", family) if form == "0" and " " not in family else Name("", "")


def person(things: Things, subfields: Sequence[Subfield], form: str) -> Thing | None:
    """The person or family that the subfields name. `form` is the first indicator."""
    parts = _name_parts(subfields)
    dates = parts.pop("d", "")
    dates = dates if re.search(r"\d", dates) else ""
    family, _, given = parts.get("a", "").partition(",")
    if not key(family):
        return None
    name = "".join(f"{' ' if code in 'bq' else ', '}{part}" for code, part in parts.items())[2:]
    life = _life_key(read_life(dates)) or dates
    # Dates tell namesakes apart. Without them, titles and fuller forms have to.
    rest = [part for code, part in parts.items() if code == "b" or (code != "a" and not life)]
    if life:
        given = _TITLE.sub("", _FULLER_FORM.sub("", given).partition(",")[0].strip())
    identity = key(" ".join([given, family, *rest, life]))
    about = (
        (FOAF.name, Literal(name)),
        (RDFS.label, Literal(f"{name}, {dates}" if dates else name)),
    )
    class_ = FOAF.Group if form == "3" else FOAF.Person
    return Thing(things.iri("person", identity), about, typed(class_))


def _name_parts(subfields: Sequence[Subfield]) -> dict[str, str]:
    """The text of each subfield, with repeated ones joined."""
    parts: dict[str, str] = {}
    for code, value in subfields:
        text = without_parentheses(trim(value).strip('"')) if code == "d" else heading(value)
        if text and code in parts:
            parts[code] += f", {text}"
        elif text:
            parts[code] = text
    return parts


def _life_key(life: Life) -> str:
    """The same for "d. 1778" and "-1778", and with or without a question mark."""
    birth, death, active = (span(time).removeprefix("ca-") if time else "" for time in life)
    if birth and death:
        return f"{birth} {death}"
    return f"b {birth}" if birth else f"d {death}" if death else f"fl {active}" if active else ""
