"""Finding whole labels in an external store, as `labels_by_kind` would file them."""

from collections import Counter

from lodserver.external.patterns import by_each, of_each_type, text_is_in, text_matches, union
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.model.roles import LABEL_NODE_ROLES, NAME_ROLES, TEXT_ROLES, Role
from lodserver.vocab.labels import ROLES_BY_KIND, LabelKind, LabelQuery, LabelRow, label_key
from lodserver.vocab.remote.graph import RemoteGraph

_NODE_ROLES = {role: node_role for node_role, role in LABEL_NODE_ROLES.items()}
_OTHER_NAME_ROLES = [r for r in NAME_ROLES if r not in (Role.PREFERRED_LABEL, Role.LABEL_TEXT)]
_LONGEST_EXPRESSION = 60


def matching(graph: RemoteGraph, query: LabelQuery) -> list[LabelRow]:
    """All labels that match, sorted. The store finds candidates, and they are judged here."""
    where = f"{labelled(graph, query)} {_pattern_filter(query)}"
    rows = set()
    for iri, kind, label in graph.select("?s ?kind ?t", where):
        key = label_key(label.value)
        if label.value.strip() and query.matches(key):
            rows.add(LabelRow(key, label.language, int(kind.value), iri, label.value))
    return sorted(rows)


def counts(graph: RemoteGraph, query: LabelQuery) -> Counter[tuple[str, LabelKind]]:
    """How many labels the query admits, by language and kind."""
    distinct = f"SELECT DISTINCT ?s ?kind ?t WHERE {{ {labelled(graph, query)} }}"
    grouped = (
        "SELECT ?tag ?kind (COUNT(*) AS ?n) "
        f"WHERE {{ {{ {distinct} }} BIND (LANG(?t) AS ?tag) }} GROUP BY ?tag ?kind"
    )
    found: Counter[tuple[str, LabelKind]] = Counter()
    for tag, kind, count in graph.select("?tag ?kind ?n", f"{{ {grouped} }}"):
        if kind:
            found[conventional_case(tag.value), LabelKind(int(kind.value))] += int(count.value)
    return found


def labelled(graph: RemoteGraph, query: LabelQuery) -> str:
    """The pattern by which a resource ?s that the query admits has the label ?t of ?kind."""
    ways = []
    for kind in query.kinds:
        for way in _ways_to(graph, kind):
            ways.append(f'{way} BIND ("{kind:d}" AS ?kind)')
    admitted = of_each_type("?s", graph.store.spelt(query.types))
    if query.resource_kind:
        admitted.append(graph.of_kind(query.resource_kind))
    if not admitted:
        admitted = ["FILTER (false)"]
    resources = f"{{ {union(admitted)} }}"
    if not query.with_retired:
        resources += f" MINUS {{ {graph.retired('?s')} }}"
    # Without the subquery, Virtuoso writes out every pair of branches, and finds that too large.
    where = f"{{ SELECT DISTINCT ?s WHERE {{ {resources} }} }} {{ {union(ways)} }}"
    where += " FILTER (isIRI(?s) && isLiteral(?t))"
    if query.language:
        where += f" FILTER {text_is_in(query.language)}"
    return where


def _ways_to(graph: RemoteGraph, kind: LabelKind) -> list[str]:
    """The patterns by which ?s has a label ?t of this kind."""
    role = ROLES_BY_KIND[kind]
    ways = by_each("?s", graph.spelt(role), "?t")
    for predicate in graph.in_use(_NODE_ROLES.get(role, role)):
        for text in graph.in_use(*TEXT_ROLES):
            ways.append(f"?s {predicate} ?node . ?node {text} ?t")
    if kind == LabelKind.PREFERRED:
        lacks_plain = f"MINUS {{ {graph.link('?s', Role.PREFERRED_LABEL, '?plain')} }}"
        lacks_node = f"MINUS {{ {graph.link('?s', Role.PREFERRED_LABEL_NODE, '?node')} }}"
        for predicate in graph.in_use(*_OTHER_NAME_ROLES):
            ways.append(f"?s {predicate} ?t {lacks_plain} {lacks_node}")
    return ways


def _pattern_filter(query: LabelQuery) -> str:
    """A filter that every matching ?t passes. It tests for the pattern's longest piece."""
    longest = max(query.pieces, key=len)
    if not longest:
        return ""
    expression = "".join(map(_either_case, longest[:_LONGEST_EXPRESSION]))
    if longest == query.pieces[0]:
        expression = f"^[^a-z0-9]*{expression}"  # A label may start with spaces.
    return f"FILTER {text_matches(expression)}"


def _either_case(character: str) -> str:
    """A regular expression for one character of a key, which no store can misread."""
    if character == "σ":
        return "[σςΣ]"
    if character == " ":
        return ".+"
    if not character.isalnum():
        return "."
    return f"[{character}{character.upper()[0]}]"
