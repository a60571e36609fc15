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
        """Counts one use of a spelling."""
        self._mentions[self.key_of(text)][text] += 1

    def settle(self, language: str) -> None:
        """Follows the decisions to each name's target, and puts similar names up for review."""
        decisions = self._review.decisions(self._kind, self.key_of)
        self._decided = {name: row for (name, _), row in decisions.items()}
        for name, spellings in self._mentions.items():
            if name in self._decided:
                self._decided[name].records = spellings.total()
            target = self._follow(name)
            self.targets[name] = target
            if target and not is_address(target):
                self.spellings[target] += spellings
        self._propose(language)

    def label(self, name: str) -> str:
        """The spelling to show for a key: the one that was decided on, or else the best."""
        if name in self._chosen:
            return self._chosen[name]
        return best_spelling(self._mentions.get(name) or self.spellings[name])

    def _follow(self, name: str) -> str | None:
        """The key or IRI at the end of the decisions on a name, or None if it is dropped."""
        passed = {name}
        while name in self._decided:
            row = self._decided[name]
            choice = self._review.choice(row)
            word = choice.lower().replace("organization", ORGANISATION)
            if self._kind == NAME and word in (PERSON, ORGANISATION):
                self.classes[name] = word
                return name
            if choice == KEEP:
                return name
            if choice == DROP:
                return None
            if is_address(choice):
                return choice
            target = self._choose_spelling(row, choice)
            if target == name:
                return name
            if target in passed:
                raise self._review.error(row, "the decisions lead in a circle. Clear one of them.")
            passed.add(target)
            name = target
        return name

    def _choose_spelling(self, row: Row, spelling: str) -> str:
        """Makes a spelling the label of its key, and returns that key."""
        name = self.key_of(spelling)
        if not name:
            raise self._review.error(row, f"'{spelling}' is no name. Write {KEEP} or {DROP}.")
        self._chosen[name] = min(spelling, self._chosen.get(name, spelling))
        return name

    def _propose(self, language: str) -> None:
        """Adds a row to the review for each name that nearly spells a commoner one."""
        uses = {name: spellings.total() for name, spellings in self.spellings.items()}
        similar: dict[str, list[str]] = defaultdict(list)
        for name, other in near_misses(uses, uses, language):
            is_rarer = (uses[name], name) < (uses[other], other)
            if is_rarer and not self._is_decided(name, other):
                similar[name].append(other)
        for name, others in similar.items():
            others.sort(key=lambda other: (-uses[other], other))
            labels = [self.label(other) for other in others[:MOST_CANDIDATES]]
            row = Row(self._kind, self.label(name), "", uses[name], "similar", labels)
            self._review.doubts.append(row)

    def _is_decided(self, name: str, other: str) -> bool:
        """Whether a decision covers the pair, in the row of either name.

        Which of two is the rarer may change, and that must not bring a refused pair back.
        """
        if name in self._decided:
            return True
        if other not in self._decided:
            return False
        return any(self.key_of(text) == name for text in self._decided[other].candidates)


def best_spelling(spellings: Counter[str]) -> str:
    """The commonest spelling. Among equals the most careful: accented, in mixed case, and short."""

    def rank(text: str) -> tuple[int, bool, bool, bool, int, str]:
        return -spellings[text], text.isascii(), text.isupper(), text.islower(), len(text), text

    return min(spellings, key=rank)
