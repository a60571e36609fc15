"""Telling people from organisations by their names."""

import re
from functools import lru_cache

from lodserver.convert.dc.spellings import singular_key
from lodserver.convert.marc.cleaning import key

_WITH_INITIALS = re.compile(r"[^,]+, *(?:[^\W\d](?:[.\- ]+|$))+(?:[a-z' ]*)")
_CORPORATE = re.compile(
    r"\b(?:univers|institu|minist|depart[ea]?m|associa|societ|foundation|fondat|commis|committee"
    r"|academ|akadem|librar|biblio|museum|organi[sz]ation|facult|agenc|laborator|publish|archiv)"
    r"|\b(?:council|cent(?:re|er)|school|college|office|bureau|bank|group|club|trust|union|board"
    r"|service|network|project|press|book|company|corporation|government|authority|nation|team)s?\b"
    r"|\b(?:inc|ltd|gmbh|plc|llc|of|for|the|fur|voor)\b"
    r"|(?:verein|gesellschaft|stiftung|verlag|institut|zentrum|bundesamt|schule|yliopisto)\b"
)


@lru_cache(maxsize=50_000)
def is_organisation(name: str) -> bool:
    if has_initials(name):
        return False
    return bool(_CORPORATE.search(key(name))) or (name.isupper() and name.isalpha())


def has_initials(name: str) -> bool:
    """As in "Jong, G. de"."""
    return bool(_WITH_INITIALS.fullmatch(name))


def agent_key(name: str, language: str) -> str:
    """The order of family and given name is no matter. People have no plurals."""
    if _CORPORATE.search(key(name)) and not has_initials(name):
        return singular_key(name, language)
    family, *rest = name.split(",")
    return key(" ".join([*rest[:1], family, *rest[1:]]))
