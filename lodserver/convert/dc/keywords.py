"""From keywords to the concepts of a thesaurus, by their labels or by a person's decision."""

from collections import Counter, defaultdict

from lodserver.convert.dc.names import MOST_CANDIDATES, best_spelling
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.review import DROP, KEEP, KEYWORD, Review, Row
from lodserver.convert.dc.spellings import singular_key
from lodserver.convert.dc.thesaurus import AMBIGUOUS, UNMATCHED, Match, Thesaurus
from lodserver.convert.dc.values import is_address, split
from lodserver.rdf.terms import Literal, Term

_DECIDED = "decided in the review table"


class Keywords:
    def __init__(self, thesaurus: Thesaurus, review: Review, language: str) -> None:
        self._thesaurus = thesaurus
        self._review = review
        self._language = language
        self._mentions: Counter[Literal] = Counter()
        self.targets: dict[Literal, list[Term]] = {}  # Concepts, or the keyword as text.

    def note(self, keyword: Literal) -> None:
        self._mentions[keyword] += 1

    def settle(self, report: Report) -> None:
        decisions = self._review.decisions(KEYWORD, self._key)
        chosen = {row.line: self._chosen(row) for row in decisions.values()}
        # Spellings are matched one by one: Bank and Banks may well be two concepts.
        groups: dict[tuple[str, str, str, *tuple[str, ...]], Counter[str]] = defaultdict(Counter)
        for keyword, uses in self._mentions.items():
            name, language = self._key(keyword.value), keyword.language
            if row := decisions.get((name, language)) or decisions.get((name, "")):
                row.records += uses
                match = Match(_DECIDED, chosen[row.line])
            else:
                match = self._thesaurus.match(keyword.value, language)
            groups[name, language, match.outcome, *match.concepts][keyword.value] += uses
        doubts = []
        for (_, language, outcome, *concepts), spellings in groups.items():
            report.keywords[outcome] += 1
            report.keyword_uses[outcome] += spellings.total()
            label = best_spelling(spellings)
            if doubtful := outcome in (AMBIGUOUS, UNMATCHED):
                doubts.append(Row(KEYWORD, label, language, spellings.total(), outcome, concepts))
            as_text = doubtful or concepts == [KEEP]
            for text in spellings:
                self.targets[Literal(text, language)] = (
                    [Literal(label, language)] if as_text else [*concepts]
                )
        self._submit(doubts)

    def _key(self, text: str) -> str:
        return singular_key(text, self._language) or text

    def _submit(self, doubts: list[Row]) -> None:
        lacking = {row.value for row in doubts if not row.candidates}
        similar = self._thesaurus.similar(lacking, self._language)
        for row in doubts:
            concepts = row.candidates or similar[row.value][:MOST_CANDIDATES]
            row.candidates = [self._thesaurus.shown(iri, row.language) for iri in concepts]
        self._review.doubts += doubts

    def _chosen(self, row: Row) -> list[str]:
        choice = self._review.choice(row)
        if choice in (KEEP, DROP):
            return [KEEP] if choice == KEEP else []
        parts = split(choice, "") or [choice]
        return [self._concept(row, part) for part in parts]

    def _concept(self, row: Row, text: str) -> str:
        """`text` is an IRI, a label, or both as among the candidates."""
        if is_address(iri := text.rpartition("<")[2].removesuffix(">")):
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
