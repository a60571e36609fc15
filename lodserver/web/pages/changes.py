"""The parts of a delta page: counts, charts and the rows of a report."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from lodserver.history.cache.reading import CachedComparison, Selection, Total
from lodserver.history.categories import Categories
from lodserver.history.comparison import LINKS, REPORTS, Change, Comparison
from lodserver.history.wording import Link
from lodserver.rdf.languages import covers
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.release import StoredRelease
from lodserver.web.pages.charts import MAX_BARS, Bar, bar_chart, largest
from lodserver.web.pages.i18n import later
from lodserver.web.pages.markup import outside_link
from lodserver.web.pages.rendering import Frame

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
    "changed_related": later("Changed related concepts"),
    "changed_header": later("Changes to the header"),
    "other_changes": later("Other changes"),
}
# What an ontology's reports are called instead.
_ONTOLOGY_TITLES = {
    "added_labels": later("Added labels and synonyms"),
    "deleted_labels": later("Deleted labels and synonyms"),
    "added_broader": later("Added superclasses and super-properties"),
    "added_narrower": later("Added subclasses and sub-properties"),
    "deleted_broader": later("Deleted superclasses and super-properties"),
    "changed_notes": later("Changed definitions and notes"),
    "other_changes": later("Domains, ranges, restrictions and other changes"),
}
_CHANGES = {"added": later("Added"), "deleted": later("Deleted"), "changed": later("Changed")}
COLUMNS = {
    "label": later("Label"),
    "property": later("Property"),
    "old": later("Before"),
    "new": later("After"),
    "to": later("Moved to"),
    "replaced_by": later("Replaced by"),
    "broader": later("Broader"),
    "narrower": later("Narrower"),
    "related": later("Related"),
    "removed_intermediate": later("No longer in between"),
    "change": later("Change"),
    "relation": later("Property"),
    "target": later("Target"),
    "deprecated": later("Status"),
}


class PropertyGroup(NamedTuple):
    """The other changes that concern one property."""

    iri: str
    name: Markup
    size: int


class ChangesPage:
    """What the templates of a delta and of its reports have as `page`."""

    def __init__(
        self,
        frame: Frame,
        old: StoredRelease,
        new: StoredRelease,
        comparison: Comparison | CachedComparison,
    ) -> None:
        self._frame = frame
        self._ = frame.interface.gettext
        self._old, self._new = old, new
        if isinstance(comparison, Comparison):
            comparison = CachedComparison.of(comparison, [frame.language])
        self._comparison = comparison
        self._totals: dict[str, list[Total]] = {}
        self._old_linker = frame.linker_in(old.version)
        self._new_linker = frame.linker_in(new.version)

    @property
    def titles(self) -> dict[str, str]:
        """What each report is called."""
        if self._new.summary.nature == "ontology":
            return TITLES | _ONTOLOGY_TITLES
        return TITLES

    @cached_property
    def _categories(self) -> tuple[Categories, Categories]:
        """The categories of the old release and of the new."""
        category_class = self._frame.visit.dataset.settings.category_class
        results = self._frame.visit.snapshot.results
        return (
            results.categories(self._old, category_class, self._new.move_from(self._old)),
            results.categories(self._new, category_class),
        )

    def _cards(self, iris: Sequence[str]) -> dict[str, Card]:
        return self._old.index.cards(iris) | self._new.index.cards(iris)

    def categories(self, parent: str = "") -> list[Card]:
        """The categories of either release: those directly below `parent`, or else the top ones."""
        iris: list[str] = []
        for side in self._categories:
            iris += side.below(parent) if parent else side.tops
        return self._frame.linker.naming.sorted(self._cards(iris).values())

    def category_choices(self, chosen: str) -> list[tuple[str, bool]]:
        """The top two levels and `chosen`, each category with whether it is of the second."""
        choices = []
        for top in self.categories()[:MAX_BARS]:
            choices.append((top.iri, False))
            choices += [(card.iri, True) for card in self.categories(top.iri)[:MAX_BARS]]
        if chosen and chosen not in dict(choices):
            choices.insert(0, (chosen, False))
        return choices

    def name(self, iri: str) -> str:
        """A category's notation and label."""
        naming = self._frame.linker.naming
        card = self._cards([iri]).get(iri, Card(iri))
        return f"{naming.notation(card)} {naming.label(card).value}".strip()

    def selection(
        self, report: str, type_: str, language: str, category: str, text: str
    ) -> Selection:
        """The filters of a report as a question to the comparison. Empty ones let all through."""
        within = None
        if category:
            old, new = self._categories
            within = {*old.under(category), *new.under(category)}
        return Selection(report, type_, language, within, text, reader=self._frame.language)

    def select(
        self, report: str, type_: str, language: str, category: str, text: str
    ) -> list[Change]:
        """The changes that pass these filters."""
        return self._comparison.page(self.selection(report, type_, language, category, text))

    def properties(self, changes: list[Change]) -> list[PropertyGroup]:
        """The groups that other changes form by their property, largest first."""
        sizes = Counter(change.details["property"] for change in changes)
        return [PropertyGroup(iri, self.heading(iri), size) for iri, size in sizes.most_common()]

    def heading(self, predicate: str) -> Markup:
        """What a property is called."""
        self._frame.linker.load([predicate])
        return Markup(self._frame.linker.heading(predicate))

    def _totals_in(self, category: str) -> list[Total]:
        if category not in self._totals:
            selection = self.selection("", "", "", category, "")
            self._totals[category] = self._comparison.totals(selection)
        return self._totals[category]

    def arrived_deprecated(self, category: str) -> Counter[str]:
        """How many of the added resources were deprecated from the start, by type."""
        counts: Counter[str] = Counter()
        for total in self._totals_in(category):
            if total.report == "added" and total.deprecated:
                counts[total.type] = total.changes
        return counts

    def in_other_languages(self, category: str) -> int:
        """How many changes a reader of this page's language does not see."""
        language, totals = self._frame.language, self._totals_in(category)
        return sum(total.changes for total in totals if not covers(language, total.language))

    def types(self) -> list[str]:
        """The types of the resources that have changed."""
        return self._comparison.types

    def counts(self, category: str, all_languages: bool = False) -> dict[str, Counter[str]]:
        """How many changes each report has, by type."""
        counts: dict[str, Counter[str]] = {report: Counter() for report in REPORTS}
        for total in self._totals_in(category):
            if all_languages or covers(self._frame.language, total.language):
                counts[total.report][total.type] += total.changes
        return counts

    def charts(self, parent: str) -> list[Markup]:
        """The charts of the sizes and of the changes of the categories below `parent`, if any."""
        sizes, changes = self._bars(parent)
        if not sizes:
            return []
        if self._new.summary.concepts:
            sizes_title = self._("Concepts in each category")
            changes_title = self._("Added and deprecated concepts")
        else:
            sizes_title = self._("Classes in each category")
            changes_title = self._("Added and deprecated classes")
        versions = (self._old.version, self._new.version)
        kinds = (self._("Added"), self._("Deprecated"))
        charts = [bar_chart(self._frame, sizes_title, versions, largest(sizes), "periods")]
        if any(any(bar.values) for bar in changes):
            charts.append(bar_chart(self._frame, changes_title, kinds, largest(changes), "changes"))
        return charts

    def _bars(self, parent: str) -> tuple[list[Bar], list[Bar]]:
        """The bars of both charts. Top categories lead to those below, and these to the reports."""
        visit = self._frame.visit
        old, new = self._categories
        added = self._comparison.iris(Selection("added"))
        deprecated = self._comparison.iris(Selection("deprecated"))
        sizes, changes = [], []
        for category in self.categories(parent):
            iri = category.iri
            if not parent and (old.below(iri) or new.below(iri)):
                address = visit.changed(category=iri)
                reports = None
            else:
                address = visit.changed(category=iri, report="added")
                reports = (address, visit.changed(category=iri, report="deprecated"))
            name = self.name(iri)
            before, after = old.concepts(iri), new.concepts(iri)
            sizes.append(Bar(name, (len(before), len(after)), address))
            counts = (len(after & added), len(before & deprecated))
            changes.append(Bar(name, counts, address, reports))
        return sizes, changes

    def sorted(self, changes: list[Change]) -> list[Change]:
        """The changes by the type of their resource, and then by its name."""
        collate = self._frame.linker.naming.collate
        positions = {type_: position for position, type_ in enumerate(self.types())}

        def key(change: Change) -> tuple[int, bytes]:
            name = change.concept.name(self._frame.language)
            return positions.get(change.concept.type, 0), collate(name)

        return sorted(changes, key=key)

    def link(self, iri: str, mark_new: bool = True) -> Markup:
        """A link to a resource's page in the new release, or in the old if there is no other."""
        before = self._old.card(self._old.own(iri))
        after = self._new.card(iri)
        if after:
            link = self._new_linker.link(after)
            if mark_new and not before:
                link += Markup(' <small class="new">{}</small>').format(self._("new"))
            return link
        if before:
            return self._old_linker.link(before)
        return outside_link(iri)

    def pages(self, iri: str) -> list[tuple[str, str]]:
        """The version and address of the resource's page, in each of the two that has one."""
        pages = []
        for release, linker in ((self._old, self._old_linker), (self._new, self._new_linker)):
            if release.card(release.own(iri)):
                pages.append((release.version, linker.href(iri)))
        return pages

    def cell(self, change: Change, column: str) -> Markup:
        """What a report's table shows for a change in one of `COLUMNS`."""
        value = change.details[column]
        if column == "deprecated":
            return Markup.escape(self._("Deprecated") if value else "")
        if column in LINKS or isinstance(value, Link):
            iris = value if isinstance(value, list) else [value]
            return Markup(", ").join(map(self.link, iris))
        if column in ("property", "relation"):
            return self.heading(value)
        if column == "change":
            return Markup.escape(self._(_CHANGES[value]))
        if column == "target":
            return outside_link(value)
        return self._frame.linker.text(Literal(value, change.details.get("lang", "")))
