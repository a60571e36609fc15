"""The version history graph, in the layout of the skos-history project."""

from collections.abc import Iterator, Sequence

from lodserver.history.deltas import PARTS, stored_pairs
from lodserver.rdf.namespaces import DC, DCT, DSV, RDF, SD, SH, VOID, XHV, XSD
from lodserver.rdf.terms import Literal, Triple
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.paths import Paths


def record_iri(dataset: DatasetRecord, version: str) -> str:
    """The IRI of a release's record in the history graph."""
    return f"{dataset.version_base}record/{version}"


def history_triples(
    dataset: DatasetRecord, releases: Sequence[ReleaseRecord], endpoint: str
) -> Iterator[Triple]:
    """The history graph: the set, a record for each release, and the stored deltas."""
    history = dataset.version_base
    latest = releases[-1]
    root = latest.root or Paths(dataset.namespace_of(latest)).root
    yield history, RDF.type, DSV.VersionHistorySet
    yield history, SH.isVersionHistoryOf, root
    yield history, DSV.currentVersionRecord, record_iri(dataset, latest.version)
    if endpoint:
        yield history, VOID.sparqlEndpoint, endpoint
    for position, release in enumerate(releases):
        record = record_iri(dataset, release.version)
        yield record, RDF.type, DSV.VersionHistoryRecord
        yield record, DSV.hasVersionHistorySet, history
        yield record, DC.identifier, Literal(release.version)
        yield record, DC.date, Literal(release.date, datatype=XSD.date)
        yield from _named_graph(record, dataset.graph_name(release.version))
        if position > 0:
            previous = releases[position - 1]
            yield record, XHV.prev, record_iri(dataset, previous.version)
    for old, new in stored_pairs(releases):
        yield from delta_triples(dataset, old.version, new.version)


def delta_iri(dataset: DatasetRecord, old: str, new: str) -> str:
    """The IRI of the delta between two versions."""
    return f"{dataset.graph_name(old)}/delta/{new}"


def delta_triples(dataset: DatasetRecord, old: str, new: str) -> Iterator[Triple]:
    """The description of a delta, and of its graphs of insertions and deletions."""
    delta = delta_iri(dataset, old, new)
    yield delta, RDF.type, SH.SchemeDelta
    for end, version in ((SH.deltaFrom, old), (SH.deltaTo, new)):
        yield delta, end, record_iri(dataset, version)
        yield record_iri(dataset, version), SH.hasDelta, delta
    for part in PARTS:
        name = f"{delta}/{part}"
        yield delta, DCT.hasPart, name
        yield name, RDF.type, f"{SH.SchemeDelta}{part.capitalize()}"
        yield name, DCT.isPartOf, delta
        yield from _named_graph(name, name)


def _named_graph(user: str, name: str) -> Iterator[Triple]:
    """The triples that lead from a record, or from a part of a delta, to its graph."""
    yield user, SH.usingNamedGraph, f"{name}/ng"
    yield f"{name}/ng", RDF.type, SD.NamedGraph
    yield f"{name}/ng", SD.name, name
