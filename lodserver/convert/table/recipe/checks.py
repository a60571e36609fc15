"""Checking that what a recipe gives is of the right kind."""

from collections.abc import Mapping
from typing import Any

from lodserver.errors import LodserverError, suggestion

_NAMES = {
    str: "text in quotation marks",
    bool: "true or false",
    int: "a number",
    dict: "a table",
}


class RecipeError(LodserverError):
    """A recipe cannot be understood."""


def checked(given: Mapping[str, Any], kinds: Mapping[str, Any], place: str) -> dict[str, Any]:
    """The values, if each has a known name and is of its kind.

    A kind is a type, a tuple of the allowed words, or a list of the types that its items may have.
    """
    for name, value in given.items():
        if name not in kinds:
            raise RecipeError(f"{place}: '{name}' is unknown. {suggestion(name, list(kinds))}")
        if not _is_of(value, kinds[name]):
            raise RecipeError(f"{place}: {name} must be {_described(kinds[name])}.")
    return dict(given)


def _is_of(value: object, kind: Any) -> bool:
    if isinstance(kind, tuple):
        return value in kind
    if isinstance(kind, list):
        return isinstance(value, list) and all(type(item) in kind for item in value)
    return type(value) is kind


def _described(kind: Any) -> str:
    if isinstance(kind, tuple):
        return "one of " + ", ".join(f'"{word}"' for word in kind)
    if isinstance(kind, list):
        return "a list, with each item " + " or ".join(_NAMES[one] for one in kind)
    return _NAMES[kind]
