"""What is found out once about a graph of an external store."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from lodserver.external.patterns import by_each, of_each_type, starts_with_any, union
from lodserver.external.store import ExternalStore
from lodserver.rdf.languages import conventional_case, is_real_language
from lodserver.rdf.model.census import homes_of, namespace_of, nature_of
from lodserver.rdf.model.header import Headers, about, contact, publishers, spellings_of_namespace
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import HEADER_ROLES, NAME_ROLES, SUPER_ROLES, SYNONYM_ROLES, Role
from lodserver.rdf.model.schema import STANDARD_NAMESPACES, Schema
from lodserver.rdf.namespaces import RDF, RDFS
from lodserver.rdf.terms import graph_of, nodes
from lodserver.site.presentation import Presentation
from lodserver.site.versions import declared_date
from lodserver.vocab.remote.graph import RemoteGraph
from lodserver.vocab.summary import Summary

# Counting stops here, so that the size of a store costs no time.
MAX_COUNTED = 1_000_000
MAX_ESCAPED = 10_000
_MOST_SCHEMA_TRIPLES = 10_000
_MOST_GROUPS = 1000
_MOST_HEADERS = 100


@dataclass
class Survey:
    """What is known of a graph before any request. `root` is the IRI that stands for it."""

    graph: RemoteGraph
    summary: Summary
    root: str
    date: str | None
    triples: int
    # These two are as the store has them, before any rewriting.
    hash_namespaces: frozenset[str]
    queried_addresses: frozenset[str] = frozenset()  # What stands before the "?" of an IRI.
    # Described IRIs with percent escapes, by their decoded form: the first `MAX_ESCAPED` of them.
    escaped: Mapping[str, list[str]] = field(default_factory=dict)


def survey(store: ExternalStore, name: str, presentation: Presentation) -> Survey:
    """Asks the store for the schema, the counts and the header of the graph `name`."""
    store.probe(name)
    graph = RemoteGraph(store, name, _stated_schema(store, name, presentation.roles))
    summary = _count_terms(graph)
    _complete_schema(graph, summary)
    _count_resources(graph, summary)
    namespace = presentation.namespace
    summary.languages = _languages(graph, namespace)
    summary.has_neutral_pages = summary.nature == "ontology"

    headers, root = _headers(graph, namespace, summary.nature, presentation.root)
    together = headers.together(root, namespace)
    said = about(together)
    named = Summary.about(said)
    summary.titles = named.titles
    summary.descriptions = named.descriptions
    summary.licence = named.licence
    summary.publishers = publishers(together)
    summary.contact = contact(together)
    summary.ontologies = [ontology.iri for ontology in headers.ontologies(root, namespace)]
    summary.version_iris = headers.version_iris(root, namespace)
    return Survey(
        graph,
        summary,
        root,
        date=declared_date(said),
        triples=sum(summary.properties.values()),
        hash_namespaces=frozenset(f"{start}#" for start in _starts_before(graph, "#")),
        queried_addresses=frozenset(_starts_before(graph, "?")),
        escaped=_escaped_iris(graph),
    )


def _stated_schema(store: ExternalStore, name: str, aliases: Mapping[str, str]) -> Schema:
    """The schema that the graph's subclasses and subproperties make."""
    ways = []
    for predicate in (RDFS.subClassOf, RDFS.subPropertyOf):
        ways.append(f"?s <{predicate}> ?o BIND (<{predicate}> AS ?p)")
    where = f"{union(ways)} FILTER (isIRI(?s) && isIRI(?o))"
    stated = store.select("?s ?p ?o", where, name, f"ORDER BY ?s ?o LIMIT {_MOST_SCHEMA_TRIPLES}")
    return Schema.of(graph_of(stated).items(), aliases)


def _count_terms(graph: RemoteGraph) -> Summary:
    """A summary with how often each property and each class is used."""
    summary = Summary(properties=_counts(graph, "?s ?key ?o"))
    if not summary.properties:
        raise graph.store.connection.emptiness("holds nothing in this graph", graph.name)
    summary.classes = _counts(graph, f"?s <{RDF.type}> ?key FILTER isIRI(?key)")
    triples = sum(summary.properties.values())
    groups = max(len(summary.properties), len(summary.classes))
    summary.partial = triples >= MAX_COUNTED or groups >= _MOST_GROUPS
    return summary


def _escaped_iris(graph: RemoteGraph) -> dict[str, list[str]]:
    where = f"{_sample('?s', '?s ?p ?o')} FILTER CONTAINS(STR(?s), '%')"
    found: dict[str, list[str]] = {}
    for iri in graph.column(where, f"ORDER BY ?s LIMIT {MAX_ESCAPED}"):
        address, _, _ = iri.partition("#")
        found.setdefault(unquote(address), []).append(address)
    return found


def _complete_schema(graph: RemoteGraph, summary: Summary) -> None:
    """Tells the graph and its schema what `Model.of` finds out about a graph at hand."""
    used = {*summary.properties, *summary.classes}
    if not summary.partial:
        graph.used = used
    for term in used:
        graph.schema.role(term)  # So that queries also know the terms whose role is guessed.
    graph.schema = graph.schema.completed(_homes(graph), _carriers(graph))
    filled = f"{graph.top_of('?s', '?concept')} UNION {graph.in_scheme('?s', '?concept')}"
    described = f"{_sample('?s', filled)} FILTER EXISTS {{ ?s ?any ?value }}"
    schemes = graph.column(described, f"LIMIT {_MOST_GROUPS}")
    if len(schemes) > 1:
        graph.tree_schemes = frozenset(schemes)


def _homes(graph: RemoteGraph) -> tuple[str, ...]:
    """`Schema.homes`, from some of the resources that are typed as concepts."""
    typed = union(graph.typed("concept"))
    concepts = graph.column(typed, f"LIMIT {_MOST_GROUPS}")
    in_scheme = graph.link("?s", Role.IN_SCHEME, "?scheme")
    unfiled = graph.column(f"{_sample('?s', typed)} MINUS {{ {in_scheme} }}", "LIMIT 1")
    return homes_of(set(map(namespace_of, concepts)), all_in_schemes=not unfiled)


def _carriers(graph: RemoteGraph) -> list[str]:
    """The properties without a role that lead to nodes with a text and no name."""
    named = union(by_each("?node", graph.spelt(*NAME_ROLES), "?name"))
    carriers = []
    for text in graph.in_use(Role.TEXT):
        links = f"?s ?key ?node . ?node {text} ?text FILTER isIRI(?node) MINUS {{ {named} }}"
        for predicate in _counts(graph, links):
            if graph.schema.role(predicate) == predicate:
                carriers.append(predicate)
    return carriers


def _count_resources(graph: RemoteGraph, summary: Summary) -> None:
    """Fills in the summary's counts of resources, and the nature that they show."""
    summary.subjects = _total(graph, "?s ?p ?o")
    summary.resources = _total(graph, "?s ?p ?o FILTER isIRI(?s)")
    summary.pages = summary.resources - _total(graph, f"{graph.is_part()} FILTER isIRI(?s)")
    for kind in ("concept", "collection", *SUPER_ROLES):
        named = f"{{ {graph.of_kind(kind)} }} FILTER isIRI(?s)"
        every = _total(graph, named)
        in_use = 0
        if every:
            in_use = _total(graph, f"{named} MINUS {{ {graph.retired('?s')} }}")
        summary.in_use[kind] = in_use
        summary.retired[kind] = every - in_use
    summary.concepts = summary.in_use["concept"]
    summary.deprecated = summary.retired["concept"]
    summary.collections = summary.in_use["collection"]
    terms = sum(summary.in_use[kind] + summary.retired[kind] for kind in SUPER_ROLES)
    summary.nature = nature_of(summary.concepts + summary.deprecated, terms)


def _languages(graph: RemoteGraph, namespace: str) -> dict[str, int]:
    """How many resources are named in each language. One of synonyms alone counts as 0."""
    name_roles = [role for role in NAME_ROLES if role != Role.LABEL_TEXT]
    languages = _tags(graph, namespace, name_roles)
    for tag in _tags(graph, namespace, [*SYNONYM_ROLES, Role.HIDDEN_LABEL]):
        languages.setdefault(tag, 0)
    return languages


def _tags(graph: RemoteGraph, namespace: str, roles: list[str]) -> dict[str, int]:
    """How many resources have a label of these roles in each language."""
    tagged = f"{graph.labelled(roles)} FILTER isLiteral(?t) BIND (LANG(?t) AS ?key)"
    # A copy of SKOS in the graph does not make the vocabulary English.
    foreign = [start[:-1] for start in STANDARD_NAMESPACES if not start.startswith(namespace)]
    labelled = f"{{ SELECT DISTINCT ?s ?key WHERE {{ {_sample('?s ?key', tagged)} }} }}"
    found = {}
    for tag, count in _counts(graph, f"{labelled} FILTER (!({starts_with_any(foreign)}))").items():
        if tag and is_real_language(tag.value):
            found[conventional_case(tag.value)] = count
    return found


def _headers(graph: RemoteGraph, namespace: str, nature: str, chosen: str) -> tuple[Headers, str]:
    """The headers, and the IRI of the one that stands for the whole: `chosen`, another, or ""."""
    typed = union(of_each_type("?s", graph.spelt(*HEADER_ROLES)))
    iris = graph.column(typed, f"ORDER BY ?s LIMIT {_MOST_HEADERS}")
    described = graph.describe([*spellings_of_namespace(namespace), chosen, *iris])
    model = Model(described, graph.schema, nature=nature)
    headers = Headers(model, [resource for resource in model.resources() if resource.is_header])
    root = chosen or headers.root(namespace)
    distributions = []
    for header in headers.together(root, namespace):
        distributions += nodes(header.roles, Role.DISTRIBUTION)
    described |= graph.describe(distributions)  # The headers' model reads from this graph.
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
    """A subquery for the first `MAX_COUNTED` matches of a pattern."""
    return f"{{ SELECT {variable} WHERE {{ {where} }} LIMIT {MAX_COUNTED} }}"


def _counts(graph: RemoteGraph, where: str) -> dict[Any, int]:
    """How often each value of ?key occurs, commonest first."""
    counted = f"SELECT ?key (COUNT(*) AS ?n) WHERE {{ {_sample('?key', where)} }} GROUP BY ?key"
    rows = graph.select("?key ?n", counted, f"ORDER BY DESC(?n) ?key LIMIT {_MOST_GROUPS}")
    return {key: int(count.value) for key, count in rows if count}


def _total(graph: RemoteGraph, where: str) -> int:
    """How many values ?s takes."""
    counted = f"SELECT (COUNT(DISTINCT ?s) AS ?n) WHERE {{ {_sample('?s', where)} }}"
    return sum(int(count.value) for (count,) in graph.select("?n", counted) if count)
