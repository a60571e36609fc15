"""What one authority record says, before it is linked to the others."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from pymarc import Field, Record

from lodserver.convert.common.text import tidy, trim
from lodserver.convert.marc import codes
from lodserver.convert.marc.authority import numbers, relations, texts
from lodserver.convert.marc.kinds import control_value
from lodserver.convert.marc.scripts import with_other_scripts
from lodserver.rdf.namespaces import DCT, RDFS, SKOS, XSD
from lodserver.rdf.terms import Literal, Term

# The last two digits of a heading's tag. Other 1XX, 4XX, 5XX and 7XX are local.
HEADING_TYPES = ("00", "10", "11", "30", "47", "48", "50", "51", "55", "62", "80", "81", "82", "85")
_DELETED = ("d", "o", "s", "x")  # In position 05 of the leader.
_NOT_FOR_USE = ("b", "c", "g")  # In position 09 of 008: the heading only refers to others.
_NODE_LABEL = "e"  # There too: the heading only groups others, as "tools by use" does.
_NOT_DISPLAYED = ("a", "b", "c", "d")  # In position 3 of $w.
_SEE_INSTEAD = ("260", "664", "682")
_FIRST_YEAR = 1960


class Reference(NamedTuple):
    """A field that names another heading."""

    relation: str | None  # None if the field states none that SKOS has.
    label: Literal
    type: str  # One of HEADING_TYPES, or "" if it is not known.
    numbers: list[str]
    iris: list[str]
    designator: str = ""  # The relation or the vocabulary, in the record's words.
    sequence: str = ""  # The link to an earlier or a later heading, if it is one.


@dataclass(slots=True, eq=False)
class Authority:
    """One authority record, which will be a concept."""

    position: str
    number: str
    agency: str  # The library that gave out the number.
    origin: str  # The library that made the record.
    changed: str  # The moment in 005.
    numbers: list[str]  # All that it may be cited by.
    iris: list[str]  # Those that the record gives for its heading.
    language: str
    is_retired: bool
    label: Literal | None = None
    type: str = ""
    iri: str = ""  # The concept's, once it is named.
    # Texts without a language are in that of the entry.
    texts: list[tuple[str, Literal]] = field(default_factory=list)
    facts: list[tuple[str, Term]] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)  # From 5XX.
    links: list[Reference] = field(default_factory=list)  # From 7XX.
    successors: list[Reference] = field(default_factory=list)
    is_node_label: bool = False

    @property
    def heading(self) -> str:
        """The text of the label, or "" for a retired record that has none."""
        return self.label.value if self.label else ""


def read_entry(record: Record, position: str) -> Authority:
    """The entry for a record. It has no label if the record has no heading."""
    fixed = control_value(record, "008")
    origins = [tidy(source.get("a", "")) for source in record.get_fields("040")]
    entry = Authority(
        position,
        number=numbers.control_number(record),
        agency=tidy(control_value(record, "003")),
        origin=" ".join(origins),
        changed=tidy(control_value(record, "005")),
        numbers=numbers.known_numbers(record),
        iris=numbers.stated_iris(record),
        language=texts.language_of_record(record),
        is_retired=record.leader.record_status in _DELETED or fixed[9:10] in _NOT_FOR_USE,
        is_node_label=fixed[9:10] == _NODE_LABEL,
    )
    entry.facts += _facts_of_record(entry, fixed)
    for versions in with_other_scripts(record.fields):
        _read_field(entry, versions.field)
        for other in versions.others:
            if not other.tag.startswith(("5", "7")):  # It would be the same link again.
                _read_field(entry, other)
    return entry


def _facts_of_record(entry: Authority, fixed: str) -> list[tuple[str, Term]]:
    """The record's number and dates. `fixed` is its 008."""
    found: list[tuple[str, Term]] = []
    if entry.number:
        found.append((DCT.identifier, Literal(entry.number)))
    with suppress(ValueError):
        created = datetime.strptime(fixed[:6], "%y%m%d").date()
        # Two digits do not say the century, but MARC began in the 1960s.
        if created.year >= _FIRST_YEAR + 100:
            created = created.replace(year=created.year - 100)
        found.append((DCT.created, Literal(created.isoformat(), "", XSD.date)))
    with suppress(ValueError):
        modified = date.fromisoformat(entry.changed[:8])
        found.append((DCT.modified, Literal(modified.isoformat(), "", XSD.date)))
    return found


def _read_field(entry: Authority, marc: Field) -> None:
    """Adds to the entry what one field says."""
    if marc.tag[0] in "1457" and marc.tag[1:] in HEADING_TYPES:
        _read_heading(entry, marc)
    elif marc.tag in texts.NOTES:
        note = Literal(texts.text_of_note(marc), texts.language_of_field(marc))
        entry.texts.append((texts.NOTES[marc.tag], note))
        if entry.is_retired and marc.tag in _SEE_INSTEAD:
            entry.successors += _named_in_note(marc)
    elif marc.tag in texts.CLASS_NUMBERS and texts.class_number(marc):
        entry.facts.append((texts.CLASSIFICATION, Literal(texts.class_number(marc))))
    elif marc.tag == "856":
        addresses = map(codes.web_address, marc.get_subfields("u"))
        entry.facts += [(RDFS.seeAlso, address) for address in addresses if address]


def _read_heading(entry: Authority, marc: Field) -> None:
    """Adds to the entry the heading in a 1XX, 4XX, 5XX or 7XX."""
    label = Literal(texts.label_of(marc), texts.language_of_field(marc))
    block = marc.tag[0]
    if block == "1" and label.value and not entry.label:
        entry.label = label
        entry.type = marc.tag[1:]
    elif block == "1" and label.language:  # A further heading, in another language.
        entry.texts.append((SKOS.prefLabel, label))
    elif block == "4" and marc.get("w", "")[3:4] in _NOT_DISPLAYED:
        entry.texts.append((SKOS.hiddenLabel, label))
    elif block in "14":
        entry.texts.append((SKOS.altLabel, label))
    elif block == "5":
        entry.references.append(_reference(marc, label, entry.agency))
    else:
        entry.links.append(_reference(marc, label, entry.agency))


def _reference(marc: Field, label: Literal, agency: str) -> Reference:
    """What a 5XX or 7XX refers to, and by which relation."""
    if marc.tag.startswith("5"):
        relation = relations.semantic_relation(marc)
        designator = trim(marc.get("i", ""))
    else:
        relation = relations.mapping_relation(marc)
        designator = tidy(marc.get("2", ""))
    return Reference(
        relation,
        label,
        type=marc.tag[1:],
        numbers=numbers.cited_numbers(marc),
        iris=numbers.cited_iris(marc, agency),
        designator=designator,
        sequence=relations.sequence(marc),
    )


def _named_in_note(marc: Field) -> list[Reference]:
    """The headings that a note says to use instead, by their text and by their numbers."""
    found = []
    heading_code = "b" if marc.tag == "664" else "a"
    for text in marc.get_subfields(heading_code):
        found.append(Reference(DCT.isReplacedBy, Literal(trim(text)), "", [], []))
    for number in numbers.cited_numbers(marc):
        found.append(Reference(DCT.isReplacedBy, Literal(""), "", [number], []))
    return found
