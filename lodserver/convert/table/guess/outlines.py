"""Text with a term on each line: indented, numbered, or as a path with or without an id."""

import re
from collections.abc import Sequence

from lodserver.convert.table.apply.rows import CODE_AND_TEXT, ID_AND_TEXT
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.drafts import guess_identity
from lodserver.convert.table.guess.hierarchy import guess_hierarchy
from lodserver.convert.table.guess.paths import are_paths, path_mark
from lodserver.convert.table.guess.tables import Guess, tried
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.read.text import Line, unmarked
from lodserver.convert.table.recipe.model import Table

_ID_AND_DASH = re.compile(r"[^\s,;]+ +[-–:] ")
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
    is_indented = len({unmarked(line).indent for line in lines}) > 1
    is_numbered = len(lines) > 1 and all(map(CODE_AND_TEXT.fullmatch, texts))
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


def guess_outline(source: Source, options: TableOptions, problems: Problems) -> Guess:
    """The table of one column that an outline is."""
    rows = source.sheets[0].rows
    terms = [(number, cells[0]) for number, cells in rows if len(cells) == 1]
    lines = [Line(number, 0, text.strip()) for number, text in terms]
    is_paths = options.hierarchy == "paths" or (not options.hierarchy and are_paths(_paths(lines)))
    column = _path_column(lines) if is_paths else _term_column(lines)
    table = Table(cells=f"A{terms[0][0]}", header=False, columns={"A": column})
    table.described_above = len(terms) < len(rows)
    ((_, entries, indents),) = tried(source.name, rows, [table], options)
    if not is_paths:
        table.hierarchy = guess_hierarchy(entries, indents, options, problems)
    elif not options.hierarchy:
        what = "an id and a path" if column.starts_with else "a path"
        reading = f"read each line as {what} from the top term down."
        problems.guess(source.name, 0, reading, "--hierarchy none")
    guess_identity(table, entries, options)
    return Guess(table, entries)


def _term_column(lines: Sequence[Line]) -> Column:
    numbered = [CODE_AND_TEXT.fullmatch(line.text) for line in lines]
    if not all(numbered):
        return Column("prefLabel")
    # Numbers that start again below each term are no codes.
    are_codes = len({match["code"] for match in numbered if match}) == len(lines)
    return Column("prefLabel", starts_with="notation" if are_codes else "ignore")


def _path_column(lines: Sequence[Line]) -> Column:
    paths = _paths(lines)
    has_ids = paths[0] != lines[0].text
    return Column("path", separator=path_mark(paths), starts_with="id" if has_ids else "")


def _paths(lines: Sequence[Line]) -> list[str]:
    matches = [ID_AND_TEXT.fullmatch(line.text) for line in lines]
    if all(matches):
        return [match["text"] for match in matches if match]
    return [line.text for line in lines]
