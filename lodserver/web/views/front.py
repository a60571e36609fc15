"""The front page and the package's own files."""

from flask import Blueprint, Response

from lodserver.web.http.negotiation import HTML
from lodserver.web.http.responses import LONG, SHORT, negotiate, redirect, respond
from lodserver.web.pages.assets import MEDIA_TYPES
from lodserver.web.pages.catalogue import MOST_LISTED_IN_FULL, Catalogue
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.views.resources import resolve
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("front", __name__)


@blueprint.get("/")
def front_page() -> Response:
    """The list of datasets, unless the settings name a resource to show instead."""
    visit = current_visit()
    if _is_import_of_ontology(visit):
        answer = resolve(visit)
        if answer:
            return answer
    index = visit.snapshot.settings.index_resource
    if index and not visit.export:
        for dataset in visit.catalog.likely_homes(index):
            if dataset.last_with(index):
                return redirect(visit.urls.stable(dataset, index), 302)
    chosen = negotiate(visit)
    if chosen != HTML:
        void = visit.urls.site(".well-known/void", output=chosen)
        return resolve(visit) or redirect(void, vary="Accept")
    if visit.catalog.unavailable and not visit.catalog.datasets:
        raise next(iter(visit.catalog.unavailable.values()))
    frame = Frame.of(visit)
    is_long = len(visit.catalog.listed) > MOST_LISTED_IN_FULL
    return frame.render("front.html", catalogue=Catalogue(frame) if is_long else None)


def _is_import_of_ontology(visit: Visit) -> bool:
    """Whether a client that sends no Accept asks for an ontology at the site's own address."""
    if "HTTP_ACCEPT" in visit.environ or visit.export:
        return False
    for dataset, _ in visit.catalog.mounted_over("/"):
        return dataset.latest.stands_for_whole(dataset.paths.root)
    return False


@blueprint.get("/favicon.ico")
def icon() -> Response:
    """The site's icon, at the address where browsers look for it."""
    return asset("icon.svg")


@blueprint.get("/_static/<path:name>")
def asset(name: str) -> Response:
    """A static file. It may be cached for long if its address has its content's fingerprint."""
    visit = current_visit()
    overrides = visit.snapshot.overrides
    if name not in overrides.files or not overrides.files[name].exists():
        raise Refusal(404, later("Nothing is published at this address."))
    path = overrides.files[name]
    is_fingerprinted = visit.args.get("v") == overrides.fingerprint(name)
    cache = LONG if is_fingerprinted else SHORT
    media_type = MEDIA_TYPES.get(path.suffix.lower(), "text/plain")
    return respond(path.read_bytes(), media_type, cache=cache)
