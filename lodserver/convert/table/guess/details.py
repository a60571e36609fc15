"""Guessing the columns that add to a term: its translations, synonyms, definition and category."""

import re

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.hints import (
    has_letters,
    is_placeholder,
    is_sentence,
    is_term,
    is_tier,
)
from lodserver.convert.table.headings import NOTES
from lodserver.convert.table.prefixed_iris import is_link

_ABOUT_TERM = re.compile(r"^(term|concept)[ _]", re.IGNORECASE)  # As in "term_created".
_SENTENCE_SHARE = 2 / 3  # Of the cells in a column of definitions.
_DISTINCT_SHARE = 0.75  # Of the cells in a column of labels.


def guess_details(grid: Grid, default_language: str) -> None:
    """Gives a meaning to each unknown column whose heading and cells agree on one."""
    if not grid.having("prefLabel", "level", "path"):
        return
    has_known_heading = not grid.guessed.issuperset(grid.having("prefLabel", "level", "path"))
    for number in grid.open(""):
        column = _meaning(grid, number, default_language)
        if not column and not has_known_heading and _explains_neighbour(grid, number):
            column = Column("definition")
        if column:
            grid.guess(number, column)


def _meaning(grid: Grid, number: int, default_language: str) -> Column | None:
    """What the words of a column's heading suggest, if its cells bear that out."""
    hint = grid.hint(number)
    if _is_category(grid, number):
        return Column("category")
    stated = column_named(_ABOUT_TERM.sub("", grid.header[number].strip()))
    if stated and stated.field in (*NOTES, "deprecated", "property"):
        return stated
    if hint.role == "note" and not hint.stem:  # "Editor's comments" are not for publication.
        return Column("note", hint.language)
    if not _describes_rows(grid.filled(number)):
        return None
    if hint.role == "synonym":
        return Column("altLabel", hint.language)
    if _is_translation(grid, number, default_language):
        return Column("prefLabel", hint.language)
    is_other_text = bool(hint.stem) and "text" in grid.header[number].casefold()  # "Alt text"
    is_defined = hint.language in _languages(grid, "definition")
    if hint.role in ("definition", "description") and not (is_defined or is_other_text):
        return Column("definition", hint.language)
    return None


def _describes_rows(cells: list[str]) -> bool:
    """Whether the cells are words that differ from row to row, unlike those that name a group."""
    cells = [cell for cell in cells if not is_placeholder(cell)]
    return (
        mostly(has_letters, cells)
        and not mostly(is_link, cells)
        and len(set(cells)) >= len(cells) * _DISTINCT_SHARE
    )


def _languages(grid: Grid, field: str) -> set[str]:
    return {grid.column(number).language for number in grid.having(field)}


def _is_translation(grid: Grid, number: int, default_language: str) -> bool:
    """Whether a heading is that of the terms but for its language: `Term`, `French term`."""
    hint = grid.hint(number)
    taken = {language or default_language for language in _languages(grid, "prefLabel")}
    stems = {grid.hint(other).stem for other in grid.having("prefLabel")}
    is_new_language = bool(hint.language) and hint.language not in taken
    return hint.role == "label" and is_new_language and bool(stems) and hint.stem in {"", *stems}


def _explains_neighbour(grid: Grid, number: int) -> bool:
    """Whether a column holds sentences, and directly follows the terms."""
    cells = grid.filled(number)
    follows_terms = number - 1 in grid.having("prefLabel", "level")
    has_sentences = sum(map(is_sentence, cells)) >= len(cells) * _SENTENCE_SHARE
    is_needed = not grid.having("definition")
    return follows_terms and is_needed and has_sentences and _describes_rows(cells)


def _is_category(grid: Grid, number: int) -> bool:
    """Whether a column such as `Theme` is the only one that sorts the terms into groups."""
    tiers = [other for other in grid.having("") if is_tier(grid.header[other])]
    if tiers != [number] or grid.having("category", "level", "path", "broader", "narrower"):
        return False
    if grid.having("notation", "depth", "type"):
        return False  # The hierarchy may lie in those.
    names = grid.filled(number)
    # A category that is named like a term would contest that term's IRI.
    groups = set(map(str.casefold, names))
    for other in grid.having("prefLabel"):
        if not groups.isdisjoint(map(str.casefold, grid.filled(other))):
            return False
    return mostly(is_term, names) and len(groups) * 2 <= len(names)
