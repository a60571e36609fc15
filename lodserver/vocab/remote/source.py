"""A dataset in an external store: which releases it has at present."""

import logging
import time
from collections.abc import Sequence
from datetime import date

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


class Source:
    def __init__(self, stored: DatasetRecord, presentation: Presentation, site: Settings) -> None:
        self._site = site
        self._settings = site.dataset(stored.id)
        self._presentation = presentation
        self._history = stored.version_base if self._settings.versioned else ""
        self.record = DatasetRecord(stored.id, presentation.namespace, presentation.version_base)
        self.store = ExternalStore(
            stored.id, self._settings.endpoint, site.store, presentation.rewriting
        )
        self.releases: list[Release] = []
        self.graphs: dict[str, str] = {}  # By version, as the store names them.
        self.other_graphs: list[str] = []  # The history and the deltas.
        self.error = self.store.connection.error("has not answered yet")
        self._surveys: dict[tuple[str, str], Survey] = {}
        self._looks = 0
        self._next_look = 0.0

    @property
    def is_due(self) -> bool:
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
        pause = self._site.store.cache_seconds if self.releases else RETRY_SECONDS
        self._next_look = time.monotonic() + pause
        return changed

    def _look(self) -> bool:
        self._looks += 1
        listed = self._in_history() if self._history else self._configured()
        # A release never changes, but a graph that is merely named here may.
        known = self._surveys if self._history or self._looks % _LOOKS_PER_SURVEY else {}
        if list(listed.values()) == list(known):
            return False
        surveys = {
            key: known.get(key) or survey(self.store, key[0], self._presentation)
            for key in listed.values()
        }
        graphs = {version: graph for version, (graph, _) in listed.items()}
        releases = [self._release(v, surveys[key], key[1], graphs) for v, key in listed.items()]
        self._surveys, self.graphs, self.releases = surveys, graphs, releases
        return True

    def _configured(self) -> dict[str, tuple[str, str]]:
        """By version, oldest first: the graph, and the date if it is known."""
        graphs = self._settings.graphs or {CURRENT: self._settings.graph}
        return {v: (graphs[v], "") for v in in_order(graphs, self._settings.order)}

    def _in_history(self) -> dict[str, tuple[str, str]]:
        named = f"<{SH.usingNamedGraph}> ?g . ?g <{SD.name}> ?n"
        where = (
            f"?r {named} BIND (STR(?n) AS ?graph) OPTIONAL {{ ?r a <{DSV.VersionHistoryRecord}> ; "
            f"<{DC.identifier}> ?version ; <{DC.date}> ?date }} "
            f"OPTIONAL {{ ?r <{XHV.prev}> ?prev }}"
        )
        rows = self.store.select("?r ?graph ?version ?date ?prev", where, self._history)
        following = {prev: record for record, _, version, _, prev in rows if version}
        records = {record: row for record, *row in rows}
        found, record = {}, following.pop(None, None)
        while record:
            graph, version, issued, _ = records[record]
            if is_version(version.value):
                found[version.value] = (graph.value, issued.value[:10])
            record = following.pop(record, None)
        if not found:
            if self.store.select("?s", f"?s a <{DSV.VersionHistorySet}>", self._history):
                self.releases, self._surveys = [], {}  # All are withdrawn.
            raise self.store.connection.emptiness("holds no release", self._history)
        self.other_graphs = [self._history, *(row[1].value for row in rows if not row[2])]
        return found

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
    presented = presentations(archived, settings, external=True)
    records = external_records(archived, settings)
    return {record.id: Source(record, presented[record.id], settings) for record in records}
