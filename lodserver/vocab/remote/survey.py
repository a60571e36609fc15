"""What is found out once about a graph of an external store."""

from dataclasses import dataclass
from typing import Any

from lodserver.external.store import ExternalStore
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import RDF, RDFS, SKOSXL
from lodserver.rdf.schema import NAMES, WHOLES, Schema
from lodserver.rdf.terms import graph_of
from lodserver.site.paths import namespace_base
from lodserver.site.presentation import Presentation
from lodserver.site.versions import declared_date
from lodserver.vocab.remote.graph import RemoteGraph, union
from lodserver.vocab.summary import Summary

# Counting stops here, so that the size of a store costs no time.
MAX_COUNTED = 1_000_000
_MOST_SCHEMA_TRIPLES = 10_000
_MOST_GROUPS = 1000


@dataclass
class Survey:
    graph: RemoteGraph
    summary: Summary
    root: str
    date: str | None
    triples: int
    hash_namespaces: frozenset[str]  # As the store has them.


def survey(store: ExternalStore, name: str, presentation: Presentation) -> Survey:
    store.probe(name)
    ways = (f"?s <{p}> ?o BIND (<{p}> AS ?p)" for p in (RDFS.subClassOf, RDFS.subPropertyOf))
    where = f"{union(ways)} FILTER (isIRI(?s) && isIRI(?o))"
    stated = store.select("?s ?p ?o", where, name, f"ORDER BY ?s ?o LIMIT {_MOST_SCHEMA_TRIPLES}")
    graph = RemoteGraph(store, name, Schema.of(graph_of(stated).items(), presentation.roles))
    root = _root(graph, presentation.namespace)
    described = graph.describe([root])
    about = graph.schema.flatten(described.get(root, {}), described)
    summary = Summary.about(about)
    summary.properties = _counts(graph, "?s ?key ?o")
    if not summary.properties:
        raise store.connection.error("holds nothing in this graph", f"<{name}>")
    summary.classes = _counts(graph, f"?s <{RDF.type}> ?key FILTER isIRI(?key)")
    labels = graph.labelled(name for name in NAMES if name != SKOSXL.literalForm)
    tags = _counts(graph, f"{labels} FILTER isLiteral(?t) BIND (LANG(?t) AS ?key)")
    most = max(tags.values(), default=0)
    summary.languages = {
        conventional_case(tag.value): count
        for tag, count in tags.items()
        # The odd label of an imported class or property makes no language of the vocabulary.
        if tag and tag.value and not tag.value.startswith("x-") and count * 1000 >= most
    }
    summary.subjects = _total(graph, "?s ?p ?o")
    summary.resources = _total(graph, "?s ?p ?o FILTER isIRI(?s)")
    summary.pages = summary.resources - summary.properties.get(SKOSXL.literalForm, 0)
    summary.deprecated = _total(graph, graph.deprecated("?s"))
    in_use = f"MINUS {{ {graph.deprecated('?s')} }}"
    summary.concepts = _total(graph, f"{graph.of_kind('concept')} {in_use}")
    summary.collections = _total(graph, graph.of_kind("collection"))
    triples = sum(summary.properties.values())
    summary.partial = triples >= MAX_COUNTED or len(summary.properties) >= _MOST_GROUPS
    hashes = _counts(
        graph,
        f"{_sample('?s', '?s ?p ?o')} FILTER (isIRI(?s) && CONTAINS(STR(?s), '#')) "
        "BIND (STRBEFORE(STR(?s), '#') AS ?key)",
    )
    starts = frozenset(f"{start.value}#" for start in hashes if start)
    return Survey(graph, summary, root, declared_date(about), triples, starts)


def _root(graph: RemoteGraph, namespace: str) -> str:
    """The scheme, dataset or ontology that stands for the whole, or ""."""
    wholes = graph.column(union(f"?s a <{type_}>" for type_ in WHOLES), "ORDER BY ?s LIMIT 100")
    base = namespace_base(namespace)
    inside = [iri for iri in wholes if iri.startswith(base)]
    named = [iri for iri in inside if namespace_base(iri) == base]
    return named[0] if named else inside[0] if len(inside) == 1 else ""


def _sample(variable: str, where: str) -> str:
    return f"{{ SELECT {variable} WHERE {{ {where} }} LIMIT {MAX_COUNTED} }}"


def _counts(graph: RemoteGraph, where: str) -> dict[Any, int]:
    """How often each value of ?key occurs, commonest first."""
    counted = f"SELECT ?key (COUNT(*) AS ?n) WHERE {{ {_sample('?key', where)} }} GROUP BY ?key"
    rows = graph.select("?key ?n", counted, f"ORDER BY DESC(?n) ?key LIMIT {_MOST_GROUPS}")
    return {key: int(count.value) for key, count in rows if count}


def _total(graph: RemoteGraph, where: str) -> int:
    counted = f"SELECT (COUNT(DISTINCT ?s) AS ?n) WHERE {{ {_sample('?s', where)} }}"
    return sum(int(count.value) for (count,) in graph.select("?n", counted) if count)
