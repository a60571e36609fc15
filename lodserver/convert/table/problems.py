"""What a conversion has to tell: faults, doubts, guesses, and the cells that it did not use."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from lodserver.convert.table.ledger import Ledger
from lodserver.errors import LodserverError

_PROBLEMS_SHOWN = 20
_DOUBTS_SHOWN = 5


class Remark(NamedTuple):
    """Something that is said of a file, of one of its rows, or of one cell."""

    file: str  # With its sheet, if it has several.
    row: int
    letter: str
    text: str
    unit: str = "row"  # Or "line", in a text that is no table.

    def __str__(self) -> str:
        place = [self.file]
        if self.row:
            place.append(f"{self.unit} {self.row}")
        if self.letter:
            place.append(f"column {self.letter}")
        return f"{', '.join(place)}: {self.text}"


class ConversionError(LodserverError):
    """A table has faults, which are all in the message."""


class Problems:
    """Collects faults, so that a person can correct them all in one go.

    Guesses are warnings, unless the caller `shows_guesses` itself. With `goes_on`, faults are
    only collected, so that the rest of a table can be looked at.
    """

    def __init__(
        self,
        warn: Callable[[str], None],
        strict: bool,
        shows_guesses: bool = False,
        goes_on: bool = False,
    ) -> None:
        self._warn = warn
        self._strict = strict
        self._shows_guesses = shows_guesses
        self._goes_on = goes_on
        self._unreported: dict[str, list[Remark]] = {}  # Doubts, by their kind.
        self._assumed: Counter[str] = Counter()
        self.errors: list[Remark] = []
        self.doubts: list[Remark] = []
        self.guesses: list[Remark] = []
        self.ledger = Ledger()
        self.texts: set[str] = set()  # The files that have lines, and not rows.

    def where(self, file: str, line: int) -> str:
        """A row of a file as its owner would look for it: "row 3" or "line 3"."""
        return f"{self._unit(file)} {line}"

    def _unit(self, file: str) -> str:
        return "line" if file in self.texts else "row"

    def error(self, file: str, line: int, problem: str, letter: str = "") -> None:
        """Notes a fault that stops the conversion."""
        self.errors.append(Remark(file, line, letter, problem, self._unit(file)))

    def doubt(self, kind: str, file: str, line: int, problem: str, letter: str = "") -> None:
        """Notes what needs a decision. It is a warning, or an error under --strict."""
        if self._strict:
            self.error(file, line, problem, letter)
            return
        doubt = Remark(file, line, letter, problem, self._unit(file))
        self.doubts.append(doubt)
        self._unreported.setdefault(kind, []).append(doubt)

    def assume(self, kind: str, file: str, line: int, reading: str) -> None:
        """Says how a flaw of the file was got round. That is an error under --strict."""
        if self._strict or not self._shows_guesses:
            self.doubt(kind, file, line, reading)
            return
        self._assumed[kind] += 1
        if self._assumed[kind] <= _DOUBTS_SHOWN:
            self.guesses.append(Remark(file, line, "", reading, self._unit(file)))

    def guess(self, file: str, line: int, reading: str, option: str) -> None:
        """Says how something was read, and which option has it read otherwise."""
        if self._shows_guesses:
            advice = f"{reading} If that is wrong, use {option}."
        else:
            advice = f"{reading} If that is wrong, use 'convert table' with {option}."
        self.guesses.append(Remark(file, line, "", advice, self._unit(file)))
        if not self._shows_guesses:
            self._warn(str(self.guesses[-1]))

    @property
    def room_for_more(self) -> bool:
        """Whether another error would still be shown."""
        return len(self.errors) < _PROBLEMS_SHOWN

    def report(self) -> None:
        """Shows the first few warnings of each kind, and raises the errors as one."""
        for found in self._unreported.values():
            doubts = list(dict.fromkeys(map(str, found)))
            hidden = len(doubts) - _DOUBTS_SHOWN
            if hidden > 0:
                doubts[_DOUBTS_SHOWN - 1] += f" ({hidden:,} more like this.)"
            for doubt in doubts[:_DOUBTS_SHOWN]:
                self._warn(doubt)
        self._unreported.clear()
        errors = list(dict.fromkeys(map(str, self.errors)))
        if len(errors) > _PROBLEMS_SHOWN:
            errors[_PROBLEMS_SHOWN:] = [f"And {len(errors) - _PROBLEMS_SHOWN:,} more."]
        if errors and not self._goes_on:
            raise ConversionError("\n".join(errors))
