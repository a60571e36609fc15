"""Every URL that the server hands out."""

import re
from functools import lru_cache
from urllib.parse import quote, urlencode, urlsplit

from werkzeug.urls import iri_to_uri

from lodserver.site.paths import Paths
from lodserver.site.settings import Settings
from lodserver.site.versions import LATEST
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.web.assets import Overrides

_SAFE = "/~+,:=@()"


_PLAIN = re.compile(r"[A-Za-z0-9_-]+(?:/[A-Za-z0-9_-]+)*")


def segments(paths: Paths, iri: str) -> str:
    """What stands between a release's address and a document's name."""
    prefix = paths.prefix
    if iri.startswith(prefix) and _PLAIN.fullmatch(iri, len(prefix)):
        return f"/{iri[len(prefix) :]}"
    return _escaped_segments(paths, iri)


def _segments_in(dataset: Dataset, version: str, iri: str) -> str:
    """`segments` in one release, whose namespace need not be that of `iri`."""
    release = dataset.release(version) or dataset.latest
    return segments(release.paths, release.own(iri))


@lru_cache(maxsize=4096)
def _escaped_segments(paths: Paths, iri: str) -> str:
    path = paths.path(iri)
    return f"/{quote(path, _SAFE)}" if path else ""


@lru_cache(maxsize=256)
def _quoted(mount: str) -> str:
    return quote(mount, _SAFE)


def with_query(url: str, /, **parameters: object) -> str:
    """Leaves out parameters that are empty, and the first page."""
    if not any(parameters.values()):
        return url
    given = {k: v for k, v in parameters.items() if v and (k, v) != ("page", 1)}
    return f"{url}?{urlencode(given, doseq=True, safe=':/', quote_via=quote)}" if given else url


@lru_cache(maxsize=16)
def as_uri(address: str) -> str:
    """The address in ASCII, as a header needs it."""
    return address if address.isascii() else iri_to_uri(address)


def public_prefix(settings: Settings) -> str:
    """The path of `base_url`, escaped and without a closing slash."""
    return urlsplit(as_uri(settings.base_url)).path.rstrip("/")


def public_origin(base_url: str, scheme: str, host: str) -> str:
    """The scheme and host of absolute addresses: those of `base_url`, or else of the request."""
    parts = urlsplit(as_uri(base_url))
    return f"{parts.scheme or scheme}://{parts.netloc or host}"


def path_in_site(path: str, prefix: str, catalog: Catalog) -> str:
    """A request's path without the site's prefix, which some proxies take off and some leave on."""
    if not f"{path}/".startswith(f"{prefix}/"):
        return path
    bare = path[len(prefix) :] or "/"
    # A dataset's mount may start like the prefix.
    if _is_below_a_mount(path, catalog) and not _is_below_a_mount(bare, catalog):
        return path
    return bare


def _is_below_a_mount(path: str, catalog: Catalog) -> bool:
    return any(dataset.mount for dataset, _ in catalog.mounted_over(path))


def document_name(extension: str, language: str = "") -> str:
    return ".".join(filter(None, ("about", language, extension)))


def document_iri(dataset: Dataset, version: str, iri: str, name: str) -> str:
    """A document's name in RDF, which is under the dataset's own namespace."""
    return f"{dataset.record.graph_name(version)}{_segments_in(dataset, version, iri)}/{name}"


class Urls:
    """Links start at the root, not the host, so they hold wherever the site is reached."""

    def __init__(self, prefix: str, overrides: Overrides) -> None:
        self.prefix = prefix
        self._fingerprint = overrides.fingerprint

    def site(self, path: str = "", **parameters: object) -> str:
        return with_query(f"{self.prefix}/{path}", **parameters)

    def static(self, name: str) -> str:
        return f"{self.prefix}/_static/{name}?v={self._fingerprint(name)}"

    def lookup(self, iri: str, version: str = "") -> str:
        return self.site("lookup", uri=iri, version=version)

    def pubby(self, kind: str, id_: str) -> str:
        return f"{self.prefix}/{kind}/{quote(id_, _SAFE + '%!$&*;')}"

    def sparql(self, dataset: Dataset | None = None, **parameters: object) -> str:
        return self.site(f"sparql/{dataset.id}" if dataset else "sparql", **parameters)

    def api(self, dataset: Dataset, resource: str = "", **parameters: object) -> str:
        return self.site(f"api/{dataset.id}/{resource}", **parameters)

    def reconcile(self, dataset: Dataset) -> str:
        return self.site(f"reconcile/{dataset.id}")

    def search(self, dataset: Dataset | None, version: str = LATEST, name: str = "search") -> str:
        return self.release(dataset, version, name) if dataset else self.site(name)

    def saved_query(self, dataset: Dataset | None, name: str, **parameters: object) -> str:
        return with_query(f"{self.sparql(dataset)}/queries/{quote(name, '')}", **parameters)

    def releases(self, dataset: Dataset, path: str = "", /, **parameters: object) -> str:
        url = f"{self.prefix}{_quoted(dataset.mount)}/version{path and '/'}{path}"
        return with_query(url, **parameters) if parameters else url

    def release(
        self, dataset: Dataset, version: str = LATEST, path: str = "", **parameters: object
    ) -> str:
        return self.releases(dataset, f"{version}{path and '/'}{path}", **parameters)

    def delta(
        self, dataset: Dataset, old: str, new: str, name: str = "", **parameters: object
    ) -> str:
        return self.release(dataset, old, f"delta/{new}{name and '/'}{name}", **parameters)

    def stable(self, dataset: Dataset, iri: str) -> str:
        """Where a resource's IRI resolves on this server."""
        if dataset.pubby_rule and iri.startswith(dataset.pubby_rule.target):
            # Two slashes at the start would name a host.
            return "/" + quote(urlsplit(iri).path, _SAFE + "%").lstrip("/")
        path = _segments_in(dataset, LATEST, iri)
        if "~" in path or "#" in iri or path.startswith("/version") or not dataset.mount + path:
            return self.lookup(iri)
        return self.prefix + _quoted(dataset.mount) + path

    def document(self, dataset: Dataset, version: str, iri: str, name: str) -> str:
        below = _segments_in(dataset, version, iri)
        return f"{self.prefix}{_quoted(dataset.mount)}/version/{version}{below}/{name}"

    def page(self, dataset: Dataset, version: str, iri: str, language: str) -> str:
        return self.document(dataset, version, iri, f"about.{language}.html")

    def home(self, dataset: Dataset, language: str, version: str = LATEST) -> str:
        release = dataset.release(version) or dataset.latest
        return self.page(dataset, version, release.root, release.language_for(language))
