"""Deciding all that is permanent about a release: dataset, version, date and place in the order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lodserver.errors import LodserverError, collecting
from lodserver.progress import Progress
from lodserver.publish.plan import nightly
from lodserver.publish.plan.candidates import Candidate, CandidateReader
from lodserver.publish.plan.guesses import draft_release
from lodserver.publish.plan.matching import Match, Matcher, were_one_release
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.profiles import Profile
from lodserver.publish.plan.versioning import position_among, stated_version
from lodserver.publish.plan.warnings import PlanWarnings
from lodserver.rdf.dates import is_iso_date
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.survey import Survey
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.storage import DiskGraph, scratch_database
from lodserver.site.archive import DatasetRecord, Manifest, ReleaseRecord, statements
from lodserver.site.folder import Site
from lodserver.site.presentation import dated
from lodserver.site.settings import Settings
from lodserver.site.versions import in_order


@dataclass(frozen=True)
class Outcome:
    """What a command does with one release."""

    dataset: DatasetRecord
    release: ReleaseRecord
    status: str  # "published", "restored", "unchanged" or "withdrawn".
    guesses: tuple[str, ...] = ()  # Sentences on what was not stated outright.
    thinned: tuple[str, ...] = ()  # The versions that make way for it, by `keep_releases`.
    source: str = ""  # The files that it was read from, in a few words.


class Planner:
    """Enters releases into a manifest in memory. It reads the archive, and writes nothing."""

    def __init__(
        self, site: Site, manifest: Manifest, settings: Settings, progress: Progress
    ) -> None:
        self._site = site
        self._manifest = manifest
        self._settings = settings
        self._warnings = PlanWarnings(site, settings, progress)
        self._profiles: dict[str, Profile] = {}  # By the release's folder.
        self._planned: set[str] = set()  # The folders of this command's releases.
        self._graphs: list[DiskGraph] = []

    def close(self) -> None:
        for graph in self._graphs:
            graph.close()

    def profile_of(self, dataset: DatasetRecord, release: ReleaseRecord) -> Profile:
        """The profile of an archived release, or of one that was planned here."""
        if release.folder not in self._profiles:
            graph = DiskGraph.create(scratch_database(), statements(self._site, release))
            self._graphs.append(graph)
            survey = Survey(graph, Model.of(graph, self._settings.roles_by_term))
            self._profiles[release.folder] = Profile(survey, dataset.namespace_of(release))
        return self._profiles[release.folder]

    def plan_files(
        self, reader: CandidateReader, paths: Sequence[Path], options: PublishOptions
    ) -> list[tuple[Candidate, Outcome]]:
        """Reads the files, and enters each release that they make. All faults are told at once."""

        def stay_together(groups: list[list[InputFile]]) -> bool:
            is_named = bool(options.dataset or options.namespace)
            return is_named or were_one_release(self._manifest, groups)

        planned = []
        for candidate in options.applied_to(reader.releases(paths, options.version, stay_together)):
            with collecting(reader.faults):
                outcome = self.plan(candidate, options)
                planned.append((candidate, replace(outcome, source=candidate.name)))
        self._warnings.tell_of_faults(reader.faults, bool(planned), options.skip_faulty)
        return planned

    def plan(self, candidate: Candidate, options: PublishOptions) -> Outcome:
        """Finds the candidate's dataset, or makes one, and enters the candidate there."""
        match = self.match(candidate, options)
        if options.if_changed:
            return self._plan_if_changed(match, candidate, options)
        return self.plan_in(match, candidate, options)

    def match(self, candidate: Candidate, options: PublishOptions) -> Match:
        """The candidate's dataset, which is made if there is none."""
        matcher = Matcher(self._manifest, candidate, self.profile_of)
        match = matcher.match(options.dataset, options.namespace)
        if match.is_stranger and options.strict:
            raise LodserverError(
                f"{match.warning} Leave out --dataset to give it a dataset of its own."
            )
        return match

    def plan_in(self, match: Match, candidate: Candidate, options: PublishOptions) -> Outcome:
        """Enters the candidate in a dataset, unless that has its content already."""
        dataset = match.dataset
        same = [release for release in dataset.releases if release.digest == candidate.digest]
        for release in same:
            if not release.withdrawn and options.version in (None, release.version):
                self._warnings.warn_of_kept_date(dataset, release, options.date)
                return Outcome(dataset, release, "unchanged")
        own = self._settings.dataset(dataset.id)
        release, guesses = draft_release(match, candidate, options, own)
        for withdrawn in reversed(same):
            if withdrawn.version == release.version or not release.version_stated:
                return self._restore(match, candidate, withdrawn, options)
        self._warnings.check_version_is_free(dataset, release.version, candidate)
        self._put_in_order(dataset, release, options)
        self._add(match, candidate, release)
        return Outcome(dataset, release, "published", guesses)

    def _restore(
        self, match: Match, candidate: Candidate, release: ReleaseRecord, options: PublishOptions
    ) -> Outcome:
        """Brings back a withdrawn release that has the candidate's content."""
        dataset = match.dataset
        self._warnings.check_version_is_free(dataset, release.version, candidate)
        if release.version not in dataset.order:
            self._put_in_order(dataset, release, options)
        release.withdrawn = False
        self._warnings.warn_of_kept_date(dataset, release, options.date)
        self._note_as_planned(match, release)
        return Outcome(dataset, release, "restored")

    def _plan_if_changed(
        self, match: Match, candidate: Candidate, options: PublishOptions
    ) -> Outcome:
        """Enters a latest release that is named by its date, unless the latest has this content."""
        dataset = match.dataset
        own = self._settings.dataset(dataset.id)
        published = dataset.published(own.order)
        is_doubted = match.is_stranger
        if published:
            latest = published[-1]
            if latest.digest == candidate.digest:
                return Outcome(dataset, latest, "unchanged")
            if nightly.differs_only_in_stamps(candidate, dataset, latest, self.profile_of):
                return Outcome(dataset, latest, "unchanged", (nightly.ONLY_STAMPS_DIFFER,))
            if nightly.has_shrunk(candidate, latest):
                self._warnings.warn_of_shrinking(candidate, latest, options.strict)
                is_doubted = True
        release, guesses = nightly.draft_by_date(match, candidate, options, own)
        dataset.order = [*nightly.all_versions(dataset), release.version]
        self._add(match, candidate, release)
        if is_doubted:
            # The publisher may want to go back, so nothing is deleted to make way for it.
            return Outcome(dataset, release, "published", guesses)
        return Outcome(dataset, release, "published", guesses, tuple(nightly.surplus(dataset, own)))

    def _add(self, match: Match, candidate: Candidate, release: ReleaseRecord) -> None:
        match.dataset.releases.append(release)
        self._profiles[release.folder] = candidate.profile
        self._note_as_planned(match, release)

    def _note_as_planned(self, match: Match, release: ReleaseRecord) -> None:
        self._planned.add(release.folder)
        self._warnings.warn_of_match(match, release.version)
        self._warnings.warn_of_order(match.dataset, release.version, self._planned)

    def _put_in_order(
        self, dataset: DatasetRecord, release: ReleaseRecord, options: PublishOptions
    ) -> None:
        """Gives the release its place in the dataset's order."""
        own = self._settings.dataset(dataset.id)
        others = [dated(other, own) for other in _other_releases(dataset, release.version)]
        if not options.version:
            others = [self._with_origin_of_version(dataset, other) for other in others]
        order = [other.version for other in others]
        order.insert(position_among(dated(release, own), others), release.version)
        dataset.order = order

    def _with_origin_of_version(self, dataset: DatasetRecord, old: ReleaseRecord) -> ReleaseRecord:
        """The release with `version_stated` filled in, here and in the manifest.

        Format 1 did not record whether a version was merely the day of publishing.
        """
        if old.version_stated is not None or not is_iso_date(old.version):
            return old
        profile = self.profile_of(dataset, old)
        stated = stated_version(profile.about, profile.root)
        is_stated = stated is not None and stated.version == old.version
        for stored in dataset.releases:
            if stored.folder == old.folder:
                stored.version_stated = is_stated
        return replace(old, version_stated=is_stated)


def _other_releases(dataset: DatasetRecord, version: str) -> list[ReleaseRecord]:
    """One release for each of the dataset's other versions, oldest first.

    Withdrawn versions keep their places, in case they come back.
    """
    by_version = {release.version: release for release in dataset.releases}
    # Where a version was withdrawn and used again, the published release stands for it.
    by_version |= {release.version: release for release in dataset.published()}
    by_version.pop(version, None)
    return [by_version[other] for other in in_order(by_version, dataset.order)]
