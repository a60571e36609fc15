"""The values of one kind, gathered under one spelling each."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache

from lodserver.convert.dc.review import DROP, KEEP, NAME, Review, Row
from lodserver.convert.dc.spellings import near_misses
from lodserver.convert.dc.values import is_address

PERSON, ORGANISATION = "person", "organisation"
MOST_CANDIDATES = 5


class Names:
    """Notes every mention first. After `settle`, each has a target: a key, an IRI, or none."""

    def __init__(self, kind: str, key_of: Callable[[str], str], review: Review) -> None:
        self._kind = kind
        self.key_of = cache(key_of)
        self._review = review
        self._mentions: dict[str, Counter[str]] = defaultdict(Counter)
        self._decided: dict[str, Row] = {}
        self._chosen: dict[str, str] = {}  # The spellings that decisions ask for.
        self.targets: dict[str, str | None] = {}
        self.spellings: dict[str, Counter[str]] = defaultdict(Counter)  # By target.
        self.classes: dict[str, str] = {}  # PERSON or ORGANISATION, where that was decided.

    def note(self, text: str) -> None:
        self._mentions[self.key_of(text)][text] += 1

    def settle(self, language: str) -> None:
        decisions = self._review.decisions(self._kind, self.key_of)
        self._decided = {name: row for (name, _), row in decisions.items()}
        for name, spellings in self._mentions.items():
            if name in self._decided:
                self._decided[name].records = spellings.total()
            target = self.targets[name] = self._follow(name)
            if target and not is_address(target):
                self.spellings[target] += spellings
        self._propose(language)

    def label(self, name: str) -> str:
        return self._chosen.get(name) or best_spelling(
            self._mentions.get(name) or self.spellings[name]
        )

    def _follow(self, name: str) -> str | None:
        passed = {name}
        while row := self._decided.get(name):
            choice = self._review.choice(row)
            word = choice.lower().replace("organization", ORGANISATION)
            if self._kind == NAME and word in (PERSON, ORGANISATION):
                self.classes[name] = word
                break
            if choice == KEEP:
                break
            if choice == DROP or is_address(choice):
                return None if choice == DROP else choice
            if not (target := self.key_of(choice)):
                raise self._review.error(row, f"'{choice}' is no name. Write {KEEP} or {DROP}.")
            self._chosen[target] = min(choice, self._chosen.get(target, choice))
            if target == name:
                break
            if target in passed:
                raise self._review.error(row, "the decisions lead in a circle. Clear one of them.")
            passed.add(name := target)
        return name

    def _propose(self, language: str) -> None:
        """The rarer spelling gets the row."""
        uses = {name: spellings.total() for name, spellings in self.spellings.items()}
        similar: dict[str, list[str]] = defaultdict(list)
        for name, other in near_misses(uses, uses, language):
            if (uses[name], name) < (uses[other], other) and not self._is_closed(name, other):
                similar[name].append(other)
        for name, others in similar.items():
            others.sort(key=lambda other: (-uses[other], other))
            labels = [self.label(other) for other in others[:MOST_CANDIDATES]]
            row = Row(self._kind, self.label(name), "", uses[name], "similar", labels)
            self._review.doubts.append(row)

    def _is_closed(self, name: str, other: str) -> bool:
        """Which of two is the rarer may change, and must not bring a refused pair back."""
        row = self._decided.get(other)
        return name in self._decided or bool(row and name in map(self.key_of, row.candidates))


def best_spelling(spellings: Counter[str]) -> str:
    """The commonest. Among equals the most careful: with accents, in mixed case, and short."""
    return min(
        spellings,
        key=lambda s: (-spellings[s], s.isascii(), s.isupper(), s.islower(), len(s), s),
    )
