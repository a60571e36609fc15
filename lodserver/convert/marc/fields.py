"""Applying the rows of the mapping to one record."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field, Record, Subfield

from lodserver.convert.marc import scripts
from lodserver.convert.marc.mapping import Mapping
from lodserver.convert.marc.namesakes import PLACE, Namesakes, authority_marks, vocabulary_marks
from lodserver.convert.marc.parts import CONTRIBUTOR, Parts
from lodserver.convert.marc.people import with_dates_apart
from lodserver.convert.marc.rules import LEADER_TAG, Rule
from lodserver.convert.marc.things import Pair, Thing, Things, Value
from lodserver.convert.marc.values import DETAILS, LINKED, MAKERS, RESOURCES, WHOLE_HEADINGS, Source
from lodserver.rdf.namespaces import DCT, RDFS, SKOS
from lodserver.rdf.terms import Literal

# With one of these a heading names more than its resource: a work, a period or a form.
_NARROWING = frozenset("tvxyz")


class _Made(NamedTuple):
    """A value, and the rule that made it."""

    rule: Rule
    value: Value


class _Fallback(NamedTuple):
    """A rule for a field that applies only if the other rules do not give some property."""

    rule: Rule
    versions: scripts.Versions


class FieldMapper:
    """Turns the fields of a record into properties and values, as a mapping says."""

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
        self._heading_tags: set[str] = set()  # Headings recur, so what they give is remembered.
        self._tags_by_part: set[str] = set()  # Those whose rules depend on the name's part.
        for tag, rules in mapping.items():
            self._rules[tag] = [rule for rule in rules if rule.value in MAKERS]
            for rule in rules:
                if rule.unless and rule.unless.only_part:
                    self._tags_by_part.add(tag)
                if rule.value in RESOURCES:
                    self._heading_tags.add(tag)
        for_scripts = mapping.get(scripts.OTHER_SCRIPT, [])
        self._reads_scripts = any(rule.value == LINKED for rule in for_scripts)
        self._apply_remembered = lru_cache(maxsize=20_000)(self._apply)

    def pairs(self, record: Record) -> list[Pair]:
        """The record's properties and their values."""
        tags = {field.tag for field in record.fields}
        found: list[Pair] = []
        fallbacks: list[_Fallback] = []
        for versions in self._fields(record):
            rules = []
            for rule in self._rules_in_force(versions.field, tags):
                if rule.unless and rule.unless.properties:
                    fallbacks.append(_Fallback(rule, versions))
                else:
                    rules.append(rule)
            if rules:
                found += self._apply_to_versions(tuple(rules), versions)
        present = {predicate for predicate, _ in found}
        for rule, versions in sorted(fallbacks, key=lambda fallback: fallback.rule.order):
            if rule.unless and present.isdisjoint(rule.unless.properties):
                more = self._apply_to_versions((rule,), versions)
                found += more
                present.update(predicate for predicate, _ in more)
        return found

    def _fields(self, record: Record) -> list[scripts.Versions]:
        """The leader and the fields, each with its versions in other scripts."""
        fields = [Field(LEADER_TAG, data=str(record.leader)), *record.fields]
        if self._reads_scripts and scripts.OTHER_SCRIPT in record:
            return scripts.with_other_scripts(fields)
        return [scripts.Versions(field, []) for field in fields if self._rules.get(field.tag)]

    def _rules_in_force(self, field: Field, tags: set[str]) -> Iterator[Rule]:
        """The field's rules that no condition switches off. `tags` are those of its record."""
        part = CONTRIBUTOR
        # Only a part that the mapping asks for is counted as a guess.
        if field.tag in self._tags_by_part:
            part = self._parts.of(field)
        for rule in self._rules.get(field.tag, ()):
            if not rule.unless or not rule.unless.holds(field, tags, part):
                yield rule

    def _apply_to_versions(self, rules: tuple[Rule, ...], versions: scripts.Versions) -> list[Pair]:
        apply: Callable[..., list[Pair]] = self._apply
        if versions.field.tag in self._heading_tags:
            apply = self._apply_remembered
        pairs = apply(rules, *_content(versions.field))
        for other in versions.others:
            in_other_script = apply(rules, *_content(other))
            pairs = scripts.merged(self._things, pairs, in_other_script)
        return pairs

    def _apply(
        self, rules: tuple[Rule, ...], subfields: Sequence[Subfield], indicator: str
    ) -> list[Pair]:
        """What the rules make of one field, given by its subfields and first indicator."""
        if any(rule.value == "person" for rule in rules):
            subfields = with_dates_apart(subfields)
        made: list[_Made] = []  # Values of the record.
        details: list[_Made] = []  # Values of the field's heading.
        for rule in rules:
            for value in self._values(rule, subfields, indicator):
                if rule.value in DETAILS:
                    details.append(_Made(rule, value))
                else:
                    made.append(_Made(rule, value))
        heading = _first_thing(made)
        found: list[Pair] = []
        for rule, value in made:
            if isinstance(value, Thing):
                is_heading = value == heading
                value = self._named(_described(value, rule, details, subfields, is_heading))
                if is_heading:
                    found += _links_by_role(value, details)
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

    def _values(self, rule: Rule, subfields: Sequence[Subfield], indicator: str) -> list[Value]:
        """What one rule makes of the subfields or positions that it names."""
        if rule.positions:
            start, stop = rule.positions
            picked = [Subfield(code, text[start:stop]) for code, text in subfields]
        else:
            picked = [subfield for subfield in subfields if rule.takes(subfield.code)]
        if not picked:
            return []
        make = MAKERS[rule.value]
        source = Source(self._things, picked, indicator, subfields)
        return [value for value in make(source) if value]


def _content(field: Field) -> tuple[tuple[Subfield, ...], str]:
    """A field's subfields and first indicator. A control field counts as one subfield."""
    if field.control_field:
        return (Subfield("", field.data or ""),), " "
    return tuple(field.subfields), field.indicator1


def _first_thing(made: list[_Made]) -> Thing | None:
    for _, value in made:
        if isinstance(value, Thing):
            return value
    return None


def _links_by_role(agent: Thing, details: list[_Made]) -> Iterator[Pair]:
    """The document's links to an agent by each of its roles, such as role/editor."""
    for rule, role in details:
        if rule.value == "role" and isinstance(role, Thing):
            yield role.iri, agent


def _described(
    thing: Thing, rule: Rule, details: list[_Made], subfields: Sequence[Subfield], is_heading: bool
) -> Thing:
    """The thing with the details of its field that are about it."""
    authorities = [detail for detail in details if detail.rule.value == "authority"]
    if rule.value in WHOLE_HEADINGS:
        return _identified(thing, authorities, SKOS.exactMatch)
    if not is_heading:
        return thing
    about = list(thing.about)
    always = list(thing.always)
    for detail in details:
        if detail.rule.value == "role":
            always.append((detail.rule.property, detail.value))
        elif detail.rule.value != "authority":
            about.append((detail.rule.property, detail.value))
    is_narrowed = any(code in _NARROWING and code not in rule.codes for code, _ in subfields)
    if is_narrowed:
        # The authority records are those of the whole heading, of which this is only a part.
        always += [(RDFS.seeAlso, value) for _, value in authorities if isinstance(value, str)]
        authorities = []
    described = thing._replace(about=tuple(about), always=tuple(always))
    return _identified(described, authorities)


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
    matches = [iri for link, iri in always if link == SKOS.exactMatch and isinstance(iri, str)]
    marks = thing.marks | authority_marks(terms) | vocabulary_marks(matches)
    return thing._replace(always=tuple(always), marks=marks)
