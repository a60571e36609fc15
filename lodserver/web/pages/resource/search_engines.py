"""A resource in the terms of schema.org, as JSON-LD to embed in its page."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from lodserver.rdf.languages import covers
from lodserver.rdf.model.resources import linked, worded
from lodserver.rdf.model.roles import SYNONYM_ROLES, Role
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal, Properties, text_of
from lodserver.site.versions import LATEST
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release
from lodserver.web.downloads import downloads_of
from lodserver.web.pages.rendering import Frame

_TYPES = {"concept": "DefinedTerm", "scheme": "DefinedTermSet", "collection": "DefinedTermSet"}
_UNSAFE_IN_SCRIPT = {character: f"\\u{ord(character):04x}" for character in "<>&\ufffe\uffff"}
_DESCRIBING_ROLES = (Role.DEFINITION, Role.DESCRIPTION, Role.SCOPE_NOTE, Role.COMMENT)


def embedded_json(data: object) -> Markup:
    """The data as JSON that is safe inside a `script` element, in HTML and in XML."""
    text = to_json(data)
    for character, escaped in _UNSAFE_IN_SCRIPT.items():
        text = text.replace(character, escaped)
    return Markup(text)


def schema_org(card: Card, label: Literal, roles: Properties, language: str) -> Markup:
    """The JSON-LD for a resource's page in `language`. `roles` has its values by their roles."""
    data: dict[str, Any] = {
        "@context": {"@vocab": "https://schema.org/"},
        "@id": card.iri,
        "@type": _TYPES.get(card.kind, "Thing"),
        "name": label.value,
        "alternateName": _texts_in(language, worded(roles, *SYNONYM_ROLES)),
        "description": _texts_in(language, worded(roles, *_DESCRIBING_ROLES))[:1],
        "sameAs": _references(linked(roles, Role.EXACT_MATCH, Role.SAME_AS)),
    }
    if card.kind == "concept":
        data["termCode"] = card.notation
        data["inDefinedTermSet"] = _references(linked(roles, Role.IN_SCHEME))
    return embedded_json({key: value for key, value in data.items() if value})


def dataset_json(frame: Frame, release: Release) -> Markup:
    """The JSON-LD by which a start page is found in dataset search engines."""
    dataset, summary, origin = frame.dataset, release.summary, frame.visit.public_origin
    assert dataset
    description = dataset.description(frame.language)
    export = frame.visit.export
    downloads = []
    for download in downloads_of(dataset, release).values():
        version, name, media_type = release.version, download.name, download.media_type
        if export and not export.has_downloads(version):
            version = LATEST
        if export and not export.has_plain(version, download):
            name, media_type = download.archive.name, "application/zip"
        path = frame.urls.release(dataset, version, f"download/{name}")
        file = {"encodingFormat": media_type, "contentUrl": origin + path}
        downloads.append({"@type": "DataDownload", **file})
    data = {
        "@context": {"@vocab": "https://schema.org/"},
        "@id": release.graph_name,
        "@type": "Dataset",
        "name": dataset.title(frame.language).value,
        "description": description.value if description else "",
        "url": origin + frame.urls.home(dataset, frame.language, frame.version),
        "identifier": release.root,
        "version": release.version,
        "dateModified": release.record.date,
        "license": text_of(release.licence),
        "inLanguage": release.content_languages,
        "keywords": summary.topics,
        "publisher": [{"@type": "Organization", "name": name} for name in summary.publishers],
        "distribution": downloads,
    }
    return embedded_json({key: value for key, value in data.items() if value})


def _texts_in(language: str, texts: Iterable[Literal]) -> list[str]:
    return [text.value for text in texts if covers(language, text.language)]


def _references(iris: Iterable[str]) -> list[dict[str, str]]:
    return [{"@id": iri} for iri in iris]
