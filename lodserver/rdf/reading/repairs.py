"""Common slips in IRIs and language tags, mended and counted."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

from lodserver.errors import InputError, some_of

_BREAKS_AN_IRI = re.compile(r'[ "{}|^`]|%(?![0-9A-Fa-f]{2})')
# A no-break space is valid, so it is escaped only in an IRI that needs mending anyway.
_UNFIT_FOR_IRI = re.compile(_BREAKS_AN_IRI.pattern + r"|\u00a0")
_TURTLE_TAG = re.compile(r"[A-Za-z]+(-[A-Za-z0-9]+)*")


@lru_cache(maxsize=1024)
def is_language_tag(text: str) -> bool:
    """Whether `text` is a well-formed language tag."""
    try:
        ox.Literal("", language=text)
    except ValueError:
        return False
    return True


def _with_private_end(tag: str) -> str:
    """The tag with its ill-formed end made private, so that it stays distinct: `es-x-a`."""
    parts = tag.split("-")
    cut = len(parts) - 1
    while cut > 0 and not is_language_tag("-".join([*parts[:cut], "x", "a"])):
        cut -= 1
    sound = parts[:cut]
    private = []
    for part in parts[cut:]:
        private += re.findall(r".{1,8}", part)  # No subtag may be longer.
    if sound and private == ["x"]:
        return "-".join(sound)
    return "-".join([*sound, "x", *private])


@dataclass
class _Tally:
    """How often one kind of slip was mended, and the first time."""

    first_line: int
    example: str
    count: int = 0


class Repairs:
    """Mends the slips of one file and counts them, or refuses them if `strict`.

    A `line` of 0 stands for one that is not known.
    """

    def __init__(self, file: str, strict: bool) -> None:
        self._file = file
        self._strict = strict
        self._tallies: dict[str, _Tally] = {}  # By the kind of slip.
        self._left_out: dict[str, None] = {}  # A set that keeps its order.

    def iri(self, text: str, line: int) -> str:
        """The IRI without spaces around it, and with escapes for what an IRI cannot hold."""
        mended = text.strip()
        if _BREAKS_AN_IRI.search(mended):
            mended = _UNFIT_FOR_IRI.sub(lambda match: quote(match[0]), mended)
        return self._note("IRI", text, mended, line)

    def language(self, text: str, line: int) -> str:
        """The language tag with hyphens for underscores, and any ill-formed end made private."""
        mended = text.strip().replace("_", "-")
        if _TURTLE_TAG.fullmatch(mended) and not is_language_tag(mended):
            mended = _with_private_end(mended)
        return self._note("language tag", text, mended, line)

    def _note(self, kind: str, text: str, mended: str, line: int) -> str:
        """Returns `mended`, and counts a repair if that differs from `text`."""
        if mended == text:
            return mended
        if self._strict:
            problem = f"the {kind} '{text}' is not valid. Write '{mended}', or leave out --strict."
            raise InputError(self._file, problem, line)
        if kind not in self._tallies:
            self._tallies[kind] = _Tally(line, f"'{text}' became '{mended}'")
        self._tallies[kind].count += 1
        return mended

    def leave_out(self, key: str) -> None:
        """Notes a JSON-LD key that stands for no property."""
        if self._strict:
            problem = f"the key '{key}' is not in the @context. Add it, or leave out --strict."
            raise InputError(self._file, problem)
        self._left_out[key] = None

    def report(self, warn: Callable[[str], None]) -> None:
        """Gives one warning for the keys that were left out, and one for each kind of slip."""
        if self._left_out:
            listed = some_of([f"'{key}'" for key in self._left_out])
            warn(f"{self._file}: left out {listed}, as not in the @context.")
        for kind, tally in self._tallies.items():
            kinds = kind if tally.count == 1 else f"{kind}s"
            first = "first"
            if tally.first_line:
                first += f" on line {tally.first_line}"
            warn(f"{self._file}: repaired {tally.count:,} {kinds}, {first}: {tally.example}.")
