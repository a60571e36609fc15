"""Reducing a label to what matters when people type or compare it."""

import re
import threading
import unicodedata
from functools import lru_cache

import Stemmer
import stopwords

# Marks that writers leave out: accents, and Hebrew and Arabic vowels. Those of Indic scripts and
# kana make a different letter, and stay.
_OPTIONAL = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u0640\u064b-\u065f\u0670"
    "\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ð": "d", "þ": "th", "ł": "l", "ı": "i", "ħ": "h"}
    | {"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ٱ": "ا"}
    | {chr(katakana): chr(katakana - 0x60) for katakana in range(0x30A1, 0x30F7)}
)
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
# In scripts without spaces each character counts as a word.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"
    "\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\U00020000-\U0003134f"
)
_MARKS = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0970-\u0dff"
_LETTERS = rf"(?:[^\W_{_UNSPACED}]+|[{_MARKS}]+)+"
_WORD = re.compile(rf"[{_UNSPACED}]|{_LETTERS}(?:[+#]+(?!\w))?")
_ASCII_WORD = re.compile(r"[a-z0-9]+(?:[+#]+(?!\w))?")
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_JOINER = re.compile("[-\u2010-\u2015'’](?<=\\w.)(?=\\w)")  # Between two letters.
_stemming = threading.Lock()


def words(text: str) -> list[str]:
    """The words of a text, in lower case and with their accents."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    lower = unicodedata.normalize("NFKC", text).casefold()
    return _WORD.findall(_OPTIONAL.sub("", lower))


@lru_cache(maxsize=20_000)
def fold(word: str) -> str:
    """A word in lower case without its accents, and with plain letters for the likes of ø."""
    if word.isascii():
        return word
    bare = _OPTIONAL.sub("", unicodedata.normalize("NFD", word))
    return unicodedata.normalize("NFC", bare).translate(_PLAIN)


def folded(text: str) -> str:
    """A form that texts share if they differ only in case, accents, punctuation or Unicode form."""
    return " ".join(map(fold, words(text)))


def spellings(text: str) -> list[str]:
    """The ways in which people may type a text, at most four.

    `folded` comes first, then the forms with umlauts spelled out and with hyphens closed up.
    """
    variants = [text]
    closed_up = _JOINER.sub("", text)
    if closed_up != text:
        variants.append(closed_up)
    found = []
    for variant in variants:
        line = " ".join(words(variant))
        found.append(_fold_each_word(line))
        if not line.isascii():
            found.append(_fold_each_word(line.translate(_SPELLED_OUT)))
    return [spelling for spelling in dict.fromkeys(found) if spelling]


def _fold_each_word(line: str) -> str:
    if line.isascii():
        return line
    return " ".join([word if word.isascii() else fold(word) for word in line.split()])


def is_unspaced(word: str) -> bool:
    """Whether a word is in a script that is written without spaces, such as Chinese or Thai."""
    return bool(_IS_UNSPACED.match(word))


@lru_cache(maxsize=256)
def _stemmer(language: str) -> "Stemmer.Stemmer | None":
    if language in ("nb", "nn"):
        language = "no"
    try:
        return Stemmer.Stemmer(language, 0)  # Without its cache, since `stem` has one.
    except KeyError:
        return None


@lru_cache(maxsize=20_000)
def stem(word: str, language: str) -> str:
    """What the inflected forms of a word share. `language` is a primary tag."""
    if language == "en" and word.endswith("sis"):
        word = f"{word[:-2]}es"  # Crisis and crises, analysis and analyses.
    stemmer = _stemmer(language)
    if stemmer:
        with _stemming:
            word = stemmer.stemWord(word) or word
    return fold(word)


@lru_cache(maxsize=64)
def function_words(language: str) -> frozenset[str]:
    """A language's articles, prepositions and the like, as `words` gives them."""
    if language in ("nb", "nn"):
        language = "no"
    return frozenset(word.casefold() for word in stopwords.safe_get_stopwords(language))
