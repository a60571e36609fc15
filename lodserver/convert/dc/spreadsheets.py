"""What a spreadsheet and its users leave in a table: totals, units, and ids turned to numbers."""

import re
from decimal import Decimal

# The first cell of a row of totals.
_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|insgesamt|totaal|totale|summa|yhteensä) ?:?",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[\d\s.,%€$£+-]+")
# A cell below a heading that gives its unit or format, such as "(cm)" or "yyyy-mm-dd".
_UNIT = re.compile(
    r"\([^()]{1,20}\)|\[[^][]{1,20}\]|[%€$£#-]|y{4}(?:-mm(?:-dd)?)?"
    r"|units?|text|string|number|integer|date|years?|pages|count|[mc]m|k?g|[kmg]b|eur|usd",
    re.IGNORECASE,
)
_RULE = re.compile(r"[\s`=_-]*")
_SCIENTIFIC = re.compile(r"\d(?:[.,](?P<decimals>\d+))?E\+(?P<exponent>\d\d)", re.IGNORECASE)
_POINT_ZERO = re.compile(r"\d+[.,]0+")


def are_totals(cells: list[str]) -> bool:
    """Whether a row starts with a word such as "Total", and otherwise holds only figures."""
    filled = _filled(cells)
    if not filled or not _TOTAL.fullmatch(filled[0]):
        return False
    return all(_FIGURE.fullmatch(cell) for cell in filled[1:])


def are_units(cells: list[str]) -> bool:
    """Whether a row only says how its columns are filled in, as with "(text)" or "yyyy"."""
    return all(_UNIT.fullmatch(cell) for cell in _filled(cells))


def is_rule(cells: list[str]) -> bool:
    """Whether a row is only a line drawn across the table."""
    return all(_RULE.fullmatch(cell) for cell in cells)


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def is_rounded(cell: str) -> bool:
    """Whether a cell is a number with fewer digits than places, such as 1.23E+11."""
    match = _SCIENTIFIC.fullmatch(cell)
    if not match:
        return False
    return len(match["decimals"] or "") < int(match["exponent"])


def whole_numbers(ids: list[str]) -> list[str]:
    """A column of ids, with 1 for 1.00E+00. If all of them end in .0, that is dropped too."""
    all_end_in_zero = all(_POINT_ZERO.fullmatch(cell) for cell in _filled(ids))
    restored = []
    for cell in ids:
        is_exact = _SCIENTIFIC.fullmatch(cell) and not is_rounded(cell)
        if is_exact or (cell and all_end_in_zero):
            number = Decimal(cell.replace(",", "."))
            restored.append(f"{number.normalize():f}")
        else:
            restored.append(cell)
    return restored
