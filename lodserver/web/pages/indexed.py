"""On a concept's page: the items indexed with it, here and in an outside catalogue."""

from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.namespaces import RDFS
from lodserver.rdf.terms import Literal
from lodserver.web.pages.markup import escape, outside_link
from lodserver.web.pages.start import filled
from lodserver.web.rendering import Frame

ITEMS_SHOWN = 10


class Indexed(NamedTuple):
    title: Literal
    links: list[Markup]
    items: int
    address: str
    with_narrower: int
    address_with_narrower: str


def indexed_items(frame: Frame, iri: str) -> list[Indexed]:
    assert frame.dataset
    found = []
    for dataset, collection in frame.visit.catalog.collections_using(frame.dataset):
        if all_ := collection.about(iri):
            own = collection.by_subject.get(iri, ())
            cards = frame.linker.load(iris := collection.items.iris(own[:ITEMS_SHOWN]))
            links = [frame.linker.link(cards[item]) for item in iris]
            address = frame.urls.release(
                dataset, "latest", "items", subject=iri, lang=frame.language
            )
            title = dataset.title(frame.language)
            found.append(
                Indexed(title, links, len(own), f"{address}&narrower=no", len(all_), address)
            )
    return found


def catalogue_link(frame: Frame, iri: str, label: str) -> Markup | None:
    assert frame.dataset
    settings = frame.dataset.settings
    if not settings.catalogue_url:
        return None
    address = filled(settings.catalogue_url, iri, label)
    relations = " ".join(dict.fromkeys(filter(None, (settings.catalogue_property, RDFS.seeAlso))))
    name = settings.catalogue_name or frame.interface.gettext("Search the catalogue")
    return outside_link(address, name, f' rel="{escape(relations)}"')
