"""The results page, and suggestions for the search box and for browsers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.errors import StoreError
from lodserver.rdf.languages import closest
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal
from lodserver.site.versions import LATEST
from lodserver.vocab import scopes
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import only, searchable_types, type_named
from lodserver.vocab.search import MAX_QUERY_LENGTH, Hit, Search
from lodserver.vocab.terms import BY_TERMS, Match, Rank
from lodserver.web.i18n import later
from lodserver.web.pages.excerpts import marked_excerpt
from lodserver.web.pages.markup import Linker
from lodserver.web.rendering import Frame
from lodserver.web.responses import NEVER, SHORT, respond
from lodserver.web.urls import with_query
from lodserver.web.views.documents import unknown_resource
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("search", __name__)

RESULTS_PER_PAGE = 50
MAX_PAGES = 200
MOST_COUNTED = 1000
SUGGESTIONS = 10
_NEAR_SPELLINGS = 5


class Result(NamedTuple):
    hit: Hit
    dataset: Dataset
    linker: Linker

    @property
    def via(self) -> Literal | None:
        """The term that matched, where the label would not show why this was found."""
        term, label = self.hit.term, self.linker.naming.label(self.hit.card)
        if self.hit.rank in (Rank.HIDDEN, Rank.NOTATION, Rank.NOTE) or term.value == label.value:
            return None
        return None if self.hit.rank == Rank.NAME and term.value in label.value else term

    def excerpt(self, query: str) -> Markup:
        """For a hit in a note, the part of it that has the typed words, which are marked."""
        if self.hit.rank != Rank.NOTE:
            return Markup()
        note = self.hit.term
        attributes = self.linker.attributes(note.value, note.language)
        return Markup(f"<span{attributes}>{marked_excerpt(note, query)}</span>")

    def context(self) -> Markup:
        """What tells namesakes apart: the broader concepts, or else the type."""
        card, naming = self.hit.card, self.linker.naming
        cards = self.linker.load(card.parents)
        names = [naming.label(parent) for parent in naming.sorted(cards[p] for p in card.parents)]
        if card.kind != "concept":
            names = [self.linker.type_name(type_) for type_ in card.types]
        return Markup(" · ").join(map(self.linker.text, names[:3]))


def typed_query(visit: Visit) -> str:
    text = (visit.args.get("q") or visit.args.get("query", "")).strip()
    if len(text) > MAX_QUERY_LENGTH:
        raise Refusal(400, later("Search for at most {limit} characters."), limit=MAX_QUERY_LENGTH)
    return text


class _Listing(NamedTuple):
    results: list[Result]
    total: int  # Counted up to the limit.
    missing: list[str]  # For each dataset that could not be searched, the cause.


def _scope(visit: Visit, version: str) -> Card | None:
    """The scheme, group or branch that the request keeps to."""
    if not visit.mounted or not (iri := visit.args.get("within")):
        return None
    release = visit.release(version)
    if card := release.card(release.own(iri)):
        return card
    raise unknown_resource(visit, visit.mounted, iri)


def _searches(visit: Visit, version: str) -> Iterator[tuple[Dataset, Search]]:
    """One for the dataset that the URL names, or else for each that has the language and type."""
    tag, type_name = visit.args.get("in", ""), visit.args.get("type", "")
    for dataset in [visit.mounted] if visit.mounted else visit.catalog.datasets.values():
        release = visit.release(version, dataset)
        only_language = tag and closest(tag, release.languages)
        wanted_type = type_name and type_named(release, type_name)
        if only_language is None or wanted_type is None:
            continue
        within = None
        if scope := _scope(visit, version):
            visit.take_turn_for(release.summary.pages)
            within = scopes.within(release, scope)
        language = visit.language(release)
        yield dataset, Search(release, language, only_language, only(wanted_type), within)


def _result(visit: Visit, version: str, dataset: Dataset, search: Search, hit: Hit) -> Result:
    interface = visit.interface(search.language if visit.mounted else visit.language())
    linker = Linker(visit.urls, visit.catalog, search.language, dataset, version, "", interface)
    return Result(hit, dataset, linker)


def _find(
    visit: Visit, version: str, shown: slice, limit: int, matches: Sequence[Match]
) -> _Listing:
    """The results in `shown`, of the first `limit` in the datasets that answer."""
    failures = [] if visit.mounted else list(visit.catalog.unavailable.values())
    found, has_answer = [], False
    for dataset, search in _searches(visit, version):
        try:
            entries = search.found(typed_query(visit), limit, matches).items()
        except StoreError as error:
            failures.append(error)
            continue
        found += [(entry, dataset, search) for entry in entries]
        has_answer = True
    if failures and not has_answer:
        raise failures[0]
    if not visit.mounted:
        found.sort(key=lambda item: (item[0][1].match, item[0][1].rank))
    results = []
    for (dataset, search), run in groupby(found[shown], lambda item: item[1:]):
        hits = search.hits([entry for entry, _, _ in run])
        results += [_result(visit, version, dataset, search, hit) for hit in hits]
    return _Listing(results, min(len(found), limit), [error.message for error in failures])


def _near_spellings(visit: Visit, version: str) -> list[Result]:
    results = []
    for dataset, search in _searches(visit, version):
        with suppress(StoreError):
            hits = search.near_spellings(typed_query(visit), _NEAR_SPELLINGS)
            results += [_result(visit, version, dataset, search, hit) for hit in hits]
    return sorted(results, key=lambda result: (result.hit.match, result.hit.rank))[:_NEAR_SPELLINGS]


@blueprint.get("/search")
@blueprint.get("/version/<version>/search", subdomain="dataset")
def results(version: str = LATEST) -> Response:
    visit = current_visit()
    frame = Frame.of(visit, visit.mounted, version)
    page = visit.number("page", 1, 1, MAX_PAGES)
    end = page * RESULTS_PER_PAGE
    visit.take_turn_for(end)
    counted = max(MOST_COUNTED, end)
    listing = _find(visit, version, slice(end - RESULTS_PER_PAGE, end), counted + 1, tuple(Match))
    releases = (
        [frame.release] if frame.release else [d.latest for d in visit.catalog.datasets.values()]
    )
    types = dict.fromkeys(type_ for release in releases for type_ in searchable_types(release)[:20])
    return frame.render(
        "search.html",
        cache=NEVER if listing.missing else SHORT,
        missing=listing.missing,
        query=typed_query(visit),
        results=listing.results,
        total=min(listing.total, counted),
        has_more=listing.total > counted,
        near=[] if listing.total else _near_spellings(visit, version),
        number=page,
        has_next=listing.total > end and page < MAX_PAGES,
        languages=sorted({tag for release in releases for tag in release.content_languages}),
        types={type_: frame.linker.type_name(type_).value for type_ in types},
        scope=_scope(visit, version),
        scopes=scopes.offered(frame.release, frame.linker.naming) if frame.release else {},
    )


@blueprint.get("/suggest")
@blueprint.get("/version/<version>/suggest", subdomain="dataset")
def suggestions(version: str = LATEST) -> Response:
    """In the OpenSearch format: the query, then completions, descriptions and addresses."""
    visit = current_visit()
    completions, descriptions, addresses = [], [], []
    listing = _find(visit, version, slice(SUGGESTIONS), SUGGESTIONS, BY_TERMS)
    for result in listing.results:
        naming, card = result.linker.naming, result.hit.card
        label = f"{naming.notation(card)} {naming.label(card).value}".strip()
        completions.append(result.via.value if result.via else label)
        descriptions.append(label if result.via else "")
        address = with_query(result.linker.href(card.iri), ui=visit.chosen_interface)
        addresses.append(visit.public_origin + address)
    body = to_json([typed_query(visit), completions, descriptions, addresses])
    return respond(
        body,
        "application/x-suggestions+json",
        {"Vary": "Accept-Language"},
        NEVER if listing.missing else SHORT,
    )
