"""The list of releases, each release's page, and its downloads."""

from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from flask import Blueprint, Response

from lodserver.history.graph import history_triples
from lodserver.history.published import counts
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.terms import Properties, graph_of
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.downloads import downloads_of
from lodserver.web.http.negotiation import HTML
from lodserver.web.http.responses import NEGOTIATED, graph_response, negotiate, redirect
from lodserver.web.pages.rendering import Frame
from lodserver.web.views.crawlers import void_triples
from lodserver.web.views.documents import iri_at
from lodserver.web.views.resources import resolve, resolve_version_iri, see_document
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("releases", __name__, subdomain="dataset")


class _Archive(NamedTuple):
    """A zipped download, as a site's own template of the release's page may list it."""

    format_name: str
    name: str
    size: int


def history_graph(visit: Visit) -> dict[str, Properties]:
    """The graph that describes the dataset's releases and the deltas between them."""
    dataset = visit.dataset
    records = [release.record for release in dataset.releases.values()]
    endpoint = "" if visit.export else endpoint_iri(dataset.record, visit.snapshot.settings)
    return graph_of(history_triples(dataset.record, records, endpoint))


def dumps(dataset: Dataset, release: Release) -> dict[str, Path]:
    """The zipped RDF downloads, by the extension of their format."""
    offered = downloads_of(dataset, release)
    return {extension: offered[extension].archive for extension in FORMATS if extension in offered}


@blueprint.get("/version")
@blueprint.get("/version/")
def all_releases() -> Response:
    """The list of a dataset's releases, or as RDF its history graph."""
    visit = current_visit()
    chosen = negotiate(visit)
    if chosen != HTML:
        return graph_response(history_graph(visit), chosen, vary=NEGOTIATED)
    frame = Frame.of(visit, visit.dataset, section="releases")
    return frame.render("releases.html", formats=FORMATS, counts=counts, tally=visit.tally)


@blueprint.get("/version/<version>")
@blueprint.get("/version/<version>/")
def one_release(version: str) -> Response:
    """The page of a release, or as RDF its VoID description."""
    visit = current_visit()
    dataset, release = visit.dataset, visit.release(version)
    chosen = negotiate(visit)
    if chosen != HTML or "HTTP_ACCEPT" not in visit.environ:
        answer = resolve_version_iri(visit)
        if answer:
            return answer
    if chosen != HTML:
        graph = graph_of(void_triples(visit, dataset, release))
        return graph_response(graph, chosen, release.prefixes, NEGOTIATED)
    offered = list(downloads_of(dataset, release).values())
    files = []
    for offer in offered:
        files.append(_Archive(offer.format_name, offer.archive.name, offer.archive.stat().st_size))
    frame = Frame.of(visit, dataset, version, "releases")
    return frame.render("release.html", files=files, downloads=offered)


@blueprint.get("/versionrecord/<version>")
@blueprint.get("/version/<version>/ng")
@blueprint.get("/version/<version>/delta/<new>/<any(insertions, deletions):part>/ng")
def history_node(version: str, new: str = LATEST, part: str = "") -> Response:
    """Leads from the IRI of a node in the history graph to where it is described."""
    visit = current_visit()
    # Each raises a 404 if there is no such release.
    visit.release(version)
    visit.release(new)
    if part:
        address = visit.urls.delta(visit.dataset, version, new)
    elif negotiate(visit) == HTML:
        address = visit.urls.release(visit.dataset, version)
    else:
        address = visit.urls.releases(visit.dataset)
    return redirect(address, vary="Accept")


@blueprint.get("/version/<version>/<path:path>")
def resource_in_release(version: str, path: str) -> Response:
    """Leads to the best document that a resource has in one release."""
    visit = current_visit()
    answer = resolve_version_iri(visit)
    if answer:
        return answer
    return see_document(visit, visit.dataset, version, iri_at(visit.dataset, path, version))


@blueprint.get("/versions")
@blueprint.get("/versions/")
@blueprint.get("/versions/<path:path>")
def plural(path: str = "") -> Response:
    """Leads from /versions/… to /version/…, unless a resource has that address."""
    visit = current_visit()
    parameters = visit.args.to_dict(flat=False)
    target = visit.urls.releases(visit.dataset, quote(path, "/~+,:=@()"), **parameters)
    return resolve(visit) or redirect(target, 301)
