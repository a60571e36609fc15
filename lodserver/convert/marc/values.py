"""What a row of the mapping can make of subfields: the entries of its column `value`."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pymarc import Subfield

from lodserver.convert.common.text import heading, key, tidy, trim
from lodserver.convert.common.times import FUZZY, Event, Time, read_event, read_time
from lodserver.convert.marc import codes, people, places
from lodserver.convert.marc.dates import Life, read_imprint_date, read_life
from lodserver.convert.marc.headings import SUBDIVISIONS, heading_parts
from lodserver.convert.marc.imprints import publishers
from lodserver.convert.marc.materials import material
from lodserver.convert.marc.namesakes import PLACE, Mark
from lodserver.convert.marc.things import Thing, Things, Value, typed
from lodserver.rdf.namespaces import FOAF, XSD
from lodserver.rdf.terms import Literal

_VAGUE_YEARS = 10  # A guess that spans so many gives no year.


class Source(NamedTuple):
    """The subfields that a row picks from one field."""

    things: Things
    subfields: Sequence[Subfield]
    indicator: str  # The first one.
    field: Sequence[Subfield] = ()  # All of them, picked or not.

    def first(self, code: str) -> str:
        """The first subfield of the whole field that has this code, or ""."""
        for subfield in self.field:
            if subfield.code == code:
                return subfield.value
        return ""

    def texts(self, clean: Callable[[str], str] = tidy) -> list[str]:
        """The text of each picked subfield, cleaned, and without the empty ones."""
        texts = []
        for subfield in self.subfields:
            text = clean(subfield.value)
            if text:
                texts.append(text)
        return texts

    def joined(self) -> str:
        """The picked subfields as one text."""
        return " ".join(self.texts())

    def times(self, times: Iterable[Time | None]) -> list[Thing | None]:
        """The resources for those of the times that are known."""
        return [self.things.time(time) for time in times if time]


Maker = Callable[[Source], Sequence[Value | None]]


def _literals(*texts: str) -> list[Literal]:
    return [Literal(text) for text in texts if text]


def _each(make: Callable[[Things, str], Thing | None], clean: Callable[[str], str] = tidy) -> Maker:
    """A maker that gives a resource for each subfield."""
    return lambda source: [make(source.things, text) for text in source.texts(clean)]


def _organisation(things: Things, name: str, *classes: str) -> Thing | None:
    if not key(name):
        return None
    iri = things.iri("organisation", key(name))
    return Thing(iri, ((FOAF.name, Literal(name)),), typed(FOAF.Organization, *classes))


def _publishers(source: Source) -> list[Thing | None]:
    found = []
    for statement in source.texts():
        for name in publishers(statement):
            found.append(_organisation(source.things, name, source.things.term.Publisher))
    return found


def _languages(source: Source) -> list[Thing]:
    found = []
    for text in source.texts():
        found += codes.languages(source.things, text)
    return found


def _events(source: Source) -> list[Thing | None]:
    """The events among a heading and its subdivisions."""
    found = []
    for code, text in source.subfields:
        event = read_event(text)
        if not event:
            continue
        if code != "a":
            country = places.country_of(source.first("z"))
            found.append(_held_in(source.things.event(event), country))
        # A main heading with a comma before its dates is mostly an inverted name.
        elif "," not in event.name or event.time.start == event.time.end:
            found.append(source.things.event(event))
    return found


def _local_events(source: Source) -> list[Thing | None]:
    """The events, each with the place in the first subfield: "Siege, 1565" says little alone."""
    place_name, *subdivisions = [subfield.value for subfield in source.subfields]
    place = places.place(source.things, place_name)
    country = places.country_of(place_name)
    found = []
    for text in subdivisions:
        event = read_event(text)
        if event:
            found.append(_held_in(source.things.event(event, place), country))
    return found


def _meeting(source: Source) -> list[Thing | None]:
    """The meeting that a field names, with its date from $d and its town from $c."""
    name_parts = []
    dates = []
    for code, text in source.subfields:
        if code == "d":
            dates.append(heading(text).strip("()"))
        else:
            name_parts.append(heading(text))
    date = dates[0] if dates else ""
    event = source.things.event(Event(" ".join(name_parts), read_time(date)))
    town = re.split("[,(]", source.first("c").strip("( "))[0]
    return [_held_in(event, heading(town))]


def _held_in(event: Thing | None, place: str) -> Thing | None:
    """The event, marked as different from any of its name that was held elsewhere."""
    if not event or not key(place):
        return event
    return event._replace(marks=frozenset([Mark(PLACE, key(place), place)]))


def _whole_heading(source: Source, skipped: int) -> list[Thing | None]:
    """The concept for a heading with all its subdivisions, if it has any."""
    subfield_codes = [subfield.code for subfield in source.subfields]
    # In a name with a title, $p continues the title.
    title_code = "t" if "t" in subfield_codes else "p"
    parts = heading_parts(source.subfields, cut_at=SUBDIVISIONS + title_code)
    if len(parts) < 2 or subfield_codes[0] in SUBDIVISIONS:
        return []
    return [source.things.topic([heading(part) for part in parts], skipped)]


def _earliest_year(source: Source) -> list[Literal]:
    years = []
    for text in source.texts():
        time = read_imprint_date(text)
        if not time.start:
            continue
        # "18--" is no year, though "181-" is near enough.
        is_vague = time.kind == FUZZY and (time.end or 0) - time.start >= _VAGUE_YEARS
        if not is_vague:
            years.append(time.start)
    if not years:
        return []
    return [Literal(str(min(years)), "", XSD.gYear)]


def _time(text: str) -> Time:
    """The time in a text, which may be that of an event."""
    event = read_event(text)
    if event:
        return event.time
    return read_time(text)


def _name(source: Source) -> people.Name:
    return people.split_name(source.joined(), source.indicator)


def _life(source: Source) -> Life:
    """The dates in the first subfield."""
    texts = source.texts()
    if not texts:
        return Life()
    return read_life(texts[0])


# Values of the record itself.
TEXTS: dict[str, Maker] = {
    "text": lambda source: _literals(trim(source.joined())),
    "note": lambda source: _literals(source.joined()),
    "each": lambda source: _literals(*source.texts(trim)),
    "link": lambda source: [codes.web_address(text) for text in source.texts()],
    "year": _earliest_year,
}
# Shared resources. The first that a field gives is its heading.
RESOURCES: dict[str, Maker] = {
    "person": lambda source: [people.person(source.things, source.subfields, source.indicator)],
    "organisation": lambda source: [_organisation(source.things, heading(source.joined()))],
    "publisher": _publishers,
    "meeting": _meeting,
    "topic": lambda source: [source.things.topic(source.texts(heading))],
    "subdivided topic": lambda source: _whole_heading(source, skipped=0),
    "subdivided name": lambda source: _whole_heading(source, skipped=1),
    "material": lambda source: [material(source.things, text) for _, text in source.subfields],
    "genre": _each(Things.genre, heading),
    "place": _each(places.place),
    "country, state, city": lambda source: places.hierarchy(source.things, source.subfields),
    "language": _languages,
    "time": lambda source: source.times(map(_time, source.texts())),
    "date": lambda source: source.times(map(read_imprint_date, source.texts())),
    "event": _events,
    "place, event": _local_events,
}
# Values of the field's heading.
DETAILS: dict[str, Maker] = {
    "family name": lambda source: _literals(_name(source).family),
    "given name": lambda source: _literals(_name(source).given),
    "birth": lambda source: source.times([_life(source).birth]),
    "death": lambda source: source.times([_life(source).death]),
    "activity": lambda source: source.times([_life(source).active]),
    "role": _each(codes.role),
    "authority": lambda source: [codes.authority(text) for text in source.texts()],
}
MAKERS = TEXTS | RESOURCES | DETAILS
OMIT = "omit"
LINKED = "linked field"  # Read by the rows of the field that $6 names.
WHOLE_HEADINGS = ("subdivided topic", "subdivided name")
