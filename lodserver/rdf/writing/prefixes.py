"""Short names for IRIs."""

import re
from collections.abc import Mapping
from functools import lru_cache

from lodserver.rdf.namespaces import COMMON_PREFIXES, split_iri

# Narrower than Turtle and XML allow, so that one name serves both, and old parsers too.
_PREFIX = re.compile(r"(?!xml)[a-z][a-z0-9_-]*", re.IGNORECASE | re.ASCII)
_LOCAL = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*")
_MOST_SPELLINGS = 10_000


class Prefixes:
    """The common prefixes, and a vocabulary's own for the other namespaces."""

    def __init__(self, own: Mapping[str, str] | None = None) -> None:
        self._by_namespace = {namespace: name for name, namespace in COMMON_PREFIXES.items()}
        for name, namespace in (own or {}).items():
            if name not in COMMON_PREFIXES and _PREFIX.fullmatch(name):
                self._by_namespace.setdefault(namespace, name)
        self.namespaces = {name: namespace for namespace, name in self._by_namespace.items()}
        self.spellings = _Spellings(self._by_namespace)

    def shorten(self, iri: str) -> tuple[str, str] | None:
        """The prefix and local name of `iri`, or None if it has no short form."""
        prefix, spelling = self.spellings.of(iri)
        if not prefix:
            return None
        return prefix, spelling[len(prefix) + 1 :]


class _Spellings:
    """For an IRI or blank node, the prefix that it needs, or "", and how Turtle writes it."""

    def __init__(self, by_namespace: Mapping[str, str]) -> None:
        # This is asked for every term that is written, by all of a server's threads. The cache of
        # functools needs no lock for that, and is several times quicker than one of cachetools.
        @lru_cache(maxsize=_MOST_SPELLINGS)
        def spelling_of(node: str) -> tuple[str, str]:
            if node.startswith("_:"):
                return "", node
            namespace, local = split_iri(node)
            prefix = by_namespace.get(namespace)
            if prefix and _LOCAL.fullmatch(local):
                return prefix, f"{prefix}:{local}"
            return "", f"<{node}>"

        self.of = spelling_of

    def __getitem__(self, node: str) -> tuple[str, str]:
        return self.of(node)
