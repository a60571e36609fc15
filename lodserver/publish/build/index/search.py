"""Writing the tables behind search and the A–Z index."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import Any

from lodserver.publish.build.index.tables import Inserter, create_indexes, insert
from lodserver.rdf.languages import alphabet_of
from lodserver.rdf.markup import plain_text
from lodserver.rdf.model.resources import Resource, worded
from lodserver.rdf.model.roles import NOTE_ROLES, PART_KINDS, Role
from lodserver.rdf.model.things import short_texts
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import fold, spellings, words
from lodserver.vocab.cards import Card
from lodserver.vocab.ordering import collation_key, initial_letter
from lodserver.vocab.summary import Summary
from lodserver.vocab.terms import (
    SPELLINGS_PER_TERM,
    TERM_RANKS,
    Rank,
    exact_key,
    language_token,
    ranked_terms,
    stem_language,
    stem_tokens,
)

MAX_TERM_LENGTH = 1000
MAX_NOTE_LENGTH = 10_000
# A change note tells of a concept's record, and not of what it means.
_SEARCHED_NOTES = [role for role in NOTE_ROLES if role != Role.CHANGE_NOTE]
_SEARCHED_OTHERWISE = frozenset({*NOTE_ROLES, *TERM_RANKS, Role.PICTURE})
_ROWS_AT_ONCE = 5000
_TEMPORARY_TABLES = """
CREATE TEMP TABLE new_term (card, text, language, rank);
CREATE TEMP TABLE new_key (key, term);
CREATE VIRTUAL TABLE temp.term_word USING fts5vocab(main, term_text, col);
-- The segments are merged once, in the end.
INSERT INTO term_text (term_text, rank) VALUES ('automerge', 0), ('crisismerge', 64);
"""
# Ids are given in the order of results, so that a search can stop at its first matches.
_ORDER_TERMS = f"""
INSERT INTO term (card, text, language, rank)
SELECT target, text, language, rank FROM (
    SELECT coalesce(in_use.id, card.id) AS target, text, language, card.kind, card.iri,
        CASE WHEN card.deprecated THEN {Rank.RETIRED}
            WHEN rank = {Rank.NOTATION} AND card.notation = '' THEN {Rank.CODE}
            ELSE rank END AS rank
    FROM new_term JOIN card ON card.id = new_term.card
    LEFT JOIN successor ON successor.iri = card.iri
    LEFT JOIN card in_use ON in_use.iri = successor.successor
) ORDER BY rank, kind != 'concept', length(text), text, iri;
"""
_FINISH_TERMS = """
INSERT OR IGNORE INTO term_key SELECT * FROM new_key ORDER BY 1, 2;
INSERT INTO term_text (term_text) VALUES ('optimize');
INSERT INTO words_by_length
    SELECT length(term), group_concat(term, ' ') FROM term_word WHERE col = 'words' GROUP BY 1;
"""


class TermWriter:
    """Fills the tables of terms, of notes and of the A–Z index."""

    def __init__(self, connection: sqlite3.Connection, in_ontology: bool = False) -> None:
        self._connection = connection
        self._in_ontology = in_ontology
        connection.executescript(_TEMPORARY_TABLES)
        self._terms = Inserter(connection, "new_term")

    def add(self, id_: int, card: Card, roles: Properties) -> None:
        """Notes the terms and the notes of a resource, whose card has this id."""
        rows = []
        for (text, language), rank in ranked_terms(card, roles, self._in_ontology).items():
            rows.append((id_, text[:MAX_TERM_LENGTH], language, int(rank)))
        self._terms.add(rows)
        if card.kind not in PART_KINDS and not card.deprecated:
            for note in worded(roles, *_SEARCHED_NOTES):
                row = (id_, plain_text(note)[:MAX_NOTE_LENGTH], note.language)
                self._connection.execute("INSERT INTO note VALUES (NULL, ?, ?, ?)", row)

    def add_values(self, id_: int, thing: Resource) -> None:
        """Notes the short texts of a thing that are neither its terms nor its notes."""
        role_of = thing.model.schema.role
        rows = set()
        for predicate, text in short_texts(thing.properties, thing.model.graph):
            if role_of(predicate) not in _SEARCHED_OTHERWISE:
                rows.add((id_, text.value, text.language))
        self._connection.executemany("INSERT INTO note VALUES (NULL, ?, ?, ?)", sorted(rows))

    def finish(self, summary: Summary) -> None:
        """Makes all searchable. The cards and the hierarchy must be finished."""
        connection = self._connection
        self._terms.flush()
        connection.executescript(_ORDER_TERMS)
        create_indexes(connection, "term")
        for terms in _in_batches(connection.execute("SELECT id, text, language FROM term")):
            index_terms(connection, terms, summary.default_language)
        connection.executescript(_FINISH_TERMS)
        notes = connection.execute("SELECT id, text, language FROM note")
        index_notes(connection, notes, summary.default_language)
        self._alphabetise(summary)

    def _alphabetise(self, summary: Summary) -> None:
        """Writes the A–Z index of a thesaurus's concepts, or else of all resources."""
        connection = self._connection
        languages = list(summary.languages)
        connection.create_function("alphabet", 1, cache(partial(alphabet_of, languages=languages)))
        connection.executescript(
            "CREATE TEMP TABLE listed AS SELECT term.id, text, alphabet(language) AS language "
            "FROM term JOIN card ON card.id = term.card "
            f"WHERE rank IN ({Rank.PREFERRED}, {Rank.SYNONYM}) AND trim(text) != '' "
            f"AND (kind = 'concept' OR {not summary.nature or not summary.concepts});"
            "CREATE INDEX temp.listed_language ON listed (language)"
        )
        alphabets = {alphabet_of(tag, languages) for tag in (*languages, summary.default_language)}
        position = 0
        for language in sorted(alphabets):
            position = self._write_alphabet(language, position)

    def _write_alphabet(self, language: str, position: int) -> int:
        """Writes a language's entries after `position`, and returns that of the last."""
        connection = self._connection
        sort_key = collation_key(language)
        initial = initial_letter(language)
        connection.create_function("sort_key", 1, lambda text: sort_key(_sortable(text)))
        connection.create_function("initial", 1, lambda text: initial(_sortable(text)))
        rows = connection.execute(
            "SELECT id, initial(text) AS letter FROM listed WHERE language IN (?, '') "
            "ORDER BY letter = '#', sort_key(text), id",
            (language,),
        )
        first: dict[str, int] = {}
        last: dict[str, int] = {}
        for batch in _in_batches(rows):
            entries = []
            for term, letter in batch:
                position += 1
                entries.append((position, term))
                first.setdefault(letter, position)
                last[letter] = position
            insert(connection, "entry", entries)
        for letter in first:
            row = (language, letter, first[letter], last[letter])
            connection.execute("INSERT INTO letter VALUES (?, ?, ?, ?)", row)
        return position


def index_terms(
    connection: sqlite3.Connection, terms: Iterable[Any], default_language: str
) -> None:
    """Files each spelling of terms, each given as its id, text and language."""
    full_texts = []
    padded = []
    keys = []
    languages_of = cache(lambda tag: (stem_language(tag, default_language), language_token(tag)))
    for term, text, tag in terms:
        stemmed_as, language = languages_of(tag)
        stems = " ".join(stem_tokens(words(text), stemmed_as))
        for rowid, spelling in enumerate(spellings(text), term * SPELLINGS_PER_TERM):
            full_texts.append((rowid, spelling, stems, language))
            padded.append((rowid, f" {spelling} "))
            keys.append((exact_key(spelling), term))
            if stems:
                keys.append((stems, term))
            stems = ""  # They go with the first spelling alone.
    # FTS5 would write a segment for each statement of `insert`.
    connection.executemany(
        "INSERT INTO term_text (rowid, words, stems, language) VALUES (?, ?, ?, ?)", full_texts
    )
    insert(connection, "spelling", padded)
    insert(connection, "new_key", keys)


def index_notes(
    connection: sqlite3.Connection, notes: Iterable[Any], default_language: str
) -> None:
    """Files the words of notes, each given as its id, text and language."""
    for id_, text, tag in notes:
        found = words(text)
        stems = " ".join(stem_tokens(found, stem_language(tag, default_language)))
        connection.execute(
            "INSERT INTO note_text (rowid, words, stems, language) VALUES (?, ?, ?, ?)",
            (id_, " ".join(map(fold, found)), stems, language_token(tag)),
        )


def _in_batches(rows: sqlite3.Cursor) -> Iterator[list[Any]]:
    """The rows in lists of some thousands, so that memory does not grow with the release."""
    while True:
        batch = rows.fetchmany(_ROWS_AT_ONCE)
        if not batch:
            return
        yield batch


def _sortable(text: str) -> str:
    """The text without the spaces, quotation marks and brackets that it starts with."""
    return text.lstrip(" \t\n\"'“„‘«([¿¡")
