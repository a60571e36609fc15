"""One resource across all releases."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lodserver.history.contents import value_content
from lodserver.history.graph import delta_iri
from lodserver.rdf.model.roles import INVERSE_ROLES, LABEL_NODE_ROLES, Role
from lodserver.rdf.namespaces import DCT, DELTA, RDF, SH
from lodserver.rdf.terms import Graph, Properties, Term, Triple, is_blank, triples_of
from lodserver.rdf.walk import blank_nodes_in
from lodserver.rdf.writing.ntriples import spell
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release

_INVERSES = {role: INVERSE_ROLES[role] for role in (Role.PARENT, Role.CHILD, Role.RELATED)}
_Facts = dict[tuple[str, str], Term]  # Each value under its predicate and its content.


@dataclass
class State:
    """What one release says of the resource."""

    release: Release
    graph: Graph
    facts: _Facts
    deprecated: bool


@dataclass
class Step:
    """What happened to the resource from one release to the next."""

    before: State | None
    after: State
    event: str  # "first", "added", "changed", "deprecated", "deleted" or "unchanged".
    inserted: list[tuple[str, Term]] = field(default_factory=list)
    deleted: list[tuple[str, Term]] = field(default_factory=list)


def timeline(dataset: Dataset, iri: str) -> list[Step]:
    """A step for each release that has the resource, or has just lost it. The oldest is first."""
    steps: list[Step] = []
    before: State | None = None
    for release in dataset.releases.values():
        after = _state(release, release.own(iri), dataset.latest)
        old_facts = before.facts if before else {}
        if old_facts or after.facts:
            inserted = _only_in(after.facts, old_facts)
            deleted = _only_in(old_facts, after.facts)
            steps.append(Step(before, after, _event(before, after), inserted, deleted))
        before = after
    return steps


def _only_in(facts: _Facts, others: _Facts) -> list[tuple[str, Term]]:
    """The predicates and values of the facts that are not among the others."""
    found = []
    for (predicate, content), value in facts.items():
        if (predicate, content) not in others:
            found.append((predicate, value))
    return found


def _event(before: State | None, after: State) -> str:
    if not before:
        return "first"
    if not before.facts:
        return "added"
    if not after.facts:
        return "deleted"
    if after.deprecated and not before.deprecated:
        return "deprecated"
    if before.facts.keys() != after.facts.keys():
        return "changed"
    return "unchanged"


def _state(release: Release, iri: str, latest: Release) -> State:
    graph = release.index.describe([iri])
    is_part = release.index.schema.is_part
    # Facts are compared with the IRIs of the latest release, so a move of namespace changes none.
    move = latest.move_from(release)
    moved_graph = move.graph(graph) if move else graph
    facts = {}
    for predicate, value in _said_of(iri, release, graph):
        moved_value = value
        if move:
            predicate = move.iri(predicate)
            moved_value = move.term(value)
        content = spell(value_content(predicate, moved_value, moved_graph, is_part))
        facts[predicate, content] = value
    card = release.card(iri)
    return State(release, graph, facts, deprecated=card is not None and card.deprecated)


def _said_of(iri: str, release: Release, graph: Graph) -> list[tuple[str, Term]]:
    """The resource's predicates and values, in a form that is the same however they are stated.

    SKOS-XL labels count as plain ones, and links of the hierarchy whichever end states them.
    """
    index = release.index
    schema = index.schema
    said: list[tuple[str, Term]] = []
    for predicate, values in graph.get(iri, {}).items():
        plain = LABEL_NODE_ROLES.get(schema.role(predicate))
        if plain:
            labels = schema.flatten({predicate: values}, graph).get(plain, [])
            said += [(plain, label) for label in labels]
        else:
            said += [(predicate, value) for value in values]
    if not said:
        return []
    invertible = [term for term in index.predicates if schema.role(term) in _INVERSES]
    for subject, predicate in index.linking(iri, invertible):
        if not is_blank(subject):
            said.append((_INVERSES[schema.role(predicate)], subject))
    return said


def delta_triples(dataset: Dataset, iri: str, document: str, steps: list[Step]) -> Iterator[Triple]:
    """The timeline in the Delta ontology: each insertion and deletion is an rdf:Statement."""
    for number, step in enumerate(steps):
        if not step.before or step.event == "unchanged":
            continue
        old, new = step.before.release.version, step.after.release.version
        change = f"{document}#{old}/{new}"
        yield iri, SH.conceptDelta, change
        yield change, RDF.type, SH.ConceptDelta
        yield change, DCT.isPartOf, delta_iri(dataset.record, old, new)
        stem = f"_:insertion{number}"
        yield from _reified(change, DELTA.insertion, iri, step.inserted, stem)
        yield from _blank_nodes(step.inserted, step.after.graph, stem)
        stem = f"_:deletion{number}"
        yield from _reified(change, DELTA.deletion, iri, step.deleted, stem)
        yield from _blank_nodes(step.deleted, step.before.graph, stem)


def _reified(
    change: str, link: str, iri: str, facts: list[tuple[str, Term]], stem: str
) -> Iterator[Triple]:
    """An rdf:Statement for each fact about `iri`, to which `link` leads from `change`."""
    for position, (predicate, value) in enumerate(facts):
        statement = f"{stem}s{position}"
        yield change, link, statement
        yield statement, RDF.type, RDF.Statement
        yield statement, RDF.subject, iri
        yield statement, RDF.predicate, predicate
        yield statement, RDF.object, _renamed(value, stem)


def _blank_nodes(facts: list[tuple[str, Term]], graph: Graph, stem: str) -> Iterator[Triple]:
    """All that the graph says of the blank nodes among the facts' values, to any depth."""
    values: Properties = {"": [value for _, value in facts]}
    for node in blank_nodes_in([values], graph):
        properties = graph.get(node, {})
        subject = str(_renamed(node, stem))
        for _, predicate, value in triples_of([(node, properties)]):
            yield subject, predicate, _renamed(value, stem)


def _renamed(term: Term, stem: str) -> Term:
    """The term, with `stem` in the name of a blank node, since each release numbers them anew."""
    if is_blank(term):
        return stem + str(term).removeprefix("_:")
    return term
