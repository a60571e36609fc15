"""The hierarchy that lies in a classification's codes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lodserver.convert.table.apply.padded_codes import padded_parents

_RANGE = re.compile(r"([^\W_]+)\s?[-–_]\s?([^\W_]+)")
_SECTION = re.compile(r"(?:(?i:section|part) )?(?:[A-Z]{1,2}|[IVXL]+)\.?")
_ROMAN = re.compile(r"X{0,3}(?:IX|IV|V?I{0,3})\.?")
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,18})")
_WHOLE_NUMBER_AS_DECIMAL = re.compile(r"\d+\.0")
_FILLER = re.compile(r"[-./*+†]*(?:xx+|XX+)?$")
_MOST_RANGES = 2000
_ENOUGH_IDS = 12
_SEPARATORS = "./-_: "
_NEARLY_ALL = 0.9
_TWO_THIRDS = 2 / 3
_LEAST_PLACED_SHARE = 1 / 3  # Of all codes, those that must find a parent.
_FIRST_CHILD_SHARE = 0.7  # Of the first children, those whose codes must end in 0 or 1.


class Nesting(NamedTuple):
    """The parent of each code that has one, and how far to trust that."""

    parents: dict[str, str]
    is_likely: bool = False  # Without a person's word for it.
    is_running: bool = False  # The codes only count the rows.


def nesting_of(codes: Sequence[str], are_ids: bool = False) -> Nesting:
    """How the codes, in the order of their rows, stand below each other.

    Ids nest by chance more often than codes, and so need more to show for it.
    """
    codes = list(dict.fromkeys(codes))
    if codes and all(map(_WHOLE_NUMBER_AS_DECIMAL.fullmatch, codes)):
        return _nesting_as_whole_numbers(codes, are_ids)
    sections = _sections(codes)
    ranges = _ranges(codes)
    headings = {*sections.values(), *ranges}
    plain = [code for code in codes if code not in headings and _stem(code)]
    # A decimal classification may use nearly every number, but it starts with 000.
    is_running = _are_running(plain) and "000" not in plain
    parents = _prefix_parents(plain)
    parents |= _range_parents(ranges, plain, parents)
    by_zeros, are_padded = padded_parents(plain)
    if not plain:
        is_likely = all(low < high for low, high in ranges.values())  # 1-1 is no range.
    elif parents and not are_padded:
        is_likely = _fits(plain, parents, are_ids)
        if are_ids:
            parents = _without_round_numbers(parents)
    else:
        parents, is_likely = by_zeros | _decimal_parents(parents), are_padded
    is_likely = is_likely and not is_running
    if sections and not (is_likely and parents):
        return Nesting(sections, is_likely=True)
    return Nesting(sections | parents, is_likely, is_running)


def _nesting_as_whole_numbers(codes: list[str], are_ids: bool) -> Nesting:
    """How 1.0, 2.0 and 10.0 nest, which is how some programs write 1, 2 and 10."""
    nesting = nesting_of([code.removesuffix(".0") for code in codes], are_ids)
    parents = {f"{code}.0": f"{above}.0" for code, above in nesting.parents.items()}
    return nesting._replace(parents=parents)


@lru_cache(maxsize=1 << 16)
def _stem(code: str) -> str:
    """The code without what fills it up, as in 1., 113///, 00Axx and A17+."""
    if not any(map(str.isdigit, code)):
        return code.rstrip(".-/*")
    return _FILLER.sub("", code)


def _without_round_numbers(parents: dict[str, str]) -> dict[str, str]:
    """Among ids, 10000 stands apart from the others, and not below 1."""
    return {code: above for code, above in parents.items() if not code.startswith(f"{above}000")}


def _decimal_parents(parents: dict[str, str]) -> dict[str, str]:
    """Those that stand above decimals, as 621 and 621.3 do above 621.38."""
    return {code: above for code, above in parents.items() if re.fullmatch(r"\d+\.\d+", code)}


def _sections(codes: list[str]) -> dict[str, str]:
    """The letter or Roman numeral that each number stands below, where rows alternate so."""
    found = {}
    section = ""
    for code in codes:
        if _SECTION.fullmatch(code):
            section = code
        elif code[0].isdigit():
            if not section:
                return {}
            found[code] = section
    letters = sum(1 for code in codes if _SECTION.fullmatch(code))
    # If the letters come first, in a list of their own, the order says nothing.
    if len(set(found.values())) * 2 <= letters:
        return {}
    return found


def _ranges(codes: list[str]) -> dict[str, tuple[str, str]]:
    """The ends of codes such as 31-33. Empty if hyphens separate levels, as in 01, 01-01, 01-02."""
    ranges: dict[str, tuple[str, str]] = {}
    seen = set()
    for code in codes:
        match = _RANGE.fullmatch(code)
        if match and len(match[1]) == len(match[2]):
            are_alike = match[1].isdigit() == match[2].isdigit()
            if (
                match[1] > match[2]
                or match[1] in seen
                or not are_alike
                or len(ranges) > _MOST_RANGES
            ):
                return {}
            ranges[code] = (match[1], match[2])
        seen.add(code)
    return ranges


def _range_parents(
    ranges: dict[str, tuple[str, str]], codes: list[str], by_prefix: dict[str, str]
) -> dict[str, str]:
    """The narrowest range that holds each code or range, unless a code comes closer."""
    by_end = sorted(ranges, key=lambda code: ranges[code][1])
    narrowest_first = sorted(by_end, key=lambda code: ranges[code][0], reverse=True)
    known = set(codes)
    parents = {}
    for code, (low, high) in ranges.items():
        for stem in _beginnings(low, digits_nest=True):
            if stem in known and high.startswith(stem):
                parents[code] = stem
                break
    for code in (*codes, *ranges):
        first, last = ranges.get(code, (code, code))
        above = by_prefix.get(code) or parents.get(code, "")
        for candidate in narrowest_first:
            low, high = ranges[candidate]
            holds = low <= first and last[: len(high)] <= high and ranges.get(code) != (low, high)
            if holds and len(above) < len(low) <= len(first):
                parents[code] = candidate
                break
    return parents


def _are_running(codes: list[str]) -> bool:
    """Whether the codes are 1, 2, 3 … or c1, c2, c3 …, though a few may be missing."""
    matches = [_LAST_NUMBER.fullmatch(code) for code in codes]
    stems = {match[1] for match in matches if match}
    if len(stems) != 1 or not all(matches):
        return False
    numbers = [int(match[2]) for match in matches if match]
    if len(set(numbers)) < len(numbers):
        return False  # 01 and 001
    is_dense = len(numbers) * 2 > max(numbers) - min(numbers)
    # 1, 11, 12 … 2, 21 skips the tens, and is a hierarchy however full it is.
    skips_tens = max(numbers) > 20 and all(number % 10 for number in numbers if number > 9)
    return is_dense and not skips_tens


def _prefix_parents(codes: list[str]) -> dict[str, str]:
    """The longest other code that each code begins with."""
    by_stem = {_stem(code): code for code in codes}
    for code in codes:
        by_stem.setdefault(re.sub(r"([.-]0+)+$", "", code), code)  # 1.0 is above 1.1.
    digits_nest = not _last_parts_count(codes)
    parents = {}
    for code in codes:
        if _ROMAN.fullmatch(code):
            continue  # II is not below I.
        for stem in _beginnings(_stem(code), digits_nest):
            if by_stem.get(stem, code) != code:
                parents[code] = by_stem[stem]
                break
    return _without_circles(parents)


def _without_circles(parents: dict[str, str]) -> dict[str, str]:
    """1.0 and 1.0.0 both stand for 1, and must not be below each other."""
    return {code: above for code, above in parents.items() if parents.get(above) != code}


def _beginnings(code: str, digits_nest: bool) -> Iterator[str]:
    for end in range(len(code) - 1, 0, -1):
        if digits_nest or not code[end - 1 : end + 1].isdigit():
            yield code[:end]


def _last_parts_count(codes: list[str]) -> bool:
    """Whether 1.10 comes after 1.9, and not below 1.1."""
    dotted = {_stem(code).rpartition(".")[0] for code in codes}
    if any(code.isdigit() and code[:-1] in dotted for code in codes if len(code) > 1):
        return True  # If 1.1 is below 1, then 10 is not.
    siblings: dict[str, set[str]] = defaultdict(set)
    for code in codes:
        match = _LAST_NUMBER.fullmatch(_stem(code))
        if match:
            siblings[match[1]].add(match[2])
    counting = nesting = 0
    for stem, numbers in siblings.items():
        if any(number[:-1] in numbers for number in numbers):
            # Below two separators, or beside a ninth and a tenth, digits are one number.
            if _counts_past_nine(numbers) or (stem.count(".") > 1 and "9" in numbers):
                counting += 1
            else:
                nesting += 1
    return counting > nesting


def _counts_past_nine(numbers: set[str]) -> bool:
    highest = max(map(int, numbers))
    return "10" in numbers and len(numbers) > highest * _TWO_THIRDS


def _fits(codes: list[str], parents: dict[str, str], are_ids: bool) -> bool:
    """Whether so many of the longer codes have a parent that it cannot be chance."""
    shortest = min(map(_size, codes))
    longer = [code for code in codes if _size(code) > shortest or code in parents]
    placed = [code for code in longer if code in parents]
    separated = [code for code in placed if _is_separated(code, parents[code])]
    if len(separated) * 2 >= len(placed) > 0:
        in_more_parts = [code for code in longer if _size(code).parts > shortest.parts]
        return len(placed) * 2 >= len(in_more_parts)
    if len(placed) < len(longer) * _NEARLY_ALL:
        return False
    is_outline = _is_outline(codes, parents)
    if not all(code.isdigit() for code in codes):
        has_enough = len(placed) >= len(codes) * _LEAST_PLACED_SHARE
        return has_enough and (not are_ids or (is_outline and len(placed) > 2))
    is_ascending = all(int(one) < int(other) for one, other in pairwise(codes))
    if is_outline and not is_ascending:
        return True
    if are_ids and not _count_from_one(parents):
        return False
    return _children_start_at_one(parents)


def _count_from_one(parents: dict[str, str]) -> bool:
    """Whether many codes add one digit to their parent's, and hardly ever a 0, as ids would."""
    by_one_digit = [code for code, above in parents.items() if len(code) == len(above) + 1]
    with_zero = [code for code in parents if code.endswith("0")]
    has_tiers = bool(parents.keys() & set(parents.values()))
    is_regular = len(by_one_digit) >= max(len(parents) * _NEARLY_ALL, _ENOUGH_IDS)
    return has_tiers and is_regular and len(with_zero) <= 1


class _Size(NamedTuple):
    parts: int
    characters: int


def _size(code: str) -> _Size:
    parts = re.split(f"[{re.escape(_SEPARATORS)}]", _stem(code))
    return _Size(len(parts), len(_stem(code)))


def _is_separated(code: str, parent: str) -> bool:
    shared = len(re.sub(r"([.-]0+)+$", "", _stem(parent)))
    return _stem(code)[shared : shared + 1] in tuple(_SEPARATORS)


def _is_outline(codes: list[str], parents: dict[str, str]) -> bool:
    """Whether each code follows its parent, or something else that is below that parent."""
    path: list[str] = []
    known = set(codes)
    for code in codes:
        parent = parents.get(code)
        if parent not in known:
            path.clear()
        elif parent in path:
            del path[path.index(parent) + 1 :]
        else:
            return False
        path.append(code)
    return True


def _children_start_at_one(parents: dict[str, str]) -> bool:
    """Whether the first child mostly ends in 0 or 1, as it would not among arbitrary numbers."""
    first: dict[str, str] = {}
    for code in sorted(parents):
        first.setdefault(parents[code], code)
    only_tens = all(code.endswith("0") for code in parents)
    are_far_below = all(len(code) - len(above) > 2 for code, above in parents.items())
    if only_tens or are_far_below:
        return False
    return sum(code[-1] in "01" for code in first.values()) >= len(first) * _FIRST_CHILD_SHARE
