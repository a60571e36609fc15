"""Years as title pages give them: in Roman numerals, or in English words."""

import re
from itertools import pairwise

_ROMAN = re.compile(r"M{0,2}(?:CM|CD|D?C{0,4})(?:XC|XL|L?X{0,4})(?:IX|IV|V?I{0,4})")
_VALUES = {"M": 1000, "D": 500, "C": 100, "L": 50, "X": 10, "V": 5, "I": 1}
_UNITS = "one two three four five six seven eight nine"
_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty-first"
)
_WORDS = {
    **{word: number for number, word in enumerate(f"{_UNITS} {_TEENS}".split(), 1)},
    **{word: number * 10 for number, word in enumerate(_TENS.split(), 2)},
    "fourty": 40,
}
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}


def roman(text: str) -> int | None:
    """The value of a Roman numeral, or None if the text is not one."""
    # Printers put stops and spaces between the groups, and a J for the last I.
    letters = re.sub(r"[ .,]", "", text).upper().replace("J", "I")
    if not letters or not _ROMAN.fullmatch(letters):
        return None
    values = [_VALUES[letter] for letter in letters]
    total = 0
    for value, following in pairwise([*values, 0]):
        if value < following:
            total -= value
        else:
            total += value
    return total


def spelled(text: str) -> int | None:
    """The year in "one thousand seven hundred and five" or "eighteen twelve", or else None."""
    hundreds = 0  # The value of the thousands and hundreds so far.
    group = 0  # The value of the words since then.
    for word in re.findall(r"[^\s,-]+", text.lower()):
        number = _WORDS.get(word)
        if word == "thousand" and not hundreds:
            hundreds = (group or 1) * 1000
            group = 0
        elif word == "hundred" and _can_count_hundreds(hundreds, group):
            hundreds += group * 100
            group = 0
        elif number and _continues(group, number):
            group += number
        elif number and not hundreds and 10 <= group <= 20 and number >= 10:  # "eighteen twelve"
            hundreds = group * 100
            group = number
        elif word not in ("and", "&"):
            return None
    if not hundreds:
        return None
    return hundreds + group


def _can_count_hundreds(hundreds: int, group: int) -> bool:
    """Whether "hundred" may follow, as it does "seventeen" or "one thousand seven"."""
    if not group:
        return False
    return not hundreds or (hundreds % 1000 == 0 and group < 10)


def _continues(group: int, number: int) -> bool:
    """Whether a number starts a group, or completes one as "five" does "seventy"."""
    is_tens = group >= 20 and group % 10 == 0
    return not group or (is_tens and number < 10)
