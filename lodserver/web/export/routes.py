"""Where the stable URIs of an exported dataset lead."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.rdf.formats import DOCUMENT_FORMATS
from lodserver.site.paths import SITE_SEGMENTS, namespace_base
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web import assets
from lodserver.web.urls import Urls

MEDIA_TYPES = {
    "html": "text/html",
    **{extension: format_.media_type for extension, format_ in DOCUMENT_FORMATS.items()},
    **{suffix[1:]: media_type for suffix, media_type in assets.MEDIA_TYPES.items()},
    "csv": "text/csv",
    "txt": "text/plain",
    "xml": "application/xml",
    "zip": "application/zip",
}


@dataclass(frozen=True)
class Routes:
    """A path below `mount` leads to the same path in `latest`, but for the exceptions."""

    mount: str  # Decoded, with any prefix of the site.
    languages: list[str]  # The default first.
    front: str  # The folder of the root's documents, if it shares its address with the front page.
    exceptions: dict[tuple[str, str], str]  # By decoded path and query, the documents' folder.
    answered: frozenset[str] = frozenset()  # Every decoded path that leads to a document.


def routes_of(
    urls: Urls,
    dataset: Dataset,
    exported: Mapping[tuple[Dataset, str], StoredRelease],
    progress: Progress,
) -> Routes:
    mount = unquote(urls.prefix) + dataset.mount
    releases = {version: r for (owner, version), r in exported.items() if owner is dataset}
    latest = releases[LATEST]
    exceptions: dict[tuple[str, str], str] = {}
    answered = set()
    for iri in dict.fromkeys(
        i for release in releases.values() for i in release.index.states(None)
    ):
        address, _, query = iri.partition("#")[0].partition("?")
        if not unquote(address).isprintable():
            continue
        target = dataset.described(unquote(address), query) or iri
        holders = [v for v in (LATEST, *reversed(releases)) if releases[v].has_documents(target)]
        folder = urls.document(dataset, holders[0] if holders else LATEST, target, "")
        for path in _stable_paths(dataset, address, unquote(urls.prefix)):
            answered.add(path)
            rest = path.removeprefix(mount)
            if path.startswith(mount) and f"{rest}/".startswith("/version/"):
                progress.warn(
                    f"{iri} has documents, but a static server cannot lead to them from it."
                )
            elif query or unquote(folder) != f"{mount}/version/latest{rest}/":
                exceptions.setdefault((path, query), folder)
    for path, release in dataset.version_paths(unquote(urls.prefix)).items():
        # Below "version", a static server has the release's own pages.
        if release.version in releases and not path.startswith(f"{dataset.mount}/version/"):
            folder = urls.document(dataset, release.version, release.whole_iri or release.root, "")
            exceptions |= {(unquote(urls.prefix) + path + end, ""): folder for end in ("", "/")}
    home = urls.document(dataset, LATEST, latest.root, "")
    exceptions |= {(path, ""): home for path in (mount, f"{mount}/") if dataset.mount}
    languages = sorted(latest.languages, key=lambda tag: tag != latest.default_language)
    if not dataset.mount:
        exceptions.pop((f"{mount}/", ""), None)
    return Routes(
        mount,
        languages,
        "" if dataset.mount else home,
        exceptions,
        frozenset(answered | {path for path, _ in exceptions}),
    )


def _stable_paths(dataset: Dataset, address: str, prefix: str) -> set[str]:
    """The decoded paths at which the live server answers for an IRI without fragment and query."""
    paths = set()
    for namespace in dataset.record.namespaces:
        base = namespace_base(namespace)
        if address.startswith(f"{base}/"):
            paths.add(prefix + dataset.mount + unquote(address.removeprefix(base)))
    for origin in dataset.origins:
        if address.startswith(f"{origin}/"):
            own = unquote(address.removeprefix(origin))
            in_site = own.removeprefix(prefix)
            if in_site.split("/")[1:2] not in ([], [""], *([name] for name in SITE_SEGMENTS)):
                paths.add(prefix + in_site)
    return paths


def each_path_once(all_routes: list[Routes]) -> list[Routes]:
    """Where datasets describe the same IRI, its path is that of the one that is mounted there."""
    owners: dict[str, Routes] = {}
    claims: dict[str, int] = {}
    for routes in all_routes:
        for path in routes.answered:
            is_under_mount = f"{path}/".startswith(f"{routes.mount}/")
            claim = len(routes.mount) if is_under_mount else -1
            if path not in owners or claim > claims[path]:
                owners[path], claims[path] = routes, claim
    return [
        replace(r, exceptions={k: v for k, v in r.exceptions.items() if owners[k[0]] is r})
        for r in all_routes
    ]
