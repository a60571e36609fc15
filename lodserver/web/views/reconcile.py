"""The Reconciliation Service API 0.2, with which OpenRefine matches a column to concepts."""

import json
from typing import Any, NamedTuple
from urllib.parse import unquote

from flask import Blueprint, Response
from rapidfuzz import fuzz

from lodserver.rdf.languages import covers
from lodserver.rdf.model.resources import Model
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.text import folded
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError
from lodserver.sparql.protocol import FORM, Parameters, is_latin
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import paths_from_top
from lodserver.vocab.kinds import searchable_types, type_named
from lodserver.vocab.release import Release
from lodserver.vocab.search import Hit, Search
from lodserver.vocab.terms import Match, Rank
from lodserver.web.http.responses import NEVER, json_response
from lodserver.web.pages.rendering import Frame
from lodserver.web.server.middleware import MAX_FORM_BYTES
from lodserver.web.terminology.extension import Extension
from lodserver.web.views.api import concept_type
from lodserver.web.views.documents import unknown_resource
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("reconcile", __name__, url_prefix="/reconcile/<id_>")

MAX_BATCH = 200
MAX_BODY_BYTES = MAX_FORM_BYTES
MAX_CANDIDATES = 100
_SUGGESTIONS = 20
_RESOURCES_OF_A_QUERY = 50  # About as much work as showing so many.
_PERFECT_SCORE, _WHOLE_TERM_SCORE = 100, 90


class _Query(NamedTuple):
    text: str
    types: list[str]
    limit: int


class _Candidate(NamedTuple):
    card: Card
    score: int  # Up to 100.


class _Service:
    """The service of one dataset, in the release and language that the request asks for."""

    def __init__(self, id_: str) -> None:
        visit = current_visit()
        self.visit = visit
        self.dataset = visit.dataset_named(id_)
        self.frame = Frame.of(visit, self.dataset, visit.args.get("version") or LATEST)
        self.release = visit.release(self.frame.version, self.dataset)
        self._linker = self.frame.linker
        self.extension = Extension(visit.catalog, self.release, self.frame.language)

    def respond(self, data: object) -> Response:
        """The data as JSON, or as JSONP if the request names a callback."""
        response = json_response(data, Parameters(self.visit.query_string).callback)
        response.headers["Vary"] = "Accept-Language"
        return response

    def search(self, types: list[str]) -> Search:
        """A search among the types with these names, or else the dataset's usual type."""
        wanted = [type_named(self.release, name) or name for name in types]
        if not wanted:
            wanted = [concept_type(self.dataset, self.release, "")]
        if "" in wanted:  # It stands for any type.
            return Search(self.release, self.frame.language, "", None)
        return Search(self.release, self.frame.language, "", wanted)

    def type_(self, iri: str) -> dict[str, str]:
        """A type, as the protocol describes one."""
        return {"id": iri, "name": self._linker.type_name(iri).value}

    def entity(self, card: Card) -> dict[str, Any]:
        """A resource, as the protocol describes one."""
        naming = self._linker.naming
        parents = naming.sorted(self.release.index.cards(card.parents).values())
        types = card.types or [SKOS.Concept]
        return {
            "id": card.iri,
            "name": naming.label(card).value,
            "description": "; ".join(naming.label(parent).value for parent in parents),
            "type": [self.type_(iri) for iri in types],
        }

    def candidates(self, query: _Query) -> list[dict[str, Any]]:
        """The resources that the query may mean, best first."""
        card = self.release.card(query.text)
        if card:
            return [self.entity(card) | {"score": 100, "match": True}]
        scored = self._scored(query)
        is_sure = _has_clear_winner(scored)
        results = []
        for position, candidate in enumerate(scored[: query.limit]):
            verdict = {"score": candidate.score, "match": is_sure and position == 0}
            results.append(self.entity(candidate.card) | verdict)
        return results

    def _scored(self, query: _Query) -> list[_Candidate]:
        """The hits of a search, or failing those the near spellings, best first."""
        search = self.search(query.types)
        hits = search.find(query.text, max(query.limit, 10))
        scored = [_Candidate(hit.card, _score(query.text, hit)) for hit in hits]
        if not scored:
            for hit in search.near_spellings(query.text, query.limit):
                scored.append(_Candidate(hit.card, min(60, _likeness(query.text, hit))))
        return sorted(scored, key=lambda candidate: -candidate.score)


def _read_query(query: Any) -> _Query:
    """One query of a batch, checked. It may be a plain text instead of an object."""
    if isinstance(query, str):
        query = {"query": query}
    if not isinstance(query, dict):
        raise QueryError(400, 'Each query must be an object, such as {"query": "Compost"}.')
    text = query.get("query", "")
    limit = query.get("limit", 5)
    types = query.get("type") or []
    if isinstance(types, str):
        types = [types]
    if not isinstance(types, list) or not all(isinstance(part, str) for part in (text, *types)):
        raise QueryError(400, "'query' must be text, and 'type' text or a list of texts.")
    if not isinstance(limit, int | float) or not 0 <= limit < 10**9:
        raise QueryError(400, "'limit' must be a number of 0 or more.")
    text = text.encode(errors="replace").decode()  # JSON may hold half of a surrogate pair.
    return _Query(text.strip(), types, min(int(limit), MAX_CANDIDATES))


def _has_clear_winner(scored: list[_Candidate]) -> bool:
    """Whether the best candidate has the whole term, and no other has an equal claim to it."""
    if not scored or scored[0].score < _WHOLE_TERM_SCORE:
        return False
    if len(scored) == 1 or scored[1].score < _WHOLE_TERM_SCORE:
        return True
    return scored[0].score == _PERFECT_SCORE and scored[1].score < _PERFECT_SCORE


def _likeness(text: str, hit: Hit) -> int:
    """How alike the text and the term are, up to 80, so below any whole term."""
    return round(fuzz.token_sort_ratio(folded(text), folded(hit.term.value)) * 0.8)


def _score(text: str, hit: Hit) -> int:
    is_loose = hit.rank in (Rank.CODE, Rank.NEAR_SYNONYM)
    if hit.match != Match.EXACT or is_loose or hit.card.deprecated:
        return _likeness(text, hit)
    if hit.rank == Rank.PREFERRED:
        return 100
    if hit.rank < Rank.RETIRED:
        return 95
    return 90


@blueprint.route("", methods=["GET", "POST"])
@blueprint.route("/", methods=["GET", "POST"])
def reconcile(id_: str) -> Response:
    """The candidates for a batch of queries, or without one the service's manifest."""
    service = _Service(id_)
    visit = service.visit
    visit.max_content_length = MAX_BODY_BYTES
    visit.max_form_memory_size = MAX_BODY_BYTES
    given, to_extend = _parameter(visit, "queries"), _parameter(visit, "extend")
    results = {}
    if given is not None:
        batch = _read_batch(given)
        visit.take_turn_for(len(batch) * _RESOURCES_OF_A_QUERY)
        for key, query in batch.items():
            results[key] = {"result": service.candidates(_read_query(query))}
    elif to_extend is not None:
        results = _extended(service, to_extend)
    else:
        return service.respond(_manifest(service))
    response = service.respond(results)
    if visit.method == "POST":
        response.headers["Cache-Control"] = NEVER
    return response


def _parameter(visit: Visit, name: str) -> str | None:
    """A parameter from the address, or else from the body."""
    if name in visit.args:
        return visit.args[name]
    if visit.mimetype != FORM:
        return visit.form.get(name)
    form = Parameters(visit.get_data(), latin=is_latin(visit.mimetype_params))
    values = form.values.get(name)
    return values[0] if values else None


def _extended(service: _Service, given: str) -> dict[str, Any]:
    """The answer to a query for data extension."""
    try:
        query = json.loads(given)
        ids, names = query["ids"], [wanted["id"] for wanted in query["properties"]]
        "".join(ids + names).encode()  # All must be texts that can be sent back.
    except (ValueError, LookupError, TypeError, RecursionError):
        example = '{"ids": ["IRI"], "properties": [{"id": "broader"}]}'
        raise QueryError(400, f"'extend' must be JSON such as {example}.") from None
    if len(ids) > MAX_BATCH:
        raise QueryError(413, f"Send at most {MAX_BATCH} ids at a time.")
    extension, names = service.extension, list(dict.fromkeys(names))
    if not set(names).issubset(extension.properties):
        raise QueryError(400, f"Choose properties from: {', '.join(extension.properties)}.")
    service.visit.take_turn_for(len(ids) * len(names))
    return {
        "meta": _properties(names),
        "rows": {iri: {name: extension.values(iri, name) for name in names} for iri in ids},
    }


def _properties(names: list[str]) -> list[dict[str, str]]:
    return [{"id": name, "name": name} for name in names]


@blueprint.get("/properties")
def proposed_properties(id_: str) -> Response:
    """The properties that can be added as columns."""
    service = _Service(id_)
    limit = service.visit.number("limit", 1000)
    properties = _properties(service.extension.properties[:limit])
    return service.respond({"type": service.visit.args.get("type", ""), "properties": properties})


def _read_batch(given: str) -> dict[str, Any]:
    """The queries by their keys. The queries themselves are not checked yet."""
    malformed = QueryError(400, "'queries' must be a JSON object with a query for each key.")
    try:
        batch = json.loads(given)
        if not isinstance(batch, dict):
            raise malformed
        "".join(batch).encode()  # A key with half of a surrogate pair could not be sent back.
    except (ValueError, RecursionError):
        raise malformed from None
    if len(batch) > MAX_BATCH:
        raise QueryError(413, f"Send at most {MAX_BATCH} queries at a time.")
    return batch


def _manifest(service: _Service) -> dict[str, Any]:
    visit, dataset = service.visit, service.dataset
    address = visit.public_origin + visit.urls.reconcile(dataset)
    usual = concept_type(dataset, service.release, "")
    types = [usual] if usual else []
    types += [type_ for type_ in searchable_types(service.release)[:10] if type_ != usual]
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
            for kind in ("entity", "type", "property")
        },
        "extend": {
            "propose_properties": {"service_url": address, "service_path": "/properties"},
            "property_settings": [],
        },
    }


@blueprint.get("/suggest/<any(entity, type, property):kind>")
def suggest(id_: str, kind: str) -> Response:
    """The resources or types that complete what has been typed."""
    service = _Service(id_)
    prefix = service.visit.args.get("prefix", "")
    skip = service.visit.number("cursor", 0, 0, 1000)
    service.visit.take_turn_for(skip)
    found: list[dict[str, Any]]
    if kind == "type":
        types = [service.type_(iri) for iri in searchable_types(service.release)]
        found = [type_ for type_ in types if folded(prefix) in folded(type_["name"])]
    elif kind == "property":
        names = service.extension.properties
        found = _properties([name for name in names if folded(prefix) in folded(name)])
    else:
        hits = service.search([]).find(prefix, skip + _SUGGESTIONS)
        found = [service.entity(hit.card) for hit in hits]
        for entity in found:
            entity["notable"] = entity.pop("type")
    return service.respond({"result": found[skip:]})


@blueprint.get("/preview")
def preview(id_: str) -> Response:
    """The small page that OpenRefine shows for a candidate."""
    service = _Service(id_)
    release = service.release
    language = service.frame.language
    iri = _previewed_iri(service.visit, release)
    # If the id had a "#", only the browser knows what follows it.
    has_fragments = "#" not in iri and bool(release.index.fragments(iri, 1))
    card = release.card(iri)
    if not card and not has_fragments:
        raise unknown_resource(service.visit, service.dataset, iri)
    card = card or Card(iri)
    resource = Model(release.index.describe([iri]), release.index.schema).resource(iri)
    synonyms = [synonym for synonym in resource.synonyms if covers(language, synonym.language)]
    notes = [note for note in resource.note_texts if covers(language, note.language)]
    return service.frame.render(
        "preview.html",
        card=card,
        has_fragments=has_fragments,
        paths=paths_from_top(release, card)[:1],
        synonyms=synonyms,
        notes=notes[:1],
    )


def _previewed_iri(visit: Visit, release: Release) -> str:
    """The parameter `id`, which OpenRefine puts in as it is, with any "&", "+" or "%" in it."""
    as_sent = visit.query_string.decode(errors="replace").removeprefix("id=")
    for iri in (as_sent, unquote(as_sent)):
        if release.card(iri):
            return iri
    return visit.args.get("id", "")
