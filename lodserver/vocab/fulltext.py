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

# The parameters are: ?1 what to look up, ?2 the profiles admitted, ?3 the limit, ?4 the language.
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
    """The SQL and the parameters that find the first terms of resources with these profiles."""
    admitted = _as_parameter(profiles)
    if query.match in WHOLE:
        return _BY_KEY, [to_json(_keys(query)), admitted, limit, primary(query.language)]
    parameters: list[object] = [_full_text_query(query), admitted, limit]
    if query.match == Match.NOTE:
        return _IN_NOTES, parameters
    return _BY_WORDS, parameters


def _as_parameter(profiles: list[int] | None) -> str | None:
    return None if profiles is None else to_json(profiles)


def _keys(query: TermQuery) -> list[str]:
    """What the table `term_key` holds for a term that matches as a whole."""
    if query.match == Match.EXACT:
        return [exact_key(spelling) for spelling in query.spellings]
    return [" ".join(stems) for stems in query.stems]


def _full_text_query(query: TermQuery) -> str:
    alternatives = []
    for spelling in query.spellings:
        if query.match == Match.PREFIX:
            alternatives.append(f'words: ^"{spelling}"*')
        else:
            alternatives.append(f"({_all_words(spelling, query.stems)})")
    words = " OR ".join(alternatives)
    if not query.language:
        return words
    tokens = f'"{language_token(query.language)}" OR "{language_token("")}"'
    return f"({words}) AND language: ({tokens})"


def inside_statement(
    query: TermQuery, profiles: list[int] | None, limit: int, all_words: str
) -> tuple[str, list[object]]:
    """The SQL and the parameters for `Match.INSIDE`. `all_words` are the words of all terms."""
    globs: list[str] = []  # They follow the four parameters that the other statements have too.
    alternatives = []
    for patterns in query.patterns:
        comparisons = []
        for pattern in patterns:
            globs.append(pattern)
            comparisons.append(f"spelling.words GLOB ?{4 + len(globs)}")
        alternatives.append(" AND ".join(comparisons))
    tests = f"({_any_of(alternatives)}) AND {_IN_LANGUAGE}"
    candidates = ""
    lookups = [_looked_up(patterns, all_words) for patterns in query.patterns]
    if all(lookups):
        candidates = _any_of(lookups)
        tests += " AND spelling.id IN (SELECT rowid FROM term_text WHERE term_text MATCH ?1)"
    sql = (
        f"{_SELECT} spelling CROSS JOIN term ON term.id = spelling.id / {SPELLINGS_PER_TERM} "
        f"{_OF_PROFILE} {tests} ORDER BY spelling.id LIMIT ?3"
    )
    return sql, [candidates, _as_parameter(profiles), limit, primary(query.language), *globs]


def _any_of(conditions: list[str]) -> str:
    return " OR ".join(f"({condition})" for condition in conditions)


def _looked_up(patterns: Sequence[str], all_words: str) -> str:
    """A full-text query for the terms that may match, or "" if all must be scanned."""
    parts = []
    word_lists = []  # For each piece that is rare enough, the words that hold it.
    for pattern in patterns:
        piece = inside.longest_piece([pattern])
        if not piece:
            continue
        if pattern == f"* {piece}*":
            parts.append(f'words: "{piece}"*')
            continue
        words = inside.words_with(piece, all_words)
        if words is not None:
            word_lists.append(words or [""])  # The empty word finds nothing.
    if word_lists:
        fewest = " OR ".join(f'"{word}"' for word in min(word_lists, key=len))
        parts.append(f"words: ({fewest})")
    return " AND ".join(parts)


def _all_words(spelling: str, stems: Sequence[Sequence[str]]) -> str:
    """A full-text query for each typed word, as the start of a word or in another form.

    Words hold no quotation marks, so they need no escaping.
    """
    typed = spelling.split()[:MAX_WORDS]
    fitting_stems = [tokens for tokens in stems if len(tokens) == len(typed)]
    parts = []
    for unspaced, run in groupby(range(len(typed)), lambda n: is_unspaced(typed[n])):
        if unspaced:
            # In a script without spaces, the words must follow each other.
            phrase = " ".join(typed[position] for position in run)
            parts.append(f'words: "{phrase}"')
            continue
        for position in run:
            forms = [f'words: "{typed[position]}"*']
            for tokens in fitting_stems:
                forms.append(f'stems: "{tokens[position]}"')
            parts.append(f"({' OR '.join(forms)})")
    return " AND ".join(parts)
