"""The shared resources that headings stand for, and the classes that describe them."""

from typing import NamedTuple

from lodserver.convert.common.text import key, slug
from lodserver.convert.common.times import FUZZY, INTERVAL, PLAIN, YEAR, Event, Time
from lodserver.convert.marc.dates import year_label
from lodserver.convert.marc.headings import SEPARATOR
from lodserver.convert.marc.namesakes import Marks
from lodserver.rdf.namespaces import (
    DCT,
    FOAF,
    PUBLICATION_PLACE,
    RDF,
    RDFS,
    SCHEMA,
    SERIES_STATEMENT,
    SKOS,
    XSD,
    Namespace,
)
from lodserver.rdf.terms import Literal, Term

# What Dublin Core and FOAF have no word for. It is defined under the catalogue's own base.
# Each class has a label, and may have a superclass: another of these, or an IRI.
CLASSES = {
    PLAIN: ("Time", ""),
    YEAR: ("Year", PLAIN),
    INTERVAL: ("Interval", PLAIN),
    FUZZY: ("Fuzzy interval", PLAIN),
    "Event": ("Event", SCHEMA.Event),
    "Publisher": ("Publisher", FOAF.Agent),
    "Role": ("Role", ""),
    "Country": ("Country", SCHEMA.Place),
    "State": ("State", SCHEMA.Place),
    "County": ("County", SCHEMA.Place),
    "City": ("City", SCHEMA.Place),
}
# The standard properties that its own ones refine. A site finds its facets and words by these.
SUPERPROPERTIES = {"publicationPlace": PUBLICATION_PLACE, "series": SERIES_STATEMENT}


class Thing(NamedTuple):
    """One mention of a shared resource, such as a person or a place.

    Of all its mentions, the commonest gives the `about`, and every one gives its `always`.
    """

    iri: str
    about: tuple[tuple[str, "Value"], ...]
    always: tuple[tuple[str, "Value"], ...] = ()
    marks: Marks = frozenset()  # What tells it from its namesakes.

    @property
    def name(self) -> "Value":
        """Its name or label, which is the first thing said about it."""
        _, name = self.about[0]
        return name


Value = Term | Thing
Pair = tuple[str, Value]


def typed(*classes: str) -> tuple[tuple[str, Value], ...]:
    """The pairs that put a thing in these classes."""
    return tuple((RDF.type, class_) for class_ in classes)


def labelled(label: str) -> tuple[tuple[str, Value], ...]:
    """The `about` of a thing that has only a label."""
    return ((RDFS.label, Literal(label)),)


class Things:
    """Makes shared resources under a base. An IRI follows from a name, and so never varies."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.term = Namespace(f"{base}term/")
        self.scheme = f"{base}topics"

    def iri(self, kind: str, *keys: str) -> str:
        """An IRI such as place/england/london after the base, with a step for each key."""
        path = "/".join(map(slug, keys))
        return f"{self.base}{kind}/{path}"

    def time(self, time: Time) -> Thing | None:
        """The resource for a time. It is named by its years, or else by its text."""
        if time.kind == PLAIN:
            name = key(time.text)
            if not name:
                return None
            return Thing(self.iri("time/text", name), labelled(time.text), typed(self.term.Time))
        label = year_label(time.start) if time.kind == YEAR else time.text
        about = labelled(label) + self._years(time)
        return Thing(f"{self.base}time/{span(time)}", about, typed(self.term.iri + time.kind))

    def event(self, event: Event, place: Thing | None = None) -> Thing | None:
        """The resource for an event, named by its name and its years."""
        name = key(event.name)
        if not name:
            return None
        label = event.name
        if event.time.text not in label:
            label += f", {event.time.text}"
        about = labelled(label) + self._years(event.time)
        time = self.time(event.time)
        if time:
            about += ((self.term.time, time),)
            when = _time_key(event.time)
            name = name.removesuffix(f" {when}") + f" {when}"  # "War of 1812" has it already.
        always = typed(self.term.Event)
        if place:
            always += ((DCT.spatial, place),)
        return Thing(self.iri("event", name), about, always)

    def _years(self, time: Time) -> tuple[Pair, ...]:
        """The pairs for a time's start and end, as far as it has them."""
        pairs = []
        if time.start is not None:
            pairs.append((self.term.startYear, Literal(str(time.start), "", XSD.integer)))
        if time.end is not None:
            pairs.append((self.term.endYear, Literal(str(time.end), "", XSD.integer)))
        return tuple(pairs)

    def topic(self, parts: list[str], skipped: int = 0) -> Thing | None:
        """The concept for a heading, below each heading that it subdivides.

        The first `skipped` parts are no concept by themselves, but a person or a place, say.
        """
        parts = [part for part in parts if key(part, accents=True)]
        keys = [key(part, accents=True) for part in parts]  # In French, pêche is not péché.
        topic = None
        for length in range(skipped + 1, len(parts) + 1):
            always = (*typed(SKOS.Concept), (SKOS.inScheme, self.scheme))
            if topic:
                always += ((SKOS.broader, topic),)
            label = Literal(SEPARATOR.join(parts[:length]))
            topic = Thing(self.iri("topic", *keys[:length]), ((SKOS.prefLabel, label),), always)
        return topic

    def genre(self, label: str) -> Thing | None:
        """The class of the documents of a genre."""
        name = key(label, accents=True)
        if not name:
            return None
        always = (*typed(RDFS.Class), (RDFS.subClassOf, FOAF.Document))
        return Thing(self.iri("genre", name), labelled(label), always)


def _time_key(time: Time) -> str:
    if time.kind == PLAIN:
        return key(time.text)
    return certain_span(time).replace("-", " ")


def span(time: Time) -> str:
    """A time's years for an IRI, such as 1775, 1702-1713, ca-1775, 30bc-284 and from-1976."""
    if time.kind == FUZZY:
        return f"ca-{certain_span(time)}"
    return certain_span(time)


def certain_span(time: Time) -> str:
    """A time's years for an IRI, without any mark of doubt."""
    years = [_year_in_iri(year) for year in (time.start, time.end) if year]
    if time.kind != INTERVAL and time.start == time.end:
        del years[1:]
    text = "-".join(years)
    if time.start is None:
        return f"to-{text}"
    if time.end is None:
        return f"from-{text}"
    return text


def _year_in_iri(year: int) -> str:
    if year < 0:
        return f"{-year}bc"
    return str(year)
