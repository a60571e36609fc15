"""The front page, the health check and the package's own files."""

from pathlib import PurePosixPath

from flask import Blueprint, Response

from lodserver.web import assets
from lodserver.web.i18n import later
from lodserver.web.negotiation import HTML
from lodserver.web.rendering import Frame
from lodserver.web.responses import LONG, NEVER, SHORT, json_response, negotiate, redirect, respond
from lodserver.web.views.resources import resolve
from lodserver.web.visit import Refusal, current_visit

blueprint = Blueprint("front", __name__)


@blueprint.get("/")
def front_page() -> Response:
    visit = current_visit()
    if (chosen := negotiate(visit)) != HTML:
        return resolve(visit) or redirect(
            visit.urls.site(".well-known/void", output=chosen), vary="Accept"
        )
    return Frame.of(visit).render("front.html")


@blueprint.get("/healthz")
def health() -> Response:
    catalog = current_visit().catalog
    latest = {dataset.id: dataset.latest.version for dataset in catalog.datasets.values()}
    state = {"status": "ok", "generation": catalog.generation.path.name, "latest": latest}
    return json_response(state, cache=NEVER)


@blueprint.get("/favicon.ico")
def icon() -> Response:
    return asset("icon.svg")


@blueprint.get("/_static/<path:name>")
def asset(name: str) -> Response:
    if name not in assets.asset_names():
        raise Refusal(404, later("Nothing is published at this address."))
    media_type = assets.MEDIA_TYPES.get(PurePosixPath(name).suffix, "text/plain")
    lasting = current_visit().args.get("v") == assets.fingerprint(name)
    return respond(
        (assets.FOLDER / name).read_bytes(), media_type, cache=LONG if lasting else SHORT
    )
