"""The shared resources that headings stand for, and the classes that describe them."""

from typing import NamedTuple

from lodserver.convert.marc.cleaning import key, slug
from lodserver.convert.marc.dates import year_label
from lodserver.convert.marc.headings import SEPARATOR
from lodserver.convert.marc.namesakes import Marks
from lodserver.convert.marc.times import FUZZY, INTERVAL, PLAIN, YEAR, Event, Time
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SCHEMA, SKOS, XSD, Namespace
from lodserver.rdf.terms import Literal, Term

# What Dublin Core and FOAF have no word for. It is defined under the catalogue's own base.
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
SUPERPROPERTIES = {
    "publicationPlace": "http://id.loc.gov/vocabulary/relators/pup",
    "series": "http://id.loc.gov/ontologies/bibframe/seriesStatement",
}


class Thing(NamedTuple):
    """One mention. `about` is taken from the commonest mention, `always` from every one."""

    iri: str
    about: tuple[tuple[str, "Value"], ...]
    always: tuple[tuple[str, "Value"], ...] = ()
    marks: Marks = frozenset()  # What tells it from its namesakes.


Value = Term | Thing
Pair = tuple[str, Value]


def typed(*classes: str) -> tuple[tuple[str, Value], ...]:
    return tuple((RDF.type, class_) for class_ in classes)


class Things:
    """Gives each an IRI that follows from its name, and so is the same in every run."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.term = Namespace(f"{base}term/")
        self.scheme = f"{base}topics"

    def iri(self, kind: str, *keys: str) -> str:
        return f"{self.base}{kind}/{'/'.join(map(slug, keys))}"

    def time(self, time: Time) -> Thing | None:
        if time.kind == PLAIN:
            if not (name := key(time.text)):
                return None
            iri = self.iri("time/text", name)
            return Thing(iri, ((RDFS.label, Literal(time.text)),), typed(self.term.Time))
        label = year_label(time.start) if time.kind == YEAR else time.text
        about = ((RDFS.label, Literal(label)), *self._years(time))
        return Thing(f"{self.base}time/{span(time)}", about, typed(self.term.iri + time.kind))

    def event(self, event: Event, place: Thing | None = None) -> Thing | None:
        if not (name := key(event.name)):
            return None
        label, time = event.name, self.time(event.time)
        if event.time.text not in label:
            label += f", {event.time.text}"
        about: list[tuple[str, Value]] = [(RDFS.label, Literal(label)), *self._years(event.time)]
        if time:
            about.append((self.term.time, time))
            years = span(event.time).removeprefix("ca-").replace("-", " ")
            when = key(event.time.text) if event.time.kind == PLAIN else years
            name = f"{name.removesuffix(f' {when}')} {when}"
        always = (*typed(self.term.Event), *([(DCT.spatial, place)] if place else []))
        return Thing(self.iri("event", name), tuple(about), always)

    def _years(self, time: Time) -> list[tuple[str, Value]]:
        years = ((self.term.startYear, time.start), (self.term.endYear, time.end))
        return [(p, Literal(str(year), "", XSD.integer)) for p, year in years if year is not None]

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
        if not (name := key(label, accents=True)):
            return None
        always = (*typed(RDFS.Class), (RDFS.subClassOf, FOAF.Document))
        return Thing(self.iri("genre", name), ((RDFS.label, Literal(label)),), always)


def span(time: Time) -> str:
    """Such as 1775, 1702-1713, ca-1775, 30bc-284 and from-1976."""
    years = [f"{-year}bc" if year < 0 else str(year) for year in (time.start, time.end) if year]
    text = "-".join(years if time.kind == INTERVAL else dict.fromkeys(years))
    opening = "to-" if time.start is None else "from-" if time.end is None else ""
    return "ca-" * (time.kind == FUZZY) + opening + text
