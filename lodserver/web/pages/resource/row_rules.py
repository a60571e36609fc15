"""What a release's properties mean for the rows of its pages: their roles and their order."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lodserver.rdf.model.roles import INVERSE_ROLES, LABEL_NODE_ROLES, Role
from lodserver.vocab.arrays import has_arrays
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import POSITIONS
from lodserver.web.pages.resource.rdfa import terms_with_supers
from lodserver.web.pages.resource.terms import INVERSE_ROWS

# The roles of links that may be stated from either end, each with its opposite.
BOTH_WAYS = INVERSE_ROLES | {Role.MEMBER: Role.MEMBER_OF, Role.MEMBER_OF: Role.MEMBER}
# For each role, the row in which its links stand on the page that they lead to.
ROWS_AT_TARGET = BOTH_WAYS | INVERSE_ROWS
_AMONG_OTHERS = POSITIONS[Role.TOP_CONCEPT_OF] - 1
_ANSWERS_CACHED = 256


class Position(NamedTuple):
    """Where a row stands on a page. Rows are sorted by this."""

    rank: int
    follows: bool  # Whether it has its rank from another property, which goes first.
    key: str


class RowRules:
    """The answers that all pages of a release ask for, each worked out once."""

    def __init__(self, release: Release, row_order: Sequence[str]) -> None:
        index = release.index
        self._schema = schema = index.schema
        self._row_order = row_order
        self.has_arrays = has_arrays(release)
        # The properties whose incoming links join the resource's own rows.
        self.inverted = [term for term in index.predicates if self._role(term) in ROWS_AT_TARGET]
        self.role = lru_cache(_ANSWERS_CACHED)(self._role)
        self.position = lru_cache(_ANSWERS_CACHED)(self._position)
        self.terms = lru_cache(_ANSWERS_CACHED)(partial(terms_with_supers, schema))

    def _role(self, predicate: str) -> str:
        """Its role, where a label node counts as its text and being superseded as a successor."""
        role = self._schema.role(predicate)
        if role == Role.SUPERSEDED_BY:
            return Role.SUCCESSOR
        return LABEL_NODE_ROLES.get(role, role)

    def _position(self, key: str) -> Position:
        """Where the row stands: as the setting `row_order` has it, and else as `HEADINGS`."""
        role = self._role(key)
        for listed in (key, role):
            if listed in self._row_order:
                # Below zero, and so before all rows that the setting does not list.
                rank = self._row_order.index(listed) - len(self._row_order)
                return Position(rank, listed != key, key)
        rank = POSITIONS.get(role, POSITIONS.get(key, _AMONG_OTHERS))
        return Position(rank, key not in POSITIONS, key)


_cached: WeakKeyDictionary[Release, RowRules] = WeakKeyDictionary()


def row_rules(release: Release, row_order: Sequence[str]) -> RowRules:
    """The rules for a release, whose dataset has the setting `row_order`."""
    rules = _cached.get(release)
    if rules is None:
        rules = RowRules(release, row_order)
        if release.is_stored:  # An external store may change.
            _cached[release] = rules
    return rules
