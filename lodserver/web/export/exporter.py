"""Asking the application for every document and page, and writing each as a file."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from werkzeug.test import create_environ

from lodserver.errors import LodserverError, SiteError, suggestion
from lodserver.progress import Progress
from lodserver.rdf.formats import COMPACT_JSON_LD, FORMATS
from lodserver.site.folder import Site
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.description import incoming
from lodserver.vocab.release import StoredRelease
from lodserver.web.app import create_app
from lodserver.web.downloads import downloads_of
from lodserver.web.export import apache, nginx
from lodserver.web.export.files import SERVER_FOLDER, ExportFolder
from lodserver.web.export.names import file_name, is_below, local_links, with_static_links
from lodserver.web.export.routes import Routes, each_path_once, routes_of
from lodserver.web.middleware import SNAPSHOT
from lodserver.web.shortcut import with_shortcut
from lodserver.web.urls import Urls, as_uri, document_name, public_prefix, with_query
from lodserver.web.visit import EXPORTING


class Exporter:
    def __init__(
        self,
        site: Site,
        folder: Path,
        dataset: str | None,
        versions: Collection[str],
        progress: Progress,
    ) -> None:
        app = create_app(site.root)
        snapshot = app.extensions["live"].snapshot
        # Past the cache, so that the site is seen in one state throughout.
        self._application = with_shortcut(partial(type(app).wsgi_app, app))
        catalog, settings = snapshot.catalog, snapshot.settings
        stored: dict[str, Dataset] = {id_: d for id_, d in catalog.datasets.items() if d.stored}
        if not stored or (dataset and dataset not in stored):
            advice = suggestion(dataset or "", stored)
            raise SiteError(f"Only a dataset published from files can be exported. {advice}")
        self._datasets = [stored[dataset]] if dataset else list(stored.values())
        catalog.datasets = {d.id: d for d in self._datasets}  # So that nothing leads to the others.
        for own in (d for d in self._datasets if d.pubby_rule):
            progress.warn(
                f"Pubby's addresses for '{own.id}' need the live server, and are left out."
            )
        known = [LATEST, *(version for d in self._datasets for version in d.releases)]
        for version in set(versions).difference(known):
            raise SiteError(f"There is no release {version}. {suggestion(version, known)}")
        public = urlsplit(
            as_uri(settings.base_url or endpoint_iri(self._datasets[0].record, settings))
        )
        self._urls = Urls(public_prefix(settings), snapshot.overrides)
        origin = f"{public.scheme}://{public.netloc}" if public.netloc else "http://localhost"
        self._environ = create_environ(base_url=origin) | {SNAPSHOT: snapshot, EXPORTING: True}
        self._chosen = {
            (d, version): release
            for d in self._datasets
            for version, release in [(LATEST, d.stored[-1]), *((r.version, r) for r in d.stored)]
            if not versions or version in (LATEST, *versions)
        }
        self._left_out = tuple(
            f"{self._urls.release(d, version)}/"
            for d in catalog.datasets.values()
            for version in (LATEST, *d.releases)
            if (d, version) not in self._chosen
        )
        self._own_files = [name for name in snapshot.overrides.files if "vendor/" not in name]
        self._progress = progress
        self._folder = ExportFolder(folder, progress)
        self._waiting: list[str] = []
        self._seen: set[str] = set()

    def run(self) -> Counter[str]:
        whole = False
        try:
            self._write_all()
            whole = True
        finally:
            self._folder.finish(whole)
        return self._folder.counts

    def _write_all(self) -> None:
        urls, folder = self._urls, self._folder
        self._note(urls.site(), urls.site("robots.txt"), urls.site("sitemap.xml"))
        self._note(urls.site(".well-known/void"), *map(urls.static, self._own_files))
        for (dataset, version), release in self._chosen.items():
            for download in downloads_of(dataset, release).values():
                name = file_name(urls.release(dataset, version, f"download/{download.name}"))
                folder.put(name, b"".join(download.plain()))
                folder.put(f"{name}.zip", download.archive)
            for address in (urls.releases(dataset), urls.release(dataset, version)):
                self._note(address, *(with_query(address, output=e) for e in FORMATS))
                self._note(*(with_query(address, lang=tag) for tag in release.languages))
            title = f"Exporting {dataset.id} {version}"
            for iri in self._progress.track(_described(release), title):
                for url in self._documents(dataset, version, release, iri):
                    self._export(url)
        for url in self._progress.track(self._waiting, "Exporting the other pages"):
            if file_name(url) not in folder.names:
                self._export(url)
        routes = [routes_of(urls, d, self._chosen, self._progress) for d in self._datasets]
        self._configure(each_path_once(routes))

    def _configure(self, routes: list[Routes]) -> None:
        root = self._folder.root.resolve()
        for name, server in (("nginx.conf", nginx), ("apache.conf", apache)):
            text = server.configuration(root, unquote(self._urls.prefix), routes)
            self._folder.put(f"{SERVER_FOLDER}/{name}", text.encode())

    def _documents(
        self, dataset: Dataset, version: str, release: StoredRelease, iri: str
    ) -> Iterator[str]:
        base = self._urls.document(dataset, version, iri, "")
        yield from (base + document_name("html", language) for language in release.languages)
        names = [document_name(e, tag) for e in FORMATS for tag in ("", *release.languages)]
        names.append(document_name(COMPACT_JSON_LD.extension))
        page = 0
        while page == 0 or incoming(release, iri, page).has_next:
            page += 1
            yield from (with_query(base + name, page=page) for name in names)

    def _note(self, *urls: str) -> None:
        new = [url for url in urls if url not in self._seen and not is_below(url, self._left_out)]
        self._seen.update(new)
        self._waiting += new

    def _export(self, url: str) -> None:
        path, _, query = url.partition("?")
        started: list[Any] = []
        environ = self._environ | {
            "PATH_INFO": unquote(path, "latin-1"),
            "QUERY_STRING": query,
        }
        body = b"".join(self._application(environ, lambda *start: started.extend(start)))  # type: ignore[arg-type]
        if started[0].startswith("5"):
            raise LodserverError(f"{url} failed with status {started[0]}. Run 'lodserver verify'.")
        if not started[0].startswith("200"):
            return  # A format that cannot express this resource.
        if dict(started[1])["Content-Type"].startswith("text/html"):
            html = body.decode()
            links = local_links(html)
            self._note(*sorted(link for link in links if "/about." not in link or "?" in link))
            body = with_static_links(html, self._left_out).encode()
        elif path.endswith("/sitemap.xml"):
            self._note(*(urlsplit(part.partition("<")[0]).path for part in _locations(body)))
        self._folder.put(file_name(url), body)


def _locations(sitemap: bytes) -> list[str]:
    return sitemap.decode().split("<loc>")[1:]


def _described(release: StoredRelease) -> list[str]:
    """Every IRI that has documents."""
    iris = list(release.index.states(None))
    return list(dict.fromkeys([release.root, *iris, *(iri.partition("#")[0] for iri in iris)]))
