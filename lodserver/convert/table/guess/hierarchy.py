"""Guessing where the hierarchy lies in a table that names no parents."""

from collections.abc import Mapping, Sequence

from lodserver.convert.table.apply.parents import (
    SOURCES,
    Parents,
    code_parents,
    give_parents,
    has_hierarchy,
    level_parents,
    outline_parents,
    terms_among,
)
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.problems import Problems

_LEAST_INDENTED_SHARE = 0.2  # Fewer indented rows are slips of the keyboard.


def guess_hierarchy(
    entries: list[Entry], indents: Mapping[int, int], options: TableOptions, problems: Problems
) -> str:
    """Gives the entries their parents, and returns which of SOURCES had them, or ""."""
    source = options.hierarchy or _likeliest_source(terms_among(entries), indents, problems)
    if source not in SOURCES:
        return ""
    give_parents(entries, source, indents, problems)
    return source


def _likeliest_source(entries: list[Entry], indents: Mapping[int, int], problems: Problems) -> str:
    if not entries or has_hierarchy(entries):
        return ""
    file = entries[0].file
    nesting, by_codes = code_parents(entries)
    found = {
        "levels": level_parents(entries, problems),
        "indents": _indent_parents(entries, indents, problems),
        "codes": by_codes if nesting.is_likely else {},
    }
    for source, parents in found.items():
        if parents:
            reading = f"took the hierarchy from {SOURCES[source]}: {_example(parents)}."
            problems.guess(file, 0, reading, "--hierarchy none")
            return source
    if len(by_codes) * 2 >= len(entries) and not nesting.is_running:
        reading = f"took no hierarchy from the codes, which would put {_example(by_codes)}."
        problems.guess(file, 0, reading, "--hierarchy codes")
    return ""


def _example(parents: Parents) -> str:
    child, parent = next(iter(parents.items()))
    names = [f"{entry.first('notation')} {entry.label[:50]}".strip() for entry in (child, parent)]
    return f"'{names[0]}' below '{names[1]}'"


def _indent_parents(
    entries: Sequence[Entry], indents: Mapping[int, int], problems: Problems
) -> Parents:
    depths = {entry: indents.get(entry.line, 0) for entry in entries}
    margin = depths[entries[0]]
    indented = [depth - margin for depth in depths.values() if depth > margin]
    # A few spaces before a term are a slip of the hand.
    is_slip = len(indented) < len(entries) * _LEAST_INDENTED_SHARE or max(indented, default=0) < 2
    if is_slip:
        return {}
    if min(depths.values()) < margin:
        reading = "took no hierarchy from the indents, since the first term is indented too."
        problems.guess(entries[0].file, entries[0].line, reading, "--hierarchy indents")
        return {}
    return outline_parents(depths)
