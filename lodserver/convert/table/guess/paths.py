"""Recognising paths such as `Plants > Trees`, and the mark between their terms."""

import re
from collections.abc import Sequence

from lodserver.convert.table.apply.levels import ARROW, path_steps

_OTHER_STEPS = (re.compile(r"\s*>\s*"), re.compile(r"\s+/\s+|\s*(?:::|\||\\)\s*"), re.compile("/"))


def path_mark(paths: Sequence[str]) -> str:
    """What stands between the terms of these paths, or "" if that is an arrow or nothing."""
    for mark in (ARROW, *_OTHER_STEPS):
        for match in filter(None, map(mark.search, paths)):
            if mark is ARROW:
                return ""
            is_spaced_slash = match[0].strip() == "/" and match[0] != "/"
            return " / " if is_spaced_slash else match[0].strip()
    return ""


def with_arrows(paths: Sequence[str]) -> list[str]:
    """A column of paths with ` > ` between their terms, whichever mark the column has there."""
    for mark in (ARROW, *_OTHER_STEPS):
        if any(map(mark.search, paths)):
            return [mark.sub(" > ", path) for path in paths]
    return list(paths)


def are_paths(texts: Sequence[str], forced: bool = False) -> bool:
    """Whether the texts are paths, and not terms such as "Age > 65" among others."""
    if forced:
        return any(len(path_steps(text)) > 1 for text in with_arrows(texts))
    if not any(map(ARROW.search, texts)):
        texts = [text.replace(">", " > ") for text in texts if "<" not in text]  # Not HTML.
    paths = [path_steps(text) for text in texts if text.strip()]
    longer = [path for path in paths if len(path) > 1]
    tops = {path[0] for path in paths if len(path) == 1}
    are_comparisons = all(path[-1][0].isdigit() for path in longer)
    if not longer or are_comparisons:
        return False
    return len(longer) * 2 > len(paths) or all(path[0] in tops for path in longer)
