"""Where the stable URIs of an exported dataset lead."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.rdf.formats import FORMATS
from lodserver.site.paths import namespace_base
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web import assets
from lodserver.web.urls import Urls

MEDIA_TYPES = {
    "html": "text/html",
    **{extension: format_.media_type for extension, format_ in FORMATS.items()},
    **{suffix[1:]: media_type for suffix, media_type in assets.MEDIA_TYPES.items()},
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


def routes_of(
    urls: Urls,
    dataset: Dataset,
    exported: Mapping[tuple[Dataset, str], StoredRelease],
    progress: Progress,
) -> Routes:
    mount, base = unquote(urls.prefix) + dataset.mount, namespace_base(dataset.record.namespace)
    releases = {version: r for (owner, version), r in exported.items() if owner is dataset}
    latest = releases[LATEST]
    exceptions: dict[tuple[str, str], str] = {}
    for iri in dict.fromkeys(
        i for release in releases.values() for i in release.index.states(None)
    ):
        address, _, query = iri.partition("#")[0].partition("?")
        if not address.startswith(f"{base}/") or not unquote(address).isprintable():
            continue
        rest = unquote(address.removeprefix(base))
        target = dataset.resolve(rest, query) or iri
        holders = [v for v in (LATEST, *reversed(releases)) if releases[v].has_documents(target)]
        folder = urls.document(dataset, holders[0] if holders else LATEST, target, "")
        if rest.startswith("/version/") or rest == "/version":
            progress.warn(f"{iri} has documents, but a static server cannot lead to them from it.")
        elif query or unquote(folder) != f"{mount}/version/latest{rest}/":
            exceptions[mount + rest, query] = folder
    home = urls.document(dataset, LATEST, latest.root, "")
    exceptions |= {(path, ""): home for path in (mount, f"{mount}/") if dataset.mount}
    languages = sorted(latest.languages, key=lambda tag: tag != latest.default_language)
    if not dataset.mount:
        exceptions.pop((f"{mount}/", ""), None)
    return Routes(mount, languages, "" if dataset.mount else home, exceptions)
