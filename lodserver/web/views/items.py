"""A collection: its faceted search, and how much of a thesaurus it uses."""

from collections.abc import Mapping
from heapq import nlargest
from itertools import chain
from typing import NamedTuple

from flask import Blueprint, Response

from lodserver.rdf.namespaces import DC, DCT
from lodserver.rdf.terms import Literal, Properties, is_iri, literals, nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.collection import FACETS, Collection, upper_classes
from lodserver.web.i18n import later
from lodserver.web.pages.charts import Bar, bar_chart, largest
from lodserver.web.pages.headings import humanised
from lodserver.web.rendering import Frame
from lodserver.web.responses import redirect
from lodserver.web.urls import with_query
from lodserver.web.views.search import typed_query
from lodserver.web.visit import Refusal, current_visit

blueprint = Blueprint("items", __name__, subdomain="dataset")

ITEMS_PER_PAGE = 25
VALUES_SHOWN = 12
VALUES_ON_REQUEST = 500
MAX_CONDITIONS = 20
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
    label: Literal
    address: str
    items: int = 0
    facet: str = ""  # The facet's title, where the label alone does not show what was chosen.


def _label(frame: Frame, facet: str, value: str) -> Literal:
    if facet == "period":
        return Literal(f"{value}–{value[:-1]}9")
    if card := frame.linker.load([value]).get(value):
        return frame.linker.naming.label(card)
    return Literal(humanised(value) if is_iri(value) else value)


@blueprint.get("/version/<version>/items")
def items(version: str) -> Response:
    visit = current_visit()
    release = visit.stored(version)
    if not release.summary.items:
        for dataset, _ in visit.catalog.collections_using(visit.dataset):
            address = visit.urls.release(dataset, "latest", "items")
            return redirect(with_query(address, **visit.args.to_dict(flat=False)))
        raise Refusal(404, later("This site has no items that are indexed with this dataset."))
    visit.take_turn()
    frame, collection = (
        Frame.of(visit, visit.dataset, version, "items"),
        visit.catalog.collection(release),
    )
    chosen = {name: list(dict.fromkeys(filter(None, visit.args.getlist(name)))) for name in FACETS}
    if sum(map(len, chosen.values())) > MAX_CONDITIONS:
        raise Refusal(400, later("Choose at most {limit} values."), limit=MAX_CONDITIONS)
    narrower = visit.args.get("narrower") != "no"
    selected = collection.select(typed_query(visit), chosen, narrower)
    ordered = range(len(collection.items)) if selected is None else sorted(selected)
    number = visit.page_number
    iris = collection.items.iris(ordered[(number - 1) * ITEMS_PER_PAGE :][:ITEMS_PER_PAGE])
    return frame.render(
        "items.html",
        query=typed_query(visit),
        total=len(ordered),
        results=_results(frame, iris, release.index.properties(iris)),
        chosen=chosen,
        narrower=narrower,
        conditions=[
            Choice(
                _label(frame, name, value),
                visit.changed(page=1, **{name: [v for v in values if v != value]}),
                facet=_TITLES[name] if name in _NAMED_WHEN_CHOSEN else "",
            )
            for name, values in chosen.items()
            for value in values
        ],
        facets=[
            (_TITLES[name], *_choices(frame, collection, name, chosen[name], selected))
            for name in collection.offered_facets
        ],
        number=number,
        has_next=len(ordered) > number * ITEMS_PER_PAGE,
    )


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


def _choices(
    frame: Frame, collection: Collection, name: str, chosen: list[str], selected: set[int] | None
) -> tuple[list[Choice], str]:
    """The commonest values in the order of their labels, and the address that shows more."""
    visit = frame.visit
    counts = collection.counts(name, selected, chosen[-1] if chosen else "")
    limit = VALUES_ON_REQUEST if visit.args.get("more") == name else VALUES_SHOWN
    values = nlargest(limit, (value for value in counts if value not in chosen), counts.__getitem__)
    frame.linker.load(values)
    choices = [
        Choice(
            _label(frame, name, value),
            visit.changed(page=1, more="", **{name: [*chosen, value]}),
            counts[value],
        )
        for value in values
    ]
    choices.sort(key=lambda choice: frame.linker.naming.collate(choice.label.value))
    more = limit == VALUES_SHOWN and len(counts.keys() - chosen) > limit
    return choices, visit.changed(more=name) if more else ""


@blueprint.get("/version/<version>/usage")
def usage(version: str) -> Response:
    visit = current_visit()
    dataset, release = visit.dataset, visit.stored(version)
    using = visit.catalog.collections_using(dataset)
    if not using:
        raise Refusal(404, later("This site has no items that are indexed with this dataset."))
    visit.take_turn()
    frame = Frame.of(visit, dataset, version, "usage")
    _, naming = frame.interface.gettext, frame.linker.naming
    used = {subject for _, collection in using for subject in collection.by_subject}
    in_use = {iri for iri, deprecated in release.index.states("concept").items() if not deprecated}
    categories = visit.snapshot.derived.categories(release, dataset.settings.category_class)

    def chart(title: str, groups: dict[str, set[str]], facet: str) -> str:
        cards = frame.linker.load(groups)
        bars = [
            Bar(
                naming.label(card).value if card.labels else humanised(card.iri),
                (len(groups[card.iri] & used), len(groups[card.iri] - used)),
                visit.urls.release(
                    using[0][0], "latest", "items", lang=frame.language, **{facet: card.iri}
                ),
            )
            for card in naming.sorted(cards.get(iri) or Card(iri) for iri in groups)
        ]
        return (
            bar_chart(frame, title, (_("Used"), _("Unused")), largest(bars), "changes")
            if bars
            else ""
        )

    return frame.render(
        "usage.html",
        used=len(in_use & used),
        total=len(in_use),
        charts=[
            chart(
                _("By category"),
                {iri: categories.concepts(iri) for iri in categories.tops},
                "subject",
            ),
            chart(_("By class"), upper_classes(in_use, visit.catalog.vocabularies), "class"),
        ],
    )
