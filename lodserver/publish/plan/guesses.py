"""A new release's version and date, and the notes that tell the publisher what was guessed."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from lodserver.publish.plan.candidates import Candidate
from lodserver.publish.plan.ids import ids_of_file
from lodserver.publish.plan.matching import Match
from lodserver.publish.plan.options import PublishOptions
from lodserver.publish.plan.versioning import stated_version
from lodserver.rdf.dates import find_date
from lodserver.rdf.model.header import is_standard
from lodserver.rdf.model.roles import ROLE_NAMES
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.settings import DatasetSettings
from lodserver.site.versions import declared_date, release_date

_LONGEST_QUOTATION = 100
_ADVICE_ON_AN_OPTION = re.compile(r" --\w+ gives (one|another)\.$")


class Draft(NamedTuple):
    """A new release, as yet without its files, and a sentence on each guess that went into it."""

    release: ReleaseRecord
    guesses: tuple[str, ...]


class _Found(NamedTuple):
    value: str  # "" if neither the publisher nor the data gives one.
    guess: str = ""  # A sentence on it, unless it is stated just so.


def draft_release(
    match: Match, candidate: Candidate, options: PublishOptions, own: DatasetSettings
) -> Draft:
    """The record of a release, with what the publisher did not give taken from the data."""
    dataset = match.dataset
    version = _version(candidate, options)
    day = _date(candidate, options, version.value)
    today = date.today().isoformat()
    name = version.value
    if not name:
        name = _free_day(dataset, day.value) or today
        source = "today's date" if name == today else "the release's date"
        version = _Found("", f"The data states no version, so it is {source}. --version gives one.")
    guesses: list[str] = []
    if not dataset.releases:
        guesses += _guesses_of_dataset(dataset, candidate, options, own)
        if candidate.profile.is_of_mappings:
            guesses.append("It has only mappings, which the pages of their concepts will show.")
    guesses += [found.guess for found in (version, day) if found.guess]
    guesses += _guesses_of_roles(candidate)
    release = ReleaseRecord(
        version=name,
        date=day.value or today,
        folder=f"{dataset.id}/{name}-{candidate.digest[:12]}",
        digest=candidate.digest,
        triples=candidate.triples,
        root=candidate.root,
        prefixes=candidate.prefixes,
        checksums={},
        version_stated=bool(version.value),
        date_stated=bool(day.value),
    )
    if match.namespace != dataset.namespace:
        release.namespace = match.namespace
    return Draft(release, tuple(guesses))


def _free_day(dataset: DatasetRecord, day: str) -> str:
    """The day, or "" if a release has it already, as when a header is never updated."""
    is_taken = any(day in (release.date, release.version) for release in dataset.releases)
    return "" if is_taken else day


def without_option(guess: str) -> str:
    """The note without its advice on an option of `publish`, for a command that has none such."""
    return _ADVICE_ON_AN_OPTION.sub("", guess)


def _version(candidate: Candidate, options: PublishOptions) -> _Found:
    if options.version:
        return _Found(options.version)
    stated = stated_version(candidate.about, candidate.root)
    if not stated:
        return _Found("")
    if stated.version == stated.source and not stated.is_ambiguous:
        return _Found(stated.version)
    source = " ".join(stated.source.split())[:_LONGEST_QUOTATION]
    guess = f"The version is read from '{source}'"
    if stated.is_ambiguous:
        guess += ", with the day before the month"
    return _Found(stated.version, f"{guess}. --version gives another.")


def _date(candidate: Candidate, options: PublishOptions, version: str) -> _Found:
    if options.date:
        return _Found(options.date)
    newest = candidate.profile.survey.newest_change(candidate.namespace)
    day, source = release_date(version or None, candidate.about, newest)
    if not day:
        day = _day_beside_version(candidate, version)
        source = "the note on the version"
    if not day:
        return _Found("", "The data gives no date, so it is today's. --date gives one.")
    declared = declared_date(candidate.about)
    if day == declared:
        return _Found(day)
    guess = f"The date is that of {source}"
    if declared:
        guess += f", not the header's {declared}"
    return _Found(day, f"{guess}. --date gives another.")


def _day_beside_version(candidate: Candidate, version: str) -> str:
    """The day in a note such as "Version 2.1 of May 2024", or "". A mere year is too vague."""
    stated = stated_version(candidate.about, candidate.root)
    if not stated or stated.version != version or " " not in stated.source:
        return ""
    mentioned = find_date(stated.source)
    if mentioned and "-" in mentioned.name:
        return mentioned.first_day
    return ""


def _guesses_of_dataset(
    dataset: DatasetRecord, candidate: Candidate, options: PublishOptions, own: DatasetSettings
) -> Iterator[str]:
    """The notes that only a dataset's first release gets."""
    if not options.dataset:
        source = "the file's name" if dataset.id in ids_of_file(candidate.stem) else "the data"
        yield f"The id '{dataset.id}' is taken from {source}. --dataset gives another."
    if not options.namespace and not candidate.profile.survey.declared_namespace():
        yield "The namespace is what most of the IRIs start with. --namespace gives another."
    if not (candidate.profile.titles or own.title or own.titles):
        cause = "The header has no title" if candidate.root else "No resource stands for the whole"
        yield f"{cause}, so the id is shown unless the setting 'title' gives one."


def _guesses_of_roles(candidate: Candidate) -> Iterator[str]:
    model = candidate.profile.model
    untyped = candidate.profile.survey.untyped.copy()
    borrowed = 0
    for resource in map(model.resource, model.foreign):
        if not resource.types and resource.kind == "concept":
            untyped["concept"] -= 1
        if resource.kind != "resource" and not is_standard(resource.iri):
            borrowed += 1
    if borrowed:
        yield (
            f"Terms of other vocabularies, which are shown as links and not counted: {borrowed:,}. "
            "If they are its own, put them in its scheme or namespace."
        )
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
