"""A thesaurus's broader and narrower pairs, and how classes pass down along them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from lodserver.link.ontology.tables import NO_CLASS
from lodserver.rdf.model import hierarchy_links
from lodserver.rdf.terms import Properties


class Hierarchy:
    def __init__(self, concepts: Mapping[str, Properties]) -> None:
        pairs = set()
        for iri, roles in concepts.items():
            pairs |= set(hierarchy_links(iri, roles, "concept"))
        self._concepts = concepts
        self.pairs = sorted((a, b) for a, b in pairs if a != b and a in concepts and b in concepts)
        self.children: dict[str, list[str]] = defaultdict(list)
        self.parents: dict[str, list[str]] = defaultdict(list)
        for broader, narrower in self.pairs:
            self.children[broader].append(narrower)
            self.parents[narrower].append(broader)

    def top_down(self, key: Callable[[str], str]) -> Iterator[str]:
        """Each concept once, followed by those below it."""
        # Concepts in a circle have no top, and come last.
        pending = sorted(self._concepts, key=lambda c: (bool(self.parents[c]), key(c)))[::-1]
        seen = set()
        while pending:
            if (concept := pending.pop()) not in seen:
                seen.add(concept)
                yield concept
                pending += sorted(self.children[concept], key=key)[::-1]

    def inherited(self, stated: Mapping[str, str]) -> dict[str, set[str]]:
        """For concepts without a class, those of the first classed concept on each way up."""
        offered: dict[str, set[str]] = {}
        pending = [pair for pair in stated.items() if pair[1] != NO_CLASS]
        while pending:
            concept, class_ = pending.pop()
            for child in self.children[concept]:
                if child not in stated and class_ not in offered.setdefault(child, set()):
                    offered[child].add(class_)
                    pending.append((child, class_))
        return offered
