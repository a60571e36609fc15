"""A search for terms as SQL. No typed text ever becomes query syntax."""

from collections.abc import Sequence
from itertools import groupby

from lodserver.rdf.languages import primary
from lodserver.rdf.storage import to_json
from lodserver.rdf.text import is_unspaced
from lodserver.vocab import inside
from lodserver.vocab.terms import (
    MAX_WORDS,
    SPELLINGS_PER_TERM,
    WHOLE,
    Match,
    Rank,
    TermQuery,
    exact_key,
    language_token,
)

_SELECT = "SELECT term.id, card.iri, term.text, term.language, term.rank FROM"
_OF_PROFILE = (
    "CROSS JOIN card ON card.id = term.card "
    "WHERE (?2 IS NULL OR card.profile IN (SELECT value FROM json_each(?2))) AND"
)
_IN_LANGUAGE = "(?4 = '' OR term.language IN ('', ?4) OR term.language LIKE ?4 || '-%')"
_BY_KEY = (
    f"{_SELECT} term {_OF_PROFILE} term.id IN (SELECT term FROM term_key "
    "WHERE key IN (SELECT value FROM json_each(?1))) "
    f"AND {_IN_LANGUAGE} ORDER BY term.id LIMIT ?3"
)
_BY_WORDS = (
    f"{_SELECT} term_text CROSS JOIN term ON term.id = term_text.rowid / {SPELLINGS_PER_TERM} "
    f"{_OF_PROFILE} term_text MATCH ?1 ORDER BY term_text.rowid LIMIT ?3"
)
_IN_NOTES = (
    f"SELECT term.id, card.iri, term.text, term.language, {Rank.NOTE:d} FROM note_text "
    f"CROSS JOIN note AS term ON term.id = note_text.rowid {_OF_PROFILE} note_text MATCH ?1 "
    "ORDER BY note_text.rowid LIMIT ?3"
)


def statement(query: TermQuery, profiles: list[int] | None, limit: int) -> tuple[str, list[object]]:
    """The SQL and its parameters."""
    listed = None if profiles is None else to_json(profiles)
    if query.match in WHOLE:
        exact = query.match == Match.EXACT
        keys = map(exact_key, query.spellings) if exact else map(" ".join, query.stems)
        return _BY_KEY, [to_json(list(keys)), listed, limit, primary(query.language)]
    if query.match == Match.PREFIX:
        words = " OR ".join(f'words: ^"{spelling}"*' for spelling in query.spellings)
    else:
        words = " OR ".join(f"({_all_words(s, query.stems)})" for s in query.spellings)
    if query.language:
        tokens = f'"{language_token(query.language)}" OR "{language_token("")}"'
        words = f"({words}) AND language: ({tokens})"
    return _IN_NOTES if query.match == Match.NOTE else _BY_WORDS, [words, listed, limit]


def inside_statement(
    query: TermQuery, profiles: list[int] | None, limit: int, all_words: str
) -> tuple[str, list[object]]:
    """`statement` for `Match.INSIDE`. `all_words` are those of all terms."""
    lookups = [_looked_up(patterns, all_words) for patterns in query.patterns]
    listed = None if profiles is None else to_json(profiles)
    parameters: list[object] = ["", listed, limit, primary(query.language)]
    alternatives = []
    for patterns in query.patterns:
        numbers = range(len(parameters) + 1, len(parameters) + len(patterns) + 1)
        alternatives.append(" AND ".join(f"spelling.words GLOB ?{n}" for n in numbers))
        parameters += patterns
    tests = f"(({') OR ('.join(alternatives)})) AND {_IN_LANGUAGE}"
    if all(lookups):
        parameters[0] = " OR ".join(f"({lookup})" for lookup in lookups)
        tests += " AND spelling.id IN (SELECT rowid FROM term_text WHERE term_text MATCH ?1)"
    sql = (
        f"{_SELECT} spelling CROSS JOIN term ON term.id = spelling.id / {SPELLINGS_PER_TERM} "
        f"{_OF_PROFILE} {tests} ORDER BY spelling.id LIMIT ?3"
    )
    return sql, parameters


def _looked_up(patterns: Sequence[str], all_words: str) -> str:
    """A full-text query for the terms that may match, or "" if all must be scanned."""
    parts, holding = [], []
    for pattern in patterns:
        piece = inside.longest_piece([pattern])
        if piece and pattern == f"* {piece}*":
            parts.append(f'words: "{piece}"*')
        elif piece and (words := inside.words_with(piece, all_words)) is not None:
            holding.append(words or [""])
    if holding:
        fewest = " OR ".join(f'"{word}"' for word in min(holding, key=len))
        parts.append(f"words: ({fewest})")
    return " AND ".join(parts)


def _all_words(spelling: str, stems: Sequence[Sequence[str]]) -> str:
    """Each word as the start of a word, or in another form. Words hold no quotation marks."""
    typed = spelling.split()[:MAX_WORDS]
    parts = []
    for unspaced, run in groupby(enumerate(typed), lambda item: is_unspaced(item[1])):
        if unspaced:
            parts.append(f'words: "{" ".join(word for _, word in run)}"')
            continue
        for position, word in run:
            forms = [f'stems: "{found[position]}"' for found in stems if len(found) == len(typed)]
            parts.append("(" + " OR ".join([f'words: "{word}"*', *forms]) + ")")
    return " AND ".join(parts)
