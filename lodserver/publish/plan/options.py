"""The options of one publish, checked before anything is read."""

from dataclasses import dataclass

from lodserver.errors import UsageError
from lodserver.publish.plan.candidates import Candidate
from lodserver.rdf.dates import is_iso_date
from lodserver.site.versions import NAME_RULE, is_name, is_version


@dataclass(frozen=True)
class PublishOptions:
    """What the publisher has given instead of leaving it to be detected."""

    dataset: str | None = None
    version: str | None = None
    date: str | None = None
    namespace: str | None = None
    strict: bool = False
    if_changed: bool = False  # Publish only what differs from the latest release, by its date.
    skip_faulty: bool = False  # Publish the rest, if some files have faults.

    def __post_init__(self) -> None:
        if self.if_changed and self.version:
            raise UsageError("--if-changed names a release by its date. Leave out --version.")
        if self.dataset is not None and not is_name(self.dataset):
            raise UsageError(f"'{self.dataset}' cannot be a dataset's id. {NAME_RULE}")
        if self.version is not None and not is_version(self.version):
            advice = NAME_RULE
            if is_name(self.version):
                advice = "URLs use that word: choose another."
            raise UsageError(f"'{self.version}' cannot be a version. {advice}")
        if self.date is not None and not is_iso_date(self.date):
            raise UsageError(f"'{self.date}' is no date. Write a day like 2024-01-15.")

    def applied_to(self, candidates: list[Candidate]) -> list[Candidate]:
        """The candidates, if these options can hold for them all."""
        wholes = {(candidate.namespace, candidate.root) for candidate in candidates}
        has_several_releases = len(candidates) > (1 if self.dataset else len(wholes))
        if self.date and has_several_releases:
            raise UsageError(
                "Each file is a release of its own, so --date cannot apply. "
                "Leave it out, or publish the files one at a time."
            )
        if self.if_changed and has_several_releases:
            raise UsageError(
                "Each file is a release of its own, so --if-changed cannot apply. "
                "Publish the files one at a time."
            )
        return candidates
