"""Which records stand for a document, and under what name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from lodserver.convert.common.text import digest, key, slug
from lodserver.convert.dc.records import Record
from lodserver.convert.dc.report import Report
from lodserver.convert.dc.values import is_address

_PLAIN_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,59}")


def named_records(
    records: Iterable[Record], report: Report, warn: Callable[[str], None]
) -> dict[str, Record]:
    """The usable records by the last segment of their IRIs, which their order has no part in."""
    claims: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if not record.fault and not record.texts("id", "title", "identifier", "url"):
            record.fault = "it has neither a title nor an identifier. Give it one."
        if record.fault:
            report.skipped += 1
            warn(f"{record.position} is skipped: {record.fault}")
        else:
            claims[_name(record)].append(record)
    named: dict[str, Record] = {}
    for name, claimants in claims.items():
        named |= _settle_claims(name, _current(claimants, report), report, warn)
    return named


def _settle_claims(
    name: str, claimants: list[Record], report: Report, warn: Callable[[str], None]
) -> dict[str, Record]:
    """The records that claim one name. If they differ, each gets a suffix made of its content."""
    if len(claimants) == 1:
        return {name: claimants[0]}
    by_content: dict[str, Record] = {}
    for record in claimants:
        content = repr(sorted(set(record.values)))
        by_content.setdefault(digest(content, 12), record)
    report.notes["Records that repeat another"] += len(claimants) - len(by_content)
    if not by_content:
        return {}
    if len(by_content) == 1:
        return {name: claimants[0]}
    report.notes["Records kept apart though their id or title is one"] += len(by_content)
    ids = claimants[0].texts("id")
    if ids:
        warn(
            f"{claimants[-1].position}: the id '{ids[0]}' is also that of "
            f"{claimants[0].position}. Both are kept. Give each its own id, for a stable IRI."
        )
    return {f"{name}-{suffix}": record for suffix, record in by_content.items()}


def _current(records: list[Record], report: Report) -> list[Record]:
    """The records without earlier states of a harvested one, and without one that is deleted."""
    harvested = [record for record in records if record.stamp is not None]
    if not harvested:
        return records
    # Of those with the same datestamp, the one that was read last counts.
    latest = max(reversed(harvested), key=lambda record: record.stamp or "")
    report.notes["Records replaced by a later harvest"] += len(harvested) - 1
    report.notes["Records marked as deleted, and left out"] += int(latest.deleted)
    current = []
    for record in records:
        if record.stamp is None or (record is latest and not record.deleted):
            current.append(record)
    return current


def _name(record: Record) -> str:
    """The last segment of a record's IRI: from an id or identifier, or else its description."""
    identifiers = record.texts("identifier", "url")
    addresses = [identifier for identifier in identifiers if is_address(identifier)]
    candidates = record.texts("id") + sorted(addresses)
    # Other identifiers may be an ISSN or a mere dash, so they count only when they stand alone.
    if len(identifiers) == 1 and re.search(r"\d", identifiers[0]):
        candidates += identifiers
    if not candidates:
        texts = record.texts("title", "creator", "issued", "date", "identifier", "url")
        description = sorted({key(text) for text in texts})
        return "x-" + digest("\n".join(description), 16)
    best = candidates[0]
    if _PLAIN_ID.fullmatch(best):
        return best
    return slug(best)
