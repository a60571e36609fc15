"""Notes as formatted text. Whatever becomes markup has been through the sanitiser."""

import re
from collections.abc import Callable
from functools import cache
from textwrap import dedent
from typing import Any
from urllib.parse import quote

import nh3

from lodserver.rdf.markup import MARKUP_TYPES, TAG_IN_PLAIN_TEXT, has_tags
from lodserver.rdf.terms import Literal
from lodserver.web.pages.markup import escape, is_followable

_TAGS = {"a", "b", "i", "em", "strong", "sub", "sup", "code", "pre", "q", "blockquote", "br"}
_TAGS |= {"p", "div", "ul", "ol", "li", "dl", "dt", "dd", "table", "tr", "th", "td", "tbody"}
_URL = re.compile(r"https?://[^\s<>\"“”«»]+", re.IGNORECASE)
_INDENT = re.compile(r"\n[ \t]")
_BREAKING_TAG = re.compile(r"</(?:p|li)>|<br\s*/?>", re.IGNORECASE)
# In sanitised HTML: a whole link, or any other tag.
_NOT_TEXT = re.compile(r"(<a[ >].*?</a>|<[^<>]*>)", re.DOTALL)


def formatted(note: Literal, markdown: bool = False) -> str | None:
    """The note as HTML, or None if it is plain text that needs no link and no change of indent."""
    text = note.value
    if note.datatype in MARKUP_TYPES:
        return _sanitised(text.replace("<br></br>", "<br>"))
    if "\n" in text:
        text = _unindented(text)
    if markdown:
        return _sanitised(_markdown(has_tags(text)).render(text))
    if has_tags(text):
        return _sanitised(_between_tags(TAG_IN_PLAIN_TEXT, text, _without_tags))
    if _URL.search(text) or (has_lines(note.value) and _INDENT.search(note.value)):
        return _with_links(text)
    return None


def has_lines(text: str) -> bool:
    """Whether a text's line breaks are meant, and do not merely wrap it in its source file.

    A wrapped text has no empty line, and all lines after the first have the same indent.
    """
    first, *others = text.strip().split("\n")
    if not others or _BREAKING_TAG.search(text):
        return False
    if first.rstrip().endswith(":") or not all(line.strip() for line in others):
        return True
    indents = {line.removesuffix(line.lstrip()) for line in others}
    return len(indents) > 1 or indents <= {"", " "}


def _unindented(text: str) -> str:
    """The text less the indent of its source file, which all its further paragraphs share."""
    first, _, rest = text.partition("\n")
    if first.rstrip().endswith(":"):
        return text.strip()  # What follows is indented as an example.
    return f"{first.strip()}\n{dedent(rest)}".strip()


def _between_tags(tags: re.Pattern[str], markup: str, change: Callable[[str], str]) -> str:
    """The markup with `change` applied to all that `tags`, a pattern of one group, leaves."""
    pieces = tags.split(markup)
    for position in range(0, len(pieces), 2):  # Text and tags alternate.
        pieces[position] = change(pieces[position])
    return "".join(pieces)


def _without_tags(text: str) -> str:
    """The text with nothing that could start a tag."""
    return text.replace("<", "&lt;")


@cache
def _markdown(with_html: bool) -> Any:
    from markdown_it import MarkdownIt  # Most sites never need it.

    return MarkdownIt("commonmark", {"html": with_html}).disable("image")


def _sanitised(markup: str) -> str:
    clean = nh3.clean(
        markup, tags=_TAGS, attributes={"a": {"href"}}, attribute_filter=_address, link_rel=None
    )
    # Pages are well-formed XML too.
    clean = clean.replace("<br>", "<br/>").replace("&nbsp;", "\u00a0")
    return _between_tags(_NOT_TEXT, clean, _linked_anew).strip()


def _linked_anew(escaped: str) -> str:
    """Text that the sanitiser has escaped, with each URL as a link."""
    text = escaped.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
    return _with_links(text)


def _address(_element: str, _attribute: str, value: str) -> str | None:
    """The address that a link keeps. A relative one would lead where its author never meant."""
    address = value.strip()
    if not is_followable(address):
        return None
    return quote(address, "%/:?#[]@!$&'()*+,;=")


def _with_links(text: str) -> str:
    """Plain text as HTML, with each URL as a link."""
    pieces = []
    done = 0
    for match in _URL.finditer(text):
        url = _without_punctuation(match.group())
        pieces.append(escape(text[done : match.start()]))
        pieces.append(f'<a href="{escape(url)}">{escape(url)}</a>')
        done = match.start() + len(url)
    pieces.append(escape(text[done:]))
    return "".join(pieces)


def _without_punctuation(url: str) -> str:
    """The URL without what belongs to the sentence around it, such as an unopened bracket."""
    unopened = {")": url.count(")") - url.count("("), "]": url.count("]") - url.count("[")}
    end = len(url)
    for character in reversed(url):
        if unopened.get(character, 0) > 0:
            unopened[character] -= 1
        elif character not in ".,;:!?'":
            break
        end -= 1
    return url[:end]
