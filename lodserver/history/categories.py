"""Which concepts fall under which category, for charts and filters."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from lodserver.rdf.walk import reachable
from lodserver.site.moves import Move
from lodserver.vocab.release import StoredRelease


class Categories:
    """The categories of a release, and what falls under each.

    They are the instances of `category_class`, or without one the top two levels of the hierarchy.
    With a `move`, all IRIs are those of the new namespace.
    """

    def __init__(
        self, release: StoredRelease, category_class: str, move: Move | None = None
    ) -> None:
        self._release = release
        self._current = move.iri if move else str
        self._children: dict[str, list[str]] = defaultdict(list)
        for parent, child in release.index.concept_edges():
            self._children[self._current(parent)].append(self._current(child))
        self._instances: set[str] = set()  # Of `category_class`.
        if category_class:
            for iri in release.index.of_type(release.own(category_class)):
                self._instances.add(self._current(iri))
        # A concept that is filed under a category does not inherit those of its broader concepts.
        self._filed = self._children_of(self._instances)
        self._members: dict[str, set[str]] = {}

    @cached_property
    def tops(self) -> list[str]:
        """The categories that have none above them.

        If the data declares some of them as tops, the others have merely lost their parent.
        """
        if self._instances:
            parentless = self._instances - self._filed
        else:
            parentless = self._children.keys() - self._children_of(self._children)
        declared = parentless & self._declared_tops()
        return sorted(declared or parentless)

    def _declared_tops(self) -> set[str]:
        index = self._release.index
        roots = index.tops()
        declared = set(roots) - set(index.undeclared_tops())
        for iri, card in index.cards(roots).items():
            if card.kind == "scheme":
                declared |= set(index.children(iri)) - set(index.undeclared_tops(iri))
        return {self._current(iri) for iri in declared}

    def _children_of(self, parents: Iterable[str]) -> set[str]:
        children: set[str] = set()
        for parent in parents:
            children.update(self._children.get(parent, ()))
        return children

    def below(self, category: str) -> list[str]:
        """The categories directly below `category`."""
        children = self._children.get(category, [])
        if self._instances:
            return [child for child in children if child in self._instances]
        return [child for child in children if child in self._children]

    def under(self, category: str) -> set[str]:
        """The category, and all categories and concepts that fall under it."""
        if category not in self._children:
            return {category}
        if category not in self._members:
            self._members[category] = set(reachable([category], self._falling_under))
        return self._members[category]

    def _falling_under(self, parent: str) -> list[str]:
        """The children, less those that are filed under a category of their own."""
        children = self._children.get(parent, [])
        if parent in self._instances:
            return children
        return [child for child in children if child not in self._filed]

    def concepts(self, category: str) -> set[str]:
        """What falls under the category, without the instances of `category_class`."""
        if category not in self._children:
            return set()
        return self.under(category) - self._instances
