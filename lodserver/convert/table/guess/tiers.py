"""Recognising the columns that lay out a hierarchy, where no heading says "level 1"."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from lodserver.convert.table.columns import PARENT_NAME, Column
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.hints import ends_in_tier, is_code, is_term, is_tier, level_in
from lodserver.convert.table.guess.paths import are_paths
from lodserver.convert.table.guess.shapes import is_staircase, level_count
from lodserver.convert.table.headings import name_key

_BELOW = re.compile(r"sub|unter|sous", re.IGNORECASE)
_JOINING_MARKS = ("::", ".", "/", "|", "\\")
_NARROWING = 0.8  # The top level has at most this share of the lowest one's terms.
_ONE_PARENT_SHARE = 0.95  # Of the links between two levels.


class _Tier(NamedTuple):
    """The numbers of the two columns that describe one tier."""

    code: int
    label: int


def guess_levels(grid: Grid) -> None:
    """Makes level columns of those that stand for the tiers of a classification."""
    _narrower_tiers(grid)
    if grid.having("broader", "narrower"):
        return
    _numbered_tiers(grid)
    for guess in (_paired_tiers, _named_tiers, _unnamed_tiers, _repeating_tiers):
        if not grid.having("level", "levelCode", "broader"):
            guess(grid)


def _narrower_tiers(grid: Grid) -> None:
    """`Broader term, Narrower term 1, Narrower term 2`, where no column has the term itself."""
    if len(grid.open("narrower")) > 1 and not grid.having("prefLabel", "id", "notation", "level"):
        numbers = grid.open("broader", "narrower")
        if numbers[0] == 1 and not grid.columns[0]:
            numbers.insert(0, 0)
        for level, number in enumerate(numbers, 1):
            grid.guess(number, Column("level", grid.column(number).language, level=level))


def _numbered_tiers(grid: Grid) -> None:
    """Headings with more words than the level: `Concept level 1`, `Level 2 / Topic`."""
    if grid.having("level"):
        return
    found: dict[int, list[int]] = {}
    for number in grid.open(""):
        level = level_in(grid.header[number])
        if level is not None:
            found.setdefault(level, []).append(number)
    if len(found) > 1 and all(len(numbers) == 1 for numbers in found.values()):
        for level, numbers in found.items():
            grid.guess(numbers[0], Column("level", level=level))


def _paired_tiers(grid: Grid) -> None:
    """A code and a name for each tier: `Division, Division title, Group, Group title`."""
    codes: dict[str, int] = {}
    labels: dict[str, dict[str, int]] = defaultdict(dict)
    for number in grid.open("", "category", "notation", "prefLabel"):
        hint = grid.hint(number)
        if hint.role in ("label", "description"):
            labels[hint.stem].setdefault(hint.language, number)
        elif hint.role != "parent" and mostly(is_code, grid.filled(number)):
            codes.setdefault(hint.stem, number)
    stems = [stem for stem in codes if stem and stem in labels]
    if len(stems) == 2 and all(len(labels[stem]) == 1 for stem in stems):
        left, right = [_Tier(codes[stem], *labels[stem].values()) for stem in stems]
        if _guess_pairs(grid, left, right):
            return
    if not _are_nested(grid, [codes[stem] for stem in stems]):
        stems.reverse()
    if not _are_nested(grid, [codes[stem] for stem in stems]):
        return
    for level, stem in enumerate(stems, 1):
        grid.guess(codes[stem], Column("levelCode", level=level))
        for language, number in labels[stem].items():
            grid.guess(number, Column("level", language, level=level))
    _last_tier(grid, codes[stems[-1]], len(stems) + 1)


def _guess_pairs(grid: Grid, left: _Tier, right: _Tier) -> bool:
    """Reads two tiers as parent and child, if a child in one row is the parent in another."""
    parent, child = sorted([left, right], key=lambda tier: len(set(grid.cells(tier.code))))
    rows = list(zip(grid.rows_of(parent), grid.rows_of(child), strict=True))
    links = [(above, below) for above, below in rows if above != below and all(above)]
    parents = {above for above, _ in links}
    if not any(below in parents for _, below in links):
        return False
    grid.guess(child.code, Column("notation"))
    grid.guess(child.label, Column("prefLabel", grid.hint(child.label).language))
    grid.guess(parent.code, Column("broader", key="notation"))
    grid.guess(parent.label, PARENT_NAME)
    return True


def _last_tier(grid: Grid, above: int, level: int) -> None:
    """The lowest tier may have headings that do not match, such as `Unit, Description`."""
    later = [number for number in grid.open("", "definition") if number > above]
    if len(set(grid.filled(above))) == len(grid.body):
        return
    for code, label in pairwise(later):
        is_named = grid.hint(label).role in ("label", "description")
        if is_named and grid.is_key(code) and mostly(is_code, grid.filled(code)):
            grid.guess(code, Column("levelCode", level=level))
            grid.guess(label, Column("level", grid.hint(label).language, level=level))
            return


def _are_nested(grid: Grid, numbers: list[int]) -> bool:
    """Whether each value of a column comes with one value of the column before it."""
    if len(numbers) < 2:
        return False
    for upper, lower in pairwise(numbers):
        pairs = {pair for pair in grid.rows_of([upper, lower]) if all(pair)}
        if len({child for _, child in pairs}) < len(pairs) * _ONE_PARENT_SHARE:
            return False
    # A table of correspondences has about as many codes on either side.
    return len(set(grid.filled(numbers[0]))) <= len(set(grid.filled(numbers[-1]))) * _NARROWING


def _named_tiers(grid: Grid) -> None:
    """Headings such as `Category, Subcategory`, above names or above codes."""
    numbers = [n for n in grid.open("", "category") if _names_tier(grid, n)]
    are_categories = all(grid.columns[number] for number in numbers) and grid.having("prefLabel")
    if len(numbers) < 2 or are_categories:
        return
    is_lower = [bool(_BELOW.match(grid.header[number].strip())) for number in numbers]
    runs_upwards = is_lower[0] and not is_lower[-1]
    if runs_upwards:
        numbers.reverse()
    has_terms = grid.having("prefLabel") or not all(is_tier(grid.header[n]) for n in numbers)
    needs_proof = runs_upwards or (has_terms and not any(is_lower))
    if needs_proof and not _are_nested(grid, numbers):
        return  # Each may sort the terms in a way of its own.
    holds_codes = [mostly(is_code, grid.filled(number)) for number in numbers]
    if not any(holds_codes):
        field = "level"
    elif all(holds_codes) and not grid.having("id", "notation"):
        field = "levelCode"
    else:
        return
    for level, number in enumerate(numbers, 1):
        grid.guess(number, Column(field, level=level))


def _names_tier(grid: Grid, number: int) -> bool:
    """Whether a heading is a usual one for a tier, or one of a pair such as `Genre, Subgenre`."""
    if is_tier(grid.header[number]):
        return True
    if ends_in_tier(grid.header[number]):
        return not mostly(is_code, grid.filled(number))
    name = name_key(grid.header[number])
    names = set(map(name_key, grid.header))
    return bool(name) and (f"sub{name}" in names or name.removeprefix("sub") in names - {name})


def _unnamed_tiers(grid: Grid) -> None:
    """Terms that step to the right, through columns without a heading."""
    numbers = [n for n in grid.open("") if not grid.header[n].strip()]
    numbers = [number for number in numbers if not mostly(is_code, grid.filled(number))]
    if numbers and numbers[0] - 1 in grid.open("prefLabel"):
        numbers.insert(0, numbers[0] - 1)
    if len(numbers) < 2 or grid.having("prefLabel") not in ([], numbers[:1]):
        return
    rows = grid.rows_of(numbers)
    if is_staircase(rows) or _are_whole_paths(rows):
        for level, number in enumerate(numbers, 1):
            grid.guess(number, Column("level", grid.column(numbers[0]).language, level=level))


def _repeating_tiers(grid: Grid) -> None:
    """Columns of unknown meaning in which each row gives its whole path."""
    if grid.having("prefLabel", "path"):
        return
    numbers = grid.open("")
    if numbers and mostly(is_code, grid.filled(numbers[0])):
        del numbers[0]
    if any(grid.hint(number).role == "label" for number in numbers):
        return
    depth = level_count(grid.rows_of(numbers))
    for level, number in enumerate(numbers[:depth], 1):
        grid.guess(number, Column("level", level=level))


def _are_whole_paths(rows: list[tuple[str, ...]]) -> bool:
    """Whether each row is another row and one more cell."""
    paths = set()
    for row in rows:
        paths.add(tuple(cell for cell in row if cell))
    longer = [path for path in paths if len(path) > 1]
    return bool(longer) and all(path[:-1] in paths for path in longer)


def guess_paths(grid: Grid, forced: bool) -> None:
    """Makes a path column of one whose cells read `Plants > Trees > Oaks`."""
    for number in grid.open("path"):
        if not are_paths(grid.filled(number), forced=True) or grid.having("broader"):
            grid.columns[number] = None
    if grid.having("path", "level", "broader", "narrower"):
        return
    for number in grid.open("", "prefLabel", "category"):
        if are_paths(grid.filled(number), forced):
            grid.guess(number, Column("path", grid.column(number).language))
            return


def guess_joined_terms(grid: Grid) -> None:
    """Makes paths of terms that mostly extend another row's term: `Plants`, `Plants.Trees`."""
    terms = grid.open("prefLabel")
    if len(grid.having("prefLabel")) != 1 or not terms:
        return
    if grid.having("level", "levelCode", "path", "broader", "narrower", "category"):
        return
    number = terms[0]
    known = set(grid.filled(number))
    for mark in _JOINING_MARKS:
        below = [term for term in known if term.rpartition(mark)[0].strip() in known]
        if len(below) > 1 and len(below) * 2 >= len(known):
            for _, cells in grid.body:
                cells[number] = cells[number].replace(mark, " > ")
            grid.guess(number, Column("path", grid.column(number).language))
            grid.note(number, separator=mark)
            return


def settle_level_codes(grid: Grid) -> None:
    """Level columns hold codes if the rows' ids are in them, and another column has the names."""
    levels = grid.open("level")
    roles = {grid.hint(number).role for number in grid.open("", "definition")}
    if not levels or grid.having("prefLabel") or roles.isdisjoint({"label", "description"}):
        return
    cells = _all_filled(grid, levels)
    if _are_found_in(grid, cells, "id", "notation") and not mostly(is_term, cells):
        for number in levels:
            grid.guess(number, grid.column(number)._replace(field="levelCode"))


def _all_filled(grid: Grid, numbers: list[int]) -> list[str]:
    cells = []
    for number in numbers:
        cells += grid.filled(number)
    return cells


def settle_levels(grid: Grid) -> None:
    """Level columns may hold the rows' codes, or repeat what a column of parents says."""
    levels = grid.open("level")
    if not levels or not grid.having("prefLabel"):
        return
    cells = _all_filled(grid, levels)
    if grid.having("broader") and _are_found_in(grid, cells, "prefLabel"):
        for number in levels:
            grid.guess(number, Column("ignore"))
    elif _are_own_codes(grid, cells):
        for number in levels:
            grid.guess(number, grid.column(number)._replace(field="levelCode"))


def _are_own_codes(grid: Grid, cells: list[str]) -> bool:
    if not mostly(is_code, cells) or _are_found_in(grid, cells, "prefLabel"):
        return False
    if _are_found_in(grid, cells, "id", "notation", ""):
        return True
    levels = grid.open("level")
    paths = set(grid.rows_of(levels))
    return len(levels) > 1 and len(paths) == len(grid.body) and not grid.having("id", "notation")


def _are_found_in(grid: Grid, cells: list[str], *fields: str) -> bool:
    return any(mostly(set(grid.filled(n)).__contains__, cells) for n in grid.having(*fields))
