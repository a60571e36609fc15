"""From keywords to the concepts of a thesaurus, by their labels or by a person's decision."""

from collections import Counter, defaultdict
from typing import NamedTuple

from lodserver.convert.dc.names import MOST_CANDIDATES, best_spelling
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.review import DROP, KEEP, KEYWORD, Review, Row
from lodserver.convert.dc.spellings import singular_key
from lodserver.convert.dc.thesaurus import AMBIGUOUS, UNMATCHED, Match, Thesaurus
from lodserver.convert.dc.values import is_address, split
from lodserver.rdf.terms import Literal, Term

_DECIDED = "decided in the review table"


class _Group(NamedTuple):
    """What the spellings that count as one keyword have in common."""

    key: str
    language: str
    outcome: str
    concepts: tuple[str, ...]


class Keywords:
    """Notes every keyword first. After `settle`, each has its `targets`."""

    def __init__(self, thesaurus: Thesaurus, review: Review, language: str) -> None:
        self._thesaurus = thesaurus
        self._review = review
        self._language = language
        self._mentions: Counter[Literal] = Counter()
        self.targets: dict[Literal, list[Term]] = {}  # Concepts, or the keyword as text.

    def note(self, keyword: Literal) -> None:
        """Counts one use of a keyword."""
        self._mentions[keyword] += 1

    def settle(self, report: Report) -> None:
        """Finds the targets, counts the outcomes, and puts doubtful keywords up for review."""
        doubts = []
        for group, spellings in self._groups().items():
            uses = spellings.total()
            report.keywords[group.outcome] += 1
            report.keyword_uses[group.outcome] += uses
            label = best_spelling(spellings)
            concepts = list(group.concepts)
            is_doubtful = group.outcome in (AMBIGUOUS, UNMATCHED)
            if is_doubtful:
                doubts.append(Row(KEYWORD, label, group.language, uses, group.outcome, concepts))
            targets: list[Term] = list(concepts)
            if is_doubtful or concepts == [KEEP]:
                targets = [Literal(label, group.language)]
            for text in spellings:
                self.targets[Literal(text, group.language)] = targets
        self._submit(doubts)

    def _groups(self) -> dict[_Group, Counter[str]]:
        """The spellings of each keyword, with their uses.

        Spellings are matched one by one: Bank and Banks may well be two concepts.
        """
        decisions = self._review.decisions(KEYWORD, self._key)
        chosen = {row.line: self._chosen(row) for row in decisions.values()}
        groups: dict[_Group, Counter[str]] = defaultdict(Counter)
        for keyword, uses in self._mentions.items():
            name = self._key(keyword.value)
            row = decisions.get((name, keyword.language)) or decisions.get((name, ""))
            if row:
                row.records += uses
                match = Match(_DECIDED, chosen[row.line])
            else:
                match = self._thesaurus.match(keyword.value, keyword.language)
            group = _Group(name, keyword.language, match.outcome, tuple(match.concepts))
            groups[group][keyword.value] += uses
        return groups

    def _key(self, text: str) -> str:
        return singular_key(text, self._language) or text

    def _submit(self, doubts: list[Row]) -> None:
        """Adds the rows to the review. Those without candidates get concepts spelt nearly alike."""
        lacking = {row.value for row in doubts if not row.candidates}
        similar = self._thesaurus.similar(lacking, self._language)
        for row in doubts:
            concepts = row.candidates or similar[row.value][:MOST_CANDIDATES]
            row.candidates = [self._thesaurus.shown(iri, row.language) for iri in concepts]
        self._review.doubts += doubts

    def _chosen(self, row: Row) -> list[str]:
        """The concepts that a row's decision names: none to drop the keyword, or only KEEP."""
        choice = self._review.choice(row)
        if choice == KEEP:
            return [KEEP]
        if choice == DROP:
            return []
        parts = split(choice, "") or [choice]
        return [self._concept(row, part) for part in parts]

    def _concept(self, row: Row, text: str) -> str:
        """The concept that is named by its IRI, its label, or both as among the candidates."""
        _, _, last_part = text.rpartition("<")
        iri = last_part.removesuffix(">")
        if is_address(iri):
            if iri in self._thesaurus.names:
                return iri
            raise self._review.error(row, f"the thesaurus has no concept <{iri}>. Correct it.")
        for language in (row.language, ""):
            match = self._thesaurus.match(text, language)
            if match.outcome not in (AMBIGUOUS, UNMATCHED):
                return match.concepts[0]
        cause = "several concepts" if match.outcome == AMBIGUOUS else "no concept"
        raise self._review.error(
            row, f"'{text}' is the label of {cause}. Write the concept's IRI, {KEEP} or {DROP}."
        )
