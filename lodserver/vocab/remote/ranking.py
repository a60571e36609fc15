"""The terms of an external store that match a search, in the order of a stored index."""

from collections.abc import Collection
from typing import NamedTuple

from lodserver.external.patterns import by_each, union
from lodserver.rdf.model.roles import LABEL_NODE_ROLES, PART_KINDS, Role
from lodserver.rdf.terms import Literal, is_blank
from lodserver.vocab.cards import Card
from lodserver.vocab.remote import search
from lodserver.vocab.remote.cards import cached_cards
from lodserver.vocab.remote.graph import RemoteGraph
from lodserver.vocab.summary import Summary
from lodserver.vocab.terms import TERM_RANKS, Match, Rank, TermQuery, TermRow, technical_names

_MOST_SUCCESSIONS = 5
_BY_IRI = "urn:x-lodserver:local-name"  # In place of the predicate that states a term.


class _Candidate(NamedTuple):
    """A term of a resource, which may match."""

    iri: str
    predicate: str
    term: Literal


class _Ranked(NamedTuple):
    """A term that matches. The fields stand in the order by which such terms are sorted."""

    rank: Rank
    is_no_concept: bool
    length: int
    text: str
    iri: str
    language: str


def matching(graph: RemoteGraph, summary: Summary, query: TermQuery, limit: int) -> list[TermRow]:
    """The first terms that match, best first. Notes are not searched."""
    if query.match == Match.NOTE:
        return []
    candidates = _stated_candidates(graph, query)
    if summary.nature == "ontology":
        candidates += _technical_candidates(graph, query)
    default_language = summary.default_language
    found = [c for c in candidates if search.matches(query, c.term, default_language)]
    best = sorted(_ranked(graph, found, query.types))[:limit]
    rows = []
    for position, term in enumerate(best):
        rows.append(TermRow(position, term.iri, term.text, term.language, term.rank))
    return rows


def _stated_candidates(graph: RemoteGraph, query: TermQuery) -> list[_Candidate]:
    """The shortest of the labels and notations that may match."""
    labelled = graph.labelled(role for role in TERM_RANKS if role != Role.LABEL_TEXT)
    rows = graph.select(
        "?s ?p ?t",
        f"{labelled} FILTER (isIRI(?s) && isLiteral(?t) && {search.condition(query)})",
        f"ORDER BY STRLEN(STR(?t)) ?t ?s ?p LIMIT {search.MAX_CANDIDATES}",
    )
    return [_Candidate(*row) for row in rows]


def _technical_candidates(graph: RemoteGraph, query: TermQuery) -> list[_Candidate]:
    """The `technical_names` of an ontology's terms whose local names may match."""
    where = f"?s ?p ?o FILTER REGEX(STR(?s), {search.local_name_pattern(query)}, 'i')"
    iris = graph.column(where, f"ORDER BY ?s LIMIT {search.MAX_CANDIDATES}")
    candidates = []
    for card in cached_cards(graph, iris).values():
        for name in technical_names(card, in_ontology=True):
            candidates.append(_Candidate(card.iri, _BY_IRI, Literal(name)))
    return candidates


def _ranked(
    graph: RemoteGraph, found: list[_Candidate], types: Collection[str] | None
) -> list[_Ranked]:
    """The terms that lead to a resource of these types. A retired one's lead to its successors."""
    cards = cached_cards(graph, [candidate.iri for candidate in found])
    successors = _final_successors(graph, [iri for iri, card in cards.items() if card.deprecated])
    ranked = []
    for candidate in found:
        card = cards.get(candidate.iri) or Card(candidate.iri)
        if card.kind in PART_KINDS:
            continue
        rank = _rank(graph, candidate, card)
        is_no_concept = card.kind != "concept"
        text, language, _ = candidate.term
        for target in successors.get(card.iri) or [card]:
            if graph.schema.is_any(target.kind, target.types, types):
                ranked.append(_Ranked(rank, is_no_concept, len(text), text, target.iri, language))
    return ranked


def _rank(graph: RemoteGraph, candidate: _Candidate, card: Card) -> Rank:
    if card.deprecated:
        return Rank.RETIRED
    shown = card.labels.get(candidate.term.language)
    if shown and shown.text == candidate.term.value:
        return Rank.PREFERRED
    if candidate.predicate == _BY_IRI:
        return Rank.CODE
    role = graph.schema.role(candidate.predicate)
    return TERM_RANKS.get(LABEL_NODE_ROLES.get(role, role), Rank.NAME)


def _final_successors(graph: RemoteGraph, retired: list[str]) -> dict[str, list[Card]]:
    """The successors in use of each retired resource, following chains of replacements."""
    successors: dict[str, list[Card]] = {}
    # The present ends of the chains, each with those of `retired` that lead to it.
    origins = {iri: {iri} for iri in retired}
    for _ in range(_MOST_SUCCESSIONS):
        onward: dict[str, set[str]] = {}
        for iri, successor in _successors(graph, origins):
            if successor.deprecated:
                onward.setdefault(successor.iri, set()).update(origins[iri])
            else:
                for origin in origins[iri]:
                    successors.setdefault(origin, []).append(successor)
        origins = onward
    return successors


def _successors(graph: RemoteGraph, iris: Collection[str]) -> list[tuple[str, Card]]:
    """Each of `iris` with the card of each resource that directly replaces it."""
    pairs = []
    for listed in graph.batches(iris):
        ways = by_each("?s", graph.spelt(Role.SUCCESSOR, Role.SUPERSEDED_BY), "?o")
        ways += by_each("?o", graph.spelt(Role.PREDECESSOR), "?s")
        pairs += graph.select("?s ?o", union(ways, before=f"VALUES ?s {{ {listed} }}"))
    named = [
        successor
        for _, successor in pairs
        if isinstance(successor, str) and not is_blank(successor)
    ]
    cards = cached_cards(graph, named)
    return [(iri, cards[successor]) for iri, successor in pairs if successor in cards]
