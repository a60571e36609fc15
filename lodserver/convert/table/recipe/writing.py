"""From a recipe to its TOML."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import tomli_w

from lodserver.convert.table.recipe.meanings import as_written
from lodserver.convert.table.recipe.model import FORMAT, Recipe, Table
from lodserver.convert.table.recipe.reading import SETTINGS, TABLE_SETTINGS

_NAMESAKES = (
    "Several concepts would have each of these names in their IRIs, so they get a suffix. "
    "A concept that is named here has none."
)


def document_of(recipe: Recipe) -> dict[str, Any]:
    """The values that `recipe_of` reads as this recipe. Those that say nothing are left out."""
    document = {"format": FORMAT} | _changed(recipe, Recipe(), [*SETTINGS, "prefixes", "namesakes"])
    tables = []
    for table in recipe.tables:
        values = _changed(table, Table(cells="" if table.has_rows else "A1"), TABLE_SETTINGS)
        for name, columns in (("columns", table.columns), ("relations", table.relations)):
            if columns:
                values[name] = {key: as_written(column) for key, column in columns.items()}
        tables.append(values)
    return document | {"table": tables}


def _changed(given: object, usual: object, names: Iterable[str]) -> dict[str, Any]:
    return {n: getattr(given, n) for n in names if getattr(given, n) != getattr(usual, n)}


def recipe_text(recipe: Recipe) -> str:
    """The recipe as TOML, with what is unsure in comments."""
    document = document_of(recipe)
    tables = document.pop("table")
    lines = []
    for remark in recipe.remarks:
        lines += _comment(f"UNSURE: {remark}")
    if not recipe.base:
        lines += _comment(
            'Say what the IRIs start with, as in: base = "https://example.org/terms/"'
        )
    lines += _section(document, "", {})
    for table, values in zip(recipe.tables, tables, strict=True):
        lines += ["", "[[table]]", *_section(values, "table.", table.remarks)]
    return "\n".join(lines) + "\n"


def _section(values: Mapping[str, Any], prefix: str, remarks: Mapping[str, str]) -> Iterator[str]:
    """The lines of the plain values, and then those of each subsection."""
    yield from (_line(name, value) for name, value in values.items() if not isinstance(value, dict))
    for name, section in values.items():
        if not isinstance(section, dict):
            continue
        yield ""
        if name == "namesakes":
            yield from _comment(_NAMESAKES)
        yield f"[{prefix}{name}]"
        for key, value in section.items():
            remark = remarks.get(key) if name == "columns" else ""
            yield _line(key, value) + (f"  # UNSURE: {_plain(remark)}" if remark else "")


def _line(key: str, value: Any) -> str:
    is_bare = re.fullmatch(r"[A-Za-z0-9_-]+", key)
    return f"{key if is_bare else _value(key)} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_line(name, detail) for name, detail in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(_plain(text), 98, break_on_hyphens=False)]


def _plain(text: str) -> str:
    return re.sub(r"[\x00-\x20\x7f]+", " ", text)
