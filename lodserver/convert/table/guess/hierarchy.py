"""Parents for the rows of a table that names none: from levels, indents or codes."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from lodserver.convert.table.entries import Entry, Problems, TableOptions
from lodserver.convert.table.guess.codes import Nesting, nesting_of
from lodserver.convert.table.read.kinds import is_typed_as_scheme

_FEW_ROWS = 10
_SOURCES = {"levels": "the level column", "indents": "the indents", "codes": "the codes"}

_Parents = dict[Entry, Entry]
_LEAST_INDENTED_SHARE = 0.2  # Fewer indented rows are slips of the keyboard.


def guess_hierarchy(
    entries: list[Entry], indents: Mapping[int, int], options: TableOptions, problems: Problems
) -> None:
    """Gives the entries their parents, and says from what. `indents` are those of the lines."""
    entries = [entry for entry in entries if entry.label and not entry.all("use")]
    entries = [entry for entry in entries if not is_typed_as_scheme(entry)]
    is_stated = any(e.parent or e.all("broader", "narrower", "category") for e in entries)
    if (
        not entries
        or options.hierarchy in ("none", "paths")
        or (is_stated and not options.hierarchy)
    ):
        return
    file = entries[0].file
    nesting, by_codes = _code_parents(entries)
    found = {
        "levels": _level_parents(entries, by_codes, nesting.is_likely, problems),
        "indents": _indent_parents(entries, indents, options.hierarchy == "indents", problems),
    }
    if nesting.is_likely or options.hierarchy == "codes":
        found["codes"] = by_codes
    for source, parents in found.items():
        if parents and options.hierarchy in ("", source):
            for entry, parent in parents.items():
                entry.parent = parent
            if not options.hierarchy:
                reading = f"took the hierarchy from {_SOURCES[source]}: {_example(parents)}."
                problems.guess(file, 0, reading, "--hierarchy none")
            return
    if options.hierarchy and not is_stated:
        problem = f"no hierarchy lies in {_SOURCES[options.hierarchy]}. Leave out --hierarchy."
        problems.error(file, 0, problem)
    elif len(by_codes) * 2 >= len(entries) and not (is_stated or nesting.is_running):
        reading = f"took no hierarchy from the codes, which would put {_example(by_codes)}."
        problems.guess(file, 0, reading, "--hierarchy codes")


def _example(parents: _Parents) -> str:
    child, parent = next(iter(parents.items()))
    names = [f"{entry.first('notation')} {entry.label[:50]}".strip() for entry in (child, parent)]
    return f"'{names[0]}' below '{names[1]}'"


def _code_parents(entries: list[Entry]) -> tuple[Nesting, _Parents]:
    field = "notation" if any(entry.all("notation") for entry in entries) else "id"
    coded = [entry for entry in entries if entry.first(field)]
    by_code: dict[str, Entry] = {}
    for entry in coded:
        by_code.setdefault(entry.first(field), entry)
    if len(by_code) < 2 or any("://" in code for code in by_code):
        return Nesting({}), {}
    nesting = nesting_of(list(by_code), are_ids=field == "id")
    parents = {}
    for entry in coded:
        if entry.first(field) in nesting.parents:
            parents[entry] = by_code[nesting.parents[entry.first(field)]]
    return nesting, parents


def _level_parents(
    entries: list[Entry], by_codes: _Parents, codes_nest: bool, problems: Problems
) -> _Parents:
    depths = _depths(entries)
    if not depths:
        return {}
    is_sorted = all(one <= other for one, other in pairwise(depths.values()))
    if is_sorted and codes_nest:
        return {}
    if is_sorted and len(depths) > _FEW_ROWS and list(depths.values()).count(0) > 1:
        problem = (
            "the rows are sorted by level, so they do not show which term is below which. "
            "Put each term below its parent, or add a column 'broader'."
        )
        problems.doubt("sorted", entries[0].file, 0, problem)
        return {}
    parents = _outline_parents(depths)
    if codes_nest:  # They hold in any order of the rows.
        for entry, parent in by_codes.items():
            if entry in depths and parent in depths and _may_be_below(entry, parent, depths):
                parents[entry] = parent
    return parents


def _may_be_below(entry: Entry, parent: Entry, depths: dict[Entry, int]) -> bool:
    """Whether the levels allow what the codes suggest."""
    if depths[entry] == depths[parent]:
        # One named level, such as "category", may span codes and their subdivisions.
        return not entry.first("depth").isdecimal()
    return depths[entry] == depths[parent] + 1


def _depths(entries: list[Entry]) -> dict[Entry, int]:
    """The depth of each entry, from 0. Levels are numbers, or names in the order of appearance."""
    levelled = [entry for entry in entries if entry.first("depth")]
    names = list(dict.fromkeys(entry.first("depth") for entry in levelled))
    if all(name.isdecimal() for name in names):
        names.sort(key=lambda name: (len(name), name))
    elif not any(entry.all("notation") for entry in levelled):
        return {}  # Without codes, "beginner" and "advanced" are as likely.
    if len(names) < 2:
        return {}
    ranks = {name: rank for rank, name in enumerate(names)}
    return {entry: ranks[entry.first("depth")] for entry in levelled}


def _indent_parents(
    entries: Sequence[Entry], indents: Mapping[int, int], forced: bool, problems: Problems
) -> _Parents:
    depths = {entry: indents.get(entry.line, 0) for entry in entries}
    margin = depths[entries[0]]
    indented = [depth - margin for depth in depths.values() if depth > margin]
    # A few spaces before a term are a slip of the hand.
    is_slip = len(indented) < len(entries) * _LEAST_INDENTED_SHARE or max(indented, default=0) < 2
    if forced:
        return _outline_parents(depths)
    if is_slip:
        return {}
    if min(depths.values()) < margin:
        reading = "took no hierarchy from the indents, since the first term is indented too."
        problems.guess(entries[0].file, entries[0].line, reading, "--hierarchy indents")
        return {}
    return _outline_parents(depths)


def _outline_parents(depths: Mapping[Entry, int]) -> _Parents:
    """For each entry, the nearest one above it that is less deep."""
    parents = {}
    path: list[Entry] = []
    for entry, depth in depths.items():
        while path and depths[path[-1]] >= depth:
            path.pop()
        if path:
            parents[entry] = path[-1]
        path.append(entry)
    return parents
