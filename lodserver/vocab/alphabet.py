"""The A–Z index of a release."""

from collections import defaultdict
from typing import NamedTuple

from lodserver.rdf.languages import alphabet_of
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.release import StoredRelease
from lodserver.vocab.terms import Rank


class Entry(NamedTuple):
    term: Literal
    is_synonym: bool
    card: Card


def namesakes(found: list[Entry]) -> set[str]:
    """The IRIs of the concepts whose entries read like another's."""
    iris: dict[str, set[str]] = defaultdict(set)
    for entry in found:
        if not entry.is_synonym:
            iris[entry.term.value.casefold()].add(entry.card.iri)
    return {iri for same in iris.values() if len(same) > 1 for iri in same}


def letters(release: StoredRelease, language: str) -> dict[str, range]:
    """The positions of each letter's entries. The default language stands in for one with none."""
    languages = release.summary.languages
    query = "SELECT letter, first, last FROM letter WHERE language = ? ORDER BY first"
    rows = release.index.rows(query, alphabet_of(language, languages))
    rows = rows or release.index.rows(query, alphabet_of(release.default_language, languages))
    return {letter: range(first, last + 1) for letter, first, last in rows}


def entries(release: StoredRelease, positions: range) -> list[Entry]:
    rows = release.index.rows(
        "SELECT text, language, rank, card.iri FROM entry JOIN term ON term.id = entry.term "
        "JOIN card ON card.id = term.card WHERE entry.id >= ? AND entry.id < ? ORDER BY entry.id",
        *(positions.start, positions.stop),
    )
    cards = release.index.cards(iri for *_, iri in rows)
    return [
        Entry(Literal(text, language), rank == Rank.SYNONYM, cards[iri])
        for text, language, rank, iri in rows
    ]
