"""Finding labels as a whole, by a pattern in which `*` stands for any characters.

Unlike search for people, this knows nothing of words, stems or accents.
"""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from lodserver.rdf.model.resources import Resource, worded
from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import Literal

ANY_TEXT = ("", "")  # The pieces of the pattern `*`.


class LabelKind(IntEnum):
    """The kinds of label. Where one label is to stand for its resource, the lower kind wins."""

    PREFERRED = 0
    ALTERNATIVE = 1
    NOTATION = 2
    HIDDEN = 3


ROLES_BY_KIND = {
    LabelKind.PREFERRED: Role.PREFERRED_LABEL,
    LabelKind.ALTERNATIVE: Role.ALTERNATIVE_LABEL,
    LabelKind.NOTATION: Role.NOTATION,
    LabelKind.HIDDEN: Role.HIDDEN_LABEL,
}


class LabelRow(NamedTuple):
    """One label of one resource. Rows sort by their key, and then by their language."""

    key: str
    language: str
    kind: int
    iri: str
    text: str


@dataclass(frozen=True)
class LabelQuery:
    """Which labels of which resources are wanted."""

    pieces: tuple[str, ...] = ANY_TEXT  # What stands between the stars, each as a `label_key`.
    language: str = ""  # Also admits its varieties, and labels with no language. "" for any.
    kinds: tuple[LabelKind, ...] = (LabelKind.PREFERRED,)
    resource_kind: str = "concept"  # Resources of this kind are admitted, whatever their types,
    types: tuple[str, ...] = ()  # and so are those that state one of these types.
    with_retired: bool = False

    def admits(self, resource_kind: str, types: Collection[str]) -> bool:
        """Whether a resource of this kind and these types is wanted."""
        return resource_kind == self.resource_kind or any(type_ in self.types for type_ in types)

    def of_types(self, types: Collection[str]) -> "LabelQuery":
        """This query, for resources of these types alone. Every concept is a skos:Concept."""
        resource_kind = "concept" if Role.CONCEPT in types else ""
        return replace(self, resource_kind=resource_kind, types=tuple(types))

    @property
    def glob(self) -> str:
        """The pattern as SQLite's GLOB takes it."""
        return "*".join(re.sub(r"[*?\[]", r"[\g<0>]", piece) for piece in self.pieces)

    def matches(self, key: str) -> bool:
        """Whether the pattern matches a label with this key."""
        if len(self.pieces) == 1:
            return key == self.pieces[0]
        first, *middle, last = self.pieces
        if not key.startswith(first):
            return False
        position = len(first)
        for piece in middle:
            position = key.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
        return key[position:].endswith(last)


def label_key(text: str) -> str:
    """The form in which a label is compared and sorted: composed, trimmed, in lower case."""
    lowered = unicodedata.normalize("NFC", " ".join(text.split())).lower()
    # A capital sigma at the end of a piece need not be at the end of a word. SQLite stops at NUL.
    return lowered.replace("ς", "σ").replace("\0", "\ufffd")


def pieces_of(pattern: str) -> tuple[str, ...]:
    """What stands between the stars of a pattern, for `LabelQuery`."""
    return tuple(re.split(r"\*+", label_key(pattern)))


def labels_by_kind(resource: Resource) -> dict[LabelKind, list[Literal]]:
    """The labels and notations of a resource, also those in nodes of their own."""
    found = {kind: worded(resource.roles, role) for kind, role in ROLES_BY_KIND.items()}
    if not found[LabelKind.PREFERRED]:
        found[LabelKind.PREFERRED] = resource.preferred_labels
    return found
