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
    tag: str
    code: str  # Empty for the field as a whole.
    times: int
    status: str
    target: str


@dataclass
class Report:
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

    def count(self, record: Record) -> None:
        self.converted += 1
        self._fields.update([field.tag for field in record.fields])
        self._subfields.update([(f.tag, code) for f in record.fields for code, _ in f.subfields])

    def uses(self) -> Iterator[Use]:
        """Each field of the converted records, followed by its subfields."""
        counts = {(tag, ""): times for tag, times in self._fields.items()} | self._subfields
        for (tag, code), times in sorted(counts.items()):
            rules = [rule for rule in self.mapping.get(tag, ()) if not code or rule.takes(code)]
            targets = dict.fromkeys(rule.target for rule in rules if rule.value != OMIT)
            status = MAPPED if targets else LEFT_OUT if rules else UNKNOWN
            yield Use(tag, code, times, status, ", ".join(targets))
