"""From a recipe's TOML to the recipe."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from lodserver.convert.table.languages import language_tag
from lodserver.convert.table.prefixed_iris import PREFIX_NAME
from lodserver.convert.table.recipe import model
from lodserver.convert.table.recipe.area import area_of
from lodserver.convert.table.recipe.checks import RecipeError, checked
from lodserver.convert.table.recipe.meanings import column_of
from lodserver.convert.table.recipe.model import Recipe, Table
from lodserver.errors import InputError
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import is_iri

# What a recipe and its tables may say besides their sections, in the order in which it is written.
SETTINGS: dict[str, Any] = {"layout": model.LAYOUTS} | dict.fromkeys(
    ("base", "scheme", "title", "version", "publisher", "licence", "language", "separator"), str
)
TABLE_SETTINGS: dict[str, Any] = {
    "sheet": str,
    "cells": str,
    "header": bool,
    "holds": model.CONTENTS,
    "described_above": bool,
    "scheme": str,
    "title": str,
    "identity": model.IDENTITIES,
    "short_iris": bool,
    "hierarchy": model.HIERARCHY_SOURCES,
    "sections": bool,
    "help_rows": int,
    "skip": [int, str],
    "skip_struck": bool,
    "empty": [str],
    "missing": model.MISSING,
    "split": model.SPLITS,
}


def read_recipe(name: str, text: str) -> Recipe:
    """The recipe in the text of the file `name`."""
    try:
        return recipe_of(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        problem = f"this is not TOML: {error}. A heading with spaces needs quotation marks."
        raise InputError(name, problem) from None
    except RecipeError as error:
        raise InputError(name, str(error)) from None


def recipe_of(document: Mapping[str, Any]) -> Recipe:
    """The recipe that has these values."""
    _check_format(document.get("format"))
    sections = {"format": int, "prefixes": dict, "namesakes": dict, "table": [dict]}
    given = checked(document, SETTINGS | sections, "at the top")
    del given["format"]
    tables = [_table(table, number) for number, table in enumerate(given.pop("table", []), 1)]
    if not any(table.has_rows for table in tables):
        raise RecipeError("it describes no table. Add [[table]], and [table.columns] below it.")
    for name in ("prefixes", "namesakes"):
        section = given.get(name, {})
        checked(section, dict.fromkeys(section, str), f"[{name}]")
    recipe = Recipe(**given, tables=tables)
    _check_iris(recipe)
    recipe.base = ReadOptions(recipe.base or None).base or ""
    if recipe.language and not language_tag(recipe.language):
        raise RecipeError(f"'{recipe.language}' is not a language tag. Give one such as de-CH.")
    recipe.language = language_tag(recipe.language) or ""
    return recipe


def _check_format(number: object) -> None:
    if type(number) is not int or number < 1:
        raise RecipeError(f"a recipe begins with the line: format = {model.FORMAT}")
    if number > model.FORMAT:
        raise RecipeError(f"its format {number} is that of a later lodserver. Upgrade lodserver.")


def _check_iris(recipe: Recipe) -> None:
    for name, iri in {"base": recipe.base, "scheme": recipe.scheme}.items():
        if iri and not is_iri(iri):
            raise RecipeError(f"{name} must be a full IRI, such as https://example.org/terms/.")
    for prefix, iri in recipe.prefixes.items():
        if not (re.fullmatch(PREFIX_NAME, prefix) and is_iri(iri)):
            raise RecipeError(f"write the prefix '{prefix}' as in pl = \"https://example.org/\".")


def _table(document: Mapping[str, Any], number: int) -> Table:
    place = f"table {number}"
    given = checked(document, TABLE_SETTINGS | {"columns": dict, "relations": dict}, place)
    for name, noun in (("columns", "column"), ("relations", "relation")):
        section = given.get(name, {})
        given[name] = {key: column_of(section[key], f"{place}, {noun} '{key}'") for key in section}
    table = Table(**given)
    fault = _fault_of(table)
    if fault:
        raise RecipeError(f"{place}: {fault}")
    return table


def _fault_of(table: Table) -> str:
    """What is wrong with a table's settings, taken together, or ""."""
    fields = [column.field for column in table.columns.values()]
    if not area_of(table.cells):
        return f"'{table.cells}' is no range of cells. Write it as A3, A3:F or A3:F40."
    if table.help_rows < 0:
        return "help_rows cannot be negative."
    if "id" in fields and not table.told_apart_by.startswith("id"):
        return (
            f'identity = "{table.identity}" contradicts the column that means id. '
            "Make that a notation or ignore it, or leave out the identity."
        )
    if fields.count("relation") != min(fields.count("target"), 1):
        return 'one column that means "kind of relation" goes with those that mean "other term".'
    if table.title and not table.scheme:
        return 'a title needs a scheme of the table\'s own, as in scheme = "birds".'
    for key, column in table.columns.items():
        if column.fills and column.fills not in table.columns:
            return f"'{key}' fills the column '{column.fills}', which the recipe does not have."
    return ""
