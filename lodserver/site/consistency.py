"""Mistakes in settings that their types and forms alone do not show."""

import re
from collections.abc import Iterable, Iterator
from ipaddress import ip_network

from lodserver.errors import suggestion
from lodserver.rdf.reading.reader import read_snippet
from lodserver.rdf.roles import ROLES
from lodserver.rdf.terms import is_iri
from lodserver.site.dates import is_iso_date
from lodserver.site.settings import LANGUAGE, DatasetSettings, Settings
from lodserver.site.versions import NAME_RULE, is_name, is_version

_PLACEHOLDERS = ("label", "id", "uri")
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
        yield from (f"under [datasets.{id_}], {text}" for text in _in_dataset(dataset))


def _in_roles(settings: Settings) -> Iterator[str]:
    given: dict[str, str] = {}
    for name, terms in settings.roles.items():
        if name not in ROLES:
            yield f"there is no role '{name}'. {suggestion(name, ROLES)}"
        for term in terms:
            if "/" not in term and not term.startswith(("urn:", "tag:")):
                yield f"'roles.{name}' takes full IRIs like https://example.org/term, not '{term}'."
            if given.setdefault(term, name) != name:
                yield f"{term} has the roles '{given[term]}' and '{name}'. Keep one."


def _in_tags(where: str, tags: Iterable[str]) -> Iterator[str]:
    for tag in tags:
        if not re.fullmatch(LANGUAGE[0], tag):
            yield f"'{tag}' in {where} must be {LANGUAGE[1]}."


def _in_texts_by_language(settings: DatasetSettings) -> Iterator[str]:
    yield from _in_tags("'titles' or 'descriptions'", [*settings.titles, *settings.descriptions])
    yield from _in_tags("'group_titles'", settings.group_titles)
    for iri, names in settings.row_names.items():
        if "/" not in iri and not iri.startswith(("urn:", "tag:")):
            yield f"'row_names' takes full IRIs like \"https://example.org/term\", not '{iri}'."
        yield from _in_tags("'row_names'", names)


def _in_dataset(settings: DatasetSettings) -> Iterator[str]:
    for name, needed in _NEEDS.items():
        if getattr(settings, name) and not getattr(settings, needed):
            yield f"'{name}' needs '{needed}' as well. Add it."
    if sum(map(bool, (settings.graph, settings.graphs, settings.versioned))) > 1:
        yield "keep only one of 'graph', 'graphs' and 'versioned'."
    if settings.inference and settings.endpoint:
        yield "'inference' cannot go with 'endpoint', since that store answers queries. Remove one."
    for name in set(re.findall(r"\{(\w*)\}", settings.catalogue_url)).difference(_PLACEHOLDERS):
        yield f"'catalogue_url' has no {{{name}}}. {suggestion(name, _PLACEHOLDERS)}"
    for name in set(re.findall(r"\{(\w*)\}", settings.contact)).difference(_PLACEHOLDERS):
        yield f"'contact' has no {{{name}}}. {suggestion(name, _PLACEHOLDERS)}"
    yield from _in_texts_by_language(settings)
    for version in settings.graphs:
        if not is_version(version):
            yield f"'{version}' in 'graphs' cannot be a version. {NAME_RULE}"
    for version, day in settings.dates.items():
        if not is_iso_date(day):
            yield f"the date of {version} in 'dates' must be a day like 2024-01-15, not '{day}'."
    try:
        re.compile(settings.rewrite_pattern)
    except re.error as error:
        yield f"'rewrite_pattern' is not a regular expression: {error}. Correct it."
    try:
        read_snippet(settings.document_metadata, "urn:x:document")
    except (SyntaxError, ValueError) as error:
        yield f"'document_metadata' is not Turtle: {error}. Correct it."
