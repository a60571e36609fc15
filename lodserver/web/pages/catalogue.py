"""The front page of a site with many datasets: a list that a reader narrows."""

from collections import Counter
from typing import NamedTuple

from lodserver.rdf.languages import primary
from lodserver.rdf.text import folded
from lodserver.vocab.dataset import Dataset
from lodserver.web.pages.i18n import language_name, later
from lodserver.web.pages.rendering import Frame

MOST_LISTED_IN_FULL = 12  # With more datasets, the front page is a catalogue.
PER_PAGE = 100
_MOST_OPTIONS = 200
_MOST_RECENT = 8
# By the name of its parameter.
_FILTERS = {
    "kind": later("Type"),
    "in": later("Language"),
    "subject": later("Subject"),
    "publisher": later("Publisher"),
}
_KINDS = {"thesaurus": later("Concepts"), "ontology": later("Ontology"), "data": later("Resources")}


class Option(NamedTuple):
    value: str
    name: str
    datasets: int


class Filter(NamedTuple):
    parameter: str
    heading: str
    chosen: str
    options: list[Option]


class Catalogue:
    """The datasets that meet the request's conditions, and the filters that narrow them."""

    def __init__(self, frame: Frame) -> None:
        visit = frame.visit
        self._frame = frame
        self._values = {dataset: _values_of(dataset) for dataset in visit.catalog.listed}
        self._chosen = {name: visit.args.get(name, "") for name in _FILTERS}
        self.words = visit.args.get("words", "")
        self.is_narrowed = bool(self.words or any(self._chosen.values()))
        wanted = folded(self.words).split()
        self._with_words = [one for one in self._values if self._has_words(one, wanted)]
        collate = frame.linker.naming.collate
        self.found = sorted(
            self._meeting(but=""),
            key=lambda one: (one.settings.group, collate(one.title(frame.language).value)),
        )
        self.shown = self.found
        self.has_next = False
        if frame.live:
            start = (visit.page_number - 1) * PER_PAGE
            self.shown = self.found[start : start + PER_PAGE]
            self.has_next = len(self.found) > start + PER_PAGE

    def _has_words(self, dataset: Dataset, wanted: list[str]) -> bool:
        if not wanted:
            return True
        summary, own = dataset.latest.summary, dataset.settings
        texts = [dataset.id, own.title, *summary.topics, *summary.publishers]
        for by_language in (summary.titles, summary.descriptions, own.titles, own.descriptions):
            texts += by_language.values()
        text = folded(" ".join(texts))
        return all(word in text for word in wanted)

    def _meeting(self, but: str) -> list[Dataset]:
        """The datasets that meet all conditions, except that of one filter."""
        found = self._with_words
        for name, value in self._chosen.items():
            if value and name != but:
                found = [dataset for dataset in found if value in self._values[dataset][name]]
        return found

    @property
    def filters(self) -> list[Filter]:
        """The filters that offer a choice, each with how many datasets an option would leave."""
        filters = []
        for name, heading in _FILTERS.items():
            counts: Counter[str] = Counter()
            for dataset in self._meeting(but=name):
                counts.update(self._values[dataset][name])
            offered = dict(counts.most_common(_MOST_OPTIONS))
            chosen = self._chosen[name]
            if chosen:
                offered.setdefault(chosen, counts[chosen])
            elif set(offered.values()) <= {len(self.found)}:
                continue
            options = [Option(value, self._name(name, value), offered[value]) for value in offered]
            options.sort(key=lambda option: self._frame.linker.naming.collate(option.name))
            filters.append(Filter(name, self._frame.interface.gettext(heading), chosen, options))
        return filters

    def _name(self, parameter: str, value: str) -> str:
        interface = self._frame.interface
        if parameter == "kind" and value in _KINDS:
            return interface.gettext(_KINDS[value])
        if parameter == "in":
            return language_name(value, interface.language)
        return value

    @property
    def recent(self) -> list[Dataset]:
        """The datasets with the newest releases."""
        newest_first = sorted(self.found, key=lambda one: one.latest.record.date, reverse=True)
        return newest_first[:_MOST_RECENT]


def _values_of(dataset: Dataset) -> dict[str, set[str]]:
    """What a dataset has for each filter."""
    summary = dataset.latest.summary
    return {
        "kind": {summary.nature or "data"},
        "in": set(map(primary, dataset.latest.content_languages)),
        "subject": {*summary.topics, dataset.settings.group} - {""},
        "publisher": set(summary.publishers),
    }
