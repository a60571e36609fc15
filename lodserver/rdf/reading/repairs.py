"""Common slips in IRIs and language tags, mended and counted."""

import re
from collections.abc import Callable
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

from lodserver.errors import InputError

_UNFIT_FOR_IRI = re.compile(r'[ "{}|^`\u00a0]|%(?![0-9A-Fa-f]{2})')
_TURTLE_TAG = re.compile(r"[A-Za-z]+(-[A-Za-z0-9]+)*")


@lru_cache(maxsize=1024)
def is_language_tag(text: str) -> bool:
    try:
        ox.Literal("", language=text)
    except ValueError:
        return False
    return True


def _with_private_end(tag: str) -> str:
    """`es-a` as `es-x-a`: what is ill-formed becomes private, so that the tag stays distinct."""
    parts = tag.split("-")
    sound = len(parts) - 1
    while sound and not is_language_tag("-".join([*parts[:sound], "x", "a"])):
        sound -= 1
    private = [piece for part in parts[sound:] for piece in re.findall(r".{1,8}", part)]
    if private == ["x"] and sound:
        return "-".join(parts[:sound])
    return "-".join([*parts[:sound], "x", *private])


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
        mended = text.strip().replace("_", "-")
        if _TURTLE_TAG.fullmatch(mended) and not is_language_tag(mended):
            mended = _with_private_end(mended)
        return self._note("language tag", text, mended, line)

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
