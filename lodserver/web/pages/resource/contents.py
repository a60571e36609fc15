"""The contents of an ontology, for its start page."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.axioms import GENERAL_RELATIONS, UNIVERSAL_TERMS
from lodserver.rdf.manchester import Style, expression
from lodserver.rdf.terms import Graph
from lodserver.vocab.cards import Card
from lodserver.vocab.description import linked_iris
from lodserver.vocab.index import GENERAL
from lodserver.vocab.ontology import grouped
from lodserver.vocab.release import Release
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import Annotator

MAX_OF_A_KIND = 3000
_MOST_AXIOMS = 200
_KINDS = ("class", "property", "concept", "collection", "resource")
_TITLES = {
    "class": later("Classes"),
    "object": later("Object properties"),
    "data": later("Data properties"),
    "annotation": later("Annotation properties"),
    "property": later("Properties"),
    "datatype": later("Datatypes"),
    "shape": later("Shapes"),
    "concept": later("Concepts"),
    "collection": later("Collections"),
    "individual": later("Individuals"),
}
_AXIOM_KEYWORDS = dict(
    zip(GENERAL_RELATIONS, ("SubClassOf", "EquivalentTo", "DisjointWith"), strict=True)
)


class Group(NamedTuple):
    """The terms that stand under one heading of the contents."""

    key: str
    title: str
    own: list[Card]
    borrowed: list[Card]  # Terms of other namespaces that the ontology describes.


class Contents:
    """The terms of an ontology in groups, and the axioms that belong to none of them."""

    def __init__(self, frame: Frame, release: Release) -> None:
        self._frame = frame
        self._release = release
        self.is_cut = False  # Whether there are more terms than are listed.
        left_out = {*UNIVERSAL_TERMS, release.root, *release.summary.headers}
        listed = []
        for kind in _KINDS:
            iris = release.index.of_kind(kind, MAX_OF_A_KIND + 1)
            if len(iris) > MAX_OF_A_KIND:
                self.is_cut = True
            iris = iris[:MAX_OF_A_KIND] + release.index.foreign_of_kind(kind, MAX_OF_A_KIND)
            listed += [iri for iri in iris if iri not in left_out]
        cards = release.index.cards(listed)
        groups = grouped(frame.linker.naming.sorted(cards.values()))
        self.groups = [self._group(key, groups[key]) for key in _TITLES if key in groups]
        self.iris: set[str] = set()
        for members in groups.values():
            self.iris.update(card.iri for card in members)

    def _group(self, key: str, cards: list[Card]) -> Group:
        own = [card for card in cards if not self._is_borrowed(card)]
        borrowed = [card for card in cards if self._is_borrowed(card)]
        return Group(key, self._frame.interface.gettext(_TITLES[key]), own, borrowed)

    def _is_borrowed(self, card: Card) -> bool:
        if self._release.is_stored:
            return card.is_foreign
        # Of a store only the namespace is known. Terms may lie beside it, as "onto#" and "onto/".
        paths = self._release.paths
        return not card.iri.startswith((paths.prefix, f"{paths.root}#"))

    def general_axioms(self) -> list[Markup]:
        """The axioms that belong to no term, because their subject is an expression."""
        index, linker = self._release.index, self._frame.linker
        subjects = index.implied("", GENERAL)[:_MOST_AXIOMS]
        if not subjects:
            return []
        graph = index.describe(subjects)
        cards = linker.load(linked_iris(graph))
        style = Annotator(graph, cards, index.schema, linker, self._release.prefixes).style
        lines = []
        for subject in subjects:
            lines += _axioms_about(subject, graph, style)
        return lines


def _axioms_about(subject: str, graph: Graph, style: Style) -> list[Markup]:
    """A line for each axiom that has the expression `subject` on its left."""
    properties = graph[subject]
    # The axioms are no part of the expression itself.
    defining = {key: values for key, values in properties.items() if key not in _AXIOM_KEYWORDS}
    without_axioms = {**graph, subject: defining}
    left = expression(subject, without_axioms, style)
    if not left:
        return []
    lines = []
    for relation, keyword in _AXIOM_KEYWORDS.items():
        for value in properties.get(relation, ()):
            right: str | None
            if isinstance(value, str) and value not in graph:
                right = style.name(value)
            else:
                right = expression(value, without_axioms, style)
            if right:
                lines.append(Markup(f"{left} {style.keyword(keyword)} {right}"))
    return lines
