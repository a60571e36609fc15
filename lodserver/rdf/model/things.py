"""Plain data: resources that are no terms of a vocabulary, such as people, places and objects."""

from collections.abc import Iterator

from lodserver.rdf.model.resources import Resource, linked, worded
from lodserver.rdf.namespaces import DC, DCT, FOAF, RDF, SCHEMA, SCHEMA_HTTPS, XSD
from lodserver.rdf.terms import Graph, Literal, Properties, Term, is_blank

LONGEST_VALUE = 200
_IDENTIFIERS = (DCT.identifier, DC.identifier, SCHEMA.identifier, SCHEMA_HTTPS.identifier)
_TO_ITS_TOPIC = (FOAF.primaryTopic, DCT.references, SCHEMA.mainEntity, SCHEMA_HTTPS.mainEntity)
_TEXT_TYPES = ("", XSD.token, XSD.normalizedString)


def is_thing(resource: Resource) -> bool:
    """Whether readers look for it: it is described, and is no term, header or mere record."""
    if resource.kind != "resource" or resource.is_foreign or resource.is_header:
        return False
    is_described = RDF.type in resource.properties or any(short_texts(resource.properties, {}))
    return is_described and not is_record(resource)


def is_record(resource: Resource) -> bool:
    """Whether it is a document that only describes another resource, as a page or a file does."""
    if FOAF.Document not in resource.types:
        return False
    for topic in linked(resource.properties, *_TO_ITS_TOPIC):
        is_named_after_it = resource.iri.startswith((f"{topic}.", f"{topic}/"))
        if topic in resource.model.graph and (is_named_after_it or not resource.names):
            return True
    return False


def identifier_of(resource: Resource) -> str:
    """The shortest of its identifiers that is no address, or ""."""
    texts = [text.value.strip() for text in worded(resource.properties, *_IDENTIFIERS)]
    names = sorted(text for text in texts if "://" not in text and len(text) <= LONGEST_VALUE)
    return min(names, key=len, default="")


def values_within(properties: Properties, graph: Graph) -> Iterator[tuple[str, Term]]:
    """Each property with each value. In place of a blank node stand the values of that."""
    for predicate, values in properties.items():
        for value in values:
            if not is_blank(value):
                yield predicate, value
                continue
            for inner_predicate, inner in graph.get(str(value), {}).items():
                if inner_predicate != RDF.type:
                    yield from ((predicate, one) for one in inner if not is_blank(one))


def short_texts(properties: Properties, graph: Graph) -> Iterator[tuple[str, Literal]]:
    """The values by which a thing is found, each with its property."""
    for predicate, value in values_within(properties, graph):
        if not isinstance(value, Literal) or not 0 < len(value.value.strip()) <= LONGEST_VALUE:
            continue
        if value.datatype in _TEXT_TYPES or predicate in _IDENTIFIERS:
            yield predicate, value
