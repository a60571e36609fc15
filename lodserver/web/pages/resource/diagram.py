"""A resource among its neighbours, as SVG: those above it on the left, those below on the right."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import OWL
from lodserver.vocab.cards import Card
from lodserver.web.pages.headings import Row
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rendering import Frame

MAX_IN_A_COLUMN = 6
_MOST_BESIDE = 3
_BOX_WIDTH, _BOX_HEIGHT = 208, 28
_ROW = 36
_GAP = 56  # Between columns.
_COLUMN = _BOX_WIDTH + _GAP
_MARGIN = 1  # Room for the outline of a box.
_HEAD = 24  # Room for a column's heading.
_MOST_CHARACTERS = 26
# For each kind, the rows of its page that stand above, below and beside it.
_ROWS = {
    "concept": (Role.PARENT, Role.CHILD, Role.RELATED),
    "class": (Role.SUPERCLASS, Row.SUBCLASSES, OWL.equivalentClass),
    "property": (Role.SUPERPROPERTY, Row.SUBPROPERTIES, OWL.inverseOf),
}


class Neighbours(NamedTuple):
    """The resources on one side, and the heading of their row as HTML."""

    heading: str
    cards: Sequence[Card]


def diagram(frame: Frame, card: Card, linked_in: Callable[[str], list[Card]]) -> Markup:
    """The SVG for a resource, or nothing if it has no neighbours.

    `linked_in` gives the resources that stand in a row of its page.
    """
    sides = []
    for row in _ROWS.get(card.kind, ()):
        in_use = [neighbour for neighbour in linked_in(row) if not neighbour.deprecated]
        if len(in_use) > 1:
            in_use.sort(key=frame.linker.sort_key)
        sides.append(Neighbours(frame.linker.heading(row), in_use))
    if not any(side.cards for side in sides):
        return Markup()
    return Markup(_Diagram(frame, card, *sides).svg())


class _Diagram:
    def __init__(
        self, frame: Frame, card: Card, above: Neighbours, below: Neighbours, beside: Neighbours
    ) -> None:
        self._frame = frame
        self._linker = frame.linker
        self._card = card
        self._above, self._below, self._beside = above, below, beside
        longest = max(1, len(above.cards), len(below.cards))
        rows = min(longest, MAX_IN_A_COLUMN)
        # The corner of the resource's own box.
        self._x = _MARGIN
        if above.cards:
            self._x += _COLUMN
        self._y = _HEAD + (rows - 1) * _ROW // 2
        self._height = _HEAD + rows * _ROW
        self._parts: list[str] = []

    def svg(self) -> str:
        """The whole drawing."""
        width = self._x + _BOX_WIDTH + _MARGIN
        if self._above.cards:
            self._add_column(self._above, _MARGIN)
        if self._below.cards:
            self._add_column(self._below, self._x + _COLUMN)
            width += _COLUMN
        self._parts.append(f'<g class="self">{self._box(self._card, self._x, self._y)}</g>')
        if self._beside.cards:
            self._add_underneath(self._beside)
        label = self._linker.naming.label(self._card).value
        name = self._frame.interface.gettext("{label} among its neighbours").format(label=label)
        size = "both-sides" if self._above.cards and self._below.cards else "one-side"
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram {size}" role="group" '
            f'aria-label="{escape(name)}" width="{width}" height="{self._height}" '
            f'viewBox="0 0 {width} {self._height}">{"".join(self._parts)}</svg>'
        )

    def _add_column(self, side: Neighbours, x: int) -> None:
        rows = min(len(side.cards), MAX_IN_A_COLUMN)
        top = self._y - (rows - 1) * _ROW // 2
        arrows = _arrows(rows, x, top, self._x, self._y)
        self._add_list(side, x, top, MAX_IN_A_COLUMN, arrows)

    def _add_underneath(self, side: Neighbours) -> None:
        top = self._y + _ROW + _HEAD + 10
        centre = self._x + _BOX_WIDTH // 2
        line = f'<path class="beside" d="M{centre} {self._y + _BOX_HEIGHT}V{top - _HEAD}"/>'
        self._add_list(side, self._x, top, _MOST_BESIDE, line)

    def _add_list(self, side: Neighbours, x: int, top: int, most: int, lines: str) -> None:
        """Adds a heading and at most `most` rows, of which the last may count the rest."""
        shown = side.cards
        if len(shown) > most:
            shown = shown[: most - 1]
        heading = escape(side.heading)
        parts = [lines, _text(heading, x, top - _HEAD, ' class="heading" aria-hidden="true"')]
        y = top
        for card in shown:
            parts.append(f'<a href="{self._linker.href(card.iri)}">{self._box(card, x, y)}</a>')
            y += _ROW
        rest = len(side.cards) - len(shown)
        if rest:
            interface = self._frame.interface
            more = interface.gettext("and {count} more").format(count=interface.number(rest))
            parts.append(_text(more, x, y, ' class="heading"'))
            y += _ROW
        self._height = max(self._height, y)
        self._parts.append(f'<g role="group" aria-label="{heading}">{"".join(parts)}</g>')

    def _box(self, card: Card, x: int, y: int) -> str:
        label, language, _ = self._linker.naming.label(card)
        tooltip, caption = _tooltip_and_caption(label)
        return tooltip + _rectangle(x, y) + _text(caption, x, y, self._linker.language_of(language))


@cache  # Diagrams have only a few dozen shapes.
def _arrows(rows: int, x: int, top: int, own_x: int, own_y: int) -> str:
    """The arrows between the boxes of a column and the resource's own box."""
    left_edge = min(x, own_x) + _BOX_WIDTH
    right_edge = max(x, own_x)
    bend = left_edge + _GAP // 2
    own_middle = own_y + _BOX_HEIGHT // 2
    strokes = []
    for row in range(rows):
        middle = top + row * _ROW + _BOX_HEIGHT // 2
        if x < own_x:
            left_y, right_y = middle, own_middle
        else:
            left_y, right_y = own_middle, middle
        curve = f"M{right_edge} {right_y}C{bend} {right_y} {bend} {left_y} {left_edge + 8} {left_y}"
        head = f"M{left_edge} {left_y}l8 -4v8z"  # It points to the more general of the two.
        strokes.append(curve + head)
    return f'<path d="{"".join(strokes)}"/>'


@cache
def _rectangle(x: int, y: int) -> str:
    return f'<rect x="{x}" y="{y}" width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}" rx="3"/>'


@cache
def _centred(x: int, y: int) -> str:
    """The attributes that centre a text in the box whose corner is at `x` and `y`."""
    return f'x="{x + _BOX_WIDTH // 2}" y="{y + 19}"'


def _text(html: str, x: int, y: int, attributes: str) -> str:
    return f"<text {_centred(x, y)}{attributes}>{html}</text>"


@lru_cache(maxsize=2048)
def _tooltip_and_caption(label: str) -> tuple[str, str]:
    """A label as the HTML of a box. Only one that had to be shortened has a tooltip."""
    caption = _shortened(label)
    if caption == label:
        return "", escape(label)
    return f"<title>{escape(label)}</title>", escape(caption)


def _shortened(label: str) -> str:
    """As much of a label as fits into a box, judged by how wide its letters tend to be."""
    if len(label) <= _MOST_CHARACTERS // 2:
        return label
    may_be_wide = not label.isascii()
    used = 0.0
    for position, letter in enumerate(label):
        if may_be_wide and unicodedata.east_asian_width(letter) in "WF":
            used += 2
        elif letter.isupper():
            used += 1.3
        else:
            used += 1
        if used > _MOST_CHARACTERS + 1:
            return f"{label[: position - 1].rstrip()}…"
    return label
