"""The list of releases, each release's page, and its downloads."""

from pathlib import Path
from urllib.parse import quote

from flask import Blueprint, Response, send_file

from lodserver.history.graph import history_triples
from lodserver.history.published import counts, tally
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.terms import Properties, graph_of
from lodserver.site.generation import dump_name
from lodserver.site.paths import endpoint_iri
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release, StoredRelease
from lodserver.web.i18n import later
from lodserver.web.middleware import STREAMED
from lodserver.web.negotiation import HTML
from lodserver.web.rendering import Frame
from lodserver.web.responses import (
    CORS,
    LONG,
    NEGOTIATED,
    SHORT,
    graph_response,
    negotiate,
    redirect,
)
from lodserver.web.views.crawlers import void_triples
from lodserver.web.views.documents import iri_at
from lodserver.web.views.resources import resolve, see_document
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("releases", __name__, subdomain="dataset")


def history_graph(visit: Visit) -> dict[str, Properties]:
    dataset = visit.dataset
    records = [release.record for release in dataset.releases.values()]
    endpoint = endpoint_iri(dataset.record, visit.snapshot.settings)
    return graph_of(history_triples(dataset.record, records, endpoint))


def dumps(dataset: Dataset, release: Release) -> dict[str, Path]:
    """By the extension of their format."""
    if not isinstance(release, StoredRelease):
        return {}
    return {
        extension: release.folder / dump_name(dataset.id, extension)
        for extension in FORMATS
        if extension not in release.summary.missing_dumps
    }


@blueprint.get("/version")
@blueprint.get("/version/")
def all_releases() -> Response:
    visit = current_visit()
    if (chosen := negotiate(visit)) != HTML:
        return graph_response(history_graph(visit), chosen, vary=NEGOTIATED)
    return Frame.of(visit, visit.dataset, section="releases").render(
        "releases.html", formats=FORMATS, counts=counts, tally=tally
    )


@blueprint.get("/version/<version>")
@blueprint.get("/version/<version>/")
def one_release(version: str) -> Response:
    visit = current_visit()
    dataset, release = visit.dataset, visit.release(version)
    if (chosen := negotiate(visit)) != HTML:
        graph = graph_of(void_triples(visit, dataset, release))
        return graph_response(graph, chosen, release.prefixes, NEGOTIATED)
    files = [
        (FORMATS[e].name, path.name, path.stat().st_size)
        for e, path in dumps(dataset, release).items()
    ]
    return Frame.of(visit, dataset, version, "releases").render("release.html", files=files)


@blueprint.get("/versionrecord/<version>")
@blueprint.get("/version/<version>/ng")
@blueprint.get("/version/<version>/delta/<new>/<any(insertions, deletions):part>/ng")
def history_node(version: str, new: str = LATEST, part: str = "") -> Response:
    """These are described in the history graph."""
    visit = current_visit()
    for named in (version, new):
        visit.release(named)
    if part:
        address = visit.urls.delta(visit.dataset, version, new)
    elif negotiate(visit) == HTML:
        address = visit.urls.release(visit.dataset, version)
    else:
        address = visit.urls.releases(visit.dataset)
    return redirect(address, vary="Accept")


@blueprint.get("/version/<version>/download")
def downloads(version: str) -> Response:
    visit = current_visit()
    visit.release(version)
    return redirect(visit.urls.release(visit.dataset, version))


@blueprint.get("/version/<version>/download/<stem>.zip")
def download(version: str, stem: str) -> Response:
    visit = current_visit()
    dataset, release = visit.dataset, visit.stored(version)
    files = {path.stem: path for path in dumps(dataset, release).values()}
    if stem not in files:
        links = [
            (p.name, visit.urls.release(dataset, version, f"download/{p.name}"))
            for p in files.values()
        ]
        if cause := release.summary.missing_dumps.get(stem.removeprefix(f"{dataset.id}.")):
            raise Refusal(406, later("{cause} These formats can:"), links, cause=cause)
        raise Refusal(
            404, later("There is no document “{name}”. These exist:"), links, name=f"{stem}.zip"
        )
    response = send_file(files[stem].absolute(), "application/zip", as_attachment=True)
    response.headers.update({"Cache-Control": SHORT if version == LATEST else LONG, **CORS})
    response.headers.remove("Date")  # The server adds its own.
    visit.environ[STREAMED] = True
    return response


@blueprint.get("/version/<version>/<path:path>")
def resource_in_release(version: str, path: str) -> Response:
    visit = current_visit()
    return see_document(visit, visit.dataset, version, iri_at(visit.dataset, path, version))


@blueprint.get("/versions")
@blueprint.get("/versions/")
@blueprint.get("/versions/<path:path>")
def plural(path: str = "") -> Response:
    visit = current_visit()
    target = visit.urls.releases(
        visit.dataset, quote(path, "/~+,:=@()"), **visit.args.to_dict(flat=False)
    )
    return resolve(visit) or redirect(target, 301)
