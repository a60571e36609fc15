"""The A–Z index of a release."""

from collections import defaultdict
from typing import NamedTuple

from lodserver.rdf.languages import alphabet_of
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.release import StoredRelease
from lodserver.vocab.terms import Rank


class IndexLine(NamedTuple):
    """One line of the A–Z index: a term, and the card of the concept that it leads to."""

    term: Literal
    is_synonym: bool
    card: Card


def namesakes(found: list[IndexLine]) -> set[str]:
    """The IRIs of the concepts whose entries read like another's."""
    iris_by_text: dict[str, set[str]] = defaultdict(set)
    for entry in found:
        if not entry.is_synonym:
            iris_by_text[entry.term.value.casefold()].add(entry.card.iri)
    alike: set[str] = set()
    for iris in iris_by_text.values():
        if len(iris) > 1:
            alike |= iris
    return alike


def letters(release: StoredRelease, language: str) -> dict[str, range]:
    """The positions of each letter's entries. The default language stands in for one with none."""
    languages = release.summary.languages
    query = "SELECT letter, first, last FROM letter WHERE language = ? ORDER BY first"
    rows = release.index.rows(query, alphabet_of(language, languages))
    if not rows:
        rows = release.index.rows(query, alphabet_of(release.default_language, languages))
    return {letter: range(first, last + 1) for letter, first, last in rows}


def entries(release: StoredRelease, positions: range) -> list[IndexLine]:
    """The entries at these positions, which are some of those that `letters` gives."""
    query = (
        "SELECT text, language, rank, card.iri FROM entry JOIN term ON term.id = entry.term "
        "JOIN card ON card.id = term.card WHERE entry.id >= ? AND entry.id < ? ORDER BY entry.id"
    )
    rows = release.index.rows(query, positions.start, positions.stop)
    cards = release.index.cards(iri for *_, iri in rows)
    found = []
    for text, language, rank, iri in rows:
        found.append(IndexLine(Literal(text, language), rank == Rank.SYNONYM, cards[iri]))
    return found
