"""One resource across releases: its timeline, and its TimeMap."""

from typing import NamedTuple

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.history.timeline import State, Step, delta_triples, timeline
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import is_plain_flag
from lodserver.rdf.terms import Term, graph_of
from lodserver.vocab.cards import Card
from lodserver.vocab.description import linked_iris
from lodserver.web.http import memento
from lodserver.web.http.negotiation import HTML
from lodserver.web.http.responses import NEGOTIATED, graph_response, negotiate, respond
from lodserver.web.pages.headings import POSITIONS
from lodserver.web.pages.i18n import later
from lodserver.web.pages.markup import Linker
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.urls import document_iri
from lodserver.web.views.documents import iri_at, unknown_resource
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("history", __name__, subdomain="dataset")

_EVENTS = {
    "first": later("In the first release"),
    "added": later("Added"),
    "changed": later("Changed"),
    "deprecated": later("Deprecated"),
    "deleted": later("Deleted"),
    "unchanged": later("Unchanged"),
}


class _Value(NamedTuple):
    """A value that was deleted or inserted."""

    tag: str  # Its HTML element: "del" or "ins".
    html: Markup


class _Row(NamedTuple):
    """The changes to one property."""

    heading: Markup
    values: list[_Value]


class _Entry(NamedTuple):
    """What the timeline shows for one release."""

    step: Step
    event: str  # In words.
    rows: list[_Row]


def _resource(visit: Visit, version: str, path: str) -> str:
    """The IRI at `path`, which at least one release must have."""
    visit.release(version)  # Raises a 404 if there is no such release.
    iri = iri_at(visit.dataset, path, version)
    if not visit.dataset.last_with(iri):
        raise unknown_resource(visit, visit.dataset, iri)
    return iri


@blueprint.get("/version/<version>/history")
@blueprint.get("/version/<version>/<path:path>/history")
def history(version: str, path: str = "") -> Response:
    """The timeline of a resource, as a page or as RDF."""
    visit = current_visit()
    dataset, iri = visit.dataset, _resource(visit, version, path)
    visit.take_turn()
    steps = timeline(dataset, iri)
    chosen = negotiate(visit)
    if chosen != HTML:
        name = document_iri(dataset, "latest", iri, "history")
        triples = delta_triples(dataset, iri, name, steps)
        return graph_response(graph_of(triples), chosen, dataset.latest.prefixes, NEGOTIATED)
    frame = Frame.of(visit, dataset)
    holder = dataset.last_with(iri) or dataset.latest
    card = holder.card(holder.own(iri)) or Card(iri)
    return frame.render(
        "history.html",
        iri=iri,
        label=frame.linker.naming.label(card),
        steps=[_Entry(step, _EVENTS[step.event], _rows(frame, step)) for step in reversed(steps)],
    )


def _rows(frame: Frame, step: Step) -> list[_Row]:
    """The values that a step deleted and inserted, by property, ordered as on a page."""
    if not step.before or step.event not in ("changed", "deprecated"):
        return []
    headings: dict[str, Markup] = {}
    values: dict[str, list[_Value]] = {}
    sides = (("del", step.before, step.deleted), ("ins", step.after, step.inserted))
    for tag, state, facts in sides:
        linker, annotator = _annotator(frame, state)
        schema = state.release.index.schema
        for predicate, value in facts:
            is_retiring_flag = schema.role(predicate) == Role.RETIRED and is_plain_flag(value)
            if is_retiring_flag and step.event == "deprecated":
                continue  # The name of the event says as much.
            headings[predicate] = Markup(linker.heading(predicate))
            html = Markup(annotator.plain(value, predicate))
            values.setdefault(predicate, []).append(_Value(tag, html))
    ordered = sorted(values, key=lambda predicate: POSITIONS.get(predicate, len(POSITIONS)))
    return [_Row(headings[predicate], values[predicate]) for predicate in ordered]


def _annotator(frame: Frame, state: State) -> tuple[Linker, Annotator]:
    """What writes links and values as they were in the release of `state`."""
    release = state.release
    linker = frame.linker_in(release.version)
    predicates = [predicate for predicate, _ in state.facts]
    values: list[Term] = [*state.facts.values(), *predicates, *linked_iris(state.graph)]
    cards = linker.load(value for value in values if isinstance(value, str))
    return linker, Annotator(state.graph, cards, release.index.schema, linker, release.prefixes)


@blueprint.get("/version/<version>/timemap")
@blueprint.get("/version/<version>/<path:path>/timemap")
def timemap(version: str, path: str = "") -> Response:
    """The Memento TimeMap of a resource."""
    visit = current_visit()
    body = memento.timemap(visit, visit.dataset, _resource(visit, version, path))
    return respond(body, memento.LINK_FORMAT)
