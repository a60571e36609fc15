"""What a row of the mapping can make of subfields: the entries of its column `value`."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pymarc import Subfield

from lodserver.convert.marc import codes, people, places
from lodserver.convert.marc.cleaning import heading, key, tidy, trim
from lodserver.convert.marc.dates import read_imprint_date, read_life
from lodserver.convert.marc.imprints import publishers
from lodserver.convert.marc.things import Thing, Things, Value, typed
from lodserver.convert.marc.times import FUZZY, Event, Time, read_event, read_time
from lodserver.rdf.namespaces import FOAF, XSD
from lodserver.rdf.terms import Literal


class Source(NamedTuple):
    """The subfields that a row picks from one field."""

    things: Things
    subfields: Sequence[Subfield]
    indicator: str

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
        # A main heading with a comma before its dates is mostly an inverted name.
        if event and (code != "a" or "," not in event.name or event.time.start == event.time.end):
            found.append(source.things.event(event))
    return found


def _local_events(source: Source) -> list[Thing | None]:
    """A name such as "Siege, 1565" says little without its place, which is the first subfield."""
    where = places.place(source.things, source.subfields[0].value)
    events = (read_event(text) for _, text in source.subfields[1:])
    return [source.things.event(event, where) for event in events if event]


def _meeting(source: Source) -> list[Thing | None]:
    name = " ".join(heading(text) for code, text in source.subfields if code != "d")
    dates = [heading(text).strip("()") for code, text in source.subfields if code == "d"]
    time = read_time(dates[0] if dates else "")
    return [source.things.event(Event(name, time))]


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
