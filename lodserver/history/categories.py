"""Which concepts fall under which category, for charts and filters."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from lodserver.site.moves import Move
from lodserver.vocab.release import StoredRelease


class Categories:
    """The instances of `category_class`, or without one the top two levels of the hierarchy."""

    def __init__(
        self, release: StoredRelease, category_class: str, move: Move | None = None
    ) -> None:
        """With a `move`, all IRIs are those of the new namespace."""
        current = move.iri if move else str
        self._current: Callable[[str], str] = current
        self._release = release
        self._children: dict[str, list[str]] = defaultdict(list)
        for parent, child in release.index.concept_edges():
            self._children[current(parent)].append(current(child))
        marked = release.index.of_type(release.own(category_class)) if category_class else ()
        self._marked = set(map(current, marked))
        # A concept that is filed under a category does not inherit those of its broader concepts.
        self._filed = {child for iri in self._marked for child in self._children.get(iri, ())}
        self._members: dict[str, set[str]] = {}

    @cached_property
    def tops(self) -> list[str]:
        """Those that the data declares as tops, if any: another has merely lost its parent."""
        if self._marked:
            parentless = self._marked - self._filed
        else:
            below = {child for children in self._children.values() for child in children}
            parentless = self._children.keys() - below
        index = self._release.index
        roots = index.tops()
        schemes = [iri for iri, card in index.cards(roots).items() if card.kind == "scheme"]
        declared = set(roots) - set(index.undeclared_tops())
        for scheme in schemes:
            declared |= set(index.children(scheme)) - set(index.undeclared_tops(scheme))
        return sorted(parentless.intersection(map(self._current, declared)) or parentless)

    def below(self, category: str) -> list[str]:
        children = self._children.get(category, [])
        return [c for c in children if (c in self._marked if self._marked else c in self._children)]

    def under(self, category: str) -> set[str]:
        """The category, and all categories and concepts that fall under it."""
        if category not in self._children:
            return {category}
        if category not in self._members:
            found, stack = {category}, [category]
            while stack:
                parent = stack.pop()
                for child in self._children.get(parent, ()):
                    if child not in found and (parent in self._marked or child not in self._filed):
                        found.add(child)
                        stack.append(child)
            self._members[category] = found
        return self._members[category]

    def concepts(self, category: str) -> set[str]:
        return self.under(category) - self._marked if category in self._children else set()
