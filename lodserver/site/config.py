"""Reading lodserver.toml, and naming what is wrong with it."""

import codecs
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import Field, fields, is_dataclass, replace
from datetime import date
from typing import Any, get_args, get_origin

from lodserver.errors import SiteError, suggestion
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.streams import line_at
from lodserver.site.consistency import mistakes
from lodserver.site.folder import Site
from lodserver.site.settings import Settings

_EXPECTED = {
    str: "text in quotes",
    int: "a whole number, without quotes",
    float: "a number, without quotes",
    bool: "true or false, without quotes",
}


class _MistakeError(Exception):
    """A setting is wrong. The message does not yet name the file."""


def load_settings(site: Site) -> Settings:
    """The settings in the site's lodserver.toml, or the defaults if it has none."""
    try:
        data = site.config_file.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return Settings()
    return parse_settings(data, str(site.config_file))


def with_roles(options: ReadOptions, settings: Settings) -> ReadOptions:
    """The options, with the roles that the settings give to the publisher's own terms."""
    return replace(options, roles={**settings.roles_by_term, **options.roles})


def parse_settings(data: bytes, name: str) -> Settings:
    """The settings in the bytes of the file `name`. Its first mistake raises a `SiteError`."""
    table = _parse_toml(decoded(data, name), name)
    try:
        settings: Settings = _section(Settings, table, "")
    except _MistakeError as error:
        raise SiteError(f"{name}: {error}") from None
    first_mistake = next(mistakes(settings), None)
    if first_mistake:
        raise SiteError(f"{name}: {first_mistake}")
    return settings


def decoded(data: bytes, name: str) -> str:
    """The text in the bytes of the file `name`."""
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = line_at(data, error.start)
        raise SiteError(f"{name}, line {line}: this is not UTF-8. Save it so.") from None


def _parse_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise SiteError(
            f"{name}: {error}: {_faulty_text(text, error)}\n"
            'Write each setting once, as key = "text", key = 5 or key = ["a", "b"].'
        ) from None


def _faulty_text(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The line that the error names, or the last word if the file ends too early."""
    place = re.search(r"at line (\d+)", str(error))
    if not place:
        return text.split()[-1]
    line = int(place[1])
    return text.split("\n")[line - 1].strip()


def all_settings(section: Any = Settings, prefix: str = "") -> Iterator[tuple[str, Field[Any]]]:
    """Each setting with its full key, such as `datasets.ID.path`."""
    for entry in fields(section):
        if is_dataclass(entry.type):
            yield from all_settings(entry.type, f"{prefix}{entry.name}.")
        elif get_origin(entry.type) is Mapping and is_dataclass(_value_type(entry.type)):
            yield from all_settings(_value_type(entry.type), f"{prefix}{entry.name}.ID.")
        else:
            yield prefix + entry.name, entry


def _value_type(mapping: Any) -> Any:
    """The type of the values in a `Mapping[...]`."""
    _, value_type = get_args(mapping)
    return value_type


def _section(section: Any, table: dict[str, Any], prefix: str) -> Any:
    """An instance of the dataclass `section`, filled from a table whose keys follow `prefix`."""
    known = {entry.name: entry for entry in fields(section)}
    for name in table:
        if name not in known:
            advice = _where_it_belongs(name) or suggestion(name, known)
            raise _MistakeError(f"there is no setting '{prefix}{name}'. {advice}")
    values = {}
    for name, value in table.items():
        entry = known[name]
        values[name] = _value(entry.type, value, prefix + name, entry.metadata)
    return section(**values)


def _where_it_belongs(name: str) -> str:
    """A sentence that names the sections with a setting of this name, or "" if none has one."""
    places = []
    for key, entry in all_settings():
        if entry.name != name:
            continue
        section = key.rpartition(".")[0]
        if section:
            places.append(f"under [{section}]")
        else:
            places.append("at the top")
    if not places:
        return ""
    return f"It belongs {' or '.join(places)}."


def _value(kind: Any, value: Any, key: str, rules: Mapping[str, Any]) -> Any:
    """The value of the setting `key` as the type `kind`, if it is one and keeps the `rules`."""
    if is_dataclass(kind):
        _check_is_section(value, key)
        return _section(kind, value, f"{key}.")
    if get_origin(kind) is Mapping:
        _check_is_section(value, key)
        inner = _value_type(kind)
        if inner is str:
            value = _undotted(value)
        return {name: _value(inner, item, f"{key}.{name}", rules) for name, item in value.items()}
    if get_origin(kind) is tuple:
        if not isinstance(value, list):
            raise _MistakeError(f'\'{key}\' must be a list, such as ["a", "b"].')
        inner = get_args(kind)[0]
        return tuple(_value(inner, item, key, rules) for item in value)
    return _single_value(kind, value, key, rules)


def _check_is_section(value: Any, key: str) -> None:
    if isinstance(value, dict):
        return
    outer, _, name = key.rpartition(".")
    heading = f"[{key}]"
    if outer == "datasets":
        heading = f"[{outer}.ID] above '{name}'"
    raise _MistakeError(f"'{key}' must be a section. Write {heading} on a line of its own.")


def _single_value(kind: type, value: Any, key: str, rules: Mapping[str, Any]) -> Any:
    """The text, number or truth value of the setting `key`, once it has been checked."""
    if kind is str and type(value) is date:
        value = value.isoformat()
    is_whole_for_float = kind is float and type(value) is int
    if type(value) is not kind and not is_whole_for_float:
        raise _MistakeError(f"'{key}' must be {_EXPECTED[kind]}, not {value!r}.")
    if kind in (int, float):
        is_allowed_zero = value == 0 and rules["zero"]
        if not (0 < value < math.inf or is_allowed_zero):
            raise _MistakeError(f"'{key}' must be a number above 0, not {value}.")
    if rules["form"] and value != "":
        pattern, description = rules["form"]
        if not re.fullmatch(pattern, str(value)):
            raise _MistakeError(f"'{key}' must be {description}, not {value!r}.")
    return value


def _undotted(table: dict[str, Any]) -> dict[str, Any]:
    """The table with inner tables as dotted keys: TOML splits a key 1.0 that has no quotes."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value:
            flat |= {f"{key}.{rest}": inner for rest, inner in _undotted(value).items()}
        else:
            flat[key] = value
    return flat
