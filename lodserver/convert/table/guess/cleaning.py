"""Finding help, remarks, wrappings and missing top terms. The grid notes each for the recipe."""

import re

from lodserver.convert.table.columns import PARENT_NAME
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.grid import Grid, mostly
from lodserver.convert.table.guess.header import help_row_count
from lodserver.convert.table.guess.hints import (
    is_code,
    is_placeholder,
    is_prose,
    is_term,
    is_tier,
    marks_top,
)
from lodserver.convert.table.headings import NOTES
from lodserver.convert.table.prefixed_iris import PREFIX_NAME, is_link
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.keys import keys_of

_FOOTNOTE = re.compile(r"(?i:source|notes?|quelle|last updated?)\s*:|©|\*+ ")
_LONGEST_SKIPPED = 80
_BARE_PREFIX = re.compile(rf"{PREFIX_NAME}:")
# Single quotation marks from a database, and two ways to keep a spreadsheet from dropping zeros.
_WRAPPINGS = {
    re.compile(r"(?s)'(.*)'"): "'*'",
    re.compile(r'="(.*)"'): '="*"',
    re.compile(r"'(\d[\d.]*)"): "'*",
}


def drop_help(grid: Grid, options: TableOptions, problems: Problems) -> None:
    """Leaves out the rows below the header that explain the columns."""
    if options.help_rows is not None:
        grid.help_rows = options.help_rows
    elif grid.line:
        grid.help_rows = help_row_count(grid, options)
        for line, _ in grid.body[: grid.help_rows]:
            reading = "left out this row, which seems to explain the columns or be an example."
            problems.guess(grid.file, line, reading, "--help-rows 0")
    del grid.body[: grid.help_rows]


def drop_remarks(grid: Grid, problems: Problems) -> None:
    """Leaves out a sentence that stands alone in its row, where an id or a code should be."""
    keys = grid.having("id", "notation", "levelCode", "depth", "")
    ids = grid.having("id")
    is_wide = len(grid.header) > 1 and bool(grid.having("prefLabel", "level"))
    kept = []
    for line, cells in grid.body:
        filled = [number for number, cell in enumerate(cells) if cell]
        if len(filled) == 1:
            number = filled[0]
            text = cells[number]
            if number in ids and _BARE_PREFIX.fullmatch(text):
                # A template's formula for the id, in a row that has no term yet.
                grid.skipped.append(text)
                continue
            is_sentence = number in keys and (is_prose(text) or text.startswith("#"))
            if is_wide and (is_sentence or _FOOTNOTE.match(text)):
                problem = f"'{text[:60]}' stands alone in its row, and was left out as a remark."
                problems.doubt("remark", grid.file, line, problem)
                grid.skipped.append(text if len(text) < _LONGEST_SKIPPED else f"{text[:60]}*")
                continue
        kept.append((line, cells))
    grid.body = kept


def unwrap_cells(grid: Grid, problems: Problems) -> None:
    """Takes off the marks that every cell of a column is wrapped in, as in '0100'."""
    for number in range(len(grid.header)):
        filled = grid.filled(number)
        wrapping = _common_wrapping(filled)
        if len(filled) < 2 or not wrapping or grid.column(number).separator:
            continue
        for _, cells in grid.body:
            cells[number] = wrapping.sub(r"\1", cells[number]).strip()
        grid.note(number, written_as=_WRAPPINGS[wrapping])
        problem = f"every cell of '{grid.heading(number)}' has marks as in {filled[0][:40]}"
        problems.assume("wrapped", grid.file, grid.line, f"{problem}, which were taken off.")


def _common_wrapping(cells: list[str]) -> re.Pattern[str] | None:
    for wrapping in _WRAPPINGS:
        if all(map(wrapping.fullmatch, cells)):
            return wrapping
    return None


def drop_placeholders(grid: Grid, problems: Problems) -> None:
    """Empties the cells of notes, synonyms and related terms that say only `-` or `n/a`."""
    for number in grid.having(*NOTES, "altLabel", "related"):
        if grid.column(number).separator:
            continue
        for line, cells in grid.body:
            if is_placeholder(cells[number]):
                problem = f"'{cells[number]}' under '{grid.heading(number)}' was read as empty."
                problems.assume("placeholder", grid.file, line, problem)
                grid.note_empty(number, cells[number])
                cells[number] = ""


def note_top_marks(grid: Grid) -> None:
    """Notes the words such as 0 and NULL by which a column of parents says that there is none."""
    keys: set[str] = set()
    for number in grid.having("id", "notation", "prefLabel", "altLabel", "level", "levelCode"):
        keys.update(map(str.casefold, grid.filled(number)))
    for number in grid.having("broader"):
        for cell in filter(marks_top, dict.fromkeys(grid.filled(number))):
            if cell.casefold().removesuffix(".0") not in keys and cell not in keys:
                grid.note_empty(number, cell)


def drop_root(grid: Grid, problems: Problems) -> None:
    """Leaves out the one parent without a row, such as TOTAL, by which a table marks its top."""
    keys = set()
    for number in grid.having("id", "notation", "prefLabel"):
        keys.update(grid.filled(number))
    for number in grid.having("broader"):
        parents = set(grid.cells(number))
        unknown = parents - keys
        if len(unknown) != 1 or len(parents) == 1 or not grid.having("id", "notation"):
            continue
        root = unknown.pop()
        if not re.fullmatch(r"\w*[^\W\d]\w*", root) or is_link(root):
            continue
        for _, cells in grid.body:
            if cells[number] == root:
                cells[number] = ""
        grid.note_empty(number, root)
        problem = f"the parent '{root}' has no row, so the terms below it were put at the top."
        problems.assume("root", grid.file, grid.line, f"{problem} To keep it, add a row for it.")


def add_missing_parents(grid: Grid, problems: Problems) -> None:
    """Adds rows for top terms, in a list of pairs that names them only as parents or under USE."""
    parents = grid.having("broader") or grid.having("use")
    if len(parents) != 1 or not grid.having("prefLabel") or grid.having("level", "path"):
        return
    names = _parent_names(grid, parents[0])
    if names is None:
        return
    known = {""}
    for number in grid.having("id", "notation", "prefLabel", "altLabel"):
        known.update(map(str.casefold, grid.filled(number)))
    added = []
    for line, cells in grid.body:
        parent, name = cells[parents[0]], cells[names]
        if parent.casefold() in known or is_link(parent) or marks_top(parent) or not is_term(name):
            continue
        known.add(parent.casefold())
        added.append((line, _parent_row(grid, parent, name)))
        problem = f"'{name}' has no row, and was added as a top term."
        problems.assume("added parent", grid.file, line, problem)
    grid.body += added
    if added:
        language = grid.column(grid.having("prefLabel")[0]).language
        grid.note(parents[0], missing="create", language=language)


def _parent_names(grid: Grid, parents: int) -> int | None:
    """The column that names the parents well enough to make rows of them, if one does."""
    keys = grid.having("id", "notation")
    if not keys:
        if all(grid.cells(parents)):
            return parents
        return None  # Where top terms have rows, a parent without one is rather misspelt.
    for number in grid.open("ignore"):
        if grid.column(number) == PARENT_NAME and len(keys) == 1:
            return number
    return None


def _parent_row(grid: Grid, key: str, name: str) -> list[str]:
    row = [""] * len(grid.header)
    for number in grid.having("id", "notation"):
        row[number] = key
    row[grid.having("prefLabel")[0]] = name
    return row


def join_section_codes(grid: Grid, problems: Problems) -> None:
    """Makes one column of codes of two, where the first repeats a section's letter in each row."""
    if len(grid.header) < 3 or grid.stated or is_tier(grid.header[1]):
        return
    sections, codes = grid.cells(0), grid.cells(1)
    without_code = [cells[0] for _, cells in grid.body if not cells[1]]
    is_one_row_each = sorted(without_code) == sorted(set(sections))
    has_codes = mostly(is_code, sections) and mostly(is_code, grid.filled(1))
    if not is_one_row_each or not has_codes or grid.column(0).field not in ("", "category"):
        return
    if len(set(grid.filled(1))) < len(codes) - len(without_code):
        return  # The numbers start again in each section.
    for _, cells in grid.body:
        cells[1] = cells[1] or cells[0]
        cells[0] = ""
    grid.note(0, fills=keys_of(grid.header)[1])
    reading = f"took the code from '{grid.heading(0)}' where '{grid.heading(1)}' has none."
    problems.guess(grid.file, grid.line, reading, f"--column '{grid.heading(0)}=MEANING'")
