"""The Skosmos REST API, under /rest/v1/."""

import logging
from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from flask import Blueprint, Response

from lodserver.errors import StoreError
from lodserver.rdf.formats import JSON_LD
from lodserver.rdf.storage import to_json
from lodserver.skosmos.vocabulary import ApiError, Body
from lodserver.sparql.job import QueryError
from lodserver.sparql.protocol import Parameters
from lodserver.web.http.responses import NEVER, SHORT, json_response, redirect, respond
from lodserver.web.skosmos import description
from lodserver.web.skosmos.asking import ROOT, Question
from lodserver.web.skosmos.data import data_response
from lodserver.web.skosmos.routes import GLOBAL_ROUTES, VOCABULARY_ROUTES, under_letter
from lodserver.web.urls import with_query
from lodserver.web.views.resources import resolve
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("skosmos", __name__)
log = logging.getLogger("lodserver")

_JSON = "application/json"
_OFFERS = {_JSON: [_JSON], JSON_LD.media_type: [JSON_LD.media_type]}


@blueprint.get(f"/{ROOT}<path:path>")
def answer(path: str) -> Response:
    """The answer of the route at `path`, unless that is the address of a resource."""
    visit = current_visit()
    # A dataset's own IRIs may have paths like these, and then they come first.
    mounted = visit.catalog.mounted_over(visit.site_path)
    iris_come_first = any(dataset.mount or dataset.stored for dataset, _ in mounted)
    if iris_come_first:
        found = resolve(visit)
        if found:
            return found
    try:
        return _route(visit, path)
    except ApiError as error:
        if error.status == 404 and not iris_come_first:
            return resolve(visit) or _refusal(error)
        return _refusal(error)


@blueprint.errorhandler(StoreError)
def store_error(error: StoreError) -> Response:
    """The failure of an external store, in the form that Skosmos gives it."""
    log.error("%s", error)
    return respond(f"ERROR: {error.message}", "text/plain", cache=NEVER, status=500)


def _route(visit: Visit, path: str) -> Response:
    first, slash, rest = path.partition("/")
    if path == "swagger.json":
        return json_response(description.document(Question(visit)))
    if first == "data" and not rest:
        return data_response(Question(visit))
    if first in GLOBAL_ROUTES and not rest:
        return _json(Question(visit), GLOBAL_ROUTES[first].answer)
    question = Question(visit, first)
    dataset = question.dataset(first)
    if not slash:
        parameters = visit.args.to_dict(flat=False)
        return redirect(with_query(visit.urls.site(f"{ROOT}{dataset.id}/"), **parameters), 302)
    if rest == "data":
        return data_response(question)
    if rest in VOCABULARY_ROUTES:
        return _json(question, VOCABULARY_ROUTES[rest].answer)
    if rest.startswith("index/"):
        return _json(question, partial(under_letter, rest.removeprefix("index/")))
    raise ApiError(404, "")


def _json(question: Question, answer_to: Callable[[Question], Body]) -> Response:
    try:
        callback = Parameters(question.visit.query_string).callback
    except QueryError as error:
        raise ApiError(400, str(error)) from None
    body = to_json(answer_to(question))
    cache = NEVER if question.is_partial else SHORT
    if callback:
        return respond(f"{callback}({body});", "application/javascript; charset=utf-8", cache=cache)
    acceptable = question.visit.acceptable(_OFFERS)
    media_type = acceptable[0] if acceptable else _JSON
    return respond(body, f"{media_type}; charset=utf-8", {"Vary": "Accept"}, cache)


def _refusal(error: ApiError) -> Response:
    text = f"{error.status} {error.phrase or HTTPStatus(error.status).phrase}"
    if str(error):
        text += f" : {error}"
    return respond(text, "text/plain", cache=NEVER, status=error.status)
