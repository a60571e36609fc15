"""Guessing which columns hold the preferred labels."""

import re
from enum import IntEnum

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.hints import has_letters, hint_of, is_code, is_term, is_tier
from lodserver.convert.table.headings import LABELS, NOTES, name_key
from lodserver.convert.table.languages import known_language
from lodserver.convert.table.prefixed_iris import is_link

_PREFERRED = re.compile(r"pref|^pt|descriptor")
# What could be a language's tag or name.
_LANGUAGE_HEADING = re.compile(r"[a-z]{2}([_-][A-Za-z]{2})?|[A-Z]{2}(-[A-Z]{2})?|[^\W\d_]{4,}")
_ONE_WORD = re.compile(r"[\w-]+")
_JOINT = re.compile(r"[a-z][A-Z]|\w[_-]\w")
_WITH_INITIAL = re.compile(r"(?P<name>.+)[_ -](?P<initial>[A-Za-z])")
_INITIALS = {"d": "de", "e": "en", "f": "fr", "i": "it", "n": "nl", "r": "ru", "s": "es"}
_UNTELLING_ROLES = ("", "definition", "synonym")
_MOST_DISTINCT_PATHS = 0.75  # As a share of the rows, for levels that repeat.


class _Rank(IntEnum):
    """What speaks for a column as that of the labels, from the least to the most."""

    NONE = 0
    REPETITIVE = 1
    BESIDE_KEY = 2
    CALLED_DESCRIPTION = 3
    FIRST = 4
    CALLED_LABEL = 5


_RANKS = {"label": _Rank.CALLED_LABEL, "description": _Rank.CALLED_DESCRIPTION}


def guess_initials(grid: Grid) -> None:
    """Reads `Name_e, Name_f` as English and French, as bodies with several languages write them."""
    by_name: dict[str, dict[int, str]] = {}  # The columns of each name, with their initials.
    for number in grid.open(""):
        match = _WITH_INITIAL.fullmatch(grid.header[number].strip())
        if match:
            by_name.setdefault(match["name"], {})[number] = match["initial"].lower()
    for name, initials in by_name.items():
        column = _worded_column(name)
        # Columns that are merely lettered would begin with a and b.
        are_languages = set(initials.values()) <= _INITIALS.keys() and "f" in initials.values()
        if column and are_languages and len(initials) > 1:
            for number, initial in initials.items():
                grid.guess(number, column._replace(language=_INITIALS[initial]))


def _worded_column(heading: str) -> Column | None:
    """The column of labels or notes that a heading names or suggests."""
    column = column_named(heading)
    if column and column.field in (*LABELS, *NOTES):
        return column
    if not column and hint_of(heading).role == "label":
        return Column("prefLabel")
    return None


def guess_translations(grid: Grid) -> None:
    """Takes for labels the columns whose heading is a language alone: `en`, `French`."""
    found = {}
    for number in grid.open(""):
        heading = grid.header[number].strip()
        language = known_language(heading)
        if (
            language
            and _LANGUAGE_HEADING.fullmatch(heading)
            and not mostly(is_code, grid.filled(number))
        ):
            found[number] = language
    if len(found) > 1:
        # Among languages, PT is no preferred term.
        found |= {n: "pt" for n in grid.open("prefLabel") if name_key(grid.header[n]) == "pt"}
    taken = {grid.column(n).language for n in grid.having("prefLabel")}
    for number, language in found.items():
        if language not in taken:
            grid.guess(number, Column("prefLabel", language))


def guess_labels(grid: Grid) -> None:
    """Takes the likeliest column for the terms, with its like in other languages."""
    if grid.having("prefLabel", "path") or not _levels_need_terms(grid):
        return
    texts = grid.open("", "definition", "property", "category")
    candidates = [number for number in texts if _label_rank(grid, number)]
    if not candidates:
        return
    best = max(candidates, key=lambda number: _label_rank(grid, number))
    wanted = grid.hint(best)
    languages = set()
    for number in [best, *texts]:
        hint = grid.hint(number)
        language = grid.column(number).language or hint.language
        is_alike = bool(hint.role) and (hint.role, hint.stem) == (wanted.role, wanted.stem)
        if (number == best or is_alike) and language not in languages:
            languages.add(language)
            grid.guess(number, Column("prefLabel", language))


def _levels_need_terms(grid: Grid) -> bool:
    """Whether there are no level columns, or they only give the groups that the rows are in."""
    levels = grid.having("level")
    if not levels:
        return True
    paths = [path for path in grid.rows_of(levels) if any(path)]
    is_staircase = any(not path[0] for path in paths)
    return not is_staircase and len(set(paths)) <= len(grid.body) * _MOST_DISTINCT_PATHS


def _label_rank(grid: Grid, number: int) -> _Rank:
    """How likely a column is to hold the labels."""
    cells = grid.filled(number)
    role = grid.hint(number).role
    if len(cells) * 2 < len(grid.body) or not _could_be_labels(cells, role):
        return _Rank.NONE
    is_varied = len(set(cells)) * 2 > len(cells)
    if grid.having("level") and not (is_varied and _is_below_levels(grid, number)):
        return _Rank.NONE
    if role in _RANKS:
        return _RANKS[role] if is_varied else _Rank.REPETITIVE
    is_unknown = grid.column(number).field in ("", "category") and role in _UNTELLING_ROLES
    if not is_unknown or not is_varied or mostly(is_code, cells):
        return _Rank.NONE
    if grid.having("id", "notation", "level"):
        return _Rank.BESIDE_KEY
    # As in "Subject, Description" and "Category, Item, Description".
    if all(is_tier(heading) for heading in grid.header[:number]):
        return _Rank.FIRST
    return _Rank.NONE


def _could_be_labels(cells: list[str], role: str) -> bool:
    """Whether the cells are words. Under a heading for labels, half of them will do."""
    if mostly(is_link, cells):
        return False
    if role == "label":
        return sum(map(has_letters, cells)) * 2 > len(cells)
    return mostly(has_letters, cells)


def _is_below_levels(grid: Grid, number: int) -> bool:
    """Whether a column may hold the terms that the level columns sort into groups."""
    role = grid.hint(number).role
    if role == "description":
        return bool(grid.having("id", "notation"))
    follows_levels = number - 1 == grid.having("level")[-1]
    return role == "label" or (not role and follows_levels and mostly(is_term, grid.filled(number)))


def guess_joined_ids(grid: Grid) -> None:
    """Takes for the ids a column that has the terms in one word: `saltMarsh` for `Salt marsh`."""
    if grid.having("id", "notation", "level", "levelCode", "path"):
        return
    for number in grid.open("", "prefLabel"):
        cells = grid.cells(number)
        is_joined = all(map(_ONE_WORD.fullmatch, cells)) and any(map(_JOINT.search, cells))
        if not is_joined or len(set(cells)) < len(cells):
            continue
        for terms in grid.having("prefLabel"):
            pairs = grid.rows_of([number, terms])
            alike = [term for cell, term in pairs if name_key(cell) == name_key(term)]
            if len(alike) * 2 > len(pairs) and any(" " in term for term in alike):
                grid.guess(number, Column("id"))
                return


def settle_rival_labels(grid: Grid) -> None:
    """Keeps one column of preferred labels for each language, as of `Name` and `Label`."""
    numbers = sorted(grid.having("prefLabel"), key=lambda n: _preference(grid, n), reverse=True)
    chosen: dict[str, int] = {}  # By language.
    for number in numbers:
        column = grid.column(number)
        first = chosen.setdefault(column.language, number)
        pairs = zip(grid.cells(first), grid.cells(number), strict=True)
        differ = any(one and other and one != other for one, other in pairs)
        # Equal headings more likely lack their languages, which the error then asks for.
        is_named_apart = name_key(grid.header[first]) != name_key(grid.header[number])
        if differ and is_named_apart and number not in grid.stated:
            if mostly(is_code, grid.filled(number)) and not grid.having("id", "notation"):
                grid.guess(number, Column("notation"))
            else:
                grid.guess(number, column._replace(field="altLabel"))


def _preference(grid: Grid, number: int) -> tuple[bool, ...]:
    name = name_key(grid.header[number])
    has_words = not mostly(is_code, grid.filled(number))
    return number in grid.stated, bool(_PREFERRED.search(name)), has_words, "label" in name
