"""What a conversion tells its user."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Report:
    converted: int = 0
    skipped: int = 0
    triples: int = 0
    undecided: int = 0  # Rows of the review table.
    fields: Counter[str] = field(default_factory=Counter)  # The records that have each.
    resources: dict[str, tuple[int, int]] = field(default_factory=dict)  # With their spellings.
    keywords: Counter[str] = field(default_factory=Counter)  # By outcome.
    keyword_uses: Counter[str] = field(default_factory=Counter)
    notes: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)
