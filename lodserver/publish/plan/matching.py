"""Which dataset a new release belongs to."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from lodserver.errors import SiteError
from lodserver.publish.plan.candidates import Candidate
from lodserver.publish.plan.profiles import Profile
from lodserver.rdf.model.census import namespace_of
from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.site.archive import DatasetRecord, Manifest, ReleaseRecord
from lodserver.site.moves import Move, other_protocol
from lodserver.site.paths import Paths, graph_base

_SEPARATOR = re.compile("[/#:?]")
ProfileOf = Callable[[DatasetRecord, ReleaseRecord], Profile]


class Match(NamedTuple):
    """The dataset that a release joins."""

    dataset: DatasetRecord
    namespace: str  # That of the release.
    warning: str = ""  # What the publisher must hear of the choice.
    is_stranger: bool = False  # The dataset was named, and has nothing in common with the release.


class Matcher:
    """Finds the dataset for one candidate.

    `profile_of` reads an archived release, which is done only where the manifest cannot tell.
    """

    def __init__(self, manifest: Manifest, candidate: Candidate, profile_of: ProfileOf) -> None:
        self._manifest = manifest
        self._candidate = candidate
        self._profile = candidate.profile
        self._profile_of = profile_of

    def match(self, id_: str | None, namespace: str | None) -> Match:
        """The candidate's dataset, which is added to the manifest if it is new.

        `id_` and `namespace` are those that the publisher gave, if any.
        """
        if not id_:
            known = self._recognised(namespace_is_given=bool(namespace))
            if known:
                return self._within(known)
            return self._apart()
        for dataset in self._manifest.datasets:
            if dataset.id.lower() == id_.lower():
                return self._named(dataset, namespace_is_given=bool(namespace))
        return Match(self._new_dataset(id_), self._candidate.namespace)

    def _recognised(self, namespace_is_given: bool) -> DatasetRecord | None:
        """The dataset that the candidate is a release of, going by the surest signs first."""
        datasets = self._sharing()
        if not namespace_is_given:
            sharing = {dataset.id for dataset in datasets}
            datasets += [dataset for dataset in self._related if dataset.id not in sharing]
        for test in (self._has_release, self._has_header, self._is_continued):
            for dataset in datasets:
                if test(dataset):
                    return dataset
        for dataset in self._related:
            if self._may_have_moved(dataset) and self._profile.is_moved(self._latest(dataset)):
                return dataset
        return None

    def _sharing(self) -> list[DatasetRecord]:
        """The datasets that have the candidate's namespace."""
        base = namespace_base(self._candidate.namespace)
        return [dataset for dataset in self._related if base in _bases(dataset)]

    @cached_property
    def _related(self) -> list[DatasetRecord]:
        """The datasets that any of the tests could hold for, among what may be thousands."""
        candidate = self._candidate
        base = namespace_base(candidate.namespace)
        marks = {candidate.digest, candidate.root, *candidate.suggested_ids} - {""}
        starts = {namespace_base(other_protocol(base)), *self._profile.earlier_selves}
        for namespace in {*map(namespace_of, candidate.graph), *candidate.wholes}:
            starts.update(namespace[: end.start()] for end in _SEPARATOR.finditer(f"{namespace}/"))
        related = []
        for dataset in self._manifest.datasets:
            for release in dataset.releases:
                bases = {namespace_base(iri) for iri in (dataset.namespace, release.namespace)} - {
                    ""
                }
                is_marked = not marks.isdisjoint((dataset.id, release.digest, release.root))
                is_near = any(other in starts or other.startswith(base) for other in bases)
                if is_marked or is_near or namespace_base(release.root) in starts:
                    related.append(dataset)
                    break
        return related

    def _latest(self, dataset: DatasetRecord) -> Profile:
        return self._profile_of(dataset, _releases(dataset)[-1])

    def _with_same_header(self, dataset: DatasetRecord) -> list[ReleaseRecord]:
        root = self._candidate.root
        if not root:
            return []
        return [release for release in _releases(dataset) if release.root == root]

    def _has_release(self, dataset: DatasetRecord) -> bool:
        """Whether the dataset has a release with the candidate's very content."""
        return any(release.digest == self._candidate.digest for release in _releases(dataset))

    def _has_header(self, dataset: DatasetRecord) -> bool:
        """Whether it has the candidate's header, and its namespace or some of its resources."""
        releases = self._with_same_header(dataset)
        if not releases:
            return False
        if dataset in self._sharing():
            return True
        return self._profile.continues(self._profile_of(dataset, releases[-1]))

    def _is_continued(self, dataset: DatasetRecord) -> bool:
        """Whether the candidate has enough in common with the dataset's latest release."""
        bases = _bases(dataset)
        own_base = namespace_base(self._candidate.namespace)
        # An earlier lodserver may have seen another namespace in the same vocabulary.
        is_near = any(_lies_under(base, [own_base]) for base in bases)
        if not is_near and not any(_lies_under(iri, bases) for iri in self._candidate.graph):
            return False
        return self._profile.continues(self._latest(dataset))

    def _may_have_moved(self, dataset: DatasetRecord) -> bool:
        """Whether there is a sign of a move that makes it worth reading the dataset's release."""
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
            move = self._profile.move_from(self._profile_of(dataset, earlier))
            if move:
                warning = (
                    f"{candidate.name} is '{dataset.id}' in another namespace: {move.new} instead "
                    f"of {move.old}. It stays one dataset, and the addresses of both lead to its "
                    "latest release."
                )
                return Match(dataset, move.new, warning)
        return Match(dataset, dataset.namespace_of(releases[-1]))

    def _named(self, dataset: DatasetRecord, namespace_is_given: bool) -> Match:
        """The match with a dataset that the publisher named, with a warning if it fits badly."""
        candidate = self._candidate
        match = self._within(dataset)
        if match.warning or self._has_release(dataset):
            return match
        if namespace_is_given and dataset not in self._sharing():
            raise SiteError(
                f"The dataset '{dataset.id}' has the namespace {dataset.namespace}, but "
                f"{candidate.name} has {candidate.namespace}, and is not that vocabulary moved. "
                f"For a dataset of its own, give another id, such as --dataset {self._free_id()}."
            )
        if self._with_same_header(dataset):
            return match
        latest = self._latest(dataset)
        if self._profile.continues(latest) or self._profile.is_moved(latest):
            return match
        if not self._profile.shares_with(latest).of_smaller:
            warning = f"{candidate.name} has nothing in common with the dataset '{dataset.id}'."
            return match._replace(warning=warning, is_stranger=True)
        if candidate.root and latest.root:
            warning = (
                f"{candidate.name} describes {candidate.root}, and the dataset '{dataset.id}' "
                f"so far {latest.root}. They share some resources."
            )
            return match._replace(warning=warning)
        return match

    def _apart(self) -> Match:
        """The match with a new dataset, with a warning if another has its namespace or its id."""
        candidate = self._candidate
        id_ = self._free_id()
        sharing = self._sharing()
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
        stem = wanted[0][:56]  # Leaves room for the number.
        number = 2
        while f"{stem}-{number}" in taken:
            number += 1
        return f"{stem}-{number}"

    def _new_dataset(self, id_: str) -> DatasetRecord:
        namespace = self._candidate.namespace
        start = graph_base(namespace)
        version_base = f"{start}version"
        if any(other.version_base == version_base for other in self._manifest.datasets):
            version_base = f"{start}{id_}/version"
        dataset = DatasetRecord(id_, namespace, version_base)
        self._manifest.datasets.append(dataset)
        return dataset


def were_one_release(manifest: Manifest, groups: list[list[InputFile]]) -> bool:
    """Whether files that are now in several groups were last published as one release."""
    if len(groups) < 2:
        return False
    groups_by_name: dict[str, set[int]] = defaultdict(set)
    for number, files in enumerate(groups):
        for file in files:
            groups_by_name[f"files/{file.original.name}"].add(number)
    holders: Counter[str] = Counter()
    candidates = []
    for dataset in manifest.datasets:
        names = [name for name in _releases(dataset)[-1].checksums if name.startswith("files/")]
        known = [name for name in names if name in groups_by_name]
        holders.update(known)
        spanned = set().union(*(groups_by_name[name] for name in known))
        if len(spanned) > 1 and len(known) * 2 > len(names):
            candidates.append(known)
    # A zip file that several datasets have archived was split among them.
    return any(all(holders[name] == 1 for name in known) for known in candidates)


def _lies_under(iri: str, bases: Sequence[str]) -> bool:
    """Whether an IRI starts with one of these, and not merely with the same letters."""
    for base in bases:
        seam = iri[len(base) - 1 : len(base) + 1]
        if iri == base or (iri.startswith(base) and not seam.isalnum()):
            return True
    return False


def _bases(dataset: DatasetRecord) -> tuple[str, ...]:
    return tuple(namespace_base(namespace) for namespace in dataset.namespaces)


def _releases(dataset: DatasetRecord) -> list[ReleaseRecord]:
    """What the dataset is known by: a withdrawn release only if there is no other."""
    return dataset.published() or dataset.releases
