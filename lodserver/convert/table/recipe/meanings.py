"""A column's meaning as a recipe writes it: a word, or a table of details."""

import re
from typing import Any

from lodserver.convert.table.columns import PARENT_NAME, Column, column_named, heading_of
from lodserver.convert.table.headings import FIELDS
from lodserver.convert.table.languages import language_tag
from lodserver.convert.table.prefixed_iris import is_link
from lodserver.convert.table.recipe.checks import RecipeError, checked
from lodserver.convert.table.recipe.model import MISSING, SPLITS, STARTS
from lodserver.errors import suggestion

# Meanings that no heading has by itself.
_OWN_WORDS = {
    "parent's name": PARENT_NAME,
    "kind of relation": Column("relation"),
    "other term": Column("target"),
}
# A recipe's word for each detail, with the field of `Column` and the values that it may have.
_DETAILS: dict[str, tuple[str, Any]] = {
    "language": ("language", str),
    "separator": ("separator", str),
    "split": ("split", SPLITS),
    "date": ("date", str),
    "datatype": ("datatype", str),
    "starts_with": ("starts_with", STARTS),
    "written_as": ("written_as", str),
    "empty": ("empty", [str]),
    "empty_pattern": ("skipped", str),
    "fills": ("fills", str),
    "refers_by": ("key", ("id", "notation", "label")),
    "missing": ("missing", MISSING),
    "inverse": ("inverse", bool),
    "about": ("subject", str),
}
COLUMN_SETTINGS = {name: kind for name, (_, kind) in _DETAILS.items()} | {"link": bool}
_DATE_FORMAT = re.compile(r"(?:(?:D+|M+|Y+)\W*){3}")


def column_of(written: object, place: str) -> Column:
    """The column that a recipe describes so. `place` says where, for errors."""
    details = written if isinstance(written, dict) else {"means": written}
    given = checked(details, {"means": str} | COLUMN_SETTINGS, place)
    if "means" not in given:
        raise RecipeError(f'{place} needs a meaning, as in means = "prefLabel".')
    column = _named(given.pop("means"), place)
    is_reference = given.pop("link", False)
    column = column._replace(**{_DETAILS[name][0]: value for name, value in given.items()})
    column = column._replace(empty=tuple(column.empty))
    if is_reference or column.inverse or column.subject:
        predicate = column.predicate or f"skos:{column.field}"
        column = column._replace(field="link" if is_reference else "property", predicate=predicate)
    return _with_sound_details(column, place)


def _named(name: str, place: str) -> Column:
    column = _OWN_WORDS.get(name) or column_named(name)
    if not column:
        advice = suggestion(name, [*FIELDS, *_OWN_WORDS, "level 1", "level 1 code"])
        raise RecipeError(
            f"{place}: the meaning '{name}' is unknown. {advice} "
            "A property, such as dct:source or a full IRI, will also do."
        )
    # As a heading, rdfs:label may stand for the preferred label. Here it is meant as it is.
    if column.predicate not in ("", "rdf:type") and column.field != "link":
        return column._replace(field="property")
    return column


def _with_sound_details(column: Column, place: str) -> Column:
    language = language_tag(column.language) if column.language else ""
    if language is None:
        raise RecipeError(f"{place}: '{column.language}' is not a language tag, such as de-CH.")
    date = column.date.upper()
    if date and not (_DATE_FORMAT.fullmatch(date) and set("DMY") <= set(date)):
        raise RecipeError(f"{place}: write the date's format with D, M and Y, as in DD.MM.YYYY.")
    if column.written_as and column.written_as.count("*") != 1:
        raise RecipeError(f"{place}: written_as needs one * for the value, as in [*].")
    try:
        re.compile(column.skipped)
    except re.error as error:
        raise RecipeError(f"{place}: empty_pattern is no regular expression: {error}.") from None
    return column._replace(language=language, date=date)


def meaning_of(column: Column) -> str:
    """The word for what a column holds, without its language and details."""
    for word, own in _OWN_WORDS.items():
        if (column.field, column.key) == (own.field, own.key):
            return word
    return heading_of(column._replace(language="", separator=""))


def details_of(column: Column) -> dict[str, Any]:
    """The column's meaning under "means", and each of its details under a recipe's word for it."""
    details: dict[str, Any] = {"means": meaning_of(column)}
    plain = _OWN_WORDS.get(details["means"]) or Column("")
    for name, (attribute, _) in _DETAILS.items():
        value = getattr(column, attribute)
        if value != getattr(plain, attribute):
            details[name] = list(value) if isinstance(value, tuple) else value
    if column.field == "link":
        details["link"] = True
    return details


def as_written(column: Column) -> str | dict[str, Any]:
    """The shortest form that `column_of` reads as this column."""
    details = details_of(column)
    if column.language and details["means"] not in _OWN_WORDS and not is_link(details["means"]):
        details["means"] += f"@{details.pop('language')}"
    return details if len(details) > 1 else details["means"]
