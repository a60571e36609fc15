"""A resource among its neighbours, as SVG: those above it on the left, those below on the right."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.namespaces import OWL
from lodserver.rdf.roles import Role
from lodserver.vocab.cards import Card
from lodserver.web.pages.headings import Row
from lodserver.web.pages.markup import escape
from lodserver.web.rendering import Frame

MAX_IN_A_COLUMN = 6
_MOST_BESIDE = 3
_BOX_WIDTH, _BOX_HEIGHT = 208, 28
_ROW = 36
_GAP = 56  # Between columns.
_HEAD = 24  # Room for a column's heading.
_MOST_CHARACTERS = 26
# For each kind, the rows of its page that stand above, below and beside it.
_ROWS = {
    "concept": (Role.PARENT, Role.CHILD, Role.RELATED),
    "class": (Role.SUPERCLASS, Row.SUBCLASSES, OWL.equivalentClass),
    "property": (Role.SUPERPROPERTY, Row.SUBPROPERTIES, OWL.inverseOf),
}


class Neighbours(NamedTuple):
    heading: str
    cards: Sequence[Card]


def diagram(frame: Frame, card: Card, linked_in: Callable[[str], list[Card]]) -> Markup:
    """Empty for a resource without neighbours. `linked_in` gives those in a row of its page."""
    sides = []
    for row in _ROWS.get(card.kind, ()):
        in_use = frame.linker.naming.sorted(c for c in linked_in(row) if not c.deprecated)
        sides.append(Neighbours(frame.linker.heading(row), in_use))
    if not any(side.cards for side in sides):
        return Markup()
    return Markup(_Diagram(frame, card, *sides).svg())


class _Diagram:
    def __init__(
        self, frame: Frame, card: Card, above: Neighbours, below: Neighbours, beside: Neighbours
    ) -> None:
        self._frame = frame
        self._card = card
        self._above, self._below, self._beside = above, below, beside
        self._x = _BOX_WIDTH + _GAP + 1 if above.cards else 1
        rows = max(1, *(min(len(side.cards), MAX_IN_A_COLUMN) for side in (above, below)))
        self._y = _HEAD + (rows - 1) * _ROW // 2
        self._height = _HEAD + rows * _ROW
        self._parts: list[str] = []

    def svg(self) -> str:
        self._column(self._above, 1)
        self._column(self._below, self._x + _BOX_WIDTH + _GAP)
        self._parts.append(f'<g class="self">{self._box(self._card, self._x, self._y)}</g>')
        self._underneath(self._beside)
        width = self._x + _BOX_WIDTH + 1 + (_BOX_WIDTH + _GAP if self._below.cards else 0)
        label = self._frame.linker.naming.label(self._card).value
        name = self._frame.interface.gettext("{label} among its neighbours").format(label=label)
        size = "both-sides" if self._above.cards and self._below.cards else "one-side"
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram {size}" role="group" '
            f'aria-label="{escape(name)}" width="{width}" height="{self._height}" '
            f'viewBox="0 0 {width} {self._height}">{"".join(self._parts)}</svg>'
        )

    def _column(self, side: Neighbours, x: int) -> None:
        rows = min(len(side.cards), MAX_IN_A_COLUMN)
        top = self._y - (rows - 1) * _ROW // 2
        is_left = x < self._x
        start, end = (x + _BOX_WIDTH, self._x) if is_left else (self._x + _BOX_WIDTH, x)
        middle = _BOX_HEIGHT // 2
        lines = []
        for row in range(rows):
            heights = (top + row * _ROW + middle, self._y + middle)
            upper, lower = heights if is_left else heights[::-1]
            bend = start + _GAP // 2
            # The head points to the more general of the two.
            lines.append(f"M{end} {lower}C{bend} {lower} {bend} {upper} {start + 8} {upper}")
            lines.append(f"M{start} {upper}l8 -4v8z")
        self._list(side, x, top, MAX_IN_A_COLUMN, f'<path d="{"".join(lines)}"/>')

    def _underneath(self, side: Neighbours) -> None:
        top = self._y + _ROW + _HEAD + 10
        centre = self._x + _BOX_WIDTH // 2
        line = f'<path class="beside" d="M{centre} {self._y + _BOX_HEIGHT}V{top - _HEAD}"/>'
        self._list(side, self._x, top, _MOST_BESIDE, line)

    def _list(self, side: Neighbours, x: int, top: int, most: int, lines: str) -> None:
        """A heading and at most `most` rows, of which the last may count the rest."""
        if not side.cards:
            return
        shown = side.cards if len(side.cards) <= most else side.cards[: most - 1]
        heading = escape(side.heading)
        parts = [lines, _text(heading, x, top - _HEAD, ' class="heading" aria-hidden="true"')]
        for row, card in enumerate(shown):
            href = self._frame.linker.href(card.iri)
            parts.append(f'<a href="{href}">{self._box(card, x, top + row * _ROW)}</a>')
        if rest := len(side.cards) - len(shown):
            interface = self._frame.interface
            more = interface.gettext("and {count} more").format(count=interface.number(rest))
            parts.append(_text(more, x, top + len(shown) * _ROW, ' class="heading"'))
        self._height = max(self._height, top + min(len(side.cards), most) * _ROW)
        self._parts.append(f'<g role="group" aria-label="{heading}">{"".join(parts)}</g>')

    def _box(self, card: Card, x: int, y: int) -> str:
        linker = self._frame.linker
        label, language, _ = linker.naming.label(card)
        shown = _shortened(label)
        title = f"<title>{escape(label)}</title>" if shown != label else ""
        box = f'<rect x="{x}" y="{y}" width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}" rx="3"/>'
        return title + box + _text(escape(shown), x, y, linker.language_of(language))


def _text(html: str, x: int, y: int, attributes: str) -> str:
    """Centred in the box whose corner is at `x` and `y`."""
    return f'<text x="{x + _BOX_WIDTH // 2}" y="{y + 19}"{attributes}>{html}</text>'


def _shortened(label: str) -> str:
    """As much as fits into a box, judged by how wide its letters tend to be."""
    if len(label) <= _MOST_CHARACTERS // 2:
        return label
    used = 0.0
    for position, letter in enumerate(label):
        if unicodedata.east_asian_width(letter) in "WF":
            used += 2
        else:
            used += 1.3 if letter.isupper() else 1
        if used > _MOST_CHARACTERS + 1:
            return f"{label[: position - 1].rstrip()}…"
    return label
