"""Finding the concept that a cell means by an id, a notation or a label."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from lodserver.convert.table.apply.cells import squeezed
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry
from lodserver.convert.table.prefixed_iris import absolute
from lodserver.rdf.terms import is_iri

# Each is tried only on text that names no concept as a whole.
_SURE_SEPARATORS = (r"\n", r"\|", ";", r",\s*(?=<?\w+://)|,\s*$")
_LIKELY_SEPARATORS = (r"(?<=\)),?\s+", ",", r" (?:AND|\+) ")
_MAY_BE_LIST = re.compile(r"[\s|;,]")
_ID_AND_LABEL = re.compile(r"([^\s(]+) \((?!.*\)[,;|]? [^\s(]+ \().*\)")

_Key = tuple[str, str]  # A kind of name, such as "id", and the name.
_Found = tuple[Entry, str]  # With the language of the name.


def preferred_label(entry: Entry, label: str) -> str:
    """The label as it is published. That of a category begins with its notation."""
    notation = entry.first("notation")
    if not (entry.category and notation):
        return label
    return f"{notation} {label.removeprefix(f'{notation} ')}"


class Index:
    """The entries by everything that a reference may call them."""

    def __init__(self, entries: list[Entry], base: str) -> None:
        self._base = base
        self._found: dict[_Key, list[_Found]] = defaultdict(list)
        self.labels: list[str] = []
        self._main_language = _first_language(entries)
        for entry in entries:
            for kind, text, language in _keys(entry):
                self._found[kind, text].append((entry, language))
                if kind == "label":
                    self.labels.append(text)

    def find(self, text: str, column: Column, source: Entry | None = None) -> list[Entry]:
        """The best candidates, one for each concept. `source` is meant only if no other is."""
        itself = []
        for tier in _tiers(text, column.key):
            found: list[_Found] = []
            for key in tier:
                found += self._found.get(key, ())
            found = _suitable(found, column.field)
            others = [(e, language) for e, language in found if not source or e.iri != source.iri]
            if source and len(others) > 1:  # Tables with schemes of their own may share codes.
                others = [
                    one for one in others if one[0].table.scheme == source.table.scheme
                ] or others
            if others:
                return self._likeliest(others, column.language)
            if found and source:
                itself = [source]
        return itself

    def _likeliest(self, found: list[_Found], language: str) -> list[Entry]:
        wanted = ("", language or self._main_language)
        entries = [entry for entry, tag in found if tag in wanted] or [entry for entry, _ in found]
        if len({entry.label for entry in entries}) == 1:  # A term and its retired namesake.
            entries = [entry for entry in entries if not entry.deprecated] or entries
        return list({entry.iri: entry for entry in entries}.values())

    def outside(self, text: str) -> str | None:
        """The IRI of a concept in another vocabulary."""
        iri = absolute(text)
        if iri and is_iri(iri) and not iri.startswith(self._base):
            return iri
        return None

    def parts(self, text: str, column: Column) -> list[str]:
        """The references in a cell. A label may itself hold a comma or a semicolon."""
        if self.find(text, column):
            return [text]
        for separator in _SURE_SEPARATORS:
            if re.search(separator, text):
                parts = []
                for piece in _pieces(separator, text):
                    parts += self.parts(piece, column)
                return parts
        for separator in _LIKELY_SEPARATORS:
            pieces = _pieces(separator, text)
            if self._all_known(pieces, column):
                return pieces
        pieces = text.split()
        if self._all_known(pieces, column._replace(key="id")) or all(map(absolute, pieces)):
            return pieces
        return [text]

    def parts_with_faults(self, text: str, column: Column) -> list[str]:
        """The references in a cell, where a list such as "2, 3, 99" may have a wrong one."""
        if not _MAY_BE_LIST.search(text):
            return [text]
        parts = []
        for part in self.parts(text, column):
            pieces = _pieces(",", part)
            is_list = len(pieces) > 1 and not self.find(part, column)
            parts += pieces if is_list and self._are_references(pieces, column) else [part]
        return parts

    def _are_references(self, pieces: list[str], column: Column) -> bool:
        """Whether these are no parts of one label: most are known, or any is a number or an id."""
        known = [piece for piece in pieces if self._all_known([piece], column)]
        has_keys = any(map(absolute, known)) or all(piece.isdecimal() for piece in pieces)
        has_keys = has_keys or any(self.find(piece, column._replace(key="id")) for piece in known)
        return has_keys or len(known) * 2 > len(pieces)

    def _all_known(self, pieces: Iterable[str], column: Column) -> bool:
        return all(self.find(piece, column) or self.outside(piece) for piece in pieces)


def _first_language(entries: list[Entry]) -> str:
    """The language of the first preferred label."""
    for entry in entries:
        if entry.label:
            return entry.all("prefLabel")[0].column.language
    return ""


def _tiers(text: str, key: str) -> Iterator[list[_Key]]:
    """The keys to look for, the surest first."""
    iri = absolute(text)
    if iri:
        yield [("id", iri)]
    text = iri or squeezed(text)
    yield [(kind, text) for kind in ("id", "notation", "label") if key in ("", kind)]
    if key in ("", "label"):
        yield [("loose", text.casefold())]
        yield [("synonym", text.casefold())]
    labelled = _ID_AND_LABEL.fullmatch(text[:500])
    if labelled:
        yield [("id", labelled[1]), ("notation", labelled[1])]
    if re.fullmatch(r"\d+\.0", text):  # As programs write a column of numbers that has gaps.
        yield [("id", text[:-2]), ("notation", text[:-2])]


def _suitable(found: list[_Found], field: str) -> list[_Found]:
    """A collection may share its name with a concept, and the column says which is meant."""
    if field == "category":
        return [(entry, language) for entry, language in found if entry.category]
    if field == "memberOf":
        return [(entry, language) for entry, language in found if entry.kind == "collection"]
    return [(entry, language) for entry, language in found if entry.kind == "concept"] or found


def _pieces(separator: str, text: str) -> list[str]:
    return [piece.strip() for piece in re.split(separator, text) if piece.strip()]


def _keys(entry: Entry) -> Iterator[tuple[str, str, str]]:
    yield "id", entry.iri, ""
    for value in entry.values:
        column, text = value.column, value.text
        if column.field in ("id", "notation"):
            yield column.field, text, ""
        elif (
            column.field == "property"
            and column.predicate.endswith(":identifier")
            and not column.subject
        ):
            yield "id", text, ""
        elif column.field == "prefLabel":
            label = preferred_label(entry, text)
            yield "label", label, column.language
            for spelling in {label.casefold(), text.casefold()}:
                yield "loose", spelling, column.language
        elif column.field == "altLabel":
            yield "synonym", text.casefold(), column.language
