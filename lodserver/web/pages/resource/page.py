"""A resource's page, as its template sees it."""

from collections.abc import Collection, Iterable

from markupsafe import Markup

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import SHACL
from lodserver.rdf.terms import nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import paths_from_top
from lodserver.vocab.release import Release
from lodserver.web.pages.kinds import kind_names
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.diagram import diagram
from lodserver.web.pages.resource.grouping import GroupedValues
from lodserver.web.pages.resource.layout import Layout
from lodserver.web.pages.resource.rdfa import Annotator
from lodserver.web.pages.resource.shapes import shape_rows

_PATHS_SHOWN = 3


class ResourcePage:
    """The parts of a resource's page. Publishers' templates may use all that is public here."""

    def __init__(
        self, frame: Frame, release: Release, iri: str, page: int, elsewhere: Collection[str]
    ) -> None:
        """`elsewhere` are the predicates whose incoming links another part of the page shows."""
        linker, schema = frame.linker, release.index.schema
        self._frame = frame
        self._release = release
        self._values = values = GroupedValues(frame, release, iri, page, elsewhere)
        self._rdfa = Annotator(
            values.graph, values.cards, schema, linker, release.prefixes, values.rules.terms
        )
        self.iri = iri
        self.graph = values.graph
        self.card = values.card
        self.incoming = values.incoming
        self.notation = linker.naming.notation(self.card)
        self.typeof = Markup(self._rdfa.types(iri))
        self.paths = paths_from_top(release, self.card)
        shapes = nodes(self.graph.get(iri, {}), SHACL.property)
        self.shape = shape_rows(frame, release, self.graph, shapes) if shapes else []

        self.label = linker.naming.label(self.card)
        has_set_title = False
        if release.is_start(iri) and frame.dataset:
            has_set_title = bool(frame.dataset.settings.titles)
            if has_set_title or not self.card.labels:
                self.label = frame.dataset.title(frame.language)

        layout = Layout(frame, release, values, self._rdfa, self.label)
        self.title, self.title_source = layout.title(has_set_title)
        self.successors = layout.successors()
        self.facts = layout.facts()
        self.languages = layout.languages()
        self.linking = layout.linking()

    @property
    def states_licence(self) -> bool:
        """Whether one of the rows gives a licence."""
        return any(self._values.rules.role(key) == Role.LICENCE for key in self._values.groups)

    @property
    def way(self) -> list[str]:
        """The IRIs of what the tree opens to show the resource."""
        way = []
        if self.paths:
            way = [card.iri for card in self.paths[0]]
        if self._release.summary.in_use.get("scheme", 0) > 1:
            way += self._release.index.holders([*way, self.iri])
        return way

    def path_lists(self) -> Markup:
        """The paths from the top as lists of links. Of many, all but the first are folded away."""
        lists: list[str] = [self._path_list(path) for path in self.paths]
        if len(lists) > _PATHS_SHOWN:
            more = self._frame.interface.gettext("More paths")
            lists.insert(_PATHS_SHOWN - 1, f"<details><summary>{more}</summary>")
            lists.append("</details>")
        return Markup("\n".join(lists))

    def _path_list(self, path: list[Card]) -> str:
        iris = [card.iri for card in path]
        if self._are_lasting(iris):
            return self._frame.fragment(("path", *iris), self._list_of_links, path)
        return self._list_of_links(path)

    def _are_lasting(self, iris: Iterable[str]) -> bool:
        """Whether links to these are the same on all pages, and cannot change with a store."""
        return self._release.is_stored and all(map(self._frame.linker.is_local, iris))

    def _list_of_links(self, path: list[Card]) -> str:
        items = [f"<li>{self._frame.linker.anchor(card)}</li>" for card in path]
        return f"<ol>{''.join(items)}</ol>"

    def kinds(self) -> Markup:
        """The names for what the resource is, such as "Concept"."""
        card, schema, linker = self.card, self._release.index.schema, self._frame.linker
        if self._are_lasting(card.types):
            name = ("kinds", card.kind, card.types)
            return self._frame.fragment(name, kind_names, card, schema, linker)
        return kind_names(card, schema, linker)

    def diagram(self) -> Markup:
        """The resource among its neighbours as SVG, or nothing if it has none."""
        return diagram(self._frame, self.card, self._values.linked_in)

    def remainder(self) -> Markup:
        """The triples that the rest of the page does not carry, as invisible RDFa."""
        return Markup(self._rdfa.remainder())
