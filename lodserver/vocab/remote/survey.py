"""What is found out once about a graph of an external store."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

from lodserver.external.store import ExternalStore
from lodserver.rdf.header import Headers, about, contact, publishers, spellings_of_namespace
from lodserver.rdf.languages import conventional_case, is_real_language
from lodserver.rdf.model import Model, homes_of, namespace_of, nature_of
from lodserver.rdf.namespaces import RDF, RDFS
from lodserver.rdf.roles import (
    HEADER_ROLES,
    NAME_ROLES,
    SUPER_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.schema import STANDARD_NAMESPACES, Schema
from lodserver.rdf.terms import graph_of, nodes
from lodserver.rdf.writing.ntriples import quoted
from lodserver.site.presentation import Presentation
from lodserver.site.versions import declared_date
from lodserver.vocab.remote.graph import RemoteGraph, union
from lodserver.vocab.summary import Summary

# Counting stops here, so that the size of a store costs no time.
MAX_COUNTED = 1_000_000
MAX_ESCAPED = 10_000
_MOST_SCHEMA_TRIPLES = 10_000
_MOST_GROUPS = 1000
_MOST_HEADERS = 100


@dataclass
class Survey:
    graph: RemoteGraph
    summary: Summary
    root: str
    date: str | None
    triples: int
    hash_namespaces: frozenset[str]  # As the store has them.
    queried_addresses: frozenset[str] = frozenset()  # Likewise, what IRIs with a query start with.
    # Described IRIs with percent escapes, by their decoded form: the first `MAX_ESCAPED` of them.
    escaped: Mapping[str, list[str]] = field(default_factory=dict)


def survey(store: ExternalStore, name: str, presentation: Presentation) -> Survey:
    store.probe(name)
    ways = (f"?s <{p}> ?o BIND (<{p}> AS ?p)" for p in (RDFS.subClassOf, RDFS.subPropertyOf))
    where = f"{union(ways)} FILTER (isIRI(?s) && isIRI(?o))"
    stated = store.select("?s ?p ?o", where, name, f"ORDER BY ?s ?o LIMIT {_MOST_SCHEMA_TRIPLES}")
    graph = RemoteGraph(store, name, Schema.of(graph_of(stated).items(), presentation.roles))
    counted = Summary(properties=_counts(graph, "?s ?key ?o"))
    if not counted.properties:
        raise store.connection.emptiness("holds nothing in this graph", name)
    counted.classes = _counts(graph, f"?s <{RDF.type}> ?key FILTER isIRI(?key)")
    triples = sum(counted.properties.values())
    groups = max(len(counted.properties), len(counted.classes))
    counted.partial = triples >= MAX_COUNTED or groups >= _MOST_GROUPS
    _complete_schema(graph, counted)
    _count_resources(graph, counted)
    counted.languages = _languages(graph, presentation.namespace)
    counted.has_neutral_pages = counted.nature == "ontology"
    namespace = presentation.namespace
    headers, root = _headers(graph, namespace, counted.nature, presentation.root)
    together = headers.together(root, namespace)
    said = about(together)
    counted.publishers, counted.contact = publishers(together), contact(together)
    counted.ontologies = [ontology.iri for ontology in headers.ontologies(root, namespace)]
    counted.version_iris = headers.version_iris(root, namespace)
    named = Summary.about(said)
    summary = replace(
        counted, titles=named.titles, descriptions=named.descriptions, licence=named.licence
    )
    hashes = frozenset(f"{start}#" for start in _starts_before(graph, "#"))
    queried = frozenset(_starts_before(graph, "?"))
    escaped = _escaped_iris(graph)
    return Survey(graph, summary, root, declared_date(said), triples, hashes, queried, escaped)


def _escaped_iris(graph: RemoteGraph) -> dict[str, list[str]]:
    where = f"{_sample('?s', '?s ?p ?o')} FILTER CONTAINS(STR(?s), '%')"
    found: dict[str, list[str]] = {}
    for iri in graph.column(where, f"ORDER BY ?s LIMIT {MAX_ESCAPED}"):
        address = iri.partition("#")[0]
        found.setdefault(unquote(address), []).append(address)
    return found


def _complete_schema(graph: RemoteGraph, counted: Summary) -> None:
    """Finds what `Model.of` finds in a graph at hand."""
    used = {*counted.properties, *counted.classes}
    if not counted.partial:
        graph.used = used
    for term in used:
        graph.schema.role(term)  # So that queries also know the terms whose role is guessed.
    typed = union(graph.typed("concept"))
    concepts = graph.column(typed, f"LIMIT {_MOST_GROUPS}")
    in_scheme = graph.link("?s", Role.IN_SCHEME, "?scheme")
    unfiled = graph.column(f"{_sample('?s', typed)} MINUS {{ {in_scheme} }}", "LIMIT 1")
    carriers: list[str] = []
    for text in graph.in_use(Role.TEXT):
        named = union(f"?node {p} ?name" for p in graph.spelt(*NAME_ROLES))
        links = f"?s ?key ?node . ?node {text} ?text FILTER isIRI(?node) MINUS {{ {named} }}"
        carriers += [p for p in _counts(graph, links) if graph.schema.role(p) == p]
    homes = homes_of(set(map(namespace_of, concepts)), all_in_schemes=not unfiled)
    graph.schema = graph.schema.completed(homes, carriers)
    filled = f"{graph.top_of('?s', '?concept')} UNION {graph.in_scheme('?s', '?concept')}"
    schemes = graph.column(
        f"{_sample('?s', filled)} FILTER EXISTS {{ ?s ?any ?value }}", f"LIMIT {_MOST_GROUPS}"
    )
    graph.tree_schemes = frozenset(schemes if len(schemes) > 1 else ())


def _count_resources(graph: RemoteGraph, summary: Summary) -> None:
    summary.subjects = _total(graph, "?s ?p ?o")
    summary.resources = _total(graph, "?s ?p ?o FILTER isIRI(?s)")
    summary.pages = summary.resources - _total(graph, f"{graph.is_part()} FILTER isIRI(?s)")
    for kind in ("concept", "collection", *SUPER_ROLES):
        named = f"{{ {graph.of_kind(kind)} }} FILTER isIRI(?s)"
        every = _total(graph, named)
        in_use = every and _total(graph, f"{named} MINUS {{ {graph.retired('?s')} }}")
        summary.in_use[kind], summary.retired[kind] = in_use, every - in_use
    summary.concepts, summary.deprecated = summary.in_use["concept"], summary.retired["concept"]
    summary.collections = summary.in_use["collection"]
    terms = sum(summary.in_use[kind] + summary.retired[kind] for kind in SUPER_ROLES)
    summary.nature = nature_of(summary.concepts + summary.deprecated, terms)


def _languages(graph: RemoteGraph, namespace: str) -> dict[str, int]:
    """As in `Summary`: a language of synonyms alone counts for nothing."""
    names = _tags(graph, namespace, [role for role in NAME_ROLES if role != Role.LABEL_TEXT])
    others = _tags(graph, namespace, [*SYNONYM_ROLES, Role.HIDDEN_LABEL])
    return names | {tag: 0 for tag in others if tag not in names}


def _tags(graph: RemoteGraph, namespace: str, roles: list[str]) -> dict[str, int]:
    """How many resources have a label of these roles in each language."""
    tagged = f"{graph.labelled(roles)} FILTER isLiteral(?t) BIND (LANG(?t) AS ?key)"
    # A copy of SKOS in the graph does not make the vocabulary English.
    foreign = [start for start in STANDARD_NAMESPACES if not start.startswith(namespace)]
    standard = " || ".join(f"STRSTARTS(STR(?s), {quoted(start[:-1])})" for start in foreign)
    labelled = f"{{ SELECT DISTINCT ?s ?key WHERE {{ {_sample('?s ?key', tagged)} }} }}"
    tags = _counts(graph, f"{labelled} FILTER (!({standard}))")
    found = ((tag.value, count) for tag, count in tags.items() if tag)
    return {conventional_case(tag): count for tag, count in found if is_real_language(tag)}


def _headers(graph: RemoteGraph, namespace: str, nature: str, chosen: str) -> tuple[Headers, str]:
    """The headers, and the IRI of the one that stands for the whole: `chosen`, another, or ""."""
    typed = union(f"?s a {type_}" for type_ in graph.spelt(*HEADER_ROLES))
    iris = graph.column(typed, f"ORDER BY ?s LIMIT {_MOST_HEADERS}")
    described = graph.describe([*spellings_of_namespace(namespace), chosen, *iris])
    model = Model(described, graph.schema, nature=nature)
    headers = Headers(model, [resource for resource in model.resources() if resource.is_header])
    root = chosen or headers.root(namespace)
    together = headers.together(root, namespace)
    distributions = [node for header in together for node in nodes(header.roles, Role.DISTRIBUTION)]
    described |= graph.describe(distributions)
    return headers, root


def _starts_before(graph: RemoteGraph, mark: str) -> list[str]:
    """What stands before `mark` in the described IRIs that have it."""
    starts = _counts(
        graph,
        f"{_sample('?s', '?s ?p ?o')} FILTER (isIRI(?s) && CONTAINS(STR(?s), '{mark}')) "
        f"BIND (STRBEFORE(STR(?s), '{mark}') AS ?key)",
    )
    return [start.value for start in starts if start]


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
