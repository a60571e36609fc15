"""Where the stable URIs of an exported dataset lead."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.rdf.formats import DOCUMENT_FORMATS, RDF_XML
from lodserver.rdf.model.header import spellings_of_namespace
from lodserver.rdf.namespaces import namespace_base
from lodserver.site.paths import SITE_SEGMENTS
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web.http.negotiation import RDF_ENDINGS
from lodserver.web.pages import assets
from lodserver.web.urls import Urls

MEDIA_TYPES = {
    "html": "text/html",
    **{extension: format_.media_type for extension, format_ in DOCUMENT_FORMATS.items()},
    **{suffix[1:]: media_type for suffix, media_type in assets.MEDIA_TYPES.items()},
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "txt": "text/plain",
    "xml": "application/xml",
    "zip": "application/zip",
}


@dataclass(frozen=True)
class Routes:
    """Where a dataset's stable URIs lead: to the same path in `latest`, but for the exceptions."""

    mount: str  # Decoded, with any prefix of the site.
    languages: list[str]  # The default first.
    front: str  # The folder of the root's documents, if it shares its address with the front page.
    exceptions: dict[tuple[str, str], str]  # By decoded path and query, the documents' folder.
    answered: frozenset[str] = frozenset()  # Every decoded path that leads to a document.
    ontologies: frozenset[str] = frozenset()  # The folders of the documents that are whole ones.

    def ending_variable(self, path: str, folder: str) -> str:
        """Which of the `document_steps` says how the document that `path` leads to ends."""
        if folder not in self.ontologies:
            return "ending"
        if path.lower().endswith(RDF_ENDINGS):
            return "ontology_file"
        return "ontology"


def routes_of(
    urls: Urls,
    dataset: Dataset,
    exported: Mapping[tuple[Dataset, str], StoredRelease],
    progress: Progress,
) -> Routes:
    """The routes of a dataset. `exported` holds the releases by the version in their address."""
    prefix = unquote(urls.prefix)
    mount = prefix + dataset.mount
    releases = {}
    for (owner, version), release in exported.items():
        if owner is dataset:
            releases[version] = release
    latest = releases[LATEST]

    exceptions: dict[tuple[str, str], str] = {}
    answered = set()
    ontologies = _ontology_folders(urls, dataset, releases)
    for iri in _all_iris(releases):
        without_fragment, _, _ = iri.partition("#")
        address, _, query = without_fragment.partition("?")
        if not unquote(address).isprintable():
            continue
        target = dataset.described(unquote(address), query) or iri
        folder = urls.document(dataset, _holding_version(releases, target), target, "")
        for path in _stable_paths(dataset, address, prefix):
            answered.add(path)
            usual_folder = f"{mount}/version/latest{path.removeprefix(mount)}/"
            if f"{path}/".startswith(f"{mount}/version/"):
                progress.warn(
                    f"{iri} has documents, but a static server cannot lead to them from it."
                )
            elif query or unquote(folder) != usual_folder or folder in ontologies:
                exceptions.setdefault((path, query), folder)
    exceptions |= _version_iri_exceptions(urls, dataset, releases)

    home = urls.document(dataset, LATEST, latest.root, "")
    if dataset.mount:
        front = ""
        exceptions[mount, ""] = home
        exceptions[f"{mount}/", ""] = home
    else:
        front = home
        exceptions.pop((f"{mount}/", ""), None)
    answered.update(path for path, _query in exceptions)
    languages = sorted(latest.languages, key=lambda tag: tag != latest.default_language)
    return Routes(mount, languages, front, exceptions, frozenset(answered), ontologies)


def _ontology_folders(
    urls: Urls, dataset: Dataset, releases: Mapping[str, StoredRelease]
) -> frozenset[str]:
    """The folders whose about.rdf holds a whole release."""
    folders = set()
    for version, release in releases.items():
        if RDF_XML.extension in release.summary.missing_dumps:
            continue
        for whole in (release.root, release.paths.root, *release.summary.ontologies):
            if release.stands_for_whole(whole):
                for iri in spellings_of_namespace(whole):
                    folders.add(urls.document(dataset, version, iri, ""))
    return frozenset(folders)


def _all_iris(releases: Mapping[str, StoredRelease]) -> Iterator[str]:
    """Each IRI that any of the releases describes, once."""
    seen = set()
    for release in releases.values():
        for iri in release.index.states(None):
            if iri not in seen:
                seen.add(iri)
                yield iri


def _holding_version(releases: dict[str, StoredRelease], iri: str) -> str:
    """The newest version that has the resource's documents. That is `latest` if none has."""
    for version in (LATEST, *reversed(releases)):
        if releases[version].has_documents(iri):
            return version
    return LATEST


def _version_iri_exceptions(
    urls: Urls, dataset: Dataset, releases: Mapping[str, StoredRelease]
) -> dict[tuple[str, str], str]:
    """The exceptions that lead from each `owl:versionIRI` to its release."""
    prefix = unquote(urls.prefix)
    exceptions = {}
    for path, release in dataset.version_paths(prefix).items():
        # Below "version", a static server has the release's own pages.
        if release.version in releases and not path.startswith(f"{dataset.mount}/version/"):
            folder = urls.document(dataset, release.version, release.whole_iri or release.root, "")
            exceptions[prefix + path, ""] = folder
            exceptions[f"{prefix}{path}/", ""] = folder
    return exceptions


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
            _, _, below_root = in_site.partition("/")
            first_segment, _, _ = below_root.partition("/")
            if first_segment and first_segment not in SITE_SEGMENTS:
                paths.add(prefix + in_site)
    return paths


def each_path_once(all_routes: list[Routes]) -> list[Routes]:
    """The routes, with each path's exceptions left to one dataset alone.

    Where datasets describe the same IRI, its path belongs to the one that is mounted there.
    """
    owners: dict[str, Routes] = {}
    claims: dict[str, int] = {}
    for routes in all_routes:
        for path in routes.answered:
            is_under_mount = f"{path}/".startswith(f"{routes.mount}/")
            claim = len(routes.mount) if is_under_mount else -1
            if path not in owners or claim > claims[path]:
                owners[path] = routes
                claims[path] = claim
    settled = []
    for routes in all_routes:
        own_exceptions = {}
        for (path, query), folder in routes.exceptions.items():
            if owners[path] is routes:
                own_exceptions[path, query] = folder
        settled.append(replace(routes, exceptions=own_exceptions))
    return settled


def longest_mount_first(all_routes: Sequence[Routes]) -> list[tuple[int, Routes]]:
    """Each dataset's number and routes, in the order in which a server must try them."""
    numbers = sorted(range(len(all_routes)), key=lambda number: -len(all_routes[number].mount))
    return [(number, all_routes[number]) for number in numbers]
