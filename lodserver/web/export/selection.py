"""Which datasets and releases an export holds."""

from collections.abc import Collection
from urllib.parse import urlsplit

from lodserver.errors import SiteError, suggestion
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web.server.reloading import Snapshot
from lodserver.web.urls import Urls, as_uri, public_prefix


class Selection:
    def __init__(self, snapshot: Snapshot, id_: str | None, versions: Collection[str]) -> None:
        """Takes all other datasets out of the snapshot, so that no page leads to them."""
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
                if not versions or release.version in versions:
                    self.releases[dataset, release.version] = release
                else:
                    left_out.append(f"{self.urls.release(dataset, release.version)}/")
        self.left_out = tuple(left_out)  # What the addresses of the other releases start with.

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
