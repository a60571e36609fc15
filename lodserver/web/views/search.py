"""The results page, and suggestions for the search box and for browsers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.errors import StoreError
from lodserver.rdf.languages import closest
from lodserver.rdf.model.things import short_texts
from lodserver.rdf.reading.repairs import is_language_tag
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal
from lodserver.site.versions import LATEST
from lodserver.vocab import scopes
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import MOST_TYPES, only, searchable_types, type_named
from lodserver.vocab.release import Release
from lodserver.vocab.search import MAX_QUERY_LENGTH, Found, Hit, Search
from lodserver.vocab.site_search import SiteSearch
from lodserver.vocab.terms import BY_TERMS, Match, Rank
from lodserver.web.http.responses import NEVER, SHORT, respond
from lodserver.web.pages.excerpts import marked_excerpt
from lodserver.web.pages.i18n import later
from lodserver.web.pages.markup import Linker
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.start import proposal_address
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
    """A hit, with what it takes to show it."""

    hit: Hit
    dataset: Dataset
    linker: Linker

    @property
    def via(self) -> Literal | None:
        """The term that matched, where the label would not show why this was found."""
        term, label = self.hit.term, self.linker.naming.label(self.hit.card)
        if self.hit.rank in (Rank.HIDDEN, Rank.NOTATION, Rank.NOTE) or term.value == label.value:
            return None
        if self.hit.rank == Rank.NAME and term.value in label.value:
            return None
        return term

    def excerpt(self, query: str) -> Markup:
        """For a hit in a note, the part of it that has the typed words, which are marked."""
        if self.hit.rank != Rank.NOTE:
            return Markup()
        note = self.hit.term
        attributes = self.linker.attributes(note.value, note.language)
        return Markup(f"<span{attributes}>{marked_excerpt(note, query)}</span>")

    def matched_property(self) -> Markup:
        """For a hit in a value of a thing, what its property is called."""
        if self.hit.card.kind != "resource" or not self.linker.release:
            return Markup()
        iri = self.hit.card.iri
        graph = self.linker.release.index.describe([iri])
        for predicate, text in short_texts(graph.get(iri, {}), graph):
            if text.value == self.hit.term.value:
                self.linker.load([predicate])
                return Markup(self.linker.heading(predicate))
        return Markup()

    def context(self) -> Markup:
        """What tells namesakes apart: the broader concepts, or else the type."""
        card, naming = self.hit.card, self.linker.naming
        cards = self.linker.load(card.parents)
        if card.kind == "concept":
            parents = naming.sorted(cards[iri] for iri in card.parents)
            names = [naming.label(parent) for parent in parents]
        else:
            names = [self.linker.type_name(type_) for type_ in card.types]
        return Markup(" · ").join(self.linker.text(name) for name in names[:3])


def typed_query(visit: Visit) -> str:
    """The text that the request searches for. Raises a 400 if it is too long."""
    text = (visit.args.get("q") or visit.args.get("query", "")).strip()
    if len(text) > MAX_QUERY_LENGTH:
        raise Refusal(400, later("Search for at most {limit} characters."), limit=MAX_QUERY_LENGTH)
    return text


class _Listing(NamedTuple):
    results: list[Result]
    total: int  # Counted up to the limit.
    missing: list[str]  # For each dataset that could not be searched, the cause.

    @property
    def cache_control(self) -> str:
        """A listing that lacks a dataset must not be cached."""
        return NEVER if self.missing else SHORT


class _Finding(NamedTuple):
    """A resource that a search has found, before its card is read."""

    iri: str
    how: Found
    dataset: Dataset


def _scope(visit: Visit, version: str) -> Card | None:
    """The scheme, group or branch that the request keeps to."""
    iri = visit.args.get("within")
    if not visit.mounted or not iri:
        return None
    release = visit.release(version)
    card = release.card(release.own(iri))
    if not card:
        raise unknown_resource(visit, visit.mounted, iri)
    return card


def _search_in(visit: Visit, version: str, dataset: Dataset) -> Search | None:
    """The search in one dataset, unless that lacks the language or type that is asked for."""
    tag = visit.args.get("in", "")
    type_name = visit.args.get("type", "")
    release = visit.release(version, dataset)
    only_language = closest(tag, release.languages) if tag else ""
    wanted_type = type_named(release, type_name) if type_name else ""
    if only_language is None or wanted_type is None:
        return None
    within = None
    scope = _scope(visit, version)
    if scope:
        visit.take_turn_for(release.summary.pages)
        within = scopes.within(release, scope)
    language = visit.language(release)
    return Search(release, language, only_language, only(wanted_type), within, visit.catalog)


def _site_search(visit: Visit) -> SiteSearch | None:
    """The search in the site's index, if that can answer the request. It knows no types."""
    index = visit.catalog.site_index
    if not index or visit.mounted or visit.args.get("type") or visit.args.get("dataset"):
        return None
    language = visit.args.get("lang", "")[:MAX_QUERY_LENGTH] or visit.language()
    only_language = visit.args.get("in", "")
    if only_language and not is_language_tag(only_language):
        return None
    return SiteSearch(visit.catalog, index, language, only_language)


def _searches(
    visit: Visit, version: str, site: SiteSearch | None
) -> Iterator[tuple[Dataset, Search]]:
    """A search in the dataset that the request names, or else in each that `site` leaves."""
    if visit.mounted:
        datasets = [visit.mounted]
    elif visit.args.get("dataset"):
        datasets = [visit.dataset_named(visit.args["dataset"])]
    elif site:
        datasets = site.apart(typed_query(visit))
    else:
        datasets = visit.catalog.listed
    for dataset in datasets:
        search = _search_in(visit, version, dataset)
        if search:
            yield dataset, search


def _result(visit: Visit, version: str, dataset: Dataset, search: Search, hit: Hit) -> Result:
    if visit.mounted:
        interface = visit.interface(search.language)
    else:
        interface = visit.interface(visit.language())
    linker = Linker(visit.urls, visit.catalog, search.language, dataset, version, "", interface)
    return Result(hit, dataset, linker)


def _find(
    visit: Visit, version: str, shown: slice, limit: int, matches: Sequence[Match]
) -> _Listing:
    """The results in `shown`, of the first `limit` in the datasets that answer."""
    failures: list[StoreError] = []
    if not visit.mounted:
        failures += visit.catalog.unavailable.values()
    findings = []
    site = _site_search(visit)
    has_answer = bool(site)
    searched = set()
    for dataset, search in _searches(visit, version, site):
        searched.add(dataset)
        try:
            found = search.found(typed_query(visit), limit, matches)
        except StoreError as error:
            failures.append(error)
            continue
        findings += [_Finding(iri, how, dataset) for iri, how in found.items()]
        has_answer = True
    if failures and not has_answer:
        raise failures[0]
    for dataset, iri, how in site.found(typed_query(visit), limit, matches) if site else ():
        if dataset not in searched:
            findings.append(_Finding(iri, how, dataset))
    if not visit.mounted:
        findings.sort(key=lambda finding: (finding.how.match, finding.how.rank))
    results = _results_of(visit, version, findings[shown])
    return _Listing(results, min(len(findings), limit), [error.message for error in failures])


def _results_of(visit: Visit, version: str, findings: list[_Finding]) -> list[Result]:
    """The findings with their cards, which are read together for each run from one dataset."""
    results = []
    for dataset, run in groupby(findings, lambda finding: finding.dataset):
        release = visit.release(version, dataset)
        search = Search(release, visit.language(release))
        for hit in search.hits([(finding.iri, finding.how) for finding in run]):
            results.append(_result(visit, version, dataset, search, hit))
    return results


def _near_spellings(visit: Visit, version: str) -> list[Result]:
    results = []
    site = _site_search(visit)
    for dataset, search in _searches(visit, version, site):
        with suppress(StoreError):
            hits = search.near_spellings(typed_query(visit), _NEAR_SPELLINGS)
            results += [_result(visit, version, dataset, search, hit) for hit in hits]
    if site:
        findings = {}
        for corrected in site.terms.corrected(typed_query(visit)):
            for dataset, iri, how in site.found(corrected, _NEAR_SPELLINGS, BY_TERMS):
                findings[dataset, iri] = _Finding(iri, how, dataset)
        results += _results_of(visit, version, list(findings.values()))
    results.sort(key=lambda result: (result.hit.match, result.hit.rank))
    return results[:_NEAR_SPELLINGS]


@blueprint.get("/search")
@blueprint.get("/version/<version>/search", subdomain="dataset")
def results(version: str = LATEST) -> Response:
    """A page of search results, from one release or from the whole site."""
    visit = current_visit()
    frame = Frame.of(visit, visit.mounted, version)
    if frame.for_pages:
        return frame.render("search_in_browser.html", proposal=proposal_address(frame, "{query}"))
    page = visit.number("page", 1, 1, MAX_PAGES)
    end = page * RESULTS_PER_PAGE
    visit.take_turn_for(end)
    counted = max(MOST_COUNTED, end)
    listing = _find(visit, version, slice(end - RESULTS_PER_PAGE, end), counted + 1, tuple(Match))
    near_spellings = []
    if not listing.total:
        near_spellings = _near_spellings(visit, version)
    if frame.release:
        releases = [frame.release]
        types = searchable_types(frame.release)[:MOST_TYPES]
        offered_scopes = scopes.offered(frame.release, frame.linker.naming)
    else:
        releases = [dataset.latest for dataset in visit.catalog.datasets.values()]
        types = visit.catalog.searchable_types
        offered_scopes = {}
    return frame.render(
        "search.html",
        cache=listing.cache_control,
        missing=listing.missing,
        query=typed_query(visit),
        results=listing.results,
        total=min(listing.total, counted),
        has_more=listing.total > counted,
        near=near_spellings,
        proposal=proposal_address(frame, typed_query(visit)),
        number=page,
        has_next=listing.total > end and page < MAX_PAGES,
        languages=_offered_languages(releases),
        types={type_: frame.linker.type_name(type_).value for type_ in types},
        scope=_scope(visit, version),
        scopes=offered_scopes,
    )


def _offered_languages(releases: list[Release]) -> list[str]:
    languages: set[str] = set()
    for release in releases:
        languages.update(release.content_languages)
    return sorted(languages)


@blueprint.get("/suggest")
@blueprint.get("/version/<version>/suggest", subdomain="dataset")
def suggestions(version: str = LATEST) -> Response:
    """Suggestions in OpenSearch's format: the query, completions, descriptions and addresses."""
    visit = current_visit()
    completions, descriptions, addresses = [], [], []
    listing = _find(visit, version, slice(SUGGESTIONS), SUGGESTIONS, BY_TERMS)
    for result in listing.results:
        naming, card = result.linker.naming, result.hit.card
        label = f"{naming.notation(card)} {naming.label(card).value}".strip()
        via = result.via
        if via:
            completions.append(via.value)
            descriptions.append(label)
        else:
            completions.append(label)
            descriptions.append("")
        address = with_query(result.linker.href(card.iri), ui=visit.chosen_interface)
        addresses.append(visit.public_origin + address)
    body = to_json([typed_query(visit), completions, descriptions, addresses])
    headers = {"Vary": "Accept-Language"}
    return respond(body, "application/x-suggestions+json", headers, listing.cache_control)
