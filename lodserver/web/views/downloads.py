"""Downloading a release, zipped or not."""

from datetime import UTC, datetime
from typing import cast

from flask import Blueprint, Response
from werkzeug.utils import send_file

from lodserver.site.versions import LATEST
from lodserver.web.downloads import Download, downloads_of
from lodserver.web.http.conditions import is_precondition_false, with_plain_range
from lodserver.web.http.responses import CORS, LONG, SHORT, redirect
from lodserver.web.http.streaming import streamed, takes_gzip
from lodserver.web.pages.i18n import later
from lodserver.web.server.middleware import CHANGED, STREAMED
from lodserver.web.views.resources import see_namesake
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("downloads", __name__, subdomain="dataset")


@blueprint.get("/version/<version>/download")
def downloads(version: str) -> Response:
    """Leads to the release's page, which lists its downloads."""
    visit = current_visit()
    visit.release(version)  # Raises a 404 if there is no such release.
    return redirect(visit.urls.release(visit.dataset, version))


@blueprint.get("/version/<version>/download/<stem>.zip")
def download(version: str, stem: str) -> Response:
    """A zipped download, whole or in part."""
    visit = current_visit()
    found = _named(visit, version, stem, ".zip")
    status, tag = found.archive.stat(), _tag(visit, found)
    modified = datetime.fromtimestamp(int(status.st_mtime), UTC)
    if is_precondition_false(visit.environ, tag, modified):
        raise Refusal(412, "{cause}", cause=CHANGED)
    environ = with_plain_range(visit.environ, status.st_size)
    path = found.archive.absolute()
    response = send_file(
        path, environ, "application/zip", as_attachment=True, etag=tag, response_class=Response
    )
    response.headers.update({"Cache-Control": _cache_control(version), **CORS})
    response.headers.remove("Date")  # The server adds its own.
    visit.environ[STREAMED] = True
    return cast(Response, response)


@blueprint.get("/version/<version>/download/<dataset_file:name>")
def unzipped(version: str, name: str) -> Response:
    """A download without its zip, gzipped on the way if the client takes that."""
    visit = current_visit()
    namesake = see_namesake(visit, version, f"download/{name}")
    if namesake:
        return namesake
    found = _named(visit, version, name, "")
    if takes_gzip(visit):
        body, size = found.gzipped(), found.gzipped_size
    else:
        body, size = found.plain(), found.member.file_size
    headers = {"Content-Length": str(size)}
    tag = f"{_tag(visit, found)}-unzipped"
    return streamed(visit, body, found.media_type, headers, _cache_control(version), tag)


def _cache_control(version: str) -> str:
    return SHORT if version == LATEST else LONG


def _tag(visit: Visit, found: Download) -> str:
    """An ETag from the content, so that replicas agree."""
    return visit.catalog.generation.checksum_of(found.archive)[:32]


def _named(visit: Visit, version: str, name: str, suffix: str) -> Download:
    """The download called `name`, or else raises an error that lists those with this `suffix`."""
    dataset, release = visit.dataset, visit.stored(version)
    by_name = {found.name: found for found in downloads_of(dataset, release).values()}
    if name in by_name:
        return by_name[name]
    links = []
    for other in by_name:
        address = visit.urls.release(dataset, version, f"download/{other}{suffix}")
        links.append((other + suffix, address))
    extension = name.removeprefix(f"{dataset.id}.")
    cause = release.summary.missing_dumps.get(extension)
    if cause:
        raise Refusal(406, later("{cause} These formats can:"), links, cause=cause)
    message = later("There is no document “{name}”. These exist:")
    raise Refusal(404, message, links, name=name + suffix)
