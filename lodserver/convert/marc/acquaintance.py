"""Whether two people can have known each other."""

from typing import NamedTuple

from lodserver.convert.marc.things import Thing, Things
from lodserver.rdf.terms import Literal

LONGEST_LIFE = 100


class Span(NamedTuple):
    first: int
    last: int


def may_have_met(things: Things, one: Thing, other: Thing, published: int | None) -> bool:
    """Whether their lives overlap. Of a person without dates only the year `published` is known."""
    first, second = _life(things, one), _life(things, other)
    if not first and not second:
        return True
    if published is not None:
        first = first or Span(published, published)
        second = second or Span(published, published)
    if not first or not second:
        return True
    return first.first <= second.last and second.first <= first.last


def _life(things: Things, person: Thing) -> Span | None:
    births = _years(things, person, things.term.birth)
    deaths = _years(things, person, things.term.death)
    active = _years(things, person, things.term.activity)
    if births and deaths:
        return Span(min(births), max(deaths))
    if births:
        return Span(min(births), min(births) + LONGEST_LIFE)
    if deaths:
        return Span(max(deaths) - LONGEST_LIFE, max(deaths))
    if active:
        return Span(min(active), max(active))
    return None


def _years(things: Things, person: Thing, predicate: str) -> list[int]:
    time = dict(person.about).get(predicate)
    if not isinstance(time, Thing):
        return []
    about = dict(time.about)
    ends = [about.get(things.term.startYear), about.get(things.term.endYear)]
    return [int(year.value) for year in ends if isinstance(year, Literal)]
