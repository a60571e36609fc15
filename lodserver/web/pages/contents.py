"""The contents of an ontology, for its start page."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.axioms import GENERAL_RELATIONS, UNIVERSAL_TERMS
from lodserver.rdf.manchester import expression
from lodserver.vocab.cards import Card
from lodserver.vocab.description import linked_iris
from lodserver.vocab.index import GENERAL
from lodserver.vocab.ontology import grouped
from lodserver.vocab.release import Release
from lodserver.web.i18n import later
from lodserver.web.pages.rdfa import Annotator
from lodserver.web.rendering import Frame

MAX_OF_A_KIND = 3000
_MOST_AXIOMS = 200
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
    key: str
    title: str
    own: list[Card]
    borrowed: list[Card]  # Terms of other namespaces that the ontology describes.


class Contents:
    def __init__(self, frame: Frame, release: Release) -> None:
        self._frame = frame
        self._release = release
        index = release.index
        kinds = ("class", "property", "concept", "collection", "resource")
        listed = [index.of_kind(kind, MAX_OF_A_KIND + 1) for kind in kinds]
        self.is_cut = any(len(iris) > MAX_OF_A_KIND for iris in listed)
        left_out = {*UNIVERSAL_TERMS, release.root, *release.summary.headers}
        cards = index.cards(i for iris in listed for i in iris[:MAX_OF_A_KIND] if i not in left_out)
        groups = grouped(frame.linker.naming.sorted(cards.values()))
        self.groups = [self._group(key, groups[key]) for key in _TITLES if key in groups]
        self.iris = {card.iri for cards in groups.values() for card in cards}

    def _group(self, key: str, cards: list[Card]) -> Group:
        paths = self._release.paths
        # An ontology may have its terms beside its own IRI, as in "onto#" and "onto/".
        own = [card for card in cards if card.iri.startswith((paths.prefix, f"{paths.root}#"))]
        own_iris = {card.iri for card in own}
        borrowed = [card for card in cards if card.iri not in own_iris]
        return Group(key, self._frame.interface.gettext(_TITLES[key]), own, borrowed)

    def general_axioms(self) -> list[Markup]:
        """The axioms that belong to no term, because their subject is an expression."""
        index, linker = self._release.index, self._frame.linker
        subjects = index.implied("", GENERAL)[:_MOST_AXIOMS]
        graph = index.describe(subjects) if subjects else {}
        cards = linker.load(linked_iris(graph))
        style = Annotator(graph, cards, index.schema, linker, self._release.prefixes).style
        lines = []
        for subject in subjects:
            said = graph[subject]
            bare = {**graph, subject: {p: v for p, v in said.items() if p not in _AXIOM_KEYWORDS}}
            left = expression(subject, bare, style)
            for relation, keyword in _AXIOM_KEYWORDS.items():
                for value in said.get(relation, ()):
                    is_named = isinstance(value, str) and value not in graph
                    right = style.name(str(value)) if is_named else expression(value, bare, style)
                    if left and right:
                        lines.append(Markup(f"{left} {style.keyword(keyword)} {right}"))
        return lines
