"""Filling the store of prepared documents, with what is asked for most first."""

import fcntl
import shutil
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import unquote

from lodserver.errors import SiteError
from lodserver.progress import Progress
from lodserver.rdf.formats import FORMATS, TURTLE
from lodserver.site.folder import Site
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web.app import app_without_cache
from lodserver.web.http import compression
from lodserver.web.http.negotiation import DOCUMENT_OFFERS, HTML
from lodserver.web.offline import Asker, documented_iris, in_processes, state_of
from lodserver.web.prepared.finding import ANY_ORIGIN, why_not_prepared
from lodserver.web.prepared.store import Row, StoreWriter, count_answers, is_sound
from lodserver.web.server.reloading import Snapshot
from lodserver.web.urls import Urls, document_name, public_prefix

_REQUESTS_PER_BATCH = 200
_WAITING_SECONDS = 0.2
_GENERATIONS_RESERVED = 2  # The disk space that a publish needs, with its scratch files.
_OTHER_ORIGIN = "https://other.invalid"
_FEW_REQUESTS = 3000  # Starting other processes would take longer than these.


class Outcome(NamedTuple):
    answers: int
    size: int  # In bytes.
    is_full: bool = False  # The budget or the disk space ran out before all was prepared.


class _Document(NamedTuple):
    extension: str
    language: str = ""


class _Series(NamedTuple):
    """Some documents of every resource of a release."""

    urgency: tuple[int, int]  # The lower comes first.
    dataset: Dataset
    version: str
    documents: list[_Document]

    @property
    def release(self) -> StoredRelease:
        release = self.dataset.release(self.version)
        assert isinstance(release, StoredRelease)
        return release


class _Request(NamedTuple):
    key: str
    url: str
    headers: dict[str, str]
    location: str = ""  # Where a stable URI is expected to lead.


def prepare(site: Site, progress: Progress, processes: int = 1) -> Outcome:
    """Fills the store for the site as it is now, once no other process is doing so."""
    with progress.step("Waiting for a server that is preparing this site"):
        lock = try_to_lock(site)
        while not lock:
            time.sleep(_WAITING_SECONDS)
            lock = try_to_lock(site)
    with lock:
        return fill(state_of(site), progress, processes)


def try_to_lock(site: Site) -> IO[str] | None:
    """An open file that makes its holder the only writer, or None if there is another."""
    site.prepared.mkdir(parents=True, exist_ok=True)
    lock = (site.prepared / "lock").open("a")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        return None
    return lock


def fill(snapshot: Snapshot, progress: Progress, processes: int = 1) -> Outcome:
    """Fills the store for that state, unless it is complete and sound. The caller has the lock."""
    reason = why_not_prepared(snapshot.settings)
    if reason:
        raise SiteError(f"{snapshot.site.root} cannot be prepared. {reason}")
    files = snapshot.prepared.reader.files
    files.remove_others()
    with progress.step("Checking what is prepared"):
        is_done = is_sound(files.complete)
    all_fit = True
    if not is_done:
        files.complete.unlink(missing_ok=True)
        try:
            with closing(StoreWriter(files)) as writer:
                all_fit = _add_answers(writer, snapshot, progress, processes)
                writer.complete()
        except sqlite3.Error as error:
            files.remove()  # If the disk is full, the site needs the room more.
            raise SiteError(
                f"{files.folder} cannot be written: {error}. Free some space."
            ) from None
    return Outcome(count_answers(files.complete), files.complete.stat().st_size, not all_fit)


def _add_answers(
    writer: StoreWriter, snapshot: Snapshot, progress: Progress, processes: int
) -> bool:
    """Adds answers until the budget is used up. Returns whether all fit."""
    all_series = _in_order_of_urgency(snapshot)
    total = sum(series.release.summary.resources * _share(series) for series in all_series)
    requests = (request for series in all_series for request in _requests(snapshot, series))
    tracked = progress.track(requests, "Preparing documents", total)
    batches = _in_batches(request for request in tracked if not writer.has(request.key))
    results: Iterator[list[Row]]
    if processes > 1 and total > _FEW_REQUESTS:
        results = in_processes(
            partial(_renderer, snapshot.site, snapshot.digest), batches, processes
        )
    else:
        results = map(_renderer_of(snapshot), batches)
    budget = snapshot.settings.cache.prepared_mb * 10**6
    reserve = _GENERATIONS_RESERVED * _size_of(snapshot.catalog.generation.path)
    for rows in results:
        # The next publish matters more, so this takes only half of what that is likely to leave.
        room = shutil.disk_usage(snapshot.site.prepared).free + writer.size - reserve
        if not writer.add(rows, min(budget, room / 2)):
            return False
    return True


def _size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def _in_order_of_urgency(snapshot: Snapshot) -> list[_Series]:
    """The latest releases before the numbered ones, and in each the commonest documents first."""
    found = []
    for dataset in snapshot.catalog.datasets.values():
        versions = [LATEST, *(release.version for release in reversed(dataset.stored))]
        for age, version in enumerate(versions):
            for rank, documents in enumerate(_documents(dataset, version)):
                found.append(_Series((age, rank), dataset, version, documents))
    return sorted(found, key=lambda series: series.urgency)


def _documents(dataset: Dataset, version: str) -> list[list[_Document]]:
    """The documents of a resource, the most wanted first, in groups that are made together."""
    release = dataset.release(version) or dataset.latest
    commonest_first = [release.default_language, *release.content_languages, *release.languages]
    tags = [tag for tag in dict.fromkeys(commonest_first) if tag in release.languages]
    pages = [[_Document(HTML, tag)] for tag in tags]
    # One after the other, they share the resource's description.
    data = [_Document(extension) for extension in FORMATS if extension != TURTLE.extension]
    return [pages[0], [_Document(TURTLE.extension)], *pages[1:3], data, *pages[3:]]


def _share(series: _Series) -> int:
    """How many requests a series has for each resource."""
    return len(series.documents) * (2 if series.version == LATEST else 1)


def _requests(snapshot: Snapshot, series: _Series) -> Iterator[_Request]:
    """The requests for the documents, and in the latest release for the redirects to them."""
    urls = Urls(public_prefix(snapshot.settings), snapshot.overrides)
    dataset, release = series.dataset, series.release
    headers_by_name = {document_name(*one): _asking_for(one) for one in series.documents}

    def key(url: str, headers: dict[str, str]) -> str:
        return snapshot.prepared.key_of({"PATH_INFO": unquote(url, "latin-1")} | headers)

    for iri in documented_iris(release):
        folder = urls.document(dataset, series.version, iri, "")
        for name in headers_by_name:
            yield _Request(key(folder + name, {}), folder + name, {})
        # An ontology's IRI negotiates by rules of its own, which the keys do not follow.
        if series.version != LATEST or release.stands_for_whole(iri):
            continue
        stable = urls.stable(dataset, iri)
        if _is_under(dataset, stable.removeprefix(urls.prefix), snapshot):
            for name, headers in headers_by_name.items():
                stable_key = key(stable, headers)
                if stable_key.startswith(f"{name} "):
                    yield _Request(stable_key, stable, headers, folder + name)


def _asking_for(document: _Document) -> dict[str, str]:
    """The headers with which a client negotiates for the document."""
    headers = {"HTTP_ACCEPT": DOCUMENT_OFFERS[document.extension][0]}
    if document.language:
        headers["HTTP_ACCEPT_LANGUAGE"] = document.language
    return headers


def _is_under(dataset: Dataset, address: str, snapshot: Snapshot) -> bool:
    """Whether the address is a path below the dataset's mount, and below no deeper one.

    The deepest dataset's languages decide under which key a redirect is looked for.
    """
    for deepest, _ in snapshot.catalog.mounted_over(unquote(address)):
        return deepest is dataset and "?" not in address
    return False


def _in_batches(requests: Iterator[_Request]) -> Iterator[list[_Request]]:
    while True:
        batch = list(islice(requests, _REQUESTS_PER_BATCH))
        if not batch:
            return
        yield batch


def _renderer(site: Site, digest: str) -> Callable[[list[_Request]], list[Row]]:
    """What another process renders with."""
    return _renderer_of(state_of(site, digest))


def _renderer_of(snapshot: Snapshot) -> Callable[[list[_Request]], list[Row]]:
    app = app_without_cache()
    control = None
    if any("visit" in text for text in snapshot.overrides.own_templates.values()):
        control = Asker(app, snapshot, _OTHER_ORIGIN)
    return partial(_rows, Asker(app, snapshot, ANY_ORIGIN), control)


def _rows(asker: Asker, control: Asker | None, requests: list[_Request]) -> list[Row]:
    """The answers that are fit to be cached. `control` must get the same from another origin."""
    rows = []
    for request in requests:
        reply = asker.get(request.url, request.headers)
        if not reply or not compression.is_public(reply.headers):
            continue
        # A site's own template may show the scheme or host, which only headers can be given later.
        other = control and control.get(request.url, request.headers)
        if other and other.body != reply.body:
            continue
        is_as_expected = dict(reply.headers).get("Location", "") == request.location
        names_host = ANY_ORIGIN.removeprefix("http://").encode() in reply.body
        if is_as_expected and not names_host:
            answer = compression.finished(*reply)
            if compression.is_worth_compressing(answer.body):
                answer = answer._replace(
                    body=compression.compressed(answer.body), is_compressed=True
                )
            rows.append(Row.of(request.key, answer))
    return rows
