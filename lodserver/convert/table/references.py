"""Finding the concept that a cell means by an id, a notation or a label."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from lodserver.convert.table.cells import squeezed
from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry
from lodserver.convert.table.iris import absolute
from lodserver.rdf.terms import is_iri

# Each is tried only on text that names no concept as a whole.
_SURE_SEPARATORS = (r"\n", r"\|", ";")
_LIKELY_SEPARATORS = (",", r" (?:AND|\+) ")


def preferred_label(entry: Entry, label: str) -> str:
    """That of a category begins with its notation."""
    notation = entry.first("notation") if entry.category else ""
    return f"{notation} {label.removeprefix(f'{notation} ')}" if notation else label


class Index:
    def __init__(self, entries: list[Entry], base: str) -> None:
        self._base = base
        self._found: dict[tuple[str, str], list[tuple[Entry, str]]] = defaultdict(list)
        self.labels: list[str] = []
        labels = (value for entry in entries for value in entry.all("prefLabel"))
        self._main_language = next((value.column.language for value in labels), "")
        for entry in entries:
            for kind, text, language in _keys(entry):
                self._found[kind, text].append((entry, language))
                self.labels += [text] if kind == "label" else []

    def find(self, text: str, column: Column, source: Entry | None = None) -> list[Entry]:
        """The best candidates, one for each concept. `source` is meant only if no other is."""
        text = absolute(text) or squeezed(text)
        tiers = (
            [(kind, text) for kind in ("id", "notation", "label") if column.key in ("", kind)],
            [("loose", text.casefold())] if column.key in ("", "label") else [],
            [("synonym", text.casefold())] if column.key in ("", "label") else [],
        )
        itself = []
        for tier in tiers:
            found = [pair for key in tier for pair in self._found.get(key, ())]
            if column.field == "category":
                found = [pair for pair in found if pair[0].category]
            if others := [pair for pair in found if not source or pair[0].iri != source.iri]:
                return self._likeliest(others, column.language)
            if found and source:
                itself = [source]
        return itself

    def _likeliest(self, found: list[tuple[Entry, str]], language: str) -> list[Entry]:
        wanted = ("", language or self._main_language)
        found = [pair for pair in found if pair[1] in wanted] or found
        if len({entry.label for entry, _ in found}) == 1:  # A term and its retired namesake.
            found = [pair for pair in found if not pair[0].deprecated] or found
        return list({entry.iri: entry for entry, _ in found}.values())

    def outside(self, text: str) -> str | None:
        """The IRI of a concept in another vocabulary."""
        iri = absolute(text)
        return iri if iri and is_iri(iri) and not iri.startswith(self._base) else None

    def parts(self, text: str, column: Column) -> list[str]:
        """The references in a cell. A label may itself hold a comma or a semicolon."""
        if self.find(text, column):
            return [text]
        for separator in _SURE_SEPARATORS:
            if re.search(separator, text):
                return [p for part in _pieces(separator, text) for p in self.parts(part, column)]
        for separator in _LIKELY_SEPARATORS:
            if self._all_known(pieces := _pieces(separator, text), column):
                return pieces
        by_id = self._all_known(pieces := text.split(), column._replace(key="id"))
        return pieces if by_id else [text]

    def _all_known(self, pieces: Iterable[str], column: Column) -> bool:
        return all(self.find(piece, column) or self.outside(piece) for piece in pieces)


def _pieces(separator: str, text: str) -> list[str]:
    return [piece.strip() for piece in re.split(separator, text) if piece.strip()]


def _keys(entry: Entry) -> Iterator[tuple[str, str, str]]:
    yield "id", entry.iri, ""
    for column, text, *_ in entry.values:
        if column.field in ("id", "notation"):
            yield column.field, text, ""
        elif column.field == "prefLabel":
            label = preferred_label(entry, text)
            yield "label", label, column.language
            for spelling in {label.casefold(), text.casefold()}:
                yield "loose", spelling, column.language
        elif column.field == "altLabel":
            yield "synonym", text.casefold(), column.language
