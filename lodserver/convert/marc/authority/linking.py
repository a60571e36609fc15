"""The triples for what an entry says of other headings."""

from collections import Counter
from collections.abc import Iterator

from lodserver.convert.common.text import key
from lodserver.convert.marc.authority.entries import Authority, Reference
from lodserver.convert.marc.authority.lookup import Lookup
from lodserver.convert.marc.authority.naming import heading_iri
from lodserver.convert.marc.authority.numbers import number_key
from lodserver.convert.marc.authority.relations import OUTWARD
from lodserver.convert.marc.documents import number_segment
from lodserver.convert.marc.namesakes import authority_marks, contradict, vocabulary_marks
from lodserver.rdf.namespaces import DCT, RDF, SKOS
from lodserver.rdf.terms import Literal, Triple

# The kinds of guess. The thesaurus has a message for each.
ADDED, NOTED, UNCLEAR, UNLINKED, ASSUMED = "added", "noted", "unclear", "unlinked", "assumed"
_INVERSES = {SKOS.broader: SKOS.narrower, SKOS.narrower: SKOS.broader, SKOS.related: SKOS.related}
_INVERSES |= {DCT.replaces: DCT.isReplacedBy, DCT.isReplacedBy: DCT.replaces}
_WORDS = {SKOS.broader: "Broader", SKOS.narrower: "Narrower", SKOS.related: "See also"}


class Linker:
    """Links the entries to each other and to other vocabularies.

    Without a `base`, no IRI can be made. `adds` is whether missing headings become concepts.
    """

    def __init__(
        self, entries: list[Authority], base: str | None, namespace: str, adds: bool
    ) -> None:
        self._lookup = Lookup(entries)
        self._base = base
        self._namespace = namespace
        self._adds = adds
        self._added: dict[tuple[str, str], Literal] = {}  # By IRI and language.
        # For each added concept, the IRIs that each reference to it gives.
        self._cited: dict[str, set[frozenset[str]]] = {}
        # The headings that each kind of guess concerned.
        self.guesses: dict[str, Counter[str]] = {}

    def triples(self, entry: Authority) -> Iterator[Triple]:
        """The entry's relations in both directions, its mappings, and its successors."""
        for reference in entry.references:
            yield from self._relation(entry, reference)
        for link in entry.links:
            yield from self._mapping(entry, link)
        if entry.is_retired:
            for successor in self._successors(entry):
                yield entry.iri, DCT.isReplacedBy, successor

    def added_concepts(self) -> Iterator[Triple]:
        """A concept for each heading that was referred to, but has no record."""
        for (iri, _), label in self._added.items():
            yield iri, RDF.type, SKOS.Concept
            yield iri, SKOS.prefLabel, label
        for iri, citations in self._cited.items():
            marks = {authority_marks(cited) | vocabulary_marks(cited) for cited in citations}
            relation = SKOS.closeMatch if contradict(marks) else SKOS.exactMatch
            for other in frozenset().union(*citations):
                yield iri, relation, other

    def _relation(self, entry: Authority, reference: Reference) -> Iterator[Triple]:
        """The triples for a 5XX: a relation if its target is clear, and otherwise a note."""
        relation = reference.relation or SKOS.related
        targets = self._lookup.candidates(reference, entry)
        if len(targets) == 1:
            yield from _both_ways(entry, relation, targets[0])
            yield from _in_sequence(entry, reference, targets[0])
        elif not targets and reference.relation:
            yield from self._to_missing(entry, relation, reference)
        else:
            if targets:
                self._guess(UNCLEAR, reference)
            yield from _as_note(entry, reference.designator or _WORDS[relation], reference)

    def _to_missing(
        self, entry: Authority, relation: str, reference: Reference
    ) -> Iterator[Triple]:
        """The triples for a relation to a heading without a record: to a new concept, or a note."""
        iri = None
        if self._adds and key(reference.label.value):
            iri = self._iri_of_missing(entry, reference)
        if not iri:
            self._guess(NOTED, reference)
            for other in reference.iris:
                yield entry.iri, OUTWARD[relation], other
            yield from _as_note(entry, _WORDS[relation], reference)
            return
        self._guess(ADDED, reference)
        label = Literal(reference.label.value, reference.label.language or entry.language)
        known = self._added.get((iri, label.language), label)
        self._added[iri, label.language] = min(label, known)
        yield from _both_ways(entry, relation, iri)
        yield from _in_sequence(entry, reference, iri)
        others = frozenset(reference.iris) - {iri}
        self._cited.setdefault(iri, set()).add(others)

    def _iri_of_missing(self, entry: Authority, reference: Reference) -> str | None:
        """The IRI that a heading would have if its record were there, as far as can be known."""
        for iri in reference.iris:
            if number_key(iri).startswith(number_key(self._namespace)):
                return iri
        if not self._base:
            return None
        for number in reference.numbers:
            if number.startswith(f"({entry.agency})"):
                _, _, bare_number = number.partition(")")
                return self._base + number_segment(bare_number.replace(" ", ""))
        return heading_iri(self._base, reference.label.value)

    def _mapping(self, entry: Authority, link: Reference) -> Iterator[Triple]:
        """The triples for a 7XX: a mapping, else a translation, else a note."""
        own = {number_key(iri) for iri in (entry.iri, *entry.iris)}
        others = [iri for iri in link.iris if number_key(iri) not in own]
        if others and not link.relation:
            self._guess(ASSUMED, link)
        for iri in others:
            yield entry.iri, link.relation or SKOS.closeMatch, iri
        if others or not link.label.value or link.type.startswith("8"):
            return  # 78X only says how the heading is written as a subdivision.
        if link.label.language and link.relation in (None, SKOS.exactMatch):
            yield entry.iri, SKOS.prefLabel, link.label
        else:
            self._guess(UNLINKED, link)
            yield from _as_note(entry, link.designator or "In another vocabulary", link)

    def _successors(self, entry: Authority) -> set[str]:
        """The concepts that a note or a 7XX names, or else those with the heading as a variant."""
        found = set()
        for reference in entry.successors:
            targets = self._lookup.candidates(reference, entry)
            if len(targets) == 1:
                found.add(targets[0])
        for link in entry.links:
            target = self._lookup.by_number(link._replace(numbers=[]), entry.agency)
            if target:
                found.add(target)
        found.discard(entry.iri)
        if not found and entry.label:
            return self._lookup.with_variant(entry.label.value)
        return found

    def _guess(self, kind: str, reference: Reference) -> None:
        name = reference.label.value or " ".join(reference.numbers)
        self.guesses.setdefault(kind, Counter())[name] += 1


def _both_ways(entry: Authority, relation: str, target: str) -> Iterator[Triple]:
    """A relation and its inverse, but none from a concept in use to a retired one."""
    if target != entry.iri:
        yield entry.iri, relation, target
        if not entry.is_retired:
            yield target, _INVERSES[relation], entry.iri


def _in_sequence(entry: Authority, reference: Reference, target: str) -> Iterator[Triple]:
    """Which heading came first, if the reference is to an earlier or a later one."""
    if reference.sequence and target != entry.iri:
        yield entry.iri, reference.sequence, target
        yield target, _INVERSES[reference.sequence], entry.iri


def _as_note(entry: Authority, word: str, reference: Reference) -> Iterator[Triple]:
    """A note such as "Broader: Banks", for a reference that cannot be a link."""
    text = reference.label.value
    if reference.numbers and not reference.iris:
        text = f"{text} ({reference.numbers[0]})".strip()
    if text:
        yield entry.iri, SKOS.note, Literal(f"{word}: {text}")
