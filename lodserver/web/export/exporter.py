"""Writing every document and page of a site as a file."""

import tempfile
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.rdf.formats import FORMATS
from lodserver.site.folder import Site
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.web.downloads import downloads_of
from lodserver.web.export import apache, nginx
from lodserver.web.export.files import SERVER_FOLDER, ExportFolder
from lodserver.web.export.names import is_below
from lodserver.web.export.pages import warn_of_size, write_for_pages
from lodserver.web.export.routes import Routes, each_path_once, routes_of
from lodserver.web.export.selection import Selection
from lodserver.web.export.writing import Batch, PageWriter, Task, Written, writer_elsewhere
from lodserver.web.offline import cores, documented_iris, in_processes, state_of
from lodserver.web.urls import with_query
from lodserver.web.views.activity import page_addresses

_RESOURCES_PER_BATCH = 25
_PAGES_PER_TASK = 100
_FEW_TASKS = 16  # Starting other processes would take longer than these.


class Exporter:
    def __init__(
        self,
        site: Site,
        folder: Path,
        dataset: str | None,
        versions: Collection[str],
        progress: Progress,
        for_pages: bool = False,
    ) -> None:
        """Exports the `dataset`, or all, in its latest release and in `versions`.

        Without `versions`, that is every release, unless the export is `for_pages`.
        """
        self._selection = Selection(state_of(site), dataset, versions, for_pages)
        self._for_pages = for_pages
        for own in self._selection.datasets:
            if own.pubby_rule:
                progress.warn(
                    f"Pubby's addresses for '{own.id}' need the live server, and are left out."
                )
        self._urls = self._selection.urls
        self._progress = progress
        self._folder = ExportFolder(folder, progress)
        is_new = self._folder.is_new
        self._scratch = tempfile.TemporaryDirectory(prefix="lodserver-")
        scratch = Path(self._scratch.name)
        self._writer = PageWriter(self._selection, folder, is_new, scratch)
        arguments = (site, self._selection.snapshot.digest, dataset, list(versions), folder, is_new)
        self._make_writer = partial(writer_elsewhere, *arguments, for_pages, scratch)
        self._waiting: list[str] = []  # The addresses of pages other than resources' documents.
        self._seen: set[str] = set()

    def run(self) -> Counter[str]:
        """Exports, and returns how many files were written, unchanged, removed or failed."""
        whole = False
        try:
            self._note_start_pages()
            self._write_downloads()
            self._carry_out(list(self._batches()), "Exporting documents")
            if self._for_pages:
                self._take_in(self._writer.not_found_page())
                write_for_pages(self._selection, self._folder, self._routes(), self._progress)
            else:
                self._write_configurations()
            self._write_other_pages()
            whole = True
        finally:
            self._folder.finish(whole)
            self._scratch.cleanup()
        if self._for_pages:
            warn_of_size(self._folder, self._progress)
        return self._folder.counts

    def _note_start_pages(self) -> None:
        """Notes the pages from which all others that are not documents can be reached."""
        urls = self._urls
        self._note([urls.site(name) for name in ("", "robots.txt", "sitemap.xml")])
        self._note([urls.site(".well-known/void")])
        static_files = self._selection.snapshot.overrides.files
        self._note([urls.static(name) for name in static_files if "vendor/" not in name])
        for dataset in self._selection.datasets:
            for release in dataset.stored:
                self._note(page_addresses(urls, dataset, release))
        for (dataset, version), release in self._selection.releases.items():
            for address in (urls.releases(dataset), urls.release(dataset, version)):
                self._note([address])
                self._note([with_query(address, output=extension) for extension in FORMATS])
                self._note([with_query(address, lang=tag) for tag in release.languages])
            previous = dataset.previous(release)
            if previous and self._for_pages:  # As the feed names it, without a language.
                self._note([urls.delta(dataset, previous.version, release.version)])

    def _write_downloads(self) -> None:
        for (dataset, version), release in self._selection.releases.items():
            for download in downloads_of(dataset, release).values():
                address = self._urls.release(dataset, version, f"download/{download.name}")
                name = self._selection.file_name(address)
                if self._selection.export.has_plain(version, download):
                    self._folder.put(name, b"".join(download.plain()))
                self._folder.put(f"{name}.zip", download.archive)

    def _carry_out(self, tasks: Sequence[Task], title: str) -> None:
        results: Iterator[Written]
        if cores() > 1 and len(tasks) > _FEW_TASKS:
            results = in_processes(self._make_writer, tasks, cores())
        else:
            results = map(self._writer.carry_out, tasks)
        for written in self._progress.track(results, title, len(tasks)):
            self._take_in(written)

    def _batches(self) -> Iterator[Batch]:
        for (dataset, version), release in self._selection.releases.items():
            iris = [release.root]
            if self._selection.export.has_pages(version):
                iris = documented_iris(release)
            if self._for_pages and version == LATEST:
                iris += _gone_from(dataset, set(iris))
            for start in range(0, len(iris), _RESOURCES_PER_BATCH):
                yield Batch(dataset.id, version, iris[start : start + _RESOURCES_PER_BATCH])

    def _write_other_pages(self) -> None:
        """Writes the pages that are waiting, then those that these link to, and so on."""
        while self._waiting:
            by_name = {self._selection.file_name(url): url for url in reversed(self._waiting)}
            urls = [url for name, url in by_name.items() if name not in self._folder.names]
            self._waiting = []
            starts = range(0, len(urls), _PAGES_PER_TASK)
            tasks = [urls[start : start + _PAGES_PER_TASK] for start in starts]
            self._carry_out(tasks, "Exporting the other pages")

    def _routes(self) -> list[Routes]:
        selection = self._selection
        return each_path_once(
            [
                routes_of(self._urls, dataset, selection.releases, self._progress)
                for dataset in selection.datasets
            ]
        )

    def _write_configurations(self) -> None:
        routes = self._routes()
        root = self._folder.root.resolve()
        for name, server in (("nginx.conf", nginx), ("apache.conf", apache)):
            text = server.configuration(root, unquote(self._urls.prefix), routes)
            self._folder.put(f"{SERVER_FOLDER}/{name}", text.encode())

    def _take_in(self, written: Written) -> None:
        for file in written.files:
            self._folder.record(file)
        self._note(sorted(written.links))

    def _note(self, urls: list[str]) -> None:
        for url in urls:
            if url not in self._seen and not is_below(url, self._selection.left_out):
                self._seen.add(url)
                self._waiting.append(url)


def _gone_from(dataset: Dataset, present: set[str]) -> list[str]:
    """The IRIs that only earlier releases describe."""
    earlier = {iri for release in dataset.stored[:-1] for iri in release.index.states(None)}
    return sorted({dataset.latest.own(iri) for iri in earlier} - present)
