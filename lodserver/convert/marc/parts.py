"""What part the person or body in an added entry (700, 710) had in a document."""

import csv
import re
from collections import Counter
from collections.abc import Mapping

from pymarc import Field

from lodserver.convert.common.text import key
from lodserver.convert.marc.shipped import ROLES

CONTRIBUTOR, TRADE, RELATED, OTHER = "contributor", "trade", "related", "other"
PARTS = (CONTRIBUTOR, TRADE, RELATED, OTHER)  # Of several roles, the first part here counts.
ADDED_NAMES = ("700", "710")
# What stands in for the role of an entry that has none.
WITH_TITLE, WITH_LIBRARY = "name with title", "name with $5"
_CONTAINS = re.compile(r"contain|includes|enth(?:ä|a\u0308)lt|contient", re.IGNORECASE)
_PLAIN_WORD = re.compile(r"[A-Za-z][a-z]{5,}")  # In $5 this is a remark, and no library.


class Parts:
    """Tells the part of each added entry by its role, and counts the roles.

    `chosen` gives roles another part than the built-in table does.
    """

    def __init__(self, chosen: Mapping[str, str]) -> None:
        self._parts = {key(WITH_TITLE): RELATED, key(WITH_LIBRARY): OTHER}
        for row in csv.DictReader(ROLES.read_text(encoding="utf-8").splitlines()):
            for role in row["roles"].split(";"):
                self._parts[key(role)] = row["part"]
        for role, part in chosen.items():
            self._parts[key(role)] = part
        self.roles: dict[str, Counter[str]] = {part: Counter() for part in PARTS}

    def of(self, field: Field) -> str:
        """The part that a field's name had. The role that decided it is counted in `roles`."""
        if field.tag not in ADDED_NAMES:
            return CONTRIBUTOR
        parts = {role: self._part_of_role(role) for role in _roles(field)}
        if not parts:
            return CONTRIBUTOR
        role = min(parts, key=lambda role: PARTS.index(parts[role]))
        self.roles[parts[role]][role] += 1
        return parts[role]

    def _part_of_role(self, role: str) -> str:
        """The part that a role stands for. In "author (bookplate)" the qualifier decides."""
        word, _, qualifier = role.partition("(")
        for text in (role, qualifier, word):
            if key(text) in self._parts:
                return self._parts[key(text)]
        return CONTRIBUTOR


def _roles(field: Field) -> list[str]:
    """The roles in a field, or what stands in for them."""
    if "t" in field and not _is_contained(field):
        return [WITH_TITLE]
    # A code is the same in every language, so words beside it only repeat it.
    codes = [code.rpartition("/")[2] for code in field.get_subfields("4")]
    texts = codes or field.get_subfields("e")
    roles = [text.strip(" .,;").lower() for text in texts if key(text)]
    library = field.get("5", "").strip(" .")
    if not roles and library and not _PLAIN_WORD.fullmatch(library):
        return [WITH_LIBRARY]
    return roles


def _is_contained(field: Field) -> bool:
    """Whether the work in $t is printed in the document, and not merely related to it."""
    return field.indicator2 == "2" or bool(_CONTAINS.match(field.get("i", "")))
