"""Comparing the releases of a served dataset."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from lodserver.history.comparison import Comparison
from lodserver.history.events import Scope, event, is_deprecated
from lodserver.site.generation import INDEX_FILE
from lodserver.site.moves import Move
from lodserver.vocab.local import LocalIndex
from lodserver.vocab.release import StoredRelease


class Counts(NamedTuple):
    """The lengths of the reports of these names."""

    added: int
    deprecated: int
    deleted: int


class Tally(NamedTuple):
    """The `Counts`, and how many of the added resources were deprecated from the start."""

    added: int
    deprecated: int
    deleted: int
    arrived_deprecated: int


@dataclass(frozen=True)
class Pair:
    """All that comparing two releases needs, in a form that can go to another process."""

    key: str  # Equal keys mean equal comparisons.
    indexes: tuple[Path, Path]
    headers: list[str]
    move: Move | None
    languages: list[str]  # In which its pages are offered, the default first.
    triples: int

    @classmethod
    def of(cls, old: StoredRelease, new: StoredRelease, languages: Sequence[str] = ()) -> "Pair":
        """The pair of two releases. Its pages are offered in their languages and in `languages`."""
        languages = list(dict.fromkeys([new.default_language, *new.languages, *languages]))
        move = new.move_from(old)
        content = (old.record.digest, new.record.digest, old.root, new.root, move, languages)
        return cls(
            key=sha256(repr(content).encode()).hexdigest()[:32],
            indexes=(old.folder / INDEX_FILE, new.folder / INDEX_FILE),
            headers=[*new.summary.headers, *old.summary.headers],
            move=move,
            languages=languages,
            triples=old.record.triples + new.record.triples,
        )

    @contextmanager
    def compared(self) -> Iterator[Comparison]:
        """The comparison, which can be read as long as the context lasts."""
        old, new = map(LocalIndex, self.indexes)
        with closing(old.graph()) as before, closing(new.graph()) as after:
            yield Comparison(old.model(before), new.model(after), None, self.headers, self.move)


@contextmanager
def comparing(old: StoredRelease, new: StoredRelease) -> Iterator[Comparison]:
    """The comparison of two served releases, for as long as the context lasts."""
    with Pair.of(old, new).compared() as comparison:
        yield comparison


def tally(old: StoredRelease, new: StoredRelease) -> Tally:
    """How many resources came, went and retired. It needs only cards, and no comparison."""
    before = old.index.kinds_and_states()
    after = new.index.kinds_and_states()
    headers = [*new.summary.headers, *old.summary.headers]
    move = new.move_from(old)
    if move:
        before = {move.iri(iri): state for iri, state in before.items()}
        headers += [move.iri(iri) for iri in headers]
    scope = Scope("thesaurus" in (old.summary.nature, new.summary.nature), headers)
    events: Counter[str] = Counter()
    for iri in before.keys() | after.keys():
        was, now = before.get(iri), after.get(iri)
        if was != now and scope.report_for(iri, was, now) == "listed":
            events[event(was, now)] += 1
            if not was and is_deprecated(now):
                events["arrived_deprecated"] += 1
    return Tally(
        events["added"], events["deprecated"], events["deleted"], events["arrived_deprecated"]
    )


def counts(old: StoredRelease, new: StoredRelease) -> Counts:
    """How many resources were added, deprecated and deleted between two releases."""
    found = tally(old, new)
    return Counts(found.added, found.deprecated, found.deleted)
