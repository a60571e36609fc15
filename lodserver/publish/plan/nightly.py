"""The rules for exports that come again and again under one version: `publish --if-changed`."""

import re
from dataclasses import replace
from datetime import date

from lodserver.publish.plan.candidates import Candidate
from lodserver.publish.plan.guesses import Draft, draft_release
from lodserver.publish.plan.matching import Match, ProfileOf
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.profiles import Profile
from lodserver.rdf.digest import statements_digest
from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import Properties
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import in_order

ONLY_STAMPS_DIFFER = "Only the header's dates differ, which counts as no change."
# Export tools write the time of the export into these properties of the header.
_STAMP_ROLES = (Role.MODIFIED, Role.ISSUED, Role.DATE, Role.CREATED)
_NAMED_BY_DATE = re.compile(r"(?P<day>(?P<month>\d{4}-\d\d)-\d\d)(?:\.(?P<number>\d+))?")


def draft_by_date(
    match: Match, candidate: Candidate, options: PublishOptions, own: DatasetSettings
) -> Draft:
    """The record of a release that is named by its date, whatever version its data states."""
    day = options.date or date.today().isoformat()
    named = replace(options, version=version_for(day, match.dataset), date=day, if_changed=False)
    draft = draft_release(match, candidate, named, own)
    draft.release.version_stated = False
    return draft


def version_for(day: str, dataset: DatasetRecord) -> str:
    """The version for a release on that day: 2024-01-15, or for a further one 2024-01-15.2."""
    numbers = []
    for release in dataset.releases:
        named = _NAMED_BY_DATE.fullmatch(release.version)
        if named and named["day"] == day:
            numbers.append(int(named["number"] or 1))
    if not numbers:
        return day
    return f"{day}.{max(numbers) + 1}"


def all_versions(dataset: DatasetRecord) -> list[str]:
    """The dataset's versions from oldest to latest, withdrawn ones too."""
    return in_order((release.version for release in dataset.releases), dataset.order)


def has_shrunk(candidate: Candidate, latest: ReleaseRecord) -> bool:
    """Whether an export has less than half the triples of the latest release."""
    return candidate.triples * 2 < latest.triples


def differs_only_in_stamps(
    candidate: Candidate, dataset: DatasetRecord, latest: ReleaseRecord, profile_of: ProfileOf
) -> bool:
    """Whether an export is the latest release again, but for the dates in its header."""
    if latest.triples != candidate.triples or not has_stamps(candidate.profile):
        return False
    before = digest_without_stamps(profile_of(dataset, latest))
    return before == digest_without_stamps(candidate.profile)


def has_stamps(profile: Profile) -> bool:
    """Whether the header has a date that an export may have written."""
    return any(role in profile.about for role in _STAMP_ROLES)


def digest_without_stamps(profile: Profile) -> str:
    """A fingerprint of the content, without the dates of its header and its schemes."""
    graph, schema = profile.model.graph, profile.model.schema
    headers = _stamped_headers(profile)

    def unstamped(subject: str, properties: Properties) -> Properties:
        if subject not in headers:
            return properties
        return {p: values for p, values in properties.items() if schema.role(p) not in _STAMP_ROLES}

    return statements_digest((subject, unstamped(subject, said)) for subject, said in graph.items())


def _stamped_headers(profile: Profile) -> set[str]:
    """The resources whose dates may be stamps: the header, and the concept schemes.

    Any other dataset or ontology, such as an entry of a catalogue, is content.
    """
    schemes = profile.survey.headers.of_role(Role.SCHEME)
    return {resource.iri for resource in profile.headers + schemes}


def surplus(dataset: DatasetRecord, settings: DatasetSettings) -> list[str]:
    """The versions that the settings `keep_releases` and `keep_months` no longer keep.

    Only a release that lodserver named by a date can be among them.
    """
    if not settings.keep_releases:
        return []
    dated = []
    last_of_month = {}
    for release in dataset.published(settings.order):
        named = _NAMED_BY_DATE.fullmatch(release.version)
        if named and release.version_stated is False:
            dated.append(release.version)
            last_of_month[named["month"]] = release.version
    kept = dated[-settings.keep_releases :]
    latest_months = sorted(last_of_month, reverse=True)[: settings.keep_months]
    kept += [last_of_month[month] for month in latest_months]
    return [version for version in dated if version not in kept]
