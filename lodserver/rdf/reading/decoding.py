"""From text however it was saved to UTF-8 with Unix line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from lodserver.errors import InputError
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.streams import chunks_of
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
_CHUNK_BYTES = 1 << 20
_LOOKED_AT = 1 << 18  # How many characters at the start tell what kind of text a file is.
# The strings of Turtle. Those in three quotation marks may run over lines.
_QUOTED = re.compile(r"(\"{3}|'{3}).*?\1|\"(?:[^\"\\\r\n]|\\.)*+\"", re.DOTALL)
_IN_APOSTROPHES = re.compile(r"'(?:[^'\\\r\n]|\\.)*+'")
# For each line end other than LF, the pattern that finds it.
_RETURNS = {"\r\n": re.compile(r"\r+\n"), "\r": re.compile(r"\r+\n|\r")}

# Signs that a text read as Windows-1252 is in another code page: Western text has none of these.
_FOREIGN = re.compile(
    r"[\ufffd¤¦¨¬¯¸ƒˆ˜‡]|[^\x00-\x7f]{4}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[a-z][¹¼¾][a-z ]"
    r"|[A-Za-zšž][‚„†‰‹›€•¡¢£¥§©ª«±³µ¶º»¿÷™”“][a-z]|\b[Ÿš†Š][a-z]*[Ÿ†Š]|[a-z]Ÿ"
)
_WESTERN = frozenset(
    {"af", "br", "ca", "da", "de", "en", "es", "et", "eu", "fi", "fo", "fr", "ga", "gd", "gl"}
    | {"id", "is", "it", "la", "lb", "ms", "nb", "nl", "nn", "no", "oc", "pt", "rm", "sq", "sv"}
)
# The language tag of a text that is not all ASCII, in Turtle or in XML.
_TAGGED = re.compile(
    r'[^\x00-\x7f][^"\n]{0,500}"@([a-z]{2})\b|lang="([a-z]{2})\b[^<]{0,500}[^\x00-\x7f]'
)
_CHANCE_UTF8_SHARE = 0.02  # So much of a legacy file's high bytes may be UTF-8 by chance.
_BINARY_WITHIN = 1024  # A binary file has a NUL among its first so many bytes.


def as_utf8(
    file: InputFile, scratch: Path, options: ReadOptions, warn: Callable[[str], None]
) -> InputFile:
    """A copy of `file` in `scratch`, as UTF-8 with Unix line ends and no byte-order mark."""
    encoding = _marked_encoding(file.head()) or _unmarked_encoding(file, options, warn)
    start = next(_decoded_chunks(file, encoding), "")
    _check_is_text(file, start)
    line_end = _line_end(start)
    with scratch_file(scratch) as target:
        for text in _with_unix_line_ends(_decoded_chunks(file, encoding), line_end):
            target.write(text.encode())
    plain_utf8 = encoding == "utf-8" and not start.startswith("\ufeff")
    return replace(file, path=Path(target.name), line_end=line_end, plain_utf8=plain_utf8)


def _check_is_text(file: InputFile, start: str) -> None:
    """Refuses a file that is empty or binary. `start` is its first chunk."""
    if not start.strip("\ufeff\x1a \t\r\n") and file.path.stat().st_size < _CHUNK_BYTES:
        raise InputError(file.name, "the file is empty. Export or download it again.")
    if "\0" in start[:_BINARY_WITHIN] and "\0" in _IN_APOSTROPHES.sub("", _outside_quotes(start)):
        raise InputError(file.name, "this is not a text file. Export the data as RDF or CSV.")


def _outside_quotes(start: str) -> str:
    return _QUOTED.sub("", start[:_LOOKED_AT])


def _line_end(start: str) -> str:
    """How the lines of a file end: LF, CRLF or CR."""
    # A return inside a quoted text is data, unless the file's own lines end that way.
    match = re.search(r"\r*\n|\r", _outside_quotes(start))
    if not match:
        match = re.search(r"\r*\n", start)
    if not match:
        return "\n"
    return match[0][-2:]


def _with_unix_line_ends(chunks: Iterator[str], line_end: str) -> Iterator[str]:
    """The chunks with LF for `line_end`, and without a byte-order mark or closing padding."""
    returns = _RETURNS.get(line_end)
    # The end of a chunk may be half a line end, or the file's padding, so it waits for the next.
    held_back = ""
    for number, chunk in enumerate(chunks):
        if number == 0:
            chunk = chunk.lstrip("\ufeff")
        text = held_back + chunk
        body = text.rstrip("\r\x1a\0")
        held_back = text[len(body) :]
        if returns:
            body = returns.sub("\n", body)
        yield body


def glimpse(file: InputFile) -> str:
    """The beginning of a file, decoded well enough to tell what kind it is."""
    head = file.head(1 << 16)
    encoding = _marked_encoding(head) or "utf-8"
    return _tidied(head.decode(encoding, errors="replace"))


def _tidied(text: str) -> str:
    """The text without a byte-order mark, and with LF for every line end."""
    return re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that the first bytes show, by a byte-order mark or by the zeros of UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if re.match(rb"(?:[\t-~]\0){2}", head):
        return "utf-16-le"
    if re.match(rb"(?:\0[\t-~]){2}", head):
        return "utf-16-be"
    return None


def _unmarked_encoding(file: InputFile, options: ReadOptions, warn: Callable[[str], None]) -> str:
    """The encoding of a file whose first bytes do not show it. Valid UTF-8 is read as that."""
    declared = options.encoding or _declared_encoding(file)
    try:
        is_ascii = _is_ascii(file)
    except InputError as error:
        if declared:
            return declared
        if b"\0" in file.head(_BINARY_WITHIN):
            return "latin-1"  # It takes any byte, so that a binary file can be named as such.
        if options.strict or not _is_western(file.path.read_bytes()):
            raise
        warn(
            f"{file.name}, line {error.line}: the file is not UTF-8, and was read as Windows-1252. "
            "If letters come out wrong, name its encoding with --encoding."
        )
        return "cp1252"
    if declared and is_ascii:
        return declared
    if declared and not options.encoding:
        warn(f"{file.name}: the file declares {declared} but is UTF-8, and was read as that.")
    return "utf-8"


def _is_ascii(file: InputFile) -> bool:
    """Whether the file is all ASCII. It is read to its end, to raise if it is not even UTF-8."""
    is_ascii = True
    for chunk in _decoded_chunks(file, "utf-8"):
        if not chunk.isascii():
            is_ascii = False
    return is_ascii


def _declared_encoding(file: InputFile) -> str | None:
    """The legacy encoding that an XML declaration names, if it names one."""
    match = _DECLARATION.match(file.head())
    if not match:
        return None
    written = match[1].decode()
    try:
        "<".encode(written)  # Fails for a codec that is not for text, such as base64.
        name = codecs.lookup(written).name
    except (LookupError, UnicodeError):
        raise InputError(file.name, f"the encoding {written} is unknown. {_ASK}", 1) from None
    if name.startswith("utf") or name == "ascii":
        return None
    if name == "iso8859-1" and not re.search(b"[\x81\x8d\x8f\x90\x9d]", file.path.read_bytes()):
        return "cp1252"  # Windows programs say Latin-1 for it.
    return name


def _is_western(data: bytes) -> bool:
    """Whether the bytes are plausible as Western European text in Windows-1252."""
    utf8_letters = re.findall(r"[^\x00-\x7f\ufffd]", data.decode(errors="replace"))
    high_bytes = re.findall(rb"[\x80-\xff]", data)
    if len(utf8_letters) > len(high_bytes) * _CHANCE_UTF8_SHARE:
        return False  # Partly UTF-8: either reading would garble the other part.
    text = data.decode("cp1252", errors="replace")
    if _FOREIGN.search(text):
        return False
    languages = {in_turtle or in_xml for in_turtle, in_xml in _TAGGED.findall(text)}
    return languages <= _WESTERN


def _decoded_chunks(file: InputFile, encoding: str, advice: str = _ASK) -> Iterator[str]:
    """The text of a file, piece by piece. A byte that does not fit is an error with `advice`."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    with file.path.open("rb") as stream:
        try:
            for chunk in chunks_of(stream, _CHUNK_BYTES):
                text = decoder.decode(chunk)
                yield text
                line += text.count("\n")
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            byte = error.object[error.start]
            problem = f"the byte 0x{byte:02X} is not {encoding.upper()}. {advice}"
            raise InputError(file.name, problem, line) from None


def read_small_text(path: Path) -> str:
    """The text of a file that people write themselves, in UTF-8 or a marked encoding."""
    file = InputFile(path.name, path, path)
    encoding = _marked_encoding(file.head()) or "utf-8"
    return _tidied("".join(_decoded_chunks(file, encoding, "Save it as UTF-8.")))
