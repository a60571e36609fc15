"""Telling tables, outlines and tagged text from each other, and from RDF."""

import re

from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.header import header_position
from lodserver.convert.table.guess.outlines import is_outline
from lodserver.convert.table.read.tagged import has_tags, is_tagged
from lodserver.convert.table.read.text import content_lines, title_block
from lodserver.errors import InputError
from lodserver.rdf.reading.decoding import glimpse
from lodserver.rdf.reading.sssom import is_sssom
from lodserver.rdf.reading.unpacking import TABLE_SUFFIXES, InputFile
from lodserver.rdf.reading.workbook import is_workbook

# How Turtle, N-Triples, XML, HTML and JSON begin, after any comments.
_RDF = re.compile(
    r"(?:\s|#[^\n]*+)*+(?:@prefix\s+\S*:\s*<|@base|(?:prefix +\S*: *|base\s*)<|<[?!]"
    r'|<[\w:]+\s+xmlns|<html|(?:<[^<>\s]*>|_:\S+)\s+(?:<|a\s)|[\[\s]*\{\s*")',
    re.IGNORECASE,
)


def guess_layout(name: str, text: str, options: TableOptions) -> str:
    """Whether a text is a "table", an "outline" or "tagged"."""
    if _RDF.match(text) and not text.lstrip().startswith("<"):
        raise InputError(name, "this is RDF already. Give it to 'lodserver publish' as it is.")
    if _has_header(text, options, least=2):
        return "table"
    if is_tagged(text):
        return "tagged"
    return "outline" if _is_outline(text, options) else "table"


def _is_outline(text: str, options: TableOptions) -> bool:
    _, lines = title_block("", content_lines("", text, lambda _warning: None))
    if not lines or text.lstrip().startswith("<"):
        return False
    has_children = len(lines) > 1 and lines[1].indent > lines[0].indent
    if not has_children and header_position([(0, [lines[0].text])], options) is not None:
        return False  # A table of one column.
    return is_outline(lines, forced=options.hierarchy in ("indents", "paths"))


def _has_header(text: str, options: TableOptions, least: int) -> bool:
    """Whether the text begins with a header of at least `least` cells, by any delimiter."""
    lines = [line for line in text[:20_000].split("\n") if line.strip()]
    rows = [(0, re.split(r'"?[,;\t|]"?', line.strip('"'))) for line in lines]
    position = header_position(rows, options)
    if position is None:
        return False
    header = rows[position][1]
    return sum(map(bool, header)) >= least and not has_tags("\t".join(header))


def is_thesaurus_source(file: InputFile) -> bool:
    """Whether this is a table, an outline or tagged text, and not RDF under another name."""
    if is_workbook(file):
        return True
    if is_sssom(file):
        return False
    if file.recipe:
        return True
    text = glimpse(file)
    if _RDF.match(text):
        return False
    if file.suffix in TABLE_SUFFIXES or has_tags(text) or _has_header(text, TableOptions(), 1):
        return True
    whole_lines = text.rpartition("\n")[0]
    return file.suffix == ".txt" and _is_outline(whole_lines, TableOptions())
