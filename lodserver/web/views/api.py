"""The terminology service."""

import re
from itertools import islice

from flask import Blueprint, Response

from lodserver.errors import suggestion
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model.roles import Role
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError
from lodserver.sparql.pool import Answer
from lodserver.sparql.protocol import Parameters
from lodserver.sparql.results import SPREADSHEET, TABLE_TYPES, formatted_table
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import searchable_types, type_named
from lodserver.vocab.release import Release
from lodserver.vocab.search import MAX_QUERY_LENGTH
from lodserver.vocab.terminology import Rows, Terminology
from lodserver.web.http.query_results import ResultOptions
from lodserver.web.http.responses import json_response, link_header
from lodserver.web.pages.rendering import Frame
from lodserver.web.terminology import openapi
from lodserver.web.terminology.resources import MAX_LIMIT, MAX_SEARCH_DEPTH, RESOURCES
from lodserver.web.urls import HeaderLink
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("api", __name__, url_prefix="/api/<id_>")

_TRUE = ("true", "1")
_FALSE = ("false", "0", "")


def concept_type(dataset: Dataset, release: Release, name: str) -> str:
    """The type that `name` stands for, or without a name the dataset's usual one. "" means any."""
    if not name:
        if dataset.settings.concept_type:
            return dataset.settings.concept_type
        return Role.CONCEPT if release.summary.concepts else ""
    if name == "any":
        return ""
    found = type_named(release, name)
    if found:
        return found
    known = ", ".join(["any", *searchable_types(release)[:20]])
    raise QueryError(400, f"This release has no type '{name}'. Choose from: {known}.")


@blueprint.get("")
@blueprint.get("/")
def manual(id_: str) -> Response:
    """The page that describes the service to people."""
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
    """The OpenAPI document of the service."""
    visit = current_visit()
    dataset = visit.dataset_named(id_)
    return json_response(openapi.document(dataset, visit.public_origin + visit.urls.api(dataset)))


@blueprint.get("/<name>")
def answer(id_: str, name: str) -> Response:
    """One page of the table that the service's resource `name` answers with."""
    visit = current_visit()
    dataset = visit.dataset_named(id_)
    if name not in RESOURCES:
        raise QueryError(404, f"There is no resource '{name}'. {suggestion(name, RESOURCES)}")
    resource = RESOURCES[name]
    given = Parameters(visit.query_string)
    _check_parameters(name, given)
    options = ResultOptions.of(visit, given, pages=False)
    table = _table_format(options)
    service = _service(visit, dataset, given)

    offset = visit.number("offset", 0)
    limit = visit.number("limit", resource.default_limit, 0, MAX_LIMIT)
    end = offset + limit + 1  # One row more shows whether there is a next page.
    if name in ("concepts", "suggest"):
        visit.take_turn_for(end)
    elif given.one("transitive").lower() in _TRUE and name == "narrower":
        visit.take_turn()
    all_rows = _rows(service, name, given, min(end, MAX_SEARCH_DEPTH))
    rows = list(islice(all_rows, offset, end))

    body = formatted_table(resource.variables, rows[:limit], table, options.stylesheet)
    if options.callback:
        body = b"/**/%s(%s);" % (options.callback.encode(), body)
    response = options.send(visit, Answer(table, body))
    if limit and len(rows) > limit:
        next_page = visit.changed(offset=offset + limit)
        response.headers["Link"] = link_header([HeaderLink(next_page, "next")])
    return response


def _check_parameters(name: str, given: Parameters) -> None:
    needs = RESOURCES[name].needs
    if not any(given.one(needed) for needed in needs):
        names = " or ".join(f"'{needed}'" for needed in needs)
        raise QueryError(400, f"'{name}' needs the parameter {names}.")
    if len(given.one("query")) > MAX_QUERY_LENGTH:
        raise QueryError(400, f"'query' may have at most {MAX_QUERY_LENGTH} characters.")
    language = given.one("lang")
    if language and not re.fullmatch(openapi.LANGUAGE_TAG, language):
        raise QueryError(400, "'lang' must be a language tag, such as en or pt-BR.")


def _table_format(options: ResultOptions) -> str:
    """The format of a table that the client takes. Raises a 406 if it takes none."""
    if not options.table or options.table not in (*TABLE_TYPES, SPREADSHEET):
        offered = ", ".join(media_types[0] for media_types in TABLE_TYPES.values())
        raise QueryError(406, f"Ask for one of {offered}.")
    return options.table


def _service(visit: Visit, dataset: Dataset, given: Parameters) -> Terminology:
    """The service for the release, language and type that the request names."""
    release = visit.release(given.one("version") or LATEST, dataset)
    type_ = concept_type(dataset, release, given.one("concept_type"))
    language = conventional_case(given.one("lang"))
    service = Terminology(visit.catalog, release, language, type_)
    service.is_through_mappings = _flag(given, "mapped")
    service.before_listing = visit.take_turn_for
    return service


def _rows(service: Terminology, name: str, given: Parameters, most: int) -> Rows:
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
        case "mappings" if service.is_mapped(concept.strip("<> ")):
            return service.mappings([Card(concept.strip("<> "))], given.one("target"))
    card = _concept(service.release, concept)
    if name == "labels":
        return service.labels(card)
    if name == "near-synonyms":
        return service.near_synonyms(card)
    if name == "mappings":
        return service.mappings([card], given.one("target"))
    return service.neighbours(card, name, _flag(given, "transitive"))


def _flag(given: Parameters, name: str) -> bool:
    value = given.one(name).lower()
    if value not in _TRUE + _FALSE:
        raise QueryError(400, f"'{name}' must be true or false.")
    return value in _TRUE


def _concept(release: Release, name: str) -> Card:
    """The concept that has `name` as its IRI, or as the part of it after the namespace."""
    iri = release.own(name.strip("<> "))
    card = release.card(iri) or release.card(release.paths.prefix + name)
    if not card:
        raise QueryError(404, f"Release {release.version} has no concept <{name}>.")
    return card
