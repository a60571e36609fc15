"""Which records stand for a document, and under what name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from lodserver.convert.dc.records import Record
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.values import is_address
from lodserver.convert.marc.cleaning import digest, key, slug

_PLAIN_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,59}")


def named_records(
    records: Iterable[Record], report: Report, warn: Callable[[str], None]
) -> dict[str, Record]:
    """By the last segment of their IRIs, which does not depend on the order of the records."""
    claims: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if not record.fault and not record.texts("id", "title", "identifier", "url"):
            record.fault = "it has neither a title nor an identifier. Give it one."
        if record.fault:
            report.skipped += 1
            warn(f"{record.position} is skipped: {record.fault}")
        else:
            claims[_name(record)].append(record)
    named = {}
    for name, claimants in claims.items():
        current = _current(claimants, report)
        if len(current) == 1:
            named[name] = current[0]
            continue
        different = {digest(repr(sorted(set(r.values))), 12): r for r in reversed(current)}
        report.notes["Records that repeat another"] += len(current) - len(different)
        if len(different) == 1:
            named[name] = current[0]
        elif different:
            named |= {f"{name}-{content}": record for content, record in different.items()}
            report.notes["Records kept apart though their id or title is one"] += len(different)
            if ids := current[0].texts("id"):
                warn(
                    f"{current[-1].position}: the id '{ids[0]}' is also that of "
                    f"{current[0].position}. Both are kept. Give each its own id, for a stable IRI."
                )
    return named


def _current(records: list[Record], report: Report) -> list[Record]:
    """Of a record harvested several times, the latest state."""
    if harvested := [record for record in records if record.stamp is not None]:
        latest = max(reversed(harvested), key=lambda record: record.stamp or "")
        report.notes["Records replaced by a later harvest"] += len(harvested) - 1
        report.notes["Records marked as deleted, and left out"] += latest.deleted
        return [r for r in records if r.stamp is None or (r is latest and not r.deleted)]
    return records


def _name(record: Record) -> str:
    identifiers = record.texts("identifier", "url")
    candidates = [*record.texts("id"), *sorted(filter(is_address, identifiers))]
    # Other identifiers may be an ISSN or a mere dash, so they count only when they stand alone.
    if len(identifiers) == 1 and re.search(r"\d", identifiers[0]):
        candidates += identifiers
    if candidates:
        return candidates[0] if _PLAIN_ID.fullmatch(candidates[0]) else slug(candidates[0])
    described = record.texts("title", "creator", "issued", "date", "identifier", "url")
    return "x-" + digest("\n".join(sorted({key(text) for text in described})), 16)
