"""Parents for the rows of a table that names none: from levels, indents or codes."""

from collections.abc import Mapping
from itertools import pairwise

from lodserver.convert.table.apply.codes import Nesting, nesting_of
from lodserver.convert.table.apply.kinds import is_typed_as_scheme
from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.entries import Entry
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.text import indent_of

SOURCES = {"levels": "the level column", "indents": "the indents", "codes": "the codes"}
Parents = dict[Entry, Entry]

_FEW_ROWS = 10


def give_parents(
    entries: list[Entry], source: str, indents: Mapping[int, int], problems: Problems
) -> None:
    """Gives the entries the parents that one of SOURCES shows. `indents` are those of the rows."""
    entries = terms_among(entries)
    if source == "indents":
        parents = outline_parents({entry: indents.get(entry.line, 0) for entry in entries})
    elif source == "levels":
        parents = level_parents(entries, problems)
    else:
        _, parents = code_parents(entries)
    if entries and not parents and not has_hierarchy(entries):
        problem = f"no hierarchy lies in {SOURCES[source]}. Leave out that hierarchy."
        problems.error(entries[0].file, 0, problem)
    for entry, parent in parents.items():
        entry.parent = parent
    if parents and source == "levels":
        for entry in entries:
            for value in entry.all("depth"):
                problems.ledger.use(entry, value)


def terms_among(entries: list[Entry]) -> list[Entry]:
    """The entries that may have a place in a hierarchy."""
    named = [entry for entry in entries if entry.label and not entry.all("use")]
    return [entry for entry in named if not is_typed_as_scheme(entry)]


def has_hierarchy(entries: list[Entry]) -> bool:
    """Whether references or the layout give any of the entries a parent."""
    return any(entry.parent or entry.all("broader", "narrower", "category") for entry in entries)


def indents_of(placed: Placed) -> dict[int, int]:
    """The indent in each row: that of the term, or else that of its code."""
    for field in ("prefLabel", "notation"):
        numbers = [n for n, column in placed.columns.items() if column.field == field]
        for number in [n for n in numbers if placed.filled(n)][:1]:
            cells = {row: raw[number] for row, raw in placed.body if "".join(raw[number:][:1])}
            indents = {row: indent_of(cell) for row, cell in cells.items()}
            is_right_aligned = len(placed.headings) > 1 and len(set(map(len, cells.values()))) == 1
            if len(set(indents.values())) > 1 and not is_right_aligned:
                return indents
    return {}


def code_parents(entries: list[Entry]) -> tuple[Nesting, Parents]:
    """How the entries' codes nest, and the parents that follow from it."""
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


def level_parents(entries: list[Entry], problems: Problems) -> Parents:
    """The parents that follow from each row's level, and from the codes where these agree."""
    depths = _depths(entries)
    if not depths:
        return {}
    nesting, by_codes = code_parents(entries)
    codes_nest = nesting.is_likely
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
    parents = outline_parents(depths)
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


def outline_parents(depths: Mapping[Entry, int]) -> Parents:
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
