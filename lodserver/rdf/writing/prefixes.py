"""Short names for IRIs."""

import re
from collections.abc import Mapping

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
        name, spelling = self.spellings[iri]
        return (name, spelling[len(name) + 1 :]) if name else None


class _Spellings(dict[str, tuple[str, str]]):
    """For an IRI or blank node, the prefix that it needs, if any, and how Turtle writes it."""

    def __init__(self, by_namespace: Mapping[str, str]) -> None:
        self._by_namespace = by_namespace

    def __missing__(self, node: str) -> tuple[str, str]:
        namespace, local = split_iri(node)
        if (name := self._by_namespace.get(namespace)) and _LOCAL.fullmatch(local):
            found = name, f"{name}:{local}"
        else:
            found = "", node if node.startswith("_:") else f"<{node}>"
        if len(self) >= _MOST_SPELLINGS:
            self.clear()
        self[node] = found
        return found
