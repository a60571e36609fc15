"""What the readers give: a record, or the reason that it is skipped."""

from typing import NamedTuple

from pymarc import Record

MAX_FIELDS = 10_000


class RecordOrFault(NamedTuple):
    """What stands at one position of a file: a record, or else a fault."""

    position: str  # Such as "books.mrc, record 12 (byte 20,480)".
    record: Record | None
    fault: str = ""
