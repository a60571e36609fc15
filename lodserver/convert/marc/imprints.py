"""Finding the publishers' names in an imprint such as "Printed for J. Bell, in the Strand"."""

import re

from lodserver.convert.marc.cleaning import heading, key

_VERB = r"(?:re-? ?)?(?:printed|published|sold|stereotyped)"
_OPENING = re.compile(
    rf"(\b{_VERB}\b(?:[ ,:]+(?:and|&|also|{_VERB}|by|for)\b)*?[ ,:]+(?:by|for)\b(?: and for\b)?"
    r"|\bfor\b|;)",
    re.IGNORECASE,
)
_HAS_VERB = re.compile(rf"\b{_VERB}\b", re.IGNORECASE)
_STREET = (
    r"street|st\.?\Z|row|lane(?<=[- ]lane)|yard|strand|square|court|hill|alley|gate|broadway|road"
    r"|exchange|cheapside|holborne?|piccadilly|poultry|mall|garden|buildings|place|bar|cross"
)
_ADDRESS = re.compile(
    r"[ ,(]+(?:at|in|near|opposite|over against|against|next|under|facing|behind|within|without"
    r"|on|to his|to the|(?:the )?corner|nos?|(?:book-?sellers?|printers?|stationers?)(?!'))\b"
    rf"|[ ,]+\d|, *(?![A-Z]\. )[^,]*[\w'’][- ]?(?:{_STREET})\b|, *(?:the )?(?:strand|poultry|cheapside|holborne?|piccadilly|broadway)\b",
    re.IGNORECASE,
)
_NOBODY = re.compile(
    r"s n|sn|publisher not identified|(?:all |most |other |the |principal )*"
    r"(?:book ?sellers?|authors?|authoress|editor|translator|proprietors?|publishers?)(?: of .*)?"
    r"|him|them|and|sale|"
)
MAX_LENGTH = 1000


def publishers(statement: str) -> list[str]:
    """Printers and sellers count only where the imprint names nobody for whom they worked."""
    statement = heading(statement)
    if len(statement) > MAX_LENGTH or not _HAS_VERB.search(statement):
        return [] if _NOBODY.fullmatch(key(statement)) else [statement]
    first, *rest = _OPENING.split(statement)
    ranks: list[list[str]] = [[], [], []]
    rank = 0
    # Words before the first opening are a place, unless a semicolon shows them to be a name.
    clauses = [("", first)] if rest[:1] == [";"] and not _HAS_VERB.search(first) else []
    for opening, clause in clauses + list(zip(rest[::2], rest[1::2], strict=True)):
        if opening not in ("", ";"):
            words = opening.lower()
            rank = 0 if "for" in words or "published" in words else 1 if "sold" in words else 2
        name = re.sub(r"\A[ ,:]*(?:and |& )?(?:by )?", "", clause)
        name = _ADDRESS.split(f" {name}", maxsplit=1)[0]
        name = heading(re.sub(r"(?:[ ,.:]+(?:and|&))?[ ,:]*\Z", "", name))
        if not _NOBODY.fullmatch(key(name)) and not _HAS_VERB.search(name):
            ranks[rank].append(name)
    return next((names for names in ranks if names), [])
