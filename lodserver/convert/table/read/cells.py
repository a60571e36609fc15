"""From the text of a cell to its values, such as several labels."""

import re
import unicodedata
from collections import defaultdict

from lodserver.convert.table.columns import heading_of
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value
from lodserver.convert.table.headings import (
    LABELS,
    LANGUAGES,
    MATCHES,
    MEMBERSHIPS,
    NOTES,
    REFERENCES,
)
from lodserver.convert.table.languages import known_language, language_tag, languages_in
from lodserver.convert.table.prefixed_iris import absolute, expanded
from lodserver.convert.table.read.kinds import read_kind

_SEMICOLON = r"(?<!&amp)(?<!&[lg]t)(?<!&quot);"  # Exports leave HTML escapes in labels.
_COMMA = r",(?!\d)(?![^()]*\))"  # Not as in 1,2-diol, or within brackets.
_OTHER_MARK = re.compile(f"{_SEMICOLON}|##")
# VocExcel's heading, and any other that announces several labels.
_LIST_HEADING = re.compile(r"alternate.?label|(label|synonym|term|name|aliase)s\b", re.IGNORECASE)

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff\ufffe\uffff]")
# A text with its language: "Säge"@de with any tag, or Säge@de with a likely one.
_OWN_LANGUAGE = re.compile(
    r'(?s)"(?P<quoted_text>.+)"@(?P<any_tag>[\w-]+)'
    r"|(?P<bare_text>.+?) ?@(?P<known_tag>x-other|[a-z]{2}(?:-[A-Za-z]{2,4})?)"
)
_DOUBLE_HASH = re.compile(r"(?<=[^\s#])##(?=[^\s#])|(?<=\S) ## (?=\S)")
# The label in "ex:1 (Trees)", which ends where the cell does or the next IRI begins.
_LABEL_AFTER_IRI = re.compile(r"(://\S+)[ \t]+\(.*?\)(?=[\s,;|]*(?:$|#|<?\w+://))")
_POSITION = re.compile(r"(.+?)\s*#\s*(\d{1,9})")
_SINGLE = ("prefLabel", "id", "deprecated", "depth", "retirementNote", "notationType", *LANGUAGES)
_REFERRING = (*REFERENCES, *MEMBERSHIPS, "link")
_LINKING = (*_REFERRING, *MATCHES, "id", "type", "notationType")
_VERBATIM = (*NOTES, *_REFERRING, "property")
_WORDED = (*LABELS, *NOTES, "retirementNote")
_LONGEST_LIST = 20_000  # In a longer cell, looking for labels after IRIs would take too long.


def tidy(entries: list[Entry], options: TableOptions, problems: Problems) -> None:
    """Splits and trims the values of one file's entries, and gives them their languages."""
    synonyms = Synonyms(entries, options, problems)
    for entry in entries:
        entry.prefixes = {**entry.prefixes, **options.prefixes}
        values = []
        for cell in entry.values:
            cell = cell._replace(text=_cleaned(cell, entry))
            for text in _split(cell, options.separator, synonyms):
                values += _values(cell, text)
        entry.values = values
        _give_languages(entry, options.language, problems)
        read_kind(entry, problems)


def squeezed(text: str) -> str:
    """The text with one space for each stretch of white space."""
    return " ".join(text.split())


def _cleaned(cell: Value, entry: Entry) -> str:
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell.text))
    if cell.column.field not in _LINKING:
        return text
    text = expanded(text, entry.prefixes)
    if "(" in text and len(text) < _LONGEST_LIST:
        text = _LABEL_AFTER_IRI.sub(r"\1", text)
    if cell.column.field == "memberList" and text.startswith("(") and text.endswith(")"):
        return text[1:-1]
    return text


def _split(cell: Value, separator: str, synonyms: "Synonyms") -> list[str]:
    text, field = cell.text, cell.column.field
    if field == "prefLabel" and not cell.column.separator:
        return _translations(text)
    if field in _SINGLE:
        return [text]
    separator = cell.column.separator or separator
    if separator:
        return text.split(separator)
    if _DOUBLE_HASH.search(text):
        return _DOUBLE_HASH.split(text)
    if field in ("altLabel", "hiddenLabel"):
        return synonyms.split(cell)
    return _split_as_usual(text, field)


def _translations(text: str) -> list[str]:
    """The preferred labels in a cell: one, unless each has a language as in `Oak@en|Eiche@de`."""
    parts = [part.strip() for part in re.split(r"\||##|\n", text)]
    if len(parts) > 1 and all(map(_OWN_LANGUAGE.fullmatch, parts)):
        return parts
    return [text]


def _split_as_usual(text: str, field: str) -> list[str]:
    if field in MATCHES or (field == "type" and absolute(text)):
        return re.split(r"[,;]?[|\s]+|[,;](?=<?https?:|$)", text)
    if field in NOTES:
        return text.split(" | ")
    if field == "memberOf":
        return text.split("\n")
    if field in (*_REFERRING, "property", "type"):
        return [text]  # References are split once it is known which terms there are.
    return re.split(r"[|\n]", text)


def _values(cell: Value, part: str) -> list[Value]:
    """The value that a part of a cell gives, if it gives one."""
    column = cell.column
    text = part.strip() if column.field in _VERBATIM else squeezed(part)
    if not text or (column.skipped and re.fullmatch(column.skipped, text)):
        return []
    if column.field == "memberOf":
        placed = _POSITION.fullmatch(text)
        if placed and (" #" in text or "position" in column.heading.casefold()):
            collection, position = placed.groups()
            return [cell._replace(text=collection, position=int(position))]
    return [cell._replace(text=text)]


def _give_languages(entry: Entry, default: str, problems: Problems) -> None:
    """A value's own language counts first, then its column's, its row's and the default."""
    stated = {}
    for value in entry.all(*LANGUAGES):
        stated[value.column.field] = languages_in(value.text)
        if not stated[value.column.field]:
            problem = f"'{value.text}' is not a language. Write a tag such as en or de-CH."
            problems.error(entry.file, value.line, problem)
    entry.one_language = "language" in stated
    of_row = stated.get("language") or stated.get("labelLanguage") or [default]
    values = []
    for value in entry.values:
        value = _with_own_language(value)
        languages = of_row[:1]
        if value.column.field == "prefLabel":
            languages = of_row
        elif value.column.field == "definition":
            languages = stated.get("definitionLanguage") or of_row
        if value.column.language or value.column.datatype:
            languages = [value.column.language]
        values += [_in_language(value, language) for language in languages]
    entry.values = values


def _in_language(value: Value, language: str) -> Value:
    if value.column.language == language:
        return value
    return value._replace(column=value.column._replace(language=language))


def _with_own_language(value: Value) -> Value:
    if value.column.field not in _WORDED or value.column.separator or "@" not in value.text:
        return value
    match = _OWN_LANGUAGE.fullmatch(value.text)
    if not match:
        return value
    quoted_text, any_tag, bare_text, known_tag = match.groups()
    if quoted_text:
        text, language = quoted_text, language_tag(any_tag)
    else:
        text, language = bare_text, known_language(known_tag)
    if not language:
        return value
    return _in_language(value._replace(text=text), language)


class Synonyms:
    """Splits the cells of other and hidden labels, by what the whole file uses."""

    def __init__(self, entries: list[Entry], options: TableOptions, problems: Problems) -> None:
        self._with_bars: set[str] = set()  # Fields.
        self._with_commas: set[str] = set()  # Headings.
        if options.separator:
            return
        columns: dict[str, list[tuple[str, Value]]] = defaultdict(list)
        for entry in entries:
            for value in entry.all("altLabel", "hiddenLabel"):
                if not value.column.separator:
                    columns[value.column.heading].append((entry.file, value))
                    if "|" in value.text:
                        self._with_bars.add(value.column.field)
        for cells in columns.values():
            self._note_semicolons(cells, problems)
            self._settle_commas(cells, problems)

    def split(self, cell: Value) -> list[str]:
        """The labels in a cell."""
        if cell.column.field in self._with_bars:
            return re.split(r"[|\n]", cell.text)
        if cell.column.heading in self._with_commas:
            return re.split(rf"{_COMMA}|\n", cell.text)
        return re.split(rf"{_SEMICOLON}|\n", cell.text)

    def _note_semicolons(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        for file, cell in cells:
            if cell.column.field not in self._with_bars:
                continue
            for label in self.split(cell):
                if re.search(_SEMICOLON, label):
                    problem = (
                        f"'{label.strip()}' was read as one label, because this column separates "
                        "labels with |. If that is right, confirm it with --separator '|'."
                    )
                    problems.doubt("semicolon", file, cell.line, problem)

    def _settle_commas(self, cells: list[tuple[str, Value]], problems: Problems) -> None:
        """A comma may separate labels, or invert one, as in "Salt, rock"."""
        column = cells[0][1].column
        if not column.heading or column.field in self._with_bars:
            return
        unmarked = [(file, cell) for file, cell in cells if not _OTHER_MARK.search(cell.text)]
        with_commas = [(file, cell) for file, cell in unmarked if re.search(_COMMA, cell.text)]
        if not with_commas:
            return
        file, cell = with_commas[0]
        if _LIST_HEADING.search(column.heading) and len(unmarked) == len(cells):
            self._with_commas.add(column.heading)
            count, other_mark = "several labels", ";"
        else:
            count, other_mark = "one label", ","
        meaning = column._replace(separator=other_mark)
        reading = (
            f"read a cell with commas, such as '{' '.join(cell.text.split())[:60]}', as {count}."
        )
        problems.guess(
            file, cell.line, reading, f"--column '{column.heading}={heading_of(meaning)}'"
        )
