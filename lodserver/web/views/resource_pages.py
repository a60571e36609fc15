"""A resource's page: gathering all that its template shows."""

from typing import NamedTuple

from flask import Response

from lodserver.rdf.formats import DOCUMENT_FORMATS, RDF_XML, Format
from lodserver.rdf.model.roles import PART_KINDS, Role
from lodserver.rdf.namespaces import RDFS
from lodserver.rdf.terms import Properties, text_of
from lodserver.vocab.cards import Card
from lodserver.vocab.description import fragments_beside
from lodserver.vocab.facets import SUBJECT_PROPERTIES
from lodserver.vocab.ontology import has_contents
from lodserver.vocab.release import Release
from lodserver.web.http.negotiation import HTML
from lodserver.web.http.responses import POLICY
from lodserver.web.pages.rendering import TERM_TREES, Frame
from lodserver.web.pages.resource.contents import Contents
from lodserver.web.pages.resource.indexed import catalogue_link, indexed_items
from lodserver.web.pages.resource.loose import LooseNodes
from lodserver.web.pages.resource.page import ResourcePage
from lodserver.web.pages.resource.rdfa import PREFIX_ATTRIBUTE
from lodserver.web.pages.resource.search_engines import dataset_json, schema_org
from lodserver.web.pages.resource.start import Overview, comment_address
from lodserver.web.pages.resource.switches import Switches
from lodserver.web.urls import document_iri, document_name
from lodserver.web.views.resource_data import fits_rdfxml, no_such_page

MAX_LISTED = 5000  # Of the resources that a page lists although it does not link to them in RDF.
_POLICY_WITH_IMAGES = POLICY.replace("img-src", "img-src http: https:")


class _Listed(NamedTuple):
    """The resources that a page lists although it does not link to them in RDF."""

    fragments: list[Card]  # Their IRIs are the page's own with a hash and a name added.
    schemes: list[Card]
    has_unlisted: bool  # Whether there may be more fragments than these.


def resource_page(
    frame: Frame, release: Release, iri: str, canonical: str, headers: dict[str, str]
) -> Response:
    """The HTML page of a resource. That of the release's root is also its start page."""
    assert frame.dataset
    indexed = indexed_items(frame, iri) if frame.live else []
    contents = _contents(frame, release, iri)
    page = _statements(frame, release, iri, bool(indexed), bool(contents))
    properties = page.graph.get(iri, {})
    roles = release.index.schema.flatten(properties, page.graph)
    listed = _listed(frame, release, iri, contents)
    images = _images(frame, roles | properties)
    if images:
        headers["Content-Security-Policy"] = _POLICY_WITH_IMAGES

    catalogue = None
    if page.card.kind == "concept":
        catalogue = catalogue_link(frame, iri, page.label.value)
    overview = None
    comment = ""
    if release.is_start(iri):
        overview = Overview(frame, release)
    else:
        comment = comment_address(frame, release, iri, page.label.value)

    name = document_name(HTML, frame.language)
    return frame.render(
        "resource.html",
        headers,
        page=page,
        indexed=indexed,
        catalogue=catalogue,
        canonical=canonical,
        document=document_iri(frame.dataset, frame.version, iri, name),
        rdfa_prefixes=PREFIX_ATTRIBUTE,
        json_ld=schema_org(page.card, page.label, roles, frame.language),
        dataset_json=dataset_json(frame, release) if overview else "",
        links=Switches(frame, iri, _formats(release, iri, page)),
        images=images[:1],
        contents=contents,
        loose=LooseNodes(frame, release) if overview else None,
        overview=overview,
        comment=comment,
        tree_section=_tree_beside(release, page.card),
        has_unlisted=listed.has_unlisted,
        fragments=listed.fragments,
        schemes=listed.schemes,
    )


def _contents(frame: Frame, release: Release, iri: str) -> Contents | None:
    """The list of an ontology's terms, if this is the start page of one."""
    if iri != release.root or not has_contents(release):
        return None
    frame.visit.take_turn_for(release.summary.pages)
    return Contents(frame, release)


def _statements(
    frame: Frame, release: Release, iri: str, lists_items: bool, lists_terms: bool
) -> ResourcePage:
    """What the page states, without the incoming links that its lists of items or terms show."""
    shown_elsewhere: list[str] = []
    if lists_items:
        shown_elsewhere += SUBJECT_PROPERTIES
    if lists_terms:
        shown_elsewhere.append(RDFS.isDefinedBy)
    page = ResourcePage(frame, release, iri, frame.visit.page_number, shown_elsewhere)
    if page.incoming.page > 1 and not page.incoming.links:
        raise no_such_page(page.incoming.page)
    return page


def _listed(frame: Frame, release: Release, iri: str, contents: Contents | None) -> _Listed:
    index = release.index
    fragments = fragments_beside(release, iri, MAX_LISTED)
    schemes: list[str] = []
    if iri == release.root:
        schemes = index.of_kind("scheme", limit=MAX_LISTED)
    if not fragments and not schemes:
        return _Listed([], [], False)

    has_unlisted = len(fragments) == MAX_LISTED
    frame.visit.take_turn_for(len(fragments))
    fragments = [fragment for fragment in fragments if fragment != iri]
    if contents:
        fragments = [fragment for fragment in fragments if fragment not in contents.iris]
    cards = index.cards([*fragments, *schemes])
    fragment_cards = [cards[other] for other in fragments if cards[other].kind not in PART_KINDS]
    scheme_cards = [cards[scheme] for scheme in schemes if scheme != iri]
    naming = frame.linker.naming
    return _Listed(naming.sorted(fragment_cards), naming.sorted(scheme_cards), has_unlisted)


def _images(frame: Frame, roles: Properties) -> list[str]:
    """The web addresses of the resource's pictures, which may be links or texts."""
    pictures = []
    for predicate in (*frame.visit.snapshot.settings.image_properties, Role.PICTURE):
        pictures += [text_of(value).strip() for value in roles.get(predicate, ())]
    return [picture for picture in pictures if picture.startswith(("http://", "https://"))]


def _formats(release: Release, iri: str, page: ResourcePage) -> list[Format]:
    """The RDF formats in which the resource has a document."""
    if not page.graph and not release.has_documents(iri):
        return []
    if fits_rdfxml(release, iri):
        return list(DOCUMENT_FORMATS.values())
    return [format_ for format_ in DOCUMENT_FORMATS.values() if format_ is not RDF_XML]


def _tree_beside(release: Release, card: Card) -> str:
    """The section whose tree stands beside the resource's page, or ""."""
    if card.deprecated:
        return ""
    if release.summary.nature == "ontology" and card.kind in TERM_TREES:
        return TERM_TREES[card.kind]
    if card.kind == "concept":
        return "tree"
    return ""
