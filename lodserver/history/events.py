"""Which resources come, go or retire: the one rule behind both the reports and their counts."""

from collections.abc import Collection
from dataclasses import dataclass

from lodserver.rdf.roles import PART_KINDS

State = tuple[str, bool] | None  # The kind, and whether it is deprecated. None if it is absent.


@dataclass(frozen=True)
class Scope:
    """A thesaurus is reported on by its concepts, and other data by all its resources."""

    is_thesaurus: bool
    headers: Collection[str]

    def report_for(self, iri: str, was: State, now: State) -> str:
        """Where its changes go: "listed" (the particular reports), "header" or "other"."""
        kinds = {state[0] for state in (was, now) if state}
        if "concept" in kinds:
            return "listed"
        if iri in self.headers or "scheme" in kinds:
            return "header"
        return "other" if self.is_thesaurus or not kinds.isdisjoint(PART_KINDS) else "listed"


def event(was: State, now: State) -> str:
    """One of "added", "deleted" and "deprecated", or "" for a resource that merely stays."""
    if not was:
        return "added"
    if not now:
        return "deleted"
    return "deprecated" if now[1] and not was[1] else ""
