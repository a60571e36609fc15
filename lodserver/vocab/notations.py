"""Whether a vocabulary's notations are decimals, which sort digit by digit: 52.15 before 52.2."""

import re
from collections import defaultdict
from collections.abc import Collection

_FRACTION = re.compile(r"(\d+)\.(\d+)", re.ASCII)
# Running numbers also extend each other now and then, as 1 and 12 do.
_SHARE_THAT_EXTENDS = 0.3


def are_decimal(notations: Collection[str], pairs: Collection[tuple[str, str]]) -> bool:
    """True only where the data shows it. `pairs` are a parent's notation and its child's."""
    numbers = [notation for notation in notations if notation[:1].isdigit()]
    if len(numbers) * 2 <= len(notations):
        return False
    fractions: dict[str, set[str]] = defaultdict(set)
    for match in filter(None, map(_FRACTION.fullmatch, numbers)):
        fractions[match[1]].add(match[2])
    # A decimal has no zero at its end, so 3.9 beside 3.10 is a count.
    if any({"9", "10"} <= found for found in fractions.values()):
        return False
    extending = sum(
        child.startswith(parent) and parent[-1].isdigit() and child[len(parent) :][:1].isdigit()
        for parent, child in pairs
    )
    if pairs and extending >= _SHARE_THAT_EXTENDS * len(pairs):
        return True
    varied = [found for found in fractions.values() if len(set(map(len, found))) > 1]
    is_counting = any(len(part) > 1 and part[-1] == "0" for found in varied for part in found)
    return bool(varied) and not is_counting and len(set(map(len, fractions))) == 1
