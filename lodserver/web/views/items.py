"""A collection: its faceted search, and how much of a thesaurus it uses."""

import re
from collections.abc import Mapping, Sequence
from heapq import nlargest, nsmallest
from itertools import chain
from typing import NamedTuple

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.rdf.namespaces import DC, DCT
from lodserver.rdf.terms import Literal, Properties, is_blank, is_iri, literals, nodes, text_of
from lodserver.vocab.cards import Card
from lodserver.vocab.collection import FACETS, Collection, upper_classes
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.facets import PERIOD
from lodserver.vocab.release import StoredRelease
from lodserver.web.http.responses import redirect
from lodserver.web.pages.charts import Bar, bar_chart, largest
from lodserver.web.pages.headings import humanised
from lodserver.web.pages.i18n import later
from lodserver.web.pages.kinds import kinds_of_thing
from lodserver.web.pages.rendering import Frame
from lodserver.web.urls import with_query
from lodserver.web.views.search import typed_query
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("items", __name__, subdomain="dataset")

ITEMS_PER_PAGE = 25
VALUES_SHOWN = 12
VALUES_ON_REQUEST = 500
MAX_CONDITIONS = 20
_MOST_DETAILS, _LONGEST_DETAIL = 4, 60
_PERIOD = re.compile(rf"{PERIOD}(?P<first>-?[0-9]{{1,5}})/(?P<last>-?[0-9]{{1,5}})")
_TITLES = {
    "subject": later("Subject"),
    "class": later("Class"),
    "author": later("Author"),
    "type": later("Type"),
    "event": later("Event"),
    "place": later("Place"),
    "about_place": later("Place as subject"),
    "about_period": later("Period as subject"),
    "published_in": later("Published in"),
    "language": later("Language"),
    "period": later("Period"),
}
_NAMED_WHEN_CHOSEN = ("about_place", "about_period", "published_in")


class Choice(NamedTuple):
    """A value of a facet, with the address that chooses it or takes it back."""

    label: Literal
    address: str
    items: int = 0
    facet: str = ""  # The facet's title, where the label alone does not show what was chosen.


class _Facet(NamedTuple):
    title: str
    choices: list[Choice]
    more: str  # The address that shows more choices, or "".


def _label(frame: Frame, facet: str, value: str) -> Literal:
    if facet == "period":
        return Literal(f"{value}–{value[:-1]}9")  # A decade, given by its first year.
    period = _PERIOD.fullmatch(value)
    if period:
        return Literal(_years(int(period["first"]), int(period["last"])))
    card = frame.linker.load([value]).get(value)
    if card:
        return frame.linker.naming.label(card)
    if is_iri(value):
        return Literal(humanised(value))
    return Literal(value)


def _years(first: int, last: int) -> str:
    if first == last:
        return str(first).replace("-", "\N{MINUS SIGN}")
    dash = " – " if first < 0 else "–"
    return f"{first}{dash}{last}".replace("-", "\N{MINUS SIGN}")


def _title(frame: Frame, facet: str) -> Markup:
    """What a facet is called. Those of things are named by their property."""
    if facet in _TITLES:
        return Markup.escape(frame.interface.gettext(_TITLES[facet]))
    frame.linker.load([facet])
    return Markup(frame.linker.heading(facet))


def _listed_type(visit: Visit, release: StoredRelease) -> str:
    """The type of the things that the request lists, or "" for the items of a collection."""
    summary = release.summary
    type_ = visit.args.get("kind", "")
    if type_ and type_ not in summary.things:
        raise Refusal(404, later("There is nothing here."))
    return type_ if type_ or summary.items else next(iter(summary.things))


@blueprint.get("/version/<version>/items")
def items(version: str) -> Response:
    """A page of the items, or things of one `kind`, that match the words and the chosen facets."""
    visit = current_visit()
    release = visit.stored(version)
    asks_for_subject = "subject" in visit.args or "class" in visit.args
    if not release.summary.items and (asks_for_subject or not release.summary.things):
        return _see_collection(visit)
    visit.take_turn()
    frame = Frame.of(visit, visit.dataset, version, "items")
    collection = visit.catalog.collection(release, _listed_type(visit, release))
    chosen = _chosen_values(visit, collection.offered_facets if collection.type else FACETS)
    narrower = visit.args.get("narrower") != "no"
    query = typed_query(visit)
    selected = collection.select(query, chosen, narrower)
    number = visit.page_number
    end = number * ITEMS_PER_PAGE
    ordered: Sequence[int] = range(len(collection.items))
    total = len(ordered)
    if selected is not None:  # Something restricts the search.
        ordered, total = nsmallest(end, selected), len(selected)
    iris = collection.items.iris(ordered[end - ITEMS_PER_PAGE : end])
    if collection.type:
        results = _things(frame, iris, release.index.properties(iris), collection.offered_facets)
    else:
        results = _results(frame, iris, release.index.properties(iris))
    return frame.render(
        "items.html",
        query=query,
        total=total,
        results=results,
        kind=collection.type,
        kinds=kinds_of_thing(frame, release),
        chosen=chosen,
        narrower=narrower,
        conditions=_conditions(frame, chosen),
        facets=[
            _facet(frame, collection, name, chosen[name], selected)
            for name in collection.offered_facets
        ],
        number=number,
        has_next=total > end,
    )


def _see_collection(visit: Visit) -> Response:
    """Leads from a thesaurus to the same search in the first collection that is indexed with it."""
    collection_dataset, _ = _collections_using(visit)[0]
    address = visit.urls.release(collection_dataset, "latest", "items")
    return redirect(with_query(address, **visit.args.to_dict(flat=False)))


def _collections_using(visit: Visit) -> list[tuple[Dataset, Collection]]:
    """The collections that are indexed with the request's dataset. Raises a 404 if none is."""
    using = visit.catalog.collections_using(visit.dataset)
    if not using:
        raise Refusal(404, later("This site has no items that are indexed with this dataset."))
    return using


def _chosen_values(visit: Visit, facets: Sequence[str]) -> dict[str, list[str]]:
    """For each facet, the distinct values that the request chooses."""
    chosen = {}
    for name in facets:
        distinct = dict.fromkeys(visit.args.getlist(name))
        chosen[name] = [value for value in distinct if value]
    if sum(len(values) for values in chosen.values()) > MAX_CONDITIONS:
        raise Refusal(400, later("Choose at most {limit} values."), limit=MAX_CONDITIONS)
    return chosen


def _conditions(frame: Frame, chosen: dict[str, list[str]]) -> list[Choice]:
    """Each chosen value, with the address of the same search without it."""
    conditions = []
    for name, values in chosen.items():
        is_plain_from_value = name in _TITLES and name not in _NAMED_WHEN_CHOSEN
        title = "" if is_plain_from_value or not values else _title(frame, name)
        for value in values:
            others = [other for other in values if other != value]
            address = frame.visit.changed(page=1, **{name: others})
            conditions.append(Choice(_label(frame, name, value), address, facet=title))
    return conditions


def _results(
    frame: Frame, iris: list[str], described: Mapping[str, Properties]
) -> list[tuple[Card, list[Literal]]]:
    """Each item with its authors, or else its editors and other contributors, and its date."""
    agents = {}
    for iri in iris:
        found = nodes(described[iri], DCT.creator) or nodes(described[iri], DCT.contributor)
        agents[iri] = found[:3]
    cards = frame.linker.load([*iris, *chain.from_iterable(agents.values())])
    results = []
    for iri in iris:
        names = [frame.linker.naming.label(cards[agent]) for agent in agents[iri] if agent in cards]
        texts = literals(described[iri], DCT.creator, DC.creator, DCT.issued, DCT.date, DC.date)
        results.append((cards[iri], names + texts[:3]))
    return results


def _things(
    frame: Frame, iris: list[str], described: Mapping[str, Properties], facets: Sequence[str]
) -> list[tuple[Card, list[Literal]]]:
    """Each thing with a few of its values: first those of facets, then other short ones."""
    cards = frame.linker.load(iris)
    results = []
    for iri in iris:
        said = described[iri]
        shown = frame.linker.naming.label(cards[iri]).value
        details = {}
        for predicate in (*facets, *said):
            value = said.get(predicate, [""])[0]
            if isinstance(value, Literal) and len(value.value) <= _LONGEST_DETAIL:
                details[value.value] = value
            elif value and predicate in facets and not is_blank(value):
                label = _label(frame, predicate, text_of(value))
                details[label.value] = label
        details.pop(shown, None)
        results.append((cards[iri], list(details.values())[:_MOST_DETAILS]))
    return results


def _facet(
    frame: Frame, collection: Collection, name: str, chosen: list[str], selected: set[int] | None
) -> _Facet:
    """A facet with its commonest values, in the order of their labels."""
    visit = frame.visit
    last_chosen = chosen[-1] if chosen else ""
    counts = collection.counts(name, selected, last_chosen)
    is_expanded = visit.args.get("more") == name
    limit = VALUES_ON_REQUEST if is_expanded else VALUES_SHOWN
    available = [value for value in counts if value not in chosen]
    commonest = nlargest(limit, available, key=counts.__getitem__)
    frame.linker.load(commonest)  # All at once, for their labels.
    if commonest and all(map(_PERIOD.fullmatch, commonest)):
        commonest.sort(key=lambda value: int(value.removeprefix(PERIOD).partition("/")[0]))
    else:
        collate = frame.linker.naming.collate
        commonest.sort(key=lambda value: collate(_label(frame, name, value).value))
    choices = []
    for value in commonest:
        address = visit.changed(page=1, more="", **{name: [*chosen, value]})
        choices.append(Choice(_label(frame, name, value), address, counts[value]))
    more = ""
    if not is_expanded and len(available) > limit:
        more = visit.changed(more=name)
    return _Facet(_title(frame, name), choices, more)


@blueprint.get("/version/<version>/usage")
def usage(version: str) -> Response:
    """The page that shows how many of a thesaurus's concepts the site's collections use."""
    visit = current_visit()
    dataset = visit.dataset
    release = visit.stored(version)
    using = _collections_using(visit)
    visit.take_turn()
    frame = Frame.of(visit, dataset, version, "usage")
    used: set[str] = set()
    for _dataset, collection in using:
        used.update(collection.by_subject)
    states = release.index.states("concept")
    current = {iri for iri, deprecated in states.items() if not deprecated}

    categories = visit.snapshot.results.categories(release, dataset.settings.category_class)
    by_category = {iri: categories.concepts(iri) for iri in categories.tops}
    by_class = upper_classes(current, visit.catalog.vocabularies)
    searched, _collection = using[0]
    category_bars = _usage_bars(frame, by_category, used, searched, "subject")
    class_bars = _usage_bars(frame, by_class, used, searched, "class")
    _ = frame.interface.gettext
    return frame.render(
        "usage.html",
        used=len(current & used),
        total=len(current),
        charts=[
            _usage_chart(frame, _("By category"), category_bars),
            _usage_chart(frame, _("By class"), class_bars),
        ],
    )


def _usage_bars(
    frame: Frame, groups: dict[str, set[str]], used: set[str], searched: Dataset, facet: str
) -> list[Bar]:
    """For each group, its used and unused concepts, and a link to its items in `searched`."""
    naming = frame.linker.naming
    cards = frame.linker.load(groups)
    bars = []
    for card in naming.sorted(cards.get(iri) or Card(iri) for iri in groups):
        label = humanised(card.iri)
        if card.labels:
            label = naming.label(card).value
        concepts = groups[card.iri]
        parameters = {"lang": frame.language, facet: card.iri}
        address = frame.visit.urls.release(searched, "latest", "items", **parameters)
        bars.append(Bar(label, (len(concepts & used), len(concepts - used)), address))
    return bars


def _usage_chart(frame: Frame, title: str, bars: list[Bar]) -> str:
    if not bars:
        return ""
    _ = frame.interface.gettext
    return bar_chart(frame, title, (_("Used"), _("Unused")), largest(bars), "changes")
