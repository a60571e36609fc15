"""Fields in another script (880), and the fields that they stand beside."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from lodserver.convert.marc.things import Pair, Thing, Things, Value
from lodserver.rdf.namespaces import DCT, SKOS
from lodserver.rdf.terms import Literal

OTHER_SCRIPT = "880"
_LINK = re.compile(r"\W*(\d{3})-?(\d*)")


class Versions(NamedTuple):
    """A field, and the same in other scripts under the same tag."""

    field: Field
    others: list[Field]


def with_other_scripts(fields: Sequence[Field]) -> list[Versions]:
    """Each field with its 880s. An 880 that has no partner comes last, as a field of its own."""
    linked: dict[tuple[str, int], list[Field]] = defaultdict(list)
    for field in fields:
        link = _link(field) if field.tag == OTHER_SCRIPT else None
        if link and link[0] >= "010":
            linked[link].append(Field(link[0], field.indicators, field.subfields))
    found = []
    for field in fields:
        link = _link(field) if linked and field.tag != OTHER_SCRIPT else None
        others = linked.pop((field.tag, link[1]), []) if link and link[1] else []
        found.append(Versions(field, others))
    for alone in linked.values():
        found += [Versions(field, []) for field in alone]
    return found


def _link(field: Field) -> tuple[str, int] | None:
    """The tag and the occurrence number in $6."""
    match = None if field.control_field else _LINK.match(field.get("6", ""))
    return (match[1], int(match[2] or 0)) if match else None


def merged(things: Things, pairs: list[Pair], others: list[Pair]) -> list[Pair]:
    """What a field gives, with the texts and names of its 880. Its dates are not read again."""
    names = _by_property(others)
    own = _by_property(pairs)
    found: list[Pair] = []
    for predicate, value in pairs:
        partners = names.get(predicate, [])
        # Names are paired by their order, so their number must agree.
        if isinstance(value, Thing) and len(partners) == len(own[predicate]):
            partner = partners[own[predicate].index(value)]
            if not value.iri.startswith(things.iri("time")):
                value = _also_named(value, partner.about[0][1])
        found.append((predicate, value))
    for predicate, value in others:
        if isinstance(value, Literal) and not value.datatype and (predicate, value) not in pairs:
            found.append((DCT.alternative if predicate == DCT.title else predicate, value))
    return found


def _by_property(pairs: list[Pair]) -> dict[str, list[Thing]]:
    found: dict[str, list[Thing]] = {}
    for predicate, value in pairs:
        if isinstance(value, Thing):
            found.setdefault(predicate, []).append(value)
    return found


def _also_named(thing: Thing, name: Value) -> Thing:
    if name == thing.about[0][1]:
        return thing
    return thing._replace(always=(*thing.always, (SKOS.altLabel, name)))
