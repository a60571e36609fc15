"""What was released and is still offered, though lodserver itself has no more use for it."""

from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from wsgiref.types import WSGIApplication

from lodserver.publish.build.graphs import release_graph, write_statements
from lodserver.publish.build.store import PlannedGraph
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
from lodserver.rdf.storage import by_subject
from lodserver.rdf.terms import (
    Graph,
    Properties,
    Triple,
    is_blank,
    triples_of,
)
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.folder import Site
from lodserver.site.presentation import statements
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


def default_graphs(
    site: Site, generation: Path, latest: list[tuple[DatasetRecord, ReleaseRecord]]
) -> Iterator[PlannedGraph]:
    """The latest releases, each less what an earlier one says, which would count twice."""
    said: set[Triple] = set()
    for dataset, release in latest:
        triples = list(triples_of(statements(site, release)))
        rest = [triple for triple in triples if triple not in said]
        said.update(triple for triple in rest if not any(map(is_blank, triple)))
        if len(rest) == len(triples):
            yield release_graph(site, dataset, release)
        else:
            key = sha256(repr(rest).encode()).hexdigest()
            write = partial(write_statements, list(by_subject(rest)))
            yield PlannedGraph(f"urn:x-lodserver:rest:{key}", key, write)
