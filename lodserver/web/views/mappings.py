"""A vocabulary's mappings by their target, as a page and as SSSOM."""

import io
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache

from flask import Blueprint, Response

from lodserver.link.alignment.sssom import NO_LICENCE, Link, write_set
from lodserver.rdf.model.census import namespace_of
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.terms import Literal
from lodserver.rdf.text import folded
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import all_mappings
from lodserver.web.http.streaming import of_any_size
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.values import vocabulary_name
from lodserver.web.views.resources import see_namesake
from lodserver.web.visit import Refusal, current_visit

blueprint = Blueprint("mappings", __name__, subdomain="dataset")


@dataclass
class Target:
    """The mappings into one vocabulary."""

    name: Literal
    triples: set[tuple[str, str, str]] = field(default_factory=set)
    sources: dict[str, Dataset] = field(default_factory=dict)  # By id.

    @property
    def counts(self) -> list[tuple[str, int]]:
        """The number for each relation, the closest first."""
        counts = Counter(relation for _, relation, _ in self.triples)
        return [(relation, counts[relation]) for relation in MATCH_ROLES if relation in counts]


def _targets(frame: Frame) -> dict[str, Target]:
    """The targets by the names of their downloads, the largest first."""
    visit = frame.visit
    release = visit.stored(frame.version)
    visit.take_turn()
    home_of = cache(visit.catalog.vocabulary_at)
    targets: dict[str, Target] = {}
    for subject, relation, iri, source in all_mappings(visit.catalog, release):
        home = home_of(namespace_of(iri))
        key = home.id if home else vocabulary_name(iri) or iri.partition(":")[0]
        name = home.title(frame.language) if home else Literal(key)
        target = targets.setdefault(
            re.sub(r"[^a-z0-9]+", "-", folded(key)) or "other", Target(name)
        )
        target.triples.add((subject, relation, iri))
        stating = source or visit.dataset
        target.sources[stating.id] = stating
    return dict(sorted(targets.items(), key=lambda item: (-len(item[1].triples), item[0])))


@blueprint.get("/version/<version>/mappings")
def overview(version: str) -> Response:
    """The page that counts the mappings into each vocabulary."""
    visit = current_visit()
    frame = Frame.of(visit, visit.dataset, version)
    return see_namesake(visit, version, "mappings") or frame.render(
        "mappings.html", targets=_targets(frame)
    )


@blueprint.get("/version/<version>/download/mappings-<name>.sssom.tsv")
def download(version: str, name: str) -> Response:
    """The mappings into one vocabulary."""
    visit = current_visit()
    release = visit.stored(version)
    frame = Frame(visit, release.default_language, visit.dataset, version)
    targets = _targets(frame)
    if name not in targets:
        links = [(other, frame.url(f"download/mappings-{other}.sssom.tsv")) for other in targets]
        raise Refusal(404, later("There is no document “{name}”. These exist:"), links, name=name)
    triples = sorted(targets[name].triples)
    cards = frame.linker.load({end for subject, _, iri in triples for end in (subject, iri)})

    def label(iri: str) -> str:
        card = cards.get(iri)
        return (
            " ".join(frame.linker.naming.label(card).value.split()) if card and card.labels else ""
        )

    rows = [
        Link(
            subject, role, iri, label(subject), label(iri), "", justification="UnspecifiedMatching"
        )
        for subject, role, iri in triples
    ]
    licences = {one.latest.licence for one in targets[name].sources.values()}
    licence = licences.pop() if len(licences) == 1 else ""
    text = io.StringIO()
    set_id = f"{release.graph_name}/download/mappings-{name}.sssom.tsv"
    is_known = isinstance(licence, str) and licence
    write_set(text, rows, release.namespaces, set_id, str(licence) if is_known else NO_LICENCE)
    return of_any_size(visit, [text.getvalue()], "text/tab-separated-values", {})
