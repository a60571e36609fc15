"""Finding a table's header, and the rows of help below it."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.grid import Grid, mostly, numbered_heading
from lodserver.convert.table.guess.hints import (
    hint_of,
    is_code,
    is_prose,
    is_sentence,
    is_tier,
    level_in,
)
from lodserver.convert.table.languages import known_language
from lodserver.convert.table.prefixed_iris import STANDARD_PREFIXES, is_link, prefix_of
from lodserver.convert.table.read.description import is_description_row
from lodserver.rdf.reading.options import MAX_TITLE_ROWS
from lodserver.rdf.reading.tables import Row, column_key

_NAMING = ("prefLabel", "id", "level", "path")
_MOST_HELP_ROWS = 3
_TWO_KNOWN = 4  # As `heading_count` counts them.
_EXAMPLE_HOST = "http://example.com/"
_NUMBER = re.compile(r"\d[\d.-]*")
_CLASS = re.compile(r"\w+:[A-Z][a-z]\w*")
_OBLIGATION = re.compile(r"\W*(required|optional|mandatory|recommended|obligatory)\b", re.I)
# Help below a heading, such as "Enter the preferred label".
_INSTRUCTION = re.compile(
    r"\W*(the|an?|enter|type|give|put|write|your|one|main|preferred)\b.*\b(label|term|name)\b", re.I
)
_NEARLY_ALL = 0.9


def header_position(rows: Iterable[Row], options: TableOptions) -> int | None:
    """The position of the row that names the columns, or None if no row does.

    A title may look like a heading ("Terms", or "Name, Garden"), so the best row wins.
    """
    best, needed, is_clear = None, 1, False
    last = MAX_TITLE_ROWS
    for position, (_, cells) in enumerate(rows):
        if best is None and is_description_row(cells):
            last += 1  # There may be any number of prefixes.
        if position > last:
            break
        score = heading_count(cells, options)
        if score >= needed:
            best, needed = position, score + 1
            if sum(1 for cell in cells if cell.strip()) > 1:
                needed += 1  # A telling word in a row of terms must not beat a row of headings.
            is_clear = _is_mostly_headings(cells, score)
        elif is_clear and not _states_obligations(cells):
            break  # Until here, a template may have had a second header in other words.
    return best


def heading_count(cells: Sequence[str], options: TableOptions) -> int:
    """How many cells are headings, counting a known one twice. 0 if none is for terms or ids."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    stated = [options.columns.get(column_key(cell)) for cell in filled]
    if not filled or (_NUMBER.fullmatch(filled[0]) and not any(stated)):
        return 0
    fields, roles = [], []
    for cell, column in zip(filled, stated, strict=True):
        column = column or _known(cell)
        if column:
            fields.append(column.field)
        elif not is_link(cell):
            roles.append(_role(cell))
    tiers = [cell for cell in filled if is_tier(cell) or _is_numbered_level(cell)]
    has_tiers = len(tiers) > 1 or fields.count("narrower") > 1
    is_explained = "definition" in fields and not is_description_row(cells) and len(filled) > 1
    if not (_names_terms(fields, roles) or has_tiers or is_explained or _is_skos(filled)):
        return 0
    hints = sum(map(bool, roles)) + has_tiers
    if not fields:
        return 3  # More than a title of one known word.
    return 2 * len(fields) + min(hints, 1)


def _is_numbered_level(cell: str) -> bool:
    return level_in(cell) is not None and not is_sentence(cell) and not column_named(cell)


def _names_terms(fields: list[str], roles: list[str]) -> bool:
    """Whether these known headings, and these hints from the others, promise terms or ids."""
    if set(fields) & set(_NAMING) or (fields and "label" in roles):
        return True
    if {"broader", "narrower"} <= set(fields) or {"label", "definition"} <= set(roles):
        return True
    has_key = "notation" in fields or "id" in roles or "code" in roles
    return has_key and ("category" in fields or "label" in roles or "description" in roles)


def _known(cell: str) -> Column | None:
    """The column of a heading that could not as well be a value, as a class or an IRI could."""
    column = column_named(cell)
    if not column or _CLASS.fullmatch(cell) or column.field == "ignore":
        return None
    if column.predicate and prefix_of(column.predicate) not in STANDARD_PREFIXES:
        return None
    return column


def _role(cell: str) -> str:
    if len(cell) == 2 and known_language(cell) and not hint_of(cell).role:
        return "description"
    if is_sentence(cell) and hint_of(cell).role in ("definition", "synonym"):
        return ""
    return hint_of(cell).role


def _is_skos(cells: Sequence[str]) -> bool:
    return sum(1 for cell in cells if cell.startswith("skos:") and _known(cell)) > 1


def _is_mostly_headings(cells: Sequence[str], score: int) -> bool:
    return score >= _TWO_KNOWN and score > sum(1 for cell in cells if cell.strip())


def shaped_header(rows: Sequence[Row], options: TableOptions) -> int | None:
    """Where the rows of a table begin that has no known heading, or None if it has no shape.

    The row above is its header, if there is one. Codes beside texts are such a shape.
    """
    width = max((len(cells) for _, cells in rows), default=0)
    if any(column_key(numbered_heading(number)) in options.columns for number in range(width)):
        return 0
    for position, (_, cells) in enumerate(islice(rows, MAX_TITLE_ROWS)):
        if _is_code_and_text(cells) and not _is_odd_one(rows, position):
            below = [_is_code_and_text(cells) for _, cells in rows[position:]]
            if len(below) > 1 and sum(below) >= len(below) * _NEARLY_ALL:
                return position
    return None


def _is_code_and_text(cells: Sequence[str]) -> bool:
    first, *others = [cell.strip() for cell in cells]
    return is_code(first) and any(cell and not is_code(cell) for cell in others)


def _is_odd_one(rows: Sequence[Row], position: int) -> bool:
    """Whether the row begins with an abbreviation above numbers, which is their heading."""
    first, *others = [cells[0].strip() for _, cells in rows[position:]]
    return bool(re.match(r"[^\W\d]{3}", first)) and mostly(_NUMBER.fullmatch, others)


def help_row_count(grid: Grid, options: TableOptions) -> int:
    """How many rows directly below the header explain the columns."""
    count = 0
    for _, cells in grid.body[:_MOST_HELP_ROWS]:
        if not _is_help(grid, cells, options):
            break
        count += 1
    if count:
        count += _example_count([cells[0] for _, cells in grid.body[count:]])
    return count


def _example_count(ids: list[str]) -> int:
    """How many of the first ids are a template's examples, left above the real ones."""
    examples = list(takewhile(lambda text: text.startswith(_EXAMPLE_HOST), ids))
    others = ids[len(examples) :]
    if not others or any(text.startswith((_EXAMPLE_HOST, "ex:")) for text in others):
        return 0
    return len(examples)


def _is_help(grid: Grid, cells: list[str], options: TableOptions) -> bool:
    filled = [cell for cell in cells if cell]
    if _states_obligations(cells):
        return True
    if len(filled) > 1 and heading_count(cells, options) >= 2 * len(filled):
        return True
    fields = [grid.column(number).field for number in range(len(cells))]
    labels = [cell for cell, field in zip(cells, fields, strict=True) if field == "prefLabel"]
    for number, field in enumerate(fields):
        if field in ("id", "notation") and _explains_key(grid, number, cells):
            return True
    if labels and not any(labels):
        return all(map(is_prose, filled)) and "level" not in fields
    is_instruction = bool(labels and _INSTRUCTION.match(labels[0]))
    return is_instruction and len(filled) > 1 and all(map(is_prose, filled))


def _states_obligations(cells: Sequence[str]) -> bool:
    """Whether a row says of the columns that they are required or optional."""
    filled = [cell for cell in cells if cell.strip()]
    return len(filled) > 1 and mostly(_OBLIGATION.match, filled)


def _explains_key(grid: Grid, number: int, cells: list[str]) -> bool:
    """Whether a row has words where the other rows have an id or a code."""
    cell = cells[number]
    if not cell:
        is_required = grid.header[number].strip().endswith("*")
        return is_required and all(is_prose(other) for other in cells if other)
    if not is_prose(cell) or is_link(cell.split()[0]):
        return False
    below = grid.filled(number)[_MOST_HELP_ROWS:] or grid.filled(number)[1:]
    return not any(is_prose(other) and not is_link(other.split()[0]) for other in below)
