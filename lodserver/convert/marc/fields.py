"""Applying the rows of the mapping to one record."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field, Record, Subfield

from lodserver.convert.marc import scripts
from lodserver.convert.marc.mapping import Mapping
from lodserver.convert.marc.namesakes import PLACE, Namesakes, authority_marks
from lodserver.convert.marc.parts import CONTRIBUTOR, Parts
from lodserver.convert.marc.people import with_dates_apart
from lodserver.convert.marc.rules import LEADER_TAG, Rule
from lodserver.convert.marc.things import Pair as Pair
from lodserver.convert.marc.things import Thing, Things, Value
from lodserver.convert.marc.values import DETAILS, LINKED, MAKERS, RESOURCES, WHOLE_HEADINGS, Source
from lodserver.rdf.namespaces import DCT, RDFS, SKOS
from lodserver.rdf.terms import Literal

# With one of these a heading names more than its resource: a work, a period or a form.
_NARROWING = frozenset("tvxyz")


class _Made(NamedTuple):
    rule: Rule
    value: Value


class FieldMapper:
    def __init__(
        self,
        mapping: Mapping,
        things: Things,
        parts: Parts | None = None,
        namesakes: Namesakes | None = None,
    ) -> None:
        self._things = things
        self._parts = parts or Parts({})
        self._namesakes = namesakes or Namesakes()
        self._rules: dict[str, list[Rule]] = {}
        self._headings: set[str] = set()  # These recur, so what they give is worth keeping.
        self._by_part: set[str] = set()
        for tag, rules in mapping.items():
            if any(rule.unless and rule.unless.only_part for rule in rules):
                self._by_part.add(tag)
            self._rules[tag] = [rule for rule in rules if rule.value in MAKERS]
            if any(rule.value in RESOURCES for rule in rules):
                self._headings.add(tag)
        for_scripts = mapping.get(scripts.OTHER_SCRIPT, [])
        self._reads_scripts = any(rule.value == LINKED for rule in for_scripts)
        self._remembered = lru_cache(maxsize=20_000)(self._apply)

    def pairs(self, record: Record) -> list[Pair]:
        """The record's properties and their values."""
        tags = {field.tag for field in record.fields}
        found: list[Pair] = []
        fallbacks: list[tuple[Rule, scripts.Versions]] = []
        for versions in self._fields(record):
            rules = []
            for rule in self._rules_in_force(versions.field, tags):
                if rule.unless and rule.unless.properties:
                    fallbacks.append((rule, versions))
                else:
                    rules.append(rule)
            if rules:
                found += self._apply_to_versions(tuple(rules), versions)
        present = {predicate for predicate, _ in found}
        for rule, versions in sorted(fallbacks, key=lambda fallback: fallback[0].order):
            if rule.unless and present.isdisjoint(rule.unless.properties):
                more = self._apply_to_versions((rule,), versions)
                found += more
                present.update(predicate for predicate, _ in more)
        return found

    def _fields(self, record: Record) -> list[scripts.Versions]:
        fields = [Field(LEADER_TAG, data=str(record.leader)), *record.fields]
        if self._reads_scripts and scripts.OTHER_SCRIPT in record:
            return scripts.with_other_scripts(fields)
        return [scripts.Versions(field, []) for field in fields if self._rules.get(field.tag)]

    def _rules_in_force(self, field: Field, tags: set[str]) -> Iterator[Rule]:
        rules = self._rules.get(field.tag, ())
        # Only a part that the mapping asks for is counted as a guess.
        part = self._parts.of(field) if field.tag in self._by_part else CONTRIBUTOR
        for rule in rules:
            if not rule.unless or not rule.unless.holds(field, tags, part):
                yield rule

    def _apply_to_versions(self, rules: tuple[Rule, ...], versions: scripts.Versions) -> list[Pair]:
        apply = self._remembered if versions.field.tag in self._headings else self._apply
        pairs = apply(rules, *_content(versions.field))
        for other in versions.others:
            pairs = scripts.merged(self._things, pairs, apply(rules, *_content(other)))
        return pairs

    def _apply(
        self, rules: tuple[Rule, ...], subfields: Sequence[Subfield], indicator: str
    ) -> list[Pair]:
        if any(rule.value == "person" for rule in rules):
            subfields = with_dates_apart(subfields)
        made: list[_Made] = []
        details: list[_Made] = []
        for rule in rules:
            kept = details if rule.value in DETAILS else made
            kept += [_Made(rule, value) for value in self._values(rule, subfields, indicator)]
        heading = next((value for _, value in made if isinstance(value, Thing)), None)
        roles = [value for rule, value in details if rule.value == "role"]
        found: list[Pair] = []
        for rule, value in made:
            if isinstance(value, Thing):
                is_heading = value == heading
                value = self._named(_described(value, rule, details, subfields, is_heading))
                if is_heading:
                    found += [(role.iri, value) for role in roles if isinstance(role, Thing)]
            found.append((rule.property, value))
        return found

    def _named(self, thing: Thing) -> Thing:
        """The thing under an IRI that none of its namesakes has. An event says where it was."""
        iri = self._namesakes.name(thing.iri, thing.marks)
        if iri == thing.iri:
            return thing
        about = dict(thing.about)
        label = about.get(RDFS.label)
        for mark in thing.marks:
            if mark.source == PLACE and isinstance(label, Literal):
                about[RDFS.label] = Literal(f"{label.value} ({mark.name})")
        return thing._replace(iri=iri, about=tuple(about.items()))

    def _values(self, rule: Rule, subfields: Sequence[Subfield], indicator: str) -> Iterator[Value]:
        if rule.positions:
            picked = [Subfield(code, text[slice(*rule.positions)]) for code, text in subfields]
        else:
            picked = [subfield for subfield in subfields if rule.takes(subfield.code)]
        if not picked:
            return
        source = Source(self._things, picked, indicator, subfields)
        yield from filter(None, MAKERS[rule.value](source))


def _content(field: Field) -> tuple[tuple[Subfield, ...], str]:
    if field.control_field:
        return (Subfield("", field.data or ""),), " "
    return tuple(field.subfields), field.indicator1


def _described(
    thing: Thing, rule: Rule, details: list[_Made], subfields: Sequence[Subfield], is_heading: bool
) -> Thing:
    """The thing with the details of its field that are about it."""
    if rule.value in WHOLE_HEADINGS:
        authorities = [detail for detail in details if detail.rule.value == "authority"]
        return _identified(thing, authorities, SKOS.exactMatch)
    if not is_heading:
        return thing
    about, always = list(thing.about), list(thing.always)
    authorities = []
    for detail in details:
        if detail.rule.value == "role":
            always.append((detail.rule.property, detail.value))
        elif detail.rule.value == "authority":
            authorities.append(detail)
        else:
            about.append((detail.rule.property, detail.value))
    if any(code in _NARROWING and code not in rule.codes for code, _ in subfields):
        always += [(RDFS.seeAlso, value) for _, value in authorities if isinstance(value, str)]
        authorities = []
    return _identified(thing._replace(about=tuple(about), always=tuple(always)), authorities)


def _identified(thing: Thing, authorities: list[_Made], predicate: str = "") -> Thing:
    """The thing with the authority records for it. `predicate` replaces that of their row."""
    always = list(thing.always)
    terms = []
    for rule, value in authorities:
        if isinstance(value, Literal):
            always.append((DCT.identifier, value))
        else:
            always.append((predicate or rule.property, value))
        if not isinstance(value, Thing):
            terms.append(value)
    return thing._replace(always=tuple(always), marks=thing.marks | authority_marks(terms))
