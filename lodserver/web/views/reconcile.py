"""The Reconciliation Service API 0.2, with which OpenRefine matches a column to concepts."""

import json
from typing import Any
from urllib.parse import unquote

from flask import Blueprint, Response
from rapidfuzz import fuzz

from lodserver.rdf.languages import covers
from lodserver.rdf.model import Model
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.text import folded
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError
from lodserver.sparql.protocol import FORM, Parameters, is_latin
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import paths_from_top
from lodserver.vocab.kinds import searchable_types, type_named
from lodserver.vocab.search import Hit, Search
from lodserver.vocab.terms import Match, Rank
from lodserver.web.middleware import MAX_FORM_BYTES
from lodserver.web.rendering import Frame
from lodserver.web.responses import NEVER, json_response
from lodserver.web.views.api import concept_type
from lodserver.web.views.documents import unknown_resource
from lodserver.web.visit import current_visit

blueprint = Blueprint("reconcile", __name__, url_prefix="/reconcile/<id_>")

MAX_BATCH = 200
MAX_BODY_BYTES = MAX_FORM_BYTES
MAX_CANDIDATES = 100
_SUGGESTIONS = 20
_RESOURCES_OF_A_QUERY = 50  # About as much work as showing so many.


class _Service:
    def __init__(self, id_: str) -> None:
        self.visit = visit = current_visit()
        self.dataset = visit.dataset_named(id_)
        self.frame = Frame.of(visit, self.dataset, visit.args.get("version") or LATEST)
        self.release = visit.release(self.frame.version, self.dataset)
        self._linker = self.frame.linker

    def respond(self, data: object) -> Response:
        response = json_response(data, Parameters(self.visit.query_string).callback)
        response.headers["Vary"] = "Accept-Language"
        return response

    def search(self, types: list[str]) -> Search:
        wanted = [type_named(self.release, name) or name for name in types]
        wanted = wanted or [concept_type(self.dataset, self.release, "")]
        return Search(self.release, self.frame.language, "", wanted if all(wanted) else None)

    def type_(self, iri: str) -> dict[str, str]:
        return {"id": iri, "name": self._linker.type_name(iri).value}

    def entity(self, card: Card) -> dict[str, Any]:
        naming = self._linker.naming
        parents = self.release.index.cards(card.parents).values()
        return {
            "id": card.iri,
            "name": naming.label(card).value,
            "description": "; ".join(
                naming.label(parent).value for parent in naming.sorted(parents)
            ),
            "type": [self.type_(iri) for iri in card.types or [SKOS.Concept]],
        }

    def candidates(self, query: Any) -> list[dict[str, Any]]:
        if isinstance(query, str):
            query = {"query": query}
        if not isinstance(query, dict):
            raise QueryError(400, 'Each query must be an object, such as {"query": "Compost"}.')
        text, limit, types = query.get("query", ""), query.get("limit", 5), query.get("type") or []
        types = [types] if isinstance(types, str) else types
        if not isinstance(types, list) or not all(isinstance(t, str) for t in (text, *types)):
            raise QueryError(400, "'query' must be text, and 'type' text or a list of texts.")
        if not isinstance(limit, int | float) or not 0 <= limit < 10**9:
            raise QueryError(400, "'limit' must be a number of 0 or more.")
        text = text.encode(errors="replace").decode().strip()
        if card := self.release.card(text):
            return [self.entity(card) | {"score": 100, "match": True}]
        search, limit = self.search(types), min(int(limit), MAX_CANDIDATES)
        hits = search.find(text, max(limit, 10))
        scored = [(_score(text, hit), hit) for hit in hits]
        scored = scored or [
            (min(60, _likeness(text, hit)), hit) for hit in search.near_spellings(text, limit)
        ]
        scored.sort(key=lambda pair: -pair[0])
        # Sure only of a whole term that no other concept has an equal claim to.
        sure = [score for score, _ in scored[:2] if score >= 90]
        matched = len(sure) == 1 or (len(sure) == 2 and sure[0] == 100 > sure[1])
        return [
            self.entity(hit.card) | {"score": score, "match": matched and position == 0}
            for position, (score, hit) in enumerate(scored[:limit])
        ]


def _likeness(text: str, hit: Hit) -> int:
    return round(fuzz.token_sort_ratio(folded(text), folded(hit.term.value)) * 0.8)


def _score(text: str, hit: Hit) -> int:
    if hit.match == Match.EXACT and hit.rank != Rank.CODE and not hit.card.deprecated:
        return 100 if hit.rank == Rank.PREFERRED else 95 if hit.rank < Rank.RETIRED else 90
    return _likeness(text, hit)


@blueprint.route("", methods=["GET", "POST"])
@blueprint.route("/", methods=["GET", "POST"])
def reconcile(id_: str) -> Response:
    service = _Service(id_)
    visit = service.visit
    visit.max_content_length = visit.max_form_memory_size = MAX_BODY_BYTES
    given = visit.args.get("queries")
    if given is None and visit.mimetype == FORM:
        latin = is_latin(visit.mimetype_params)
        given = next(
            iter(Parameters(visit.get_data(), latin=latin).values.get("queries", ())), None
        )
    elif given is None:
        given = visit.form.get("queries")
    if given is None:
        return service.respond(_manifest(service))
    try:
        queries = json.loads(given)
        keys = [key.encode().decode() for key in queries.keys()]  # noqa: SIM118
    except (ValueError, RecursionError, AttributeError):
        raise QueryError(
            400, "'queries' must be a JSON object with a query for each key."
        ) from None
    if len(keys) > MAX_BATCH:
        raise QueryError(413, f"Send at most {MAX_BATCH} queries at a time.")
    visit.take_turn_for(len(keys) * _RESOURCES_OF_A_QUERY)
    response = service.respond({key: {"result": service.candidates(queries[key])} for key in keys})
    if visit.method == "POST":
        response.headers["Cache-Control"] = NEVER
    return response


def _manifest(service: _Service) -> dict[str, Any]:
    visit, dataset = service.visit, service.dataset
    address = visit.public_origin + visit.urls.reconcile(dataset)
    usual = concept_type(dataset, service.release, "")
    types = dict.fromkeys(filter(None, [usual, *searchable_types(service.release)[:10]]))
    return {
        "versions": ["0.2"],
        "name": dataset.title(service.frame.language).value,
        "identifierSpace": dataset.paths.prefix,
        "schemaSpace": SKOS.iri,
        "documentation": visit.public_origin + visit.urls.api(dataset),
        "batchSize": MAX_BATCH,
        "defaultTypes": [service.type_(iri) for iri in types],
        "view": {"url": visit.public_origin + visit.urls.site("lookup") + "?uri={{id}}"},
        "preview": {"url": address + "/preview?id={{id}}", "width": 420, "height": 220},
        "suggest": {
            kind: {"service_url": address, "service_path": f"/suggest/{kind}"}
            for kind in ("entity", "type")
        },
    }


@blueprint.get("/suggest/<any(entity, type):kind>")
def suggest(id_: str, kind: str) -> Response:
    service = _Service(id_)
    prefix = service.visit.args.get("prefix", "")
    skip = service.visit.number("cursor", 0, 0, 1000)
    service.visit.take_turn_for(skip)
    found: list[dict[str, Any]]
    if kind == "type":
        types = map(service.type_, searchable_types(service.release))
        found = [type_ for type_ in types if folded(prefix) in folded(type_["name"])]
    else:
        found = [
            service.entity(hit.card) for hit in service.search([]).find(prefix, skip + _SUGGESTIONS)
        ]
        for entity in found:
            entity["notable"] = entity.pop("type")
    return service.respond({"result": found[skip:]})


@blueprint.get("/preview")
def preview(id_: str) -> Response:
    service = _Service(id_)
    release, language = service.release, service.frame.language
    iri = service.visit.args.get("id", "")
    # OpenRefine puts the id in as it is, with any "&", "+" or "%" in it.
    as_sent = service.visit.query_string.decode(errors="replace").removeprefix("id=")
    iri = next((i for i in (as_sent, unquote(as_sent)) if release.card(i)), iri)
    # And with any "#", so that only the browser knows the rest.
    has_fragments = "#" not in iri and bool(release.index.fragments(iri, 1))
    if not (card := release.card(iri) or (has_fragments and Card(iri))):
        raise unknown_resource(service.visit, service.dataset, iri)
    resource = Model(release.index.describe([iri]), release.index.schema).resource(iri)
    return service.frame.render(
        "preview.html",
        card=card,
        has_fragments=has_fragments,
        paths=paths_from_top(release, card)[:1],
        synonyms=[s for s in resource.synonyms if covers(language, s.language)],
        notes=[n for n in resource.note_texts if covers(language, n.language)][:1],
    )
