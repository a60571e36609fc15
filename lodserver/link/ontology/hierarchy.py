"""A thesaurus's broader and narrower pairs, and how classes pass down along them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from lodserver.link.ontology.tables import NO_CLASS
from lodserver.rdf.model.resources import hierarchy_links
from lodserver.rdf.terms import Properties
from lodserver.rdf.walk import reachable


class Hierarchy:
    """The links between concepts in use. `pairs` has each broader concept with a narrower one."""

    def __init__(self, concepts: Mapping[str, Properties]) -> None:
        self._concepts = concepts
        pairs = set()
        for iri, roles in concepts.items():
            for broader, narrower in hierarchy_links(iri, roles, "concept"):
                if broader != narrower and broader in concepts and narrower in concepts:
                    pairs.add((broader, narrower))
        self.pairs = sorted(pairs)
        self.children: dict[str, list[str]] = defaultdict(list)
        self.parents: dict[str, list[str]] = defaultdict(list)
        for broader, narrower in self.pairs:
            self.children[broader].append(narrower)
            self.parents[narrower].append(broader)

    def top_down(self, key: Callable[[str], str]) -> Iterator[str]:
        """Each concept once, followed by those below it. Siblings are sorted by `key`."""
        # Concepts in a circle have no top, and come last.
        starts = sorted(self._concepts, key=lambda iri: (bool(self.parents[iri]), key(iri)))
        stack = list(reversed(starts))
        seen = set()
        while stack:
            concept = stack.pop()
            if concept in seen:
                continue
            seen.add(concept)
            yield concept
            children = sorted(self.children[concept], key=key)
            stack.extend(reversed(children))

    def inherited(self, stated: Mapping[str, str]) -> dict[str, set[str]]:
        """For concepts without a class, those of the first classed concept on each way up."""

        def children_without_class(concept: str) -> list[str]:
            return [child for child in self.children[concept] if child not in stated]

        offered: dict[str, set[str]] = {}
        for concept, class_ in stated.items():
            if class_ != NO_CLASS:
                for below in reachable([concept], children_without_class)[1:]:
                    offered.setdefault(below, set()).add(class_)
        return offered
