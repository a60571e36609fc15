"""Errors: a helpful page for browsers, and plain text for everyone else."""

import logging
from http import HTTPStatus

from flask import Blueprint, Response
from werkzeug.exceptions import HTTPException, MethodNotAllowed, RequestedRangeNotSatisfiable

from lodserver.errors import EmptyStoreError, StoreError
from lodserver.rdf.storage import to_json
from lodserver.sparql.job import QueryError
from lodserver.vocab.dataset import Dataset
from lodserver.web.http.responses import NEGOTIATED, NEVER, respond
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.server.middleware import RETRY_SECONDS
from lodserver.web.skosmos.addresses import see_skosmos_page
from lodserver.web.views.resources import resolve
from lodserver.web.visit import Busy, Refusal, Visit, current_visit

blueprint = Blueprint("errors", __name__)
log = logging.getLogger("lodserver")

_FOR_PROGRAMS = ("/api/", "/reconcile/")
_NOT_NOW = later("Not possible just now")
_TITLES = {
    404: later("Not found"),
    406: later("Not available in this format"),
    502: _NOT_NOW,
    503: _NOT_NOW,
    504: _NOT_NOW,
}
_OTHER_TITLE = later("This request cannot be answered")
_MESSAGES = {
    404: later("Nothing is published at this address."),
    405: later("This address can only be read."),
    500: later("Something went wrong on the server. Its log has the details."),
}


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    """The answer to an HTTP error. After a 404, the address may yet turn out to be a resource's."""
    visit = current_visit()
    if error.code != 404:
        return _refuse(visit, error)
    if visit.method == "GET":
        try:
            # A resource may be named like a route.
            answer = resolve(visit) or see_skosmos_page(visit)
            if answer:
                return answer
        except Refusal as unacceptable:
            error = unacceptable
        except StoreError as failure:
            return store_error(failure)
    silence = _silent_store(visit)
    if silence:
        return store_error(silence)
    return _refuse(visit, error)


def _silent_store(visit: Visit) -> StoreError | None:
    """The failure of a store that may have what was not found, but has not said what it holds."""
    if visit.mounted and visit.mounted.stored:
        return None
    for failure in visit.catalog.unavailable.values():
        # One that has said that it holds nothing matters only if there is nothing else.
        if not isinstance(failure, EmptyStoreError) or not visit.catalog.datasets:
            return failure
    return None


def _refuse(visit: Visit, error: HTTPException) -> Response:
    """Explains the error, with the headers that its status calls for."""
    if isinstance(error, Refusal):
        refusal = error
    else:
        code = error.code or 500
        refusal = Refusal(code, _MESSAGES.get(code, "{cause}"), cause=error.description)
    response = explain(visit, refusal)
    if isinstance(error, Busy):
        response.headers["Retry-After"] = str(RETRY_SECONDS)
    if isinstance(error, RequestedRangeNotSatisfiable):
        response.headers["Content-Range"] = f"bytes */{error.length}"
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


@blueprint.app_errorhandler(QueryError)
def query_error(error: QueryError) -> Response:
    """The answer to a query that is wrong, or cannot be run now."""
    response = explain(current_visit(), Refusal(error.status, "{cause}", cause=error))
    if error.retry_after:
        response.headers["Retry-After"] = str(error.retry_after)
    return response


@blueprint.app_errorhandler(StoreError)
def store_error(error: StoreError) -> Response:
    """The answer when an external store fails. The failure is logged."""
    log.error("%s", error)
    refusal = Refusal(error.status, later("{cause} Try again shortly."), cause=error.message)
    return explain(current_visit(), refusal)


def _in_words(refusal: Refusal) -> str:
    lines = [refusal.message.format(**refusal.values)]
    for text, address in refusal.links:
        lines.append(f"  {text}: {address}")
    return "\n".join(lines)


def _problem(refusal: Refusal) -> Response:
    """The refusal as problem details in JSON, by RFC 9457."""
    code = refusal.code or 500
    title = HTTPStatus(code).phrase
    problem = {"type": "about:blank", "title": title, "status": code, "detail": _in_words(refusal)}
    return respond(to_json(problem), "application/problem+json", cache=NEVER, status=code)


def explain(visit: Visit, refusal: Refusal) -> Response:
    """The refusal as JSON for the APIs, as a page for browsers, and else as plain text."""
    code = refusal.code or 500
    if visit.site_path.startswith(_FOR_PROGRAMS) and not visit.site_path.endswith("/"):
        return _problem(refusal)
    if "html" not in visit.headers.get("Accept", "") or code == 406:
        return _plain(refusal)
    dataset = _dataset_at(visit)
    release = dataset.latest if dataset else None
    frame = Frame(visit, visit.language(release), dataset)
    gettext = frame.interface.gettext
    try:
        return frame.render(
            "error.html",
            cache=NEVER,
            status=code,
            title=gettext(_TITLES.get(code, _OTHER_TITLE)),
            message=gettext(refusal.message).format(**refusal.values),
            links=refusal.links,
        )
    except Exception:
        if code != 500:
            raise
        return _plain(refusal)  # What made the page fail does so with this one too.


def _dataset_at(visit: Visit) -> Dataset | None:
    """The dataset below whose mount the request's path lies, if any."""
    for dataset, _ in visit.catalog.mounted_over(visit.site_path):
        return dataset
    return None


def _plain(refusal: Refusal) -> Response:
    headers = {"Vary": NEGOTIATED}
    return respond(f"{_in_words(refusal)}\n", "text/plain", headers, NEVER, refusal.code or 500)
