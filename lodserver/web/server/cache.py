"""Finished responses, cached as bytes within a fixed amount of memory."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

Headers = list[tuple[str, str]]

# Python's own bookkeeping for an entry, and for each of its strings.
_ENTRY_OVERHEAD = 700
_STRING_OVERHEAD = 60
_LARGEST_SHARE = 8
_REPEATED = frozenset(
    {"Cache-Control", "Content-Language", "Content-Security-Policy", "Content-Type", "Vary"}
    | {"Access-Control-Allow-Origin", "Access-Control-Expose-Headers", "X-Content-Type-Options"}
)


@lru_cache(maxsize=1024)
def _shared(header: tuple[str, str]) -> tuple[str, str]:
    """One copy of a header that many responses have."""
    return header


class Stored(NamedTuple):
    """A whole response, ready to be sent."""

    status: str
    headers: Headers
    body: bytes
    etag: str
    is_compressed: bool = (
        False  # The body is in gzip, and is decompressed each time that it is sent.
    )


class _Slot:
    """The variants of one URL."""

    __slots__ = ("size", "used", "variants", "varies")

    def __init__(self, varies: tuple[str, ...]) -> None:
        self.varies = varies  # Keys of the WSGI environment.
        self.variants: dict[Hashable, Stored] = {}
        self.size = 0
        self.used = False


class ResponseCache:
    """Responses by their URL and by the request headers that they vary by.

    When it is full, it evicts the oldest URL that was not asked for since it was last passed over.
    That way reading needs no lock, as it would in any cache of cachetools.
    """

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes = max_bytes
        self.size = 0
        self._slots: OrderedDict[Hashable, _Slot] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, url: Hashable, environ: Mapping[str, Any]) -> Stored | None:
        """The response for this request, if it is cached."""
        slot = self._slots.get(url)
        if slot is None:
            return None
        slot.used = True
        return slot.variants.get(tuple(map(environ.get, slot.varies)))

    def put(
        self,
        url: tuple[Any, ...],
        environ: Mapping[str, Any],
        varies: tuple[str, ...],
        stored: Stored,
    ) -> None:
        """Caches a response, unless it is too large. `varies` are keys of the WSGI environment."""
        variant = tuple(map(environ.get, varies))
        size = _ENTRY_OVERHEAD + len(stored.body) + sum(map(sys.getsizeof, (*url, *variant)))
        for position, (name, value) in enumerate(stored.headers):
            if name in _REPEATED:
                stored.headers[position] = _shared((name, value))
            else:
                stored.headers[position] = (sys.intern(name), value)
                size += _STRING_OVERHEAD + sys.getsizeof(value)
        if size * _LARGEST_SHARE > self.max_bytes:
            return
        with self._lock:
            slot = self._slots.setdefault(url, _Slot(varies))
            if slot.varies != varies or variant in slot.variants:
                return
            slot.variants[variant] = stored
            slot.size += size
            self.size += size
            self._make_room()

    def _make_room(self) -> None:
        while self.size > self.max_bytes:
            oldest, slot = next(iter(self._slots.items()))
            if slot.used and slot.size * _LARGEST_SHARE < self.max_bytes:
                slot.used = False
                self._slots.move_to_end(oldest)
            else:
                self.size -= self._slots.pop(oldest).size
