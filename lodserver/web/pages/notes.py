"""Notes as formatted text. Whatever becomes markup has been through the sanitiser."""

import re
from functools import cache
from typing import Any
from urllib.parse import quote

import nh3

from lodserver.rdf.markup import MARKUP_TYPES, TAG_IN_PLAIN_TEXT, has_link
from lodserver.rdf.terms import Literal
from lodserver.web.pages.markup import escape, is_followable

_TAGS = {"a", "b", "i", "em", "strong", "sub", "sup", "code", "pre", "q", "blockquote", "br"}
_TAGS |= {"p", "div", "ul", "ol", "li", "dl", "dt", "dd", "table", "tr", "th", "td", "tbody"}
_URL = re.compile(r"https?://[^\s<>\"“”«»]+", re.IGNORECASE)
# In sanitised HTML: a whole link, or any other tag.
_NOT_TEXT = re.compile(r"(<a[ >].*?</a>|<[^<>]*>)", re.DOTALL)


def formatted(note: Literal, markdown: bool = False) -> str | None:
    """The note as HTML, or None if it is plain text without a URL."""
    text = note.value
    if note.datatype in MARKUP_TYPES:
        return _sanitised(text.replace("<br></br>", "<br>"))
    if markdown:
        return _sanitised(_markdown(has_link(text)).render(text))
    if has_link(text):
        pieces = TAG_IN_PLAIN_TEXT.split(text)
        pieces[::2] = [piece.replace("<", "&lt;") for piece in pieces[::2]]
        return _sanitised("".join(pieces))
    return _with_links(text) if _URL.search(text) else None


@cache
def _markdown(with_html: bool) -> Any:
    from markdown_it import MarkdownIt  # Most sites never need it.

    return MarkdownIt("commonmark", {"html": with_html}).disable(["image", "code"])


def _sanitised(markup: str) -> str:
    clean = nh3.clean(
        markup, tags=_TAGS, attributes={"a": {"href"}}, attribute_filter=_address, link_rel=None
    )
    # Pages are well-formed XML too.
    pieces = _NOT_TEXT.split(clean.replace("<br>", "<br/>").replace("&nbsp;", "\u00a0"))
    pieces[::2] = [_with_links(_unescaped(piece)) for piece in pieces[::2]]
    return "".join(pieces).strip()


def _unescaped(text: str) -> str:
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


def _address(_element: str, _attribute: str, value: str) -> str | None:
    """A relative address would lead somewhere on this site that its author never meant."""
    return quote(value.strip(), "%/:?#[]@!$&'()*+,;=") if is_followable(value.strip()) else None


def _with_links(text: str) -> str:
    """Plain text as HTML, with each URL as a link."""
    pieces, done = [], 0
    for match in _URL.finditer(text):
        url = _without_punctuation(match[0])
        pieces += [escape(text[done : match.start()]), f'<a href="{escape(url)}">{escape(url)}</a>']
        done = match.start() + len(url)
    return "".join(pieces) + escape(text[done:])


def _without_punctuation(url: str) -> str:
    """Without what belongs to the sentence around it, such as a bracket that it did not open."""
    end = len(url)
    unopened = {")": url.count(")") - url.count("("), "]": url.count("]") - url.count("[")}
    while url[end - 1] in ".,;:!?'" or unopened.get(url[end - 1], 0) > 0:
        unopened[url[end - 1]] = unopened.get(url[end - 1], 0) - 1
        end -= 1
    return url[:end]
