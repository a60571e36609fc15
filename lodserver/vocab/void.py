"""Describing releases in VoID."""

from collections.abc import Iterator

from lodserver.rdf.formats import FORMATS
from lodserver.rdf.namespaces import DCT, OWL, RDF, VOID, XSD
from lodserver.rdf.terms import Literal, Triple, is_iri
from lodserver.site.generation import dump_name
from lodserver.vocab.catalog import Dataset
from lodserver.vocab.release import Release


def count(number: int) -> Literal:
    return Literal(str(number), datatype=XSD.integer)


def release_triples(dataset: Dataset, release: Release, endpoint: str) -> Iterator[Triple]:
    iri, summary = release.graph_name, release.summary
    yield iri, RDF.type, VOID.Dataset
    for language, title in (summary.titles or {"": dataset.title("en").value}).items():
        yield iri, DCT.title, Literal(title, language)
    yield iri, OWL.versionInfo, Literal(release.version)
    yield iri, DCT.issued, Literal(release.record.date, datatype=XSD.date)
    yield iri, DCT.isVersionOf, release.root
    if summary.licence:
        yield (
            iri,
            DCT.license,
            summary.licence if is_iri(summary.licence) else Literal(summary.licence),
        )
    yield iri, VOID.uriSpace, Literal(dataset.record.namespace)
    yield iri, VOID.rootResource, release.root
    yield iri, VOID.triples, count(release.record.triples)
    yield iri, VOID.entities, count(summary.resources)
    yield iri, VOID.sparqlEndpoint, endpoint
    for extension in FORMATS:
        if extension not in summary.missing_dumps:
            yield iri, VOID.dataDump, f"{iri}/download/{dump_name(dataset.id, extension)}"
