"""The route `data`: what a resource's RDF holds, and its flat JSON-LD."""

from collections.abc import Iterator, Sequence
from operator import itemgetter

from lodserver.rdf.model.roles import INVERSE_ROLES, Role
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import (
    Graph,
    Properties,
    Term,
    Triple,
    graph_of,
    is_blank,
    literals,
    triples_of,
)
from lodserver.skosmos import contexts
from lodserver.skosmos.vocabulary import MAX_ROWS, ApiError, Body, Vocabulary, too_many
from lodserver.vocab.description import linked_iris

_NAMING_ROLES = (Role.PREFERRED_LABEL, Role.LABEL)
_TOLD_OF_NEIGHBOURS = (RDF.type, *_NAMING_ROLES, Role.NOTATION)


def unknown_concept() -> ApiError:
    """The refusal of an unknown IRI. Skosmos gives this 404 the words "Bad Request"."""
    return ApiError(404, "no concept found with given uri", "Bad Request")


def graph_about(vocabularies: Sequence[Vocabulary], iri: str) -> dict[str, Properties]:
    """What all of the vocabularies that describe `iri` say about it."""
    triples: list[Triple] = []
    for vocabulary in vocabularies:
        card = vocabulary.card(iri)
        if card:
            triples += _triples_about(vocabulary, card.iri)
    if not triples:
        raise unknown_concept()
    by_subject = sorted(triples, key=itemgetter(0))
    return graph_of(by_subject)


def _triples_about(vocabulary: Vocabulary, iri: str) -> Iterator[Triple]:
    """A resource's own triples, the links to it with their inverses, and the names in them."""
    index = vocabulary.index
    own = index.describe([iri])
    yield from triples_of(own.items())
    incoming = index.incoming(iri, 0, MAX_ROWS + 1, [Role.IN_SCHEME])
    if len(incoming) > MAX_ROWS:
        raise too_many("links to this resource", "Use the download, or the SPARQL endpoint.")
    sources = vocabulary.cards({subject for subject, _ in incoming if not is_blank(subject)})
    neighbours = list(linked_iris(own))
    stated = index.schema.by_role(own.get(iri, {}))
    for subject, predicate in incoming:
        if subject not in sources or sources[subject].deprecated:
            continue
        yield subject, predicate, iri
        role = index.schema.role(predicate)
        inverse = INVERSE_ROLES.get(role)
        if inverse and subject not in stated.get(inverse, ()):
            yield iri, inverse, subject
        if inverse or role == Role.MEMBER:
            neighbours.append(subject)
    yield from _told_of(vocabulary, neighbours, _TOLD_OF_NEIGHBOURS)
    predicates = list(own.get(iri, ()))
    yield from _told_of(vocabulary, predicates, _NAMING_ROLES)


def _told_of(vocabulary: Vocabulary, iris: list[str], roles: Sequence[str]) -> Iterator[Triple]:
    """The triples of these resources whose predicates have one of the roles."""
    role_of = vocabulary.index.schema.role
    named = {iri for iri in iris if not is_blank(iri)}
    for iri, resource in vocabulary.resources(named).items():
        for subject, predicate, value in triples_of([(iri, resource.properties)]):
            if role_of(predicate) in roles and not is_blank(value):
                yield subject, predicate, value


def json_ld(graph: Graph) -> Body:
    """The graph as a flat list of nodes under short keys. One value stands alone."""
    nodes = []
    for subject, properties in graph.items():
        node: Body = {"uri": subject}
        for predicate, values in properties.items():
            written: list[object]
            if predicate == RDF.type and not literals(properties, predicate):
                key = "type"
                written = [contexts.shortened(str(value)) for value in values]
            else:
                key = contexts.data_key(predicate)
                written = [_value(value) for value in values]
            node[key] = written[0] if len(written) == 1 else written
        nodes.append(node)
    return {"@context": contexts.DATA, "graph": nodes}


def _value(term: Term) -> object:
    if isinstance(term, str):
        return {"uri": term}
    if term.language:
        return {"lang": term.language, "value": term.value}
    if term.datatype:
        return {"type": term.datatype, "value": term.value}
    return term.value
