"""Comparing the releases of a served dataset."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from lodserver.history.comparison import Comparison
from lodserver.processes import collector_paused
from lodserver.rdf.schema import Schema
from lodserver.vocab.release import StoredRelease


class Counts(NamedTuple):
    added: int
    deprecated: int
    deleted: int


@contextmanager
def comparing(old: StoredRelease, new: StoredRelease) -> Iterator[Comparison]:
    schema = Schema(old.index.schema.parents | new.index.schema.parents)
    with closing(old.index.graph()) as before, closing(new.index.graph()) as after:
        with collector_paused():
            comparison = Comparison(before, after, schema)
        yield comparison


def counts(old: StoredRelease, new: StoredRelease) -> Counts:
    """As in the reports of those names, but from the cards alone."""
    kind = "concept" if new.summary.concepts else None
    before, after = old.index.states(kind), new.index.states(kind)
    return Counts(
        len(after.keys() - before.keys()),
        sum(retired and not before.get(iri, True) for iri, retired in after.items()),
        len(before.keys() - after.keys()),
    )
