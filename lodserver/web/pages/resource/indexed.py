"""On a concept's page: the items indexed with it, here and in an outside catalogue."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.namespaces import RDFS
from lodserver.rdf.terms import Literal
from lodserver.web.pages.markup import escape, outside_link
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.start import filled

ITEMS_SHOWN = 10


class Indexed(NamedTuple):
    """The items that one collection has on a concept."""

    title: Literal
    links: list[Markup]  # To the first few.
    items: int
    address: str
    with_narrower: int
    address_with_narrower: str


def indexed_items(frame: Frame, iri: str) -> list[Indexed]:
    """The items on a concept, for each collection of the site that has any."""
    assert frame.dataset
    found = []
    for dataset, collection in frame.visit.catalog.collections_using(frame.dataset):
        with_narrower = collection.about(iri)
        if not with_narrower:
            continue
        direct = collection.by_subject.get(iri, ())
        shown = collection.items.iris(direct[:ITEMS_SHOWN])
        cards = frame.linker.load(shown)
        address = frame.urls.release(dataset, "latest", "items", subject=iri, lang=frame.language)
        indexed = Indexed(
            title=dataset.title(frame.language),
            links=[frame.linker.link(cards[item]) for item in shown],
            items=len(direct),
            address=f"{address}&narrower=no",
            with_narrower=len(with_narrower),
            address_with_narrower=address,
        )
        found.append(indexed)
    return found


def catalogue_link(frame: Frame, iri: str, label: str) -> Markup | None:
    """A link that looks a concept up in an outside catalogue, if the settings name one."""
    assert frame.dataset
    settings = frame.dataset.settings
    if not settings.catalogue_url:
        return None
    address = filled(settings.catalogue_url, iri, label)
    relations = RDFS.seeAlso
    if settings.catalogue_property and settings.catalogue_property != RDFS.seeAlso:
        relations = f"{settings.catalogue_property} {RDFS.seeAlso}"
    name = settings.catalogue_name or frame.interface.gettext("Search the catalogue")
    return outside_link(address, name, f' rel="{escape(relations)}"')
