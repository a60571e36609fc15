"""Change reports as JSON and as a table."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from lodserver.history.cache.reading import CachedComparison
from lodserver.history.comparison import LINKS, Change, Comparison
from lodserver.history.wording import Link

_LEADING_COLUMNS = ("report", "type", "uri", "pref_label")  # Every table has these.


def _all_columns() -> tuple[str, ...]:
    columns = [*_LEADING_COLUMNS, "lang", "label", "old", "new", "property", "change"]
    columns += ["relation", "target", "new_concept", "new_broader", "new_narrower"]
    for link in LINKS:
        columns += [link, f"{link}_label"]
    return (*columns, "deprecated", "old_label", "new_label")


COLUMNS = _all_columns()
ARRIVED_DEPRECATED = "of those, already deprecated"  # A count that follows that of the added.
ReportRow = dict[str, Any]


def entry(comparison: Comparison | CachedComparison, change: Change, language: str) -> ReportRow:
    """A change as plain data, in which each IRI comes with its label."""

    def name(iri: str) -> str:
        concept = comparison.concept(iri)
        if not concept:
            return iri
        return concept.name(language) or iri

    concept = change.concept
    found: ReportRow = {
        "uri": concept.iri,
        "pref_label": concept.name(language),
        "type": concept.type,
    }
    for key, value in change.details.items():
        found[key] = value
        if key not in LINKS and not isinstance(value, Link):
            continue
        if isinstance(value, list):
            found[f"{key}_label"] = [name(iri) for iri in value]
        else:
            found[f"{key}_label"] = name(value)
    return found


def entries(
    comparison: Comparison, reports: Mapping[str, Sequence[Change]], language: str
) -> dict[str, list[ReportRow]]:
    """The entries of each report, by type and then by label. Other changes go by property first."""
    found = {}
    for report, changes in reports.items():
        listed = [entry(comparison, change, language or "en") for change in changes]
        listed.sort(key=_by_type_and_label)
        if report == "other_changes":
            listed.sort(key=itemgetter("property"))
        found[report] = listed
    return found


def _by_type_and_label(item: ReportRow) -> tuple[str, ...]:
    return item["type"], item["pref_label"].casefold(), item["uri"]


def table(
    reports: Mapping[str, Iterable[ReportRow]], used: Collection[str] | None = None
) -> Iterator[Sequence[str]]:
    """All reports as the rows of one table, the header first.

    `used` are the keys that the entries have. Without it, the entries are read twice.
    """
    if used is None:
        used = _keys_in(reports)
    columns = [column for column in COLUMNS if column in used or column in _LEADING_COLUMNS]
    yield columns
    keys = [column for column in columns if column != "report"]
    for report, items in reports.items():
        for item in items:
            cells = [_cell(item.get(key, "")) for key in keys]
            yield [report, *cells]


def _keys_in(reports: Mapping[str, Iterable[ReportRow]]) -> set[str]:
    keys: set[str] = set()
    for items in reports.values():
        for item in items:
            keys.update(item)
    return keys


def _cell(value: object) -> str:
    if isinstance(value, list):
        return " | ".join(value)
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)
