"""The graph that grows record by record: documents on disk, shared resources in memory."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from lodserver.convert.marc import codes
from lodserver.convert.marc.acquaintance import may_have_met
from lodserver.convert.marc.countries import Countries
from lodserver.convert.marc.namesakes import Namesakes
from lodserver.convert.marc.places import LEVELS, fuller_places, larger_place, place
from lodserver.convert.marc.things import Pair, Thing, Things, Value
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SCHEMA, SKOS
from lodserver.rdf.storage import Sorter
from lodserver.rdf.terms import Literal, Term, Triple, text_of

MAX_AUTHORS = 50  # Beyond this, knowing each other is no fair guess, and the links would explode.
_PERSON = (RDF.type, FOAF.Person)
_INTERESTS = (DCT.subject, FOAF.topic)
_NAMING = (DCT.creator, DCT.contributor, SCHEMA.provider, FOAF.topic)


def _term(value: Value) -> Term:
    return value.iri if isinstance(value, Thing) else value


def _year(pairs: list[Pair]) -> int | None:
    """The year of publication."""
    for predicate, value in pairs:
        if predicate == DCT.issued and isinstance(value, Literal) and value.value.isdecimal():
            return int(value.value)
    return None


class Catalogue:
    def __init__(
        self, things: Things, sorter: Sorter, knows: bool, namesakes: Namesakes | None = None
    ) -> None:
        self._namesakes = namesakes or Namesakes()
        self.things = things
        self.countries = Countries(things)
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
        """Takes in a document, the resources that it names, and the links that follow."""
        shared = [(predicate, value) for predicate, value in pairs if isinstance(value, Thing)]
        for _, thing in shared:
            self._mention(thing)
        self._pending.append((document, RDF.type, FOAF.Document))
        self._pending += [(document, predicate, _term(value)) for predicate, value in pairs]
        self._pending += self._links_back(document, shared)
        self._pending += self._links_of_authors(shared, _year(pairs))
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

    def _links_back(self, document: str, shared: list[tuple[str, Thing]]) -> Iterator[Triple]:
        """The links from authors, contributors and publishers to their document."""
        for predicate, thing in shared:
            role = self._roles.get(predicate)
            if role:
                self._describe(thing.iri, ((self.things.term.role, role),))
            if predicate in (DCT.creator, DCT.contributor) and _PERSON in thing.always:
                yield thing.iri, FOAF.publications, document
            elif role:
                yield thing.iri, FOAF.made, document

    def _links_of_authors(
        self, shared: list[tuple[str, Thing]], year: int | None
    ) -> Iterator[Triple]:
        """What the authors are interested in, and whom they may have known."""
        people = [(predicate, thing) for predicate, thing in shared if _PERSON in thing.always]
        authors = [person for predicate, person in people if predicate == DCT.creator]
        if len(authors) > MAX_AUTHORS:
            return
        interests = [thing for predicate, thing in shared if predicate in _INTERESTS]
        named = [person for predicate, person in people if predicate in _NAMING and self._knows]
        for author in authors:
            for thing in interests:
                if thing.iri != author.iri:
                    yield author.iri, FOAF.topic_interest, thing.iri
            for person in named:
                if person.iri != author.iri and may_have_met(self.things, author, person, year):
                    yield author.iri, FOAF.knows, person.iri

    def finish(self) -> tuple[dict[str, str], dict[str, str]]:
        """Describes the shared resources. Gives the places to merge, and the topics' labels."""
        # A person's dates bring times with them, which must be known before any is chosen.
        for iri in list(self._spellings):
            for _, value in self._commonest(iri):
                if isinstance(value, Thing):
                    self._refer(value)
        merged, fuller_labels = self._finish_places()
        topics = {}
        for iri in self._spellings:
            about = {predicate: _term(value) for predicate, value in self._commonest(iri)}
            if iri in fuller_labels:
                about[RDFS.label] = Literal(fuller_labels[iri])
            if SKOS.prefLabel in about:
                topics[iri] = text_of(about[SKOS.prefLabel])
            self._pending += [(iri, predicate, value) for predicate, value in about.items()]
            if len(self._pending) > 20_000:
                self.flush()
        self.flush()
        return merged, topics

    def _finish_places(self) -> tuple[dict[str, str], dict[str, str]]:
        """Gives the places to merge, and fuller labels for those that share theirs."""
        places = [iri for iri in self._spellings if iri.startswith(self._places)]
        merged = {}
        for iri, fuller in fuller_places(self._places, places, self._levels).items():
            if not self._namesakes.differ(iri, fuller):
                merged[iri] = fuller
        for iri, predicate, value in self._of_places:
            self._pending.append((merged.get(iri, iri), predicate, value))
        self._place_by_country_codes(merged)
        labels = self._place_labels()
        self._pending += self._within_larger_places(labels, merged)
        uses = Counter(label for iri, label in labels.items() if iri not in merged)
        fuller_labels = {}
        for iri, label in labels.items():
            whole = labels.get(iri.rpartition("/")[0])
            if whole and uses[label] > 1:
                fuller_labels[iri] = f"{label} ({whole})"
        return merged, fuller_labels

    def _place_labels(self) -> dict[str, str]:
        places = [iri for iri in self._spellings if iri.startswith(self._places)]
        return {iri: text_of(_term(self._commonest(iri)[0][1])) for iri in places}

    def _place_by_country_codes(self, merged: dict[str, str]) -> None:
        """Puts a bare "Paris" in France. This follows the merging, so that it changes no IRI."""
        labels = self._place_labels()
        placed = {iri for iri, _, _ in self._within_larger_places(labels, merged)}
        bare = {iri for iri in labels if "/" not in iri.removeprefix(self._places)}
        for iri, larger in self.countries.locate(bare - placed - merged.keys()):
            self._refer(larger)
            self._pending.append((iri, DCT.isPartOf, larger.iri))

    def _within_larger_places(
        self, labels: dict[str, str], merged: dict[str, str]
    ) -> Iterator[Triple]:
        """Puts "Paris (France)" in France, if the catalogue has that, and England in Britain."""
        for iri, label in labels.items():
            is_placed = iri in merged or "/" in iri.removeprefix(self._places)
            larger = None if is_placed else place(self.things, larger_place(label))
            if larger and larger.iri in labels and merged.get(larger.iri, larger.iri) != iri:
                yield iri, DCT.isPartOf, larger.iri

    def _commonest(self, iri: str) -> tuple[Pair, ...]:
        """Ties are settled by the spelling, so that the order of the records does not matter."""
        spellings = self._spellings[iri]
        if len(spellings) == 1:
            return next(iter(spellings))
        return max(spellings, key=lambda about: (spellings[about], len(about), repr(about)))
