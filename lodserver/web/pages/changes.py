"""The parts of a delta page: counts, charts and the rows of a report."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from markupsafe import Markup

from lodserver.history.categories import Categories
from lodserver.history.comparison import LINKS, REPORTS, Change, Comparison
from lodserver.history.kept import KeptComparison, Selection, Total
from lodserver.history.wording import Link
from lodserver.rdf.languages import covers
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.release import StoredRelease
from lodserver.web.i18n import later
from lodserver.web.pages.charts import MAX_BARS, Bar, bar_chart, largest
from lodserver.web.pages.markup import outside_link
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


class ChangesPage:
    def __init__(
        self,
        frame: Frame,
        old: StoredRelease,
        new: StoredRelease,
        comparison: Comparison | KeptComparison,
    ) -> None:
        self._frame = frame
        self._ = frame.interface.gettext
        self._releases = (old, new)
        if isinstance(comparison, Comparison):
            comparison = KeptComparison.of(comparison, [frame.language])
        self._comparison = comparison
        self._totals: dict[str, list[Total]] = {}
        self._linkers = [frame.linker_in(release.version) for release in self._releases]

    @property
    def titles(self) -> dict[str, str]:
        """What each report is called."""
        is_ontology = self._releases[1].summary.nature == "ontology"
        return TITLES | _ONTOLOGY_TITLES if is_ontology else TITLES

    @cached_property
    def _categories(self) -> list[Categories]:
        category_class = self._frame.visit.dataset.settings.category_class
        old, new = self._releases
        derived = self._frame.visit.snapshot.derived
        return [
            derived.categories(old, category_class, new.move_from(old)),
            derived.categories(new, category_class),
        ]

    def _cards(self, iris: Sequence[str]) -> dict[str, Card]:
        old, new = self._releases
        return old.index.cards(iris) | new.index.cards(iris)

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

    def selection(
        self, report: str, type_: str, language: str, category: str, text: str
    ) -> Selection:
        within = None
        if category:
            within = set().union(*(side.under(category) for side in self._categories))
        return Selection(report, type_, language, within, text, reader=self._frame.language)

    def select(
        self, report: str, type_: str, language: str, category: str, text: str
    ) -> list[Change]:
        return self._comparison.page(self.selection(report, type_, language, category, text))

    def properties(self, changes: list[Change]) -> list[tuple[str, Markup, int]]:
        """The property of each group of other changes, with its name and size."""
        sizes = Counter(change.details["property"] for change in changes)
        return [(iri, self.heading(iri), size) for iri, size in sizes.most_common()]

    def heading(self, predicate: str) -> Markup:
        self._frame.linker.load([predicate])
        return Markup(self._frame.linker.heading(predicate))

    def _totals_in(self, category: str) -> list[Total]:
        if category not in self._totals:
            selection = self.selection("", "", "", category, "")
            self._totals[category] = self._comparison.totals(selection)
        return self._totals[category]

    def arrived_deprecated(self, category: str) -> Counter[str]:
        """Of the added resources, those that were deprecated from the start, by type."""
        totals = self._totals_in(category)
        return Counter({t.type: t.changes for t in totals if t.report == "added" and t.deprecated})

    def in_other_languages(self, category: str) -> int:
        """How many changes a reader of this page's language does not see."""
        language = self._frame.language
        return sum(t.changes for t in self._totals_in(category) if not covers(language, t.language))

    def types(self) -> list[str]:
        return self._comparison.types

    def counts(self, category: str, all_languages: bool = False) -> dict[str, Counter[str]]:
        """For each report, by type."""
        counts: dict[str, Counter[str]] = {report: Counter() for report in REPORTS}
        for total in self._totals_in(category):
            if all_languages or covers(self._frame.language, total.language):
                counts[total.report][total.type] += total.changes
        return counts

    def charts(self, parent: str) -> list[Markup]:
        """The top categories lead to those below them, and these to the reports."""
        changed, (old, new) = self._frame.visit.changed, self._categories
        added, deprecated = (self._comparison.iris(Selection(r)) for r in ("added", "deprecated"))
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
        titles = (self._("Concepts in each category"), self._("Added and deprecated concepts"))
        if not self._releases[1].summary.concepts:
            titles = (self._("Classes in each category"), self._("Added and deprecated classes"))
        if not sizes:
            return []
        return [
            bar_chart(self._frame, titles[0], versions, largest(sizes), "periods"),
            bar_chart(self._frame, titles[1], kinds, largest(changes), "changes"),
        ]

    def sorted(self, changes: list[Change]) -> list[Change]:
        key, language = self._frame.linker.naming.collate, self._frame.language
        order = {type_: position for position, type_ in enumerate(self.types())}
        return sorted(
            changes, key=lambda c: (order.get(c.concept.type, 0), key(c.concept.name(language)))
        )

    def link(self, iri: str, mark_new: bool = True) -> Markup:
        """To the new page, or to the old one if there is no other."""
        (old, old_linker), (new, new_linker) = zip(self._releases, self._linkers, strict=True)
        before = old.card(old.own(iri))
        if card := new.card(iri):
            mark = Markup(' <small class="new">{}</small>').format(self._("new"))
            return new_linker.link(card) + (mark if mark_new and not before else "")
        return old_linker.link(before) if before else outside_link(iri)

    def pages(self, iri: str) -> list[tuple[str, str]]:
        """The resource's page in each of the two releases that has one."""
        pairs = zip(self._releases, self._linkers, strict=True)
        return [
            (release.version, linker.href(iri))
            for release, linker in pairs
            if release.card(release.own(iri))
        ]

    def cell(self, change: Change, column: str) -> Markup:
        value = change.details[column]
        if column == "deprecated":
            return Markup.escape(self._("Deprecated") if value else "")
        if column in LINKS or isinstance(value, Link):
            return Markup(", ").join(map(self.link, value if isinstance(value, list) else [value]))
        if column in ("property", "relation"):
            return self.heading(value)
        if column == "change":
            return Markup.escape(self._(_CHANGES[value]))
        if column == "target":
            return outside_link(value)
        return self._frame.linker.text(Literal(value, change.details.get("lang", "")))
