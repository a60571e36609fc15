"""The results page, and suggestions for the search box and for browsers."""

from typing import NamedTuple

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.errors import StoreError
from lodserver.rdf.languages import closest
from lodserver.rdf.storage import to_json
from lodserver.rdf.terms import Literal
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.kinds import only, searchable_types, type_named
from lodserver.vocab.search import MAX_QUERY_LENGTH, Hit, Search
from lodserver.vocab.terms import Rank
from lodserver.web.i18n import later
from lodserver.web.pages.markup import Linker
from lodserver.web.rendering import Frame
from lodserver.web.responses import NEVER, SHORT, respond
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("search", __name__)

RESULTS_PER_PAGE = 50
MAX_PAGES = 200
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
        if self.hit.rank in (Rank.HIDDEN, Rank.NOTATION) or term.value == label.value:
            return None
        return None if self.hit.rank == Rank.NAME and term.value in label.value else term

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


def _find(
    visit: Visit, version: str, limit: int, near: bool = False, missing: list[str] | None = None
) -> list[Result]:
    """In the dataset that the URL names, or else in all that answer.

    For each that does not, the cause is added to `missing`.
    """
    text, within, type_name = (
        typed_query(visit),
        visit.args.get("in", ""),
        visit.args.get("type", ""),
    )
    page_language = "" if visit.mounted else visit.language()
    results = []
    failures = [] if visit.mounted else list(visit.catalog.unavailable.values())
    datasets = [visit.mounted] if visit.mounted else list(visit.catalog.datasets.values())
    answering = len(datasets)
    for dataset in datasets:
        release = visit.release(version, dataset)
        only_language = within and closest(within, release.languages)
        wanted_type = type_name and type_named(release, type_name)
        if only_language is not None and wanted_type is not None:
            language = visit.language(release)
            search = Search(release, language, only_language, only(wanted_type))
            linker = Linker(visit.urls, visit.catalog, language, dataset, version, page_language)
            try:
                hits = search.near_spellings(text, limit) if near else search.find(text, limit)
            except StoreError as error:
                failures.append(error)
                answering -= 1
                continue
            results += [Result(hit, dataset, linker) for hit in hits]
    if failures and not answering:
        raise failures[0]
    if missing is not None:
        missing += [error.message for error in failures]
    return sorted(results, key=lambda result: (result.hit.match, result.hit.rank))[:limit]


@blueprint.get("/search")
@blueprint.get("/version/<version>/search", subdomain="dataset")
def results(version: str = LATEST) -> Response:
    visit = current_visit()
    frame = Frame.of(visit, visit.mounted, version)
    page = visit.number("page", 1, 1, MAX_PAGES)
    visit.take_turn_for(page * RESULTS_PER_PAGE)
    missing: list[str] = []
    found = _find(visit, version, page * RESULTS_PER_PAGE + 1, missing=missing)
    releases = (
        [frame.release] if frame.release else [d.latest for d in visit.catalog.datasets.values()]
    )
    types = dict.fromkeys(type_ for release in releases for type_ in searchable_types(release)[:20])
    return frame.render(
        "search.html",
        cache=NEVER if missing else SHORT,
        missing=missing,
        query=typed_query(visit),
        results=found[(page - 1) * RESULTS_PER_PAGE :][:RESULTS_PER_PAGE],
        near=[] if found else _find(visit, version, _NEAR_SPELLINGS, near=True),
        number=page,
        has_next=len(found) > page * RESULTS_PER_PAGE and page < MAX_PAGES,
        languages=sorted({tag for release in releases for tag in release.summary.languages}),
        types={type_: frame.linker.type_name(type_).value for type_ in types},
    )


@blueprint.get("/suggest")
@blueprint.get("/version/<version>/suggest", subdomain="dataset")
def suggestions(version: str = LATEST) -> Response:
    """In the OpenSearch format: the query, then completions, descriptions and addresses."""
    visit = current_visit()
    completions, descriptions, addresses = [], [], []
    missing: list[str] = []
    for result in _find(visit, version, SUGGESTIONS, missing=missing):
        naming, card = result.linker.naming, result.hit.card
        label = f"{naming.notation(card)} {naming.label(card).value}".strip()
        completions.append(result.via.value if result.via else label)
        descriptions.append(label if result.via else "")
        addresses.append(visit.public_origin + result.linker.href(card.iri))
    body = to_json([typed_query(visit), completions, descriptions, addresses])
    return respond(
        body,
        "application/x-suggestions+json",
        {"Vary": "Accept-Language"},
        NEVER if missing else SHORT,
    )
