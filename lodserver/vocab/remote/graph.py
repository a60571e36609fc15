"""One graph of an external store, and the patterns that its own properties make."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from lodserver.external.store import ExternalStore
from lodserver.rdf.model import with_parts
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.roles import (
    CARRIER_ROLES,
    FLAG_IS_OFF,
    HEADER_ROLES,
    KINDS_BY_LINK,
    KINDS_BY_PROPERTY,
    KINDS_BY_TYPE,
    LABEL_NODE_ROLES,
    RETIRING_TYPE_ROLES,
    ROLES,
    STATUS_IS_RETIRED,
    SUPER_ROLES,
    TEXT_ROLES,
    Role,
)
from lodserver.rdf.schema import Schema
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Graph, Properties, blank_values, graph_of, is_blank
from lodserver.rdf.writing.ntriples import quoted

MAX_BLANK_DEPTH = 10
_USUAL_BLANK_DEPTH = 2
_VALUES_PER_QUERY = 1000
_FLAG_IS_ON = f'FILTER (!REGEX(STR(?flag), {quoted(FLAG_IS_OFF)}, "i"))'


def union(patterns: Iterable[str]) -> str:
    return " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)


def ways_to_blank_nodes(listed: str, depth: int, with_lists: bool) -> list[str]:
    """The patterns by which ?s is a blank node up to `depth` steps from a `listed` resource.

    A blank node cannot be asked for, so each level comes with the way to it.
    """
    start = f"VALUES ?n0 {{ {listed} }}"
    ways = []
    for level in range(1, depth + 1):
        names = [*(f"?n{n}" for n in range(level)), "?s"]
        steps = (
            f"{names[n]} ?p{n} {names[n + 1]} FILTER isBlank({names[n + 1]})" for n in range(level)
        )
        ways.append(f"{start} {' '.join(steps)}")
    if with_lists:
        ways.append(f"{start} ?n0 ?p0 ?n1 FILTER isBlank(?n1) ?n1 <{RDF.rest}>+ ?s .")
    return ways


class RemoteGraph:
    def __init__(self, store: ExternalStore, name: str, schema: Schema) -> None:
        self.store = store
        self.name = name
        self.schema = schema
        # A survey fills in these two.
        self.used: Collection[str] | None = None  # Its properties and classes, if all are known.
        self.tree_schemes: Collection[str] = ()  # The schemes that head the tree, if several do.

    def select(self, names: str, where: str, tail: str = "") -> list[Any]:
        return self.store.select(names, where, self.name, tail)

    def column(self, where: str, tail: str = "") -> list[str]:
        """The IRIs that ?s takes."""
        return [row[0] for row in self.select("?s", f"{where} FILTER isIRI(?s)", tail)]

    def batches(self, iris: Iterable[str]) -> Iterator[str]:
        """Contents for VALUES."""
        spelt = self.store.spelt(sorted(set(iris)))
        for start in range(0, len(spelt), _VALUES_PER_QUERY):
            yield " ".join(spelt[start : start + _VALUES_PER_QUERY])

    def spelt(self, *roles: str) -> list[str]:
        """The terms with these roles, less those that the graph is known not to use."""
        terms = self._acting_as(roles)
        if self.used is not None:
            terms = [term for term in terms if term in roles or term in self.used]
        # A pattern needs some term, even if the settings have taken the role from all.
        return self.store.spelt(terms or [ROLES["none"]])

    def in_use(self, *roles: str) -> list[str]:
        """`spelt`, for roles that are rare: it may give no term at all."""
        terms = self._acting_as(roles)
        return self.store.spelt(term for term in terms if self.used is None or term in self.used)

    def _acting_as(self, roles: Collection[str]) -> list[str]:
        given = self.schema.aliases
        terms = self.schema.acting_as(roles)
        return [term for term in terms if term not in given or given[term] in roles]

    @property
    def carriers(self) -> list[str]:
        """The properties whose values may be parts with an IRI."""
        return self.spelt(*CARRIER_ROLES) + self.store.spelt(self.schema.carriers)

    def link(self, subject: str, role: str, value: str) -> str:
        return union(f"{subject} {predicate} {value}" for predicate in self.spelt(role))

    def either(self, upper: str, down: str, up: str, lower: str) -> str:
        """`upper` has `lower` by the role `down`, or `lower` has `upper` by the role `up`."""
        return f"{self.link(upper, down, lower)} UNION {self.link(lower, up, upper)}"

    def below(self, upper: str, lower: str) -> str:
        """`lower` is narrower than `upper`, whichever end says so."""
        return self.either(upper, Role.CHILD, Role.PARENT, lower)

    def top_of(self, scheme: str, concept: str) -> str:
        return self.either(scheme, Role.HAS_TOP_CONCEPT, Role.TOP_CONCEPT_OF, concept)

    def in_scheme(self, scheme: str, concept: str) -> str:
        return self.either(scheme, Role.HAS_CONCEPT, Role.IN_SCHEME, concept)

    def typed(self, kind: str, variable: str = "?s") -> list[str]:
        """The patterns by which a type gives `variable` that kind."""
        roles = [role for role, given in KINDS_BY_TYPE.items() if given == kind]
        return [f"{variable} a {type_}" for type_ in self.spelt(*roles)]

    def of_kind(self, kind: str) -> str:
        """?s is of that kind, by the tables that `Schema.kind` goes by."""
        implied = [
            f"?s {predicate} ?other"
            for role, given in KINDS_BY_PROPERTY.items()
            if given == kind
            for predicate in self.in_use(role)
        ]
        implied += [
            f"?other {predicate} ?s FILTER EXISTS {{ ?s ?any ?value }}"
            for role, given in KINDS_BY_LINK.items()
            if given == kind
            for predicate in self.in_use(role)
        ]
        if kind == "concept":
            implied += self._merely_labelled()
        typed = union(self.typed(kind))
        if not implied:
            return typed
        others = [role for role, given in KINDS_BY_TYPE.items() if given != kind]
        others += [role for role in HEADER_ROLES if role not in KINDS_BY_TYPE]
        otherwise = union(f"?s a {type_}" for type_ in self.in_use(*others))
        exception = f"MINUS {{ {otherwise} }}" if otherwise else ""
        return f"{typed} UNION {{ {union(implied)} {exception} }}"

    def _merely_labelled(self) -> list[str]:
        homes = (self.store.rewriting.original(home) for home in self.schema.homes)
        at_home = " || ".join(f"STRSTARTS(STR(?s), {quoted(home)})" for home in homes) or "true"
        patterns = []
        for predicate in self.in_use(Role.PREFERRED_LABEL, Role.PREFERRED_LABEL_NODE):
            labelled = f"?s {predicate} ?label"
            patterns.append(f"{labelled} MINUS {{ ?s a ?type }} FILTER ({at_home})")
            patterns += [f"{labelled} . ?s {p} ?scheme" for p in self.in_use(Role.IN_SCHEME)]
        return patterns

    @staticmethod
    def deprecated(variable: str) -> str:
        """`variable` has the standard flag of retirement. `retired` knows the other ways too."""
        return f"{variable} <{Role.RETIRED}> ?flag {_FLAG_IS_ON}"

    def retired(self, variable: str) -> str:
        """`variable` is retired, in any of the ways that `Schema.by_role` knows."""
        is_retired = f'FILTER REGEX(STR(?status), {quoted(STATUS_IS_RETIRED)}, "i")'
        patterns = [f"{variable} {p} ?flag {_FLAG_IS_ON}" for p in self.spelt(Role.RETIRED)]
        patterns += [f"{variable} {p} ?status {is_retired}" for p in self.in_use(Role.STATUS)]
        patterns += [f"{variable} {p} ?heir" for p in self.in_use(Role.SUPERSEDED_BY)]
        patterns += [f"{variable} a {type_}" for type_ in self.in_use(*RETIRING_TYPE_ROLES)]
        parents = self.store.spelt(self.schema.acting_as([Role.RETIRED_PARENT]))
        for predicate in self.in_use(*SUPER_ROLES.values()):
            patterns += [f"{variable} {predicate} {parent}" for parent in parents]
        return union(patterns)

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        known: dict[str, Properties] = {}
        asked: set[str] = set()

        def is_whole(node: str) -> bool:
            blanks = blank_values([known.get(node, {})])
            return node in asked and all(blank in known for blank in blanks)

        def look_up(wanted: Sequence[str]) -> Graph:
            missing = [node for node in wanted if not is_blank(node) and not is_whole(node)]
            for listed in self.batches(missing):
                known.update(self._with_blank_nodes(listed))
            for node in missing:
                # The same query has brought the parts of each, though not their blank nodes.
                asked.update([node, *(n for _, n in self.schema.carried(known.get(node, {})))])
            return known

        return with_parts(subjects, self.schema, look_up)

    def _with_blank_nodes(self, listed: str) -> dict[str, Properties]:
        found = self._closure(listed, _USUAL_BLANK_DEPTH)
        if any(node not in found for node in blank_values(found.values())):
            return self._closure(listed, MAX_BLANK_DEPTH)
        return found

    def _closure(self, listed: str, depth: int) -> dict[str, Properties]:
        """The resources that are `listed`, their parts with IRIs, and their blank nodes."""
        carried = f"?n0 ?by ?s FILTER (isIRI(?s) && ?by IN ({', '.join(self.carriers)}))"
        ways = [f"VALUES ?s {{ {listed} }}", f"VALUES ?n0 {{ {listed} }} {carried}"]
        ways += ways_to_blank_nodes(listed, depth, with_lists=depth > _USUAL_BLANK_DEPTH)
        rows = self.select("?s ?p ?o", union(f"{way} ?s ?p ?o" for way in ways))
        return graph_of(sorted(rows, key=lambda row: (row[0], row[1], term_order(row[2]))))

    def labelled(self, roles: Iterable[str], start: str = "") -> str:
        """?s has the literal ?t by ?p, which has one of these roles or leads to its node."""
        plain = list(roles)
        to_nodes = [role for role, of_text in LABEL_NODE_ROLES.items() if of_text in plain]
        to_nodes += [role for role in plain if role in CARRIER_ROLES]
        patterns = [f"{start} ?s {p} ?t BIND ({p} AS ?p)" for p in self.spelt(*plain)]
        patterns += [
            f"{start} ?s {p} ?node . ?node {text} ?t BIND ({p} AS ?p)"
            for p in self.in_use(*to_nodes)
            for text in self.in_use(*TEXT_ROLES)
        ]
        return union(patterns)

    def is_part(self) -> str:
        """?s is a label, or another node with a text that a resource carries."""
        patterns = [f"?s {p} ?text" for p in self.spelt(Role.LABEL_TEXT)]
        listed = ", ".join(self.carriers)
        for text in self.in_use(Role.TEXT):
            patterns.append(f"?s {text} ?text . ?owner ?by ?s FILTER (?by IN ({listed}))")
        return union(patterns)
