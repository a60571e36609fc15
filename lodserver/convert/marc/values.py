"""What a row of the mapping can make of subfields: the entries of its column `value`."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pymarc import Subfield

from lodserver.convert.marc import codes, people, places
from lodserver.convert.marc.cleaning import heading, key, tidy, trim
from lodserver.convert.marc.dates import read_imprint_date, read_life
from lodserver.convert.marc.headings import SUBDIVISIONS, heading_parts
from lodserver.convert.marc.imprints import publishers
from lodserver.convert.marc.materials import material
from lodserver.convert.marc.namesakes import PLACE, Mark
from lodserver.convert.marc.things import Thing, Things, Value, typed
from lodserver.convert.marc.times import FUZZY, Event, Time, read_event, read_time
from lodserver.rdf.namespaces import FOAF, XSD
from lodserver.rdf.terms import Literal


class Source(NamedTuple):
    """The subfields that a row picks from one field."""

    things: Things
    subfields: Sequence[Subfield]
    indicator: str
    field: Sequence[Subfield] = ()  # All of them, picked or not.

    def first(self, code: str) -> str:
        """The first subfield of the whole field that has this code, or ""."""
        return next((subfield.value for subfield in self.field if subfield.code == code), "")

    def texts(self, clean: Callable[[str], str] = tidy) -> list[str]:
        return [text for _, value in self.subfields if (text := clean(value))]

    def joined(self) -> str:
        return " ".join(self.texts())

    def times(self, times: Iterable[Time | None]) -> list[Thing | None]:
        return [self.things.time(time) for time in times if time]


Maker = Callable[[Source], Sequence[Value | None]]


def _literals(*texts: str) -> list[Literal]:
    return [Literal(text) for text in texts if text]


def _organisation(things: Things, name: str, *classes: str) -> Thing | None:
    if not key(name):
        return None
    iri = things.iri("organisation", key(name))
    return Thing(iri, ((FOAF.name, Literal(name)),), typed(FOAF.Organization, *classes))


def _publishers(source: Source) -> list[Thing | None]:
    names = [name for statement in source.texts() for name in publishers(statement)]
    return [_organisation(source.things, name, source.things.term.Publisher) for name in names]


def _events(source: Source) -> list[Thing | None]:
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
    """A name such as "Siege, 1565" says little without its place, which is the first subfield."""
    name = source.subfields[0].value
    where, country = places.place(source.things, name), places.country_of(name)
    events = (read_event(text) for _, text in source.subfields[1:])
    return [_held_in(source.things.event(event, where), country) for event in events if event]


def _meeting(source: Source) -> list[Thing | None]:
    name = " ".join(heading(text) for code, text in source.subfields if code != "d")
    dates = [heading(text).strip("()") for code, text in source.subfields if code == "d"]
    time = read_time(dates[0] if dates else "")
    town = source.first("c").strip("( ").replace("(", ",").partition(",")[0]
    return [_held_in(source.things.event(Event(name, time)), heading(town))]


def _held_in(event: Thing | None, place: str) -> Thing | None:
    """The event, marked as different from any of its name that was held elsewhere."""
    if not event or not key(place):
        return event
    return event._replace(marks=frozenset([Mark(PLACE, key(place), place)]))


def _whole_heading(source: Source, skipped: int) -> list[Thing | None]:
    """The concept for a heading with all its subdivisions, if it has any."""
    codes = [subfield.code for subfield in source.subfields]
    # In a name with a title, $p continues the title.
    cut_at = SUBDIVISIONS + ("t" if "t" in codes else "p")
    parts = [heading(part) for part in heading_parts(source.subfields, cut_at)]
    if len(parts) < 2 or codes[0] in SUBDIVISIONS:
        return []
    return [source.things.topic(parts, skipped)]


def _years(source: Source) -> list[Literal]:
    # "18--" is no year, though "181-" is near enough.
    years = [
        time.start
        for time in map(read_imprint_date, source.texts())
        if time.start and (time.kind != FUZZY or (time.end or 0) - time.start < 10)
    ]
    return [Literal(str(min(years)), "", XSD.gYear)] if years else []


def _time(text: str) -> Time:
    return event.time if (event := read_event(text)) else read_time(text)


# Values of the record itself.
TEXTS: dict[str, Maker] = {
    "text": lambda s: _literals(trim(s.joined())),
    "note": lambda s: _literals(s.joined()),
    "each": lambda s: _literals(*s.texts(trim)),
    "link": lambda s: [codes.web_address(text) for text in s.texts()],
    "year": _years,
}
# Shared resources. The first that a field gives is its heading.
RESOURCES: dict[str, Maker] = {
    "person": lambda s: [people.person(s.things, s.subfields, s.indicator)],
    "organisation": lambda s: [_organisation(s.things, heading(s.joined()))],
    "publisher": _publishers,
    "meeting": _meeting,
    "topic": lambda s: [s.things.topic(s.texts(heading))],
    "subdivided topic": lambda s: _whole_heading(s, skipped=0),
    "subdivided name": lambda s: _whole_heading(s, skipped=1),
    "material": lambda s: [material(s.things, code) for _, code in s.subfields],
    "genre": lambda s: [s.things.genre(text) for text in s.texts(heading)],
    "place": lambda s: [places.place(s.things, text) for text in s.texts()],
    "country, state, city": lambda s: places.hierarchy(s.things, s.subfields),
    "language": lambda s: [
        found for text in s.texts() for found in codes.languages(s.things, text)
    ],
    "time": lambda s: s.times(map(_time, s.texts())),
    "date": lambda s: s.times(map(read_imprint_date, s.texts())),
    "event": _events,
    "place, event": _local_events,
}
# Values of the field's heading.
DETAILS: dict[str, Maker] = {
    "family name": lambda s: _literals(people.split_name(s.joined(), s.indicator).family),
    "given name": lambda s: _literals(people.split_name(s.joined(), s.indicator).given),
    "birth": lambda s: s.times(read_life(text).birth for text in s.texts()[:1]),
    "death": lambda s: s.times(read_life(text).death for text in s.texts()[:1]),
    "activity": lambda s: s.times(read_life(text).active for text in s.texts()[:1]),
    "role": lambda s: [codes.role(s.things, text) for text in s.texts()],
    "authority": lambda s: [codes.authority(text) for text in s.texts()],
}
MAKERS = TEXTS | RESOURCES | DETAILS
OMIT = "omit"
LINKED = "linked field"  # Read by the rows of the field that $6 names.
WHOLE_HEADINGS = ("subdivided topic", "subdivided name")
