"""Recognises a file's syntax by its content, and gives its triples or says what is wrong."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from sys import intern
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.rdf.namespaces import COMMON_PREFIXES
from lodserver.rdf.reading import jsonld, rdfxml, turtle
from lodserver.rdf.reading.archived import read_archived as read_archived
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Triple, from_oxigraph, is_blank, is_iri

_HTML = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype\s+html|html|head|body|h1)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_XML = re.compile(rb"\s*<(?:[?!]|[\w.:-]+\s+[\w.:-]+\s*=|[\w.-]+>\s*<[\w.-]+>[^\s<]|rdf:RDF>)")
_JSON = re.compile(rb'\s*(?:\[\s*)*(?:\{\s*["}]|\]\s*\Z|\Z)')
_NO_BASE = "No scheme found in an absolute IRI"
_STAND_IN_BASE = "relative://iri/"
_LARGEST_READ_AT_ONCE = 8_000_000


class Reader:
    """Reads any number of files, keeping their blank nodes apart and collecting their prefixes."""

    def __init__(self, scratch: Path, options: ReadOptions, warn: Callable[[str], None]) -> None:
        self.prefixes: dict[str, str] = {}
        self._scratch = scratch
        self._options = options
        self._warn = warn
        self._blank_nodes = 0

    def triples(self, given: InputFile) -> Iterator[Triple]:
        if given.head(2) == b"PK":
            raise InputError(given.name, "this is an office document, not RDF. Export it as RDF.")
        file = as_utf8(given, self._scratch, self._options, self._warn)
        repairs = Repairs(file.name, self._options.strict)
        head = file.head()
        if _HTML.match(head):
            raise InputError(
                file.name,
                "this is an HTML page, not RDF: perhaps an error or login page saved in its place. "
                "Download the data file again.",
            )
        if _XML.match(head):
            syntax = ox.RdfFormat.RDF_XML
            decoded, file = file, replace(file, path=rdfxml.normalise(file, self._scratch, repairs))
            decoded.path.unlink()
        elif _JSON.match(head):
            syntax = ox.RdfFormat.JSON_LD
            jsonld.normalise(file, self._options.contexts)
        elif sound := self._sound_turtle(file):
            file.path.unlink()
            yield from sound
            return
        else:
            syntax = self._text_syntax(file, repairs)
        triples = self._parse(file, syntax)
        if syntax == ox.RdfFormat.JSON_LD:
            triples = jsonld.checked(triples, file, repairs)
        elif syntax == ox.RdfFormat.RDF_XML:
            triples = rdfxml.restored(triples)
        empty = True
        for triple in triples:
            empty = False
            yield triple
        if empty:
            raise InputError(file.name, "the file holds no triples. Export it again, as RDF.")
        repairs.report(self._warn)
        file.path.unlink()

    def _sound_turtle(self, file: InputFile) -> list[Triple]:
        """The triples of a small file that needs no repair, in one pass instead of two."""
        if file.path.stat().st_size > _LARGEST_READ_AT_ONCE:
            return []
        turtle.check_structure(file)
        blank_nodes = self._blank_nodes
        try:
            return list(self._parse(file, ox.RdfFormat.TRIG))
        except InputError:
            self._blank_nodes = blank_nodes
            return []

    def _text_syntax(self, file: InputFile, repairs: Repairs) -> ox.RdfFormat:
        turtle.check_structure(file)
        try:
            return self._first_that_parses(file)
        except InputError:
            turtle.repair(file, repairs)
            return self._first_that_parses(file)

    def _first_that_parses(self, file: InputFile) -> ox.RdfFormat:
        errors = []
        for syntax in (ox.RdfFormat.TRIG, ox.RdfFormat.N_QUADS, ox.RdfFormat.N3):
            # N3 takes nearly anything, so a slip in Turtle would pass as a path or a rule.
            if syntax == ox.RdfFormat.N3 and file.suffix != ".n3":
                continue
            try:
                deque(ox.parse(path=file.path, format=syntax, base_iri=self._options.base), 0)
            except SyntaxError as error:
                errors.append(error)
            except MemoryError:
                raise _too_long(file) from None
            except RuntimeError:
                raise _rules_error(file) from None
            else:
                return syntax
        furthest = max(errors, key=lambda error: (error.lineno or 0, error.offset or 0))
        raise _syntax_error(file, furthest, furthest.lineno)

    def _parse(self, file: InputFile, syntax: ox.RdfFormat) -> Iterator[Triple]:
        base = self._options.base
        # These parsers drop or keep a relative IRI without a word, so it is made to show.
        marks_relative = base is None and syntax in (ox.RdfFormat.JSON_LD, ox.RdfFormat.N3)
        parser = ox.parse(
            path=file.path,
            format=syntax,
            base_iri=_STAND_IN_BASE if marks_relative else base,
            lenient=syntax == ox.RdfFormat.JSON_LD,
        )
        is_n3 = syntax == ox.RdfFormat.N3
        names: dict[str, str] = {}
        try:
            for quad in parser:
                subject, value = quad.subject, quad.object
                triple: Any = (
                    self._name(subject, names) if type(subject) is ox.BlankNode else subject.value,
                    intern(quad.predicate.value),
                    self._name(value, names)
                    if type(value) is ox.BlankNode
                    else from_oxigraph(value),
                )
                if is_n3 and type(quad.graph_name) is ox.BlankNode:
                    raise _rules_error(file)
                if marks_relative and any(
                    isinstance(t, str) and t.startswith(_STAND_IN_BASE) for t in triple
                ):
                    raise SyntaxError(_NO_BASE)
                yield triple
        except SyntaxError as error:
            line = self._failing_line(file) if syntax == ox.RdfFormat.RDF_XML else None
            raise _syntax_error(file, error, line) from None
        except MemoryError:
            raise _too_long(file) from None
        except ValueError as error:
            raise InputError(file.name, f"{error}. Rewrite it in RDF 1.1.") from None
        usable = {name: iri for name, iri in parser.prefixes.items() if is_iri(iri)}
        self.prefixes = usable | self.prefixes

    def _name(self, node: ox.BlankNode, names: dict[str, str]) -> str:
        if node.value not in names:
            self._blank_nodes += 1
            names[node.value] = f"_:b{self._blank_nodes}"
        return names[node.value]

    def _failing_line(self, file: InputFile) -> int | None:
        with _LineCounter(file.path) as lines:
            try:
                deque(ox.parse(lines, ox.RdfFormat.RDF_XML, base_iri=self._options.base), 0)
            except SyntaxError:
                return lines.line
        return None


class _LineCounter(io.BufferedReader):
    """Hands over a line at a time, which shows where a parser stopped."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self.line = 0
        self._at_line_start = True

    def read(self, size: int | None = -1, /) -> bytes:
        self.line += self._at_line_start
        piece = self.readline(size)
        self._at_line_start = piece.endswith(b"\n")
        return piece


def _too_long(file: InputFile) -> InputError:
    problem = (
        "a text or IRI is longer than the limit of 16 MB. "
        "Look for a quotation mark that is never closed, or shorten it."
    )
    return InputError(file.name, problem)


def _rules_error(file: InputFile) -> InputError:
    return InputError(file.name, "N3 rules and formulas are not RDF. Take them out.")


def _syntax_error(file: InputFile, error: SyntaxError, line: int | None) -> InputError:
    if re.search(r"\?\S+ is not a valid RDF", error.msg) and file.suffix == ".n3":
        return _rules_error(file)
    if _NO_BASE in error.msg:
        problem = (
            "an IRI is relative, and the file sets no base. "
            "Say what it is relative to with --namespace, such as https://example.org/terms/."
        )
        return InputError(file.name, problem, line)
    cause = re.sub(r"^Parser error (at|between) [^:]*: ", "", error.msg).rstrip(".")
    cause = re.sub(r"[\x00-\x1f]", " ", cause)[:300]
    return InputError(file.name, f"syntax error: {cause}. Correct it and try again.", line)


def read_snippet(turtle: str, base: str) -> list[Triple]:
    """A few lines of Turtle, in which the common prefixes need no declaration."""
    declared = "".join(f"@prefix {name}: <{iri}> . " for name, iri in COMMON_PREFIXES.items())
    names: dict[str, str] = {}
    triples: list[Any] = []
    for quad in ox.parse(declared + turtle, ox.RdfFormat.TURTLE, base_iri=base) if turtle else ():
        terms: list[Any] = [from_oxigraph(term) for term in quad.triple]
        named = (names.setdefault(t, f"_:m{len(names)}") if is_blank(t) else t for t in terms)
        triples.append(tuple(named))
    return triples
