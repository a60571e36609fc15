"""From the text of a cell to its values, such as several labels."""

import re
import unicodedata
from functools import lru_cache

from lodserver.convert.table.apply.kinds import read_kind
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, TableOptions, Value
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
from lodserver.convert.table.problems import Problems

SEMICOLON = r"(?<!&amp)(?<!&[lg]t)(?<!&quot);"  # Exports leave HTML escapes in labels.
COMMA = r",(?!\d)(?![^()]*\))"  # Not as in 1,2-diol, or within brackets.
_BETWEEN_LABELS = {"semicolons": SEMICOLON, "commas": COMMA, "bars": r"\|"}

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
_SINGLE = (
    "prefLabel",
    "ignore",
    "id",
    "deprecated",
    "depth",
    "retirementNote",
    "notationType",
    *LANGUAGES,
)
_REFERRING = (*REFERENCES, *MEMBERSHIPS, "link")
_LINKING = (*_REFERRING, *MATCHES, "id", "type", "notationType")
_VERBATIM = (*NOTES, *_REFERRING, "property")
_WORDED = (*LABELS, *NOTES, "retirementNote")
_REASONS = {
    "ignore": "it repeats the parent's name",
    "id": "another cell gives the IRI",
    "depth": "no hierarchy is taken from it",
    "deprecated": "being in use needs no statement",
    "notationType": "its row has no notation",
}
_LONGEST_LIST = 20_000  # In a longer cell, looking for labels after IRIs would take too long.


def tidy(entries: list[Entry], options: TableOptions, problems: Problems) -> None:
    """Splits and trims the values of one file's entries, and gives them their languages."""
    for entry in entries:
        if options.prefixes:
            entry.prefixes = {**entry.prefixes, **options.prefixes}
        values = []
        for cell in entry.values:
            cell = _with_text(cell, _cleaned(cell, entry))
            problems.ledger.explain(entry.file, cell.line, cell.column.letter, _why_unused(cell))
            for text in _split(cell, options.separator):
                value = _value(cell, text)
                if value.column.skipped and re.fullmatch(value.column.skipped, value.text):
                    problems.ledger.leave(entry, value, "it only says that there is no value")
                elif value.text:
                    values.append(value)
        entry.values = values
        _give_languages(entry, options.language, problems)
        read_kind(entry, problems)


def _with_text(value: Value, text: str) -> Value:
    return value if text == value.text else value._replace(text=text)


def _why_unused(cell: Value) -> str:
    """Why a cell gives no statement, should it give none."""
    return _REASONS.get(cell.column.field, "nothing in it can be stated")


def labels_in(text: str, marks: str) -> list[str]:
    """The labels in a cell, which line breaks separate, and the marks that a recipe names."""
    return re.split(rf"{_BETWEEN_LABELS[marks or 'semicolons']}|\n", text)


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


def _split(cell: Value, separator: str) -> list[str]:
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
        return labels_in(text, cell.column.split)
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


def _value(cell: Value, part: str) -> Value:
    """The value in a part of a cell."""
    column = cell.column
    text = part.strip() if column.field in _VERBATIM else squeezed(part)
    if column.field == "memberOf":
        placed = _POSITION.fullmatch(text)
        if placed and (" #" in text or "position" in column.heading.casefold()):
            collection, position = placed.groups()
            return cell._replace(text=collection, position=int(position))
    return _with_text(cell, text)


def _give_languages(entry: Entry, default: str, problems: Problems) -> None:
    """A value's own language counts first, then its column's, its row's and the default."""
    stated = {}
    for value in entry.all(*LANGUAGES):
        stated[value.column.field] = languages_in(value.text)
        problems.ledger.use(entry, value)
        if not stated[value.column.field]:
            problem = f"'{value.text}' is not a language. Write a tag such as en or de-CH."
            problems.error(entry.file, value.line, problem, value.column.letter)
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
    return value._replace(column=_column_in(value.column, language))


@lru_cache(maxsize=1024)
def _column_in(column: Column, language: str) -> Column:
    return column._replace(language=language)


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
