"""A collection of items, seen through the vocabularies of the same site."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

from lodserver.rdf.isbn import closed_up
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import OWL, RDFS, SKOS
from lodserver.rdf.text import folded
from lodserver.rdf.walk import along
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
    """For each class of an upper ontology, those of `concepts` that fall under it."""
    parents: dict[str, list[str]] = defaultdict(list)
    for index in vocabularies:
        for term, above in index.schema.parents.items():
            parents[term] += above
    schema = Schema(parents)
    members: dict[str, set[str]] = defaultdict(set)
    for concept in parents.keys() & concepts:
        for class_ in schema.supers(concept):
            members[class_].add(concept)
    left_out = set(_TOO_GENERAL)
    for index in vocabularies:
        for card in index.cards(members).values():
            # Formalising makes some concepts subclasses of others.
            if card.kind == "concept":
                left_out.add(card.iri)
    return {class_: found for class_, found in members.items() if class_ not in left_out}


class Collection:
    """Selects and counts the items of one release by their facets. An item is a number."""

    def __init__(
        self, index: LocalIndex, vocabularies: Sequence[LocalIndex], type_: str = ""
    ) -> None:
        """With a `type_`, it is of the things of that type, whose facets are their properties."""
        self.items = Items(index, type_)
        self.type = type_
        self._vocabularies = vocabularies
        self._others = [other for other in vocabularies if other is not index]

    @cached_property
    def by_subject(self) -> Mapping[str, Sequence[int]]:
        """The items that have each subject."""
        return self.items.facet("subject").items_by_value

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        """The hierarchy, cut down to the branches that lead to a subject in use."""
        parents: dict[str, list[str]] = defaultdict(list)
        for index in self._vocabularies:
            for parent, child in index.concept_edges():
                parents[child].append(parent)
        children: dict[str, list[str]] = {}
        for child in along(self.by_subject, parents):
            for parent in parents.get(child, ()):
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
        """For each upper class, the subjects in use that fall under it."""
        return upper_classes(self.by_subject, self._vocabularies)

    @cached_property
    def offered_facets(self) -> list[str]:
        """The facets to show. Places are in two of them if items say where they were published."""
        if self.type:
            return self.items.facet_names
        names = list(FACETS)
        if self.items.facet("published_in").terms:
            names.remove("place")
        else:
            names.remove("about_place")
        return names

    def about(self, subject: str, narrower: bool = True) -> set[int]:
        """The items about `subject` and, if `narrower` is true, about all that is below it."""
        if not narrower:
            return self._with_any([subject])
        return self._with_any(along([subject], self._children))

    def _with_any(self, subjects: Iterable[str]) -> set[int]:
        """The items that have any of these subjects."""
        items: set[int] = set()
        for subject in subjects:
            items.update(self.by_subject.get(subject, ()))
        return items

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
        if not matches:
            return None
        return matches[0] if len(matches) == 1 else set.intersection(*matches)

    def _with_word(self, word: str) -> set[int]:
        """The items with a word that starts so, in their own text or in a subject's terms."""
        items = self.items.matching(word)
        for index in self._others if self.by_subject else ():
            items |= self._with_any(index.concepts_with_word(word))
        return items

    def counts(self, name: str, within: set[int] | None, above: str = "") -> dict[str, int]:
        """How many items each value of a facet would leave of those `within`, or of all.

        The subjects that are counted are those directly below `above`, or else those at the top.
        """
        if name == "class":
            counts = self._class_counts(within)
        elif name == "subject":
            counts = self._subject_counts(within, above)
        else:
            return self.items.facet(name).counts(within)
        return {value: count for value, count in counts.items() if count}

    def _class_counts(self, within: set[int] | None) -> dict[str, int]:
        counts = {}
        for class_, subjects in self.classes.items():
            counts[class_] = _count(self._with_any(subjects), within)
        return counts

    def _subject_counts(self, within: set[int] | None, above: str) -> dict[str, int]:
        offered = self._children.get(above, []) if above else self._roots
        direct = self.items.facet("subject").counts(within)
        counts = {iri: direct[iri] for iri in offered if iri in direct}
        for iri in offered:
            if iri in self._children:
                counts[iri] = _count(self.about(iri), within)
        return counts


def _count(items: set[int], within: set[int] | None) -> int:
    if within is None:
        return len(items)
    return len(items & within)
