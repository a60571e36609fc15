"""Reading lodserver.toml, and naming what is wrong with it."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import Field, fields, is_dataclass, replace
from datetime import date
from typing import Any, get_args, get_origin

from lodserver.errors import SiteError, suggestion
from lodserver.rdf.reading.options import ReadOptions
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
    pass


def load_settings(site: Site) -> Settings:
    try:
        data = site.config_file.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return Settings()
    return parse_settings(data, str(site.config_file))


def with_roles(options: ReadOptions, settings: Settings) -> ReadOptions:
    """The options, with the roles that the settings give to the publisher's own terms."""
    return replace(options, roles={**settings.roles_by_term, **options.roles})


def parse_settings(data: bytes, name: str) -> Settings:
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        settings: Settings = _section(Settings, tomllib.loads(text), "")
        for mistake in mistakes(settings):
            raise _MistakeError(mistake)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise SiteError(f"{name}, line {line}: this is not UTF-8. Save it so.") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        shown = text.split("\n")[int(place[1]) - 1].strip() if place else text.split()[-1]
        raise SiteError(
            f"{name}: {error}: {shown}\n"
            'Write each setting once, as key = "text", key = 5 or key = ["a", "b"].'
        ) from None
    except _MistakeError as error:
        raise SiteError(f"{name}: {error}") from None
    return settings


def all_settings(section: Any = Settings, prefix: str = "") -> Iterator[tuple[str, Field[Any]]]:
    """Each setting with its full key, such as `datasets.ID.path`."""
    for entry in fields(section):
        if is_dataclass(entry.type):
            yield from all_settings(entry.type, f"{prefix}{entry.name}.")
        elif get_origin(entry.type) is Mapping and is_dataclass(inner := get_args(entry.type)[1]):
            yield from all_settings(inner, f"{prefix}{entry.name}.ID.")
        else:
            yield prefix + entry.name, entry


def _section(section: Any, table: dict[str, Any], prefix: str) -> Any:
    known = {entry.name: entry for entry in fields(section)}
    for name in table.keys() - known.keys():
        homes = [key.rpartition(".")[0] for key, entry in all_settings() if entry.name == name]
        if homes:
            places = " or ".join(f"under [{home}]" if home else "at the top" for home in homes)
            advice = f"It belongs {places}."
        else:
            advice = suggestion(name, known)
        raise _MistakeError(f"there is no setting '{prefix}{name}'. {advice}")
    return section(
        **{
            name: _value(known[name].type, value, prefix + name, known[name].metadata)
            for name, value in table.items()
        }
    )


def _value(kind: Any, value: Any, key: str, rules: Mapping[str, Any]) -> Any:
    if is_dataclass(kind) or get_origin(kind) is Mapping:
        if not isinstance(value, dict):
            outer, _, name = key.rpartition(".")
            way = f"[{outer}.ID] above '{name}'" if outer == "datasets" else f"[{key}]"
            raise _MistakeError(f"'{key}' must be a section. Write {way} on a line of its own.")
        if is_dataclass(kind):
            return _section(kind, value, f"{key}.")
        inner = get_args(kind)[1]
        entries = _undotted(value) if inner is str else value
        return {k: _value(inner, v, f"{key}.{k}", rules) for k, v in entries.items()}
    if get_origin(kind) is tuple:
        if not isinstance(value, list):
            raise _MistakeError(f'\'{key}\' must be a list, such as ["a", "b"].')
        return tuple(_value(get_args(kind)[0], item, key, rules) for item in value)
    if kind is str and type(value) is date:
        value = value.isoformat()
    if type(value) is not kind and (kind, type(value)) != (float, int):
        raise _MistakeError(f"'{key}' must be {_EXPECTED[kind]}, not {value!r}.")
    if kind in (int, float) and not (0 < value < math.inf or (value == 0 and rules["zero"])):
        raise _MistakeError(f"'{key}' must be a number above 0, not {value}.")
    if rules["form"] and value != "" and not re.fullmatch(rules["form"][0], str(value)):
        raise _MistakeError(f"'{key}' must be {rules['form'][1]}, not {value!r}.")
    return value


def _undotted(table: dict[str, Any]) -> dict[str, Any]:
    """TOML reads the key 1.0, if it has no quotes, as a table in a table."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value:
            flat |= {f"{key}.{rest}": inner for rest, inner in _undotted(value).items()}
        else:
            flat[key] = value
    return flat
