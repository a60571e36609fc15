"""Comparing the releases of a served dataset."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from lodserver.history.comparison import Comparison
from lodserver.history.events import Scope, event
from lodserver.processes import collector_paused
from lodserver.vocab.release import StoredRelease


class Counts(NamedTuple):
    added: int
    deprecated: int
    deleted: int


class Tally(NamedTuple):
    added: int
    deprecated: int
    deleted: int
    arrived_deprecated: int  # Of those added.


@contextmanager
def comparing(old: StoredRelease, new: StoredRelease) -> Iterator[Comparison]:
    headers = [*new.summary.headers, *old.summary.headers]
    with closing(old.index.graph()) as before, closing(new.index.graph()) as after:
        with collector_paused():
            models = old.index.model(before), new.index.model(after)
            comparison = Comparison(*models, headers=headers, move=new.move_from(old))
        yield comparison


def tally(old: StoredRelease, new: StoredRelease) -> Tally:
    """As in the first three reports, but from the cards alone."""
    before, after = old.index.kinds_and_states(), new.index.kinds_and_states()
    headers = [*new.summary.headers, *old.summary.headers]
    if move := new.move_from(old):
        before = {move.iri(iri): state for iri, state in before.items()}
        headers += [move.iri(iri) for iri in headers]
    scope = Scope("thesaurus" in (old.summary.nature, new.summary.nature), headers)
    events: Counter[str] = Counter()
    for iri in before.keys() | after.keys():
        was, now = before.get(iri), after.get(iri)
        if was != now and scope.report_for(iri, was, now) == "listed":
            events[event(was, now)] += 1
            if not was and now and now[1]:
                events["arrived_deprecated"] += 1
    return Tally(*(events[name] for name in Tally._fields))


def counts(old: StoredRelease, new: StoredRelease) -> Counts:
    """The lengths of the reports of those names."""
    found = tally(old, new)
    return Counts(found.added, found.deprecated, found.deleted)
