"""What a page calls the kind of its resource."""

from markupsafe import Markup

from lodserver.rdf.roles import KINDS_BY_TYPE, RETIRING_TYPE_ROLES, STANDARD_ROLES, Role
from lodserver.rdf.schema import Schema
from lodserver.vocab.cards import Card
from lodserver.web.pages.headings import KINDS, PROPERTY_KINDS, humanised
from lodserver.web.pages.markup import Linker, escape


def kind_names(card: Card, schema: Schema, linker: Linker) -> Markup:
    """The vocabulary's own names for what a resource is, or else the standard one."""
    types = [t for t in card.types if card.kind == "resource" or _is_own_kind(t, schema)]
    cards = linker.load(types)
    names = [linker.anchor(cards[t]) if t in cards else escape(humanised(t)) for t in types]
    if not names:
        standard = [name for type_, name in PROPERTY_KINDS.items() if type_ in card.types]
        names = [linker.gettext(name) for name in standard or [KINDS[card.kind]]]
    return Markup(" · ".join(dict.fromkeys(names)))


def _is_own_kind(type_: str, schema: Schema) -> bool:
    """Whether a type says more exactly than its role what the resource is."""
    role = schema.role(type_)
    if role == type_ or role not in KINDS_BY_TYPE or role in RETIRING_TYPE_ROLES:
        return False
    return role in (Role.CONCEPT, Role.GROUP) or type_ not in STANDARD_ROLES
