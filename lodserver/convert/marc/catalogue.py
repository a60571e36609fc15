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
_BATCH = 20_000  # Triples that are held before they go to the sorter.
_PERSON = (RDF.type, FOAF.Person)
_INTERESTS = (DCT.subject, FOAF.topic)
_ACQUAINTANCES = (DCT.creator, DCT.contributor, SCHEMA.provider, FOAF.topic)


def _term(value: Value) -> Term:
    return value.iri if isinstance(value, Thing) else value


def _year_of_publication(pairs: list[Pair]) -> int | None:
    for predicate, value in pairs:
        if predicate == DCT.issued and isinstance(value, Literal) and value.value.isdecimal():
            return int(value.value)
    return None


class Catalogue:
    """Takes in the documents one by one, and describes their shared resources at the end."""

    def __init__(
        self, things: Things, sorter: Sorter, knows: bool, namesakes: Namesakes | None = None
    ) -> None:
        self.things = things
        self.countries = Countries(things)
        self._namesakes = namesakes or Namesakes()
        self._sorter = sorter
        self._knows = knows
        # For each shared resource, how often each description of it was given.
        self._spellings: dict[str, Counter[tuple[Pair, ...]]] = {}
        self._pending: list[Triple] = []
        self._place_root = f"{things.base}place/"
        self._of_places: set[Triple] = set()  # Held back, since the place may yet be merged.
        self._level_names = {things.term.iri + name: name for name in LEVELS.values()}
        self._levels: dict[str, str] = {}  # Such as "City", for each place that a 752 names.
        self._describe = lru_cache(maxsize=50_000)(self._describe_once)
        self._implied_roles = {
            DCT.creator: codes.role(things, "creator"),
            DCT.publisher: codes.role(things, "publisher"),
        }

    def add(self, document: str, pairs: list[Pair]) -> None:
        """Takes in a document, the resources that it names, and the links that follow."""
        self._pending.append((document, RDF.type, FOAF.Document))
        shared = []
        for predicate, value in pairs:
            if isinstance(value, Thing):
                shared.append((predicate, value))
                self._mention(value)
                self._pending.append((document, predicate, value.iri))
            else:
                self._pending.append((document, predicate, value))
        self._pending += self._links_back(document, shared)
        self._pending += self._links_of_authors(shared, _year_of_publication(pairs))
        if len(self._pending) > _BATCH:
            self.flush()

    def flush(self) -> None:
        """Hands the triples that are waiting to the sorter, each once."""
        self._pending.sort(key=lambda triple: triple[0])
        self._sorter.add(dict.fromkeys(self._pending))
        self._pending.clear()

    def _mention(self, thing: Thing) -> None:
        """Takes in a resource, and counts a vote for this description of it."""
        spellings = self._spellings.get(thing.iri)
        if spellings is None:
            spellings = self._spellings[thing.iri] = Counter()
        spellings[thing.about] += 1
        self._describe(thing.iri, thing.always)

    def _refer(self, thing: Thing) -> None:
        """Takes in a resource without a vote, since how often this runs depends on the cache."""
        spellings = self._spellings.setdefault(thing.iri, Counter())
        spellings.setdefault(thing.about, 0)
        self._describe(thing.iri, thing.always)

    def _describe_once(self, iri: str, always: tuple[Pair, ...]) -> None:
        """Adds what holds of a resource whichever of its spellings wins."""
        for predicate, value in always:
            if iri.startswith(self._place_root) and predicate not in (RDF.type, DCT.isPartOf):
                self._of_places.add((iri, predicate, _term(value)))
            else:
                self._pending.append((iri, predicate, _term(value)))
            if isinstance(value, Thing):
                self._refer(value)
            elif isinstance(value, str) and value in self._level_names:
                level = self._level_names[value]
                # Of two levels the first in the alphabet counts, whatever the order of records.
                self._levels[iri] = min(level, self._levels.get(iri, level))

    def _links_back(self, document: str, shared: list[tuple[str, Thing]]) -> Iterator[Triple]:
        """The links from authors, contributors and publishers to their document."""
        for predicate, thing in shared:
            role = self._implied_roles.get(predicate)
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
        named = [person for predicate, person in people if predicate in _ACQUAINTANCES]
        for author in authors:
            for thing in interests:
                if thing.iri != author.iri:
                    yield author.iri, FOAF.topic_interest, thing.iri
            if not self._knows:
                continue
            for person in named:
                if person.iri != author.iri and may_have_met(self.things, author, person, year):
                    yield author.iri, FOAF.knows, person.iri

    def finish(self) -> tuple[dict[str, str], dict[str, str]]:
        """Describes the shared resources. Returns the places to merge, and the topics' labels."""
        # A person's dates bring times with them, which must be known before any is chosen.
        for iri in list(self._spellings):
            for _, value in self._commonest(iri):
                if isinstance(value, Thing):
                    self._refer(value)
        merged = self._merge_places()
        self._place_by_country_codes(merged)
        place_labels = self._place_labels()
        for iri, larger in self._larger_places(place_labels, merged).items():
            self._pending.append((iri, DCT.isPartOf, larger))
        fuller_labels = _fuller_labels(place_labels, merged)
        topics = {}
        for iri in self._spellings:
            about = {predicate: _term(value) for predicate, value in self._commonest(iri)}
            if iri in fuller_labels:
                about[RDFS.label] = Literal(fuller_labels[iri])
            if SKOS.prefLabel in about:
                topics[iri] = text_of(about[SKOS.prefLabel])
            self._pending += [(iri, predicate, value) for predicate, value in about.items()]
            if len(self._pending) > _BATCH:
                self.flush()
        self.flush()
        return merged, topics

    def _merge_places(self) -> dict[str, str]:
        """Leads from each place that is merged to the fuller one, which takes its statements."""
        merged = {}
        candidates = fuller_places(self._place_root, self._place_labels(), self._levels)
        for iri, fuller in candidates.items():
            if not self._namesakes.differ(iri, fuller):
                merged[iri] = fuller
        for iri, predicate, value in self._of_places:
            self._pending.append((merged.get(iri, iri), predicate, value))
        return merged

    def _place_labels(self) -> dict[str, str]:
        """The commonest name of each place, by its IRI."""
        labels = {}
        for iri in self._spellings:
            if iri.startswith(self._place_root):
                about = dict(self._commonest(iri))
                labels[iri] = text_of(_term(about[RDFS.label]))
        return labels

    def _stands_alone(self, place_iri: str, merged: dict[str, str]) -> bool:
        """Whether a place is neither merged nor named as a part of another."""
        return place_iri not in merged and "/" not in place_iri.removeprefix(self._place_root)

    def _place_by_country_codes(self, merged: dict[str, str]) -> None:
        """Puts a bare "Paris" in France. This follows the merging, so that it changes no IRI."""
        labels = self._place_labels()
        alone = {iri for iri in labels if self._stands_alone(iri, merged)}
        placed_by_name = self._larger_places(labels, merged)
        for iri, larger in self.countries.locate(alone - placed_by_name.keys()):
            self._refer(larger)
            self._pending.append((iri, DCT.isPartOf, larger.iri))

    def _larger_places(self, labels: dict[str, str], merged: dict[str, str]) -> dict[str, str]:
        """Leads from "Paris (France)" to France, and from England to Britain, if those occur."""
        found = {}
        for iri, label in labels.items():
            if not self._stands_alone(iri, merged):
                continue
            larger = place(self.things, larger_place(label))
            if larger and larger.iri in labels and merged.get(larger.iri, larger.iri) != iri:
                found[iri] = larger.iri
        return found

    def _commonest(self, iri: str) -> tuple[Pair, ...]:
        """The description of a resource that was given most often.

        Ties are settled by the spelling, so that the order of the records does not matter.
        """
        spellings = self._spellings[iri]
        if len(spellings) == 1:
            (only,) = spellings
            return only
        return max(spellings, key=lambda about: (spellings[about], len(about), repr(about)))


def _fuller_labels(labels: dict[str, str], merged: dict[str, str]) -> dict[str, str]:
    """Labels such as "London (Ohio)" for the places that share their name with another."""
    uses = Counter(label for iri, label in labels.items() if iri not in merged)
    fuller = {}
    for iri, label in labels.items():
        larger_iri, _, _ = iri.rpartition("/")
        larger = labels.get(larger_iri)
        if larger and uses[label] > 1:
            fuller[iri] = f"{label} ({larger})"
    return fuller
