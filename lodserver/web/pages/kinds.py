"""What a page calls the kind of its resource, and the kinds of thing in plain data."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.model.roles import KINDS_BY_TYPE, RETIRING_TYPE_ROLES, STANDARD_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import FOAF
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import KINDS, PROPERTY_KINDS, humanised
from lodserver.web.pages.markup import Linker, escape
from lodserver.web.pages.rendering import Frame


def kind_names(card: Card, schema: Schema, linker: Linker) -> Markup:
    """The vocabulary's own names for what a resource is, or else the standard one."""
    types = list(card.types)
    if card.kind != "resource":
        types = [type_ for type_ in types if _is_own_kind(type_, schema)]
    cards = linker.load(types)
    names = []
    for type_ in types:
        if type_ in cards:
            names.append(linker.anchor(cards[type_]))
        else:
            names.append(escape(humanised(type_)))
    if not names:
        names = [linker.gettext(name) for name in _standard_names(card)]
    return Markup(" · ".join(dict.fromkeys(names)))


def _standard_names(card: Card) -> list[str]:
    names = [name for type_, name in PROPERTY_KINDS.items() if type_ in card.types]
    return names or [KINDS[card.kind]]


def _is_own_kind(type_: str, schema: Schema) -> bool:
    """Whether a type says more exactly than its role what the resource is."""
    role = schema.role(type_)
    if role == type_ or role not in KINDS_BY_TYPE or role in RETIRING_TYPE_ROLES:
        return False
    return role in (Role.CONCEPT, Role.GROUP) or type_ not in STANDARD_ROLES


class Kind(NamedTuple):
    """One of the lists of a release's items and other things."""

    name: Literal
    size: int
    type: str  # "" for the items of a collection.


def kinds_of_thing(frame: Frame, release: Release) -> list[Kind]:
    """A collection's items, and then the things of each type."""
    summary, linker = release.summary, frame.linker
    kinds = []
    if summary.items and FOAF.Document in summary.classes:
        kinds.append(Kind(Literal(linker.gettext("Items")), summary.items, ""))
    linker.load(summary.things)
    return kinds + [Kind(linker.type_name(type_), n, type_) for type_, n in summary.things.items()]
