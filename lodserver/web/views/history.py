"""One resource across releases: its timeline, and its TimeMap."""

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.history.timeline import State, Step, delta_triples, timeline
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import is_plain_flag
from lodserver.rdf.terms import Term, graph_of
from lodserver.vocab.cards import Card
from lodserver.vocab.description import linked_iris
from lodserver.web import memento
from lodserver.web.i18n import later
from lodserver.web.negotiation import HTML
from lodserver.web.pages.headings import POSITIONS
from lodserver.web.pages.markup import Linker
from lodserver.web.pages.rdfa import Annotator
from lodserver.web.rendering import Frame
from lodserver.web.responses import NEGOTIATED, graph_response, negotiate, respond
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


def _resource(visit: Visit, version: str, path: str) -> str:
    visit.release(version)
    iri = iri_at(visit.dataset, path, version)
    if not visit.dataset.last_with(iri):
        raise unknown_resource(visit, visit.dataset, iri)
    return iri


@blueprint.get("/version/<version>/history")
@blueprint.get("/version/<version>/<path:path>/history")
def history(version: str, path: str = "") -> Response:
    visit = current_visit()
    dataset, iri = visit.dataset, _resource(visit, version, path)
    visit.take_turn()
    steps = timeline(dataset, iri)
    if (chosen := negotiate(visit)) != HTML:
        triples = delta_triples(
            dataset, iri, document_iri(dataset, "latest", iri, "history"), steps
        )
        return graph_response(graph_of(triples), chosen, dataset.latest.prefixes, NEGOTIATED)
    frame = Frame.of(visit, dataset)
    holder = dataset.last_with(iri) or dataset.latest
    card = holder.card(holder.own(iri)) or Card(iri)
    return frame.render(
        "history.html",
        iri=iri,
        label=frame.linker.naming.label(card),
        steps=[(step, _EVENTS[step.event], _rows(frame, step)) for step in reversed(steps)],
    )


def _rows(frame: Frame, step: Step) -> list[tuple[Markup, list[tuple[str, Markup]]]]:
    """Under each property's heading, the values deleted and inserted."""
    rows: dict[str, list[tuple[str, Markup]]] = {}
    names: dict[str, Markup] = {}
    if step.before and step.event in ("changed", "deprecated"):
        for tag, state, facts in (
            ("del", step.before, step.deleted),
            ("ins", step.after, step.inserted),
        ):
            linker, annotator = _annotator(frame, state)
            for predicate, value in facts:
                role = state.release.index.schema.role(predicate)
                if role != Role.RETIRED or not is_plain_flag(value) or step.event == "changed":
                    names[predicate] = Markup(linker.heading(predicate))
                    rows.setdefault(predicate, []).append(
                        (tag, Markup(annotator.plain(value, predicate)))
                    )
    return [
        (names[p], rows[p]) for p in sorted(rows, key=lambda p: POSITIONS.get(p, len(POSITIONS)))
    ]


def _annotator(frame: Frame, state: State) -> tuple[Linker, Annotator]:
    release = state.release
    linker = frame.linker_in(release.version)
    values: list[Term] = [
        *state.facts.values(),
        *(key[0] for key in state.facts),
        *linked_iris(state.graph),
    ]
    cards = linker.load(value for value in values if isinstance(value, str))
    return linker, Annotator(state.graph, cards, release.index.schema, linker, release.prefixes)


@blueprint.get("/version/<version>/timemap")
@blueprint.get("/version/<version>/<path:path>/timemap")
def timemap(version: str, path: str = "") -> Response:
    visit = current_visit()
    body = memento.timemap(visit, visit.dataset, _resource(visit, version, path))
    return respond(body, memento.LINK_FORMAT)
