"""Language tags: their spelling, and which of several fits a reader."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

import icu

# Other codes for the same readers, best first.
KINDRED = {
    "no": ("nb", "nn"),
    "nb": ("no", "nn"),
    "nn": ("no", "nb"),
    "iw": ("he",),
    "in": ("id",),
    "tl": ("fil",),
    "fil": ("tl",),
}


@lru_cache(maxsize=1024)
def conventional_case(tag: str) -> str:
    """The tag in its usual case: `en-gb` as `en-GB` (RFC 5646, 2.1.1).

    Case carries no meaning, and parsers drop it.
    """
    parts = tag.lower().split("-")
    for position in range(1, len(parts)):
        if len(parts[position - 1]) == 1:
            break  # After a single letter come extensions and private parts, in lower case.
        if len(parts[position]) == 2:
            parts[position] = parts[position].upper()
        elif len(parts[position]) == 4:
            parts[position] = parts[position].capitalize()
    return "-".join(parts)


def primary(tag: str) -> str:
    """The language without its script or region: `en` for `en-GB`."""
    return tag.partition("-")[0]


def is_real_language(tag: str) -> bool:
    """Whether the tag names a language, and is neither empty nor wholly private."""
    return bool(tag) and not tag.startswith("x-")


def truncations(tag: str) -> Iterator[str]:
    """The tag and its ever shorter forms, as RFC 4647 looks them up: `zh-Hant`, then `zh`."""
    while tag:
        yield tag
        tag = tag.rpartition("-")[0]


def covers(wanted: str, tag: str) -> bool:
    """Whether text tagged `tag` belongs in a document in the language `wanted`."""
    return not tag or tag == wanted or tag.startswith(f"{wanted}-") or wanted.startswith(f"{tag}-")


@lru_cache(maxsize=1024)
def script_of(tag: str) -> str:
    """The script that a tag names, or else the usual one there: Hant for `zh-TW`."""
    without_extensions = re.split(r"-.(?:-|$)", tag)[0]
    try:
        locale = icu.Locale.forLanguageTag(without_extensions)
        locale.addLikelySubtags()
    except icu.ICUError:
        return ""
    return str(locale.getScript())


def alphabet_of(tag: str, languages: Collection[str]) -> str:
    """Which A–Z a text belongs in: its language's, or its script's if `languages` have several."""
    language = primary(tag)
    scripts = {script_of(other) for other in languages if primary(other) == language}
    if len(scripts) > 1:
        return f"{language}-{script_of(tag)}"
    return language


def closest(wanted: str, available: Collection[str]) -> str | None:
    """The available tag that suits a reader of `wanted` best, or None if none does.

    That is the tag itself, else a more general one, else a variety of the same language. One in
    the same script comes first. Failing all, a language that its readers also use will do.
    """
    if wanted in available:
        return wanted
    language = primary(wanted)
    same = [tag for tag in available if primary(tag) == language]
    if len(same) > 1:
        in_same_script = [tag for tag in same if script_of(tag) == script_of(wanted)]
        if in_same_script:
            same = in_same_script
    for tag in truncations(wanted):
        if tag in same:
            return tag
        varieties = [other for other in same if other.startswith(f"{tag}-")]
        if varieties:
            return min(varieties)
    for other in KINDRED.get(language, ()):
        kindred = [tag for tag in available if primary(tag) == other]
        if kindred:
            return min(kindred)
    return None


def best(wanted: str, available: Collection[str], fallback: str) -> str:
    """The tag to show when something must be shown. `available` is not empty."""
    if wanted in available:
        return wanted
    tag = closest(wanted, available)
    if tag:
        return tag
    if "" in available:
        return ""
    return closest(fallback, available) or min(available)


def text_in(language: str, texts: Mapping[str, str], otherwise: str = "") -> str:
    """The text for a reader of `language`, of those that a setting gives by language.

    Where there is none for the reader it is `otherwise`, or failing that the first text.
    """
    by_tag = {conventional_case(tag): text for tag, text in texts.items()}
    tag = closest(language, by_tag)
    if tag:
        return by_tag[tag]
    if otherwise or not by_tag:
        return otherwise
    first, *_ = by_tag.values()
    return first
