"""Asking the application for addresses, and writing each answer as a file."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from lodserver.history.cache.comparisons import Comparisons
from lodserver.rdf.formats import COMPACT_JSON_LD, FORMATS
from lodserver.site.folder import Site
from lodserver.site.paths import SITE_SEGMENTS
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.description import incoming
from lodserver.web.app import app_without_cache
from lodserver.web.export.files import FileOutcome, add_file, put_file
from lodserver.web.export.names import local_links, with_links_moved, with_static_links
from lodserver.web.export.selection import Selection
from lodserver.web.http.negotiation import HTML
from lodserver.web.offline import Asker, Reply, state_of
from lodserver.web.urls import document_name, with_query


class Batch(NamedTuple):
    """Some resources of one release."""

    dataset: str
    version: str
    iris: list[str]


Task = Batch | list[str]  # The documents of resources, or the pages at some addresses.


class Written(NamedTuple):
    files: list[FileOutcome]
    links: set[str]  # To pages that are no resource's document.


class PageWriter:
    def __init__(
        self, selection: Selection, root: Path, is_new: bool, scratch: Path | None = None
    ) -> None:
        """`is_new` says that `root` holds no earlier export. Releases are compared in `scratch`."""
        self._put = add_file if is_new else put_file
        self._selection = selection
        self._root = root
        self._moved = lru_cache(maxsize=4096)(selection.moved)
        export = selection.export
        if scratch:
            export = replace(export, comparisons=Comparisons(Path(tempfile.mkdtemp(dir=scratch))))
        self._asker = Asker(app_without_cache(), selection.snapshot, selection.origin, export)

    def carry_out(self, task: Task) -> Written:
        """Writes the files of a task."""
        if isinstance(task, Batch):
            return self._write_documents(task)
        return self._write(task)

    def _write_documents(self, batch: Batch) -> Written:
        """Writes all documents of these resources."""
        dataset = self._selection.snapshot.catalog.datasets[batch.dataset]
        urls: list[str] = []
        for iri in batch.iris:
            urls += self._documents(dataset, batch.version, iri)
        return self._write(urls)

    def _documents(self, dataset: Dataset, version: str, iri: str) -> Iterator[str]:
        """The addresses of a resource's documents, with every page of its incoming links."""
        release = self._selection.releases[dataset, version]
        base = self._selection.urls.document(dataset, version, iri, "")
        for language in release.languages:
            yield base + document_name(HTML, language)
        extensions = self._selection.export.formats_of(iri, release)
        names = [document_name(extension) for extension in extensions]
        if not self._selection.export.for_pages:
            tags = ("", *release.languages)
            names = [document_name(extension, tag) for extension in FORMATS for tag in tags]
            names.append(document_name(COMPACT_JSON_LD.extension))
        for page in count(1):
            yield from (with_query(base + name, page=page) for name in names)
            if not incoming(release, iri, page).has_next:
                return

    def _write(self, urls: Iterable[str]) -> Written:
        """Writes the answers. An address is passed over if its format cannot express it."""
        written = Written([], set())
        for url in urls:
            reply = self._get(url)
            if reply and reply.status.startswith("303") and self._selection.export.for_pages:
                # A resource that is gone has its last documents in the place of the latest.
                reply = self._get(dict(reply.headers)["Location"])
            if reply and reply.status.startswith("200"):
                body = self._as_file(url, reply, written.links)
                written.files.append(self._put(self._root, self._selection.file_name(url), body))
        return written

    def _get(self, url: str, headers: dict[str, str] | None = None) -> Reply | None:
        # With the site's prefix, /x/_static could be in a dataset that is mounted at /x.
        prefix = self._selection.urls.prefix
        is_of_site = url.removeprefix(prefix).split("/")[1].partition("?")[0] in (
            "",
            *SITE_SEGMENTS,
        )
        return self._asker.get(url.removeprefix(prefix) if is_of_site else url, headers)

    def _as_file(self, url: str, reply: Reply, links: set[str]) -> bytes:
        """The content of an answer's file. The pages that it leads to are added to `links`."""
        if url.endswith("/sitemap.xml"):
            links.update(_listed_paths(reply.body.decode()))
        if not dict(reply.headers)["Content-Type"].startswith("text/html"):
            return reply.body
        html = reply.body.decode()
        if self._selection.export.for_pages:
            html = with_links_moved(html, self._moved)
        links.update(filter(_is_other_page, local_links(html)))
        return with_static_links(html, self._selection.left_out).encode()

    def not_found_page(self) -> Written:
        """Writes the page that a host shows for any address that has no file."""
        url = self._selection.urls.site("_static/none")
        reply = self._get(url, {"HTTP_ACCEPT": "text/html"})
        assert reply
        links: set[str] = set()
        return Written([self._put(self._root, "404.html", self._as_file(url, reply, links))], links)


def writer_elsewhere(
    site: Site,
    digest: str,
    dataset: str | None,
    versions: list[str],
    root: Path,
    is_new: bool,
    for_pages: bool = False,
    scratch: Path | None = None,
) -> Callable[[Task], Written]:
    """What another process carries out tasks with."""
    selection = Selection(state_of(site, digest), dataset, versions, for_pages)
    return PageWriter(selection, root, is_new, scratch).carry_out


def _is_other_page(link: str) -> bool:
    return "/about." not in link or "?" in link


def _listed_paths(sitemap: str) -> list[str]:
    entries = sitemap.split("<loc>")[1:]
    return [urlsplit(entry.partition("<")[0]).path for entry in entries]
