"""Reading XML safely: no external entities, and limits on expansion and nesting."""

import mmap
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple
from xml.parsers import expat

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_ENTITY_GROWTH, MAX_ENTITY_LENGTH, MAX_NESTING
from lodserver.rdf.reading.streams import line_at
from lodserver.rdf.reading.unpacking import InputFile

_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")
# A reference to an entity. Comments and CDATA match too, with no name, so that they are skipped.
_REFERENCE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|&([\w.:-]+);", re.DOTALL)


class _Entity(NamedTuple):
    text: str
    line: int  # Of its declaration.


class XmlReader:
    """An XML parser whose subclasses override `start`, `end`, `text` and `aside`.

    Names are given as they are written, or as "namespace local" if `namespaces` is set.
    """

    def __init__(self, file: InputFile, namespaces: bool = False) -> None:
        self.file = file
        self.depth = 0
        # How many more characters the file may expand to.
        self._allowance = 10**6 + MAX_ENTITY_GROWTH * file.path.stat().st_size
        self._entities: dict[str, _Entity] = {}
        self._skipped_lines = 0  # Blank ones at the start, which expat would refuse.
        separator = " " if namespaces else None
        parser = expat.ParserCreate("utf-8", separator)
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._declare
        parser.CommentHandler = self._comment
        parser.ProcessingInstructionHandler = self._instruction
        parser.SkippedEntityHandler = self._skip
        parser.EndDoctypeDeclHandler = self._end_doctype
        self._parser = parser

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Takes the start of an element."""

    def end(self, name: str) -> None:
        """Takes the end of an element."""

    def text(self, text: str) -> None:
        """Takes the text between two tags, or a piece of it."""

    def aside(self, markup: str) -> None:
        """Takes a comment or processing instruction, as it is written."""

    @property
    def line(self) -> int:
        """The line of the file that the parser has reached."""
        return self._parser.CurrentLineNumber + self._skipped_lines

    def error(self, problem: str) -> InputError:
        """An error at the present line, for the caller to raise."""
        return InputError(self.file.name, problem, self.line)

    def chunks(self) -> Iterator[None]:
        """Parses the file, pausing after each piece so that the caller can pass results on."""
        with self.file.path.open("rb") as stream:
            head = stream.read(1 << 16)
            chunk = head.lstrip()
            self._skipped_lines = head[: len(head) - len(chunk)].count(b"\n")
            try:
                while chunk:
                    self._parser.Parse(chunk, False)
                    yield
                    chunk = stream.read(1 << 16)
                self._parser.Parse(b"", True)
            except expat.ExpatError as error:
                raise self._in_words(error) from None
            yield

    def _in_words(self, error: expat.ExpatError) -> InputError:
        cause = expat.ErrorString(error.code)
        if cause in ("no element found", "unclosed token"):
            return self.error("the file ends too early. Export or copy it again.")
        if "amplification" in cause:
            return self._too_large()
        return self.error(f"the XML is not well-formed ({cause}). Correct it.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"elements nest deeper than the limit of {MAX_NESTING}. Flatten them.")
        if self._entities:
            self._spend(len(name) + sum(map(len, attributes.values())))
        self.start(name, attributes)

    def _end(self, name: str) -> None:
        self.end(name)
        self.depth -= 1

    def _text(self, text: str) -> None:
        self._spend(len(text))
        self.text(text)

    def _comment(self, text: str) -> None:
        self.aside(f"<!--{text}-->")

    def _instruction(self, target: str, data: str) -> None:
        if data:
            self.aside(f"<?{target} {data}?>")
        else:
            self.aside(f"<?{target}?>")

    def _spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            raise self._too_large()

    def _too_large(self) -> InputError:
        return self.error(
            f"entities expand the file beyond the limit of {MAX_ENTITY_GROWTH} times its size. "
            "Write them out."
        )

    def _declare(self, name: str, parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise self.error(
                f"the entity '{name}' is in another file, which is never read. Write its text here."
            )
        if parameter:
            name = f"%{name}"
        self._entities.setdefault(name, _Entity(value, self.line))

    def _end_doctype(self) -> None:
        self._check_lengths()
        self._check_references()

    def _check_lengths(self) -> None:
        """Refuses an entity that holds itself or expands too far.

        This waits for the end of the DTD, since an entity may refer to one that is declared later.
        """
        inner = {}
        for name, entity in self._entities.items():
            referred_to = re.findall(r"&([^;&]+);", entity.text)
            inner[name] = [other for other in referred_to if other in self._entities]
        try:
            in_order = list(TopologicalSorter(inner).static_order())
        except CycleError as error:
            _, circle = error.args
            raise self.error(f"the entity '{circle[0]}' holds itself. Correct it.") from None
        lengths: dict[str, int] = {}
        for name in in_order:
            entity = self._entities[name]
            lengths[name] = len(entity.text) + sum(lengths[other] for other in inner[name])
            if lengths[name] > MAX_ENTITY_LENGTH:
                problem = (
                    f"the entity '{name}' grows past the limit of {MAX_ENTITY_LENGTH:,} "
                    "characters. Write it out."
                )
                raise InputError(self.file.name, problem, entity.line)

    def _check_references(self) -> None:
        """Refuses a reference to an entity that is not declared.

        Beside an external DTD, expat would drop one from an attribute unnoticed.
        """
        declared = {name.encode() for name in (*self._entities, *_PREDEFINED)}
        with (
            self.file.path.open("rb") as stream,
            mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data,
        ):
            for name in _REFERENCE.findall(data):
                if name and name not in declared:
                    line = line_at(data, data.find(b"&%s;" % name))
                    raise InputError(self.file.name, _undeclared(name.decode()), line)

    def _skip(self, name: str, parameter: bool) -> None:
        raise self.error(_undeclared(name))


def _undeclared(name: str) -> str:
    return f"the entity '{name}' is not declared in this file. Declare it here."
