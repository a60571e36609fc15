"""Which of a resource's documents a request asks for, and the headers that it is sent with."""

from dataclasses import dataclass
from functools import lru_cache

from flask import Blueprint, Response

from lodserver.rdf.formats import DOCUMENT_FORMATS, FORMATS, JSON_LD, RDF_XML
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.http import memento
from lodserver.web.http.negotiation import DOCUMENT_OFFERS, HTML
from lodserver.web.http.responses import (
    NEGOTIATED,
    format_asked,
    link_header,
    not_acceptable,
    redirect,
)
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.urls import HeaderLink, document_name, with_query
from lodserver.web.views.resource_data import data_response, fits_rdfxml
from lodserver.web.views.resource_pages import resource_page
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("documents", __name__, subdomain="dataset")

# Proxies refuse long headers, and the page itself lists every language.
_MOST_ALTERNATE_LANGUAGES = 6


@dataclass(slots=True)
class _Document:
    """The document that answers a request."""

    release: Release
    version: str  # As in the address, so it may be "latest".
    iri: str
    folder: str  # The address of each of the resource's documents, up to its name.
    extension: str
    language: str  # "" for RDF in all languages.
    vary: str  # The headers of the request by which it was chosen.
    address: str  # With its full name, and the number of its page.


def unknown_resource(visit: Visit, dataset: Dataset | None, iri: str) -> Refusal:
    """The 404 for a resource, with links to the dataset's releases that do have it."""
    links = []
    if dataset:
        for version, release in dataset.releases.items():
            if release.has_documents(iri):
                links.append((version, visit.urls.document(dataset, version, iri, "about")))
    if links:
        return Refusal(404, later("{iri} is not in this release. It is in these:"), links, iri=iri)
    return Refusal(404, later("Nothing is published here about {iri}."), iri=iri)


def iri_at(dataset: Dataset, path: str, version: str = LATEST) -> str:
    """The IRI that a path below a release stands for. Raises a 404 if it stands for none."""
    iri = dataset.iri_at(version, path)
    if not iri:
        raise Refusal(404, later("Nothing is published at this address."))
    return iri


def holding_version(visit: Visit, dataset: Dataset, version: str, iri: str) -> str:
    """The version of the release that has the resource's documents, or else raises a 404.

    That is `version` itself, except that for `latest` the last release with the resource stands in.
    """
    if visit.release(version, dataset).has_documents(iri):
        return version
    if version == LATEST:
        last = dataset.last_with(iri)
        if last:
            return last.version
    raise unknown_resource(visit, dataset, iri)


def best_name(
    visit: Visit, dataset: Dataset, version: str, iri: str, acceptable: list[str] | None = None
) -> str:
    """The name of the document that suits the request best. Raises a 406 if none does.

    `acceptable` are the formats that the client takes, if not simply those that Accept names.
    """
    release = visit.release(version, dataset)
    if acceptable is None:
        acceptable = visit.acceptable(DOCUMENT_OFFERS)
    for extension in acceptable:
        if extension == HTML:
            return document_name(HTML, visit.language(release))
        if extension != RDF_XML.extension or fits_rdfxml(release, release.own(iri)):
            return document_name(format_asked(visit, extension).extension)

    addresses = {}
    for extension, media_types in DOCUMENT_OFFERS.items():
        if extension in acceptable:
            continue  # It was tried above, and cannot express the resource.
        language = visit.language(release) if extension == HTML else ""
        name = document_name(extension, language)
        addresses[media_types[0]] = visit.urls.document(dataset, version, iri, name)
    raise not_acceptable(addresses)


@blueprint.get("/version/<version>/<document:name>")
@blueprint.get("/version/<version>/<path:path>/<document:name>")
def document(version: str, name: str, path: str = "") -> Response:
    """One of a resource's documents, such as about.ttl or about.en.html."""
    return document_response(current_visit(), version, name, path)


def document_response(visit: Visit, version: str, name: str, path: str) -> Response:
    """The document called `name` of the resource at `path`, or a redirect to an older release."""
    dataset = visit.dataset
    iri = iri_at(dataset, path, version)
    holder = holding_version(visit, dataset, version, iri)
    if holder != version:
        return _see_older_release(visit, holder, iri, name)
    chosen = _choose(visit, version, iri, name)
    if chosen.extension == HTML:
        return _send_page(visit, chosen)
    return _send_data(visit, chosen)


def _see_older_release(visit: Visit, version: str, iri: str, name: str) -> Response:
    """Leads to the same document, or the nearest, in the last release that had the resource."""
    if name == "about":
        name = best_name(visit, visit.dataset, version, iri)
    extension, language = _extension_and_language(name)
    if language:
        language = visit.release(version).language_for(language)
    address = visit.urls.document(visit.dataset, version, iri, document_name(extension, language))
    return redirect(address, vary=NEGOTIATED)


def _extension_and_language(name: str) -> tuple[str, str]:
    """Gives ("ttl", "en") for about.en.ttl, and ("ttl", "") for about.ttl."""
    _, *tags, extension = name.split(".")
    language = conventional_case(tags[0]) if tags else ""
    return extension, language


def _choose(visit: Visit, version: str, iri: str, name: str) -> _Document:
    """The document called `name`. What the name leaves open, the request's headers decide."""
    dataset = visit.dataset
    release = visit.release(version)
    vary = ""
    if name == "about":
        name = best_name(visit, dataset, version, iri)
        vary = NEGOTIATED
    extension, language = _extension_and_language(name)
    folder = visit.urls.document(dataset, version, iri, "")

    is_known_format = extension == HTML or extension in DOCUMENT_FORMATS
    if not is_known_format or (language and not release.answers_in(language)):
        raise _unknown_document(release, folder, name)
    if extension == HTML and not language:
        language = visit.language(release)
        vary = NEGOTIATED
    elif extension == JSON_LD.extension:
        extension = format_asked(visit, extension).extension
        vary = vary or "Accept"
    address = with_query(folder + document_name(extension, language), page=visit.page_number)
    return _Document(release, version, iri, folder, extension, language, vary, address)


def _unknown_document(release: Release, folder: str, name: str) -> Refusal:
    names = [document_name(HTML, tag) for tag in release.languages]
    names += [document_name(extension) for extension in DOCUMENT_FORMATS]
    links = [(other, folder + other) for other in names]
    return Refusal(404, later("There is no document “{name}”. These exist:"), links, name=name)


def _send_page(visit: Visit, chosen: _Document) -> Response:
    dataset = visit.dataset
    release = chosen.release
    canonical = chosen.address
    # The newest release has each page twice, and search engines are to keep that of "latest".
    if chosen.version != LATEST and release is dataset.latest:
        in_latest = visit.urls.page(dataset, LATEST, chosen.iri, chosen.language)
        canonical = with_query(in_latest, page=visit.page_number)
    headers = _headers(visit, chosen, canonical)
    translations = {tag: chosen.folder + document_name(HTML, tag) for tag in release.languages}
    frame = Frame(visit, chosen.language, dataset, chosen.version, "", translations)
    return resource_page(frame, release, chosen.iri, canonical, headers)


def _send_data(visit: Visit, chosen: _Document) -> Response:
    headers = _headers(visit, chosen, canonical=chosen.address)
    format_ = DOCUMENT_FORMATS[chosen.extension]
    try:
        return data_response(visit, chosen.version, chosen.iri, format_, chosen.language, headers)
    except InexpressibleError as error:
        links = []
        for extension, other in FORMATS.items():
            if extension != chosen.extension:
                links.append((other.media_type, chosen.folder + document_name(extension)))
        raise Refusal(406, later("{cause} These formats can:"), links, cause=error) from None


def _headers(visit: Visit, chosen: _Document, canonical: str) -> dict[str, str]:
    """The headers that say which document this is, and where the resource's others are."""
    headers = {"Content-Location": chosen.address}
    if chosen.vary:
        headers["Vary"] = chosen.vary
    if chosen.language:
        headers["Content-Language"] = chosen.language
    links = [HeaderLink(canonical, "canonical"), *_alternates(chosen)]
    if chosen.version == LATEST:
        links += memento.links_of_latest(visit, visit.dataset, chosen.iri)
    else:
        headers["Memento-Datetime"] = memento.datetime_of(chosen.release.record.date)
        links += memento.links(visit, visit.dataset, chosen.iri, visit.public_origin)
    headers["Link"] = link_header(links)
    return headers


def _alternates(chosen: _Document) -> list[HeaderLink]:
    """Links to the resource's documents in the other formats and languages."""
    languages = chosen.release.content_languages or chosen.release.languages
    offered = _link_attributes(*languages[:_MOST_ALTERNATE_LANGUAGES])
    return [
        HeaderLink(chosen.folder + name, "alternate", attributes)
        for name, attributes in offered.items()
        if chosen.folder + name != chosen.address
    ]


@lru_cache(maxsize=64)
def _link_attributes(*languages: str) -> dict[str, str]:
    """What a link says of each RDF document, and of the page in each language, by their names."""
    attributes = {}
    for extension, format_ in FORMATS.items():
        attributes[document_name(extension)] = f'; type="{format_.media_type}"'
    for tag in languages:
        attributes[document_name(HTML, tag)] = f'; type="text/html"; hreflang="{tag}"'
    return attributes
