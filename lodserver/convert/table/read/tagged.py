"""From tagged text in the manner of ISO 2788 to entries: a term, then UF, BT, NT … lines."""

import re
from collections.abc import Callable

from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.entries import Entry, TableOptions, Value
from lodserver.convert.table.headings import NOTES
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.text import content_lines, title_block
from lodserver.rdf.reading.tables import column_key

_USUAL = r"(?:USE|UF|[BN]T[GPI]?\d?|RT|SN|TT)(?:@[\w-]+)?(?=[\s:]|$)"
_SPELLED_OUT = r"(?:(?:broader|narrower|related) terms?|scope note|used? for) ?:"
_INDENTED_TAG = re.compile(rf"^[^\S\n]+{_USUAL}", re.MULTILINE)
_CAPITAL_TAG = re.compile(rf"^[^\S\n]*{_USUAL}", re.MULTILINE)
_ANY_TAG = re.compile(rf"^(?:[^\S\n]+(?i:{_USUAL}|{_SPELLED_OUT})|{_USUAL})", re.MULTILINE)
_TAG = re.compile(
    r"""
    (?P<tag>
        [^\W\d_]+? (?P<depth>\d?)                                   # Such as BT or NT2,
        (?: @[\w-]+ | [ ]?\((?:[a-z]{2}(?:-\w+)?|x-other)\) )?      # perhaps with a language.
    )
    (?: \.?\s*:\s* | \.?\s+ | $ )
    """,
    re.VERBOSE,
)
_TAG_OF_WORDS = re.compile(r"(?P<tag>[^\W\d_]+(?: [^\W\d_]+){1,2})(?P<depth>) ?:\s*")
_SPREAD = (*NOTES, "useInstead", "property")
_NOT_TAGS = ("level", "levelCode", "depth", "path")
_LONGEST_USUAL_TAG = 3


def has_tags(text: str, indented: bool = False) -> bool:
    """Whether any line begins with one of the usual tags."""
    pattern = _INDENTED_TAG if indented else _ANY_TAG
    return bool(pattern.search(text))


def is_tagged(text: str) -> bool:
    """Whether the text has tags, and is not an outline with a term such as "Use of land"."""
    if _CAPITAL_TAG.search(text):
        return True
    return any(tag.strip() != "Use" for tag in _ANY_TAG.findall(text))


def tagged_entries(
    file: str,
    text: str,
    options: TableOptions,
    problems: Problems,
    warn: Callable[[str], None] = lambda _warning: None,
) -> list[Entry]:
    """An entry for each term, after one for the scheme if opening lines describe that."""
    scheme, lines = title_block(file, content_lines(file, text, warn))
    margin = min((line.indent for line in lines), default=0)
    is_indented = any(line.indent > margin and re.match(_USUAL, line.text) for line in lines)
    parser = _Parser(file, options, problems, flush_left=not is_indented)
    for line in lines:
        indent = line.indent - margin
        parser.read(line.number, indent, (" " * indent + line.text).expandtabs().strip())
    return scheme + parser.entries


class _Parser:
    def __init__(
        self, file: str, options: TableOptions, problems: Problems, flush_left: bool
    ) -> None:
        self.entries: list[Entry] = []
        self._file = file
        self._options = options
        self._problems = problems
        self._flush_left = flush_left
        self._column: Column | None = None  # Of the last tag.
        self._tag_indent = self._value_indent = self._depth = 0
        self._chain: list[str] = []  # The last NT1, NT2, … or BT1, BT2, …

    def read(self, line: int, indent: int, text: str) -> None:
        """Takes the next line that is not empty."""
        if not indent and not (self._flush_left and re.match(_USUAL, text)):
            self._term(line, text)
        elif not self.entries:
            problem = f"'{text[:60]}' follows no term. Put the term above it, not indented."
            self._problems.error(self._file, line, problem)
        elif self._continues(indent, text) or not self._tag(line, indent, text):
            self._continue(line, text, indent <= self._tag_indent)

    def _term(self, line: int, text: str) -> None:
        if re.match(_USUAL, text):
            problem = f"'{text}' was read as a term. If it begins with a tag, indent it."
            self._problems.doubt("not indented", self._file, line, problem)
        term, use, target = text.partition(" USE ")
        if text.isupper() and not term.endswith(" "):  # LAND USE PLANNING
            term, use = text, ""
        values = [Value(Column("prefLabel"), term, line)]
        if use:
            values.append(Value(Column("use"), target, line))
        self.entries.append(Entry(self._file, line, values, tagged=True))
        self._column, self._chain = None, []

    def _continues(self, indent: int, text: str) -> bool:
        if not self._column or indent <= self._tag_indent:
            return False
        in_note = self._column.field in _SPREAD and indent >= self._value_indent
        return in_note or not re.match(_USUAL, text)

    def _tag(self, line: int, indent: int, text: str) -> bool:
        """Reads a line that begins with a tag. False if it has none."""
        match = _TAG_OF_WORDS.match(text)
        if not match or not self._named(match["tag"]):
            match = _TAG.match(text)
        if not match:
            return False
        tag = match["tag"]
        column = self._named(tag)
        marked = ":" in match[0] or bool(re.match(r"[A-Z]{2,}\d?\b|\w+@", tag))
        if (
            self._column
            and not marked
            and len(tag) > _LONGEST_USUAL_TAG
            and re.fullmatch("[A-Z][a-z]+", tag)
        ):
            column = None  # "Child labour" is no tag and its value.
        if not column and not marked:
            return False
        column = column or self._unknown(line, tag)
        self._column, self._tag_indent, self._value_indent = column, indent, indent + match.end()
        self._depth = 1
        if column.field in ("broader", "narrower"):
            self._depth = int(match["depth"] or 1)
        self._add(line, column, text[match.end() :])
        return True

    def _named(self, tag: str) -> Column | None:
        if tag == "TT":
            return Column("ignore")  # The top term follows from BT.
        column = self._options.columns.get(column_key(tag)) or column_named(tag)
        if column and column.field in _NOT_TAGS:
            return None
        return column

    def _unknown(self, line: int, tag: str) -> Column:
        problem = (
            f"the tag '{tag}' is unknown, and its lines were left out. Correct it, or use "
            f"'convert table' with --column '{tag}=note' or '{tag}=ignore'."
        )
        self._problems.doubt(f"tag {tag}", self._file, line, problem)
        return Column("ignore")

    def _continue(self, line: int, text: str, aligned_with_tag: bool) -> None:
        values = self.entries[-1].values
        if not self._column:
            problem = f"'{text[:60]}' is indented but has no tag. Add one, such as UF, BT or SN."
            self._problems.error(self._file, line, problem)
            return
        if aligned_with_tag:
            problem = (
                f"'{text[:60]}' has no tag, and was read under the one above. "
                "If that is right, indent it further."
            )
            self._problems.doubt("no tag", self._file, line, problem)
        if self._column.field in _SPREAD:
            values[-1] = values[-1]._replace(text=f"{values[-1].text} {text}")
        else:
            self._add(line, self._column, text)

    def _add(self, line: int, column: Column, text: str) -> None:
        above = max(self._depth, 1) - 1
        if column.field == "ignore" or not (text or column.field in _SPREAD):
            return
        if above > len(self._chain):
            problem = f"'{text}' is on level {above + 1}, and none is on level {above}. Add that."
            self._problems.error(self._file, line, problem)
            return
        self._chain[above:] = [text]
        holder = self._chain[above - 1] if above else ""
        self.entries[-1].values.append(Value(column, text, line, holder))
