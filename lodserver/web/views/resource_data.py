"""A resource's RDF documents: its description, and what each document says about itself."""

from flask import Response

from lodserver.rdf.formats import RDF_XML, Format
from lodserver.rdf.namespaces import DCT, FOAF, HYDRA, OWL, RDF
from lodserver.rdf.reading.reader import read_snippet
from lodserver.rdf.terms import Literal, Properties, Term
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.versions import LATEST
from lodserver.vocab import description
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.http.responses import LONG, SHORT, content_type, respond, serialised
from lodserver.web.pages.i18n import later
from lodserver.web.urls import document_iri, document_name, with_query
from lodserver.web.views.whole_releases import whole_response
from lodserver.web.visit import Refusal, Visit


def data_response(
    visit: Visit, version: str, iri: str, format_: Format, language: str, headers: dict[str, str]
) -> Response:
    """A resource's document in one RDF format. With a `language`, other languages are left out."""
    dataset = visit.dataset
    release = visit.release(version)
    page = visit.page_number
    name = document_iri(dataset, version, iri, document_name(format_.extension, language))
    never_changes = version != LATEST and release.is_stored
    cache = LONG if never_changes else SHORT

    if page == 1 and release.stands_for_whole(iri):
        # Statements about the document would take an ontology out of OWL 2 DL.
        return whole_response(visit, release, {}, format_, language, headers, cache)

    described = visit.snapshot.results.description(release, iri, page, visit.take_turn_for)
    if not described:
        raise no_such_page(page)
    # Other requests share the description, so this one adds to a graph of its own.
    if language:
        graph = description.in_language(described.graph, language)
    else:
        graph = described.graph.copy()
    add_document(graph, dataset, release, iri, name, described.links)
    body = serialised(graph, format_.extension, release.prefixes)
    return respond(body, content_type(format_), headers, cache)


def no_such_page(number: int) -> Refusal:
    """The 404 for a page number beyond the last."""
    return Refusal(404, later("There is no page {number}."), number=number)


def fits_rdfxml(release: Release, iri: str) -> bool:
    """Whether RDF/XML can express the resource's document."""
    if RDF_XML.extension not in release.summary.missing_dumps:
        return True
    if release.stands_for_whole(iri):
        return False
    links = description.incoming(release, iri, 1)
    graph = description.full_description(release, iri, links)
    try:
        serialised(graph, RDF_XML.extension, release.prefixes)
    except InexpressibleError:
        return False
    return True


def add_document(
    graph: dict[str, Properties],
    dataset: Dataset,
    release: Release,
    iri: str,
    name: str,
    links: description.Incoming,
) -> None:
    """Adds to `graph` what the document called `name` says about itself.

    Only `graph` itself changes. The properties and values in it may belong to other graphs too.
    """
    about = _about_document(release, iri)
    if links.has_next:
        about[HYDRA.next] = [with_query(name, page=links.page + 1)]
    if links.page > 1:
        about[HYDRA.previous] = [with_query(name, page=links.page - 1)]
    page_name = with_query(name, page=links.page)
    graph.setdefault(page_name, about)

    settings = dataset.settings
    if settings.document_metadata:
        for subject, predicate, value in read_snippet(settings.document_metadata, page_name):
            _add_to_a_copy(graph, subject, predicate, value)
    if settings.same_as:
        original = dataset.rewriting.original(iri)
        if original != iri:
            _add_to_a_copy(graph, iri, OWL.sameAs, original)


def _add_to_a_copy(graph: dict[str, Properties], subject: str, predicate: str, value: Term) -> None:
    """Adds a triple by replacing the subject's properties, so that the old ones do not change."""
    properties = dict(graph.get(subject, {}))
    properties[predicate] = [*properties.get(predicate, []), value]
    graph[subject] = properties


def _about_document(release: Release, iri: str) -> Properties:
    about: Properties = {
        RDF.type: [FOAF.Document],
        FOAF.primaryTopic: [iri],
        DCT.isPartOf: [release.graph_name],
        OWL.versionInfo: [Literal(release.version)],
    }
    if release.licence:
        about[DCT.license] = [release.licence]
    return about
