"""A dataset in an external store: which releases it has at present."""

import logging
import time
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from lodserver.errors import StoreError
from lodserver.external.store import ExternalStore
from lodserver.rdf.namespaces import DC, DSV, SD, SH, XHV
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.presentation import Presentation, dated, external_records, presentations
from lodserver.site.settings import Settings
from lodserver.site.versions import in_order, is_version
from lodserver.vocab.release import Release
from lodserver.vocab.remote.index import RemoteIndex
from lodserver.vocab.remote.survey import Survey, survey

CURRENT = "current"  # The version of a dataset that has no releases.
RETRY_SECONDS = 1
_LOOKS_PER_SURVEY = 60
log = logging.getLogger("lodserver")


class _Listed(NamedTuple):
    """A release, as the settings or the store's version history list it."""

    graph: str
    date: str = ""  # If it is known.


class _Record(NamedTuple):
    """A record of the version history. That of a delta has no version."""

    iri: str
    graph: Any
    version: Any
    date: Any
    previous: str | None


class Source:
    """The releases of one dataset in an external store. `look` brings them up to date."""

    def __init__(self, stored: DatasetRecord, presentation: Presentation, site: Settings) -> None:
        self._site = site
        self._settings = site.dataset(stored.id)
        self._presentation = presentation
        self._history = ""  # The graph that holds the version history, if the store has one.
        if self._settings.versioned:
            self._history = stored.version_base
        self.record = DatasetRecord(stored.id, presentation.namespace, presentation.version_base)
        self.store = ExternalStore(
            stored.id, self._settings.endpoint, site.store, presentation.rewriting
        )
        self.releases: list[Release] = []
        self.graphs: dict[str, str] = {}  # By version, as the store names them.
        self.other_graphs: list[str] = []  # The history and the deltas.
        self.error = self.store.connection.error("has not answered yet")
        self._surveys: dict[_Listed, Survey] = {}
        self._looks = 0
        self._next_look = 0.0

    @property
    def is_due(self) -> bool:
        """Whether it is time to `look` again."""
        return time.monotonic() >= self._next_look

    def look(self) -> bool:
        """Asks for the releases, and says whether they may have changed."""
        had_releases = bool(self.releases)
        try:
            changed = self._look()
        except StoreError as error:
            changed = not self.releases and (had_releases or str(error) != str(self.error))
            if changed or self.releases:
                log.error("%s", error)
            self.error = error
            self.store.forget()
        pause: float = RETRY_SECONDS
        if self.releases:
            pause = self._site.store.cache_seconds
        self._next_look = time.monotonic() + pause
        return changed

    def _look(self) -> bool:
        self._looks += 1
        known = self._surveys
        if self._history:
            listed = self._in_history()
        else:
            listed = self._configured()
            # A release never changes, but a graph that is merely named in the settings may.
            if self._looks % _LOOKS_PER_SURVEY == 0:
                known = {}
        if list(listed.values()) == list(known):
            return False
        surveys = {}
        graphs = {}
        for version, entry in listed.items():
            surveys[entry] = known.get(entry) or survey(self.store, entry.graph, self._presentation)
            graphs[version] = entry.graph
        releases = []
        for version, entry in listed.items():
            releases.append(self._release(version, surveys[entry], entry.date, graphs))
        self._surveys, self.graphs, self.releases = surveys, graphs, releases
        return True

    def _configured(self) -> dict[str, _Listed]:
        """The releases that the settings name, by version and oldest first."""
        graphs = self._settings.graphs or {CURRENT: self._settings.graph}
        versions = in_order(graphs, self._settings.order)
        return {version: _Listed(graphs[version]) for version in versions}

    def _in_history(self) -> dict[str, _Listed]:
        """The releases that the store's version history names, by version and oldest first."""
        records = self._history_records()
        by_iri = {record.iri: record for record in records}
        following = {record.previous: record.iri for record in records if record.version}
        found = {}
        iri = following.pop(None, None)  # The first release follows none.
        while iri:
            record = by_iri[iri]
            if is_version(record.version.value):
                found[record.version.value] = _Listed(record.graph.value, record.date.value[:10])
            iri = following.pop(iri, None)
        if not found:
            if self.store.select("?s", f"?s a <{DSV.VersionHistorySet}>", self._history):
                self.releases, self._surveys = [], {}  # All are withdrawn.
            raise self.store.connection.emptiness("holds no release", self._history)
        deltas = [record.graph.value for record in records if not record.version]
        self.other_graphs = [self._history, *deltas]
        return found

    def _history_records(self) -> list[_Record]:
        named = f"<{SH.usingNamedGraph}> ?g . ?g <{SD.name}> ?n"
        where = (
            f"?r {named} BIND (STR(?n) AS ?graph) OPTIONAL {{ ?r a <{DSV.VersionHistoryRecord}> ; "
            f"<{DC.identifier}> ?version ; <{DC.date}> ?date }} "
            f"OPTIONAL {{ ?r <{XHV.prev}> ?prev }}"
        )
        rows = self.store.select("?r ?graph ?version ?date ?prev", where, self._history)
        return [_Record(*row) for row in rows]

    def _release(self, version: str, found: Survey, issued: str, graphs: dict[str, str]) -> Release:
        issued = issued or found.date or date.today().isoformat()
        record = ReleaseRecord(version, issued, "", "", found.triples, found.root, {}, {})
        record = dated(record, self._settings)
        index = RemoteIndex(found, list(graphs.values()), self._settings.escaped_characters)
        release = Release(self.record, record, self._site, index, found.summary)
        if graphs[version] and not self._history:
            release.graph_name = self.store.rewriting.public(graphs[version])
        return release


def sources_of(archived: Sequence[DatasetRecord], settings: Settings) -> dict[str, Source]:
    """A source for each dataset that the settings place in an external store, by id."""
    presented = presentations(archived, settings, external=True)
    records = external_records(archived, settings)
    return {record.id: Source(record, presented[record.id], settings) for record in records}
