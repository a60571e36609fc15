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
    return "<" in text and bool(_LINK.search(text))


def plain_text(note: Literal) -> str:
    """The words that a reader sees."""
    if note.datatype in MARKUP_TYPES:
        tags = _ANY_TAG
    elif has_link(note.value):
        tags = TAG_IN_PLAIN_TEXT
    else:
        return note.value
    bare = tags.sub(lambda tag: "" if _WITHIN_A_WORD.match(tag[0]) else " ", note.value)
    return " ".join(html.unescape(bare).split())
