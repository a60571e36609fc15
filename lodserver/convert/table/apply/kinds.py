"""What kind of thing a row describes, and whether it is still in use."""

import re

from lodserver.convert.table.columns import Column
from lodserver.convert.table.entries import Entry, Value
from lodserver.convert.table.headings import by_name, name_key
from lodserver.convert.table.prefixed_iris import absolute, prefix_of, shortened, undeclared
from lodserver.convert.table.problems import Problems

_VERSION_OR_DATE = re.compile(r"(?!0\.0$)v?\d+(\.\d+)+|[12]\d{3}-\d\d-\d\d")
_KINDS = by_name(
    {
        "category": "category class group subjectcategory",
        "concept": "descriptor concept skosconcept term preferredterm",
        "collection": "collection skoscollection orderedcollection skosorderedcollection "
        "isothesconceptgroup isothesthesaurusarray",
        "scheme": "conceptscheme skosconceptscheme",
    }
)
_STATES = by_name(
    {
        "retired": "yes y true 1 x deprecated obsolete retired withdrawn superseded inactive",
        "in use": "no n false 0 active current approved accepted published stable experimental "
        "valid submitted candidate draft proposed",
    }
)


def read_kind(entry: Entry, problems: Problems) -> None:
    """Sets the entry's kind and state from its columns of types and of status."""
    kinds = {_kind(entry, value, problems) for value in entry.all("type")}
    entry.category |= "category" in kinds
    for kind in ("scheme", "collection", "concept", "other"):
        if kind in kinds:
            entry.kind = kind
            break
    if entry.kind == "concept" and entry.all("memberList") and not kinds:
        entry.kind = "collection"
    entry.deprecated = bool(entry.all("replacedBy", "retirementNote"))
    for value in entry.all("deprecated"):
        state = _state(value)
        if not state:
            _note_unknown(entry, value, "yes or no", problems)
        if state == "retired":
            entry.deprecated = True
            problems.ledger.use(entry, value)


def _state(value: Value) -> str:
    """Whether a cell says "retired" or "in use", or else ""."""
    is_status = name_key(value.column.heading) == "status"
    if _VERSION_OR_DATE.fullmatch(value.text) and not is_status:
        return "retired"  # The cell says since when.
    return _STATES.get(value.text.casefold(), "")


def is_kind(name: str) -> bool:
    """Whether a word is known in a column of types."""
    return name_key(name) in _KINDS


def is_typed_as_scheme(entry: Entry) -> bool:
    """Whether a row's column of types says that it describes a scheme."""
    return any(_KINDS.get(name_key(_type_name(value))) == "scheme" for value in entry.all("type"))


def _type_name(value: Value) -> str:
    iri = absolute(value.text)
    return shortened(iri) if iri else value.text


def _kind(entry: Entry, value: Value, problems: Problems) -> str:
    """The kind that a cell names, or "". If the cell is a class, the entry is typed with it."""
    iri = absolute(value.text)
    name = _type_name(value)
    kind = _KINDS.get(name_key(name), "")
    if name_key(name) == "orderedcollection":
        iri = "skos:OrderedCollection"
    if iri:
        column = Column("property", predicate="rdf:type", letter=value.column.letter)
        entry.values.append(Value(column, iri, value.line))
    if kind:
        problems.ledger.use(entry, value)
        return kind
    if iri:
        # A class of a standard is no kind of concept, as one of the publisher's own may be.
        is_standard = name != iri
        return "other" if is_standard else ""
    prefix = prefix_of(name)
    if prefix:
        problems.error(entry.file, value.line, undeclared(prefix, name), value.column.letter)
    else:
        _note_unknown(entry, value, "category, descriptor or collection", problems)
    return ""


def _note_unknown(entry: Entry, value: Value, choice: str, problems: Problems) -> None:
    field = value.column.field
    problem = f"'{value.text}' is unknown as '{field}', and was left out. Write {choice}."
    problems.doubt(field, entry.file, value.line, problem, value.column.letter)
    problems.ledger.leave(entry, value, f"it is not {choice}")
