"""The hierarchy as nested lists, open down to one concept."""

from collections.abc import Collection, Sequence
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import below_in, level
from lodserver.web.pages.markup import escape
from lodserver.web.rendering import Frame

PER_BRANCH = 10_000


def tree_items(
    frame: Frame,
    roots: Sequence[Card],
    open_: Collection[str],
    current: str,
    scheme: str = "",
    apart: Collection[str] = (),
) -> Markup:
    """The items of a list. `roots` stand under `scheme`, and those in `apart` after a heading."""
    return Markup(_Tree(frame, open_, current).items(roots, scheme, apart))


class _Place(NamedTuple):
    card: Card
    scheme: str  # That the tree keeps to here, if any.


class _Tree:
    """Each of `open_` is opened where it first stands in a scheme, which also ends a loop."""

    def __init__(self, frame: Frame, open_: Collection[str], current: str) -> None:
        assert frame.dataset and frame.release
        self._frame = frame
        self._release = frame.release
        self._ = frame.interface.gettext
        self._using = frame.visit.catalog.collections_using(frame.dataset)
        self._address = escape(frame.url(frame.section))
        self._open = open_
        self._opened: set[tuple[str, str]] = set()
        self._current = current
        self._is_marked = False

    def items(self, roots: Sequence[Card], scheme: str, apart: Collection[str]) -> str:
        html: list[str] = []
        # A hierarchy may be deeper than Python's stack.
        stack = self._listed(roots, scheme, apart)[::-1]
        while stack:
            next_ = stack.pop()
            if isinstance(next_, str):
                html.append(next_)
            else:
                stack += reversed(self._item(next_))
        return "".join(html)

    def _listed(
        self, cards: Sequence[Card], scheme: str, apart: Collection[str]
    ) -> list[_Place | str]:
        listed: list[_Place | str] = [_Place(c, scheme) for c in cards if c.iri not in apart]
        if others := [_Place(card, scheme) for card in cards if card.iri in apart]:
            heading = self._("Other concepts, with none above them")
            listed += [f'<li class="apart"><p>{heading}</p><ul>', *others, "</ul></li>"]
        return listed

    def _item(self, place: _Place) -> list[_Place | str]:
        card, frame = place.card, self._frame
        is_here = card.iri == self._current
        html = '<li id="here">' if is_here and not self._is_marked else "<li>"
        self._is_marked |= is_here
        has_children = self._has_children(place)
        is_open = (
            has_children and card.iri in self._open and (card.iri, place.scheme) not in self._opened
        )
        if has_children:
            html += self._toggle(place, is_open)
        html += frame.linker.anchor(card, ' aria-current="true"' if is_here else "")
        if count := sum(len(collection.about(card.iri)) for _, collection in self._using):
            unit = f'<span class="unseen"> {self._("Items")}</span>'
            html += f" <small>({frame.interface.number(count)}{unit})</small>"
        if not is_open:
            return [f"{html}</li>"]
        self._opened.add((card.iri, place.scheme))
        return [f"{html}<ul>", *self._branch(place), "</ul></li>"]

    def _has_children(self, place: _Place) -> bool:
        card, scheme = place
        if card.has_children and scheme and self._release.is_stored:
            return bool(below_in(self._release, card, scheme))
        return card.has_children

    def _toggle(self, place: _Place, is_open: bool) -> str:
        card, scheme = place
        label = self._frame.linker.naming.label(card).value
        name = escape(self._("Below {label}").format(label=label))
        within = f"&amp;scheme={quote(scheme, ':/')}" if scheme else ""
        if not self._frame.live:
            target = f"&amp;branch={quote(card.iri, ':/')}{within}"
        elif is_open and card.iri == self._current:
            target = ""
        else:
            target = f"&amp;uri={quote(card.iri, ':/')}{within}#here"
        data = f' data-scheme="{escape(scheme)}"' if scheme else ""
        return (
            f'<a class="toggle" href="{self._address}{target}" data-uri="{escape(card.iri)}"{data} '
            f'aria-label="{name}" aria-expanded="{str(is_open).lower()}"></a>'
        )

    def _branch(self, place: _Place) -> list[_Place | str]:
        card, frame = place.card, self._frame
        below, scheme, apart = level(self._release, card, frame.linker.naming, place.scheme)
        listed = self._listed(first_page(below, self._open), scheme, apart)
        if len(below) > PER_BRANCH:
            more = escape(frame.url(frame.section, branch=card.iri, scheme=place.scheme, page=2))
            listed.append(f'<li><a href="{more}">{self._("Next page")}</a></li>')
        return listed


def first_page(cards: Sequence[Card], always: Collection[str]) -> list[Card]:
    return [*cards[:PER_BRANCH], *(card for card in cards[PER_BRANCH:] if card.iri in always)]
