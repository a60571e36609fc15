"""A resource's documents: HTML+RDFa in each language, and each RDF format."""

from flask import Blueprint, Response

from lodserver.rdf.formats import DOCUMENT_FORMATS, FORMATS, JSON_LD, RDF_XML, Format
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import DCT, FOAF, HYDRA, OWL, RDF, RDFS
from lodserver.rdf.reading.reader import read_snippet
from lodserver.rdf.roles import PART_KINDS
from lodserver.rdf.terms import Literal, Properties, add, nodes
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.versions import LATEST
from lodserver.vocab import description
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.facets import SUBJECT_PROPERTIES
from lodserver.vocab.ontology import has_contents
from lodserver.vocab.release import Release
from lodserver.web import memento
from lodserver.web.i18n import later
from lodserver.web.negotiation import DOCUMENT_OFFERS, HTML
from lodserver.web.pages.contents import Contents
from lodserver.web.pages.indexed import catalogue_link, indexed_items
from lodserver.web.pages.rdfa import PREFIX_ATTRIBUTE
from lodserver.web.pages.resource import ResourcePage
from lodserver.web.pages.search_engines import schema_org
from lodserver.web.pages.start import Overview, comment_address
from lodserver.web.pages.switches import Switches
from lodserver.web.rendering import TERM_TREES, Frame
from lodserver.web.responses import (
    LONG,
    NEGOTIATED,
    POLICY,
    SHORT,
    content_type,
    format_asked,
    link_header,
    not_acceptable,
    redirect,
    respond,
    serialised,
)
from lodserver.web.urls import document_iri, document_name, with_query
from lodserver.web.views.wholes import whole_response
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("documents", __name__, subdomain="dataset")

MAX_LISTED = 5000  # Of the resources that a page lists although it does not link to them in RDF.


def unknown_resource(visit: Visit, dataset: Dataset | None, iri: str) -> Refusal:
    releases = dataset.releases.items() if dataset else ()
    links = [
        (version, visit.urls.document(dataset, version, iri, "about"))
        for version, release in releases
        if dataset and release.has_documents(iri)
    ]
    if links:
        return Refusal(404, later("{iri} is not in this release. It is in these:"), links, iri=iri)
    return Refusal(404, later("Nothing is published here about {iri}."), iri=iri)


def iri_at(dataset: Dataset, path: str, version: str = LATEST) -> str:
    if iri := dataset.iri_at(version, path):
        return iri
    raise Refusal(404, later("Nothing is published at this address."))


def holding_version(visit: Visit, dataset: Dataset, version: str, iri: str) -> str:
    """`version`, except that for `latest` the last release with the resource stands in."""
    if visit.release(version, dataset).has_documents(iri):
        return version
    if version == LATEST and (last := dataset.last_with(iri)):
        return last.version
    raise unknown_resource(visit, dataset, iri)


def best_name(visit: Visit, dataset: Dataset, version: str, iri: str) -> str:
    release = visit.release(version, dataset)
    names = {
        extension: document_name(extension, visit.language(release) if extension == HTML else "")
        for extension in DOCUMENT_OFFERS
    }
    for extension in visit.acceptable(DOCUMENT_OFFERS):
        if extension != RDF_XML.extension or _fits_rdfxml(release, release.own(iri)):
            is_data = extension != HTML
            return (
                document_name(format_asked(visit, extension).extension) if is_data else names[HTML]
            )
        del names[extension]
    raise not_acceptable(
        {DOCUMENT_OFFERS[e][0]: visit.urls.document(dataset, version, iri, names[e]) for e in names}
    )


def _fits_rdfxml(release: Release, iri: str) -> bool:
    if RDF_XML.extension in release.summary.missing_dumps:
        if release.stands_for_whole(iri):
            return False
        graph = description.full_description(release, iri, description.incoming(release, iri, 1))
        try:
            serialised(graph, RDF_XML.extension, release.prefixes)
        except InexpressibleError:
            return False
    return True


@blueprint.get("/version/<version>/<document:name>")
@blueprint.get("/version/<version>/<path:path>/<document:name>")
def document(version: str, name: str, path: str = "") -> Response:
    return document_response(current_visit(), version, name, path)


def document_response(visit: Visit, version: str, name: str, path: str) -> Response:
    dataset = visit.dataset
    iri = iri_at(dataset, path, version)
    holder = holding_version(visit, dataset, version, iri)
    release = visit.release(holder)
    negotiated = name == "about"
    if negotiated:
        name = best_name(visit, dataset, holder, iri)
    *tags, extension = name.split(".")[1:]
    language = conventional_case(tags[0]) if tags else ""
    if holder != version:
        name = document_name(extension, language and release.language_for(language))
        return redirect(visit.urls.document(dataset, holder, iri, name), vary=NEGOTIATED)
    base = visit.urls.document(dataset, version, iri, "")
    is_known = extension == HTML or extension in DOCUMENT_FORMATS
    if not is_known or (language and not release.answers_in(language)):
        names = [document_name(HTML, tag) for tag in release.languages]
        names += map(document_name, DOCUMENT_FORMATS)
        links = [(other, base + other) for other in names]
        raise Refusal(404, later("There is no document “{name}”. These exist:"), links, name=name)
    if extension == HTML and not language:
        language, negotiated = visit.language(release), True
    headers = {}
    if extension == JSON_LD.extension:
        extension = format_asked(visit, extension).extension
        headers["Vary"] = "Accept"
    page = visit.page_number
    here = with_query(base + document_name(extension, language), page=page)
    headers["Content-Location"] = here
    if negotiated:
        headers["Vary"] = NEGOTIATED
    if language:
        headers["Content-Language"] = language
    canonical = here
    if extension == HTML and release is dataset.latest:
        canonical = with_query(visit.urls.page(dataset, LATEST, iri, language), page=page)
    relations = [(canonical, "canonical", ""), *_alternates(base, release, here)]
    if version != LATEST:
        headers["Memento-Datetime"] = memento.datetime_of(release.record.date)
        relations += memento.links(visit, dataset, iri, visit.public_origin)
    else:
        relations += memento.links_of_latest(visit, dataset, iri)
    headers["Link"] = link_header(relations)
    if extension == HTML:
        translations = {tag: base + document_name(HTML, tag) for tag in release.languages}
        frame = Frame(visit, language, dataset, version, "", translations)
        return resource_page(frame, release, iri, canonical, headers)
    try:
        return _data_response(visit, version, iri, DOCUMENT_FORMATS[extension], language, headers)
    except InexpressibleError as error:
        links = [
            (f.media_type, base + document_name(e)) for e, f in FORMATS.items() if e != extension
        ]
        raise Refusal(406, later("{cause} These formats can:"), links, cause=error) from None


def _data_response(
    visit: Visit, version: str, iri: str, format_: Format, language: str, headers: dict[str, str]
) -> Response:
    dataset, release = visit.dataset, visit.release(version)
    name = document_iri(dataset, version, iri, document_name(format_.extension, language))
    cache = LONG if version != LATEST and release.is_stored else SHORT
    if visit.page_number == 1 and release.stands_for_whole(iri):
        about: dict[str, Properties] = {}
        add_document(about, dataset, release, iri, name, description.Incoming([], 1, False))
        return whole_response(visit, release, about, format_, language, headers, cache)
    links = description.incoming(release, iri, visit.page_number)
    _check_page(links)
    graph = description.full_description(release, iri, links, visit.take_turn_for)
    if language:
        graph = description.in_language(graph, language)
    add_document(graph, dataset, release, iri, name, links)
    body = serialised(graph, format_.extension, release.prefixes)
    return respond(body, content_type(format_), headers, cache)


def _alternates(base: str, release: Release, here: str) -> list[tuple[str, str, str]]:
    links = [
        (f"{base}about.{extension}", "alternate", f'; type="{format_.media_type}"')
        for extension, format_ in FORMATS.items()
    ]
    # Proxies refuse long headers, and the page itself lists every language.
    links += [
        (f"{base}about.{tag}.html", "alternate", f'; type="text/html"; hreflang="{tag}"')
        for tag in (release.content_languages or release.languages)[:6]
    ]
    return [link for link in links if link[0] != here] if len(base) < 250 else []


def _check_page(links: description.Incoming) -> None:
    if links.page > 1 and not links.links:
        raise Refusal(404, later("There is no page {number}."), number=links.page)


def add_document(
    graph: dict[str, Properties],
    dataset: Dataset,
    release: Release,
    iri: str,
    name: str,
    links: description.Incoming,
) -> None:
    """Adds what the document called `name` says about itself."""
    about = _about_document(release, iri)
    if links.has_next:
        about[HYDRA.next] = [with_query(name, page=links.page + 1)]
    if links.page > 1:
        about[HYDRA.previous] = [with_query(name, page=links.page - 1)]
    graph.setdefault(name := with_query(name, page=links.page), about)
    settings = dataset.settings
    extra = read_snippet(settings.document_metadata, name) if settings.document_metadata else []
    if settings.same_as and (original := dataset.rewriting.original(iri)) != iri:
        extra.append((iri, OWL.sameAs, original))
    for triple in extra:
        add(graph, *triple)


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


def _tree_beside(release: Release, card: Card) -> str:
    """The section whose tree stands beside the resource's page, or ""."""
    if card.deprecated:
        return ""
    if release.summary.nature == "ontology" and card.kind in TERM_TREES:
        return TERM_TREES[card.kind]
    return "tree" if card.kind == "concept" else ""


def resource_page(
    frame: Frame, release: Release, iri: str, canonical: str, headers: dict[str, str]
) -> Response:
    visit, dataset = frame.visit, frame.dataset
    assert dataset
    indexed = indexed_items(frame, iri) if frame.live else []
    contents = None
    if iri == release.root and has_contents(release):
        visit.take_turn_for(release.summary.pages)
        contents = Contents(frame, release)
    elsewhere = [*SUBJECT_PROPERTIES] if indexed else []
    if contents:
        elsewhere.append(RDFS.isDefinedBy)
    page = ResourcePage(frame, release, iri, visit.page_number, elsewhere)
    _check_page(page.incoming)
    index = release.index
    roles = index.schema.flatten(page.graph.get(iri, {}), page.graph)
    address = iri.removesuffix("#")
    fragments = [] if "#" in address else index.fragments(address, MAX_LISTED)
    has_unlisted = len(fragments) == MAX_LISTED
    visit.take_turn_for(len(fragments))
    fragments = [f for f in fragments if f != iri and not (contents and f in contents.iris)]
    schemes = index.of_kind("scheme", limit=MAX_LISTED) if iri == release.root else []
    listed = index.cards([*fragments, *schemes])
    fragments = [fragment for fragment in fragments if listed[fragment].kind not in PART_KINDS]
    pictures = nodes(page.graph.get(iri, {}), *visit.snapshot.settings.image_properties)
    if images := [image for image in pictures if image.startswith(("http://", "https://"))]:
        headers["Content-Security-Policy"] = POLICY.replace("img-src", "img-src http: https:")
    formats = [
        f for f in DOCUMENT_FORMATS.values() if f is not RDF_XML or _fits_rdfxml(release, iri)
    ]
    return frame.render(
        "resource.html",
        headers,
        page=page,
        indexed=indexed,
        catalogue=catalogue_link(frame, iri, page.label.value)
        if page.card.kind == "concept"
        else None,
        canonical=canonical,
        document=document_iri(dataset, frame.version, iri, document_name(HTML, frame.language)),
        rdfa_prefixes=PREFIX_ATTRIBUTE,
        json_ld=schema_org(page.card, page.label, roles, frame.language),
        links=Switches(frame, iri, formats if page.graph or release.has_documents(iri) else []),
        images=images[:1],
        contents=contents,
        overview=Overview(frame, release) if iri == release.root else None,
        comment=comment_address(frame, release, iri, page.label.value)
        if iri != release.root
        else "",
        tree_section=_tree_beside(release, page.card),
        has_unlisted=has_unlisted,
        fragments=frame.linker.naming.sorted(listed[f] for f in fragments),
        schemes=frame.linker.naming.sorted(listed[s] for s in schemes if s != iri),
    )
