"""Fields in another script (880), and the fields that they stand beside."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from lodserver.convert.marc.things import Pair, Thing, Things
from lodserver.rdf.namespaces import DCT, SKOS
from lodserver.rdf.terms import Literal

OTHER_SCRIPT = "880"
_LINK = re.compile(r"\W*(?P<tag>\d{3})-?(?P<occurrence>\d*)")


class Versions(NamedTuple):
    """A field, and the same in other scripts under the same tag."""

    field: Field
    others: list[Field]


class _Link(NamedTuple):
    """What $6 says: the other field's tag, and the number that both fields have, or 0."""

    tag: str
    occurrence: int


def with_other_scripts(fields: Sequence[Field]) -> list[Versions]:
    """Each field with its 880s. An 880 that has no partner comes last, as a field of its own."""
    waiting: dict[_Link, list[Field]] = defaultdict(list)
    for field in fields:
        if field.tag == OTHER_SCRIPT:
            link = _link(field)
            if link and link.tag >= "010":  # Control fields have no subfields.
                waiting[link].append(Field(link.tag, field.indicators, field.subfields))
    found = []
    for field in fields:
        others = []
        if waiting and field.tag != OTHER_SCRIPT:
            link = _link(field)
            if link and link.occurrence:
                others = waiting.pop(_Link(field.tag, link.occurrence), [])
        found.append(Versions(field, others))
    for without_partner in waiting.values():
        found += [Versions(field, []) for field in without_partner]
    return found


def _link(field: Field) -> _Link | None:
    if field.control_field:
        return None
    match = _LINK.match(field.get("6", ""))
    if not match:
        return None
    return _Link(match["tag"], int(match["occurrence"] or 0))


def merged(things: Things, pairs: list[Pair], others: list[Pair]) -> list[Pair]:
    """What a field gives, with the texts and names of its 880. Its dates are not read again."""
    own_things = _things_by_property(pairs)
    other_things = _things_by_property(others)
    found: list[Pair] = []
    for predicate, value in pairs:
        if isinstance(value, Thing) and not value.iri.startswith(things.iri("time")):
            own = own_things[predicate]
            partners = other_things.get(predicate, [])
            # Names are paired by their order, so their number must agree.
            if len(partners) == len(own):
                value = _also_named(value, partners[own.index(value)])
        found.append((predicate, value))
    for predicate, value in others:
        if isinstance(value, Literal) and not value.datatype and (predicate, value) not in pairs:
            if predicate == DCT.title:
                predicate = DCT.alternative
            found.append((predicate, value))
    return found


def _things_by_property(pairs: list[Pair]) -> dict[str, list[Thing]]:
    found: dict[str, list[Thing]] = {}
    for predicate, value in pairs:
        if isinstance(value, Thing):
            found.setdefault(predicate, []).append(value)
    return found


def _also_named(thing: Thing, partner: Thing) -> Thing:
    """The thing with its partner's name as an alternative label, unless that is its own."""
    if partner.name == thing.name:
        return thing
    return thing._replace(always=(*thing.always, (SKOS.altLabel, partner.name)))
