"""Guessing the columns that add to a term: its translations, synonyms, definition and category."""

from lodserver.convert.table.columns import Column
from lodserver.convert.table.grid import Grid, mostly
from lodserver.convert.table.hints import is_sentence, is_term, is_tier
from lodserver.convert.table.prefixed import is_link


def guess_details(grid: Grid, default_language: str) -> None:
    """Gives a meaning to each unknown column whose heading and cells agree on one."""
    if not grid.having("prefLabel", "level", "path"):
        return
    has_known_heading = not grid.guessed.issuperset(grid.having("prefLabel", "level", "path"))
    for number in grid.open(""):
        hint = grid.hint(number)
        cells = grid.filled(number)
        if _is_category(grid, number):
            grid.guess(number, Column("category"))
        elif not _describes_rows(cells):
            continue
        elif hint.role == "synonym":
            grid.guess(number, Column("altLabel", hint.language))
        elif _is_translation(grid, number, default_language):
            grid.guess(number, Column("prefLabel", hint.language))
        elif hint.language in _languages(grid, "definition"):
            continue
        elif hint.role in ("definition", "description"):
            grid.guess(number, Column("definition", hint.language))
        elif not has_known_heading and _explains_neighbour(grid, number):
            grid.guess(number, Column("definition"))


def _describes_rows(cells: list[str]) -> bool:
    """Whether the cells are words that differ from row to row, unlike those that name a group."""
    has_letters = mostly(lambda cell: any(map(str.isalpha, cell)), cells)
    return has_letters and not mostly(is_link, cells) and len(set(cells)) >= len(cells) * 0.75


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
    return follows_terms and sum(map(is_sentence, cells)) * 3 >= len(cells) * 2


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
