"""The record in the meta tags of a web page."""

import codecs
import re
from contextlib import suppress
from html.parser import HTMLParser

from lodserver.convert.dc.records import Record, field_named, language_tag
from lodserver.rdf.reading.unpacking import InputFile

_CHARSET = re.compile(rb"<meta[^>]+charset\s*=\s*[\"']?([\w.:-]+)", re.IGNORECASE)


class Page(HTMLParser):
    """`file` has been through `as_utf8`."""

    def __init__(self, file: InputFile) -> None:
        super().__init__()
        self.record = Record(file.name)
        self.unknown: set[str] = set()
        self._prefixes = {"dc", "dct", "dcterms"}
        self._tags: list[tuple[str, str, str]] = []
        self._language = self._address = self._title = ""
        self._in_title = False
        # Python before 3.13 trips over a marked section, as Word writes them.
        self.feed(file.path.read_text(encoding="utf-8").replace("<![", "<!"))
        self.close()
        self._fill(self.record)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        language = language_tag(given.get("xml:lang", given.get("lang", self._language)))
        self._in_title = tag == "title" and not self._title
        if tag == "html":
            self._language = language
        elif tag == "meta":
            name = given.get("name") or given.get("property", "")
            self._tags.append((name.strip(), given.get("content", ""), language))
        elif tag == "link":
            target = given.get("href", "").strip()
            for name in given.get("rel", "").lower().split():
                if name.startswith("schema.") and "purl.org/dc/" in target.lower():
                    self._prefixes.add(name.removeprefix("schema."))
                elif name == "canonical" and "://" in target:
                    self._address = target
                else:
                    self._tags.append((name, target, ""))

    def handle_endtag(self, tag: str) -> None:
        self._in_title = False

    def handle_data(self, data: str) -> None:
        if self._in_title:
            self._title += data

    def _fill(self, record: Record) -> None:
        for name, content, language in self._tags:
            prefix, _, element = name.replace(":", ".").partition(".")
            if prefix.lower() in self._prefixes:
                if field := field_named(element):
                    # Editors wrap long attributes, so here a line break separates nothing.
                    record.add(field, " ".join(content.split()), language)
                else:
                    self.unknown.add(name)
        if not record.values:
            record.fault = 'it has no tags such as <meta name="DC.title">. Add them to the page.'
        if not record.texts("title"):
            record.add("title", self._title, self._language)
        record.add("url", self._address)


def declared_encoding(file: InputFile) -> str | None:
    """That of the meta tag, unless the page has since been saved as UTF-8."""
    with suppress(UnicodeDecodeError):
        file.path.read_bytes().decode()
        return None
    if match := _CHARSET.search(file.head(1 << 16)):
        with suppress(LookupError):
            "".encode(name := codecs.lookup(match[1].decode()).name)
            if not name.startswith("utf"):
                return "cp1252" if name in ("iso8859-1", "ascii") else name  # As browsers do.
    return None
