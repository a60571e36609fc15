"""A concept with all below it, as plain SKOS that stands alone."""

from collections.abc import Iterator

from lodserver.rdf.model.resources import Model, Resource, linked, worded
from lodserver.rdf.model.roles import NOTE_ROLES, Role
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS
from lodserver.rdf.terms import Literal, Properties, Term, Triple, graph_of, literals
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.release import Release


def branch_graph(release: Release, top: Card, scheme: str) -> dict[str, Properties]:
    """The branch as a scheme with that IRI. Of links in the vocabulary, it has those within it."""
    below = neighbours(release, top, "narrower", transitive=True)
    cards = {card.iri: card for card in (top, *below) if card.kind == "concept"}
    model = Model(release.index.describe(list(cards)), release.index.schema)
    triples = list(_header(release, top, scheme))
    for iri, card in cards.items():
        resource = model.resource(iri)
        triples += [(iri, RDF.type, SKOS.Concept), (iri, SKOS.inScheme, scheme)]
        triples += [(iri, predicate, value) for predicate, value in _values(resource)]
        for parent in filter(cards.__contains__, card.parents if card is not top else ()):
            triples += [(iri, SKOS.broader, parent), (parent, SKOS.narrower, iri)]
        for other in filter(cards.__contains__, linked(resource.roles, Role.RELATED)):
            triples += [(iri, SKOS.related, other), (other, SKOS.related, iri)]
    return graph_of(triples)


def _header(release: Release, top: Card, scheme: str) -> Iterator[Triple]:
    yield scheme, RDF.type, SKOS.ConceptScheme
    for label in top.labels.values():
        yield scheme, DCT.title, Literal(label.text, label.language)
    yield scheme, DCT.source, release.graph_name
    yield scheme, OWL.versionInfo, Literal(release.version)
    if release.licence:
        yield scheme, DCT.license, release.licence
    for name in release.summary.publishers:
        yield scheme, DCT.publisher, Literal(name)
    yield scheme, SKOS.hasTopConcept, top.iri
    yield top.iri, SKOS.topConceptOf, scheme


def _values(concept: Resource) -> Iterator[tuple[str, Term]]:
    """Its labels, notations, notes and mappings."""
    texts = {
        SKOS.prefLabel: concept.preferred_labels,
        SKOS.altLabel: concept.synonyms,
        SKOS.hiddenLabel: concept.hidden_labels,
        SKOS.notation: literals(concept.roles, Role.NOTATION),
        **{role: worded(concept.roles, role) for role in NOTE_ROLES},
    }
    for predicate, values in texts.items():
        for value in values:
            yield predicate, value
    yield from sorted(concept.mappings)
