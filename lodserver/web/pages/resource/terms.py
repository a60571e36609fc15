"""What the page of a class or property shows beside the term's own statements."""

from collections.abc import Iterator

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import OWL
from lodserver.vocab.cards import Card
from lodserver.vocab.index import DISJOINT
from lodserver.vocab.ontology import inherited
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import CHARACTERISTICS, Row
from lodserver.web.pages.i18n import later
from lodserver.web.pages.markup import Linker

_SYMMETRIC = OWL.terms(
    "equivalentClass disjointWith equivalentProperty propertyDisjointWith inverseOf"
)
# For each role, the row in which its links stand on the page of the term that they lead to.
INVERSE_ROWS = {
    Role.SUPERCLASS: Row.SUBCLASSES,
    Role.SUPERPROPERTY: Row.SUBPROPERTIES,
    Role.DOMAIN: Row.DOMAIN_OF,
    Role.RANGE: Row.RANGE_OF,
    **{role: role for role in _SYMMETRIC},
}
_INHERITED = {Row.INHERITED_DOMAIN_OF: Role.DOMAIN, Row.INHERITED_RANGE_OF: Role.RANGE}
_MOST_UNFOLDED = 20
_FROM = later("From {name}:")


def implied_links(release: Release, card: Card) -> dict[str, list[str]]:
    """By row, the terms that axioms relate to this one without a direct link."""
    index = release.index
    disjoint = index.implied(card.iri, DISJOINT)
    if card.kind == "property":
        return {OWL.propertyDisjointWith: disjoint}
    below = index.cards(index.children(card.iri) if card.has_children else []).values()
    return {
        Role.SUPERCLASS: list(card.parents),
        Row.SUBCLASSES: [child.iri for child in below if card.iri in child.parents],
        Row.PARTS: [child.iri for child in below if card.iri not in child.parents],
        OWL.disjointWith: disjoint,
        Row.DOMAIN_OF: index.implied(card.iri, Role.DOMAIN),
        Row.RANGE_OF: index.implied(card.iri, Role.RANGE),
    }


def worded_rows(release: Release, card: Card, linker: Linker) -> Iterator[tuple[str, list[str]]]:
    """Rows whose values are ready as HTML: characteristics, and inherited properties."""
    if card.kind == "property":
        yield Row.CHARACTERISTICS, _characteristics(card, linker)
    else:
        for row, role in _INHERITED.items():
            yield row, _inherited_items(release, card, role, linker)


def _characteristics(card: Card, linker: Linker) -> list[str]:
    """One item that names all characteristics of a property, if it has any."""
    names = [name for type_, name in CHARACTERISTICS.items() if type_ in card.types]
    if not names:
        return []
    return [", ".join(map(linker.gettext, names))]


def _inherited_items(release: Release, card: Card, role: str, linker: Linker) -> list[str]:
    """An item for each ancestor of a class, with the properties that have it in `role`."""
    groups = inherited(release, card, role)
    is_long = sum(len(properties) for _, properties in groups) > _MOST_UNFOLDED
    from_ancestor = linker.gettext(_FROM)
    items = []
    for ancestor, properties in groups:
        cards = linker.load(properties)
        in_order = linker.naming.sorted(cards[iri] for iri in properties)
        links = ", ".join(map(linker.anchor, in_order))
        if is_long:
            lead = from_ancestor.format(name=linker.span(linker.naming.label(ancestor)))
            items.append(f"<details><summary>{lead} {len(properties)}</summary>{links}</details>")
        else:
            lead = from_ancestor.format(name=linker.anchor(ancestor))
            items.append(f'<span class="lead">{lead}</span> {links}')
    return items
