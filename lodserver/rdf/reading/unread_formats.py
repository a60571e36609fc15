"""Recognising the formats that publishers bring and lodserver does not read."""

import re
from typing import NamedTuple

from lodserver.errors import InputError

_SAVE_AS_RDF = "Open it in Protégé and save it as RDF/XML or Turtle, or use 'robot convert'."


class _Format(NamedTuple):
    start: re.Pattern[str]  # How a file in it begins, after any comments.
    problem: str


_COMMENTS = re.compile(r"(?:\s|[#!][^\n]*+)*+")
_FORMATS = (
    _Format(
        re.compile(r"version https://git-lfs\."),
        "this is a Git LFS pointer, and not the file itself. Run 'git lfs pull', or download it.",
    ),
    _Format(
        # Its header, or else a stanza after any lines of the header.
        re.compile(r"format-version: *\d|(?:[\w-]+: [^\n]*+\s++)*+\[(?:Term|Typedef)\]\s+id:"),
        f"this is the OBO format, which lodserver does not read. {_SAVE_AS_RDF}",
    ),
    _Format(
        re.compile(r"Prefix\s*\(\s*[\w.-]*:\s*=|Ontology\s*\(\s*(?:<|[A-Z]\w+\s*\()"),
        f"this is OWL functional syntax, which lodserver does not read. {_SAVE_AS_RDF}",
    ),
    _Format(
        re.compile(r"Prefix:\s*[\w.-]*:\s*<|Ontology:\s*(?:<|Class:|Import:|Annotations:)"),
        f"this is OWL Manchester syntax, which lodserver does not read. {_SAVE_AS_RDF}",
    ),
    _Format(
        re.compile(
            r"""
            [\[\s]* \{ (?!.*"@context")     # JSON that is no JSON-LD,
            (?=.*"uri"\s*:)                 # with the keys of a concept or scheme.
            (?=.*(?: "prefLabel"\s*:\s*\{ | "(?:notation|inScheme)"\s*:\s*\[ ))
            """,
            re.VERBOSE | re.DOTALL,
        ),
        "this is JSKOS, which lodserver does not read. Export it as RDF, or convert it with "
        "jskos-cli.",
    ),
)


def refuse_unread_format(name: str, head: bytes) -> None:
    """Raises an `InputError` with the way out, if a file starts as such a format does."""
    # All that counts is ASCII, so this does for UTF-16 too.
    text = head.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
    comments = _COMMENTS.match(text)
    start = comments.end() if comments else 0
    for format_ in _FORMATS:
        if format_.start.match(text, start):
            raise InputError(name, format_.problem)
