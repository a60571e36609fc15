"""The country of a place of publication, from the codes that its records have in 008."""

import csv
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from pymarc import Record

from lodserver.convert.marc.kinds import control_value
from lodserver.convert.marc.places import USA, place, state_of_usa
from lodserver.convert.marc.shipped import COUNTRIES
from lodserver.convert.marc.things import Pair, Thing, Things

# Catalogues have the odd wrong code. Any more of another, and there may be two towns of one name.
_AGREEMENT = 0.9


class Area(NamedTuple):
    """A country, a state of the USA, or a part of Great Britain."""

    country: str
    state: str = ""


@cache
def _areas() -> dict[str, Area]:
    """What each of MARC's country codes stands for."""
    areas = {}
    for row in csv.DictReader(COUNTRIES.read_text(encoding="utf-8").splitlines()):
        for code in row["codes"].split():
            areas[code] = Area(row["country"], row["state"])
    return areas


class Countries:
    """Counts the country codes of each place of publication, and then says where it lies."""

    def __init__(self, things: Things) -> None:
        self._things = things
        self._codes: dict[str, Counter[Area]] = defaultdict(Counter)  # By the place's IRI.
        self.placed = 0
        self.disputed: list[str] = []  # The IRIs of places whose records disagree.

    def note(self, record: Record, pairs: list[Pair]) -> None:
        """Counts a record's code for its first place of publication, which the code refers to."""
        code = control_value(record, "008")[15:18].strip().lower()
        if code not in _areas():
            return
        for predicate, value in pairs:
            if predicate == self._things.term.publicationPlace and isinstance(value, Thing):
                self._codes[value.iri][_areas()[code]] += 1
                return

    def locate(self, unplaced: Container[str]) -> Iterator[tuple[str, Thing]]:
        """The IRI of each of these places whose records agree, with its country or state."""
        countries = set()
        for area in _areas().values():
            country = self._place(area)
            if country:
                countries.add(country.iri)
        for iri, codes in sorted(self._codes.items()):
            if iri not in unplaced or iri in countries:
                continue
            larger = self._agreed_place(codes)
            if larger:
                self.placed += 1
                yield iri, larger
            else:
                self.disputed.append(iri)

    def _agreed_place(self, codes: Counter[Area]) -> Thing | None:
        """The state that nearly all the codes name, or else the country."""
        needed = _AGREEMENT * codes.total()
        commonest = max(codes, key=lambda area: codes[area])
        if commonest.state and codes[commonest] >= needed:
            return self._place(commonest)
        in_country = sum(codes[area] for area in codes if area.country == commonest.country)
        if in_country >= needed:
            return self._place(Area(commonest.country))
        return None

    def _place(self, area: Area) -> Thing | None:
        """The place under the IRI that headings and imprints give it."""
        if area.state and area.country == USA:
            return state_of_usa(self._things, area.state)
        return place(self._things, area.state or area.country)
