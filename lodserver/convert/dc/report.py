"""What a conversion tells its user."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Report:
    """The counts and remarks of one conversion."""

    converted: int = 0
    skipped: int = 0
    triples: int = 0
    undecided: int = 0  # Rows of the review table.
    fields: Counter[str] = field(default_factory=Counter)  # The records that have each.
    # For each kind of resource, how many there are, and how many spellings they have.
    resources: dict[str, tuple[int, int]] = field(default_factory=dict)
    keywords: Counter[str] = field(default_factory=Counter)  # By outcome.
    keyword_uses: Counter[str] = field(default_factory=Counter)
    notes: Counter[str] = field(default_factory=Counter)  # Each is printed with its count.
    remarks: list[str] = field(default_factory=list)
