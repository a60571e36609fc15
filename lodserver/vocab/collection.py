"""A collection of items, seen through the vocabularies of the same site."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

from lodserver.rdf.isbn import closed_up
from lodserver.rdf.namespaces import OWL, RDFS, SKOS
from lodserver.rdf.schema import Schema
from lodserver.rdf.text import folded
from lodserver.vocab.facets import Items
from lodserver.vocab.local import LocalIndex

FACETS = (
    "subject",
    "class",
    "author",
    "type",
    "event",
    "place",
    "about_place",
    "about_period",
    "published_in",
    "language",
    "period",
)
_TOO_GENERAL = (OWL.Thing, RDFS.Resource, SKOS.Concept)
_MAX_WORDS = 8


def upper_classes(
    concepts: Iterable[str], vocabularies: Sequence[LocalIndex]
) -> dict[str, set[str]]:
    """Those of `concepts` that fall under each class of an upper ontology."""
    parents: dict[str, list[str]] = defaultdict(list)
    for index in vocabularies:
        for term, above in index.schema.parents.items():
            parents[term] += above
    schema, found = Schema(parents), defaultdict(set)
    for concept in parents.keys() & concepts:
        for class_ in schema.supers(concept):
            found[class_].add(concept)
    # Formalising makes some concepts subclasses of others.
    others = {
        iri
        for index in vocabularies
        for iri, card in index.cards(found).items()
        if card.kind == "concept"
    }
    return {
        iri: members
        for iri, members in found.items()
        if iri not in others and iri not in _TOO_GENERAL
    }


class Collection:
    def __init__(self, index: LocalIndex, vocabularies: Sequence[LocalIndex]) -> None:
        self.items = Items(index)
        self._vocabularies = vocabularies
        self._others = [other for other in vocabularies if other is not index]

    @cached_property
    def by_subject(self) -> Mapping[str, Sequence[int]]:
        return self.items.facet("subject").items_by_value

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        """The hierarchy, cut down to the branches that lead to a subject in use."""
        parents: dict[str, list[str]] = defaultdict(list)
        for index in self._vocabularies:
            for parent, child in index.concept_edges():
                parents[child].append(parent)
        children: dict[str, list[str]] = {}
        reached = list(self.by_subject)
        for child in reached:
            for parent in parents.get(child, ()):
                if parent not in children and parent not in self.by_subject:
                    reached.append(parent)
                children.setdefault(parent, []).append(child)
        return children

    @cached_property
    def _roots(self) -> list[str]:
        """The subjects that are offered first. Events have a facet of their own."""
        elsewhere = set(chain.from_iterable(self._children.values()))
        elsewhere.update(self.items.facet("event").terms - self._children.keys())
        return [iri for iri in {**self._children, **self.by_subject} if iri not in elsewhere]

    @cached_property
    def classes(self) -> dict[str, set[str]]:
        return upper_classes(self.by_subject, self._vocabularies)

    @cached_property
    def offered_facets(self) -> list[str]:
        """The facets to show. Places are in two of them if items say where they were published."""
        hidden = "place" if self.items.facet("published_in").terms else "about_place"
        return [name for name in FACETS if name != hidden]

    def about(self, subject: str, narrower: bool = True) -> set[int]:
        subjects, seen = [subject], {subject}
        for known in subjects if narrower else ():
            new = [child for child in self._children.get(known, ()) if child not in seen]
            seen.update(new)
            subjects += new
        return self._with_any(subjects)

    def _with_any(self, subjects: Iterable[str]) -> set[int]:
        return set(chain.from_iterable(self.by_subject.get(subject, ()) for subject in subjects))

    def select(
        self, text: str, chosen: Mapping[str, Sequence[str]], narrower: bool
    ) -> set[int] | None:
        """The items that meet every condition, or None if there is no condition."""
        words = folded(closed_up(text)).split()[:_MAX_WORDS]
        matches = [self._with_word(word) for word in words]
        for name, values in chosen.items():
            for value in values:
                if name == "subject":
                    matches.append(self.about(value, narrower))
                elif name == "class":
                    matches.append(self._with_any(self.classes.get(value, ())))
                else:
                    matches.append(self.items.facet(name).having([value]))
        return set.intersection(*matches) if matches else None

    def _with_word(self, word: str) -> set[int]:
        subjects = (iri for index in self._others for iri in index.concepts_with_word(word))
        return self.items.matching(word) | self._with_any(subjects)

    def counts(self, name: str, within: set[int] | None, above: str = "") -> dict[str, int]:
        """How many items each value would leave. For subjects, those directly below `above`."""
        if name == "class":
            groups = {class_: self._with_any(subjects) for class_, subjects in self.classes.items()}
            counts = {}
        elif name == "subject":
            offered = self._children.get(above, []) if above else self._roots
            groups = {iri: self.about(iri) for iri in offered if iri in self._children}
            direct = self.items.facet(name).counts(within)
            counts = {iri: direct[iri] for iri in offered if iri in direct}
        else:
            return self.items.facet(name).counts(within)
        counts |= {
            key: len(found if within is None else found & within) for key, found in groups.items()
        }
        return {key: count for key, count in counts.items() if count}
