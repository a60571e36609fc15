"""What a conversion found and made."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pymarc import Record

from lodserver.convert.marc.mapping import Mapping
from lodserver.convert.marc.values import OMIT

MAPPED, LEFT_OUT, UNKNOWN = "mapped", "left out", "not in the mapping"


class Use(NamedTuple):
    """How often a field or subfield occurred, and what became of it."""

    tag: str
    code: str  # Empty for the field as a whole.
    times: int
    status: str
    target: str


@dataclass
class Report:
    """The counts and remarks of one conversion."""

    mapping: Mapping
    converted: int = 0
    skipped: int = 0
    deleted: int = 0
    triples: int = 0
    remarks: list[str] = field(default_factory=list)
    classes: Counter[str] = field(default_factory=Counter)
    _fields: Counter[str] = field(default_factory=Counter)
    _subfields: Counter[tuple[str, str]] = field(default_factory=Counter)
    other_kinds: Counter[str] = field(default_factory=Counter)  # Records that were passed over.
    acquaintances: int = 0  # Links of foaf:knows.
    roles: dict[str, Counter[str]] = field(default_factory=dict)  # By the part they were taken for.

    def count(self, record: Record) -> None:
        """Counts a converted record, with its fields and subfields."""
        self.converted += 1
        tags = []
        subfields = []
        for marc_field in record.fields:
            tags.append(marc_field.tag)
            for subfield in marc_field.subfields:
                subfields.append((marc_field.tag, subfield.code))
        self._fields.update(tags)
        self._subfields.update(subfields)

    def uses(self) -> Iterator[Use]:
        """Each field of the converted records, followed by its subfields."""
        counts = {(tag, ""): times for tag, times in self._fields.items()}
        counts |= self._subfields
        for (tag, code), times in sorted(counts.items()):
            yield self._use(tag, code, times)

    def _use(self, tag: str, code: str, times: int) -> Use:
        rules = self.mapping.get(tag, [])
        if code:
            rules = [rule for rule in rules if rule.takes(code)]
        targets = []
        for rule in rules:
            if rule.value != OMIT and rule.target not in targets:
                targets.append(rule.target)
        if targets:
            status = MAPPED
        elif rules:
            status = LEFT_OUT
        else:
            status = UNKNOWN
        return Use(tag, code, times, status, ", ".join(targets))
