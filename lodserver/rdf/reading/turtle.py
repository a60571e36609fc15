"""Preparing Turtle and its relatives for the parser."""

import mmap
import re

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_NESTING
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.unpacking import InputFile

_OPAQUE = (
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"""'
    r"|'''(?:[^'\\]++|\\.|'(?!''))*+'''"
    r'|"(?:[^"\\\n]++|\\.)*+"'
    r"|'(?:[^'\\\n]++|\\.)*+'"
    r"|#[^\n]*+|\\."
)
_SLIPS = re.compile(
    rf"{_OPAQUE}|<(?P<iri>[^<>\n]*+)>|(?<=[\"'])@(?P<language>[A-Za-z][\w-]*+)|(?P<mark>\ufeff)"
)
# Each match skips everything up to the next bracket.
_BRACKETS = re.compile(
    rf"(?:[^\"'#\\<\[\]()]++|{_OPAQUE}|<[^<>\n]*+>)*+(<<|.|\Z)".encode(), re.DOTALL
)


def check_structure(file: InputFile) -> None:
    depth = 0
    with file.path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data:
        problem, position = "", 0
        while not problem and position < len(data):
            token, position = _next_bracket(data, position)
            depth += (token in (b"[", b"(")) - (token in (b"]", b")"))
            if token == b"<<":
                problem = "quoted triples (RDF-star) cannot be published. Use rdf:Statement."
            elif depth > MAX_NESTING:
                problem = f"brackets nest deeper than the limit of {MAX_NESTING}. Name the nodes."
        if problem:
            raise InputError(file.name, problem, data[:position].count(b"\n") + 1)


def _next_bracket(data: mmap.mmap, position: int) -> tuple[bytes, int]:
    match = _BRACKETS.match(data, position)
    assert match
    return match[1], match.end()


def repair(file: InputFile, repairs: Repairs) -> None:
    """Rewrites `file`, which is the reader's own copy."""
    text = file.path.read_bytes().decode()
    line, counted = 1, 0

    def mend(match: re.Match[str]) -> str:
        nonlocal line, counted
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if match["iri"]:
            # Text that lost its closing bracket is a syntax error, not an IRI with spaces.
            return match[0] if " ;" in match["iri"] else f"<{repairs.iri(match['iri'], line)}>"
        if match["language"]:
            return "@" + repairs.language(match["language"], line)
        return "" if match["mark"] else match[0]

    file.path.write_bytes(_SLIPS.sub(mend, text).encode())
