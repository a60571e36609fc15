"""Changing settings in lodserver.toml, and keeping its comments and its order."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from lodserver.site.config import decoded, parse_settings
from lodserver.site.folder import Site

# Each setting by its key, such as ("datasets", "plants", "title"). "" takes a setting out.
Changes = Mapping[tuple[str, ...], str]


def change_settings(site: Site, changes: Changes) -> None:
    """Writes the changes, or raises a `SiteError` if the settings would not be usable then."""
    name = str(site.config_file)
    data = site.config_file.read_bytes() if site.config_file.exists() else b""
    parse_settings(data, name)
    document = tomlkit.parse(decoded(data, name))
    for key, value in changes.items():
        _change(document, key, value)
    changed = tomlkit.dumps(document).encode()
    parse_settings(changed, name)
    if changed != data:
        site.root.mkdir(parents=True, exist_ok=True)
        target = site.config_file.resolve()
        draft = target.with_name(f".{target.name}.new")
        draft.write_bytes(changed)
        draft.replace(target)  # In one step, since a running server reads it.


def _change(section: Any, key: tuple[str, ...], value: str) -> None:
    name, *rest = key
    if not rest and value:
        section[name] = value
    elif not rest:
        section.pop(name, None)
    elif value or name in section:
        if name not in section:
            section[name] = tomlkit.table(is_super_table=len(rest) > 1)
        _change(section[name], tuple(rest), value)
