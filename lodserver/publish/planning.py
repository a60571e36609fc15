"""Deciding all that is permanent about a release: dataset, version, date and place in the order."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from lodserver.errors import LodserverError, UsageError
from lodserver.progress import Progress
from lodserver.publish import nightly
from lodserver.publish.detection import Survey
from lodserver.publish.intake import Candidate
from lodserver.publish.matching import Match, Matcher
from lodserver.publish.profiles import Profile
from lodserver.publish.versioning import position_among, stated_version
from lodserver.rdf.model import Model
from lodserver.rdf.roles import ROLE_NAMES
from lodserver.rdf.storage import DiskGraph, scratch_database
from lodserver.site.archive import DatasetRecord, Manifest, ReleaseRecord, statements
from lodserver.site.dates import find_date, is_iso_date
from lodserver.site.folder import Site
from lodserver.site.presentation import dated, served_releases
from lodserver.site.settings import Settings
from lodserver.site.versions import NAME_RULE, declared_date, is_name, is_version, release_date


@dataclass(frozen=True)
class Outcome:
    dataset: DatasetRecord
    release: ReleaseRecord
    status: str  # "published", "restored", "unchanged" or "withdrawn".
    guesses: tuple[str, ...] = ()  # Sentences on what was not stated outright.
    thinned: tuple[str, ...] = ()  # The versions that make way for it, by `keep_releases`.


@dataclass(frozen=True)
class Wishes:
    """What the publisher has given instead of leaving it to be detected."""

    dataset: str | None = None
    version: str | None = None
    date: str | None = None
    namespace: str | None = None
    strict: bool = False
    if_changed: bool = False  # Publish only what differs from the latest release, by its date.

    def __post_init__(self) -> None:
        if self.if_changed and self.version:
            raise UsageError("--if-changed names a release by its date. Leave out --version.")
        if self.dataset is not None and not is_name(self.dataset):
            raise UsageError(f"'{self.dataset}' cannot be a dataset's id. {NAME_RULE}")
        if self.version is not None and not is_version(self.version):
            advice = "URLs use that word: choose another." if is_name(self.version) else NAME_RULE
            raise UsageError(f"'{self.version}' cannot be a version. {advice}")
        if self.date is not None and not is_iso_date(self.date):
            raise UsageError(f"'{self.date}' is no date. Write a day like 2024-01-15.")

    def applied_to(self, candidates: list[Candidate]) -> list[Candidate]:
        """The candidates, if these wishes can hold for them all."""
        if self.date and len(candidates) > 1:
            raise UsageError(
                "Each file is a release of its own, so --date cannot apply. "
                "Leave it out, or publish the files one at a time."
            )
        if self.if_changed and len(candidates) > 1:
            raise UsageError(
                "Each file is a release of its own, so --if-changed cannot apply. "
                "Publish the files one at a time."
            )
        return candidates


class Planner:
    """Enters releases into a manifest in memory. It reads the archive, and writes nothing."""

    def __init__(
        self, site: Site, manifest: Manifest, settings: Settings, progress: Progress
    ) -> None:
        self._site = site
        self._manifest = manifest
        self._settings = settings
        self._progress = progress
        self._profiles: dict[str, Profile] = {}  # By the release's folder.
        self._planned: set[str] = set()  # The folders of this command's releases.
        self._graphs: list[DiskGraph] = []

    def close(self) -> None:
        for graph in self._graphs:
            graph.close()

    def profile_of(self, dataset: DatasetRecord, release: ReleaseRecord) -> Profile:
        """Of an archived release, or of one that was planned here."""
        if release.folder not in self._profiles:
            graph = DiskGraph.create(scratch_database(), statements(self._site, release))
            self._graphs.append(graph)
            survey = Survey(graph, Model.of(graph, self._settings.roles_by_term))
            self._profiles[release.folder] = Profile(survey, dataset.namespace_of(release))
        return self._profiles[release.folder]

    def plan(self, candidate: Candidate, wishes: Wishes) -> Outcome:
        matcher = Matcher(self._manifest, candidate, self.profile_of)
        match = matcher.match(wishes.dataset, wishes.namespace)
        if match.is_stranger and wishes.strict:
            raise LodserverError(
                f"{match.warning} Leave out --dataset to give it a dataset of its own."
            )
        if wishes.if_changed:
            return self._plan_if_changed(match, candidate, wishes)
        return self.plan_in(match, candidate, wishes)

    def _plan_if_changed(self, match: Match, candidate: Candidate, wishes: Wishes) -> Outcome:
        """A new latest release that is named by its date, unless the latest has this content."""
        dataset = match.dataset
        served = served_releases(dataset, self._settings)
        if served:
            latest = dataset.release(served[-1].version)
            if latest.digest == candidate.digest:
                return Outcome(dataset, latest, "unchanged")
            if self._differs_only_in_stamps(dataset, latest, candidate):
                return Outcome(dataset, latest, "unchanged", (nightly.ONLY_STAMPS_DIFFER,))
            if candidate.triples * 2 < latest.triples:
                self._warn_of_shrinking(candidate, latest, wishes.strict)
        day = wishes.date or date.today().isoformat()
        named = replace(
            wishes, version=nightly.version_for(day, dataset), date=day, if_changed=False
        )
        release, guesses = self._record(match, candidate, named)
        release.version_stated = False
        dataset.order = [*nightly.all_versions(dataset), release.version]
        dataset.releases.append(release)
        self._profiles[release.folder] = candidate.profile
        self._planned.add(release.folder)
        for warning in self._warnings(match, release):
            self._progress.warn(warning)
        surplus = nightly.surplus(dataset, self._settings.dataset(dataset.id))
        return Outcome(dataset, release, "published", tuple(guesses), tuple(surplus))

    def _differs_only_in_stamps(
        self, dataset: DatasetRecord, latest: ReleaseRecord, candidate: Candidate
    ) -> bool:
        if latest.triples != candidate.triples or not nightly.has_stamps(candidate.profile):
            return False
        before = nightly.digest_without_stamps(self.profile_of(dataset, latest))
        return before == nightly.digest_without_stamps(candidate.profile)

    def _warn_of_shrinking(self, candidate: Candidate, latest: ReleaseRecord, strict: bool) -> None:
        doubt = (
            f"{candidate.name} has {candidate.triples:,} triples, where release {latest.version} "
            f"has {latest.triples:,}. Check that the export is whole."
        )
        if strict:
            raise LodserverError(f"{doubt} If it is, publish it without --strict.")
        self._progress.warn(doubt)

    def plan_in(self, match: Match, candidate: Candidate, wishes: Wishes) -> Outcome:
        dataset = match.dataset
        same = [release for release in dataset.releases if release.digest == candidate.digest]
        for release in same:
            if not release.withdrawn and wishes.version in (None, release.version):
                self._warn_of_kept_date(dataset, release, wishes.date)
                return Outcome(dataset, release, "unchanged")
        release, guesses = self._record(match, candidate, wishes)
        withdrawn = [r for r in same if r.version == release.version or not release.version_stated]
        if withdrawn:
            release, guesses = withdrawn[-1], []
        self._check_version_is_free(dataset, release.version, candidate)
        if not withdrawn or release.version not in dataset.order:
            self._put_in_order(dataset, release, wishes)
        if withdrawn:
            release.withdrawn = False
            self._warn_of_kept_date(dataset, release, wishes.date)
        else:
            dataset.releases.append(release)
            self._profiles[release.folder] = candidate.profile
        self._planned.add(release.folder)
        for warning in self._warnings(match, release):
            self._progress.warn(warning)
        return Outcome(dataset, release, "restored" if withdrawn else "published", tuple(guesses))

    def _record(
        self, match: Match, candidate: Candidate, wishes: Wishes
    ) -> tuple[ReleaseRecord, list[str]]:
        """The new release, as yet without its files, and what was guessed for it."""
        dataset, today = match.dataset, date.today().isoformat()
        guesses = [] if dataset.releases else list(_guesses_of_dataset(dataset, candidate, wishes))
        version = wishes.version
        if not version:
            version, guess = _detected_version(candidate)
            guesses += guess
        day = wishes.date
        if not day:
            day, guess = _detected_date(candidate, version)
            guesses += guess
        guesses += _guesses_of_roles(candidate)
        release = ReleaseRecord(
            version=version or today,
            date=day or today,
            folder=f"{dataset.id}/{version or today}-{candidate.digest[:12]}",
            digest=candidate.digest,
            triples=candidate.triples,
            root=candidate.root,
            prefixes=candidate.prefixes,
            checksums={},
            namespace="" if match.namespace == dataset.namespace else match.namespace,
            version_stated=bool(version),
            date_stated=bool(day),
        )
        return release, guesses

    def _put_in_order(self, dataset: DatasetRecord, release: ReleaseRecord, wishes: Wishes) -> None:
        """Withdrawn versions keep their places, in case they come back."""
        own = self._settings.dataset(dataset.id)
        known = {other.version: other for other in (*dataset.releases, *dataset.published())}
        known.pop(release.version, None)
        all_ = replace(dataset, releases=[replace(r, withdrawn=False) for r in known.values()])
        others = [dated(other, own) for other in all_.published()]
        if not wishes.version:
            others = [self._with_origin_of_version(dataset, other) for other in others]
        order = [other.version for other in others]
        order.insert(position_among(dated(release, own), others), release.version)
        dataset.order = order

    def _with_origin_of_version(self, dataset: DatasetRecord, old: ReleaseRecord) -> ReleaseRecord:
        """Format 1 did not record whether a version was merely the day of publishing."""
        if old.version_stated is not None or not is_iso_date(old.version):
            return old
        profile = self.profile_of(dataset, old)
        stated = stated_version(profile.about, profile.root)
        is_stated = bool(stated and stated.version == old.version)
        for stored in dataset.releases:
            if stored.folder == old.folder:
                stored.version_stated = is_stated
        return replace(old, version_stated=is_stated)

    def _warnings(self, match: Match, release: ReleaseRecord) -> Iterator[str]:
        dataset, version = match.dataset, release.version
        if match.is_stranger:
            yield (
                f"{match.warning} It is its release {version} all the same, as --dataset asks. "
                f"If that is a mistake, run '{self._withdrawal(dataset, version)}' once it is "
                "published, and publish the file without --dataset."
            )
        elif match.warning:
            yield match.warning
        served = served_releases(dataset, self._settings)
        versions = [other.version for other in served]
        position = versions.index(version)
        where = f"under [datasets.{dataset.id}] in {self._site.config_file}"
        if served[-1].folder not in self._planned:
            order = [*(other for other in versions if other != version), version]
            yield (
                f"{dataset.id} {version} is not the latest release: {versions[-1]} stays so. "
                f"If {version} should be, write order = {json.dumps(order)} {where}, "
                f"and run '{self._site.command('rebuild')}'."
            )
        if position > 0 and served[position].date < served[position - 1].date:
            yield (
                f"{dataset.id} {version} follows {versions[position - 1]}, but its date "
                f"{served[position].date} is before {served[position - 1].date}. To correct "
                f'either, write the likes of dates."{version}" = "{date.today()}" {where}.'
            )

    def _warn_of_kept_date(
        self, dataset: DatasetRecord, release: ReleaseRecord, wanted: str | None
    ) -> None:
        kept = dated(release, self._settings.dataset(dataset.id)).date
        if wanted and wanted != kept:
            self._progress.warn(
                f"{dataset.id} {release.version} keeps its date, {kept}. To correct it, write "
                f'dates."{release.version}" = "{wanted}" under [datasets.{dataset.id}] in '
                f"{self._site.config_file}."
            )

    def _check_version_is_free(
        self, dataset: DatasetRecord, version: str, candidate: Candidate
    ) -> None:
        for other in dataset.published():
            if other.version.lower() == version.lower():
                raise LodserverError(
                    f"{candidate.name} differs from release {other.version} of '{dataset.id}', and "
                    "a release never changes. Publish it under a new version with --version, or "
                    "under its date with --if-changed. Only "
                    f"if {other.version} was a mistake that nobody relies on, first run "
                    f"'{self._withdrawal(dataset, other.version)}'."
                )

    def _withdrawal(self, dataset: DatasetRecord, version: str) -> str:
        return self._site.command(f"withdraw {version} --dataset {dataset.id}")


def _guesses_of_dataset(
    dataset: DatasetRecord, candidate: Candidate, wishes: Wishes
) -> Iterator[str]:
    if not wishes.dataset:
        yield f"The id '{dataset.id}' is taken from the data. --dataset gives another."
    if not wishes.namespace and not candidate.profile.survey.declared_namespace():
        yield "The namespace is what most of the IRIs start with. --namespace gives another."
    if not candidate.profile.titles:
        cause = "The header has no title" if candidate.root else "No resource stands for the whole"
        yield f"{cause}, so the id is shown unless the setting 'title' gives one."


def _detected_version(candidate: Candidate) -> tuple[str | None, list[str]]:
    """The version, and a sentence on it unless it is stated just so."""
    stated = stated_version(candidate.about, candidate.root)
    if not stated:
        return None, ["The data states no version, so it is today's date. --version gives one."]
    if stated.version == stated.source and not stated.is_ambiguous:
        return stated.version, []
    source = " ".join(stated.source.split())[:100]
    how = ", with the day before the month" if stated.is_ambiguous else ""
    return stated.version, [f"The version is read from '{source}'{how}. --version gives another."]


def _detected_date(candidate: Candidate, version: str | None) -> tuple[str, list[str]]:
    """The date, and a sentence on it unless it is the header's."""
    newest = candidate.profile.survey.newest_change(candidate.namespace)
    day, source = release_date(version, candidate.about, newest)
    declared = declared_date(candidate.about)
    stated = stated_version(candidate.about, candidate.root)
    if not day and stated and stated.version == version:
        mentioned = find_date(stated.source)
        if mentioned and "-" in mentioned.name and " " in stated.source:
            day, source = mentioned.first_day, "the note on the version"
    if not day:
        return "", ["The data gives no date, so it is today's. --date gives one."]
    if day == declared:
        return day, []
    instead = f", not the header's {declared}" if declared else ""
    return day, [f"The date is that of {source}{instead}. --date gives another."]


def _guesses_of_roles(candidate: Candidate) -> Iterator[str]:
    untyped = candidate.profile.survey.untyped
    if untyped["concept"]:
        yield (
            f"Resources with no type that count as concepts, by their label or links: "
            f"{untyped['concept']:,}."
        )
    if untyped["resource"]:
        yield (
            "Resources with a preferred label that do not count as concepts, as they have no type "
            f"and stand apart from the others: {untyped['resource']:,}."
        )
    for term, role in sorted(candidate.profile.model.schema.guesses.items()):
        yield (
            f"<{term}> has the role '{ROLE_NAMES[role]}', going by its name. "
            "The setting [roles] gives it another, or none."
        )
