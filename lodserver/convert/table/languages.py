"""The languages that headings and cells name."""

import re
from functools import cache

from babel import Locale
from babel.core import get_global

from lodserver.rdf.languages import conventional_case
from lodserver.rdf.reading.repairs import is_language_tag

# Tables name these languages in each other's words too: Deutsch, allemand, tedesco.
_WIDESPREAD = ("de", "es", "fr", "it", "nl", "pt", "ru")


def language_tag(text: str) -> str | None:
    """The tag in its usual spelling, or None if the text cannot be one."""
    tag = text.strip().replace("_", "-")
    if not is_language_tag(tag):
        return None
    return _languages().get(tag.lower()) or conventional_case(tag)


def known_language(text: str) -> str | None:
    """The tag of a language that exists. "Term (old)" and "Term (new)" name none."""
    name = text.lower()
    if name in _languages():
        return _languages()[name]
    primary = re.split("[_-]", name)[0]
    if primary == "x" or _languages().get(primary) == primary:
        return language_tag(text)
    return None


def languages_in(cell: str) -> list[str]:
    """The tags in a cell of a language column: `en`, `German` or `en, de`. Empty if one is none."""
    tags = []
    for name in re.split(r"\s*[,;|\n]\s*", cell.strip(", ")):
        tag = known_language(name)
        if not tag and re.fullmatch(r"[a-z]{3}(-\w+)*", name):
            tag = language_tag(name)
        if not tag:
            return []
        tags.append(tag)
    return tags


@cache
def _languages() -> dict[str, str]:
    """Two-letter codes by themselves, by their three-letter codes and by their names."""
    names = {code: name for code, name in Locale("en").languages.items() if len(code) == 2}
    found = {}
    for alias, code in get_global("language_aliases").items():
        if len(alias) == 3 and code in names:
            found[alias] = code
    for speaker in _WIDESPREAD:
        for code in ("en", *_WIDESPREAD):
            found[Locale(speaker).languages[code].lower()] = code
    for code, name in names.items():
        found[name.lower()] = code
    return found | {code: code for code in names}
