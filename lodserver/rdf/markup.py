"""Which literals hold markup, and what they say without it."""

import html
import re

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Literal

MARKUP_TYPES = RDF.terms("HTML XMLLiteral")
# The tags that count in a plain text that `has_tags`. Any other "<" is text.
TAG_IN_PLAIN_TEXT = re.compile(
    r"(<a\s[^<>]*>|</?(?:a|b|i|em|strong|sub|sup|br|p|ul|ol|li)\s*/?>)", re.IGNORECASE
)
_LINK = re.compile(r"<a\s[^<>]*href\s*=", re.IGNORECASE)
# What no one writes who merely speaks of a tag, or of a<b.
_TAG_IN_USE = re.compile(
    r"""
      </(?:b|i|em|strong|sub|sup|p|ul|ol|li)>  # An end tag,
    | <(?:br|p)\s*/> | (?:^|[^\w\s]|\w(?=<))\s*<(?:br|p)>  # or a break after a word or sentence.
    """,
    re.IGNORECASE | re.VERBOSE,
)
_ANY_TAG = re.compile(r"<[^<>]*>")
_WITHIN_A_WORD = re.compile(r"</?(a|b|i|em|strong|sub|sup|span)\b", re.IGNORECASE)


def has_link(text: str) -> bool:
    """Whether `text` holds an HTML link."""
    return "<" in text and bool(_LINK.search(text))


def has_tags(text: str) -> bool:
    """Whether a text with no datatype for markup is written in HTML all the same."""
    return has_link(text) or ("<" in text and bool(_TAG_IN_USE.search(text)))


def plain_text(note: Literal) -> str:
    """The words of a note as a reader sees them, without its markup."""
    if note.datatype in MARKUP_TYPES:
        tags = _ANY_TAG
    elif has_tags(note.value):
        tags = TAG_IN_PLAIN_TEXT
    else:
        return note.value
    bare = tags.sub(_gap_left_by, note.value)
    return " ".join(html.unescape(bare).split())


def _gap_left_by(tag: re.Match[str]) -> str:
    """A space, unless the tag is one that may stand within a word."""
    return "" if _WITHIN_A_WORD.match(tag[0]) else " "
