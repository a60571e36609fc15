"""The hierarchy as nested lists, open down to one concept."""

from collections.abc import Collection, Sequence
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from lodserver.vocab.cards import Card
from lodserver.vocab.groups import member_tree
from lodserver.vocab.hierarchy import Level, below_in, level
from lodserver.web.pages.markup import CURRENT, escape
from lodserver.web.pages.rendering import Frame

PER_BRANCH = 10_000


def tree_items(
    frame: Frame,
    roots: Sequence[Card],
    open_: Collection[str],
    current: str,
    scheme: str = "",
    apart: Collection[str] = (),
    above: Card | None = None,
) -> Markup:
    """The items of a list. `roots` stand under `scheme`, and those in `apart` after a heading.

    `above` is what they are the branch of, if anything.
    """
    return Markup(_Tree(frame, open_, current).items(roots, scheme, apart, above))


class Branches:
    """What stands below each place in the tree of a page.

    In the tree of collections, a place keeps to a group as it elsewhere keeps to a scheme.
    """

    def __init__(self, frame: Frame) -> None:
        assert frame.release
        self._release = frame.release
        self._naming = frame.linker.naming
        self._keeps_to_groups = frame.section == "collections"
        self._member_trees: dict[str, dict[str, list[Card]]] = {}

    def below(self, card: Card, within: str) -> Level:
        """The level below `card`, where the tree keeps to the scheme or group `within`."""
        if self._keeps_to_groups and card.kind == "collection":
            within = card.iri
        elif not self._is_group(within):
            return level(self._release, card, self._naming, within)
        return Level(self._member_tree(within).get(card.iri, []), within, set())

    def has_any(self, card: Card, within: str) -> bool:
        """Whether `below` would give anything."""
        if not card.has_children or not within or card.kind == "collection":
            return card.has_children
        if self._is_group(within):
            return card.iri in self._member_tree(within)
        return not self._release.is_stored or bool(below_in(self._release, card, within))

    def _is_group(self, iri: str) -> bool:
        card = self._release.card(iri) if iri and self._keeps_to_groups else None
        return card is not None and card.kind == "collection"

    def _member_tree(self, group: str) -> dict[str, list[Card]]:
        if group not in self._member_trees:
            card = self._release.card(group) or Card(group)
            self._member_trees[group] = member_tree(self._release, card, self._naming)
        return self._member_trees[group]


class _Place(NamedTuple):
    """An item of the tree that is still to be written."""

    card: Card
    scheme: str  # The scheme or group that the tree keeps to here, if any.
    is_part: bool = False  # Whether it is a part of the class above it, and no subclass.


class _Tree:
    """Writes a tree. Each of `open_` is opened only once in a scheme, which also ends a loop."""

    def __init__(self, frame: Frame, open_: Collection[str], current: str) -> None:
        assert frame.dataset and frame.release
        self._frame = frame
        self._branches = Branches(frame)
        self._ = frame.interface.gettext
        self._using = frame.visit.catalog.collections_using(frame.dataset)
        self._address = escape(frame.url(frame.section))
        self._open = open_
        self._opened: set[tuple[str, str]] = set()
        self._current = current
        self._is_marked = False

    def items(
        self, roots: Sequence[Card], scheme: str, apart: Collection[str], above: Card | None
    ) -> str:
        """The HTML of the roots and of all that is open below them."""
        html: list[str] = []
        # No recursion, as a hierarchy may be deeper than Python's stack.
        stack = list(reversed(self._listed(roots, scheme, apart, above)))
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                html.append(piece)
            else:
                stack += reversed(self._item(piece))
        return "".join(html)

    def _listed(
        self, cards: Sequence[Card], scheme: str, apart: Collection[str], above: Card | None
    ) -> list[_Place | str]:
        """The content of one list: its places, with HTML around those that stand apart."""
        listed: list[_Place | str] = []
        others = []
        for card in cards:
            if card.iri in apart:
                others.append(_Place(card, scheme))
            else:
                is_part = (
                    above is not None and above.kind == "class" and above.iri not in card.parents
                )
                listed.append(_Place(card, scheme, is_part))
        if others:
            heading = self._("Other concepts, with none above them")
            listed += [f'<li class="apart"><p>{heading}</p><ul>', *others, "</ul></li>"]
        return listed

    def _item(self, place: _Place) -> list[_Place | str]:
        """The HTML of one item, around the places of its branch if it is open."""
        card, frame = place.card, self._frame
        is_current = card.iri == self._current
        html = "<li>"
        if is_current and not self._is_marked:
            html = '<li id="here">'
            self._is_marked = True
        is_open = False
        if self._branches.has_any(card, place.scheme):
            is_open = card.iri in self._open and (card.iri, place.scheme) not in self._opened
            html += self._toggle(place, is_open)
        html += frame.linker.anchor(card, CURRENT if is_current else "")
        if place.is_part:
            mark = self._("part")
            html += f' <small class="part">{mark}</small>'
        count = sum(len(collection.about(card.iri)) for _, collection in self._using)
        if count:
            unit = f'<span class="unseen"> {self._("Items")}</span>'
            html += f" <small>({frame.interface.number(count)}{unit})</small>"
        if not is_open:
            return [f"{html}</li>"]
        self._opened.add((card.iri, place.scheme))
        return [f"{html}<ul>", *self._branch(place), "</ul></li>"]

    def _toggle(self, place: _Place, is_open: bool) -> str:
        """The link that opens or closes a branch."""
        card, scheme, _ = place
        label = self._frame.linker.naming.label(card).value
        name = escape(self._("Below {label}").format(label=label))
        within = data = ""
        if scheme:
            within = f"&amp;scheme={quote(scheme, ':/')}"
            data = f' data-scheme="{escape(scheme)}"'
        if not self._frame.live:
            target = f"&amp;branch={quote(card.iri, ':/')}{within}"
        elif is_open and card.iri == self._current:
            target = ""
        else:
            target = f"&amp;uri={quote(card.iri, ':/')}{within}#here"
        return (
            f'<a class="toggle" href="{self._address}{target}" data-uri="{escape(card.iri)}"{data} '
            f'aria-label="{name}" aria-expanded="{str(is_open).lower()}"></a>'
        )

    def _branch(self, place: _Place) -> list[_Place | str]:
        card, frame = place.card, self._frame
        below, scheme, apart = self._branches.below(card, place.scheme)
        listed = self._listed(first_page(below, self._open), scheme, apart, card)
        if len(below) > PER_BRANCH:
            more = escape(frame.url(frame.section, branch=card.iri, scheme=place.scheme, page=2))
            listed.append(f'<li><a href="{more}">{self._("Next page")}</a></li>')
        return listed


def first_page(cards: Sequence[Card], always: Collection[str]) -> list[Card]:
    """As many cards as a branch shows at once, and any later ones that are in `always`."""
    later = [card for card in cards[PER_BRANCH:] if card.iri in always]
    return [*cards[:PER_BRANCH], *later]
