"""The version history graph, in the layout of the skos-history project."""

from collections.abc import Iterator, Sequence

from lodserver.rdf.namespaces import DC, DSV, RDF, SD, SH, VOID, XHV, XSD
from lodserver.rdf.terms import Literal, Triple
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.paths import Paths


def record_iri(dataset: DatasetRecord, version: str) -> str:
    return f"{dataset.version_base}record/{version}"


def history_triples(
    dataset: DatasetRecord, releases: Sequence[ReleaseRecord], endpoint: str
) -> Iterator[Triple]:
    history = dataset.version_base
    yield history, RDF.type, DSV.VersionHistorySet
    yield history, SH.isVersionHistoryOf, releases[-1].root or Paths(dataset.namespace).root
    yield history, DSV.currentVersionRecord, record_iri(dataset, releases[-1].version)
    yield history, VOID.sparqlEndpoint, endpoint
    yield from _named_graph(history, history)
    for position, release in enumerate(releases):
        record = record_iri(dataset, release.version)
        yield record, RDF.type, DSV.VersionHistoryRecord
        yield record, DSV.hasVersionHistorySet, history
        yield record, DC.identifier, Literal(release.version)
        yield record, DC.date, Literal(release.date, datatype=XSD.date)
        yield from _named_graph(record, dataset.graph_name(release.version))
        if position:
            yield record, XHV.prev, record_iri(dataset, releases[position - 1].version)


def _named_graph(user: str, name: str) -> Iterator[Triple]:
    yield user, SH.usingNamedGraph, f"{name}/ng"
    yield f"{name}/ng", RDF.type, SD.NamedGraph
    yield f"{name}/ng", SD.name, name
