"""Following a site as it changes, while each request sees one state of it throughout."""

import gc
import logging
import os
import threading
import time
import weakref
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

from lodserver.errors import LodserverError
from lodserver.site.advice import doubts
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation, remove_unused
from lodserver.site.settings import Settings
from lodserver.sparql.pool import QueryPool, Turns
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.remote.source import Source, sources_of
from lodserver.web.assets import Overrides
from lodserver.web.cache import ResponseCache
from lodserver.web.endpoint import Endpoint

POLL_SECONDS = 0.25
log = logging.getLogger("lodserver")


class Snapshot:
    def __init__(
        self,
        generation: Generation,
        settings: Settings,
        sources: Mapping[str, Source],
        before: "Snapshot | None",
    ) -> None:
        self.site = generation.site
        self.settings = settings
        self.catalog = Catalog(generation, settings, sources)
        catalog = self.catalog
        self.endpoint = cache(lambda dataset: Endpoint(catalog, dataset))
        self.overrides = Overrides(self.site, settings)
        self.cache = ResponseCache(int(settings.cache.max_mb * 10**6))
        same_limits = before is not None and before.settings.sparql == settings.sparql
        turns: Turns = before.queries.turns if before and same_limits else Turns(settings.sparql)
        self.queries: QueryPool = QueryPool(generation.store, turns)


class LiveSite:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._watched = [str(site.manifest_file), str(site.config_file)]
        self._lock = threading.Lock()
        self._watching_in = 0  # A process id: threads do not survive a fork.
        self._retired: list[weakref.ref[Generation]] = []
        self._stamps = self._look()
        self._folder_stamps = self._look_in_folders()
        settings = load_settings(site)
        generation = Generation.current(site, settings.has_endpoints)
        sources = sources_of(generation.manifest.datasets, settings)
        for source in sources.values():
            source.look()
        self.snapshot = Snapshot(generation, settings, sources, None)

    def fresh(self) -> Snapshot:
        """The site as it is this instant, so that workers agree on what exists."""
        if self._look() != self._stamps or self._watching_in != os.getpid():
            with self._lock:
                if self._watching_in != os.getpid():
                    self._watching_in = os.getpid()
                    # Apart, so that a slow store never holds up a new release.
                    for task in (LiveSite.tidy, LiveSite.ask_stores):
                        arguments = [weakref.ref(self), task]
                        threading.Thread(target=_repeat, args=arguments, daemon=True).start()
                if (stamps := self._look()) != self._stamps:
                    self._reload()
                    self._stamps = stamps
        return self.snapshot

    def _look(self) -> list[tuple[int, int, int] | None]:
        return [_stamp(path) for path in self._watched]

    def _look_in_folders(self) -> list[object]:
        folders = (self._site.queries, self._site.static, self._site.templates)
        return [(path, _stamp(path)) for folder in folders for path in folder.rglob("*")]

    def _reload(self) -> None:
        before = self.snapshot
        generation, settings = before.catalog.generation, before.settings
        try:
            settings = load_settings(self._site)
        except (LodserverError, OSError) as error:
            log.error("The earlier settings stay in force. %s", error)
        try:
            generation = Generation.current(self._site, not generation.datasets)
        except (LodserverError, OSError) as error:
            log.error("The earlier releases stay in service. %s", error)
        sources = before.catalog.sources
        if settings != before.settings:
            sources = sources_of(generation.manifest.datasets, settings)
            for doubt in doubts(generation, settings):
                log.error("%s", doubt)
        self.snapshot = Snapshot(generation, settings, sources, before)
        if generation is not before.catalog.generation:
            self._retired.append(weakref.ref(before.catalog.generation))

    def _renew(self) -> None:
        with self._lock:
            before = self.snapshot
            catalog = before.catalog
            self.snapshot = Snapshot(catalog.generation, before.settings, catalog.sources, before)

    def tidy(self) -> None:
        self.fresh().queries.drop_idle()
        if (stamps := self._look_in_folders()) != self._folder_stamps:
            self._folder_stamps = stamps
            self._renew()
        if self._retired:
            gc.collect()  # A request that ended in an exception leaves a cycle behind.
            with self._lock:
                self._retired = [reference for reference in self._retired if reference()]
            remove_unused(self._site)

    def ask_stores(self) -> None:
        for source in self.snapshot.catalog.sources.values():
            if source.is_due:
                if source.releases:
                    source.store.forget()
                    self.snapshot.cache = ResponseCache(self.snapshot.cache.max_bytes)
                if source.look():
                    self._renew()


def _stamp(path: str | Path) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)  # noqa: PTH116
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def _repeat(reference: "weakref.ref[LiveSite]", task: Callable[[LiveSite], None]) -> None:
    while live := reference():
        try:
            task(live)
        except Exception:
            log.exception("Looking for changes to the site failed.")
        del live
        time.sleep(POLL_SECONDS)
