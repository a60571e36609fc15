"""Describing releases in VoID."""

from collections.abc import Iterator

from lodserver.rdf.formats import FORMATS
from lodserver.rdf.namespaces import DCT, OWL, RDF, VOID, XSD
from lodserver.rdf.terms import Literal, Triple
from lodserver.site.generation import dump_name
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release


def count(number: int) -> Literal:
    """A number as an RDF literal."""
    return Literal(str(number), datatype=XSD.integer)


def release_triples(
    dataset: Dataset, release: Release, endpoint: str, downloads: str
) -> Iterator[Triple]:
    """The VoID description of a release. `downloads` is the address of its dumps' folder."""
    iri, summary = release.graph_name, release.summary
    yield iri, RDF.type, VOID.Dataset
    titles = summary.titles or {"": dataset.title("en").value}
    for language, title in titles.items():
        yield iri, DCT.title, Literal(title, language)
    yield iri, OWL.versionInfo, Literal(release.version)
    yield iri, DCT.issued, Literal(release.record.date, datatype=XSD.date)
    yield iri, DCT.isVersionOf, release.root
    if release.licence:
        yield iri, DCT.license, release.licence
    yield iri, VOID.uriSpace, Literal(release.paths.namespace)
    yield iri, VOID.rootResource, release.root
    if endpoint:
        yield iri, VOID.sparqlEndpoint, endpoint
    for extension in FORMATS:
        if release.is_stored and extension not in summary.missing_dumps:
            yield iri, VOID.dataDump, f"{downloads}/{dump_name(dataset.id, extension)}"
    if not summary.partial:
        yield from _statistics(release)
        yield from _linksets(release)


def _statistics(release: Release) -> Iterator[Triple]:
    iri, summary = release.graph_name, release.summary
    yield iri, VOID.triples, count(release.record.triples)
    yield iri, VOID.entities, count(summary.resources)
    yield iri, VOID.distinctSubjects, count(summary.subjects)
    yield iri, VOID.classes, count(len(summary.classes))
    yield iri, VOID.properties, count(len(summary.properties))
    for number, (type_, instances) in enumerate(summary.classes.items()):
        part = f"{iri}#class-{number}"
        yield iri, VOID.classPartition, part
        yield part, VOID.iri + "class", type_
        yield part, VOID.entities, count(instances)
    for number, (predicate, triples) in enumerate(summary.properties.items()):
        part = f"{iri}#property-{number}"
        yield iri, VOID.propertyPartition, part
        yield part, VOID.property, predicate
        yield part, VOID.triples, count(triples)


def _linksets(release: Release) -> Iterator[Triple]:
    iri = release.graph_name
    for number, (predicate, namespace, triples) in enumerate(release.summary.linksets):
        links = f"{iri}#links-{number}"
        target = f"{iri}#target-{number}"
        yield iri, VOID.subset, links
        yield links, RDF.type, VOID.Linkset
        yield links, VOID.linkPredicate, predicate
        yield links, VOID.triples, count(triples)
        yield links, VOID.subjectsTarget, iri
        yield links, VOID.objectsTarget, target
        yield target, RDF.type, VOID.Dataset
        yield target, VOID.uriSpace, Literal(namespace)
