"""Asking the application for addresses, and writing each answer as a file."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from lodserver.rdf.formats import COMPACT_JSON_LD, FORMATS
from lodserver.site.folder import Site
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.description import incoming
from lodserver.web.app import app_without_cache
from lodserver.web.export.files import FileOutcome, add_file, put_file
from lodserver.web.export.names import file_name, local_links, with_static_links
from lodserver.web.export.selection import Selection
from lodserver.web.http.negotiation import HTML
from lodserver.web.offline import Asker, state_of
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
    def __init__(self, selection: Selection, root: Path, is_new: bool) -> None:
        """`is_new` says that the folder `root` holds no earlier export."""
        self._put = add_file if is_new else put_file
        self._selection = selection
        self._root = root
        self._asker = Asker(app_without_cache(), selection.snapshot, selection.origin, True)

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
        for page in count(1):
            for extension in FORMATS:
                for language in ("", *release.languages):
                    yield with_query(base + document_name(extension, language), page=page)
            yield with_query(base + document_name(COMPACT_JSON_LD.extension), page=page)
            if not incoming(release, iri, page).has_next:
                return

    def _write(self, urls: Iterable[str]) -> Written:
        """Writes the answers. An address is passed over if its format cannot express it."""
        written = Written([], set())
        for url in urls:
            reply = self._asker.get(url)
            if not reply or not reply.status.startswith("200"):
                continue
            body = reply.body
            if dict(reply.headers)["Content-Type"].startswith("text/html"):
                html = body.decode()
                written.links.update(filter(_is_other_page, local_links(html)))
                body = with_static_links(html, self._selection.left_out).encode()
            elif url.endswith("/sitemap.xml"):
                written.links.update(_listed_paths(body.decode()))
            written.files.append(self._put(self._root, file_name(url), body))
        return written


def writer_elsewhere(
    site: Site, digest: str, dataset: str | None, versions: list[str], root: Path, is_new: bool
) -> Callable[[Task], Written]:
    """What another process carries out tasks with."""
    selection = Selection(state_of(site, digest), dataset, versions)
    return PageWriter(selection, root, is_new).carry_out


def _is_other_page(link: str) -> bool:
    return "/about." not in link or "?" in link


def _listed_paths(sitemap: str) -> list[str]:
    entries = sitemap.split("<loc>")[1:]
    return [urlsplit(entry.partition("<")[0]).path for entry in entries]
