"""Reading XML safely: no external entities, and limits on expansion and nesting."""

import mmap
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from xml.parsers import expat

from lodserver.errors import InputError
from lodserver.rdf.reading.options import MAX_ENTITY_GROWTH, MAX_ENTITY_LENGTH, MAX_NESTING
from lodserver.rdf.reading.unpacking import InputFile

_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")
_REFERENCE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|&([\w.:-]+);", re.DOTALL)


class XmlReader:
    """Subclasses override the handlers. Names are as written, or "namespace local" on request."""

    def __init__(self, file: InputFile, namespaces: bool = False) -> None:
        self.file = file
        self.depth = 0
        self._allowance = 10**6 + MAX_ENTITY_GROWTH * file.path.stat().st_size
        self._entities: dict[str, tuple[str, int]] = {}  # The text of each, and its line.
        self._skipped_lines = 0
        self._parser = parser = expat.ParserCreate("utf-8", " " if namespaces else None)
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._declare
        parser.CommentHandler = lambda text: self.aside(f"<!--{text}-->")
        parser.ProcessingInstructionHandler = lambda target, data: self.aside(
            f"<?{target} {data}?>" if data else f"<?{target}?>"
        )
        parser.SkippedEntityHandler = self._skip
        parser.EndDoctypeDeclHandler = self._end_doctype

    def start(self, name: str, attributes: dict[str, str]) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def aside(self, markup: str) -> None:
        """A comment or processing instruction, as it is written."""

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def error(self, problem: str) -> InputError:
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
                cause = expat.ErrorString(error.code)
                if cause in ("no element found", "unclosed token"):
                    raise self.error("the file ends too early. Export or copy it again.") from None
                if "amplification" in cause:
                    raise self._too_large() from None
                raise self.error(f"the XML is not well-formed ({cause}). Correct it.") from None
            yield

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
        self._entities.setdefault(f"%{name}" if parameter else name, (value, self.line))

    def _end_doctype(self) -> None:
        self._check_lengths()
        self._check_references()

    def _check_lengths(self) -> None:
        """Only now, since an entity may refer to one that is declared after it."""
        inner = {
            name: [other for other in re.findall(r"&([^;&]+);", text) if other in self._entities]
            for name, (text, _) in self._entities.items()
        }
        try:
            in_order = list(TopologicalSorter(inner).static_order())
        except CycleError as cycle:
            raise self.error(f"the entity '{cycle.args[1][0]}' holds itself. Correct it.") from None
        lengths: dict[str, int] = {}
        for name in in_order:
            text, line = self._entities[name]
            lengths[name] = len(text) + sum(lengths[other] for other in inner[name])
            if lengths[name] > MAX_ENTITY_LENGTH:
                problem = (
                    f"the entity '{name}' grows past the limit of {MAX_ENTITY_LENGTH:,} "
                    "characters. Write it out."
                )
                raise InputError(self.file.name, problem, line)

    def _check_references(self) -> None:
        """Beside an external DTD, expat drops an undeclared entity from an attribute unnoticed."""
        with (
            self.file.path.open("rb") as stream,
            mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as data,
        ):
            known = {b"", *(name.encode() for name in (*self._entities, *_PREDEFINED))}
            name = next((name for name in _REFERENCE.findall(data) if name not in known), None)
            if name:
                line = data[: data.find(b"&%s;" % name)].count(b"\n") + 1
                raise InputError(self.file.name, _undeclared(name.decode()), line)

    def _skip(self, name: str, parameter: bool) -> None:
        raise self.error(_undeclared(name))


def _undeclared(name: str) -> str:
    return f"the entity '{name}' is not declared in this file. Declare it here."
