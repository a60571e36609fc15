"""Preparing Turtle and its relatives for the parser."""

import mmap
import re

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_NESTING
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.streams import line_at
from lodserver.rdf.reading.unpacking import InputFile

# Strings, comments and escapes, within which a bracket or an IRI is only text.
_OPAQUE = (
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"""'
    r"|'''(?:[^'\\]++|\\.|'(?!''))*+'''"
    r'|"(?:[^"\\\n]++|\\.)*+"'
    r"|'(?:[^'\\\n]++|\\.)*+'"
    r"|#[^\n]*+|\\."
)
# What `repair` may mend: an IRI, a language tag or a byte-order mark.
_SLIPS = re.compile(
    rf"{_OPAQUE}|<(?P<iri>[^<>\n]*+)>|(?<=[\"'])@(?P<language>[A-Za-z][\w-]*+)|(?P<mark>\ufeff)"
)
# Each match skips everything up to the next bracket.
_BRACKETS = re.compile(
    rf"(?:[^\"'#\\<>\[\](){{}}]++|{_OPAQUE}|<[^<>\n]*+>)*+(<<|>>|.|\Z)".encode(), re.DOTALL
)


def check_structure(file: InputFile) -> None:
    """Refuses a file whose brackets or quoted triples nest too deep."""
    depth = 0
    position = 0
    with file.path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data:
        while position < len(data):
            bracket, position = _next_bracket(data, position)
            if bracket in (b"[", b"(", b"{", b"<<"):
                depth += 1
            elif bracket in (b"]", b")", b"}", b">>"):
                depth -= 1
            if depth > MAX_NESTING:
                problem = f"brackets nest deeper than the limit of {MAX_NESTING}. Name the nodes."
                raise InputError(file.name, problem, line_at(data, position))


def _next_bracket(data: mmap.mmap, position: int) -> tuple[bytes, int]:
    """The first bracket from `position` on, and the position after it."""
    match = _BRACKETS.match(data, position)
    assert match
    return match[1], match.end()


def repair(file: InputFile, repairs: Repairs) -> None:
    """Mends the IRIs and language tags in `file` itself, which is the reader's own copy."""
    text = file.path.read_bytes().decode()
    line = 1
    counted_up_to = 0

    def mend(match: re.Match[str]) -> str:
        nonlocal line, counted_up_to
        line += text.count("\n", counted_up_to, match.start())
        counted_up_to = match.start()
        # Text that lost its closing bracket is a syntax error, not an IRI with spaces.
        if match["iri"] and " ;" not in match["iri"]:
            return f"<{repairs.iri(match['iri'], line)}>"
        if match["language"]:
            return "@" + repairs.language(match["language"], line)
        if match["mark"]:
            return ""  # Files that were joined have a byte-order mark in their middle.
        return match[0]

    file.path.write_bytes(_SLIPS.sub(mend, text).encode())
