"""The index of a whole site: which dataset to ask about an IRI, and the terms of them all."""

import re
import zlib
from collections.abc import Iterable
from functools import cached_property
from urllib.parse import unquote

from lodserver.rdf.storage import JSON_LIST, to_json
from lodserver.vocab.local import LocalIndex

# It has these tables beside those of `index.sql`, of which it fills the ones for search. There, a
# card's IRI is preceded by its dataset's id and a space.
SITE_TABLES = """
CREATE TABLE release (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, dataset TEXT);
-- The `address_key` of each IRI that a release describes, and of each end of its mappings.
CREATE TABLE described (key INTEGER, release INTEGER, PRIMARY KEY (key, release)) WITHOUT ROWID;
CREATE TABLE mapped (key INTEGER, release INTEGER, PRIMARY KEY (key, release)) WITHOUT ROWID;
-- The releases whose terms are here, each with the ids of its cards.
CREATE TABLE searched (name TEXT, dataset TEXT, first INTEGER, last INTEGER, is_current INTEGER);
CREATE TABLE word (word TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE INDEX card_local ON card (local);
"""
_ORIGIN = re.compile(r"^[^/]*//[^/?#]*")
_AFTER_PATH = re.compile(r"[?#].*", re.DOTALL)


def path_key(path: str) -> int:
    """A number that is equal for the decoded paths which may lead to one IRI."""
    plain = _AFTER_PATH.sub("", path).rstrip("/").replace("ark:/", "ark:")
    return zlib.crc32(plain.encode(errors="replace"))


def address_key(iri: str) -> int:
    """The `path_key` of an IRI, whatever its protocol and host."""
    return path_key(unquote(_ORIGIN.sub("", iri)))


class SiteIndex(LocalIndex):
    """Names datasets that may have an IRI: all that do, and seldom another."""

    def describing(self, iris: Iterable[str], paths: Iterable[str] = ()) -> list[str]:
        """The datasets of which a release may describe one of the IRIs, or one at these paths."""
        return self._datasets_in("described", [*map(address_key, iris), *map(path_key, paths)])

    def mapping(self, iris: Iterable[str]) -> list[str]:
        """The datasets of which a release may map from or to one of the IRIs."""
        return self._datasets_in("mapped", list(map(address_key, iris)))

    def _datasets_in(self, table: str, keys: list[int]) -> list[str]:
        query = (
            f"SELECT DISTINCT dataset FROM {table} CROSS JOIN release ON release.id = release "
            f"WHERE key IN {JSON_LIST}"
        )
        return self.column(query, to_json(keys))

    @cached_property
    def searched(self) -> set[str]:
        """The datasets whose latest release has its terms here. A large one is searched apart."""
        return set(self.column("SELECT dataset FROM searched WHERE is_current"))
