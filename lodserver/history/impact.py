"""What a new release does to documents that are indexed with the old one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from lodserver.history.comparison import Comparison

_IRI = re.compile(r'[A-Za-z][\w+.-]*:(?:[^\s<>"|,;]|[,;](?![A-Za-z][\w+.-]*:|\s|$))+')
REVIEW_REASONS = ("split", "partial merge", "several successors", "no successor")


@dataclass(frozen=True)
class Effect:
    kind: str  # "replaced", "renamed" or one of REVIEW_REASONS.
    targets: tuple[str, ...] = ()


class Impact:
    """Subjects are the IRIs in any cell. The first column names the document."""

    def __init__(self, comparison: Comparison, language: str = "") -> None:
        self._comparison = comparison
        self._language = language
        self.effect = cache(self._effect)
        self._moves: dict[str, dict[str, set[str]]] = {"splits": {}, "partial_merges": {}}
        for report, by_source in self._moves.items():
            for change in comparison.reports[report]:
                by_source.setdefault(change.details["from"], set()).add(change.details["to"])
        renamed = comparison.select("changed_pref_labels", language=language)
        self._renamed = {change.concept.iri for change in renamed}
        self.documents: set[str] = set()
        self.known_subjects = 0
        self.touched: dict[str, set[str]] = defaultdict(set)  # Documents by concept.

    def _effect(self, iri: str) -> Effect | None:
        current = self._current(iri)
        effect = self._effect_of_change(current)
        if current != iri and (not effect or effect.kind == "renamed"):
            return Effect("replaced", (current,))
        return effect

    def _current(self, iri: str) -> str:
        """The IRI in the new release's namespace, if the vocabulary has moved."""
        move = self._comparison.move
        return move.iri(iri) if move and not self._comparison.new.get(iri) else iri

    def _effect_of_change(self, iri: str) -> Effect | None:
        new = self._comparison.new
        if new.in_use(iri):
            if targets := self._moves["splits"].get(iri):
                return Effect("split", tuple(sorted(targets)))
            return Effect("renamed", (iri,)) if iri in self._renamed else None
        successors = tuple(new.successors(iri))
        if others := self._moves["partial_merges"].get(iri):
            return Effect(
                "partial merge" if successors else "no successor", (*successors, *sorted(others))
            )
        if len(successors) == 1:
            return Effect("replaced", successors)
        return Effect("several successors" if successors else "no successor", successors)

    def updated(self, row: Sequence[str], number: int) -> list[str]:
        """The row with the safe replacements made. Notes what the row is touched by."""
        document = row[0].strip()
        if not document or self._subjects(row[:1]):
            document = f"row {number}"
        for iri in self._subjects(row):
            self.documents.add(document)
            self.known_subjects += 1
            if self.effect(iri):
                self.touched[iri].add(document)
        return [self._replaced(cell) for cell in row]

    def changes(self) -> list[dict[str, Any]]:
        """Those that touch any document, the furthest-reaching first."""
        old, new, language = self._comparison.old, self._comparison.new, self._language or "en"
        return [
            {
                "uri": iri,
                "label": (old if old.get(current) else new).name(current, language),
                "change": effect.kind,
                "documents": len(documents),
                "targets": list(effect.targets),
                "target_labels": [new.name(target, language) for target in effect.targets],
            }
            for iri, documents in sorted(
                self.touched.items(), key=lambda item: (-len(item[1]), item[0])
            )
            if (effect := self.effect(iri)) and (current := self._current(iri))
        ]

    def totals(self) -> dict[str, int]:
        """The number of documents that each kind of change touches."""
        documents: dict[str, set[str]] = {
            kind: set() for kind in ("replaced", "renamed", *REVIEW_REASONS)
        }
        for iri, touched in self.touched.items():
            if effect := self.effect(iri):
                documents[effect.kind] |= touched
        return {kind: len(found) for kind, found in documents.items()}

    def _subjects(self, cells: Iterable[str]) -> list[str]:
        iris = (iri for cell in cells for iri in _IRI.findall(cell))
        return [iri for iri in iris if self._comparison.concept(self._current(iri))]

    def _replaced(self, cell: str) -> str:
        present = self._subjects([cell])
        for iri in dict.fromkeys(present):
            effect = self.effect(iri)
            if effect and effect.kind == "replaced":
                (successor,) = effect.targets
                whole = rf"{re.escape(iri)}(?![^\s<>\"|,;])"
                if successor in present:
                    # Two subjects have become one: drop this one, with one of its separators.
                    cell = re.sub(rf"[\s|,;]+<?{whole}>?|<?{whole}>?[\s|,;]*", "", cell)
                else:
                    cell = re.sub(whole, successor.replace("\\", r"\\"), cell)
                    present.append(successor)
        return cell
