"""The interface's own words, and what depends on a reader's language."""

import gettext
import io
import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from pathlib import Path
from string import Formatter

import icu
from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.messages.catalog import Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import format_decimal

from lodserver.errors import SiteError
from lodserver.rdf.languages import closest, primary, script_of
from lodserver.vocab.ordering import locale_of

FOLDER = Path(__file__).parent.parent / "translations"
INTERFACE_LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po")))
_REGISTERED = frozenset(icu.Locale.getISOLanguages())
_RIGHT_TO_LEFT = frozenset({"Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa"})


def later(message: str) -> str:
    """Marks a message that is translated where it is used."""
    return message


def placeholders(text: str) -> set[str]:
    """The names that `text` has in braces, for `format` to fill."""
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def _compiled(name: str, data: bytes) -> gettext.GNUTranslations:
    """A .po file's translations, compiled here so that they need no build step."""
    try:
        catalogue = read_po(io.StringIO(data.decode("utf-8-sig")), abort_invalid=True)
        for message in catalogue:
            if message.id:  # The header has none.
                _check(message)
        compiled = io.BytesIO()
        write_mo(compiled, catalogue)
        return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
    except (PoFileError, ValueError, LookupError) as error:
        raise SiteError(
            f"{name} cannot be used: {error}. Correct it, and save it as UTF-8."
        ) from None


def _forms(text: str | Sequence[str] | None) -> Sequence[str]:
    """The singular and the plurals of a message, or its only form."""
    if isinstance(text, str):
        return [text]
    return text or []


def _check(message: Message) -> None:
    """Raises a `ValueError` for a translation that could break a page."""
    english = _forms(message.id)[0]
    for text in _forms(message.string):
        if placeholders(text) - placeholders(english) or re.search('[<>&"]', text):
            raise ValueError(
                f"the translation of '{english}' may have no other {{placeholder}} than the "
                'English, and none of < > & "'
            )


class Interface:
    """The words of the interface in one language, and its way to write numbers and dates."""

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
        self._format_number = lru_cache(256)(partial(format_decimal, locale=self._locale))

    def number(self, value: int) -> str:
        """The number with its digits grouped as the language does it."""
        return self._format_number(value)

    def _date(self, iso_date: str) -> str:
        """The date in words, with the month written out."""
        return format_date(date.fromisoformat(iso_date), "long", locale=self._locale)


standard_interface = cache(Interface)


@lru_cache(maxsize=1024)
def interface_language(language: str, offered: tuple[str, ...] = INTERFACE_LANGUAGES) -> str:
    """The one of `offered` for a reader of `language`: never one in another script."""
    found = closest(language, offered)
    if found and script_of(found) == script_of(language):
        return found
    return "en"


def interface_for(language: str) -> Interface:
    """The package's own interface for a reader of `language`."""
    return standard_interface(interface_language(language))


@lru_cache(maxsize=1024)
def is_known_language(tag: str) -> bool:
    """Whether browsers and screen readers can make anything of the tag."""
    return primary(tag) in _REGISTERED


@lru_cache(maxsize=1024)
def language_name(tag: str, in_language: str = "") -> str:
    """The name of the language `tag`: in that language itself, unless another is given."""
    if not is_known_language(tag):
        return tag
    name: str = locale_of(tag).getDisplayName(locale_of(in_language or tag))
    _, _, private = tag.partition("-x-")
    if private:
        name = f"{name} ({private})"
    return name[:1].upper() + name[1:]


@lru_cache(maxsize=1024)
def direction(tag: str) -> str:
    """The direction in which a language is written, as the attribute `dir` has it."""
    return "rtl" if script_of(tag) in _RIGHT_TO_LEFT else "ltr"
