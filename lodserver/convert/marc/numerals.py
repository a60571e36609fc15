"""Years as title pages give them: in Roman numerals, or in English words."""

import re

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
    """Printers put stops and spaces between the groups, and a J for the last I."""
    letters = re.sub(r"[ .,]", "", text).upper().replace("J", "I")
    if not letters or not _ROMAN.fullmatch(letters):
        return None
    values = [_VALUES[letter] for letter in letters]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def spelled(text: str) -> int | None:
    """Reads "one thousand seven hundred and five", "seventeen hundred" and "eighteen twelve"."""
    total, group = 0, 0
    for word in re.findall(r"[^\s,-]+", text.lower()):
        number = _WORDS.get(word)
        if word == "thousand" and not total:
            total, group = (group or 1) * 1000, 0
        elif word == "hundred" and group and total % 1000 == 0 and (group < 10 or not total):
            total, group = total + group * 100, 0
        elif number and (not group or (group >= 20 and group % 10 == 0 and number < 10)):
            group += number
        elif number and not total and 10 <= group <= 20 and number >= 10:
            total, group = group * 100, number
        elif word not in ("and", "&"):
            return None
    return total + group if total else None
