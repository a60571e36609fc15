"""From text however it was saved to UTF-8 with Unix line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from lodserver.errors import InputError
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile, scratch_file

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")
_ASK = "Save it as UTF-8, or name its encoding with --encoding (such as windows-1250 or macroman)."
_LOOKED_AT = 1 << 18
# The strings of Turtle. Those in three quotation marks may run over lines.
_QUOTED = re.compile(r"(\"{3}|'{3}).*?\1|\"(?:[^\"\\\r\n]|\\.)*+\"", re.DOTALL)
# For each way to end a line that is not ours, what stands for one.
_RETURNS = {"\r\n": re.compile(r"\r+\n"), "\r": re.compile(r"\r+\n|\r")}

# What Western text read as Windows-1252 does not contain, and other code pages read so do.
_FOREIGN = re.compile(
    r"[\ufffd¤¦¨¬¯¸ƒˆ˜‡]|[^\x00-\x7f]{4}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[a-z][¹¼¾][a-z ]"
    r"|[A-Za-zšž][‚„†‰‹›€•¡¢£¥§©ª«±³µ¶º»¿÷™”“][a-z]|\b[Ÿš†Š][a-z]*[Ÿ†Š]|[a-z]Ÿ"
)
_WESTERN = frozenset(
    {"af", "br", "ca", "da", "de", "en", "es", "et", "eu", "fi", "fo", "fr", "ga", "gd", "gl"}
    | {"id", "is", "it", "la", "lb", "ms", "nb", "nl", "nn", "no", "oc", "pt", "rm", "sq", "sv"}
)
_TAGGED = re.compile(
    r'[^\x00-\x7f][^"\n]{0,500}"@([a-z]{2})\b|lang="([a-z]{2})\b[^<]{0,500}[^\x00-\x7f]'
)


def as_utf8(
    file: InputFile, scratch: Path, options: ReadOptions, warn: Callable[[str], None]
) -> InputFile:
    encoding = _marked_encoding(file.head()) or _encoding(file, options, warn)
    first = next(_text(file, encoding), "")
    if not first.strip("\ufeff\x1a \t\r\n") and file.path.stat().st_size < 1 << 20:
        raise InputError(file.name, "the file is empty. Export or download it again.")
    if "\0" in first[:1024] and "\0" in _QUOTED.sub("", first[:_LOOKED_AT]):
        raise InputError(file.name, "this is not a text file. Export the data as RDF or CSV.")
    # A return inside a quoted text is data, unless the file's own lines end that way.
    line_end = re.search(r"\r*\n|\r", _QUOTED.sub("", first[:_LOOKED_AT])) or re.search(
        r"\r*\n", first
    )
    returns = _RETURNS.get(line_end[0][-2:] if line_end else "\n")
    with scratch_file(scratch) as target:
        held = ""
        for number, text in enumerate(_text(file, encoding)):
            text = held + (text if number else text.lstrip("\ufeff"))
            body = text.rstrip("\r\x1a\0")
            held = text[len(body) :]
            target.write((returns.sub("\n", body) if returns else body).encode())
    return replace(
        file,
        path=Path(target.name),
        line_end=line_end[0][-2:] if line_end else "\n",
        plain_utf8=encoding == "utf-8" and not first.startswith("\ufeff"),
    )


def glimpse(file: InputFile) -> str:
    """The beginning of a file, decoded well enough to tell what kind it is."""
    head = file.head(1 << 16)
    text = head.decode(_marked_encoding(head) or "utf-8", errors="replace")
    return re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if re.match(rb"(?:[\t-~]\0){2}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){2}", head) else None


def _encoding(file: InputFile, options: ReadOptions, warn: Callable[[str], None]) -> str:
    declared = options.encoding or _declared_encoding(file)
    try:
        plain = all([text.isascii() for text in _text(file, "utf-8")])  # noqa: C419
    except InputError as error:
        if declared:
            return declared
        if b"\0" in file.head(1024):
            return "latin-1"
        if options.strict or not _is_western(file.path.read_bytes()):
            raise
        warn(
            f"{file.name}, line {error.line}: the file is not UTF-8, and was read as Windows-1252. "
            "If letters come out wrong, name its encoding with --encoding."
        )
        return "cp1252"
    if declared and not plain and not options.encoding:
        warn(f"{file.name}: the file declares {declared} but is UTF-8, and was read as that.")
    return declared if declared and plain else "utf-8"


def _declared_encoding(file: InputFile) -> str | None:
    if not (match := _DECLARATION.match(file.head())):
        return None
    try:
        "<".encode(name := match[1].decode())
        name = codecs.lookup(name).name
    except (LookupError, UnicodeError):
        raise InputError(
            file.name, f"the encoding {match[1].decode()} is unknown. {_ASK}", 1
        ) from None
    if name.startswith("utf") or name == "ascii":
        return None
    if name == "iso8859-1" and not re.search(b"[\x81\x8d\x8f\x90\x9d]", file.path.read_bytes()):
        return "cp1252"  # Windows programs say Latin-1 for it.
    return name


def _is_western(data: bytes) -> bool:
    readable = re.findall(r"[^\x00-\x7f\ufffd]", data.decode(errors="replace"))
    if len(readable) * 50 > len(re.findall(rb"[\x80-\xff]", data)):
        return False  # Partly UTF-8: either reading would garble the other part.
    text = data.decode("cp1252", errors="replace")
    if _FOREIGN.search(text):
        return False
    return all((turtle or xml) in _WESTERN for turtle, xml in _TAGGED.findall(text))


def _text(file: InputFile, encoding: str, advice: str = _ASK) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    with file.path.open("rb") as stream:
        try:
            while chunk := stream.read(1 << 20):
                yield (text := decoder.decode(chunk))
                line += text.count("\n")
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            problem = (
                f"the byte 0x{error.object[error.start]:02X} is not {encoding.upper()}. {advice}"
            )
            raise InputError(file.name, problem, line) from None


def read_small_text(path: Path) -> str:
    """A file that people write themselves, such as a query, in UTF-8 or a marked encoding."""
    file = InputFile(path.name, path, path)
    text = "".join(_text(file, _marked_encoding(file.head()) or "utf-8", "Save it as UTF-8."))
    return re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
