"""Short names for IRIs."""

import re
from collections.abc import Mapping

from lodserver.rdf.namespaces import COMMON_PREFIXES, split_iri

# Narrower than Turtle and XML allow, so that one name serves both, and old parsers too.
_PREFIX = re.compile(r"(?!xml)[a-z][a-z0-9_-]*", re.IGNORECASE | re.ASCII)
_LOCAL = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*")


class Prefixes:
    """The common prefixes, and a vocabulary's own for the other namespaces."""

    def __init__(self, own: Mapping[str, str] | None = None) -> None:
        self._by_namespace = {namespace: name for name, namespace in COMMON_PREFIXES.items()}
        for name, namespace in (own or {}).items():
            if name not in COMMON_PREFIXES and _PREFIX.fullmatch(name):
                self._by_namespace.setdefault(namespace, name)
        self.namespaces = {name: namespace for namespace, name in self._by_namespace.items()}

    def shorten(self, iri: str) -> tuple[str, str] | None:
        namespace, local = split_iri(iri)
        name = self._by_namespace.get(namespace)
        return (name, local) if name and _LOCAL.fullmatch(local) else None
