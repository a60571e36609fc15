"""Places, and which of them a bare name stands for."""

import re
from collections.abc import Iterable, Sequence

from pymarc import Subfield

from lodserver.convert.marc.cleaning import heading, key
from lodserver.convert.marc.things import Thing, Things, typed
from lodserver.rdf.namespaces import DCT, RDFS, SCHEMA
from lodserver.rdf.terms import Literal

_LEVELS = {"a": "Country", "b": "State", "c": "County", "d": "City"}
_NOWHERE = frozenset({"", "s l", "sl", "n p", "place of publication not identified"})
# An imprint's place often runs on into the printer's words.
_RUN_ON = re.compile(r"[ ,.:]*\b(?:re-?)?(?:printed|published)\b.*|\s*[:;].*", re.IGNORECASE)


def place(things: Things, name: str) -> Thing | None:
    name = heading(_RUN_ON.sub("", name))
    if key(name) in _NOWHERE:
        return None
    return Thing(
        things.iri("place", key(name)), ((RDFS.label, Literal(name)),), typed(SCHEMA.Place)
    )


def hierarchy(things: Things, subfields: Sequence[Subfield]) -> list[Thing | None]:
    """The smallest place named, as part of the larger ones.

    Further cities in the same field need not lie in that country, so they stand alone.
    """
    smallest, keys = None, []
    for level, class_ in _LEVELS.items():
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


def fuller_places(root: str, iris: Iterable[str], countries: Iterable[str]) -> dict[str, str]:
    """Leads from "London" to "England, London" if the catalogue knows no other London."""
    by_name: dict[str, list[list[str]]] = {}
    for iri in iris:
        path = iri.removeprefix(root).split("/")
        by_name.setdefault(path[-1], []).append(path)
    found = {}
    for paths in by_name.values():
        fullest = [path for path in paths if not any(_shortens(path, other) for other in paths)]
        for path in paths:
            fitting = [other for other in fullest if _shortens(path, other)]
            # A state is not the city of the same name inside it, though a bare name is.
            if len(fitting) == 1 and (len(path) == 1 or fitting[0][: len(path)] != path):
                found[root + "/".join(path)] = root + "/".join(fitting[0])
    for country in countries:
        found.pop(country, None)
    return found


def _shortens(path: list[str], other: list[str]) -> bool:
    remaining = iter(other)
    return len(path) < len(other) and all(step in remaining for step in path)
