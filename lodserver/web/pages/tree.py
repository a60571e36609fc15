"""The hierarchy as nested lists, open down to one concept."""

from collections.abc import Collection, Sequence
from urllib.parse import quote

from markupsafe import Markup

from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import branch
from lodserver.web.pages.markup import escape
from lodserver.web.rendering import Frame

PER_BRANCH = 10_000


def tree_items(frame: Frame, roots: Sequence[Card], open_: Collection[str], current: str) -> Markup:
    """Each of `open_` is opened where it first stands, which also ends a loop."""
    assert frame.dataset and frame.release
    using = frame.visit.catalog.collections_using(frame.dataset)
    _, linker = frame.interface.gettext, frame.linker
    address = escape(frame.url(frame.section))
    unit = '<span class="unseen"> ' + _("Items") + "</span>"
    to_open, marked = set(open_), False
    html: list[str] = []
    stack: list[Card | str] = list(reversed(roots))
    while stack:
        card = stack.pop()
        if isinstance(card, str):
            html.append(card)
            continue
        here = card.iri == current
        html.append('<li id="here">' if here and not marked else "<li>")
        marked |= here
        opened = card.has_children and card.iri in to_open
        if card.has_children:
            name = escape(_("Below {label}").format(label=linker.naming.label(card).value))
            target = "" if opened and here else f"&amp;uri={quote(card.iri, ':/')}#here"
            if not frame.live:
                target = f"&amp;branch={quote(card.iri, ':/')}"
            html.append(
                f'<a class="toggle" href="{address}{target}" data-uri="{escape(card.iri)}" '
                f'aria-label="{name}" aria-expanded="{str(opened).lower()}"></a>'
            )
        html.append(linker.anchor(card, ' aria-current="true"' if here else ""))
        if count := sum(len(collection.about(card.iri)) for _, collection in using):
            html.append(f" <small>({frame.interface.number(count)}{unit})</small>")
        stack.append("</li>")
        if opened:
            to_open.remove(card.iri)
            below = branch(frame.release, card, linker.naming)
            stack.append("</ul>")
            if len(below) > PER_BRANCH:
                more = escape(frame.url(frame.section, branch=card.iri, page=2))
                stack.append(f'<li><a href="{more}">{_("Next page")}</a></li>')
            stack += reversed(first_page(below, open_))
            html.append("<ul>")
    return Markup("".join(html))


def first_page(cards: Sequence[Card], always: Collection[str]) -> list[Card]:
    return [*cards[:PER_BRANCH], *(card for card in cards[PER_BRANCH:] if card.iri in always)]
