"""The parts of a delta page: counts, charts and the rows of a report."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from markupsafe import Markup

from lodserver.history.categories import Categories
from lodserver.history.comparison import LINKS, REPORTS, Change, Comparison
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import folded
from lodserver.vocab.cards import Card
from lodserver.vocab.release import StoredRelease
from lodserver.web.i18n import later
from lodserver.web.pages.charts import MAX_BARS, Bar, bar_chart, largest
from lodserver.web.pages.markup import Linker, outside_link
from lodserver.web.rendering import Frame

TITLES = {
    "added": later("Added"),
    "deprecated": later("Deprecated"),
    "deleted": later("Deleted"),
    "changed_pref_labels": later("Changed preferred labels"),
    "changed_notations": later("Changed notations"),
    "added_labels": later("Added labels"),
    "deleted_labels": later("Deleted labels"),
    "added_broader": later("Added broader concepts"),
    "added_narrower": later("Added narrower concepts"),
    "deleted_broader": later("Deleted broader concepts"),
    "moved_labels": later("Moved labels"),
    "splits": later("Splits"),
    "partial_merges": later("Partial merges"),
    "changed_notes": later("Changed notes"),
    "changed_mappings": later("Changed mappings"),
}
COLUMNS = {
    "label": later("Label"),
    "property": later("Property"),
    "old": later("Before"),
    "new": later("After"),
    "to": later("Moved to"),
    "replaced_by": later("Replaced by"),
    "broader": later("Broader"),
    "narrower": later("Narrower"),
    "removed_intermediate": later("No longer in between"),
    "change": later("Change"),
    "relation": later("Property"),
    "target": later("Target"),
}


class ChangesPage:
    def __init__(
        self, frame: Frame, old: StoredRelease, new: StoredRelease, comparison: Comparison
    ) -> None:
        self._frame = frame
        self._ = frame.interface.gettext
        self._releases = (old, new)
        self._comparison = comparison
        visit = frame.visit
        self._linkers = [
            Linker(visit.urls, visit.catalog, frame.language, visit.dataset, release.version)
            for release in self._releases
        ]

    @cached_property
    def _categories(self) -> list[Categories]:
        category_class = self._frame.visit.dataset.settings.category_class
        return [Categories(release, category_class) for release in self._releases]

    def _cards(self, iris: Sequence[str]) -> dict[str, Card]:
        old, new = (release.index.cards(iris) for release in self._releases)
        return old | new

    def categories(self, parent: str = "") -> list[Card]:
        iris = [
            i for side in self._categories for i in (side.below(parent) if parent else side.tops)
        ]
        return self._frame.linker.naming.sorted(self._cards(iris).values())

    def category_choices(self, chosen: str) -> list[tuple[str, bool]]:
        """The top two levels, each category with whether it is of the second."""
        choices = []
        for top in self.categories()[:MAX_BARS]:
            choices.append((top.iri, False))
            choices += [(card.iri, True) for card in self.categories(top.iri)[:MAX_BARS]]
        return choices if not chosen or chosen in dict(choices) else [(chosen, False), *choices]

    def name(self, iri: str) -> str:
        naming, card = self._frame.linker.naming, self._cards([iri]).get(iri, Card(iri))
        return f"{naming.notation(card)} {naming.label(card).value}".strip()

    def select(
        self, report: str, type_: str, language: str, category: str, text: str
    ) -> list[Change]:
        changes = self._comparison.select(report, type_, language)
        if category:
            inside = set().union(*(side.under(category) for side in self._categories))
            changes = [change for change in changes if change.concept.iri in inside]
        if wanted := folded(text):
            changes = [change for change in changes if wanted in folded(self._words(change))]
        return changes

    def _words(self, change: Change) -> str:
        language, words = self._frame.language, [change.concept.name(self._frame.language)]
        for key, value in change.details.items():
            values = value if isinstance(value, list) else [value]
            if key in LINKS:
                words += [
                    c.name(language) for iri in values if (c := self._comparison.concept(iri))
                ]
            elif key in ("label", "old", "new", "target"):
                words += values
        return " ".join(words)

    def types(self) -> list[str]:
        counts = Counter(
            c.concept.type for changes in self._comparison.reports.values() for c in changes
        )
        return [type_ for type_, _ in counts.most_common() if type_]

    def counts(self, category: str) -> dict[str, Counter[str]]:
        """For each report, by type."""
        return {
            report: Counter(
                c.concept.type for c in self.select(report, "", self._frame.language, category, "")
            )
            for report in REPORTS
        }

    def charts(self, parent: str) -> list[Markup]:
        """The top categories lead to those below them, and these to the reports."""
        changed, (old, new) = self._frame.visit.changed, self._categories
        added, deprecated = (
            {c.concept.iri for c in self._comparison.reports[r]} for r in REPORTS[:2]
        )
        sizes, changes = [], []
        for iri in (card.iri for card in self.categories(parent)):
            before, after = old.concepts(iri), new.concepts(iri)
            reports = (
                changed(category=iri, report="added"),
                changed(category=iri, report="deprecated"),
            )
            deeper = not parent and (old.below(iri) or new.below(iri))
            address = changed(category=iri) if deeper else reports[0]
            sizes.append(Bar(self.name(iri), (len(before), len(after)), address))
            values = (len(after & added), len(before & deprecated))
            changes.append(Bar(self.name(iri), values, address, None if deeper else reports))
        versions = (self._releases[0].version, self._releases[1].version)
        kinds = (self._("Added"), self._("Deprecated"))
        return (
            [
                bar_chart(
                    self._frame,
                    self._("Concepts in each category"),
                    versions,
                    largest(sizes),
                    "periods",
                ),
                bar_chart(
                    self._frame,
                    self._("Added and deprecated concepts"),
                    kinds,
                    largest(changes),
                    "changes",
                ),
            ]
            if sizes
            else []
        )

    def sorted(self, changes: list[Change]) -> list[Change]:
        key, language = self._frame.linker.naming.collate, self._frame.language
        order = {type_: position for position, type_ in enumerate(self.types())}
        return sorted(
            changes, key=lambda c: (order.get(c.concept.type, 0), key(c.concept.name(language)))
        )

    def link(self, iri: str, mark_new: bool = True) -> Markup:
        """To the new page, or to the old one if there is no other."""
        (old, old_linker), (new, new_linker) = zip(self._releases, self._linkers, strict=True)
        if card := new.card(iri):
            mark = Markup(' <small class="new">{}</small>').format(self._("new"))
            return new_linker.link(card) + (mark if mark_new and not old.card(iri) else "")
        return old_linker.link(card) if (card := old.card(iri)) else outside_link(iri)

    def pages(self, iri: str) -> list[tuple[str, str]]:
        """The resource's page in each of the two releases that has one."""
        pairs = zip(self._releases, self._linkers, strict=True)
        return [
            (release.version, linker.href(iri)) for release, linker in pairs if release.card(iri)
        ]

    def cell(self, change: Change, column: str) -> Markup:
        value = change.details[column]
        if column in LINKS:
            return Markup(", ").join(map(self.link, value if isinstance(value, list) else [value]))
        if column in ("property", "relation"):
            return Markup(self._frame.linker.heading(value))
        if column == "change":
            return Markup.escape(self._(TITLES[value]))
        if column == "target":
            return outside_link(value)
        return self._frame.linker.text(Literal(value, change.details.get("lang", "")))
