"""The text of a heading, from its subfields."""

from collections.abc import Sequence

from pymarc import Subfield

from lodserver.convert.common.text import tidy

SUBDIVISIONS = "vxyz"
SEPARATOR = " -- "
_ENDS_OF_SUBFIELD = tuple(",.:;(-")


def heading_parts(subfields: Sequence[Subfield], cut_at: str = SUBDIVISIONS) -> list[str]:
    """The main heading and each subdivision. A part starts at each subfield in `cut_at`."""
    parts: list[str] = []
    for code, value in subfields:
        text = tidy(value.replace("<<", "").replace(">>", ""))  # These enclose what is not sorted.
        if not text:
            continue
        if not parts or code in cut_at:
            parts.append(text)
        else:
            parts[-1] = _continued(parts[-1], code, text)
    return parts


def _continued(start: str, code: str, text: str) -> str:
    """A heading and its next subfield, with the punctuation that some libraries leave out."""
    if start.endswith(_ENDS_OF_SUBFIELD) or text.startswith("("):
        return f"{start} {text}"
    if code in "gq":
        return f"{start} ({text})"
    if code in "cd":
        return f"{start}, {text}"
    if code == "b" and set(text) <= set("IVXL.,"):  # As in Henry VIII.
        return f"{start} {text}"
    return f"{start}. {text}"
