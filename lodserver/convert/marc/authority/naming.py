"""The IRIs of the concepts, and of their scheme."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from lodserver.convert.common.text import digest, key, slug
from lodserver.convert.marc.authority.entries import Authority
from lodserver.convert.marc.authority.numbers import own_iri
from lodserver.convert.marc.documents import number_segment


def heading_iri(base: str, label: str) -> str:
    """The IRI of a concept that has no number."""
    return f"{base}heading/{slug(key(label, accents=True))}"


def latest(entries: list[Authority]) -> list[Authority]:
    """The entries without those that a later state of the same record (005) replaces."""
    states: dict[tuple[str, str], list[Authority]] = defaultdict(list)
    for entry in entries:
        states[entry.agency or entry.origin, entry.number].append(entry)
    found = []
    for (_, number), same in states.items():
        newest = max(entry.changed for entry in same)
        for entry in same:
            if not number or entry.changed in ("", newest):
                found.append(entry)
    return found


def keep_own_iris(entries: list[Authority]) -> str:
    """Names each entry by its own IRI. Returns the namespace that most of them are in."""
    for entry in entries:
        entry.iri = own_iri(entry.iris)
    namespaces = Counter(_namespace(entry.iri) for entry in entries)
    return max(sorted(namespaces), key=lambda namespace: namespaces[namespace])


def _namespace(iri: str) -> str:
    """An IRI without its last part. In a URN behind a resolver, that starts after a colon."""
    return re.sub(r"[^/#:]*\Z", "", iri.rstrip("/"))


def name_under(base: str, entries: list[Authority], warn: Callable[[str], None]) -> None:
    """Names each entry by an IRI of its own under `base`, or else by its number or heading."""
    claims: dict[str, list[Authority]] = defaultdict(list)
    for entry in entries:
        under_base = [iri for iri in entry.iris if iri.startswith(base)]
        if under_base:
            entry.iri = under_base[0]
        elif entry.number:
            claims[base + number_segment(entry.number)].append(entry)
        else:
            claims[heading_iri(base, entry.heading)].append(entry)
    contested = []
    for iri, claimants in claims.items():
        is_contested = len({_identity(entry) for entry in claimants}) > 1
        for entry in claimants:
            entry.iri = iri
            if is_contested:
                entry.iri += f"-{digest(_identity(entry))}"
        if is_contested:
            contested.append(claimants[-1])
    _join_translations(entries)
    if contested:
        warn(
            f"Numbers or headings that different records share: {len(contested):,}, as in "
            f"{contested[0].position}. Each IRI gets a suffix. Give each record its own 001."
        )


def _join_translations(entries: list[Authority]) -> None:
    """Gives one IRI to the records that describe one concept, each in its own language."""
    firsts: dict[str, Authority] = {}
    for entry in entries:
        stated = own_iri(entry.iris)
        if stated:
            first = firsts.setdefault(stated, entry)
            if entry.language != first.language:
                entry.iri = first.iri


def _identity(entry: Authority) -> str:
    """What tells apart two records that claim one IRI."""
    return f"{entry.agency} {entry.type} {key(entry.heading, accents=True)}"
