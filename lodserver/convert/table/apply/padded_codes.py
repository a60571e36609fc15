"""The hierarchy in codes that zeros fill up to one length: 03000000, 03100000, 03110000."""

import re
from collections.abc import Collection, Sequence

_CHECK_DIGIT = re.compile(r"(?<=\d{6})-\d$")
_DECIMAL = re.compile(r"\d{3}\.\d+")
_LONG_ENOUGH = 5  # Shorter numbers, such as 200 and 204, often only look so.
_STRAY_ZEROS_SHARE = 0.2  # So many codes may have a leading zero by chance.


def padded_parents(codes: Sequence[str]) -> tuple[dict[str, str], bool]:
    """The parent of each code that has one, and whether the codes are likely meant so."""
    numbers = [code for code in codes if any(map(str.isdigit, code))]
    by_digits, decimals = _whole_numbers(numbers)
    lengths = set(map(len, by_digits))
    if len(lengths) != 1 or not all(digits[-1:].isdigit() for digits in by_digits):
        return {}, False
    length = lengths.pop()
    cuts = _cuts(by_digits, length)
    parents = {}
    for code in numbers:
        digits = decimals.get(code) or _digits(code)
        for cut in (length, *reversed(cuts)):
            above = by_digits.get(_filled_up(digits, cut))
            if above and above != code:
                parents[code] = above
                break
    has_tiers = bool(parents.keys() & set(parents.values()))
    is_round = all(digits.endswith("0") for digits in by_digits)
    is_plausible = length >= _LONG_ENOUGH or (length > 2 and (has_tiers or is_round))
    return parents, is_plausible and len(parents) * 2 >= len(codes)


def _digits(code: str) -> str:
    return re.sub(r"[. -]", "", _CHECK_DIGIT.sub("", code))


def _whole_numbers(codes: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The codes by their digits, and the whole part of the few that have decimals: 621 of 621.3."""
    decimals = {code: code.partition(".")[0] for code in codes if _DECIMAL.fullmatch(code)}
    if len(decimals) == len(codes):
        decimals = {}
    return {_digits(code): code for code in codes if code not in decimals}, decimals


def _filled_up(digits: str, cut: int) -> str:
    return digits[:cut].ljust(len(digits), "0")


def _cuts(codes: Collection[str], length: int) -> list[int]:
    """The numbers of digits at which a level ends."""
    cuts: list[int] = []
    for cut in range(1, length):
        below = [code for code in codes if _filled_up(code, cut) != code]
        wanted = {_filled_up(code, cut) for code in below}
        found = sum(1 for code in wanted if code in codes)
        # Most codes would have a parent at the first digit by chance.
        needed = 1 if cut == 1 else 0.8
        if not wanted or found < len(wanted) * needed:
            continue
        # Where 01 to 09 are common, the level has a further digit.
        start = cuts[-1] if cuts else 0
        leading_zeros = sum(1 for code in below if not code[start:cut].strip("0"))
        if not cuts or leading_zeros <= max(1, len(below) * _STRAY_ZEROS_SHARE):
            cuts.append(cut)
    in_pairs = length % 2 == 0 and length - 2 in cuts and not {length - 1, length - 3} & set(cuts)
    if in_pairs and any(code[-1] != "0" for code in codes):
        return list(range(2, length, 2))
    return cuts
