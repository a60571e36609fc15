"""One resource across all releases."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lodserver.history.contents import value_content
from lodserver.history.graph import delta_iri
from lodserver.rdf.namespaces import DCT, DELTA, RDF, SH
from lodserver.rdf.roles import INVERSE_ROLES, LABEL_NODE_ROLES, Role
from lodserver.rdf.terms import Graph, Term, Triple, blank_values, is_blank, triples_of
from lodserver.rdf.writing.ntriples import spell
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release

_INVERSES = {role: INVERSE_ROLES[role] for role in (Role.PARENT, Role.CHILD, Role.RELATED)}


@dataclass
class State:
    release: Release
    graph: Graph
    facts: dict[tuple[str, str], Term]  # By predicate and content.
    deprecated: bool


@dataclass
class Step:
    before: State | None
    after: State
    event: str  # "first", "added", "changed", "deprecated", "deleted" or "unchanged".
    inserted: list[tuple[str, Term]] = field(default_factory=list)
    deleted: list[tuple[str, Term]] = field(default_factory=list)


def timeline(dataset: Dataset, iri: str) -> list[Step]:
    """Oldest first, without the releases in which the resource neither is nor just was."""
    steps: list[Step] = []
    before: State | None = None
    for release in dataset.releases.values():
        after = _state(release, release.own(iri), dataset.latest)
        old = before.facts if before else {}
        if old or after.facts:
            inserted = [(key[0], value) for key, value in after.facts.items() if key not in old]
            deleted = [(key[0], value) for key, value in old.items() if key not in after.facts]
            event = _event(before, after) or ("changed" if inserted or deleted else "unchanged")
            steps.append(Step(before, after, event, inserted, deleted))
        before = after
    return steps


def _event(before: State | None, after: State) -> str:
    if not before or not before.facts:
        return "added" if before else "first"
    if not after.facts:
        return "deleted"
    return "deprecated" if after.deprecated and not before.deprecated else ""


def _state(release: Release, iri: str, latest: Release) -> State:
    """SKOS-XL labels count as plain ones, and links of the hierarchy whichever end states them."""
    graph, index = release.index.describe([iri]), release.index
    said: list[tuple[str, Term]] = []
    for predicate, values in graph.get(iri, {}).items():
        if plain := LABEL_NODE_ROLES.get(index.schema.role(predicate)):
            predicate, values = (
                plain,
                index.schema.flatten({predicate: values}, graph).get(plain, []),
            )
        said += [(predicate, value) for value in values]
    if said:
        inverted = [p for p in index.predicates if index.schema.role(p) in _INVERSES]
        links = index.linking(iri, inverted)
        said += [(_INVERSES[index.schema.role(p)], s) for s, p in links if not is_blank(s)]
    card = release.card(iri)
    # A link is the same after a move of namespace.
    move = latest.move_from(release)
    compared = move.graph(graph) if move else graph
    facts = {}
    for predicate, value in said:
        key = (move.iri(predicate), move.term(value)) if move else (predicate, value)
        facts[key[0], spell(value_content(*key, compared, index.schema.is_part))] = value
    return State(release, graph, facts, bool(card and card.deprecated))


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
        for link, state, facts in (
            (DELTA.insertion, step.after, step.inserted),
            (DELTA.deletion, step.before, step.deleted),
        ):
            stem = f"_:{link.rpartition('#')[2]}{number}"
            for position, (predicate, value) in enumerate(facts):
                yield change, link, (statement := f"{stem}s{position}")
                yield statement, RDF.type, RDF.Statement
                yield statement, RDF.subject, iri
                yield statement, RDF.predicate, predicate
                yield statement, RDF.object, _renamed(value, stem)
            blanks = [str(value) for _, value in facts if is_blank(value)]
            for node in blanks:
                properties = state.graph.get(node, {})
                blanks += [other for other in blank_values([properties]) if other not in blanks]
                for _, predicate, value in triples_of([(node, properties)]):
                    yield stem + node[2:], predicate, _renamed(value, stem)


def _renamed(term: Term, stem: str) -> Term:
    """Each release numbers its blank nodes anew."""
    return stem + str(term)[2:] if is_blank(term) else term
