"""Places, and which of them a bare name stands for."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from pymarc import Subfield

from lodserver.convert.common.text import heading, key
from lodserver.convert.marc.shipped import REGIONS, STATES
from lodserver.convert.marc.things import Thing, Things, labelled, typed
from lodserver.rdf.namespaces import DCT, SCHEMA

USA = "United States"
LEVELS = {"a": "Country", "b": "State", "c": "County", "d": "City"}  # By subfield of 752.
_KINDS_OF_PLACE = frozenset({"state", "province", "republic", "federation", "colony", "region"})
_NOWHERE = frozenset({"", "s l", "sl", "n p", "place of publication not identified"})
# An imprint's place often runs on into the printer's words.
_RUN_ON = re.compile(r"[ ,.:]*\b(?:re-?)?(?:printed|published)\b.*|\s*[:;].*", re.IGNORECASE)
# As in "Boston (Mass.)", "Boston, Mass." and "Boston Mass."
_QUALIFIED = re.compile(r"([^,()]+?)(?:[ ,]*\(([^,()]+)\)|, ?([^,()]+)| ([A-Z][\w. ]{1,5}))")
_Path = list[str]  # The steps in a place's IRI, such as ["england", "london"].


def _compact_key(name: str) -> str:
    """A key that is the same for "N.Y." and "NY"."""
    return key(name).replace(" ", "")


@cache
def _states() -> dict[str, str]:
    """The states of the USA, by the compact keys of their names and abbreviations.

    Cataloguing rules shorten them, but 752 spells them out.
    """
    found = {}
    for row in csv.DictReader(STATES.read_text(encoding="utf-8").splitlines()):
        state = row["state"]
        for abbreviation in row["abbreviations"].split():
            found[_compact_key(abbreviation)] = state
        if state != "Georgia":  # That is a country too.
            found[_compact_key(state)] = state
    return found


@cache
def _countries() -> dict[str, str]:
    """The country of each state or region that headings name without it, by its compact key."""
    found = dict.fromkeys(_states(), USA)
    for row in csv.DictReader(REGIONS.read_text(encoding="utf-8").splitlines()):
        for region in row["regions"].split(";"):
            found[_compact_key(region)] = row["country"]
    return found


def larger_place(name: str) -> str:
    """The name of the place that `name` lies in, as far as the name tells, or else ""."""
    name, _, in_parentheses = heading(name).removesuffix(")").partition(" (")
    places, _, _ = in_parentheses.partition(":")  # As in "Cork (Ireland : County)".
    qualifier = _after_last_comma(places)
    if not qualifier and "," in name:
        return _after_last_comma(name)
    if qualifier and key(qualifier) not in _KINDS_OF_PLACE:
        return qualifier
    return _countries().get(_compact_key(name), "")


def _after_last_comma(text: str) -> str:
    return text.split(",")[-1].strip()


def country_of(name: str) -> str:
    """The name of the largest place that `name` is known to lie in, or else its own."""
    larger = larger_place(name)
    if larger:
        return country_of(larger)
    return heading(name)


def place(things: Things, name: str) -> Thing | None:
    """The place that a heading or an imprint names, or None for "S.l." and the like."""
    name = heading(_RUN_ON.sub("", name))
    if key(name) in _NOWHERE:
        return None
    town = _town_in_state(things, name)
    if town:
        return town
    return Thing(things.iri("place", key(name)), labelled(name), typed(SCHEMA.Place))


def _town_in_state(things: Things, name: str) -> Thing | None:
    """The town as a part of its state, if the name is one such as "Boston, Mass."."""
    match = _QUALIFIED.fullmatch(name)
    if not match:
        return None
    town, qualifier = [group for group in match.groups() if group]
    state_name = _states().get(_compact_key(qualifier))
    if not state_name or not key(town):
        return None
    always = typed(SCHEMA.Place)
    state = state_of_usa(things, state_name)
    if state:
        always += ((DCT.isPartOf, state),)
    iri = things.iri("place", key(USA), key(state_name), key(town))
    return Thing(iri, labelled(town), always)


def state_of_usa(things: Things, name: str) -> Thing | None:
    """A state as a part of the United States, as a 752 would give it."""
    return _smallest_place(things, [Subfield("a", USA), Subfield("b", name)])


def hierarchy(things: Things, subfields: Sequence[Subfield]) -> list[Thing | None]:
    """The smallest place that a 752 names, as part of the larger ones.

    Further cities in the same field need not lie in that country, so they follow by themselves.
    """
    cities = [value for code, value in subfields if code == "d"]
    further_cities = [place(things, city) for city in cities[1:]]
    return [_smallest_place(things, subfields), *further_cities]


def _smallest_place(things: Things, subfields: Sequence[Subfield]) -> Thing | None:
    smallest = None
    keys = []
    for code, class_ in LEVELS.items():
        name = _first_name(subfields, code)
        if not name:
            continue
        keys.append(key(name))
        always = typed(SCHEMA.Place, things.term.iri + class_)
        if smallest:
            always += ((DCT.isPartOf, smallest),)
        smallest = Thing(things.iri("place", *keys), labelled(name), always)
    return smallest


def _first_name(subfields: Sequence[Subfield], code: str) -> str:
    """The first name in the subfields with this code, or ""."""
    for subfield in subfields:
        if subfield.code == code:
            name = heading(subfield.value).removesuffix(" (State)")
            if key(name):
                return name
    return ""


def fuller_places(root: str, iris: Iterable[str], levels: Mapping[str, str]) -> dict[str, str]:
    """Leads from "London" to "England, London" if the catalogue knows no other London.

    `levels` has the class of each place that a hierarchy names. No other place takes in a bare
    name, or one book from "London, Ohio" would move all of London there.
    """
    by_name: dict[str, list[_Path]] = {}
    for iri in iris:
        path = iri.removeprefix(root).split("/")
        by_name.setdefault(path[-1], []).append(path)
    found = {}
    by_qualified_name: dict[str, set[str]] = {}
    for paths in by_name.values():
        fullest = [path for path in paths if not _longer_paths(path, paths)]
        for path in paths:
            iri = root + "/".join(path)
            fuller_path = _only_fuller_path(path, fullest)
            if fuller_path and levels.get(iri) != "Country":
                fuller = root + "/".join(fuller_path)
                if fuller in levels:
                    found[iri] = fuller
            for name in _qualified_names(path):
                by_qualified_name.setdefault(name, set()).add(found.get(iri, iri))
    for name, meant in by_qualified_name.items():
        occurs_only_bare = by_name.get(name) == [[name]]
        if occurs_only_bare and len(meant) == 1:
            found[root + name] = meant.pop()
    return found


def _only_fuller_path(path: _Path, fullest: list[_Path]) -> _Path | None:
    """The one of the fullest paths that `path` is short for, if there is just one."""
    fitting = _longer_paths(path, fullest)
    if len(fitting) != 1 or path == ["georgia"]:  # That is a country too.
        return None
    (fuller,) = fitting
    # A state is not the city of the same name inside it, though a bare name is.
    if len(path) > 1 and fuller[: len(path)] == path:
        return None
    return fuller


def _longer_paths(path: _Path, others: list[_Path]) -> list[_Path]:
    return [other for other in others if _shortens(path, other)]


def _shortens(path: _Path, other: _Path) -> bool:
    """Whether `path` is `other` with some steps left out."""
    matched = 0
    for step in other:
        if matched < len(path) and step == path[matched]:
            matched += 1
    return matched == len(path) and len(path) < len(other)


def _qualified_names(path: _Path) -> list[str]:
    """How a place would be named in an IRI by "London (England)" or "New York (State)"."""
    *larger, name = path
    names = [f"{name}-{qualifier}" for qualifier in larger]
    if len(larger) == 1:
        names.append(f"{name}-state")
    return names
