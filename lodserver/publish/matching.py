"""Which dataset a new release belongs to."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from lodserver.errors import SiteError
from lodserver.publish.intake import Candidate
from lodserver.publish.profiles import Profile
from lodserver.rdf.namespaces import namespace_base
from lodserver.site.archive import DatasetRecord, Manifest, ReleaseRecord
from lodserver.site.moves import Move
from lodserver.site.paths import Paths, graph_base

ProfileOf = Callable[[DatasetRecord, ReleaseRecord], Profile]


class Match(NamedTuple):
    dataset: DatasetRecord
    namespace: str  # That of the release.
    warning: str = ""  # What the publisher must hear of the choice.
    is_stranger: bool = False  # The dataset was named, and has nothing in common with the release.


class Matcher:
    """`profile_of` reads an archived release, which is done only where the manifest cannot tell."""

    def __init__(self, manifest: Manifest, candidate: Candidate, profile_of: ProfileOf) -> None:
        self._manifest = manifest
        self._candidate = candidate
        self._profile = candidate.profile
        self._profile_of = profile_of

    def match(self, id_: str | None, namespace: str | None) -> Match:
        """A new dataset is added to the manifest. `namespace` is one that the publisher gave."""
        if id_:
            for dataset in self._manifest.datasets:
                if dataset.id.lower() == id_.lower():
                    return self._named(dataset, bool(namespace))
            return Match(self._new_dataset(id_), self._candidate.namespace)
        sharing = self._sharing()
        others = [] if namespace else [d for d in self._manifest.datasets if d not in sharing]
        for test in (self._has_release, self._has_header, self._is_continued):
            for dataset in (*sharing, *others):
                if test(dataset):
                    return self._within(dataset)
        for dataset in self._manifest.datasets:
            if self._may_have_moved(dataset) and self._profile.is_moved(self._latest(dataset)):
                return self._within(dataset)
        return self._apart(sharing)

    def _sharing(self) -> list[DatasetRecord]:
        base = namespace_base(self._candidate.namespace)
        return [d for d in self._manifest.datasets if base in map(namespace_base, d.namespaces)]

    def _latest(self, dataset: DatasetRecord) -> Profile:
        return self._profile_of(dataset, _releases(dataset)[-1])

    def _has_release(self, dataset: DatasetRecord) -> bool:
        return any(release.digest == self._candidate.digest for release in _releases(dataset))

    def _has_header(self, dataset: DatasetRecord) -> bool:
        root = self._candidate.root
        with_root = [release for release in _releases(dataset) if root and release.root == root]
        if not with_root:
            return False
        if dataset in self._sharing():
            return True
        return self._profile.continues(self._profile_of(dataset, with_root[-1]))

    def _is_continued(self, dataset: DatasetRecord) -> bool:
        bases = tuple(map(namespace_base, dataset.namespaces))
        # An earlier lodserver may have seen another namespace in the same vocabulary.
        is_near = any(base.startswith(namespace_base(self._candidate.namespace)) for base in bases)
        if not is_near and not any(iri.startswith(bases) for iri in self._candidate.graph):
            return False
        return self._profile.continues(self._latest(dataset))

    def _may_have_moved(self, dataset: DatasetRecord) -> bool:
        latest = _releases(dataset)[-1]
        return (
            Move(dataset.namespace_of(latest), self._candidate.namespace).is_of_protocol
            or dataset.id in self._candidate.suggested_ids
            or self._profile.points_back_to(latest.root or dataset.namespace)
        )

    def _within(self, dataset: DatasetRecord) -> Match:
        """The release's place in its dataset: in a known namespace, or in one that it moves to."""
        candidate, releases = self._candidate, _releases(dataset)
        for known in dataset.namespaces:
            if Paths(known).prefix == Paths(candidate.namespace).prefix:
                return Match(dataset, known)
        for earlier in (releases[-1], releases[0]):
            if move := self._profile.move_from(self._profile_of(dataset, earlier)):
                warning = (
                    f"{candidate.name} is '{dataset.id}' in another namespace: {move.new} instead "
                    f"of {move.old}. It stays one dataset, and the addresses of both lead to its "
                    "latest release."
                )
                return Match(dataset, move.new, warning)
        return Match(dataset, dataset.namespace_of(releases[-1]))

    def _named(self, dataset: DatasetRecord, namespace_is_given: bool) -> Match:
        candidate, match = self._candidate, self._within(dataset)
        if match.warning or self._has_release(dataset):
            return match
        if namespace_is_given and dataset not in self._sharing():
            raise SiteError(
                f"The dataset '{dataset.id}' has the namespace {dataset.namespace}, but "
                f"{candidate.name} has {candidate.namespace}, and is not that vocabulary moved. "
                f"For a dataset of its own, give another id, such as --dataset {self._free_id()}."
            )
        if any(candidate.root and r.root == candidate.root for r in _releases(dataset)):
            return match
        latest = self._latest(dataset)
        if self._profile.continues(latest) or self._profile.is_moved(latest):
            return match
        if not self._profile.shares_with(latest)[0]:
            warning = f"{candidate.name} has nothing in common with the dataset '{dataset.id}'."
            return match._replace(warning=warning, is_stranger=True)
        if candidate.root and latest.root:
            warning = (
                f"{candidate.name} describes {candidate.root}, and the dataset '{dataset.id}' "
                f"so far {latest.root}. They share some resources."
            )
            return match._replace(warning=warning)
        return match

    def _apart(self, sharing: list[DatasetRecord]) -> Match:
        candidate, id_ = self._candidate, self._free_id()
        warning = ""
        if sharing:
            warning = (
                f"{candidate.name} has the namespace of '{sharing[0].id}', but is another "
                f"vocabulary, so it is the dataset '{id_}'."
            )
        elif id_ != candidate.suggested_id:
            warning = (
                f"The id '{candidate.suggested_id}' is that of another vocabulary, "
                f"so {candidate.name} is the dataset '{id_}'."
            )
        return Match(self._new_dataset(id_), candidate.namespace, warning)

    def _free_id(self) -> str:
        taken = {dataset.id.lower() for dataset in self._manifest.datasets}
        wanted = self._candidate.suggested_ids
        for id_ in wanted:
            if id_ not in taken:
                return id_
        numbered = (f"{wanted[0][:56]}-{number}" for number in count(2))
        return next(id_ for id_ in numbered if id_ not in taken)

    def _new_dataset(self, id_: str) -> DatasetRecord:
        namespace = self._candidate.namespace
        start = graph_base(namespace)
        version_base = f"{start}version"
        if any(other.version_base == version_base for other in self._manifest.datasets):
            version_base = f"{start}{id_}/version"
        dataset = DatasetRecord(id_, namespace, version_base)
        self._manifest.datasets.append(dataset)
        return dataset


def _releases(dataset: DatasetRecord) -> list[ReleaseRecord]:
    """What the dataset is known by: a withdrawn release only if there is no other."""
    return dataset.published() or dataset.releases
