"""Places, and which of them a bare name stands for."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from pymarc import Subfield

from lodserver.convert.marc.cleaning import heading, key
from lodserver.convert.marc.shipped import REGIONS, STATES
from lodserver.convert.marc.things import Thing, Things, typed
from lodserver.rdf.namespaces import DCT, RDFS, SCHEMA
from lodserver.rdf.terms import Literal

LEVELS = {"a": "Country", "b": "State", "c": "County", "d": "City"}
_KINDS_OF_PLACE = frozenset({"state", "province", "republic", "federation", "colony", "region"})
_NOWHERE = frozenset({"", "s l", "sl", "n p", "place of publication not identified"})
# An imprint's place often runs on into the printer's words.
_RUN_ON = re.compile(r"[ ,.:]*\b(?:re-?)?(?:printed|published)\b.*|\s*[:;].*", re.IGNORECASE)
_QUALIFIED = re.compile(r"([^,()]+?)(?:[ ,]*\(([^,()]+)\)|, ?([^,()]+)| ([A-Z][\w. ]{1,5}))")


@cache
def _states() -> dict[str, str]:
    """Cataloguing rules shorten the states of the USA, but 752 spells them out."""
    _, *rows = csv.reader(STATES.read_text(encoding="utf-8").splitlines())
    found = {name: state for state, short in rows for name in short.lower().split()}
    # Georgia is a country too.
    return found | {
        state.replace(" ", "").lower(): state for state, _ in rows if state != "Georgia"
    }


@cache
def _countries() -> dict[str, str]:
    """The country of each state or region that headings name without it, by the region's key."""
    found = dict.fromkeys(_states(), "United States")
    for row in csv.DictReader(REGIONS.read_text(encoding="utf-8").splitlines()):
        for region in row["regions"].split(";"):
            found[key(region).replace(" ", "")] = row["country"]
    return found


def larger_place(name: str) -> str:
    """The name of the place that `name` lies in, as far as the name tells, or else ""."""
    name, _, qualifier = heading(name).removesuffix(")").partition(" (")
    qualifier = qualifier.partition(":")[0].rpartition(",")[2].strip()
    if not qualifier and "," in name:
        return name.rpartition(",")[2].strip()
    if qualifier and key(qualifier) not in _KINDS_OF_PLACE:
        return qualifier
    return _countries().get(key(name).replace(" ", ""), "")


def country_of(name: str) -> str:
    """The name of the largest place that `name` is known to lie in, or else its own."""
    larger = larger_place(name)
    return country_of(larger) if larger else heading(name)


def place(things: Things, name: str) -> Thing | None:
    name = heading(_RUN_ON.sub("", name))
    if key(name) in _NOWHERE:
        return None
    if match := _QUALIFIED.fullmatch(name):
        town, qualifier = filter(None, match.groups())
        if state := _states().get(key(qualifier).replace(" ", "")):
            levels = Subfield("a", "United States"), Subfield("b", state)
            if key(town) and (whole := hierarchy(things, levels)[0]):
                iri = things.iri("place", *(key(text) for _, text in levels), key(town))
                always = (*typed(SCHEMA.Place), (DCT.isPartOf, whole))
                return Thing(iri, ((RDFS.label, Literal(town)),), always)
    return Thing(
        things.iri("place", key(name)), ((RDFS.label, Literal(name)),), typed(SCHEMA.Place)
    )


def hierarchy(things: Things, subfields: Sequence[Subfield]) -> list[Thing | None]:
    """The smallest place named, as part of the larger ones.

    Further cities in the same field need not lie in that country, so they stand alone.
    """
    smallest, keys = None, []
    for level, class_ in LEVELS.items():
        names = (heading(value).removesuffix(" (State)") for c, value in subfields if c == level)
        if name := next(filter(key, names), ""):
            keys.append(key(name))
            always = typed(SCHEMA.Place, things.term.iri + class_)
            smallest = Thing(
                things.iri("place", *keys),
                ((RDFS.label, Literal(name)),),
                (*always, (DCT.isPartOf, smallest)) if smallest else always,
            )
    cities = [value for code, value in subfields if code == "d"]
    return [smallest, *(place(things, city) for city in cities[1:])]


def fuller_places(root: str, iris: Iterable[str], levels: Mapping[str, str]) -> dict[str, str]:
    """Leads from "London" to "England, London" if the catalogue knows no other London.

    `levels` has the class of each place that a hierarchy names. No other place takes in a bare
    name, or one book from "London, Ohio" would move all of London there.
    """
    by_name: dict[str, list[list[str]]] = {}
    for iri in iris:
        path = iri.removeprefix(root).split("/")
        by_name.setdefault(path[-1], []).append(path)
    found = {}
    qualified: dict[str, set[str]] = {}
    for paths in by_name.values():
        fullest = [path for path in paths if not any(_shortens(path, other) for other in paths)]
        for path in paths:
            fitting = [other for other in fullest if _shortens(path, other)]
            # A state is not the city of the same name inside it, though a bare name is.
            iri = root + "/".join(path)
            if len(fitting) == 1 and (len(path) == 1 or fitting[0][: len(path)] != path):
                fuller = root + "/".join(fitting[0])
                if fuller in levels and levels.get(iri) != "Country" and path != ["georgia"]:
                    found[iri] = fuller
            iri = found.get(iri, iri)
            for qualifier in [*path[:-1], *["state"] * (len(path) == 2)]:
                qualified.setdefault(f"{path[-1]}-{qualifier}", set()).add(iri)
    # As "London (England)" and "New York (State)".
    for name, meant in qualified.items():
        if by_name.get(name) == [[name]] and len(meant) == 1:
            found[root + name] = min(meant)
    return found


def _shortens(path: list[str], other: list[str]) -> bool:
    remaining = iter(other)
    return len(path) < len(other) and all(step in remaining for step in path)
