"""The interface's own words, and what depends on a reader's language."""

import gettext
import io
import re
from collections.abc import Callable
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Any

import icu
from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import format_decimal

from lodserver.errors import SiteError
from lodserver.rdf.languages import closest, primary, script_of
from lodserver.vocab.ordering import locale_of

FOLDER = Path(__file__).parent / "translations"
INTERFACE_LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po")))
_REGISTERED = frozenset(icu.Locale.getISOLanguages())
_RIGHT_TO_LEFT = frozenset({"Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa"})


def later(message: str) -> str:
    """Marks a message that is translated where it is used."""
    return message


def placeholders(text: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def _compiled(name: str, data: bytes) -> gettext.GNUTranslations:
    """Compiled here, so that no build step stands between a translation and its use."""
    try:
        catalogue = read_po(io.StringIO(data.decode("utf-8-sig")), abort_invalid=True)
        for message in filter(lambda message: message.id, catalogue):
            _check(message)
        write_mo(compiled := io.BytesIO(), catalogue)
        return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
    except (PoFileError, ValueError, LookupError) as error:
        raise SiteError(
            f"{name} cannot be used: {error}. Correct it, and save it as UTF-8."
        ) from None


def _check(message: Any) -> None:
    english = message.id[0] if message.pluralizable else message.id
    for text in message.string if message.pluralizable else [message.string]:
        if placeholders(text) - placeholders(english) or re.search('[<>&"]', text):
            raise ValueError(
                f"the translation of '{english}' may have no other {{placeholder}} than the "
                'English, and none of < > & "'
            )


class Interface:
    def __init__(self, language: str, own: tuple[str, bytes] | None = None) -> None:
        """`own` is the name and content of a site's .po file, which comes before the standard."""
        self.language = language
        translations = _compiled(*own) if own else gettext.NullTranslations()
        if language in INTERFACE_LANGUAGES and language != "en":
            path = FOLDER / f"{language}.po"
            translations.add_fallback(_compiled(path.name, path.read_bytes()))
        self.gettext: Callable[[str], str] = lru_cache(2048)(translations.gettext)
        self.ngettext = translations.ngettext
        self.date = lru_cache(256)(self._date)
        try:
            self._locale = Locale.parse(language, sep="-")
        except (UnknownLocaleError, ValueError):
            self._locale = Locale("en")

    def number(self, value: int) -> str:
        return format_decimal(value, locale=self._locale)

    def _date(self, iso_date: str) -> str:
        return format_date(date.fromisoformat(iso_date), "long", locale=self._locale)


standard_interface = cache(Interface)


@lru_cache(maxsize=1024)
def interface_language(language: str, offered: tuple[str, ...] = INTERFACE_LANGUAGES) -> str:
    """The one of `offered` for a reader of `language`: never one in another script."""
    found = closest(language, offered)
    return found if found and script_of(found) == script_of(language) else "en"


def interface_for(language: str) -> Interface:
    return standard_interface(interface_language(language))


@lru_cache(maxsize=1024)
def is_known_language(tag: str) -> bool:
    """Whether browsers and screen readers can make anything of the tag."""
    return primary(tag) in _REGISTERED


@lru_cache(maxsize=1024)
def language_name(tag: str, in_language: str = "") -> str:
    """In that language itself, unless another is given."""
    if not is_known_language(tag):
        return tag
    name: str = locale_of(tag).getDisplayName(locale_of(in_language or tag))
    if private := tag.partition("-x-")[2]:
        name = f"{name} ({private})"
    return name[:1].upper() + name[1:]


@lru_cache(maxsize=1024)
def direction(tag: str) -> str:
    return "rtl" if script_of(tag) in _RIGHT_TO_LEFT else "ltr"
