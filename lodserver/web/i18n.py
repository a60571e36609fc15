"""The interface's own words, and what depends on a reader's language."""

import gettext
import io
from collections.abc import Callable
from datetime import date
from functools import cache, lru_cache
from pathlib import Path

import icu
from babel.dates import format_date
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

from lodserver.rdf.languages import primary
from lodserver.vocab.ordering import locale_of

FOLDER = Path(__file__).parent / "translations"
INTERFACE_LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po")))
_REGISTERED = frozenset(icu.Locale.getISOLanguages())
_RIGHT_TO_LEFT = frozenset({"Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa"})


def later(message: str) -> str:
    """Marks a message that is translated where it is used."""
    return message


class Interface:
    def __init__(self, language: str) -> None:
        self.language = language
        translations = gettext.NullTranslations()
        if language != "en":
            # Compiled here, so that no build step stands between a translation and its use.
            compiled = io.BytesIO()
            with (FOLDER / f"{language}.po").open("rb") as source:
                write_mo(compiled, read_po(source))
            translations = gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
        self.gettext: Callable[[str], str] = lru_cache(2048)(translations.gettext)
        self.date = lru_cache(256)(self._date)

    def number(self, value: int) -> str:
        return format_decimal(value, locale=self.language)

    def _date(self, iso_date: str) -> str:
        return format_date(date.fromisoformat(iso_date), "long", locale=self.language)


_interface = cache(Interface)


@lru_cache(maxsize=1024)
def interface_for(language: str) -> Interface:
    return _interface(primary(language) if primary(language) in INTERFACE_LANGUAGES else "en")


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
    locale = locale_of(tag)
    locale.addLikelySubtags()
    return "rtl" if locale.getScript() in _RIGHT_TO_LEFT else "ltr"
