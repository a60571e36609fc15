"""Following a site as it changes, while each request sees one state of it throughout."""

import gc
import logging
import os
import pickle
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from lodserver.errors import LodserverError
from lodserver.history.cache.comparisons import Comparisons
from lodserver.site.advice import doubts
from lodserver.site.archive import Manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.site.generation import Generation, remove_unused
from lodserver.site.settings import Settings
from lodserver.sparql.pool import QueryPool, Turns
from lodserver.turns import Turnstile
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.remote.source import Source, sources_of
from lodserver.web.pages.assets import Overrides
from lodserver.web.prepared.finding import PreparedAnswers
from lodserver.web.prepared.store import StoreFiles
from lodserver.web.prepared.validity import state_digest
from lodserver.web.server.cache import ResponseCache
from lodserver.web.server.connections import Connections
from lodserver.web.server.result_cache import ResultCache
from lodserver.web.sparql_endpoints import Endpoint

POLL_SECONDS = 0.25
MAX_EXPENSIVE_WAITING = 32
_COLLECTING_SECONDS = 2
log = logging.getLogger("lodserver")


class Snapshot:
    """One state of a site: a generation, its settings and templates, and their caches."""

    def __init__(
        self,
        generation: Generation,
        settings: Settings,
        sources: Mapping[str, Source],
        before: "Snapshot | None",
        overrides: Overrides | None = None,
    ) -> None:
        self.site = generation.site
        self.settings = settings
        self.catalog = Catalog(generation, settings, sources)
        catalog = self.catalog
        self.endpoint = cache(lambda dataset: Endpoint(catalog, dataset))
        self.overrides = overrides or Overrides(self.site, settings)
        self.cache = ResponseCache(int(settings.cache.max_mb * 10**6))
        if before and before.settings.sparql == settings.sparql:
            turns: Turns = before.queries.turns
        else:
            turns = Turns(settings.sparql)
        self.queries: QueryPool = QueryPool(generation.store, turns)
        self.results = ResultCache()
        self.digest = state_digest(generation, settings, self.overrides)
        self.prepared = PreparedAnswers(StoreFiles(self.site, self.digest), catalog)


class _Sound(NamedTuple):
    """A state that has worked, for a worker that starts while the site's files do not."""

    manifest: Manifest
    settings: Settings
    templates: Mapping[str, str]
    catalogues: Mapping[str, bytes]


class LiveSite:
    """A site that is being served. `snapshot` is its state in service, and follows its files."""

    def __init__(
        self,
        site: Site,
        try_out: Callable[[Snapshot], None] = lambda _: None,
        shared: Path | None = None,
    ) -> None:
        """`try_out` raises for a state not to be served. Workers have `shared` in common."""
        self._site = site
        self._try_out = try_out
        self._watched = [str(site.manifest_file), str(site.config_file)]
        self._lock = threading.Lock()
        self._watching_in = 0  # A process id: threads do not survive a fork.
        self._retired: dict[str, weakref.ref[Generation]] = {}  # By the name of its folder.
        self._next_try = self._next_collection = 0.0
        self._stamps = self._look()
        self._folder_stamps = self._look_in_folders()
        self._sound_file = shared / "sound-state" if shared else None
        self.failure = ""  # Why the site's files, as they are now, are not what is served.
        # Expensive work takes turns, since all threads share one interpreter with the pages.
        self.expensive_work = Turnstile(1, MAX_EXPENSIVE_WAITING)
        self.connections: Connections | None = None
        # Is told of the state in service, several times a second.
        self.follower: Callable[[Snapshot], None] = lambda _: None
        self._shared = shared
        try:
            self.snapshot = self._read(None)
        except (LodserverError, OSError) as error:
            if not self._sound_file or not self._sound_file.exists():
                raise
            self.snapshot = self._restored(pickle.loads(self._sound_file.read_bytes()))
            self._fail(error)
        for source in self.snapshot.catalog.sources.values():
            source.look()
        if self.snapshot.catalog.sources:
            self._renew()

    @cached_property
    def comparisons(self) -> Comparisons:
        """The comparisons of releases, which all workers share on disk."""
        folder = self._shared
        if not folder:
            folder = Path(tempfile.mkdtemp(prefix="lodserver-"))
            weakref.finalize(self, shutil.rmtree, folder, True)
        return Comparisons(folder / "comparisons")

    def recent(self) -> Snapshot:
        """The site as it was at most a moment ago. The first call starts watching it."""
        if self._watching_in != os.getpid():
            self._start_watching()
            return self.fresh()
        return self.snapshot

    def _start_watching(self) -> None:
        with self._lock:
            if self._watching_in == os.getpid():
                return
            self._watching_in = os.getpid()
            self.snapshot.prepared.reader.look()
            # Apart, so that a slow store never holds up a new release.
            for task in (LiveSite.tidy, LiveSite.ask_stores):
                arguments = [weakref.ref(self), task]
                threading.Thread(target=_repeat, args=arguments, daemon=True).start()

    def fresh(self) -> Snapshot:
        """The site as it is this instant, so that workers agree on what exists."""
        if self._watching_in != os.getpid():
            self._start_watching()
        if self._look() != self._stamps:
            with self._lock:
                stamps = self._look()
                if stamps != self._stamps:
                    self._reload()
                    self._stamps = stamps
        return self.snapshot

    def _look(self) -> list[tuple[int, int, int] | None]:
        return [_stamp(path) for path in self._watched]

    def _look_in_folders(self) -> list[object]:
        site = self._site
        stamps: list[object] = []
        for folder in (site.queries, site.static, site.templates, site.translations):
            stamps += [(path, _stamp(path)) for path in folder.rglob("*")]
        return stamps

    def _read(self, before: Snapshot | None) -> Snapshot:
        """A whole new state, checked."""
        settings = load_settings(self._site)
        may_be_empty = settings.has_endpoints
        if before:
            may_be_empty = not before.catalog.generation.datasets
        generation = Generation.current(self._site, may_be_empty)
        if before and settings == before.settings:
            sources = before.catalog.sources
        else:
            sources = sources_of(generation.manifest.datasets, settings)
        snapshot = Snapshot(generation, settings, sources, before)
        self._try_out(snapshot)
        if self._sound_file:
            own = snapshot.overrides
            sound = _Sound(generation.manifest, settings, own.own_templates, own.own_catalogues)
            draft = self._sound_file.with_suffix(f".{os.getpid()}")
            with suppress(OSError):  # A full disk must not keep a good state from service.
                draft.write_bytes(pickle.dumps(sound))
                draft.replace(self._sound_file)
        return snapshot

    def _restored(self, sound: _Sound) -> Snapshot:
        generation = Generation(self._site, sound.manifest)
        sources = sources_of(sound.manifest.datasets, sound.settings)
        overrides = Overrides(self._site, sound.settings, sound.templates, sound.catalogues)
        return Snapshot(generation, sound.settings, sources, None, overrides)

    def _reload(self) -> None:
        """Switches to the site's files as they are, or keeps the state that is in service."""
        before, started = self.snapshot, time.monotonic()
        try:
            self.snapshot = self._read(before)
        except Exception as error:
            self._fail(error)
            # Trying again must leave the pages most of the time.
            self._next_try = time.monotonic() + 20 * (time.monotonic() - started)
            return
        self.failure = ""
        old, new = before.catalog.generation, self.snapshot.catalog.generation
        if self.snapshot.settings != before.settings:
            for doubt in doubts(new, self.snapshot.settings):
                log.error("%s", doubt)
        if old.path != new.path:
            self._retired[old.path.name] = weakref.ref(old)

    def _fail(self, error: Exception) -> None:
        cause = str(error) or repr(error)
        if cause != self.failure:
            log.error("The earlier settings, templates and releases stay in service. %s", cause)
        self.failure = cause

    def _renew(self) -> None:
        """Takes in what the external stores have said."""
        with self._lock:
            before = self.snapshot
            catalog = before.catalog
            self.snapshot = Snapshot(
                catalog.generation, before.settings, catalog.sources, before, before.overrides
            )

    def tidy(self) -> None:
        """Looks for changes to the site, and lets go of what is no longer needed."""
        self.fresh().queries.drop_idle()
        if "comparisons" in vars(self):
            self.comparisons.tidy()
        stamps = self._look_in_folders()
        if stamps != self._folder_stamps or (self.failure and time.monotonic() > self._next_try):
            self._folder_stamps = stamps
            with self._lock:
                self._reload()
        self.snapshot.prepared.reader.look()
        self.follower(self.snapshot)
        if self._retired:
            self._remove_retired()

    def _remove_retired(self) -> None:
        """Removes only generations that were served here: another may be a copy on its way."""
        if any(reference() for reference in list(self._retired.values())):
            if time.monotonic() < self._next_collection:
                return
            self._next_collection = time.monotonic() + _COLLECTING_SECONDS
        gc.collect()  # A request that ended in an exception leaves a cycle behind.
        with self._lock:
            unused = [name for name, reference in self._retired.items() if not reference()]
            for name in unused:
                del self._retired[name]
        remove_unused(self._site, unused)

    def ask_stores(self) -> None:
        """Asks each external store that is due for its releases, and drops its old answers."""
        for source in self.snapshot.catalog.sources.values():
            if source.is_due:
                if source.releases:
                    source.store.forget()
                    self.snapshot.cache = ResponseCache(self.snapshot.cache.max_bytes)
                if source.look():
                    self._renew()


def _stamp(path: str | Path) -> tuple[int, int, int] | None:
    """What changes whenever the file does, or None if there is no file."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def _repeat(reference: "weakref.ref[LiveSite]", task: Callable[[LiveSite], None]) -> None:
    """Does the task again and again, for as long as anything else holds on to the site."""
    while True:
        live = reference()
        if not live:
            return
        try:
            task(live)
        except Exception:
            log.exception("Looking for changes to the site failed.")
        del live
        time.sleep(POLL_SECONDS)
