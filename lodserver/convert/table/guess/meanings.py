"""What columns mean whose headings leave it open, judged by their words and their cells."""

import re

from lodserver.convert.table.apply.codes import nesting_of
from lodserver.convert.table.apply.kinds import is_kind
from lodserver.convert.table.columns import PARENT_NAME, Column, heading_of
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.details import guess_details
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.hints import are_abbreviations, is_code, is_tier, marks_top
from lodserver.convert.table.guess.labels import (
    guess_initials,
    guess_joined_ids,
    guess_labels,
    guess_translations,
    settle_rival_labels,
)
from lodserver.convert.table.guess.tiers import (
    guess_joined_terms,
    guess_levels,
    guess_paths,
    settle_level_codes,
    settle_levels,
)
from lodserver.convert.table.headings import LANGUAGES
from lodserver.convert.table.languages import languages_in
from lodserver.convert.table.prefixed_iris import absolute, is_link
from lodserver.convert.table.problems import Problems

_FEW_ROWS = 3
_NAMES_TERMS = ("prefLabel", "level", "path")
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d*")
_COUNTER = re.compile(r"(order|sort|seq|row|line|index|count|year|date|page)", re.IGNORECASE)


def guess_columns(grid: Grid, options: TableOptions, problems: Problems) -> None:
    """Gives meanings to the columns that a thesaurus needs, and says which were guessed."""
    guess_initials(grid)
    _settle_properties(grid)
    _settle_languages(grid)
    _settle_types(grid)
    _guess_iris(grid)
    _guess_parents(grid)
    _guess_children(grid)
    if options.hierarchy in ("", "levels"):
        guess_levels(grid)
    if options.hierarchy in ("", "paths"):
        guess_paths(grid, forced=bool(options.hierarchy))
    _guess_keys(grid)
    _guess_unnamed_parents(grid)
    guess_translations(grid)
    settle_level_codes(grid)
    guess_labels(grid)
    guess_joined_ids(grid)
    settle_rival_labels(grid)
    if options.hierarchy in ("", "paths"):
        guess_joined_terms(grid)
    _settle_references(grid)
    settle_levels(grid)
    guess_details(grid, options.language)
    _report(grid, problems)


def _report(grid: Grid, problems: Problems) -> None:
    numbers = sorted(grid.guessed)
    if not numbers:
        return
    readings = [f"'{grid.heading(n)}' as {heading_of(grid.column(n))}" for n in numbers]
    start = "read" if grid.line else "found no header, and read"
    option = f"--column '{grid.heading(numbers[0])}=MEANING'"
    problems.guess(grid.file, grid.line, f"{start} {', '.join(readings)}.", option)


def _settle_properties(grid: Grid) -> None:
    """rdfs:label and dct:identifier stand in for a missing column. Beside one, they are meant."""
    for number in grid.having("id", "prefLabel", "definition", "type", "related", "language"):
        column = grid.column(number)
        if column.predicate in ("", "rdf:type"):
            continue
        rivals = [grid.column(n) for n in grid.having(column.field) if not grid.column(n).predicate]
        if column.field in ("id", "prefLabel"):
            is_meant = any(rival.language == column.language for rival in rivals)
        else:
            is_meant = column.field != "related" or mostly(absolute, grid.filled(number))
        if is_meant:
            grid.columns[number] = column._replace(field="property")
    # In VocExcel 0.5 the identifier beside the IRI has a type, and is the notation.
    if grid.having("notationType") and not grid.having("notation"):
        for number in grid.open("id")[1:]:
            grid.columns[number] = Column("notation")


def _settle_languages(grid: Grid) -> None:
    """A list of languages has a column of that name too, with another one in each row."""
    for number in grid.open(*LANGUAGES):
        cells = grid.filled(number)
        ids = [grid.filled(n) for n in grid.having("id", "notation")]
        repeats = any(len(set(values)) < len(values) for values in (cells, *ids))
        are_languages = sum(1 for cell in cells if languages_in(cell)) * 2 > len(cells)
        if not are_languages or not (repeats or (ids and len(cells) <= _FEW_ROWS)):
            grid.columns[number] = None


def _guess_iris(grid: Grid) -> None:
    """The first column may hold the IRIs under any heading, or none."""
    if any(mostly(is_link, grid.filled(number)) for number in grid.having("id")):
        return
    if 0 in grid.open("", "prefLabel") and mostly(is_link, grid.cells(0)):
        if _names_groups(grid, 0):
            return
        has_terms = any(number > 0 for number in grid.having("prefLabel"))
        if not grid.columns[0] or has_terms:
            grid.guess(0, Column("id"))


def _names_groups(grid: Grid, number: int) -> bool:
    """Whether rows with different ids share a value in this column."""
    for id_column in grid.having("id"):
        pairs = {pair for pair in grid.rows_of([number, id_column]) if all(pair)}
        if len({value for value, _ in pairs}) < len(pairs):
            return True
    return False


def _settle_types(grid: Grid) -> None:
    """A column of types that says chapter, block or category gives each row's level."""
    for number in grid.open("type"):
        names = set(grid.filled(number))
        has_other_tier = not all(map(is_kind, names))
        if has_other_tier and all(map(is_tier, names)) and not grid.having("depth"):
            grid.guess(number, Column("depth"))


def _guess_parents(grid: Grid) -> None:
    if grid.having("broader"):
        return
    for number in grid.open(""):
        if grid.hint(number).role != "parent":
            continue
        for other in grid.having("", "id", "notation", "prefLabel"):
            if other != number and _refers_to(grid, number, other):
                grid.guess(number, Column("broader"))
                return


def _guess_unnamed_parents(grid: Grid) -> None:
    """Without a header, the parents are in the column that repeats other rows' codes."""
    keys = grid.having("id", "notation")
    if grid.line or not keys or grid.having("broader", "level"):
        return
    for number in grid.open(""):
        parents: dict[str, str] = {}
        for key, parent in grid.rows_of([keys[0], number]):
            parents[key] = "" if marks_top(parent) else parent
        if _is_tree(parents):
            grid.guess(number, Column("broader"))
            return


def _is_tree(parents: dict[str, str]) -> bool:
    """Whether some keys have no parent, and each of the others has an earlier key for one."""
    seen = {""}
    for key, parent in parents.items():
        if parent not in seen:
            return False
        seen.add(key)
    has_siblings = len(set(parents.values())) < len(parents)
    return has_siblings and len(set(parents.values())) > 2


def _guess_children(grid: Grid) -> None:
    """In a list of pairs, `Parent, Child`, each row is about the child."""
    children = grid.open("narrower")
    if not grid.having("broader") or grid.having("id", "notation", *_NAMES_TERMS):
        return
    if any(grid.hint(number).role == "label" for number in grid.having("")):
        return
    meanings = []
    for number in children:
        column = grid.column(number)
        field = column.key if column.key in ("id", "notation") else "prefLabel"
        meanings.append(Column(field, column.language))
    if len(set(meanings)) == len(meanings):  # Several of one kind are levels.
        for number, meaning in zip(children, meanings, strict=True):
            grid.guess(number, meaning)


def _refers_to(grid: Grid, references: int, keys: int) -> bool:
    """Whether most cells of one column are found in another, which tells the rows apart."""
    known = set(map(str.casefold, grid.filled(keys)))
    wanted = set(map(str.casefold, grid.filled(references)))
    return grid.is_key(keys) and len(wanted & known) * 2 >= len(wanted)


def _guess_keys(grid: Grid) -> None:
    """Looks for ids and codes, since IRIs that are made from labels do not last."""
    if grid.having("levelCode") and not grid.having("prefLabel"):
        return
    candidates = [number for number in grid.open("", "category") if _may_be_key(grid, number)]
    for number in grid.having("broader"):
        _guess_by_references(grid, number, candidates)
    _guess_by_heading(grid, candidates)
    if not grid.having("id", "notation", "levelCode"):
        _guess_by_cells(grid, candidates)


def _guess_by_references(grid: Grid, parents: int, candidates: list[int]) -> None:
    """Takes for a key the candidate that the parents refer to, unless they refer to a known one."""
    known = grid.having("id", "notation", "prefLabel")
    if any(_refers_to(grid, parents, number) for number in known):
        return
    for number in candidates:
        if _refers_to(grid, parents, number):
            if grid.hint(number).role == "id" or _is_running(grid, number):
                grid.guess(number, Column("id"))
            else:
                grid.guess(number, Column("notation"))
            candidates.remove(number)
            return


def _guess_by_heading(grid: Grid, candidates: list[int]) -> None:
    for number in candidates:
        role = grid.hint(number).role
        if role == "id" and not grid.having("id", "notation"):
            grid.guess(number, Column("id"))
        elif role == "code" and not grid.having("notation") and not _counts_rows(grid, number):
            grid.guess(number, Column("notation"))


def _guess_by_cells(grid: Grid, candidates: list[int]) -> None:
    """Takes for the key a column of codes that comes first, or follows that of the level."""
    for number in candidates:
        is_first = all(_may_precede_key(grid, before) for before in range(number))
        follows_level = grid.having("depth") == [number - 1]
        has_codes = _has_codes(grid, number) and not _counts_rows(grid, number)
        if has_codes and (is_first or follows_level):
            field = "id" if grid.having("level", "path") else "notation"
            grid.guess(number, Column(field))
            return


def _has_codes(grid: Grid, number: int) -> bool:
    cells = grid.cells(number)
    if mostly(is_code, cells):
        return True
    # Beside known terms, short words could be anything. With none, the next column has the terms.
    is_before_terms = number + 1 in grid.having("") and not grid.having("prefLabel")
    return is_before_terms and are_abbreviations(cells)


def _may_precede_key(grid: Grid, number: int) -> bool:
    """Whether a column is empty, counts the rows, or repeats the code of a group."""
    cells = grid.filled(number)
    if not cells or _counts_rows(grid, number):
        return True
    return not grid.having("prefLabel") and mostly(is_code, cells) and not grid.is_key(number)


def _may_be_key(grid: Grid, number: int) -> bool:
    has_terms = bool(grid.having("prefLabel"))
    if grid.columns[number] and has_terms and not grid.column(number).key:
        return False
    role = grid.hint(number).role
    if role not in ("", "id", "code", "synonym") or (role == "synonym" and has_terms):
        return False
    cells = grid.filled(number)
    # Rows that only head a group may have no code.
    has_gaps = role == "code" and len(set(cells)) == len(cells) > len(grid.body) / 2
    return mostly(_is_one_word, cells) and (grid.is_key(number) or has_gaps)


def _is_one_word(cell: str) -> bool:
    """Whether a cell has no spaces, or has them within a code such as `12 34`."""
    if " " not in cell:
        return True
    return is_code(cell.replace(" ", "")) and not re.search("[a-z]{4}", cell)


def _is_running(grid: Grid, number: int) -> bool:
    """Whether a column counts up from 0 or from 1."""
    cells = grid.filled(number)
    numbers = [str(n) for n in range(len(cells) + 1)]
    return cells in (numbers[:-1], numbers[1:])


def _counts_rows(grid: Grid, number: int) -> bool:
    """Whether a column may only number or count things, and so would not last in an IRI."""
    heading = grid.header[number].strip()
    if not grid.line or "code" in heading.casefold():
        return False
    if _COUNTER.match(heading) or _is_running(grid, number):
        return True
    cells = grid.filled(number)
    if not grid.having("prefLabel") or not all(map(_PLAIN_NUMBER.fullmatch, cells)):
        return False
    have_one_length = len(set(map(len, cells))) == 1 and len(cells[0]) > 2 and len(cells) > 1
    return not have_one_length and not nesting_of(cells).is_likely


def _settle_references(grid: Grid) -> None:
    """A parent's name only repeats its code, and "parent id" may well mean the code."""
    numbers = grid.open("broader")
    by_key = [n for n in numbers if grid.column(n).key in ("id", "notation")]
    for number in numbers:
        column = grid.column(number)
        if column.key == "label" and any(_fill_same_rows(grid, number, n) for n in by_key):
            grid.columns[number] = PARENT_NAME
        elif number in by_key and not grid.having(column.key):
            grid.columns[number] = column._replace(key="")


def _fill_same_rows(grid: Grid, one: int, other: int) -> bool:
    return all(bool(left) == bool(right) for left, right in grid.rows_of([one, other]))
