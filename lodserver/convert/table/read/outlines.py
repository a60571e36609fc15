"""Text with a term on each line: indented, numbered, or as a path with or without an id."""

import re
from collections.abc import Sequence

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.guess.hierarchy import guess_hierarchy
from lodserver.convert.table.guess.levels import Levels, are_paths, with_arrows
from lodserver.convert.table.read.text import Line

# Such as "12 - Tools > Saws".
_ID_AND_PATH = re.compile(r"(?P<id>\S*\d\S*|\S+://\S+)(?: +[-–:=] +|\s*[\t,;:]\s*)(?P<path>\S.*)")
_ID_AND_DASH = re.compile(r"[^\s,;]+ +[-–:] ")
# Such as "1.2 Saws", "B) Saws" or "IV. Saws".
_NUMBERED = re.compile(
    r"(?P<code>[A-Z]{0,3}\d[\w.-]*?|[A-Z]|[IVXL]+)[.):]?(?: +[-–:])?\s+(?P<term>\S.*)"
)
_BULLET = re.compile(r"(?:[-*+•◦▪–]\s+)+")
_BRANCHES = re.compile(r"[\s│├└─|]*[├└]─+ ")
_NEARLY_ALL = 0.9


def is_outline(lines: Sequence[Line], forced: bool = False) -> bool:
    """Whether the lines are paths, or terms that are indented or numbered."""
    texts = [line.text for line in lines]
    if all(map(_ID_AND_DASH.match, texts)) and are_paths(_paths(lines)):
        return True  # Commas in its terms do not make it a table.
    if any("\t" in text for text in texts) or _have_cells(texts):
        return False
    if forced:
        return True
    is_indented = len({_unmarked(line).indent for line in lines}) > 1
    is_numbered = len(lines) > 1 and all(map(_NUMBERED.fullmatch, texts))
    return is_indented or is_numbered or are_paths(_paths(lines))


def _have_cells(texts: list[str]) -> bool:
    """Whether the lines are rather rows of a table, since nearly all have its delimiter."""
    if any(text.startswith('"') and text.endswith(('"', ",")) for text in texts[:50]):
        return True
    if all(re.match(r"\w[^|]*\|", text) for text in texts):
        return True
    with_commas = sum("," in text for text in texts)
    with_semicolons = sum(";" in text for text in texts)
    return max(with_commas, with_semicolons) > len(texts) * _NEARLY_ALL


def outline_entries(
    file: str, lines: Sequence[Line], options: TableOptions, problems: Problems
) -> list[Entry]:
    """An entry for each line, and for each term in a path that has no line."""
    if options.hierarchy == "paths" or (not options.hierarchy and are_paths(_paths(lines))):
        return _path_entries(file, lines, options, problems)
    lines = [_unmarked(line) for line in lines]
    numbered = [_NUMBERED.fullmatch(line.text) for line in lines]
    codes = {match["code"] for match in numbered if match}
    entries = []
    for line, match in zip(lines, numbered, strict=True):
        values = [Value(Column("prefLabel"), line.text, line.number)]
        if match and all(numbered):
            values = [Value(Column("prefLabel"), match["term"], line.number)]
            if len(codes) == len(lines):  # Numbers that start again below each term are no codes.
                values.append(Value(Column("notation"), match["code"], line.number))
        entries.append(Entry(file, line.number, values))
    guess_hierarchy(entries, {line.number: 2 * line.indent for line in lines}, options, problems)
    return entries


def _unmarked(line: Line) -> Line:
    """The line without its bullet, or the branches that draw a tree."""
    mark = _BRANCHES.match(line.text) or _BULLET.match(line.text)
    if not mark:
        return line
    return Line(line.number, line.indent + mark.end(), line.text[mark.end() :])


def _paths(lines: Sequence[Line]) -> list[str]:
    matches = [_ID_AND_PATH.fullmatch(line.text) for line in lines]
    if all(matches):
        return [match["path"] for match in matches if match]
    return [line.text for line in lines]


def _path_entries(
    file: str, lines: Sequence[Line], options: TableOptions, problems: Problems
) -> list[Entry]:
    levels = Levels([], options.language, problems)
    entries = []
    paths = _paths(lines)
    has_ids = paths[0] != lines[0].text
    for line, path in zip(lines, with_arrows(paths), strict=True):
        values = [Value(Column("path"), path, line.number)]
        match = _ID_AND_PATH.fullmatch(line.text)
        if has_ids and match:
            values.append(Value(Column("id"), match["id"], line.number))
        entries += levels.place(Entry(file, line.number, values))
    if not options.hierarchy:
        what = "an id and a path" if has_ids else "a path"
        reading = f"read each line as {what} from the top term down."
        problems.guess(file, 0, reading, "--hierarchy none")
    return entries
