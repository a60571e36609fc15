"""The terminology service."""

import re
from itertools import islice

from flask import Blueprint, Response

from lodserver.errors import suggestion
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.roles import Role
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError
from lodserver.sparql.pool import Answer
from lodserver.sparql.protocol import Parameters
from lodserver.sparql.results import SPREADSHEET, TABLE_TYPES, formatted_table
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import searchable_types, type_named
from lodserver.vocab.release import Release
from lodserver.vocab.search import MAX_QUERY_LENGTH
from lodserver.vocab.terminology import Rows, Terminology
from lodserver.web import openapi
from lodserver.web.answers import Wishes
from lodserver.web.api_resources import MAX_LIMIT, MAX_SEARCH_DEPTH, RESOURCES
from lodserver.web.rendering import Frame
from lodserver.web.responses import json_response, link_header
from lodserver.web.visit import current_visit

blueprint = Blueprint("api", __name__, url_prefix="/api/<id_>")


def concept_type(dataset: Dataset, release: Release, name: str) -> str:
    """The type to answer with, or "" for any."""
    if not name:
        return dataset.settings.concept_type or (Role.CONCEPT if release.summary.concepts else "")
    if name == "any":
        return ""
    if found := type_named(release, name):
        return found
    known = ", ".join(["any", *searchable_types(release)[:20]])
    raise QueryError(400, f"This release has no type '{name}'. Choose from: {known}.")


@blueprint.get("")
@blueprint.get("/")
def manual(id_: str) -> Response:
    visit = current_visit()
    dataset = visit.dataset_named(id_)
    return Frame.of(visit, dataset, section="api").render(
        "api.html",
        resources=RESOURCES,
        parameters=openapi.parameters(dataset),
        common=openapi.COMMON,
    )


@blueprint.get("/openapi.json")
def specification(id_: str) -> Response:
    visit = current_visit()
    dataset = visit.dataset_named(id_)
    return json_response(openapi.document(dataset, visit.public_origin + visit.urls.api(dataset)))


@blueprint.get("/<name>")
def answer(id_: str, name: str) -> Response:
    visit = current_visit()
    dataset = visit.dataset_named(id_)
    if name not in RESOURCES:
        raise QueryError(404, f"There is no resource '{name}'. {suggestion(name, RESOURCES)}")
    resource, given = RESOURCES[name], Parameters(visit.query_string)
    if not any(given.one(needed) for needed in resource.needs):
        names = " or ".join(f"'{needed}'" for needed in resource.needs)
        raise QueryError(400, f"'{name}' needs the parameter {names}.")
    if len(given.one("query")) > MAX_QUERY_LENGTH:
        raise QueryError(400, f"'query' may have at most {MAX_QUERY_LENGTH} characters.")
    language = given.one("lang")
    if language and not re.fullmatch(openapi.LANGUAGE_TAG, language):
        raise QueryError(400, "'lang' must be a language tag, such as en or pt-BR.")
    wishes = Wishes.of(visit, given, pages=False)
    if not wishes.table or wishes.table not in (*TABLE_TYPES, SPREADSHEET):
        raise QueryError(406, f"Ask for one of {', '.join(t[0] for t in TABLE_TYPES.values())}.")
    release = visit.release(given.one("version") or LATEST, dataset)
    wanted = concept_type(dataset, release, given.one("concept_type"))
    service = Terminology(visit.catalog, release, conventional_case(language), wanted)
    offset, limit = (
        visit.number("offset", 0),
        visit.number("limit", resource.default_limit, 0, MAX_LIMIT),
    )
    end = offset + limit + 1
    if name in ("concepts", "suggest"):
        visit.take_turn_for(end)
    elif given.one("transitive").lower() in ("true", "1") and name == "narrower":
        visit.take_turn()
    service.before_listing = visit.take_turn_for
    rows = list(
        islice(_rows(service, dataset, name, given, min(end, MAX_SEARCH_DEPTH)), offset, end)
    )
    body = formatted_table(resource.variables, rows[:limit], wishes.table, wishes.stylesheet)
    if wishes.callback:
        body = b"/**/%s(%s);" % (wishes.callback.encode(), body)
    response = wishes.send(visit, Answer(wishes.table, body))
    if len(rows) > limit > 0:
        response.headers["Link"] = link_header([(visit.changed(offset=offset + limit), "next", "")])
    return response


def _rows(service: Terminology, dataset: Dataset, name: str, given: Parameters, most: int) -> Rows:
    query, concept = given.one("query"), given.one("concept")
    match name:
        case "concepts":
            return service.concepts(query, most)
        case "suggest":
            return service.suggest(query, most)
        case "synonyms":
            return service.synonyms(query)
        case "expand":
            return service.expand(query)
        case "mappings" if not concept:
            return service.mappings(service.named(query), given.one("target"))
    release = service.release
    card = release.card(release.own(concept.strip("<> ")))
    card = card or release.card(release.paths.prefix + concept)
    if not card:
        raise QueryError(404, f"Release {release.version} has no concept <{concept}>.")
    if name == "labels":
        return service.labels(card)
    if name == "mappings":
        return service.mappings([card], given.one("target"))
    transitive = given.one("transitive").lower()
    if transitive not in ("", "true", "false", "1", "0"):
        raise QueryError(400, "'transitive' must be true or false.")
    return service.neighbours(card, name, transitive in ("true", "1"))
