"""Which resources come, go or retire: the one rule behind both the reports and their counts."""

from collections.abc import Collection
from dataclasses import dataclass

from lodserver.rdf.model.roles import FOREIGN, PART_KINDS

State = tuple[str, bool] | None  # The kind, and whether it is deprecated. None if it is absent.


@dataclass(frozen=True)
class Scope:
    """Which resources the particular reports list: a thesaurus's concepts, or else all."""

    is_thesaurus: bool
    headers: Collection[str]

    def report_for(self, iri: str, was: State, now: State) -> str:
        """Where a resource's changes go: "listed" (the particular reports), "header" or "other"."""
        kinds = set()
        for state in (was, now):
            if state:
                kind, _ = state
                kinds.add(kind)
        if "concept" in kinds:
            return "listed"
        if iri in self.headers or "scheme" in kinds:
            return "header"
        if self.is_thesaurus or kinds == {FOREIGN} or not kinds.isdisjoint(PART_KINDS):
            return "other"
        return "listed"


def is_deprecated(state: State) -> bool:
    """Whether the resource is there, and is deprecated."""
    if not state:
        return False
    _, deprecated = state
    return deprecated


def event(was: State, now: State) -> str:
    """What happened to a resource: "added", "deleted", "deprecated", or "" if it merely stays."""
    if not was:
        return "added"
    if not now:
        return "deleted"
    if is_deprecated(now) and not is_deprecated(was):
        return "deprecated"
    return ""
