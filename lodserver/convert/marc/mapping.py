"""The table that says what becomes of each field: the built-in one, overridden by the user's."""

import string
from itertools import product
from pathlib import Path

from lodserver.convert.marc.rules import CellError, Rule, read_rules
from lodserver.convert.marc.shipped import MAPPING
from lodserver.convert.marc.values import DETAILS, RESOURCES
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.tables import read_records
from lodserver.rdf.writing.prefixes import Prefixes

Mapping = dict[str, list[Rule]]  # By tag.
_COLUMNS = ("fields", "subfields", "property", "value", "unless")


def load_mapping(path: Path | None, terms: str, progress: Progress) -> Mapping:
    """The rules for each tag: the built-in ones, unless the table at `path` has some for it.

    `terms` is the namespace of the prefix `term`.
    """
    prefixes = Prefixes({"term": terms})
    mapping = _read(MAPPING, prefixes, progress)
    if path:
        mapping |= _read(path, prefixes, progress)
    return mapping


def _read(path: Path, prefixes: Prefixes, progress: Progress) -> Mapping:
    by_pattern: Mapping = {}
    for line, cells in read_records(path, _COLUMNS, ReadOptions(), progress.warn):
        try:
            for pattern, rule in read_rules(cells, line, prefixes):
                by_pattern.setdefault(pattern, []).append(rule)
        except CellError as error:
            raise InputError(str(path), str(error), line) from None
    mapping: Mapping = {}
    # Rows for 910 beat those for 91X, which beat those for 9XX.
    for pattern in sorted(by_pattern, key=lambda pattern: -pattern.count("X")):
        _check_heading(path, pattern, by_pattern[pattern])
        for tag in _tags(pattern):
            mapping[tag] = by_pattern[pattern]
    return mapping


def _tags(pattern: str) -> list[str]:
    """The tags that a pattern such as 9XX stands for."""
    choices = [mark.replace("X", string.digits) for mark in pattern]
    return ["".join(marks) for marks in product(*choices)]


def _check_heading(path: Path, tag: str, rules: list[Rule]) -> None:
    """Refuses rows that describe the heading of a field of which no row makes one."""
    details = [rule for rule in rules if rule.value in DETAILS]
    if details and not any(rule.value in RESOURCES for rule in rules):
        problem = (
            f"'{details[0].value}' describes a heading, but no row makes one of field {tag}. "
            f"Add a row such as 'person' for {tag}, or take {tag} out of this row."
        )
        raise InputError(str(path), problem, details[0].order)
