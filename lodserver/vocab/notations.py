"""Whether a vocabulary's notations are decimals, which sort digit by digit: 52.15 before 52.2."""

import re
from collections import defaultdict
from collections.abc import Collection

_FRACTION = re.compile(r"(\d+)\.(\d+)", re.ASCII)
# Running numbers also extend each other now and then, as 1 and 12 do.
_SHARE_THAT_EXTENDS = 0.3


def are_decimal(notations: Collection[str], pairs: Collection[tuple[str, str]]) -> bool:
    """Whether the data shows that the notations are decimals.

    Each of `pairs` is the notation of a parent with that of its child.
    """
    numbers = [notation for notation in notations if notation[:1].isdigit()]
    if len(numbers) * 2 <= len(notations):
        return False
    fractions = _fractions(numbers)
    # A decimal has no zero at its end, so 3.9 beside 3.10 is a count.
    if any({"9", "10"} <= found for found in fractions.values()):
        return False
    extending = sum(_adds_digits(parent, child) for parent, child in pairs)
    if pairs and extending >= _SHARE_THAT_EXTENDS * len(pairs):
        return True
    return _look_decimal(fractions)


def _fractions(numbers: list[str]) -> dict[str, set[str]]:
    """For each number before a point, those that follow the point."""
    fractions: dict[str, set[str]] = defaultdict(set)
    for number in numbers:
        match = _FRACTION.fullmatch(number)
        if match:
            whole, fraction = match.groups()
            fractions[whole].add(fraction)
    return fractions


def _adds_digits(parent: str, child: str) -> bool:
    """Whether the child's notation carries on its parent's number, as 521 does 52."""
    if not child.startswith(parent):
        return False
    added = child.removeprefix(parent)
    return parent[-1].isdigit() and added[:1].isdigit()


def _look_decimal(fractions: dict[str, set[str]]) -> bool:
    """Whether whole numbers of one length have fractions of several, none of them like 10."""
    varied: list[str] = []
    for found in fractions.values():
        if len(_lengths(found)) > 1:
            varied += found
    is_counting = any(len(fraction) > 1 and fraction.endswith("0") for fraction in varied)
    return bool(varied) and not is_counting and len(_lengths(fractions)) == 1


def _lengths(texts: Collection[str]) -> set[int]:
    return {len(text) for text in texts}
