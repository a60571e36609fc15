"""Every URL that the server hands out."""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, urlencode, urlsplit

from werkzeug.urls import iri_to_uri

from lodserver.site.paths import Paths
from lodserver.site.settings import Settings
from lodserver.site.versions import LATEST
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.web.pages.assets import Overrides

_SAFE = "/~+,:=@()"  # Characters that a path holds as they are.
_PLAIN = re.compile(r"[A-Za-z0-9_-]+(?:/[A-Za-z0-9_-]+)*")  # A path that needs no escapes.


class HeaderLink(NamedTuple):
    """One entry of a Link header."""

    address: str
    relation: str
    attributes: str = ""  # Each starts with "; ".


def segments(paths: Paths, iri: str) -> str:
    """The part of a document's address between the release's address and the name."""
    prefix = paths.prefix
    if iri.startswith(prefix) and _PLAIN.fullmatch(iri, len(prefix)):
        return f"/{iri[len(prefix) :]}"
    return _escaped_segments(paths, iri)


def _segments_in(dataset: Dataset, version: str, iri: str) -> str:
    """The `segments` of an IRI in one release, whose namespace need not be that of `iri`."""
    release = dataset.release(version) or dataset.latest
    return segments(release.paths, release.own(iri))


@lru_cache(maxsize=4096)
def _escaped_segments(paths: Paths, iri: str) -> str:
    path = paths.path(iri)
    if not path:
        return ""
    return f"/{quote(path, _SAFE)}"


@lru_cache(maxsize=256)
def _quoted(mount: str) -> str:
    return quote(mount, _SAFE)


def with_query(url: str, /, **parameters: object) -> str:
    """The URL with a query. Empty parameters are left out, and so is the number of page 1."""
    if parameters.get("page") == 1:
        del parameters["page"]
    if not any(parameters.values()):
        return url
    given = {name: value for name, value in parameters.items() if value}
    query = urlencode(given, doseq=True, safe=":/", quote_via=quote)
    return f"{url}?{query}"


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
    is_of_site = bare.startswith("/_static/") or _is_below_a_mount(bare, catalog)
    if _is_below_a_mount(path, catalog) and not is_of_site:
        return path
    return bare


def _is_below_a_mount(path: str, catalog: Catalog) -> bool:
    return any(dataset.mount for dataset, _ in catalog.mounted_over(path))


def document_name(extension: str, language: str = "") -> str:
    """The last segment of a document's address, such as about.ttl or about.en.html."""
    name = "about"
    if language:
        name += f".{language}"
    if extension:
        name += f".{extension}"
    return name


def document_iri(dataset: Dataset, version: str, iri: str, name: str) -> str:
    """A document's name in RDF, which is under the dataset's own namespace."""
    return f"{dataset.record.graph_name(version)}{_segments_in(dataset, version, iri)}/{name}"


class Urls:
    """Builds the address of each kind of page.

    Addresses are paths without scheme and host, so they hold wherever the site is reached.
    """

    def __init__(self, prefix: str, overrides: Overrides) -> None:
        self.prefix = prefix
        self._fingerprint = overrides.fingerprint

    def site(self, path: str = "", **parameters: object) -> str:
        """The address of a page that belongs to no dataset."""
        return with_query(f"{self.prefix}/{path}", **parameters)

    def static(self, name: str) -> str:
        """The address of a style sheet, script or image, which changes with its content."""
        return f"{self.prefix}/_static/{name}?v={self._fingerprint(name)}"

    def lookup(self, iri: str, version: str = "") -> str:
        """The address that leads to the documents of any described IRI."""
        return self.site("lookup", uri=iri, version=version)

    def pubby(self, kind: str, id_: str) -> str:
        """A resource's address in Pubby's style. `kind` is "page" or "data"."""
        return f"{self.prefix}/{kind}/{quote(id_, _SAFE + '%!$&*;')}"

    def sparql(self, dataset: Dataset | None = None, **parameters: object) -> str:
        """The SPARQL endpoint of a dataset, or of the whole site."""
        if dataset:
            return self.site(f"sparql/{dataset.id}", **parameters)
        return self.site("sparql", **parameters)

    def api(self, dataset: Dataset, resource: str = "", **parameters: object) -> str:
        """The dataset's terminology service, or one of its resources."""
        return self.site(f"api/{dataset.id}/{resource}", **parameters)

    def reconcile(self, dataset: Dataset) -> str:
        """The dataset's reconciliation service."""
        return self.site(f"reconcile/{dataset.id}")

    def search(self, dataset: Dataset | None, version: str = LATEST, name: str = "search") -> str:
        """The search in a release, or in the whole site. With the name "suggest", suggestions."""
        if dataset:
            return self.release(dataset, version, name)
        return self.site(name)

    def search_index(self, dataset: Dataset, language: str) -> str:
        """The file that an export for Pages searches, in the nearest language that there is."""
        return self.release(dataset, LATEST, f"search-{dataset.latest.language_for(language)}.json")

    def saved_query(self, dataset: Dataset | None, name: str, **parameters: object) -> str:
        """The address that runs a saved SPARQL query."""
        return with_query(f"{self.sparql(dataset)}/queries/{quote(name, '')}", **parameters)

    def releases(self, dataset: Dataset, path: str = "", /, **parameters: object) -> str:
        """The list of a dataset's releases, or a path below it."""
        url = f"{self.prefix}{_quoted(dataset.mount)}/version"
        if path:
            url += f"/{path}"
        if parameters:
            url = with_query(url, **parameters)
        return url

    def release(
        self, dataset: Dataset, version: str = LATEST, path: str = "", **parameters: object
    ) -> str:
        """The page of a release, or a path below it."""
        below = f"{version}/{path}" if path else version
        return self.releases(dataset, below, **parameters)

    def delta(
        self, dataset: Dataset, old: str, new: str, name: str = "", **parameters: object
    ) -> str:
        """The changes between two releases, or one of their documents."""
        path = f"delta/{new}"
        if name:
            path += f"/{name}"
        return self.release(dataset, old, path, **parameters)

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
        """The address of the resource's document called `name`."""
        below = _segments_in(dataset, version, iri)
        return f"{self.prefix}{_quoted(dataset.mount)}/version/{version}{below}/{name}"

    def page(self, dataset: Dataset, version: str, iri: str, language: str) -> str:
        """The address of the resource's HTML page in one language."""
        return self.document(dataset, version, iri, f"about.{language}.html")

    def home(self, dataset: Dataset, language: str, version: str = LATEST) -> str:
        """The start page of a release, in the nearest language that it has."""
        release = dataset.release(version) or dataset.latest
        return self.page(dataset, version, release.root, release.language_for(language))
