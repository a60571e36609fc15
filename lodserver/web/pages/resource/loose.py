"""What a start page shows because it has no page: rules, and blank shapes and things."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.model.resources import Model
from lodserver.rdf.namespaces import RDF, SHACL, SWRL
from lodserver.rdf.swrl import rule_line
from lodserver.rdf.terms import Graph, Literal, nodes
from lodserver.vocab.description import linked_iris
from lodserver.vocab.index import LOOSE
from lodserver.vocab.release import Release
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.pages.resource.shapes import ShapeRow, shape_rows


class Shape(NamedTuple):
    name: Markup
    targets: Markup
    rows: list[ShapeRow]


class LooseNodes:
    """The `rules` with their names, the `shapes` and the `others` of a release."""

    def __init__(self, frame: Frame, release: Release) -> None:
        self.rules: list[tuple[Markup, Markup]] = []
        self.shapes: list[Shape] = []
        self.others: list[Markup] = []
        index, linker = release.index, frame.linker
        subjects = index.implied("", LOOSE)
        if not subjects:
            return
        graph = index.describe(subjects)
        cards = linker.load(linked_iris(graph))
        variables: Graph = {iri: {RDF.type: list(card.types)} for iri, card in cards.items()}
        rdfa = Annotator(graph, cards, index.schema, linker, release.prefixes)
        model = Model(graph, index.schema)
        for subject in subjects:
            said = graph[subject]
            name = linker.text(Literal(model.resource(subject).name(frame.language)))
            if SWRL.Imp in said.get(RDF.type, ()):
                line = rule_line(subject, {**variables, **graph}, rdfa.style)
                self.rules.append((name, Markup(line)))
            elif SHACL.property in said:
                targets = Markup(", ".join(map(rdfa.style.name, nodes(said, SHACL.targetClass))))
                rows = shape_rows(frame, release, graph, nodes(said, SHACL.property))
                self.shapes.append(Shape(name, targets, rows))
            else:
                self.others.append(Markup(rdfa.plain(subject)))
