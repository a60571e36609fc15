"""The table that says what becomes of each field: the built-in one, overridden by the user's."""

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

Mapping = dict[str, list[Rule]]
_COLUMNS = ("fields", "subfields", "property", "value", "unless")


def load_mapping(path: Path | None, terms: str, progress: Progress) -> Mapping:
    """`terms` is the namespace of the prefix `term`."""
    prefixes = Prefixes({"term": terms})
    mapping: Mapping = {}
    for table in filter(None, (MAPPING, path)):
        mapping |= _read(table, prefixes, progress)
    return mapping


def _read(path: Path, prefixes: Prefixes, progress: Progress) -> Mapping:
    written: Mapping = {}
    for line, cells in read_records(path, _COLUMNS, ReadOptions(), progress.warn):
        try:
            for tag, rule in read_rules(cells, line, prefixes):
                written.setdefault(tag, []).append(rule)
        except CellError as error:
            raise InputError(str(path), str(error), line) from None
    mapping: Mapping = {}
    # Rows for 910 beat those for 91X, which beat those for 9XX.
    for pattern in sorted(written, key=lambda tag: -tag.count("X")):
        _check_heading(path, pattern, written[pattern])
        choices = ("0123456789" if mark == "X" else mark for mark in pattern)
        mapping |= {"".join(tag): written[pattern] for tag in product(*choices)}
    return mapping


def _check_heading(path: Path, tag: str, rules: list[Rule]) -> None:
    details = [rule for rule in rules if rule.value in DETAILS]
    if details and not any(rule.value in RESOURCES for rule in rules):
        problem = (
            f"'{details[0].value}' describes a heading, but no row makes one of field {tag}. "
            f"Add a row such as 'person' for {tag}, or take {tag} out of this row."
        )
        raise InputError(str(path), problem, details[0].order)
