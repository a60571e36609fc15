"""Downloading a release, zipped or not."""

from flask import Blueprint, Response, send_file

from lodserver.site.versions import LATEST
from lodserver.web.downloads import Download, downloads_of
from lodserver.web.i18n import later
from lodserver.web.middleware import STREAMED
from lodserver.web.responses import CORS, LONG, SHORT, redirect
from lodserver.web.streaming import streamed, takes_gzip
from lodserver.web.views.resources import see_document
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("downloads", __name__, subdomain="dataset")


@blueprint.get("/version/<version>/download")
def downloads(version: str) -> Response:
    visit = current_visit()
    visit.release(version)
    return redirect(visit.urls.release(visit.dataset, version))


@blueprint.get("/version/<version>/download/<stem>.zip")
def download(version: str, stem: str) -> Response:
    visit = current_visit()
    found = _named(visit, version, stem, ".zip")
    response = send_file(found.archive.absolute(), "application/zip", as_attachment=True)
    response.headers.update({"Cache-Control": SHORT if version == LATEST else LONG, **CORS})
    response.headers.remove("Date")  # The server adds its own.
    visit.environ[STREAMED] = True
    return response


@blueprint.get("/version/<version>/download/<dataset_file:name>")
def unzipped(version: str, name: str) -> Response:
    visit = current_visit()
    dataset = visit.dataset
    # A resource may be named like a download.
    if (iri := dataset.iri_at(version, f"download/{name}")) and dataset.last_with(iri):
        return see_document(visit, dataset, version, iri)
    found = _named(visit, version, name, "")
    member = found.member
    if takes_gzip(visit):
        body, size = found.gzipped(), found.gzipped_size
    else:
        body, size = found.plain(), member.file_size
    headers = {"Content-Length": str(size)}
    cache = SHORT if version == LATEST else LONG
    tag = f"{visit.stored(version).record.digest[:16]}-{member.CRC:x}"
    return streamed(visit, body, found.media_type, headers, cache, tag)


def _named(visit: Visit, version: str, name: str, suffix: str) -> Download:
    dataset, release = visit.dataset, visit.stored(version)
    by_name = {found.name: found for found in downloads_of(dataset, release).values()}
    if name in by_name:
        return by_name[name]
    links = [
        (other + suffix, visit.urls.release(dataset, version, f"download/{other}{suffix}"))
        for other in by_name
    ]
    if cause := release.summary.missing_dumps.get(name.removeprefix(f"{dataset.id}.")):
        raise Refusal(406, later("{cause} These formats can:"), links, cause=cause)
    message = later("There is no document “{name}”. These exist:")
    raise Refusal(404, message, links, name=name + suffix)
