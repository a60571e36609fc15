"""The rules for exports that come again and again under one version: `publish --if-changed`."""

import re

from lodserver.publish.profiles import Profile
from lodserver.rdf.digest import statements_digest
from lodserver.rdf.roles import Role
from lodserver.site.archive import DatasetRecord
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import in_order

ONLY_STAMPS_DIFFER = "Only the header's dates differ, which counts as no change."
# Export tools write the time of the export into these properties of the header.
_STAMP_ROLES = (Role.MODIFIED, Role.ISSUED, Role.DATE, Role.CREATED)
_NAMED_BY_DATE = re.compile(r"(?P<day>(?P<month>\d{4}-\d\d)-\d\d)(?:\.(?P<number>\d+))?")


def version_for(day: str, dataset: DatasetRecord) -> str:
    """The day itself, or for a further release on that day the likes of 2024-01-15.2."""
    numbers = []
    for release in dataset.releases:
        named = _NAMED_BY_DATE.fullmatch(release.version)
        if named and named["day"] == day:
            numbers.append(int(named["number"] or 1))
    return f"{day}.{max(numbers) + 1}" if numbers else day


def all_versions(dataset: DatasetRecord) -> list[str]:
    """The dataset's versions from oldest to latest, withdrawn ones too."""
    return in_order((release.version for release in dataset.releases), dataset.order)


def has_stamps(profile: Profile) -> bool:
    """Whether the header has a date that an export may have written."""
    return any(role in profile.about for role in _STAMP_ROLES)


def digest_without_stamps(profile: Profile) -> str:
    """A fingerprint of the content, without the dates of its schemes and other headers."""
    model, headers = profile.model, {profile.root, *profile.survey.wholes}
    changed = {}
    for iri in headers:
        properties = model.graph.get(iri, {}).items()
        changed[iri] = {p: v for p, v in properties if model.schema.role(p) not in _STAMP_ROLES}
    return statements_digest(
        (subject, changed.get(subject, properties)) for subject, properties in model.graph.items()
    )


def surplus(dataset: DatasetRecord, settings: DatasetSettings) -> list[str]:
    """The versions that the settings `keep_releases` and `keep_months` no longer keep.

    Only a release that was named by the day of its publishing can be among them.
    """
    if not settings.keep_releases:
        return []
    dated, last_of_month = [], {}
    for release in dataset.published(settings.order):
        named = _NAMED_BY_DATE.fullmatch(release.version)
        if named and release.version_stated is False:
            dated.append(release.version)
            last_of_month[named["month"]] = release.version
    kept = dated[-settings.keep_releases :]
    for month in sorted(last_of_month, reverse=True)[: settings.keep_months]:
        kept.append(last_of_month[month])
    return [version for version in dated if version not in kept]
