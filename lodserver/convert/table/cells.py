"""From the text of a cell to its values."""

import re
import unicodedata

from lodserver.convert.table.columns import LABELS, MATCHES, NOTES, REFERENCES, language_tag
from lodserver.convert.table.entries import Entry, Problems, TableOptions, Value

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff\ufffe\uffff]")
_OWN_LANGUAGE = re.compile(r'"(.+)"@([\w-]+)|(.+?) ?@(x-other)')
_SEMICOLON = r"(?<!&amp)(?<!&[lg]t)(?<!&quot);"  # Exports leave HTML escapes in labels.
_SYNONYMS = ("altLabel", "hiddenLabel")
_VERBATIM = (*NOTES, *REFERENCES)
_CATEGORY = dict.fromkeys(("category", "class", "group", "subject category"), True) | dict.fromkeys(
    ("descriptor", "concept", "skos:concept", "term", "preferred term"), False
)
_DEPRECATED = dict.fromkeys(
    ("yes", "y", "true", "1", "x", "deprecated", "obsolete", "retired", "withdrawn"), True
) | dict.fromkeys(
    ("no", "n", "false", "0", "active", "current", "approved", "accepted", "published"), False
)


def tidy(entries: list[Entry], options: TableOptions, problems: Problems) -> None:
    """Splits and trims the values of one file's entries, and gives them their languages."""
    with_bars = {
        value.column.field
        for entry in entries
        for value in entry.all(*_SYNONYMS)
        if "|" in value.text and not value.column.separator
    }
    for entry in entries:
        entry.values = [
            _with_language(value._replace(text=text), options.language)
            for value in entry.values
            for part in _split(value, options.separator, value.column.field in with_bars)
            if (text := part.strip() if value.column.field in _VERBATIM else squeezed(part))
        ]
        for value in entry.all(*with_bars):
            if re.search(_SEMICOLON, value.text) and not (
                options.separator or value.column.separator
            ):
                problem = (
                    f"'{value.text}' was read as one label, because this column separates labels "
                    "with |. If that is right, confirm it with --separator '|'."
                )
                problems.doubt("semicolon", entry.file, value.line, problem)
        entry.category |= _flag(entry, "type", _CATEGORY, "category or descriptor", problems)
        entry.deprecated = _flag(entry, "deprecated", _DEPRECATED, "yes or no", problems)
        entry.deprecated |= bool(entry.all("replacedBy"))


def squeezed(text: str) -> str:
    return " ".join(text.split())


def _split(value: Value, separator: str, bars: bool) -> list[str]:
    text, field = unicodedata.normalize("NFC", _INVISIBLE.sub("", value.text)), value.column.field
    if field in ("prefLabel", "id", "type", "deprecated"):
        return [text]
    if separator := value.column.separator or separator:
        return text.split(separator)
    if field in _SYNONYMS:
        return re.split(r"[|\n]" if bars else rf"{_SEMICOLON}|\n", text)
    if field in MATCHES:
        return re.split(r"[,;]?[|\s]+|[,;](?=<?https?:|$)", text)
    if field in NOTES:
        return text.split(" | ")
    # References are split once it is known which terms there are.
    return [text] if field in REFERENCES else re.split(r"[|\n]", text)


def _with_language(value: Value, default: str) -> Value:
    column = value.column
    is_open = column.field in (*LABELS, *NOTES) and not column.separator
    match = is_open and _OWN_LANGUAGE.fullmatch(value.text)
    if match and (language := language_tag(match[2] or match[4])):
        return value._replace(column=column._replace(language=language), text=match[1] or match[3])
    if default and not column.language:
        return value._replace(column=column._replace(language=default))
    return value


def _flag(
    entry: Entry, field: str, meanings: dict[str, bool], choice: str, problems: Problems
) -> bool:
    found = False
    for value in entry.all(field):
        if value.text.casefold() not in meanings:
            problem = f"'{value.text}' is unknown as '{field}', and was left out. Write {choice}."
            problems.doubt(field, entry.file, value.line, problem)
        found |= meanings.get(value.text.casefold(), False)
    return found
