"""What was released and is still offered, though lodserver itself has no more use for it."""

from collections.abc import Iterator
from typing import NamedTuple
from wsgiref.types import WSGIApplication

from lodserver.rdf.model.resources import Model, Resource
from lodserver.rdf.model.roles import (
    LABEL_NODE_ROLES,
    MAPPING_ROLES,
)
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import (
    DC,
    DCAT,
    DCT,
    FOAF,
    OWL,
    RDFS,
    SCHEMA,
    SCHEMA_HTTPS,
    SKOS,
    SKOSXL,
    VOID,
)
from lodserver.rdf.terms import (
    Graph,
    Properties,
)
from lodserver.vocab.cards import Card, card_for


def with_shortcut(application: WSGIApplication) -> WSGIApplication:
    """The application itself, which gives the same answers."""
    return application


class Plural(NamedTuple):
    """An ending of the singular, and what the plural has in its place."""

    singular: str
    plural: str


# Lists of standard terms, for programs that import them. lodserver itself goes by `roles`.
XL_LABELS = LABEL_NODE_ROLES


MAPPINGS = MAPPING_ROLES


NAMES = (
    SKOS.prefLabel,
    RDFS.label,
    DCT.title,
    DC.title,
    FOAF.name,
    SCHEMA.name,
    SCHEMA_HTTPS.name,
    SKOSXL.literalForm,
)


NOTES = SKOS.terms("definition scopeNote note example historyNote changeNote editorialNote")


WHOLES = (SKOS.ConceptScheme, VOID.Dataset, DCAT.Dataset, OWL.Ontology)


def card_of(
    iri: str, properties: Properties, roles: Properties, schema: Schema, graph: Graph
) -> Card:
    """The card of a resource that is seen by itself, without a model of its whole graph."""
    return card_for(Resource(iri, properties, Model(graph, schema)))


def concepts_in(graph: Graph, schema: Schema) -> Iterator[str]:
    """The IRIs of the concepts in a graph, deprecated ones included."""
    for resource in Model.under(schema, graph).resources():
        if resource.kind == "concept":
            yield resource.iri
