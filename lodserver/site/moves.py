"""A vocabulary that has moved to another namespace, such as from http to https."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.terms import Graph, Properties, Term
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.paths import Paths

# Of a release, each IRI that it defines with the labels that it has there.
Labels = Mapping[str, frozenset[str]]


@dataclass(frozen=True)
class Move:
    old: str  # The namespaces.
    new: str
    old_root: str = ""
    new_root: str = ""

    @cached_property
    def _prefixes(self) -> tuple[str, str]:
        return Paths(self.old).prefix, Paths(self.new).prefix

    def iri(self, iri: str) -> str:
        """What `iri` has become. One that the move does not touch stays as it is."""
        if self.old_root and self.new_root and iri == self.old_root:
            return self.new_root
        old, new = self._prefixes
        if iri.startswith(old):
            return new + iri[len(old) :]
        return namespace_base(self.new) if iri == namespace_base(self.old) else iri

    def term(self, term: Term) -> Term:
        if isinstance(term, str):
            return self.iri(term)
        return term._replace(datatype=self.iri(term.datatype)) if term.datatype else term

    def graph(self, graph: Graph) -> dict[str, Properties]:
        """The graph as it would be in the new namespace."""
        moved: dict[str, Properties] = {}
        for subject, properties in graph.items():
            target = moved.setdefault(self.iri(subject), {})
            for predicate, values in properties.items():
                known = target.get(self.iri(predicate), [])
                target[self.iri(predicate)] = list(dict.fromkeys([*known, *map(self.term, values)]))
        return moved

    def kept(self, old: Labels, new: Labels) -> int:
        """How many resources are found again after the move: by their new IRI, and by a label."""
        count = 0
        for iri, labels in old.items():
            moved = self.iri(iri)
            if moved != iri and moved in new and iri not in new:
                count += not labels or not labels.isdisjoint(new[moved])
        return count

    @property
    def is_of_protocol(self) -> bool:
        """Whether no more changes than http and https, or a leading www."""
        return _without_protocol(self.old) == _without_protocol(self.new)


def _without_protocol(namespace: str) -> str:
    return re.sub(r"^https?://(www\.)?", "", namespace_base(namespace))


def other_protocol(iri: str) -> str:
    """The same IRI with https for http, or the other way round."""
    return re.sub(r"^http(s?):", lambda match: "http:" if match[1] else "https:", iri)


def move_between(dataset: DatasetRecord, old: ReleaseRecord, new: ReleaseRecord) -> Move | None:
    """The move from one release of a dataset to another, if they differ in their namespace."""
    if old.namespace == new.namespace:
        return None
    return Move(dataset.namespace_of(old), dataset.namespace_of(new), old.root, new.root)


def moves_into(dataset: DatasetRecord, release: ReleaseRecord) -> list[Move]:
    """The moves that lead to the release's namespace, from each of the dataset's others."""
    moves = (move_between(dataset, other, release) for other in dataset.releases)
    return list(dict.fromkeys(move for move in moves if move))
