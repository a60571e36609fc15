"""Where a dataset is mounted, and the path of each IRI's documents within a release."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote, urlsplit

from lodserver.rdf.namespaces import namespace_base, namespace_prefix
from lodserver.site.archive import DatasetRecord
from lodserver.site.settings import Settings

# First segments of the URLs that belong to the site as a whole.
SITE_SEGMENTS = frozenset(
    {".well-known", "_static", "api", "favicon.ico", "healthz", "lookup", "metrics"}
    | {"opensearch.xml", "reconcile", "robots.txt", "search", "sitemap.xml", "sparql", "suggest"}
)
_OUTSIDE = "~/"  # Starts the path of an IRI that is not in the namespace.
# Servers decode percent escapes, and clients drop dot segments and double slashes, so whatever
# would not arrive intact is written with a tilde.
_UNSAFE = re.compile(
    r"[^A-Za-z0-9._+,:=@()/\u00a1-\U0010ffff-]|^/|/(?=/|$)|(?<![^/])\.(?=\.?(/|$))"
)
_ESCAPES = re.compile(r"(?:~[0-9A-F]{2})+")


def graph_base(namespace: str) -> str:
    """What the names of a dataset's own graphs start with."""
    base = namespace_base(namespace)
    # Of a namespace such as `topic:`, the base alone is no IRI.
    if ":" not in base:
        return f"{base}:"
    return f"{base}/"


def mounts(datasets: Iterable[DatasetRecord], settings: Settings) -> dict[str, str]:
    """Each dataset's path, decoded and without a closing slash. The root is ""."""
    taken: dict[str, str] = {}
    paths: set[str] = set()
    above_releases: set[str] = set()  # Paths among whose releases a taken one would lie.
    # Datasets whose path is set choose first.
    for dataset in sorted(datasets, key=lambda dataset: not settings.dataset(dataset.id).path):
        wanted = _wanted_paths(dataset, settings)
        for path in filter(_is_allowed, wanted):
            holders = _holders_of(path)
            if path not in paths and path not in above_releases and paths.isdisjoint(holders):
                taken[dataset.id] = path
                paths.add(path)
                above_releases.update(holders)
                break
    return taken


def _wanted_paths(dataset: DatasetRecord, settings: Settings) -> list[str]:
    """The paths at which a dataset could be mounted, the best first."""
    wanted = []
    configured = settings.dataset(dataset.id).path
    if configured:
        wanted.append(configured.rstrip("/"))
    if dataset.namespace.startswith(("http://", "https://")):
        base = namespace_base(dataset.namespace)
        site_address = settings.base_url.rstrip("/")
        if site_address and f"{base}/".startswith(f"{site_address}/"):
            wanted.append(unquote(base.removeprefix(site_address)))
        else:
            wanted.append(unquote(urlsplit(base).path))
    return [*wanted, f"/{dataset.id}", f"/datasets/{dataset.id}"]


def _is_allowed(path: str) -> bool:
    """Whether a dataset can be at `path` without hiding a page of the site."""
    segments = path.split("/")[1:]
    if segments and segments[0] in SITE_SEGMENTS:
        return False
    return not any(segment in ("", ".", "..") for segment in segments)


def _holders_of(path: str) -> list[str]:
    """The paths among whose releases this one would lie."""
    return [path[: found.start()] for found in re.finditer(r"/version(?=/|$)", path)]


@dataclass(frozen=True)
class Paths:
    """Turns a dataset's IRIs into paths within a release, and back.

    It depends on nothing but the namespace, so a path is the same in every generation.
    """

    namespace: str

    @cached_property
    def root(self) -> str:
        """The IRI whose path is empty."""
        return self.namespace.removesuffix("#")

    @cached_property
    def prefix(self) -> str:
        """What the IRIs in the namespace start with, up to and with the separator."""
        return namespace_prefix(self.namespace)

    def path(self, iri: str) -> str:
        """The path of any IRI, whether it is in the namespace or not."""
        if iri == self.root:
            return ""
        if iri.startswith(self.prefix) and iri != self.prefix:
            return _escape(iri[len(self.prefix) :])
        return _OUTSIDE + _escape(iri)

    def iri(self, path: str) -> str | None:
        """The IRI whose path this is, if any."""
        if not path:
            return self.root
        if path.startswith(_OUTSIDE):
            iri = _unescape(path.removeprefix(_OUTSIDE))
        else:
            iri = self.prefix + _unescape(path)
        # An IRI has one path only, and a blank node has none.
        if self.path(iri) != path or iri.startswith("_:"):
            return None
        return iri


def _escape(text: str) -> str:
    return _UNSAFE.sub(_as_escapes, text)


def _as_escapes(unsafe: re.Match[str]) -> str:
    return "".join(f"~{byte:02X}" for byte in unsafe[0].encode())


def _unescape(text: str) -> str:
    return _ESCAPES.sub(_as_characters, text)


def _as_characters(escapes: re.Match[str]) -> str:
    hexadecimal = escapes[0].replace("~", "")
    return bytes.fromhex(hexadecimal).decode(errors="replace")


def endpoint_iri(dataset: DatasetRecord, settings: Settings) -> str:
    """The dataset's SPARQL endpoint: at `base_url`, or else on the host of its namespace."""
    parts = urlsplit(dataset.namespace)
    if settings.base_url:
        start = f"{settings.base_url.rstrip('/')}/"
    elif parts.netloc:
        start = f"{parts.scheme}://{parts.netloc}/"
    else:
        start = graph_base(dataset.namespace)
    return f"{start}sparql/{dataset.id}"
