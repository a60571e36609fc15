"""Writing the tables behind search and the A–Z index."""

import sqlite3
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

from lodserver.rdf.languages import alphabet_of
from lodserver.rdf.markup import plain_text
from lodserver.rdf.model import worded
from lodserver.rdf.roles import NOTE_ROLES, PART_KINDS, Role
from lodserver.rdf.terms import Properties
from lodserver.rdf.text import fold, spellings, words
from lodserver.vocab.cards import Card
from lodserver.vocab.ordering import collation_key, initial_letter
from lodserver.vocab.summary import Summary
from lodserver.vocab.terms import (
    SPELLINGS_PER_TERM,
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
_TABLES = """
CREATE TEMP TABLE new_term (card, text, language, rank);
CREATE TEMP TABLE new_key (key, term);
CREATE TABLE term (id INTEGER PRIMARY KEY, card INTEGER, text TEXT, language TEXT, rank INTEGER);
CREATE TABLE term_key (key TEXT, term INTEGER, PRIMARY KEY (key, term)) WITHOUT ROWID;
CREATE VIRTUAL TABLE term_text USING fts5(
    words, stems, language,
    content='', columnsize=0, prefix='1 2 3', tokenize="ascii tokenchars '+#_'"
);
CREATE VIRTUAL TABLE temp.term_word USING fts5vocab(main, term_text, col);
-- Each spelling between spaces, for patterns. Its id is that of its row in term_text.
CREATE TABLE spelling (id INTEGER PRIMARY KEY, words TEXT);
CREATE TABLE note (id INTEGER PRIMARY KEY, card INTEGER, text TEXT, language TEXT);
CREATE VIRTUAL TABLE note_text USING fts5(
    words, stems, language, content='', columnsize=0, tokenize="ascii tokenchars '+#_'"
);
CREATE TABLE entry (id INTEGER PRIMARY KEY, term INTEGER);
CREATE TABLE letter (language TEXT, letter TEXT, first INTEGER, last INTEGER);
"""
# Ids are given in the order of results, so that a search can stop at its first matches.
_ORDER_TERMS = f"""
INSERT INTO term (card, text, language, rank)
SELECT target, text, language, rank FROM (
    SELECT coalesce(heir.id, card.id) AS target, text, language, card.kind, card.iri,
        CASE WHEN card.deprecated THEN {Rank.RETIRED}
            WHEN rank = {Rank.NOTATION} AND card.notation = '' THEN {Rank.CODE}
            ELSE rank END AS rank
    FROM new_term JOIN card ON card.id = new_term.card
    LEFT JOIN successor ON successor.iri = card.iri LEFT JOIN card heir ON heir.iri = successor.heir
) ORDER BY rank, kind != 'concept', length(text), text, iri;
CREATE INDEX term_card ON term (card);
"""


class TermWriter:
    def __init__(self, connection: sqlite3.Connection, in_ontology: bool = False) -> None:
        self._connection = connection
        self._in_ontology = in_ontology
        connection.executescript(_TABLES)

    def add(self, id_: int, card: Card, roles: Properties) -> None:
        terms = ranked_terms(card, roles, self._in_ontology)
        self._connection.executemany(
            "INSERT INTO new_term VALUES (?, ?, ?, ?)",
            [(id_, text[:MAX_TERM_LENGTH], tag, int(rank)) for (text, tag), rank in terms.items()],
        )
        if card.kind not in PART_KINDS and not card.deprecated:
            for note in worded(roles, *_SEARCHED_NOTES):
                row = (id_, plain_text(note)[:MAX_NOTE_LENGTH], note.language)
                self._connection.execute("INSERT INTO note VALUES (NULL, ?, ?, ?)", row)

    def finish(self, summary: Summary) -> None:
        connection = self._connection
        connection.executescript(_ORDER_TERMS)
        rows = self._spelt(summary.default_language)
        while batch := list(islice(rows, 5000)):
            connection.executemany(
                "INSERT INTO term_text (rowid, words, stems, language) VALUES (?, ?, ?, ?)", batch
            )
            connection.executemany(
                "INSERT INTO spelling VALUES (?, ?)", [(row[0], f" {row[1]} ") for row in batch]
            )
            keys = [(exact_key(words), row // SPELLINGS_PER_TERM) for row, words, _, _ in batch]
            keys += [(stems, row // SPELLINGS_PER_TERM) for row, _, stems, _ in batch if stems]
            connection.executemany("INSERT INTO new_key VALUES (?, ?)", keys)
        connection.executescript(
            "INSERT OR IGNORE INTO term_key SELECT * FROM new_key ORDER BY 1, 2;"
            "INSERT INTO term_text (term_text) VALUES ('optimize');"
            "CREATE TABLE words_by_length AS SELECT length(term) AS length, "
            "group_concat(term, ' ') AS words FROM term_word WHERE col = 'words' GROUP BY 1"
        )
        self._index_notes(summary.default_language)
        self._alphabetise(summary)

    def _index_notes(self, default_language: str) -> None:
        for id_, text, tag in self._connection.execute("SELECT id, text, language FROM note"):
            found = words(text)
            stems = " ".join(stem_tokens(found, stem_language(tag, default_language)))
            self._connection.execute(
                "INSERT INTO note_text (rowid, words, stems, language) VALUES (?, ?, ?, ?)",
                (id_, " ".join(map(fold, found)), stems, language_token(tag)),
            )

    def _spelt(self, default_language: str) -> Iterator[tuple[int, str, str, str]]:
        for id_, text, tag in self._connection.execute("SELECT id, text, language FROM term"):
            stems = " ".join(stem_tokens(words(text), stem_language(tag, default_language)))
            for number, spelling in enumerate(spellings(text)):
                yield (
                    id_ * SPELLINGS_PER_TERM + number,
                    spelling,
                    "" if number else stems,
                    language_token(tag),
                )

    def _alphabetise(self, summary: Summary) -> None:
        connection, languages = self._connection, list(summary.languages)
        connection.create_function("alphabet", 1, cache(partial(alphabet_of, languages=languages)))
        connection.executescript(
            "CREATE TEMP TABLE listed AS SELECT term.id, text, alphabet(language) AS language "
            "FROM term JOIN card ON card.id = term.card "
            f"WHERE rank IN ({Rank.PREFERRED}, {Rank.SYNONYM}) AND trim(text) != '' "
            f"AND (kind = 'concept' OR {summary.concepts} = 0);"
            "CREATE INDEX temp.listed_language ON listed (language)"
        )
        position = 0
        for language in sorted({alphabet_of(tag, languages) for tag in languages} or {"en"}):
            key, initial = collation_key(language), initial_letter(language)
            connection.create_function("sort_key", 1, lambda text, key=key: key(_sortable(text)))
            connection.create_function("initial", 1, lambda text, of=initial: of(_sortable(text)))
            letters: dict[str, list[int]] = {}
            rows = connection.execute(
                "SELECT id, initial(text) AS letter FROM listed WHERE language IN (?, '') "
                "ORDER BY letter = '#', sort_key(text), id",
                (language,),
            )
            while batch := rows.fetchmany(5000):
                entries = []
                for term, letter in batch:
                    position += 1
                    letters.setdefault(letter, [position, position])[1] = position
                    entries.append((position, term))
                connection.executemany("INSERT INTO entry VALUES (?, ?)", entries)
            connection.executemany(
                "INSERT INTO letter VALUES (?, ?, ?, ?)",
                [(language, letter, *span) for letter, span in letters.items()],
            )


def _sortable(text: str) -> str:
    return text.lstrip(" \t\n\"'“„‘«([¿¡")
