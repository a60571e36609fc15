"""What a new release does to documents that are indexed with the old one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from lodserver.history.comparison import Change, Comparison
from lodserver.rdf.text import folded

_IRI = re.compile(r'[A-Za-z][\w+.-]*:(?:[^\s<>"|,;]|[,;](?![A-Za-z][\w+.-]*:|\s|$))+')
_TITLE = re.compile(r"\b(tit(le|el|re|ulo|olo|tel)|tytul|nimeke)")
REVIEW_REASONS = ("split", "partial merge", "several successors", "no successor")


@dataclass(frozen=True)
class Effect:
    """What a release does to one subject, and which concepts could take its place."""

    kind: str  # "replaced", "renamed" or one of REVIEW_REASONS.
    targets: tuple[str, ...] = ()


class Doubt(NamedTuple):
    """A subject of one document that a person must look at: a row of the review table."""

    document: str
    subject: str
    label: str
    reason: str
    candidates: str
    candidate_labels: str
    suggested: str = ""  # The candidates with a moved label that the document's title has.


class Impact:
    """Takes the rows of a table of documents, and notes which changes touch which of them.

    The first column names the document, and its subjects are the IRIs in any cell.
    """

    def __init__(self, comparison: Comparison, language: str = "") -> None:
        self._comparison = comparison
        self._language = language
        self.effect = cache(self._effect)
        self._splits = _targets_by_source(comparison.reports["splits"])
        self._partial_merges = _targets_by_source(comparison.reports["partial_merges"])
        renamed = comparison.select("changed_pref_labels", language=language)
        self._renamed = {change.concept.iri for change in renamed}
        self.documents: set[str] = set()
        self.known_subjects = 0
        self.touched: dict[str, set[str]] = defaultdict(set)  # Documents by concept.
        self._moved: dict[str, list[tuple[str, str]]] = defaultdict(list)  # Labels, and where to.
        for change in (*comparison.reports["splits"], *comparison.reports["partial_merges"]):
            details = change.details
            self._moved[details["from"]].append((folded(details["label"]), details["to"]))
        self._suggested: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._title_columns: list[int] | None = None

    def _effect(self, iri: str) -> Effect | None:
        """What the release does to a subject, or None if it leaves it alone."""
        current = self._current(iri)
        effect = self._effect_of_change(current)
        if current != iri and (not effect or effect.kind == "renamed"):
            return Effect("replaced", (current,))
        return effect

    def _current(self, iri: str) -> str:
        """The IRI in the new release's namespace, if the vocabulary has moved."""
        move = self._comparison.move
        if move and not self._comparison.new.get(iri):
            return move.iri(iri)
        return iri

    def _effect_of_change(self, iri: str) -> Effect | None:
        if not self._comparison.new.in_use(iri):
            return self._effect_of_loss(iri)
        if iri in self._splits:
            return Effect("split", tuple(sorted(self._splits[iri])))
        if iri in self._renamed:
            return Effect("renamed", (iri,))
        return None

    def _effect_of_loss(self, iri: str) -> Effect:
        """The effect on a subject that is deprecated or deleted."""
        successors = tuple(self._comparison.new.successors(iri))
        others = tuple(sorted(self._partial_merges.get(iri, ())))
        if not successors:
            return Effect("no successor", others)
        if others:
            return Effect("partial merge", successors + others)
        if len(successors) == 1:
            return Effect("replaced", successors)
        return Effect("several successors", successors)

    def updated(self, row: Sequence[str], number: int) -> list[str]:
        """The row with the safe replacements made. Notes what the row is touched by."""
        document = row[0].strip()
        if not document or self._subjects([document]):
            document = f"row {number}"
        if self._title_columns is None:
            headings = [] if self._subjects(row) else [folded(cell) for cell in row]
            self._title_columns = [at for at, text in enumerate(headings) if _TITLE.search(text)]
        for iri in self._subjects(row):
            self._note(document, iri)
            for label, target in self._moved.get(self._current(iri), ()):
                if f" {label} " in self._title(row):
                    self._suggested[document, iri].add(target)
        return [self._replaced(cell) for cell in row]

    def _title(self, row: Sequence[str]) -> str:
        """The folded words of a row's title, or of all its cells if no heading says which it is."""
        columns = self._title_columns or range(len(row))
        texts = [re.sub(r"\w+://\S+", "", row[at]) for at in columns if at < len(row)]
        return f" {' | '.join(map(folded, texts))} "

    def _note(self, document: str, iri: str) -> None:
        self.documents.add(document)
        self.known_subjects += 1
        if self.effect(iri):
            self.touched[iri].add(document)

    def on_end(self, mapping: str, iri: str) -> Effect | None:
        """The effect on one end of the mapping of that name, which counts as a document."""
        if not self._comparison.concept(self._current(iri)):
            return None
        self._note(mapping, iri)
        return self.effect(iri)

    def name(self, iri: str) -> str:
        """What the new release calls a concept."""
        return self._comparison.new.name(iri, self._language or "en")

    def changes(self) -> list[dict[str, Any]]:
        """The changes that touch any document, the furthest-reaching first."""
        changes = []
        for iri in sorted(self.touched, key=lambda iri: (-len(self.touched[iri]), iri)):
            effect = self.effect(iri)
            if effect:
                changes.append(self._described(iri, effect))
        return changes

    def _described(self, iri: str, effect: Effect) -> dict[str, Any]:
        old, new = self._comparison.old, self._comparison.new
        language = self._language or "en"
        current = self._current(iri)
        naming = old if old.get(current) else new
        return {
            "uri": iri,
            "label": naming.name(current, language),
            "change": effect.kind,
            "documents": len(self.touched[iri]),
            "targets": list(effect.targets),
            "target_labels": [new.name(target, language) for target in effect.targets],
        }

    def doubts(self) -> Iterator[Doubt]:
        """The subjects that cannot be replaced safely, once for each document that has one."""
        for change in self.changes():
            if change["change"] not in REVIEW_REASONS:
                continue
            for document in sorted(self.touched[change["uri"]]):
                yield Doubt(
                    document=document,
                    subject=change["uri"],
                    label=change["label"],
                    reason=change["change"],
                    candidates=" ".join(change["targets"]),
                    candidate_labels=" | ".join(change["target_labels"]),
                    suggested=" ".join(sorted(self._suggested.get((document, change["uri"]), ()))),
                )

    def totals(self) -> dict[str, int]:
        """The number of documents that each kind of change touches."""
        kinds = ("replaced", "renamed", *REVIEW_REASONS)
        documents: dict[str, set[str]] = {kind: set() for kind in kinds}
        for iri, touched in self.touched.items():
            effect = self.effect(iri)
            if effect:
                documents[effect.kind] |= touched
        return {kind: len(found) for kind, found in documents.items()}

    def _subjects(self, cells: Iterable[str]) -> list[str]:
        """The IRIs in these cells that either release describes."""
        subjects = []
        for cell in cells:
            for iri in _IRI.findall(cell):
                if self._comparison.concept(self._current(iri)):
                    subjects.append(iri)
        return subjects

    def _replaced(self, cell: str) -> str:
        """The cell with the safe replacements made."""
        present = self._subjects([cell])
        for iri in dict.fromkeys(present):
            effect = self.effect(iri)
            if not effect or effect.kind != "replaced":
                continue
            (successor,) = effect.targets
            whole_iri = rf"{re.escape(iri)}(?![^\s<>\"|,;])"
            if successor in present:
                # Two subjects have become one: drop this one, with one of its separators.
                cell = re.sub(rf"[\s|,;]+<?{whole_iri}>?|<?{whole_iri}>?[\s|,;]*", "", cell)
            else:
                cell = re.sub(whole_iri, successor.replace("\\", r"\\"), cell)
                present.append(successor)
        return cell


def _targets_by_source(moved_labels: list[Change]) -> dict[str, set[str]]:
    """For each concept that lost labels, the concepts that got them."""
    targets: dict[str, set[str]] = {}
    for change in moved_labels:
        targets.setdefault(change.details["from"], set()).add(change.details["to"])
    return targets
