"""Recognising a table of words by its shape, where no heading is known or there is no header."""

from collections.abc import Sequence
from itertools import pairwise

from lodserver.convert.table.guess.grid import mostly
from lodserver.convert.table.guess.hints import (
    are_abbreviations,
    hint_of,
    is_sentence,
    is_term,
    is_tier,
)
from lodserver.convert.table.guess.paths import are_paths
from lodserver.convert.table.headings import name_key
from lodserver.convert.table.languages import known_language
from lodserver.rdf.reading.tables import Row, fitted

_FEWEST_ROWS = 3
_FEWEST_LEVELS = 3  # Two columns could as well be terms and their synonyms.

Cells = Sequence[Sequence[str]]  # By row, and trimmed. All rows have one width.
_DISTINCT_SHARE = 0.9  # Of the rows, where each is to be a term of its own.
_ONE_PARENT_SHARE = 0.7  # Of a level's paths, those that must end in different terms.
_EXPLAINED_SHARE = 2 / 3  # Of a glossary's terms, those that must have an explanation.


def header_row_count(rows: Sequence[Row]) -> int | None:
    """1 if the first row is a header, 0 if there is none, and None if the shape is unknown."""
    width = max(len(cells) for _, cells in rows)
    table = [cells for _, cells in fitted("", rows, width)]
    first, *below = table
    if is_staircase(table) or are_paths([row[-1] for row in table]):
        return 0
    if (
        _are_languages(first)
        or _has_hints(first)
        or (width > 1 and below and _has_heading(first, below))
    ):
        return 1
    if len(table) < _FEWEST_ROWS:
        return None
    if width > 1 and are_abbreviations([row[0] for row in below]):
        return int(not are_abbreviations([row[0] for row in table]))
    if _is_list(table):
        is_heading = bool(hint_of(first[0]).role) or is_tier(first[0])
        return int(is_heading and len(first[0].split()) == 1)
    if _is_glossary(below):
        return int(len(first[1].split()) <= 2 and not is_sentence(first[1]))
    depth = level_count(below)
    if depth:
        tops = {name_key(row[0]) for row in below}
        return int(name_key(first[0]) not in tops and all(first[:depth]))
    return None


def is_staircase(rows: Cells) -> bool:
    """Whether each row has one cell filled, and these are not all in the first column."""
    has_steps = any(not row[0] for row in rows)
    return has_steps and bool(rows[0][0]) and all(sum(map(bool, row)) == 1 for row in rows)


def level_count(rows: Cells) -> int:
    """How many of the first columns spell out paths from a top term down, or else 0."""
    counts = []  # Of the different paths that end in each column.
    for depth, column in enumerate(zip(*rows, strict=True), 1):
        terms = [cell for cell in column if cell]
        paths = {tuple(row[:depth]) for row in rows if row[depth - 1]}
        has_one_parent = len(set(terms)) >= len(paths) * _ONE_PARENT_SHARE
        holds_terms = mostly(is_term, terms)
        paths_are_complete = all(all(path) for path in paths)
        if not (holds_terms and has_one_parent and paths_are_complete):
            break
        counts.append(len(paths))
    depth = len(counts)
    if depth < _FEWEST_LEVELS or counts[0] * 2 > len(rows):
        return 0
    # A column of translations or synonyms has as many values as the one before it.
    branches_out = all(upper < lower for upper, lower in pairwise(counts[:_FEWEST_LEVELS]))
    tells_rows_apart = len({tuple(row[:depth]) for row in rows}) >= len(rows) * _DISTINCT_SHARE
    if branches_out and tells_rows_apart:
        return depth
    return 0


def _are_languages(cells: Sequence[str]) -> bool:
    """Whether a row names several languages and nothing else, as `English, French` does."""
    languages = [known_language(cell) for cell in cells if cell]
    return all(languages) and len(set(languages)) == len(languages) > 1


def _has_hints(cells: Sequence[str]) -> bool:
    """Whether the words of several short cells are those of headings, one of them for terms."""
    roles = [hint_of(cell).role for cell in cells if len(cell.split()) <= 2]
    return "label" in roles and sum(map(bool, roles)) > 1


def _has_heading(first: Sequence[str], below: Cells) -> bool:
    """Whether the first row begins with a heading such as `Category`, above names that repeat."""
    names = [row[0] for row in below]
    return is_tier(first[0]) and first[0] not in names and len(set(names)) < len(names)


def _is_list(rows: Cells) -> bool:
    """Whether the rows are one column of different terms."""
    terms = [row[0] for row in rows]
    has_one_column = not any("".join(row[1:]) for row in rows)
    return has_one_column and mostly(is_term, terms) and len(set(terms)) * 2 > len(terms)


def _is_glossary(rows: Cells) -> bool:
    """Whether the first column has different terms, and the second explains them."""
    if len(rows[0]) < 2:
        return False
    terms = [row[0] for row in rows]
    explained = sum(is_sentence(row[1]) for row in rows)
    are_different = len(set(terms)) >= len(terms) * _DISTINCT_SHARE
    return mostly(is_term, terms) and are_different and explained >= len(rows) * _EXPLAINED_SHARE
