"""Reports in Markdown, as the summary of a pull request shows them."""

import re
from collections.abc import Sequence

from lodserver.cli.terminal import say

MOST_LINES = 50  # Of a list, since GitHub takes a summary of at most 1 MB.
_LONGEST_LINE = 400


def as_text(text: str) -> str:
    """The text on one line, so that nothing in it is markup, a mention or a link."""
    line = " ".join(text.split())[:_LONGEST_LINE]
    return re.sub(r"[\\`*_\[\]<>|&~$#!:@]|^[-+]|(?<=www)\.|(?<=\d)[.)](?= )", _reference, line)


def _reference(character: re.Match[str]) -> str:
    # Mentions are looked for in the finished page, and only a break in the word stops that.
    return "@&#8203;" if character[0] == "@" else f"&#{ord(character[0])};"


def say_list(heading: str, lines: Sequence[str], is_open: bool = False) -> None:
    """Prints a list that is folded away under its heading and its length."""
    start = "<details open>" if is_open else "<details>"
    say(f"{start}<summary>{as_text(heading)}: {len(lines):,}</summary>")
    say()
    for line in lines[:MOST_LINES]:
        say(f"- {as_text(line)}")
    if len(lines) > MOST_LINES:
        say(f"- … and {len(lines) - MOST_LINES:,} more")
    say("\n</details>\n")
