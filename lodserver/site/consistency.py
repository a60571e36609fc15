"""Mistakes in settings that their types and forms alone do not show."""

import re
from collections.abc import Iterable, Iterator
from ipaddress import ip_network

from lodserver.errors import suggestion
from lodserver.rdf.dates import is_iso_date
from lodserver.rdf.model.roles import ROLES
from lodserver.rdf.reading.reader import read_snippet
from lodserver.rdf.terms import is_iri, without_repeats
from lodserver.site.settings import LANGUAGE, DatasetSettings, Settings
from lodserver.site.versions import NAME_RULE, is_name, is_version

_PLACEHOLDERS = ("label", "id", "uri")
# Settings of a dataset that mean nothing without another one.
_NEEDS = {
    "endpoint": "namespace",
    "graph": "endpoint",
    "graphs": "endpoint",
    "versioned": "endpoint",
    "rewrite_from": "rewrite_to",
    "rewrite_pattern": "rewrite_to",
    "pubby_urls": "rewrite_to",
    "same_as": "rewrite_to",
    "group_titles": "group",
    "keep_months": "keep_releases",
}


def mistakes(settings: Settings) -> Iterator[str]:
    """A message for each mistake in the settings, without the name of their file."""
    for address in settings.trusted_proxies:
        try:
            ip_network(address)
        except ValueError:
            yield f"'trusted_proxies' takes the likes of ::1 or 10.0.0.0/8, not {address!r}."
    for name, iri in settings.prefixes.items():
        if not re.fullmatch(r"([A-Za-z]([\w.-]*\w)?)?", name) or not is_iri(iri):
            yield f"'prefixes.{name}' is no prefix. Write it like ex = \"https://example.org/\"."
    yield from _in_roles(settings)
    yield from _in_tags("'titles'", settings.titles)
    for id_, dataset in settings.datasets.items():
        if dataset.endpoint and not is_name(id_):
            yield f"'{id_}' cannot be a dataset's id. {NAME_RULE}"
        for mistake in _in_dataset(dataset):
            yield f"under [datasets.{id_}], {mistake}"


def _is_written_out(iri: str) -> bool:
    """Whether `iri` looks like a full IRI, and not like a prefixed name."""
    return "/" in iri or iri.startswith(("urn:", "tag:"))


def _in_roles(settings: Settings) -> Iterator[str]:
    given: dict[str, str] = {}
    for name, terms in settings.roles.items():
        if name not in ROLES:
            yield f"there is no role '{name}'. {suggestion(name, ROLES)}"
        for term in terms:
            if not _is_written_out(term):
                yield f"'roles.{name}' takes full IRIs like https://example.org/term, not '{term}'."
            if given.setdefault(term, name) != name:
                yield f"{term} has the roles '{given[term]}' and '{name}'. Keep one."


def _in_tags(where: str, tags: Iterable[str]) -> Iterator[str]:
    pattern, description = LANGUAGE
    for tag in tags:
        if not re.fullmatch(pattern, tag):
            yield f"'{tag}' in {where} must be {description}."


def _in_texts_by_language(settings: DatasetSettings) -> Iterator[str]:
    yield from _in_tags("'titles' or 'descriptions'", [*settings.titles, *settings.descriptions])
    yield from _in_tags("'group_titles'", settings.group_titles)
    for iri, names in settings.row_names.items():
        if not _is_written_out(iri):
            yield f"'row_names' takes full IRIs like \"https://example.org/term\", not '{iri}'."
        yield from _in_tags("'row_names'", names)


def _in_dataset(settings: DatasetSettings) -> Iterator[str]:
    yield from _in_combinations(settings)
    yield from _in_placeholders("catalogue_url", settings.catalogue_url)
    yield from _in_placeholders("contact", settings.contact)
    yield from _in_texts_by_language(settings)
    yield from _in_releases(settings)
    yield from _in_syntax(settings)


def _in_combinations(settings: DatasetSettings) -> Iterator[str]:
    """Settings that lack one which they need, or that exclude each other."""
    for name, needed in _NEEDS.items():
        if getattr(settings, name) and not getattr(settings, needed):
            yield f"'{name}' needs '{needed}' as well. Add it."
    ways_to_releases = [way for way in (settings.graph, settings.graphs, settings.versioned) if way]
    if len(ways_to_releases) > 1:
        yield "keep only one of 'graph', 'graphs' and 'versioned'."
    if settings.inference and settings.endpoint:
        yield "'inference' cannot go with 'endpoint', since that store answers queries. Remove one."


def _in_placeholders(setting: str, template: str) -> Iterator[str]:
    for name in without_repeats(re.findall(r"\{(\w*)\}", template)):
        if name not in _PLACEHOLDERS:
            yield f"'{setting}' has no {{{name}}}. {suggestion(name, _PLACEHOLDERS)}"


def _in_releases(settings: DatasetSettings) -> Iterator[str]:
    for version in settings.graphs:
        if not is_version(version):
            yield f"'{version}' in 'graphs' cannot be a version. {NAME_RULE}"
    for version, day in settings.dates.items():
        if not is_iso_date(day):
            yield f"the date of {version} in 'dates' must be a day like 2024-01-15, not '{day}'."


def _in_syntax(settings: DatasetSettings) -> Iterator[str]:
    """Mistakes in the settings that hold a regular expression or Turtle."""
    try:
        re.compile(settings.rewrite_pattern)
    except re.error as error:
        yield f"'rewrite_pattern' is not a regular expression: {error}. Correct it."
    try:
        read_snippet(settings.document_metadata, "urn:x:document")
    except (SyntaxError, ValueError) as error:
        yield f"'document_metadata' is not Turtle: {error}. Correct it."
