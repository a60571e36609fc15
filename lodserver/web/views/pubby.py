"""The addresses of Pubby 0.3.3: page/, data/, pathpage/ and pathdata/."""

from urllib.parse import unquote

from flask import Blueprint, Response

from lodserver.rdf.formats import FORMATS, TURTLE
from lodserver.rdf.terms import Properties, Term, graph_of, is_blank
from lodserver.rdf.walk import blank_nodes_in
from lodserver.rdf.writing.rdfxml import InexpressibleError
from lodserver.site.versions import LATEST
from lodserver.vocab import description
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.http.negotiation import DOCUMENT_OFFERS, HTML, RDF_OFFERS, prefers_html
from lodserver.web.http.responses import (
    content_type,
    format_asked,
    negotiate,
    redirect,
    respond,
    serialised,
)
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.views.resource_data import add_document
from lodserver.web.views.resource_pages import resource_page
from lodserver.web.visit import MANY_RESOURCES, Refusal, Visit, current_visit

blueprint = Blueprint("pubby", __name__)

INCOMING_PER_DOCUMENT = 100_000
# The extension that each value of the parameter `output` stands for: Pubby's names, then ours.
_OUTPUTS = {"xml": "rdf", "rdfxml": "rdf", "turtle": "ttl", "n3": "ttl", "text": "ttl"}
_OUTPUTS |= {extension: extension for extension in FORMATS}


def _datasets(visit: Visit) -> list[Dataset]:
    """The datasets that have Pubby's addresses."""
    return [dataset for dataset in visit.catalog.datasets.values() if dataset.pubby_rule]


def _known(dataset: Dataset, id_: str) -> str | None:
    """The IRI that an id in one of Pubby's addresses stands for, or None.

    Where `datasetBase` has no closing slash, ids start with one, which proxies tend to drop.
    """
    assert dataset.pubby_rule
    found = _with_id(dataset, id_)
    if not found and not dataset.pubby_rule.source.endswith(("/", "#")):
        return _with_id(dataset, f"/{id_}")
    return found


def _with_id(dataset: Dataset, id_: str) -> str | None:
    """The IRI with exactly that id. As in Pubby, it may be one that is only ever linked to."""
    rule = dataset.pubby_rule
    assert rule
    linked = rule.target + id_.replace("#", "%23").replace("?", "%3F")
    iri = dataset.described(unquote(rule.target) + id_)
    if not iri and dataset.latest.index.incoming(linked, 0, 1):
        iri = linked
    if iri and rule.original(iri):
        return iri
    return None


def _find(visit: Visit, id_: str) -> tuple[Dataset, str]:
    for dataset in _datasets(visit):
        iri = _known(dataset, id_)
        if iri:
            return dataset, iri
    raise Refusal(404, later("Nothing is published at this address."))


def _address(visit: Visit, dataset: Dataset, iri: str, kind: str) -> str:
    return visit.urls.pubby(kind, iri.removeprefix(dataset.settings.rewrite_to))


def see_pubby_document(visit: Visit) -> Response | None:
    """The redirect to page/ or data/ if the URL is a resource's that Pubby served, or else None."""
    for dataset in _datasets(visit):
        start = visit.path_of(dataset.settings.rewrite_to)
        id_ = visit.site_path.removeprefix(start)
        if not id_ or id_ == visit.site_path:
            continue
        iri = _known(dataset, id_)
        if iri:
            acceptable = visit.acceptable(DOCUMENT_OFFERS)
            kind = "page"
            if acceptable and acceptable[0] != HTML:
                kind = "data"
            return redirect(_address(visit, dataset, iri, kind), vary="Accept")
    return None


@blueprint.get("/page/<anything:id_>")
def page(id_: str) -> Response:
    """A resource's page, from the last release that has it."""
    visit = current_visit()
    dataset, iri = _find(visit, id_)
    holder = dataset.last_with(iri) or dataset.latest
    version = LATEST if holder is dataset.latest else holder.version
    frame = Frame.of(visit, dataset, version)
    data_url = _address(visit, dataset, iri, "data")
    headers = {"Vary": "Accept-Language", "Link": f'<{data_url}>; rel="alternate"'}
    return resource_page(frame, holder, iri, _address(visit, dataset, iri, "page"), headers)


@blueprint.get("/data/<anything:id_>")
def data(id_: str) -> Response:
    """A resource's RDF, from the last release that has it."""
    visit = current_visit()
    dataset, iri = _find(visit, id_)
    release = dataset.last_with(iri) or dataset.latest
    if release.is_stored:
        first_links = release.index.incoming(iri, 0, MANY_RESOURCES + 1)
        visit.take_turn_for(len(first_links))
    links = description.incoming(release, iri, visit.page_number, size=INCOMING_PER_DOCUMENT)
    graph = description.full_description(release, iri, links, visit.take_turn_for)
    name = visit.public_origin + _address(visit, dataset, iri, "data")
    add_document(graph, dataset, release, iri, name, links)
    return _send(visit, dataset, graph)


def _send(visit: Visit, dataset: Dataset, graph: dict[str, Properties]) -> Response:
    """The graph in the format that `output` or Accept asks for. A browser gets Turtle."""
    output = visit.args.get("output", "")
    if output and output not in _OUTPUTS:
        raise Refusal(400, "{cause}", cause=f"'output' must be one of {', '.join(_OUTPUTS)}.")
    if output:
        extension = _OUTPUTS[output]
    elif prefers_html(visit.headers.get("Accept"), RDF_OFFERS):
        extension = "ttl"
    else:
        extension = negotiate(visit, RDF_OFFERS)
    format_ = format_asked(visit, extension)
    try:
        body = serialised(graph, format_.extension, dataset.latest.prefixes)
    except InexpressibleError as error:
        links = [(TURTLE.media_type, visit.changed(output="ttl"))]
        raise Refusal(406, later("{cause} These formats can:"), links, cause=error) from None
    media_type = "text/plain" if output == "text" else content_type(format_)
    return respond(body, media_type, {"Vary": "Accept"})


@blueprint.get("/<any(pathpage, pathdata):kind>/<name>/<anything:id_>")
def values(kind: str, name: str, id_: str) -> Response:
    """One property's values, or after a hyphen the resources that link here by it."""
    visit = current_visit()
    dataset, iri = _find(visit, id_)
    release = dataset.last_with(iri) or dataset.latest
    prefix, _, local = name.removeprefix("-").partition(":")
    namespace = (release.prefixes.namespaces | release.namespaces).get(prefix)
    predicate = f"{namespace}{local}"
    inverse = name.startswith("-")
    if inverse:
        found, graph = _sources(release, iri, predicate)
    else:
        found, graph = _values(release, iri, predicate)
    if not namespace or not found:
        raise Refusal(404, later("Nothing is published at this address."))
    if kind == "pathdata":
        return _send(visit, dataset, graph)
    visit.take_turn_for(len(found))
    frame = Frame.of(visit, dataset)
    linked = [iri, predicate, *graph, *description.linked_iris(graph)]
    cards = frame.linker.load(linked)
    annotator = Annotator(graph, cards, release.index.schema, frame.linker, release.prefixes)
    return frame.render(
        "values.html",
        iri=iri,
        heading=frame.linker.heading(predicate),
        inverse=inverse,
        values=[annotator.plain(value) for value in found],
    )


def _sources(
    release: Release, iri: str, predicate: str
) -> tuple[list[Term], dict[str, Properties]]:
    """What links to `iri` by the predicate, and a graph of those links and their blank nodes."""
    sources = [subject for subject, _ in release.index.linking(iri, [predicate])]
    graph = graph_of((source, predicate, iri) for source in sources)
    graph |= release.index.describe([source for source in sources if is_blank(source)])
    return list(sources), graph


def _values(release: Release, iri: str, predicate: str) -> tuple[list[Term], dict[str, Properties]]:
    """The resource's values for the predicate, and a graph of them and their blank nodes."""
    described = release.index.describe([iri])
    found = described.get(iri, {}).get(predicate, [])
    graph = {iri: {predicate: found}}
    for node in blank_nodes_in([graph[iri]], described):
        if node in described:
            graph[node] = described[node]
    return found, graph
