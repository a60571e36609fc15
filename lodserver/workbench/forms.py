"""Between a recipe's values and the fields of the form that shows them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from lodserver.convert.table.apply.placing import Placed, place_tables
from lodserver.convert.table.columns import Column, column_named
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.recipe.keys import keys_of
from lodserver.convert.table.recipe.meanings import COLUMN_SETTINGS, details_of
from lodserver.convert.table.recipe.model import Table
from lodserver.convert.table.recipe.reading import SETTINGS, TABLE_SETTINGS
from lodserver.errors import InputError
from lodserver.rdf.reading.sheet import letter_of
from lodserver.workbench import words
from lodserver.workbench.sheets import Document

_FILE_KINDS = SETTINGS | {"prefixes": dict, "namesakes": dict}
_COLUMN_KINDS = COLUMN_SETTINGS | {"other": str}


class Field(NamedTuple):
    """One control of the form."""

    name: str
    label: str  # Not yet translated.
    control: str  # "text", "number", "lines", "menu" or "switch".
    value: Any
    choices: tuple[str, ...] = ()


def file_fields(document: Document) -> dict[str, Field]:
    """The controls for the whole file."""
    return _fields("", words.FILE_LABELS, _FILE_KINDS, document)


def table_fields(values: Document) -> dict[str, Field]:
    """The controls for one table."""
    usual = {"header": True, "cells": "A1", "holds": "concepts"}
    return _fields("table.", words.TABLE_LABELS, TABLE_SETTINGS, usual | values)


def column_fields(number: int, details: Document) -> dict[str, Field]:
    """The controls for the rarer details of a column."""
    if details.get("starts_with") == "notation" and menu_value(details).endswith(words.WITH_CODE):
        details = details | {"starts_with": ""}
    return _fields(f"{number}.", words.COLUMN_LABELS, _COLUMN_KINDS, details)


def _fields(
    prefix: str, labels: Mapping[str, str], kinds: Mapping[str, Any], values: Document
) -> dict[str, Field]:
    fields = {}
    for name, label in labels.items():
        kind, value = kinds[name], values.get(name, "")
        if isinstance(kind, tuple):
            choices = kind if name == "holds" else ("", *kind)
            fields[name] = Field(prefix + name, label, "menu", value, choices)
        elif isinstance(kind, list):
            fields[name] = Field(prefix + name, label, "lines", "\n".join(map(str, value)))
        elif kind is dict:
            lines = [f"{key} = {value[key]}" for key in value]
            fields[name] = Field(prefix + name, label, "lines", "\n".join(lines))
        else:
            control = {bool: "switch", int: "number", str: "text"}[kind]
            fields[name] = Field(prefix + name, label, control, value)
    return fields


def menu_value(details: Document) -> str:
    """The entry of the menu of meanings that stands for a column."""
    means: str = details.get("means", "")
    takes_code = means == "prefLabel" or (means.startswith("level") and "code" not in means)
    return means + words.WITH_CODE * (takes_code and details.get("starts_with") == "notation")


def _values(
    form: Mapping[str, str], prefix: str, names: Mapping[str, str], kinds: Mapping[str, Any]
) -> Document:
    """The values of the controls that say anything."""
    values = {}
    for name in names:
        text = form.get(prefix + name, "")
        value = text if name == "separator" and text.strip() else _parsed(text.strip(), kinds[name])
        if value:
            values[name] = value
    return values


def _parsed(text: str, kind: Any) -> Any:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if isinstance(kind, list):
        return [_parsed(line, int) if int in kind else line for line in lines]
    if kind is dict:
        pairs = [line.partition("=") for line in lines]
        return {name.strip(): value.strip() for name, _, value in pairs}
    if kind is int and text.isdecimal():
        return int(text[:9])
    return bool(text) if kind is bool else text


def locate(source: Source, tables: list[Document], index: int) -> Placed | None:
    """Where one of the tables is, whatever else is wrong with the recipe."""
    outlines = []
    for values in tables:
        table = Table(
            **{
                name: values[name]
                for name in ("sheet", "cells", "header", "holds")
                if name in values
            }
        )
        table.columns = dict.fromkeys(values.get("columns", ()), Column("ignore"))
        try:
            source.sheet(table.sheet)
        except (InputError, IndexError):
            table.sheet = ""
        outlines.append(table)
    if not source.sheets:
        return None
    return place_tables(source, outlines, Problems(lambda _warning: None, strict=False))[index]


def keys_by_number(placed: Placed) -> dict[int, str]:
    """What the recipe calls each column of a table, or would call it, if it is not empty."""
    keys = dict(enumerate(keys_of(placed.headings, placed.area.left), placed.area.left))
    keys |= {number: key for key, number in placed.numbers.items()}
    if not placed.table.has_rows:
        return {}
    headed = {number for number in keys if placed.headings[number - placed.area.left].strip()}
    return {number: keys[number] for number in keys if number in headed or placed.filled(number)}


def corrected(source: Source, document: Document, index: int, form: Mapping[str, str]) -> Document:
    """The recipe's values with what the form says of the file and of the table at `index`."""
    tables, before = list(document["table"]), document["table"][index]
    kept = {name: document[name] for name in ("format", "layout") if name in document}
    document = kept | _values(form, "", words.FILE_LABELS, _FILE_KINDS) | {"table": tables}
    placed = locate(source, tables, index)
    if not placed:
        return document
    table = _values(form, "table.", words.TABLE_LABELS, TABLE_SETTINGS)
    table["header"] = table.get("header", False)
    columns = {key: _column(form, number) for number, key in keys_by_number(placed).items()}
    # An IRI is made from the first label, so the columns keep their order.
    order = dict.fromkeys([*before.get("columns", ()), *columns])
    table["columns"] = {key: columns[key] for key in order if columns.get(key)}
    table["relations"] = _relations(form, before.get("relations", {}))
    tables[index] = table
    shown = table_fields(before)
    if placed.sheet is not source.sheet(table.get("sheet", "")) or any(
        table.get(name) != shown[name].value for name in ("cells", "header")
    ):
        take_columns(source, tables, index)
    return document


def next_table(source: Source, tables: list[Document]) -> Document:
    """A further table: on the first sheet that has none, or else to the right of the last one."""
    placed = [locate(source, tables, index) for index in range(len(tables))]
    for sheet in source.sheets:
        if not any(one and one.sheet is sheet for one in placed):
            return {"sheet": sheet.title, "cells": f"A{sheet.rows[0][0]}"}
    last = placed[-1]
    assert last
    header = dict(last.sheet.rows).get(last.area.top, [])
    further = [number for number, cell in enumerate(header) if cell and number >= last.span.stop]
    left = min(further, default=last.span.stop)
    return {"sheet": last.sheet.title, "cells": f"{letter_of(left)}{last.area.top}"}


def take_columns(source: Source, tables: list[Document], index: int) -> None:
    """Gives a table the columns that are in its place. Those that it had keep their meanings."""
    known = tables[index].pop("columns", {})
    placed = locate(source, tables, index)
    columns = {}
    assert placed
    for number, key in keys_by_number(placed).items():
        heading = placed.headings[number - placed.area.left]
        columns[key] = known.get(key) or details_of(column_named(heading) or Column("ignore"))
    tables[index]["columns"] = columns


def _column(form: Mapping[str, str], number: int) -> Document:
    details = _values(form, f"{number}.", words.COLUMN_LABELS | {"language": ""}, _COLUMN_KINDS)
    means = details.pop("other", "") or form.get(f"{number}.means", "")
    if means.endswith(words.WITH_CODE):
        details["starts_with"] = "notation"
    return {"means": means.removesuffix(words.WITH_CODE), **details} if means else {}


def _relations(form: Mapping[str, str], before: Document) -> Document:
    relations = dict(before)
    for name, kind in form.items():
        if name.startswith("kind."):
            means = form.get(name.replace("kind.", "relation.", 1), "")
            relations[kind] = before.get(kind, {}) | {"means": means}
    return {kind: details for kind, details in relations.items() if details["means"]}
