"""What a publisher is warned of when a release is planned, and what is refused outright."""

import json
from collections.abc import Collection
from datetime import date

from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.publish.plan.candidates import Candidate
from lodserver.publish.plan.matching import Match
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.folder import Site
from lodserver.site.presentation import dated, served_releases
from lodserver.site.settings import Settings


class PlanWarnings:
    """Checks a planned release. Each warning and error says how to put the matter right."""

    def __init__(self, site: Site, settings: Settings, progress: Progress) -> None:
        self._site = site
        self._settings = settings
        self._progress = progress

    def check_version_is_free(
        self, dataset: DatasetRecord, version: str, candidate: Candidate
    ) -> None:
        """Refuses a version under which other content is published."""
        for other in dataset.published():
            if other.version.lower() == version.lower():
                raise LodserverError(
                    f"{candidate.name} differs from release {other.version} of '{dataset.id}', and "
                    "a release never changes. Publish it under a new version with --version, or "
                    "under its date with --if-changed. Only "
                    f"if {other.version} was a mistake that nobody relies on, first run "
                    f"'{self._withdrawal(dataset, other.version)}'."
                )

    def warn_of_shrinking(self, candidate: Candidate, latest: ReleaseRecord, strict: bool) -> None:
        """Says that an export is much smaller than the latest release. `strict` refuses it."""
        doubt = (
            f"{candidate.name} has {candidate.triples:,} triples, where release {latest.version} "
            f"has {latest.triples:,}. Check that the export is whole."
        )
        if strict:
            raise LodserverError(f"{doubt} If it is, publish it without --strict.")
        self._progress.warn(doubt)

    def warn_of_match(self, match: Match, version: str) -> None:
        """Warns if there is a doubt about the dataset that the release has joined."""
        if match.is_stranger:
            self._progress.warn(
                f"{match.warning} It is its release {version} all the same, as --dataset asks. "
                f"If that is a mistake, run '{self._withdrawal(match.dataset, version)}' once it "
                "is published, and publish the file without --dataset."
            )
        elif match.warning:
            self._progress.warn(match.warning)

    def warn_of_order(self, dataset: DatasetRecord, version: str, planned: Collection[str]) -> None:
        """Warns if a release does not become the latest, or is dated before the one it follows.

        `planned` are the folders of this command's releases, any of which may be the latest.
        """
        served = served_releases(dataset, self._settings)
        versions = [release.version for release in served]
        latest = served[-1]
        if latest.folder not in planned:
            others = [other for other in versions if other != version]
            order = json.dumps([*others, version])
            self._progress.warn(
                f"{dataset.id} {version} is not the latest release: {latest.version} stays so. "
                f"If {version} should be, write order = {order} {self._section(dataset)}, "
                f"and run '{self._site.command('rebuild')}'."
            )
        position = versions.index(version)
        if position == 0:
            return
        previous, release = served[position - 1], served[position]
        if release.date < previous.date:
            self._progress.warn(
                f"{dataset.id} {version} follows {previous.version}, but its date {release.date} "
                f"is before {previous.date}. To correct either, write the likes of "
                f'dates."{version}" = "{date.today()}" {self._section(dataset)}.'
            )

    def warn_of_kept_date(
        self, dataset: DatasetRecord, release: ReleaseRecord, wanted: str | None
    ) -> None:
        """Warns if the publisher gives another date to a release that is archived already."""
        kept = dated(release, self._settings.dataset(dataset.id)).date
        if wanted and wanted != kept:
            self._progress.warn(
                f"{dataset.id} {release.version} keeps its date, {kept}. To correct it, write "
                f'dates."{release.version}" = "{wanted}" {self._section(dataset)}.'
            )

    def _section(self, dataset: DatasetRecord) -> str:
        return f"under [datasets.{dataset.id}] in {self._site.config_file}"

    def _withdrawal(self, dataset: DatasetRecord, version: str) -> str:
        return self._site.command(f"withdraw {version} --dataset {dataset.id}")

    def tell_of_faults(self, faults: list[LodserverError], has_rest: bool, skips: bool) -> None:
        """Raises one error for all faulty files, or warns of each if they are to be skipped."""
        if has_rest and skips:
            for fault in faults:
                self._progress.warn(f"Skipped: {fault}")
        elif len(faults) == 1 and not has_rest:
            raise faults[0]
        elif faults:
            listed = "".join(f"\n  {fault}" for fault in faults)
            advice = "\nTo publish the other files, add --skip-faulty." if has_rest else ""
            raise LodserverError(f"Nothing was published, because of these faults:{listed}{advice}")
