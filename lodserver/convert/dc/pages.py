"""The record in the meta tags of a web page."""

import codecs
import re
from html.parser import HTMLParser
from typing import NamedTuple

from lodserver.convert.common.text import is_utf8
from lodserver.convert.dc.records import Record, field_named, language_tag
from lodserver.rdf.reading.unpacking import InputFile

_CHARSET = re.compile(rb"<meta[^>]+charset\s*=\s*[\"']?([\w.:-]+)", re.IGNORECASE)


class _Tag(NamedTuple):
    """What a meta or link element says, be it Dublin Core or not."""

    name: str
    content: str
    language: str = ""


class Page(HTMLParser):
    """The `record` of a web page in UTF-8, and the names of its tags that are `unknown`."""

    def __init__(self, file: InputFile) -> None:
        super().__init__()
        self.record = Record(file.name)
        self.unknown: set[str] = set()
        self._prefixes = {"dc", "dct", "dcterms"}
        self._tags: list[_Tag] = []
        self._language = ""
        self._address = ""
        self._title = ""
        self._in_title = False
        # Python before 3.13 trips over a marked section, as Word writes them.
        self.feed(file.path.read_text(encoding="utf-8").replace("<![", "<!"))
        self.close()
        self._fill(self.record)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Takes in a start tag."""
        attributes = {name: value or "" for name, value in attrs}
        stated = attributes.get("xml:lang", attributes.get("lang", self._language))
        language = language_tag(stated)
        self._in_title = tag == "title" and not self._title
        if tag == "html":
            self._language = language
        elif tag == "meta":
            name = attributes.get("name") or attributes.get("property", "")
            self._tags.append(_Tag(name.strip(), attributes.get("content", ""), language))
        elif tag == "link":
            target = attributes.get("href", "").strip()
            for relation in attributes.get("rel", "").lower().split():
                self._add_link(relation, target)

    def _add_link(self, relation: str, target: str) -> None:
        if relation.startswith("schema.") and "purl.org/dc/" in target.lower():
            self._prefixes.add(relation.removeprefix("schema."))
        elif relation == "canonical" and "://" in target:
            self._address = target
        else:
            self._tags.append(_Tag(relation, target))

    def handle_endtag(self, tag: str) -> None:
        """Takes in an end tag."""
        self._in_title = False

    def handle_data(self, data: str) -> None:
        """Takes in a piece of text, of which only the page's title is kept."""
        if self._in_title:
            self._title += data

    def _fill(self, record: Record) -> None:
        """Adds the Dublin Core tags to the record, now that all their prefixes are known."""
        for tag in self._tags:
            prefix, _, element = tag.name.replace(":", ".").partition(".")
            if prefix.lower() not in self._prefixes:
                continue
            field = field_named(element)
            if field:
                # Editors wrap long attributes, so here a line break separates nothing.
                record.add(field, " ".join(tag.content.split()), tag.language)
            else:
                self.unknown.add(tag.name)
        if not record.values:
            record.fault = 'it has no tags such as <meta name="DC.title">. Add them to the page.'
        if not record.texts("title"):
            record.add("title", self._title, self._language)
        record.add("url", self._address)


def declared_encoding(file: InputFile) -> str | None:
    """The encoding that a page's meta tag names, unless the page has since been saved as UTF-8."""
    if is_utf8(file.path.read_bytes()):
        return None
    charset = _CHARSET.search(file.head(1 << 16))
    if not charset:
        return None
    try:
        name = codecs.lookup(charset[1].decode()).name
        "".encode(name)  # This refuses codecs that are not for text, such as base64.
    except LookupError:
        return None
    if name.startswith("utf"):
        return None
    if name in ("iso8859-1", "ascii"):
        return "cp1252"  # As browsers do.
    return name
