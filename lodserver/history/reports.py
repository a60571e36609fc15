"""Change reports as JSON and as a table."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from lodserver.history.comparison import LINKS, Change, Comparison
from lodserver.history.kept import KeptComparison
from lodserver.history.wording import Link

COLUMNS = (
    *("report", "type", "uri", "pref_label", "lang", "label", "old", "new", "property", "change"),
    *("relation", "target", "new_concept", "new_broader", "new_narrower"),
    *(column for link in LINKS for column in (link, f"{link}_label")),
    *("deprecated", "old_label", "new_label"),
)
ARRIVED_DEPRECATED = "of those, already deprecated"  # A count that follows that of the added.
Entry = dict[str, Any]


def entry(comparison: Comparison | KeptComparison, change: Change, language: str) -> Entry:
    """Each IRI comes with its label."""

    def name(iri: str) -> str:
        concept = comparison.concept(iri)
        return (concept and concept.name(language)) or iri

    concept = change.concept
    found: Entry = {"uri": concept.iri, "pref_label": concept.name(language), "type": concept.type}
    for key, value in change.details.items():
        found[key] = value
        if key in LINKS or isinstance(value, Link):
            found[f"{key}_label"] = [*map(name, value)] if isinstance(value, list) else name(value)
    return found


def entries(
    comparison: Comparison, reports: Mapping[str, Sequence[Change]], language: str
) -> dict[str, list[Entry]]:
    """One list for each report, by type and then by label. The last is by property first."""
    found = {}
    for report, changes in reports.items():
        listed = [entry(comparison, change, language or "en") for change in changes]
        listed.sort(key=lambda e: (e["type"], e["pref_label"].casefold(), e["uri"]))
        if report == "other_changes":
            listed.sort(key=lambda e: e["property"])
        found[report] = listed
    return found


def table(
    reports: Mapping[str, Iterable[Entry]], used: Collection[str] | None = None
) -> Iterator[Sequence[str]]:
    """The header and the rows. `used` are the entries' keys, without which they are read twice."""
    if used is None:
        used = {key for found in reports.values() for entry_ in found for key in entry_}
    columns = [column for column in COLUMNS if column in used or column in COLUMNS[:4]]
    yield columns
    for report, found in reports.items():
        for entry_ in found:
            yield [report, *(_cell(entry_.get(column, "")) for column in columns[1:])]


def _cell(value: object) -> str:
    if isinstance(value, list):
        return " | ".join(value)
    return str(value).lower() if isinstance(value, bool) else str(value)
