"""Following a relation from many resources at once, whichever end states it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lodserver.rdf.roles import Role
from lodserver.rdf.schema import Schema
from lodserver.skosmos.vocabulary import MAX_ROWS, Vocabulary

Targets = dict[str, list[str]]  # For each resource, those that a relation leads to.


class Relation(NamedTuple):
    along: Sequence[str]  # The predicates that state it,
    against: Sequence[str]  # and those that state it from the other end.

    @property
    def inverse(self) -> "Relation":
        return Relation(self.against, self.along)


def relation(vocabulary: Vocabulary, role: str, inverse_role: str) -> Relation:
    """The relation that a role states, whatever the setting `hierarchy_properties` says."""
    schema = vocabulary.index.schema
    if vocabulary.dataset.settings.hierarchy_properties:
        schema = Schema(schema.parents)
    predicates = vocabulary.index.predicates
    return Relation(
        [predicate for predicate in predicates if schema.role(predicate) == role],
        [predicate for predicate in predicates if schema.role(predicate) == inverse_role],
    )


def broader(vocabulary: Vocabulary) -> Relation:
    return relation(vocabulary, Role.PARENT, Role.CHILD)


def upwards_in_tree(vocabulary: Vocabulary) -> Relation:
    """The relation that leads from a concept to those above it in the tree."""
    chosen = vocabulary.dataset.settings.hierarchy_properties
    if not chosen:
        return broader(vocabulary)
    return Relation(chosen, [Role.CHILD] if Role.PARENT in chosen else [])


def follow(vocabulary: Vocabulary, way: Relation, iris: Collection[str]) -> Targets:
    """What the relation leads to from each of `iris`, sorted. Dead ends are left out."""
    vocabulary.expect(len(iris))
    found: dict[str, set[str]] = defaultdict(set)
    if way.along:
        for subject, target in vocabulary.index.links_from(iris, way.along):
            found[subject].add(target)
    if way.against:
        for target, subject in vocabulary.index.links_to(iris, way.against):
            found[subject].add(target)
    return {subject: sorted(targets) for subject, targets in found.items()}


def closure(
    vocabulary: Vocabulary, way: Relation, starts: Collection[str], limit: int = MAX_ROWS
) -> Targets:
    """`follow`, from `starts` and from all that is reached: the nearest `limit` resources."""
    found: Targets = {}
    level = list(starts)[:limit]
    while level:
        vocabulary.expect(len(found) + len(level))
        targets = follow(vocabulary, way, level)
        reached: dict[str, None] = {}
        for iri in level:
            found[iri] = targets.get(iri, [])
            reached.update(dict.fromkeys(found[iri]))
        level = [iri for iri in reached if iri not in found][: limit - len(found)]
    return found


def below(vocabulary: Vocabulary, parent: str, candidates: Collection[str]) -> set[str]:
    """Those of `candidates` that stand below `parent`, at any depth."""
    children: Targets = defaultdict(list)
    for child, parents in closure(vocabulary, broader(vocabulary), candidates).items():
        for above in parents:
            children[above].append(child)
    reached, waiting = {parent}, [parent]
    while waiting:
        new = set(children[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return reached.intersection(candidates) - {parent}
