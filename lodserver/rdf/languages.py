"""Language tags: their spelling, and which of several fits a reader."""

from collections.abc import Collection, Iterator
from functools import lru_cache


@lru_cache(maxsize=1024)
def conventional_case(tag: str) -> str:
    """`en-gb` as `en-GB` (RFC 5646, 2.1.1). Case carries no meaning, and parsers drop it."""
    parts = tag.lower().split("-")
    for position in range(1, len(parts)):
        if len(parts[position - 1]) == 1:
            break
        if len(parts[position]) == 2:
            parts[position] = parts[position].upper()
        elif len(parts[position]) == 4:
            parts[position] = parts[position].capitalize()
    return "-".join(parts)


def primary(tag: str) -> str:
    return tag.partition("-")[0]


def is_real_language(tag: str) -> bool:
    """Whether the tag names a language, and is neither empty nor wholly private."""
    return bool(tag) and not tag.startswith("x-")


def truncations(tag: str) -> Iterator[str]:
    """`zh-Hant-TW`, `zh-Hant`, `zh`: the order of an RFC 4647 look-up."""
    while tag:
        yield tag
        tag = tag.rpartition("-")[0]


def covers(wanted: str, tag: str) -> bool:
    """Whether text tagged `tag` belongs in a document in the language `wanted`."""
    return not tag or tag == wanted or tag.startswith(f"{wanted}-") or wanted.startswith(f"{tag}-")


def closest(wanted: str, available: Collection[str]) -> str | None:
    """The tag itself, else a more general one, else a variety of the same language."""
    for tag in truncations(wanted):
        if tag in available:
            return tag
        if varieties := [other for other in available if other.startswith(f"{tag}-")]:
            return min(varieties)
    return None


def best(wanted: str, available: Collection[str], fallback: str) -> str:
    """The tag to show when something must be shown. `available` is not empty."""
    if wanted in available:
        return wanted
    if tag := closest(wanted, available):
        return tag
    if "" in available:
        return ""
    return closest(fallback, available) or min(available)
