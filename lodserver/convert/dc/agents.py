"""Telling people from organisations by their names."""

import re
from functools import lru_cache

from lodserver.convert.common.text import key
from lodserver.convert.dc.spellings import singular_key

_WITH_INITIALS = re.compile(r"[^,]+, *(?:[^\W\d](?:[.\- ]+|$))+(?:[a-z' ]*)")
# Starts of words, whole words and ends of words that mark the name of an organisation.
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
    """Whether a name has a word such as "University", or is an acronym."""
    if has_initials(name):
        return False
    is_acronym = name.isupper() and name.isalpha()
    return is_acronym or bool(_CORPORATE.search(key(name)))


def has_initials(name: str) -> bool:
    """Whether a name is a family name with initials, such as "Jong, G. de"."""
    return bool(_WITH_INITIALS.fullmatch(name))


def agent_key(name: str, language: str) -> str:
    """A key that is equal for the spellings of a name, whether family or given name comes first.

    Only an organisation's name has plurals.
    """
    if _CORPORATE.search(key(name)) and not has_initials(name):
        return singular_key(name, language)
    family, _, rest = name.partition(",")
    given, _, additions = rest.partition(",")
    return key(f"{given} {family} {additions}")
