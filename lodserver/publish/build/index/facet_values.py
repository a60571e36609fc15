"""Which properties give an item its facets and its words, and which values imply others."""

import re
import sqlite3
from collections import defaultdict
from functools import cached_property, lru_cache

from lodserver.convert.common.times import read_time
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import (
    DC,
    DCT,
    FOAF,
    PUBLICATION_PLACE,
    RDF,
    SCHEMA,
    SCHEMA_HTTPS,
    SERIES_STATEMENT,
    Namespace,
)
from lodserver.rdf.terms import Properties, is_blank, is_iri, literals, nodes, text_of
from lodserver.rdf.walk import reachable
from lodserver.vocab.facets import SUBJECT_PROPERTIES

Values = dict[str, list[str]]  # IRIs and texts, by the name of their facet.

# These two are searched, but are no facets.
NAMED, NUMBERS = "named", "numbers"
_BIBO = Namespace("http://purl.org/ontology/bibo/")


def _in_schema_org(names: str) -> tuple[str, ...]:
    return (*SCHEMA.terms(names), *SCHEMA_HTTPS.terms(names))


_PROPERTIES = {
    "subject": SUBJECT_PROPERTIES,
    "author": (
        *DCT.terms("creator contributor"),
        *DC.terms("creator contributor"),
        *_in_schema_org("author editor contributor"),
        FOAF.maker,
        _BIBO.editor,
    ),
    "type": (RDF.type, DCT.type, DC.type),
    "place": (DCT.spatial,),
    "about_place": (DCT.coverage, DC.coverage),
    "published_in": (PUBLICATION_PLACE,),
    "about_period": (DCT.temporal, *_in_schema_org("temporalCoverage")),
    "language": (DCT.language, DC.language),
    NAMED: (
        SERIES_STATEMENT,
        *_in_schema_org("provider isbn issn"),
        *_BIBO.terms("isbn isbn10 isbn13 issn"),
    ),
    NUMBERS: (DCT.identifier, DC.identifier),
}
_DATES = (DCT.issued, DCT.date, DC.date, DCT.created, *_in_schema_org("datePublished"))
_WITHIN = (
    DCT.isPartOf,
    *_in_schema_org("containedInPlace"),
    "http://www.geonames.org/ontology#parentFeature",
)
_EVENT_CLASSES = frozenset({*_in_schema_org("Event"), "http://purl.org/dc/dcmitype/Event"})
_YEAR = re.compile(r"(?<!\d)(\d{3})\d(?!\d)")


class FacetValues:
    """Finds the values that each item has in each facet.

    `stated` is shown every resource of a release. `completed` needs the finished index.
    """

    def __init__(self, connection: sqlite3.Connection, schema: Schema) -> None:
        self._connection = connection
        self._schema = schema
        self._wholes: dict[str, list[str]] = {}  # What each place is said to be part of.
        self._periods: set[str] = set()  # All that items are about.
        self._facet = lru_cache(None)(self._facet_of)
        self._is_event = lru_cache(50_000)(self._has_event_class)
        self._with_larger = lru_cache(50_000)(self._place_and_larger)

    def stated(self, iri: str, properties: Properties) -> Values | None:
        """What an item says of itself, or None if the resource is no item."""
        found: Values = defaultdict(list)
        for predicate, values in properties.items():
            facet = self._facet(predicate)
            if facet:
                found[facet] += [text_of(value) for value in values if not is_blank(value)]
        if not found["subject"] and FOAF.Document not in properties.get(RDF.type, ()):
            wholes = nodes(properties, *_WITHIN)
            if wholes:
                self._wholes[iri] = wholes
            return None
        found["type"] = [type_ for type_ in found["type"] if type_ != FOAF.Document]
        found["period"] = _decade(properties)
        self._periods.update(found["about_period"])
        return {name: values for name, values in found.items() if values}

    def completed(self, stated: Values) -> Values:
        """An item's values with the larger places, the centuries and the events among them."""
        found: Values = defaultdict(list, stated)
        published = found["published_in"]
        # Catalogues use dct:spatial for the place of publication, and others for the subject.
        about = found["about_place"] + [place for place in found["place"] if place not in published]
        found["published_in"] = self._all_around(published)
        found["about_place"] = self._all_around(about)
        found["place"] = found["published_in"] + found["about_place"]
        found["event"] = [subject for subject in found["subject"] if self._is_event(subject)]
        for period in stated.get("about_period", ()):
            found["about_period"] = found["about_period"] + self._centuries.get(period, [])
        return {name: values for name, values in found.items() if values}

    def _facet_of(self, predicate: str) -> str | None:
        """The facet that a property fills, or else the nearest of its superproperties."""
        for candidate in (predicate, *self._schema.supers(predicate)):
            for name, predicates in _PROPERTIES.items():
                if candidate in predicates:
                    return name
        return None

    def _all_around(self, places: list[str]) -> list[str]:
        """The places, and all larger ones that they lie in."""
        found = []
        for place in places:
            found += self._with_larger(place)
        return found

    def _place_and_larger(self, place: str) -> list[str]:
        return reachable([place], self._larger_places)

    def _larger_places(self, place: str) -> list[str]:
        broader = self._column("SELECT parent FROM edge WHERE child = ?", place)
        return [iri for iri in (*self._wholes.get(place, ()), *broader) if not is_blank(iri)]

    def _has_event_class(self, iri: str) -> bool:
        types = " ".join(self._column("SELECT types FROM card WHERE iri = ?", iri)).split()
        return self._schema.is_any("resource", types, _EVENT_CLASSES)

    @cached_property
    def _centuries(self) -> dict[str, list[str]]:
        """For each period, the century that it lies in, if an item is about that century."""
        times = {period: read_time(self._name(period)) for period in sorted(self._periods)}
        by_number: dict[int, list[str]] = defaultdict(list)
        for period, time in times.items():
            if time.start and time.start % 100 == 0 and time.end == time.start + 99:
                by_number[time.start // 100].append(period)
        found = {}
        for period, time in times.items():
            if time.start and time.end and time.start // 100 == time.end // 100:
                found[period] = by_number[time.start // 100]
        return found

    def _name(self, value: str) -> str:
        """The best term of a resource, or the value itself if it has none or is only text."""
        if not is_iri(value):
            return value
        query = "SELECT text FROM card JOIN term ON card = card.id WHERE iri = ? ORDER BY term.id"
        names = self._column(query, value)
        return names[0] if names else value

    def _column(self, query: str, value: str) -> list[str]:
        return [text for (text,) in self._connection.execute(query, (value,))]


def _decade(properties: Properties) -> list[str]:
    """The decade of an item's first date that has a year, as a list of one or none."""
    for date in literals(properties, *_DATES):
        year = _YEAR.search(date.value)
        if year:
            return [f"{year[1]}0"]
    return []
