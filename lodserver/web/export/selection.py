"""Which datasets and releases an export holds."""

import re
from collections.abc import Collection
from urllib.parse import urlsplit

from lodserver.errors import SiteError, suggestion
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web.export.names import file_name
from lodserver.web.exporting import Export
from lodserver.web.server.reloading import Snapshot
from lodserver.web.urls import Urls, as_uri, public_prefix

_IN_A_RELEASE = re.compile(r"(?P<release>.*?/version/[^/]+)(?P<rest>/.+)")
_FILTERS = re.compile(
    r"(^|&)(type|category|property|languages)="
)  # Of a report, which multiply its pages.


class Selection:
    def __init__(
        self,
        snapshot: Snapshot,
        id_: str | None,
        versions: Collection[str],
        for_pages: bool = False,
    ) -> None:
        """Takes all other datasets out of the snapshot, so that no page leads to them."""
        if for_pages and not snapshot.settings.base_url:
            raise SiteError(
                "An export for Pages needs the site's public address. In lodserver.toml, write "
                'the likes of base_url = "https://name.github.io/repository".'
            )
        self.export = Export(for_pages, tuple(versions))
        self.snapshot = snapshot
        self.urls = Urls(public_prefix(snapshot.settings), snapshot.overrides)
        self.datasets = _exported_datasets(snapshot, id_)
        snapshot.catalog.datasets = {dataset.id: dataset for dataset in self.datasets}
        _check_versions(self.datasets, versions)
        # By dataset, and by the version that stands in the address.
        self.releases: dict[tuple[Dataset, str], StoredRelease] = {}
        left_out = []
        for dataset in self.datasets:
            self.releases[dataset, LATEST] = dataset.stored[-1]
            for release in dataset.stored:
                if self.export.has_downloads(release.version):
                    self.releases[dataset, release.version] = release
                else:
                    left_out.append(f"{self.urls.release(dataset, release.version)}/")
        self.left_out = tuple(left_out)  # What the addresses of the other releases start with.
        # In an export for Pages, the releases whose resources have no pages, by their addresses.
        self._brief = {
            self.urls.release(dataset, version): (dataset, release)
            for (dataset, version), release in self.releases.items()
            if not self.export.has_pages(version)
        }

    def file_name(self, url: str) -> str:
        """The path of an address's file. For Pages the folder itself is what `base_url` names."""
        return file_name(url.removeprefix(self.urls.prefix) if self.export.for_pages else url)

    def moved(self, url: str) -> str:
        """Where a link leads in an export for Pages, or "" if that has no such page."""
        path, _, query = url.partition("?")
        if "/delta/" in path and "/about." not in path:
            if path.endswith((".csv", ".json")):
                return path if path.endswith(".csv") else ""  # Both would say the same.
            return "" if _FILTERS.search(query) else url
        found = _IN_A_RELEASE.match(path)
        if not found or found["release"] not in self._brief:
            return url
        dataset, release = self._brief[found["release"]]
        if found["rest"].startswith("/download/"):
            return url
        if release is dataset.latest:
            return self.urls.release(dataset) + url.removeprefix(found["release"])
        start = self.urls.document(dataset, release.version, release.root, "about.")
        return url if path.startswith(start) else ""

    @property
    def origin(self) -> str:
        """The scheme and host of absolute addresses: those of `base_url`, or of the namespace."""
        settings = self.snapshot.settings
        address = settings.base_url or endpoint_iri(self.datasets[0].record, settings)
        parts = urlsplit(as_uri(address))
        return f"{parts.scheme}://{parts.netloc}" if parts.netloc else "http://localhost"


def _exported_datasets(snapshot: Snapshot, id_: str | None) -> list[Dataset]:
    stored = {}
    for dataset in snapshot.catalog.datasets.values():
        if not dataset.settings.endpoint:
            stored[dataset.id] = dataset
    if not stored or (id_ and id_ not in stored):
        advice = suggestion(id_ or "", stored)
        raise SiteError(f"Only a dataset published from files can be exported. {advice}")
    return [stored[id_]] if id_ else list(stored.values())


def _check_versions(datasets: list[Dataset], versions: Collection[str]) -> None:
    known = [LATEST]
    for dataset in datasets:
        known += dataset.releases
    for version in versions:
        if version not in known:
            raise SiteError(f"There is no release {version}. {suggestion(version, known)}")
