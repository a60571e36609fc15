"""Whether two people can have known each other."""

from typing import NamedTuple

from lodserver.convert.marc.things import Thing, Things
from lodserver.rdf.terms import Literal

LONGEST_LIFE = 100


class Span(NamedTuple):
    """The first and the last year in which a person may have lived."""

    first: int
    last: int


def may_have_met(things: Things, one: Thing, other: Thing, published: int | None) -> bool:
    """Whether the lives of two people overlap, or nothing is known to the contrary.

    A person without dates is taken to have lived in the year `published`.
    """
    one_life = _life(things, one)
    other_life = _life(things, other)
    if published is not None and (one_life or other_life):
        one_life = one_life or Span(published, published)
        other_life = other_life or Span(published, published)
    if not one_life or not other_life:
        return True
    return one_life.first <= other_life.last and other_life.first <= one_life.last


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
    """The start and end of the time that `predicate` leads to, as far as they are known."""
    time = dict(person.about).get(predicate)
    if not isinstance(time, Thing):
        return []
    about = dict(time.about)
    ends = [about.get(things.term.startYear), about.get(things.term.endYear)]
    return [int(year.value) for year in ends if isinstance(year, Literal)]
