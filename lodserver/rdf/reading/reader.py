"""Recognises a file's syntax by its content, and gives its triples or says what is wrong."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from sys import intern
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF
from lodserver.rdf.reading import jsonld, rdfxml, turtle
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.repairs import Repairs
from lodserver.rdf.reading.streams import LineCounter
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Term, Triple, from_oxigraph, is_blank, is_iri

_HTML = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype\s+html|html|head|body|h1)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_XML = re.compile(rb"\s*<(?:[?!]|[\w.:-]+\s+[\w.:-]+\s*=|[\w.-]+>\s*<[\w.-]+>[^\s<]|rdf:RDF>)")
_JSON = re.compile(rb'\s*(?:\[\s*)*(?:\{\s*["}]|\]\s*\Z|\Z)')
_NO_BASE = "No scheme found in an absolute IRI"
_REIFIES = RDF.reifies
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
        self._quoted = 0  # Triples, in the file that was parsed last.

    def triples(self, given: InputFile) -> Iterator[Triple]:
        """The triples of one file. Raises an `InputError` that says what is wrong with it."""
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
        triples: Iterable[Triple]
        if _XML.match(head):
            normalised = rdfxml.normalise(file, self._scratch, repairs)
            file.path.unlink()
            file = replace(file, path=normalised)
            triples = rdfxml.restored(self._parse(file, ox.RdfFormat.RDF_XML))
        elif _JSON.match(head):
            jsonld.normalise(file, self._options.contexts)
            triples = jsonld.checked(self._parse(file, ox.RdfFormat.JSON_LD), file, repairs)
        else:
            triples = self._turtle_triples(file, repairs)
        empty = True
        for triple in triples:
            empty = False
            yield triple
        if empty:
            raise InputError(file.name, "the file holds no triples. Export it again, as RDF.")
        repairs.report(self._warn)
        if self._quoted:
            self._warn(
                f"{file.name}: its quoted triples (RDF-star) are read as rdf:Statement, "
                f"which every format can express: {self._quoted:,}."
            )
        file.path.unlink()

    def _turtle_triples(self, file: InputFile, repairs: Repairs) -> Iterable[Triple]:
        """The triples of Turtle or a relative of it. The file is mended only if it must be."""
        turtle.check_structure(file)
        sound = self._sound_turtle(file)
        if sound:
            return sound
        try:
            syntax = self._first_that_parses(file)
        except InputError:
            turtle.repair(file, repairs)
            syntax = self._first_that_parses(file)
        return self._parse(file, syntax)

    def _sound_turtle(self, file: InputFile) -> list[Triple]:
        """The triples of a small file that needs no repair, in one pass; none for any other."""
        if file.path.stat().st_size > _LARGEST_READ_AT_ONCE:
            return []
        blank_nodes = self._blank_nodes
        try:
            return list(self._parse(file, ox.RdfFormat.TRIG))
        except InputError:
            self._blank_nodes = blank_nodes
            return []

    def _first_that_parses(self, file: InputFile) -> ox.RdfFormat:
        """The syntax of the file. If none fits, the error is that of the one that got furthest."""
        errors = []
        for syntax in (ox.RdfFormat.TRIG, ox.RdfFormat.N_QUADS, ox.RdfFormat.N3):
            # N3 takes nearly anything, so a slip in Turtle would pass as a path or a rule.
            if syntax == ox.RdfFormat.N3 and file.suffix != ".n3":
                continue
            try:
                _exhaust(ox.parse(path=file.path, format=syntax, base_iri=self._options.base))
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
        """The triples of a prepared file. Its prefixes are noted once it has been read."""
        base = self._options.base
        # These parsers drop or keep a relative IRI without a word, so it is made to show.
        marks_relative = base is None and syntax in (ox.RdfFormat.JSON_LD, ox.RdfFormat.N3)
        if marks_relative:
            base = _STAND_IN_BASE
        lenient = syntax == ox.RdfFormat.JSON_LD
        parser = ox.parse(path=file.path, format=syntax, base_iri=base, lenient=lenient)
        triples = self._plain_triples(parser, file, syntax)
        if marks_relative:
            triples = _refusing_relative_iris(triples)
        try:
            yield from triples
        except SyntaxError as error:
            line = None
            if syntax == ox.RdfFormat.RDF_XML:
                line = self._failing_line(file)
            raise _syntax_error(file, error, line) from None
        except MemoryError:
            raise _too_long(file) from None
        except ValueError as error:
            raise InputError(file.name, f"{error}. Rewrite it in RDF 1.1.") from None
        usable = {name: iri for name, iri in parser.prefixes.items() if is_iri(iri)}
        self.prefixes = usable | self.prefixes

    def _plain_triples(
        self, quads: Iterable[Any], file: InputFile, syntax: ox.RdfFormat
    ) -> Iterator[Triple]:
        """The parser's quads as triples of plain values, with new names for the blank nodes."""
        is_n3 = syntax == ox.RdfFormat.N3
        names: dict[str, str] = {}
        self._quoted = 0
        for quad in quads:
            subject = quad.subject
            if type(subject) is ox.BlankNode:
                subject = self._blank_name(subject, names)
            else:
                subject = subject.value
            predicate = intern(quad.predicate.value)
            value = quad.object
            if type(value) is ox.BlankNode:
                value = self._blank_name(value, names)
            elif type(value) is ox.Triple:
                yield from self._reified(subject, predicate, value, names)
                continue
            else:
                value = from_oxigraph(value)
            if is_n3 and type(quad.graph_name) is ox.BlankNode:
                raise _rules_error(file)
            yield subject, predicate, value

    def _reified(
        self, subject: str, predicate: str, quoted: ox.Triple, names: dict[str, str]
    ) -> Iterator[Triple]:
        """A triple whose value is a quoted one, with an rdf:Statement in place of that."""
        self._quoted += 1
        statement = subject
        if predicate != _REIFIES:
            statement = self._blank_name(ox.BlankNode(), names)
            yield subject, predicate, statement
        yield statement, RDF.type, RDF.Statement
        for place, term in zip((RDF.subject, RDF.predicate, RDF.object), quoted, strict=True):
            if isinstance(term, ox.Triple):
                yield from self._reified(statement, place, term, names)
            elif isinstance(term, ox.BlankNode):
                yield statement, place, self._blank_name(term, names)
            else:
                yield statement, place, from_oxigraph(term)

    def _blank_name(self, node: ox.BlankNode, names: dict[str, str]) -> str:
        """A name that no other file's node has. `names` holds those given in this file."""
        if node.value not in names:
            self._blank_nodes += 1
            names[node.value] = f"_:b{self._blank_nodes}"
        return names[node.value]

    def _failing_line(self, file: InputFile) -> int | None:
        """The line at which the RDF/XML parser fails, which its own error does not say."""
        with LineCounter(io.FileIO(file.path)) as lines:
            try:
                _exhaust(ox.parse(lines, ox.RdfFormat.RDF_XML, base_iri=self._options.base))
            except SyntaxError:
                return lines.line
        return None


def _exhaust(parser: Iterable[object]) -> None:
    """Runs a parser to its end, only to see whether it fails."""
    deque(parser, maxlen=0)


def _refusing_relative_iris(triples: Iterable[Triple]) -> Iterator[Triple]:
    """Passes triples on until one has an IRI that was resolved against the stand-in base."""
    for triple in triples:
        for term in triple:
            if isinstance(term, str) and term.startswith(_STAND_IN_BASE):
                raise SyntaxError(_NO_BASE)
        yield triple


def _too_long(file: InputFile) -> InputError:
    problem = (
        "a text or IRI is longer than the limit of 16 MB. "
        "Look for a quotation mark that is never closed, or shorten it."
    )
    return InputError(file.name, problem)


def _rules_error(file: InputFile) -> InputError:
    return InputError(file.name, "N3 rules and formulas are not RDF. Take them out.")


def _syntax_error(file: InputFile, error: SyntaxError, line: int | None) -> InputError:
    """The parser's error, in words for the person who has to correct the file."""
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
    """The triples of a few lines of Turtle, in which the common prefixes need no declaration."""
    if not turtle:
        return []
    declared = "".join(f"@prefix {name}: <{iri}> . " for name, iri in COMMON_PREFIXES.items())
    names: dict[Term, str] = {}

    def plain(parsed: object) -> Any:
        term = from_oxigraph(parsed)
        if is_blank(term):
            return names.setdefault(term, f"_:m{len(names)}")
        return term

    quads = ox.parse(declared + turtle, ox.RdfFormat.TURTLE, base_iri=base)
    return [(plain(quad.subject), plain(quad.predicate), plain(quad.object)) for quad in quads]
