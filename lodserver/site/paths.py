"""Where a dataset is mounted, and the path of each IRI's documents within a release."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote, urlsplit

from lodserver.rdf.namespaces import namespace_base as namespace_base
from lodserver.site.archive import DatasetRecord
from lodserver.site.settings import Settings

# First segments of the URLs that belong to the site as a whole.
SITE_SEGMENTS = frozenset(
    {".well-known", "_static", "api", "favicon.ico", "healthz", "lookup", "metrics"}
    | {"opensearch.xml", "reconcile", "robots.txt", "search", "sitemap.xml", "sparql", "suggest"}
)
_OUTSIDE = "~/"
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
    return f"{base}/" if ":" in base else f"{base}:"


def mounts(datasets: Iterable[DatasetRecord], settings: Settings) -> dict[str, str]:
    """Each dataset's path, decoded and without a closing slash. The root is ""."""
    taken: dict[str, str] = {}
    public = settings.base_url.rstrip("/")
    for dataset in sorted(datasets, key=lambda d: not settings.dataset(d.id).path):
        wanted = [f"/{dataset.id}", f"/datasets/{dataset.id}"]
        if dataset.namespace.startswith(("http://", "https://")):
            base = namespace_base(dataset.namespace)
            inside = public and f"{base}/".startswith(f"{public}/")
            wanted.insert(0, unquote(base[len(public) :] if inside else urlsplit(base).path))
        if configured := settings.dataset(dataset.id).path:
            wanted.insert(0, configured.rstrip("/"))
        taken[dataset.id] = next(path for path in wanted if _is_free(path, taken.values()))
    return taken


def _is_free(path: str, taken: Iterable[str]) -> bool:
    segments = path.split("/")[1:]
    if {"", ".", ".."}.intersection(segments) or SITE_SEGMENTS.intersection(segments[:1]):
        return False
    return not any(
        path == other
        or f"{path}/".startswith(f"{other}/version/")
        or f"{other}/".startswith(f"{path}/version/")
        for other in taken
    )


@dataclass(frozen=True)
class Paths:
    """Depends on nothing but the namespace, so a path is the same in every generation."""

    namespace: str

    @cached_property
    def root(self) -> str:
        return self.namespace.removesuffix("#")

    @cached_property
    def prefix(self) -> str:
        return self.namespace if self.namespace.endswith(("/", "#", ":")) else f"{self.namespace}/"

    def path(self, iri: str) -> str:
        if iri == self.root:
            return ""
        if iri.startswith(self.prefix) and iri != self.prefix:
            return _escape(iri[len(self.prefix) :])
        return _OUTSIDE + _escape(iri)

    def iri(self, path: str) -> str | None:
        """The IRI whose path this is, if any."""
        if not path:
            return self.root
        text = _ESCAPES.sub(
            lambda match: bytes.fromhex(match[0].replace("~", "")).decode(errors="replace"),
            path.removeprefix(_OUTSIDE),
        )
        iri = text if path.startswith(_OUTSIDE) else self.prefix + text
        return iri if self.path(iri) == path and not iri.startswith("_:") else None


def _escape(text: str) -> str:
    return _UNSAFE.sub(lambda match: "".join(f"~{byte:02X}" for byte in match[0].encode()), text)


def endpoint_iri(dataset: DatasetRecord, settings: Settings) -> str:
    """The dataset's SPARQL endpoint: at `base_url`, or else on the host of its namespace."""
    parts = urlsplit(dataset.namespace)
    start = f"{parts.scheme}://{parts.netloc}/" if parts.netloc else graph_base(dataset.namespace)
    if settings.base_url:
        start = f"{settings.base_url.rstrip('/')}/"
    return f"{start}sparql/{dataset.id}"
