"""ISBNs, which people write with or without hyphens, and with ten digits or thirteen."""

import re
from itertools import cycle

_ISBN = re.compile(r"(?<![\w-])(?:97[89][- ]?)?\d(?:[-‐–]?\d){8}[-‐–]?[\dXx](?![\w-])")


def closed_up(text: str) -> str:
    """The text with the hyphens taken out of each ISBN."""
    return _ISBN.sub(lambda match: _digits(match[0]), text)


def isbns_in(text: str) -> list[str]:
    """Each ISBN in the text, in both its lengths if it has two."""
    found = []
    for written in _ISBN.findall(text):
        isbn = _digits(written)
        found.append(isbn)
        if len(isbn) == 10:
            found.append(_with_thirteen_digits(isbn[:9]))
        elif isbn.startswith("978"):
            found.append(_with_ten_digits(isbn[3:12]))
    return found


def _digits(isbn: str) -> str:
    return re.sub(r"[^\dx]", "", isbn.lower())


def _with_thirteen_digits(core: str) -> str:
    """The ISBN-13 for the nine digits that both lengths share."""
    digits = f"978{core}"
    total = sum(int(digit) * weight for digit, weight in zip(digits, cycle((1, 3))))
    check_digit = -total % 10
    return f"{digits}{check_digit}"


def _with_ten_digits(core: str) -> str:
    """The ISBN-10 for the nine digits that both lengths share."""
    total = sum(int(digit) * place for place, digit in enumerate(core, 1))
    check_digit = "0123456789x"[total % 11]
    return core + check_digit
