"""A vocabulary that has moved to another namespace, such as from http to https."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lodserver.rdf.namespaces import namespace_base
from lodserver.rdf.terms import Graph, Properties, Term, without_repeats
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.paths import Paths

# Of a release, each IRI that it defines with the labels that it has there.
Labels = Mapping[str, frozenset[str]]


@dataclass(frozen=True)
class Move:
    """The change from the namespace `old` to `new`, and from one header's IRI to the other's."""

    old: str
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
        if iri == namespace_base(self.old):
            return namespace_base(self.new)
        return iri

    def term(self, term: Term) -> Term:
        """What a term has become. Of a literal only the datatype moves."""
        if isinstance(term, str):
            return self.iri(term)
        if term.datatype:
            return term._replace(datatype=self.iri(term.datatype))
        return term

    def graph(self, graph: Graph) -> dict[str, Properties]:
        """The graph as it would be in the new namespace."""
        moved: dict[str, Properties] = {}
        for subject, properties in graph.items():
            target = moved.setdefault(self.iri(subject), {})
            for predicate, values in properties.items():
                moved_predicate = self.iri(predicate)
                moved_values = [self.term(value) for value in values]
                known = target.get(moved_predicate, [])
                target[moved_predicate] = without_repeats(known + moved_values)
        return moved

    def kept(self, old: Labels, new: Labels) -> int:
        """How many resources are found again after the move: by their new IRI, and by a label."""
        count = 0
        for iri, labels in old.items():
            moved = self.iri(iri)
            if moved == iri or moved not in new or iri in new:
                continue
            if not labels or not labels.isdisjoint(new[moved]):
                count += 1
        return count

    @property
    def is_of_protocol(self) -> bool:
        """Whether no more changes than http and https, or a leading www."""
        return _without_protocol(self.old) == _without_protocol(self.new)


def _without_protocol(namespace: str) -> str:
    return re.sub(r"^https?://(www\.)?", "", namespace_base(namespace))


def other_protocol(iri: str) -> str:
    """The same IRI with https for http, or the other way round."""
    if iri.startswith("http:"):
        return "https:" + iri.removeprefix("http:")
    if iri.startswith("https:"):
        return "http:" + iri.removeprefix("https:")
    return iri


def move_between(dataset: DatasetRecord, old: ReleaseRecord, new: ReleaseRecord) -> Move | None:
    """The move from one release of a dataset to another, if they differ in their namespace."""
    if old.namespace == new.namespace:
        return None
    return Move(dataset.namespace_of(old), dataset.namespace_of(new), old.root, new.root)


def moves_into(dataset: DatasetRecord, release: ReleaseRecord) -> list[Move]:
    """The moves that lead to the release's namespace, from each of the dataset's others."""
    moves = []
    for other in dataset.releases:
        move = move_between(dataset, other, release)
        if move and move not in moves:
            moves.append(move)
    return moves
