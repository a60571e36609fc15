"""The lines of a text that is no table, and the title block that may open it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lodserver.convert.table.entries import Entry
from lodserver.convert.table.read.description import scheme_entry
from lodserver.rdf.reading.tables import without_fences

_COMMENT = re.compile(r"#(\s|#|$)")
_BULLET = re.compile(r"(?:[-*+•◦▪–]\s+)+")
_BRANCHES = re.compile(r"[\s│├└─|]*[├└]─+ ")
_RULE = re.compile(r"\s*[-=_*~]{3,}\s*")


class Line(NamedTuple):
    """A line of text, trimmed."""

    number: int
    indent: int
    text: str


def content_lines(file: str, text: str, warn: Callable[[str], None]) -> list[Line]:
    """The lines without empty ones, comments, rules and Markdown fences."""
    rows = []
    for number, line in enumerate(text.replace("\xa0", " ").replace("\f", "").split("\n"), 1):
        if line.strip() and not _COMMENT.match(line) and not _RULE.fullmatch(line):
            rows.append((number, [line]))
    kept = without_fences(file, rows, warn)
    return [Line(number, indent_of(cells[0]), cells[0].strip()) for number, cells in kept]


def indent_of(text: str) -> int:
    """The width of the white space that a text begins with."""
    return len(text[: len(text) - len(text.lstrip())].expandtabs())


def title_block(file: str, lines: Sequence[Line]) -> tuple[list[Entry], Sequence[Line]]:
    """The scheme that opening lines such as `Title: Garden terms` describe, and the other lines."""
    rows = []
    for line in lines:
        cells = line.text.split(": ", 1)
        row = (line.number, cells)
        is_iri = "://" in cells[0]  # The id of a path, and no property.
        if is_iri or line.indent > lines[0].indent or not scheme_entry(file, [row]):
            break
        rows.append(row)
    scheme = scheme_entry(file, rows)
    is_a_term = len(rows) < len(lines) and lines[len(rows)].indent > lines[0].indent
    if not scheme or is_a_term:
        return [], lines
    return [scheme], lines[len(rows) :]


def unmarked(line: Line) -> Line:
    """The line without its bullet, or the branches that draw a tree."""
    mark = _BRANCHES.match(line.text) or _BULLET.match(line.text)
    if not mark:
        return line
    return Line(line.number, line.indent + mark.end(), line.text[mark.end() :])
