"""Bad records, which are reported and skipped."""

from lodserver.errors import InputError
from lodserver.progress import Progress

MAX_SHOWN = 50


class Faults:
    """Counts the bad lines of a run, and warns of the first ones."""

    def __init__(self, progress: Progress, strict: bool = False) -> None:
        self.count = 0
        self._progress = progress
        self._strict = strict

    def add(self, file: str, problem: str, line: int | None) -> None:
        """Reports a bad line as skipped. In a strict run it raises InputError instead."""
        if self._strict:
            raise InputError(file, problem, line)
        self.count += 1
        if self.count <= MAX_SHOWN:
            self._progress.warn(f"Skipped {InputError(file, problem, line)}")
        elif self.count == MAX_SHOWN + 1:
            self._progress.warn(f"After these {MAX_SHOWN}, bad lines are only counted.")
