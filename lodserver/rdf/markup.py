"""Which literals hold markup, and what they say without it."""

import html
import re

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Literal

MARKUP_TYPES = RDF.terms("HTML XMLLiteral")
# The tags that count in a plain text that has a link. Any other "<" is text.
TAG_IN_PLAIN_TEXT = re.compile(
    r"(<a\s[^<>]*>|</?(?:a|b|i|em|strong|sub|sup|br|p|ul|ol|li)\s*/?>)", re.IGNORECASE
)
_LINK = re.compile(r"<a\s[^<>]*href\s*=", re.IGNORECASE)
_ANY_TAG = re.compile(r"<[^<>]*>")
_WITHIN_A_WORD = re.compile(r"</?(a|b|i|em|strong|sub|sup|span)\b", re.IGNORECASE)


def has_link(text: str) -> bool:
    """Whether `text` holds an HTML link."""
    return "<" in text and bool(_LINK.search(text))


def plain_text(note: Literal) -> str:
    """The words of a note as a reader sees them, without its markup."""
    if note.datatype in MARKUP_TYPES:
        tags = _ANY_TAG
    elif has_link(note.value):
        tags = TAG_IN_PLAIN_TEXT
    else:
        return note.value
    bare = tags.sub(_gap_left_by, note.value)
    return " ".join(html.unescape(bare).split())


def _gap_left_by(tag: re.Match[str]) -> str:
    """A space, unless the tag is one that may stand within a word."""
    return "" if _WITHIN_A_WORD.match(tag[0]) else " "
