"""Following a relation from many resources at once, whichever end states it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from lodserver.rdf.model.roles import INVERSE_ROLES, STANDARD_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.walk import along, levels
from lodserver.skosmos.vocabulary import MAX_ROWS, Vocabulary

Targets = dict[str, list[str]]  # For each resource, those that a relation leads to.


class Relation(NamedTuple):
    """A relation, as the predicates that state it from either end."""

    along: Sequence[str]  # These lead the same way as the relation.
    against: Sequence[str]  # These lead back.
    in_tree: str = ""  # The role of the tree's links that lead the same way, if any do.

    @property
    def inverse(self) -> "Relation":
        """The relation that leads the other way."""
        return Relation(self.against, self.along, INVERSE_ROLES.get(self.in_tree, ""))


def relation(vocabulary: Vocabulary, role: str, inverse_role: str) -> Relation:
    """The relation that a role states, whatever the setting `hierarchy_properties` says."""
    schema = vocabulary.index.schema
    chosen = vocabulary.dataset.settings.hierarchy_properties
    if chosen:
        aliases = {}
        for term, alias in schema.aliases.items():
            if term not in chosen and STANDARD_ROLES.get(term) not in (Role.PARENT, Role.CHILD):
                aliases[term] = alias
        schema = Schema(schema.parents, aliases)
    predicates = vocabulary.index.predicates
    return Relation(
        [predicate for predicate in predicates if schema.role(predicate) == role],
        [predicate for predicate in predicates if schema.role(predicate) == inverse_role],
        role if role in (Role.PARENT, Role.CHILD) else "",
    )


def broader(vocabulary: Vocabulary) -> Relation:
    """The relation that leads from a concept to its broader ones."""
    return relation(vocabulary, Role.PARENT, Role.CHILD)


def upwards_in_tree(vocabulary: Vocabulary) -> Relation:
    """The relation that leads from a concept to those above it in the tree."""
    chosen = vocabulary.dataset.settings.hierarchy_properties
    if not chosen:
        return broader(vocabulary)
    if Role.PARENT in chosen:
        return Relation(chosen, against=[Role.CHILD])
    return Relation(chosen, against=[])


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
    if way.in_tree and vocabulary.release.summary.has_derived_links:
        for iri, card in vocabulary.index.cards(iris).items():
            if way.in_tree == Role.PARENT and card.parents:
                found[iri].update(card.parents)
            elif way.in_tree == Role.CHILD and card.kind == "concept" and card.has_children:
                found[iri].update(vocabulary.index.children(iri))
    return {subject: sorted(targets) for subject, targets in found.items()}


def closure(
    vocabulary: Vocabulary, way: Relation, starts: Collection[str], limit: int = MAX_ROWS
) -> Targets:
    """The nearest `limit` resources from `starts` on, each with what the relation leads to."""
    found: Targets = {}

    def step(level: list[str]) -> Iterator[str]:
        level = level[: limit - len(found)]
        if not level:
            return
        vocabulary.expect(len(found) + len(level))
        targets = follow(vocabulary, way, level)
        for iri in level:
            found[iri] = targets.get(iri, [])
            yield from found[iri]

    list(levels(starts, step))
    return found


def all_targets(targets: Targets) -> set[str]:
    """All that is led to, from any of the resources."""
    found: set[str] = set()
    for iris in targets.values():
        found.update(iris)
    return found


def below(vocabulary: Vocabulary, parent: str, candidates: Collection[str]) -> set[str]:
    """Those of `candidates` that stand below `parent`, at any depth."""
    # Climbing from the candidates reads less than descending through all that is below `parent`.
    children: Targets = defaultdict(list)
    for child, parents in closure(vocabulary, broader(vocabulary), candidates).items():
        for above in parents:
            children[above].append(child)
    return set(along([parent], children)).intersection(candidates) - {parent}
