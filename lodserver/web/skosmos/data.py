"""The route `data` of the Skosmos API, which answers in RDF."""

from flask import Response

from lodserver.rdf.formats import JSON_LD, RDF_XML, TURTLE
from lodserver.rdf.storage import to_json
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.versions import LATEST
from lodserver.skosmos.data import graph_about, json_ld
from lodserver.skosmos.vocabulary import ApiError
from lodserver.vocab.authority_records import MARCXML, AuthorityRecords
from lodserver.web.downloads import downloads_of
from lodserver.web.http.responses import NEGOTIATED, NEVER, SHORT, redirect, respond, serialised
from lodserver.web.skosmos.asking import Question

# The extension of each media type. The first is given to a client that takes any.
_EXTENSIONS = {
    RDF_XML.media_type: RDF_XML.extension,
    TURTLE.media_type: TURTLE.extension,
    JSON_LD.media_type: JSON_LD.extension,
    "application/json": JSON_LD.extension,
}
RDF_TYPES = list(_EXTENSIONS)


def data_response(question: Question) -> Response:
    """RDF about the resource that `uri` names, or without one the way to the whole vocabulary."""
    vocabularies = question.vocabularies()
    if question.vocid and not question.text("uri"):
        return _see_download(question)
    iri = question.required("uri")
    graph = graph_about(vocabularies, iri)
    media_type = _media_type(question, [*RDF_TYPES, MARCXML])
    home = next(vocabulary for vocabulary in vocabularies if vocabulary.card(iri))
    if media_type == MARCXML:
        visit = question.visit
        language = visit.language(home.release)
        records = AuthorityRecords(visit.catalog, home.dataset, home.release, language)
        return respond("".join(records.xml([iri])), MARCXML, {"Vary": NEGOTIATED})
    if _EXTENSIONS[media_type] == JSON_LD.extension:
        body = to_json(json_ld(graph))
    else:
        try:
            body = serialised(graph, _EXTENSIONS[media_type], home.release.prefixes)
        except InexpressibleError as error:
            raise ApiError(406, f"{error} Ask for {TURTLE.media_type}.") from None
    if not media_type.startswith("text/"):
        media_type += "; charset=utf-8"
    cache = NEVER if question.is_partial else SHORT
    return respond(body, media_type, {"Vary": "Accept"}, cache)


def format_named(question: Question) -> str:
    """The parameter `format`, in which a plus sign that was not escaped arrives as a space."""
    return question.text("format").replace(" ", "+")


def _media_type(question: Question, offered: list[str]) -> str:
    """The offered type that `format` names, or else that Accept prefers. Raises a 406 if none."""
    named = format_named(question)
    if named in offered:
        return named
    if not named:
        acceptable = question.visit.acceptable({name: [name] for name in offered})
        if acceptable:
            return acceptable[0]
    raise ApiError(406, f"Unsupported format. Supported MIME types are: {' '.join(offered)}")


def _see_download(question: Question) -> Response:
    vocabulary = question.vocabulary()
    downloads = downloads_of(vocabulary.dataset, vocabulary.release)
    offered = [name for name, extension in _EXTENSIONS.items() if extension in downloads]
    if not offered:
        raise ApiError(404, f"No download source URL known for vocabulary {vocabulary.id}")
    media_type = _media_type(question, [*offered, MARCXML])
    urls, version = question.visit.urls, question.text("version") or LATEST
    if media_type == MARCXML:
        address = urls.release(vocabulary.dataset, version, "marc.xml", lang=question.text("lang"))
    else:
        name = downloads[_EXTENSIONS[media_type]].name
        address = urls.release(vocabulary.dataset, version, f"download/{name}")
    return redirect(address, 302, "Accept")
