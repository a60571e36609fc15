"""Taking cataloguers' punctuation off a value, and telling when two headings are the same."""

import hashlib
import re
import unicodedata

from lodserver.rdf.text import folded, words

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b\u200e\u200f\u202a-\u202e\ufeff\ufffe\uffff]"
)
# A full stop stays after an initial or an abbreviation.
_ABBREVIATED = re.compile(
    r"(?:(?<![\w'’])(?:[^\W\d]|Mrs?|Messrs|Dr|St|Jr|Sr|Esq|Capt|Rev|[Cc]o|Inc|Ltd|Bros|etc|ed|ill"
    r"|pseud|[Jj]un|vols?|pp|Conn|Mass|Va|Pa|Md|Calif)|\.\.)\.\Z"
)
_MAX_SLUG = 60


def tidy(text: str) -> str:
    """The text in one Unicode form, with single spaces and nothing invisible."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    return unicodedata.normalize("NFC", " ".join(text.split()))


def trim(text: str) -> str:
    """The text without the marks that only separate one subfield from the next."""
    text = tidy(text).rstrip(" ,:;/=،؛").lstrip(" ,:;/")
    if text.endswith(".") and not _ABBREVIATED.search(text[-9:]):
        text = text[:-1].rstrip(" ,:;/=")
    return text


def heading(text: str) -> str:
    """The trimmed text, without the brackets that mark what the cataloguer supplied."""
    text = trim(text.replace("[", "").replace("]", "").replace("...", " "))
    if text.startswith('"') and text.endswith('"') and text.count('"') == 2:
        text = trim(text[1:-1])
    if text.count("(") != text.count(")"):
        text = trim(text.strip("()"))
    return text.replace(" ,", ",")


def key(text: str, accents: bool = False) -> str:
    """A form that is equal for spellings that differ in case, punctuation or spacing.

    Accents make a difference only if `accents` is true.
    """
    text = text.replace("'", "").replace("’", "").replace("&", " and ")
    if accents or text.isascii():
        return " ".join(words(text))
    return folded(text)


def digest(text: str, length: int = 8) -> str:
    """The first hexadecimal digits of the text's SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def slug(name: str) -> str:
    """A readable ASCII path segment for a key. A digest makes up for what it cannot show."""
    unaccented = name if name.isascii() else folded(name)
    plain = "-".join(re.findall(r"[a-z0-9]+", unaccented))
    if len(plain) <= _MAX_SLUG and plain == name.replace(" ", "-"):
        return plain
    start = plain[:_MAX_SLUG].rstrip("-")
    if not start:
        return digest(name, 12)
    return f"{start}_{digest(name, 12)}"


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are valid UTF-8."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
