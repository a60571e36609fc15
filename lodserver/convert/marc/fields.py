"""Applying the rows of the mapping to one record."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field, Record, Subfield

from lodserver.convert.marc.mapping import Mapping
from lodserver.convert.marc.people import with_dates_apart
from lodserver.convert.marc.rules import Rule
from lodserver.convert.marc.things import Thing, Things, Value
from lodserver.convert.marc.values import DETAILS, MAKERS, RESOURCES, TEXTS, Source
from lodserver.rdf.namespaces import DCT, RDFS
from lodserver.rdf.terms import Literal

Pair = tuple[str, Value]
# With one of these a heading names more than its resource: a work, a period or a form.
_NARROWING = frozenset("tvxyz")


class _Plan(NamedTuple):
    rules: tuple[Rule, ...]
    shared: bool  # Headings recur, so what they give is worth keeping.


class FieldMapper:
    def __init__(self, mapping: Mapping, things: Things) -> None:
        self._things = things
        self._plans = {
            tag: _Plan(used, any(rule.value in RESOURCES for rule in used))
            for tag, rules in mapping.items()
            if (used := tuple(rule for rule in rules if rule.value in MAKERS))
        }
        self._remembered = lru_cache(maxsize=20_000)(self._apply)

    def pairs(self, record: Record) -> list[Pair]:
        """The record's properties and their values."""
        tags = {field.tag for field in record.fields}
        found: list[Pair] = []
        fallbacks: list[tuple[Rule, Field]] = []
        for field in record.fields:
            if plan := self._plans.get(field.tag):
                rules = []
                for rule in plan.rules:
                    if rule.unless is None:
                        rules.append(rule)
                    elif not rule.unless.holds(field, tags):
                        if rule.unless.properties:
                            fallbacks.append((rule, field))
                        else:
                            rules.append(rule)
                apply = self._remembered if plan.shared else self._apply
                found += apply(tuple(rules), *_content(field))
        present = {predicate for predicate, _ in found}
        for rule, field in sorted(fallbacks, key=lambda fallback: fallback[0].order):
            if rule.unless and present.isdisjoint(rule.unless.properties):
                found += (more := self._apply((rule,), *_content(field)))
                present.update(predicate for predicate, _ in more)
        return found

    def _apply(
        self, rules: tuple[Rule, ...], subfields: Sequence[Subfield], indicator: str
    ) -> list[Pair]:
        if any(rule.value == "person" for rule in rules):
            subfields = with_dates_apart(subfields)
        found: list[Pair] = []
        details: list[tuple[Rule, Value]] = []
        heading = None
        for rule in rules:
            for value in self._values(rule, subfields, indicator):
                if rule.value in DETAILS:
                    details.append((rule, value))
                    continue
                if heading is None and rule.value not in TEXTS:
                    heading = len(found), rule
                found.append((rule.property, value))
        if heading and details:
            at, rule = heading
            predicate, thing = found[at]
            assert isinstance(thing, Thing)
            whole = all(c in rule.codes for c, _ in subfields if c in _NARROWING)
            found[at] = predicate, (thing := _detailed(thing, details, whole))
            roles = [value for rule, value in details if rule.value == "role"]
            found += [(role.iri, thing) for role in roles if isinstance(role, Thing)]
        return found

    def _values(self, rule: Rule, subfields: Sequence[Subfield], indicator: str) -> Iterator[Value]:
        if rule.positions:
            picked = [Subfield(code, text[slice(*rule.positions)]) for code, text in subfields]
        else:
            picked = [subfield for subfield in subfields if rule.takes(subfield.code)]
        return filter(
            None, MAKERS[rule.value](Source(self._things, picked, indicator)) if picked else ()
        )


def _content(field: Field) -> tuple[tuple[Subfield, ...], str]:
    if field.control_field:
        return (Subfield("", field.data or ""),), " "
    return tuple(field.subfields), field.indicator1


def _detailed(thing: Thing, details: list[tuple[Rule, Value]], whole: bool) -> Thing:
    about, always = list(thing.about), list(thing.always)
    for rule, value in details:
        if rule.value == "role":
            always.append((rule.property, value))
        elif rule.value != "authority":
            about.append((rule.property, value))
        elif not isinstance(value, Literal):
            always.append((rule.property if whole else RDFS.seeAlso, value))
        elif whole:
            always.append((DCT.identifier, value))
    return Thing(thing.iri, tuple(about), tuple(always))
