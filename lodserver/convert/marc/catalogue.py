"""The graph that grows record by record: documents on disk, shared resources in memory."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from lodserver.convert.marc import codes
from lodserver.convert.marc.fields import Pair
from lodserver.convert.marc.places import LEVELS, fuller_places
from lodserver.convert.marc.things import Thing, Things, Value
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SKOS
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Term, Triple, text_of

MAX_AUTHORS = 50  # Beyond this, knowing each other is no fair guess, and the links would explode.
_PERSON = (RDF.type, FOAF.Person)
_INTERESTS = (DCT.subject, FOAF.topic)
_NAMING = (DCT.creator, DCT.contributor, FOAF.topic)


def _term(value: Value) -> Term:
    return value.iri if isinstance(value, Thing) else value


class Catalogue:
    def __init__(self, things: Things, sorter: Sorter, knows: bool) -> None:
        self.things = things
        self._sorter = sorter
        self._knows = knows
        self._spellings: dict[str, Counter[tuple[Pair, ...]]] = {}
        self._pending: list[Triple] = []
        self._places = f"{things.base}place/"
        self._of_places: set[Triple] = set()  # Held back, since the place may yet be merged.
        self._level_names = {things.term.iri + name: name for name in LEVELS.values()}
        self._levels: dict[str, str] = {}
        self._describe = lru_cache(maxsize=50_000)(self._describe_once)
        self._roles = {
            predicate: codes.role(things, name)
            for predicate, name in ((DCT.creator, "creator"), (DCT.publisher, "publisher"))
        }

    def add(self, document: str, pairs: list[Pair]) -> None:
        shared = [(predicate, value) for predicate, value in pairs if isinstance(value, Thing)]
        for _, thing in shared:
            self._mention(thing)
        self._pending.append((document, RDF.type, FOAF.Document))
        self._pending += [(document, predicate, _term(value)) for predicate, value in pairs]
        self._pending += self._derived(document, shared)
        if len(self._pending) > 20_000:
            self.flush()

    def flush(self) -> None:
        self._pending.sort(key=lambda triple: triple[0])
        self._sorter.add(dict.fromkeys(self._pending))
        self._pending.clear()

    def _mention(self, thing: Thing) -> None:
        if (spellings := self._spellings.get(thing.iri)) is None:
            spellings = self._spellings[thing.iri] = Counter()
        spellings[thing.about] += 1
        self._describe(thing.iri, thing.always)

    def _describe_once(self, iri: str, always: tuple[Pair, ...]) -> None:
        for predicate, value in always:
            if iri.startswith(self._places) and predicate not in (RDF.type, DCT.isPartOf):
                self._of_places.add((iri, predicate, _term(value)))
            else:
                self._pending.append((iri, predicate, _term(value)))
            if isinstance(value, Thing):
                self._refer(value)
            elif isinstance(value, str) and value in self._level_names:
                self._levels[iri] = min(self._levels.get(iri, "~"), self._level_names[value])

    def _refer(self, thing: Thing) -> None:
        """As `_mention`, without a vote: how often this runs depends on the cache."""
        self._spellings.setdefault(thing.iri, Counter())[thing.about] += 0
        self._describe(thing.iri, thing.always)

    def _derived(self, document: str, shared: list[tuple[str, Thing]]) -> Iterator[Triple]:
        authors = []
        for predicate, thing in shared:
            if role := self._roles.get(predicate):
                self._describe(thing.iri, ((self.things.term.role, role),))
                personal = predicate == DCT.creator and _PERSON in thing.always
                yield thing.iri, FOAF.publications if personal else FOAF.made, document
                authors += [thing.iri] * personal
        for author in authors if len(authors) <= MAX_AUTHORS else ():
            for predicate, thing in shared:
                if predicate in _INTERESTS and thing.iri != author:
                    yield author, FOAF.topic_interest, thing.iri
                named = predicate in _NAMING and _PERSON in thing.always
                if self._knows and named and thing.iri != author:
                    yield author, FOAF.knows, thing.iri

    def finish(self) -> tuple[dict[str, str], dict[str, str]]:
        """Describes the shared resources. Gives the places to merge, and the topics' labels."""
        places = [iri for iri in self._spellings if iri.startswith(self._places)]
        merged = fuller_places(self._places, places, self._levels)
        self._pending += [(merged.get(iri, iri), p, value) for iri, p, value in self._of_places]
        # A person's dates bring times with them, which must be known before any is chosen.
        for iri in list(self._spellings):
            for _, value in self._commonest(iri):
                if isinstance(value, Thing):
                    self._refer(value)
        labels = {iri: text_of(_term(self._commonest(iri)[0][1])) for iri in places}
        namesakes = Counter(label for iri, label in labels.items() if iri not in merged)
        topics = {}
        for iri in self._spellings:
            about = {predicate: _term(value) for predicate, value in self._commonest(iri)}
            if namesakes[labels.get(iri, "")] > 1 and (whole := labels.get(iri.rpartition("/")[0])):
                about[RDFS.label] = Literal(f"{labels[iri]} ({whole})")
            if SKOS.prefLabel in about:
                topics[iri] = text_of(about[SKOS.prefLabel])
            self._pending += [(iri, predicate, value) for predicate, value in about.items()]
            if len(self._pending) > 20_000:
                self.flush()
        self.flush()
        return merged, topics

    def _commonest(self, iri: str) -> tuple[Pair, ...]:
        """Ties are settled by the spelling, so that the order of the records does not matter."""
        spellings = self._spellings[iri]
        if len(spellings) == 1:
            return next(iter(spellings))
        return max(spellings, key=lambda about: (spellings[about], len(about), repr(about)))
