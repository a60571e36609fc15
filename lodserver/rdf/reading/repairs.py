"""Common slips in IRIs and language tags, mended and counted."""

import re
from collections.abc import Callable
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

from lodserver.errors import InputError

_UNFIT_FOR_IRI = re.compile(r'[ "{}|^`\u00a0]|%(?![0-9A-Fa-f]{2})')


@lru_cache(maxsize=1024)
def is_language_tag(text: str) -> bool:
    try:
        ox.Literal("", language=text)
    except ValueError:
        return False
    return True


class Repairs:
    def __init__(self, file: str, strict: bool) -> None:
        self._file = file
        self._strict = strict
        self._found: dict[str, tuple[int, int, str]] = {}
        self._left_out: dict[str, None] = {}

    def iri(self, text: str, line: int) -> str:
        mended = text.strip()
        if re.search(r'[ "{}|^`]|%(?![0-9A-Fa-f]{2})', mended):
            mended = _UNFIT_FOR_IRI.sub(lambda match: quote(match[0]), mended)
        return self._note("IRI", text, mended, line)

    def language(self, text: str, line: int) -> str:
        return self._note("language tag", text, text.strip().replace("_", "-"), line)

    def _note(self, kind: str, text: str, mended: str, line: int) -> str:
        if mended != text:
            if self._strict:
                problem = (
                    f"the {kind} '{text}' is not valid. Write '{mended}', or leave out --strict."
                )
                raise InputError(self._file, problem, line)
            count, *first = self._found.get(kind, (0, line, f"'{text}' became '{mended}'"))
            self._found[kind] = (count + 1, *first)  # type: ignore[assignment]
        return mended

    def leave_out(self, key: str) -> None:
        """Notes a JSON-LD key that stands for no property."""
        if self._strict:
            problem = f"the key '{key}' is not in the @context. Add it, or leave out --strict."
            raise InputError(self._file, problem)
        self._left_out[key] = None

    def report(self, warn: Callable[[str], None]) -> None:
        if keys := [f"'{key}'" for key in self._left_out]:
            more = f" and {len(keys) - 5:,} more" if len(keys) > 5 else ""
            warn(f"{self._file}: left out {', '.join(keys[:5])}{more}, as not in the @context.")
        for kind, (count, line, example) in self._found.items():
            kinds = kind if count == 1 else f"{kind}s"
            first = f"first on line {line}" if line else "first"
            warn(f"{self._file}: repaired {count:,} {kinds}, {first}: {example}.")
