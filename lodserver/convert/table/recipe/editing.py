"""Options, as edits to a recipe."""

from copy import deepcopy
from typing import Any

from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.recipe.keys import comparable, lettered
from lodserver.convert.table.recipe.meanings import meaning_of
from lodserver.convert.table.recipe.model import HIERARCHY_SOURCES, Recipe, Table
from lodserver.errors import UsageError, suggestion

# The options that a recipe has under the same name.
_SAME = ("scheme", "title", "version", "publisher", "licence", "language", "separator")
# For each kind of column that gives parents, the value of --hierarchy that agrees with it.
_AGREEING = {
    "broader": "",
    "narrower": "",
    "level": "levels",
    "levelCode": "levels",
    "depth": "levels",
    "path": "paths",
}


def check_options(options: TableOptions) -> None:
    """Refuses options that contradict each other."""
    for heading, column in options.columns.items():
        if options.hierarchy not in ("", _AGREEING.get(column.field, options.hierarchy)):
            raise UsageError(
                f"--hierarchy {options.hierarchy} contradicts --column "
                f"'{heading}={meaning_of(column)}', which gives a hierarchy too. Leave out one."
            )


def with_settings(recipe: Recipe, options: TableOptions, base: str | None) -> Recipe:
    """A copy of the recipe with what the options say of the whole file."""
    recipe = deepcopy(recipe)
    recipe.base = base or recipe.base
    for name in _SAME:
        setattr(recipe, name, getattr(options, name) or getattr(recipe, name))
    recipe.prefixes |= options.prefixes
    return recipe


def edited(recipe: Recipe, options: TableOptions, base: str | None) -> Recipe:
    """A copy of the recipe with all that the options say."""
    recipe = with_settings(recipe, options, base)
    _keep_sheets(recipe, options)
    for table in recipe.tables:
        if table.holds == "concepts":
            _edit(table, options)
        if recipe.layout == "tagged":
            table.columns |= options.columns
    for heading in options.columns:
        _set_column(recipe, heading, options)
    return recipe


def _keep_sheets(recipe: Recipe, options: TableOptions) -> None:
    wanted = {title.strip().casefold(): title for title in options.sheets}
    if not wanted:
        return
    titles = [table.sheet for table in recipe.tables]
    for key, title in wanted.items():
        if key not in [one.strip().casefold() for one in titles]:
            advice = suggestion(title, titles)
            raise UsageError(f"--sheet: the recipe has no table on the sheet '{title}'. {advice}")
    recipe.tables = [
        table
        for table in recipe.tables
        if table.holds != "concepts" or table.sheet.strip().casefold() in wanted
    ]


def _edit(table: Table, options: TableOptions) -> None:
    if options.help_rows is not None:
        table.help_rows = options.help_rows
    if options.hierarchy:
        table.hierarchy = options.hierarchy if options.hierarchy in HIERARCHY_SOURCES else ""
    if options.merge_repeated and table.told_apart_by != "label":
        table.identity = "id or label"


def _set_column(recipe: Recipe, heading: str, options: TableOptions) -> None:
    """Gives a column its meaning in each table that has it. A new one joins the first table."""
    column = options.columns[heading]
    is_new = True
    for table in recipe.tables:
        for key in table.columns:
            is_same_letter = lettered(key) is not None and lettered(key) == lettered(heading)
            if comparable(key) == comparable(heading) or is_same_letter:
                table.columns[key] = column
                is_new = False
    if is_new:
        next(table for table in recipe.tables if table.has_rows).columns[heading] = column


def settings_of(*recipes: Recipe) -> TableOptions:
    """What recipes say of the whole thesaurus, as options. The first that says a thing counts."""
    said: dict[str, Any] = {"prefixes": {}}
    for recipe in reversed(recipes):
        said |= {name: getattr(recipe, name) for name in _SAME if getattr(recipe, name)}
        said["prefixes"] |= recipe.prefixes
    return TableOptions(**said)
