"""One graph of an external store, and the patterns that its own properties make."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from lodserver.external.patterns import (
    MAX_BLANK_DEPTH,
    by_each,
    of_each_type,
    starts_with_any,
    union,
    ways_to_blank_nodes,
)
from lodserver.external.store import ExternalStore
from lodserver.rdf.model.resources import with_parts
from lodserver.rdf.model.roles import (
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
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Graph, Properties, Triple, blank_values, graph_of, is_blank
from lodserver.rdf.writing.ntriples import quoted

_USUAL_BLANK_DEPTH = 2
_VALUES_PER_QUERY = 1000
_FLAG_IS_ON = f'FILTER (!REGEX(STR(?flag), {quoted(FLAG_IS_OFF)}, "i"))'


def sorted_graph(triples: Iterable[Triple]) -> dict[str, Properties]:
    """The graph of these triples, in the order that a stored release would give them."""

    def order(triple: Triple) -> tuple[str, str, tuple[str, ...]]:
        subject, predicate, value = triple
        return subject, predicate, term_order(value)

    return graph_of(sorted(triples, key=order))


def _roles_giving(kind: str, kinds_by_role: Mapping[str, str]) -> list[str]:
    return [role for role, given in kinds_by_role.items() if given == kind]


class RemoteGraph:
    """Asks one graph of a store, and writes patterns in the terms that the graph uses.

    A term is "spelt" when it is written as a query needs it: in angle brackets, and as the store
    has it before any rewriting.
    """

    def __init__(self, store: ExternalStore, name: str, schema: Schema) -> None:
        self.store = store
        self.name = name
        self.schema = schema
        # A survey fills in these two.
        self.used: Collection[str] | None = None  # Its properties and classes, if all are known.
        self.tree_schemes: Collection[str] = ()  # The schemes that head the tree, if several do.

    def select(self, names: str, where: str, tail: str = "") -> list[Any]:
        """The distinct rows of the variables `names`. `tail` may hold ORDER BY and LIMIT."""
        return self.store.select(names, where, self.name, tail)

    def column(self, where: str, tail: str = "") -> list[str]:
        """The IRIs that ?s takes."""
        return [iri for (iri,) in self.select("?s", f"{where} FILTER isIRI(?s)", tail)]

    def batches(self, iris: Iterable[str]) -> Iterator[str]:
        """The IRIs as contents for VALUES, in portions that one query can take."""
        spelt = self.store.spelt(sorted(set(iris)))
        for start in range(0, len(spelt), _VALUES_PER_QUERY):
            yield " ".join(spelt[start : start + _VALUES_PER_QUERY])

    def spelt_iri(self, iri: str) -> str:
        """One IRI as a query needs it, or "" if the store cannot have it."""
        spelt = self.store.spelt([iri])
        return spelt[0] if spelt else ""

    def spelt(self, *roles: str) -> list[str]:
        """The terms with these roles, less those that the graph is known not to use."""
        terms = self._acting_as(roles)
        if self.used is not None:
            terms = [term for term in terms if term in roles or term in self.used]
        # A pattern needs some term, even if the settings have taken the role from all.
        return self.store.spelt(terms or [ROLES["none"]])

    def in_use(self, *roles: str) -> list[str]:
        """The terms with these roles that the graph may use. Unlike `spelt`, it may give none."""
        terms = self._acting_as(roles)
        return self.store.spelt(term for term in terms if self.used is None or term in self.used)

    def _acting_as(self, roles: Collection[str]) -> list[str]:
        """The terms with these roles, less those to which the settings give another."""
        aliases = self.schema.aliases
        terms = self.schema.acting_as(roles)
        return [term for term in terms if term not in aliases or aliases[term] in roles]

    @property
    def carriers(self) -> list[str]:
        """The properties whose values may be parts with an IRI."""
        return self.spelt(*CARRIER_ROLES) + self.store.spelt(self.schema.carriers)

    def link(self, subject: str, role: str, value: str) -> str:
        """The pattern by which `subject` has `value` in this role."""
        return union(by_each(subject, self.spelt(role), value))

    def either(self, upper: str, down: str, up: str, lower: str) -> str:
        """The pattern by which `upper` has `lower` in the role `down`, or the reverse in `up`."""
        return f"{self.link(upper, down, lower)} UNION {self.link(lower, up, upper)}"

    def below(self, upper: str, lower: str) -> str:
        """The pattern by which `lower` is narrower than `upper`, whichever end says so."""
        return self.either(upper, Role.CHILD, Role.PARENT, lower)

    def top_of(self, scheme: str, concept: str) -> str:
        """The pattern by which `concept` is a top concept of `scheme`, whichever end says so."""
        return self.either(scheme, Role.HAS_TOP_CONCEPT, Role.TOP_CONCEPT_OF, concept)

    def in_scheme(self, scheme: str, concept: str) -> str:
        """The pattern by which `concept` is in `scheme`, whichever end says so."""
        return self.either(scheme, Role.HAS_CONCEPT, Role.IN_SCHEME, concept)

    def typed(self, kind: str, variable: str = "?s") -> list[str]:
        """The patterns by which a type gives `variable` that kind."""
        return of_each_type(variable, self.spelt(*_roles_giving(kind, KINDS_BY_TYPE)))

    def of_kind(self, kind: str) -> str:
        """The pattern by which ?s is of that kind, from the tables that `Schema.kind` goes by."""
        typed = union(self.typed(kind))
        implied = union(self._implying(kind))
        if not implied:
            return typed
        # A stated type overrules what the properties imply.
        other_roles = [role for role, given in KINDS_BY_TYPE.items() if given != kind]
        other_roles += [role for role in HEADER_ROLES if role not in KINDS_BY_TYPE]
        typed_otherwise = union(of_each_type("?s", self.in_use(*other_roles)))
        if typed_otherwise:
            # Without the subquery, Virtuoso may test the types again for each link.
            once_each = f"SELECT DISTINCT ?s WHERE {{ {implied} }}"
            implied = f"{{ {once_each} }} MINUS {{ {typed_otherwise} }}"
        return f"{typed} UNION {{ {implied} }}"

    def _implying(self, kind: str) -> list[str]:
        """The patterns by which its properties, or links to it, give ?s that kind."""
        patterns = []
        for role in _roles_giving(kind, KINDS_BY_PROPERTY):
            patterns += by_each("?s", self.in_use(role), "?other")
        for role in _roles_giving(kind, KINDS_BY_LINK):
            for link in by_each("?other", self.in_use(role), "?s"):
                patterns.append(f"{link} FILTER EXISTS {{ ?s ?any ?value }}")
        if kind == "concept":
            patterns += self._merely_labelled()
        return patterns

    def _merely_labelled(self) -> list[str]:
        """The patterns by which a preferred label makes ?s a concept."""
        homes = [self.store.rewriting.original(home) for home in self.schema.homes]
        at_home = starts_with_any(homes) or "true"
        predicates = self.in_use(Role.PREFERRED_LABEL, Role.PREFERRED_LABEL_NODE)
        patterns = []
        for labelled in by_each("?s", predicates, "?label"):
            patterns.append(f"{labelled} MINUS {{ ?s a ?type }} FILTER ({at_home})")
            for in_scheme in by_each("?s", self.in_use(Role.IN_SCHEME), "?scheme"):
                patterns.append(f"{labelled} . {in_scheme}")
        return patterns

    @staticmethod
    def deprecated(variable: str) -> str:
        """The pattern by which `variable` has owl:deprecated. `retired` knows other ways too."""
        return f"{variable} <{Role.RETIRED}> ?flag {_FLAG_IS_ON}"

    def retired(self, variable: str) -> str:
        """The pattern by which `variable` is retired, in any way that `Schema.by_role` knows."""
        is_retired = f'FILTER REGEX(STR(?status), {quoted(STATUS_IS_RETIRED)}, "i")'
        patterns = by_each(variable, self.spelt(Role.RETIRED), f"?flag {_FLAG_IS_ON}")
        patterns += by_each(variable, self.in_use(Role.STATUS), f"?status {is_retired}")
        patterns += by_each(variable, self.in_use(Role.SUPERSEDED_BY), "?successor")
        patterns += of_each_type(variable, self.in_use(*RETIRING_TYPE_ROLES))
        upwards = self.in_use(*SUPER_ROLES.values())
        for parent in self.store.spelt(self.schema.acting_as([Role.RETIRED_PARENT])):
            patterns += by_each(variable, upwards, parent)
        return union(patterns)

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        """The triples of `subjects`, and of their parts."""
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
                asked.add(node)
                # The same query has brought the parts of each, though not their blank nodes.
                for _, part in self.schema.carried(known.get(node, {})):
                    asked.add(part)
            return known

        return with_parts(subjects, self.schema, look_up)

    def _with_blank_nodes(self, listed: str) -> dict[str, Properties]:
        """The `_closure` of the usual depth, or a deeper one if that leaves a blank node out."""
        found = self._closure(listed, _USUAL_BLANK_DEPTH)
        if any(node not in found for node in blank_values(found.values())):
            return self._closure(listed, MAX_BLANK_DEPTH)
        return found

    def _closure(self, listed: str, depth: int) -> dict[str, Properties]:
        """The resources that are `listed`, their parts with IRIs, and their blank nodes."""
        carried = f"?n0 ?by ?s FILTER (isIRI(?s) && ?by IN ({', '.join(self.carriers)}))"
        ways = [f"VALUES ?s {{ {listed} }}", f"VALUES ?n0 {{ {listed} }} {carried}"]
        ways += ways_to_blank_nodes(listed, depth, with_lists=depth > _USUAL_BLANK_DEPTH)
        return sorted_graph(self.select("?s ?p ?o", union(ways, after="?s ?p ?o")))

    def labelled(self, roles: Iterable[str], start: str = "") -> str:
        """The pattern by which ?s has the literal ?t in one of these roles.

        ?p is the predicate that states it, or that leads to its node. `start` opens each branch.
        """
        plain = list(roles)
        to_nodes = [role for role, of_text in LABEL_NODE_ROLES.items() if of_text in plain]
        to_nodes += [role for role in plain if role in CARRIER_ROLES]
        patterns = []
        for predicate in self.spelt(*plain):
            patterns.append(f"?s {predicate} ?t BIND ({predicate} AS ?p)")
        for predicate in self.in_use(*to_nodes):
            for text in self.in_use(*TEXT_ROLES):
                patterns.append(f"?s {predicate} ?node . ?node {text} ?t BIND ({predicate} AS ?p)")
        return union(patterns, before=start)

    def is_part(self) -> str:
        """The pattern by which ?s is a label, or another node with a text that is carried."""
        patterns = by_each("?s", self.spelt(Role.LABEL_TEXT), "?text")
        carriers = self.in_use(*CARRIER_ROLES) + self.store.spelt(self.schema.carriers)
        for text in self.in_use(Role.TEXT):
            patterns += by_each(f"?s {text} ?text . ?owner", carriers, "?s")
        return union(patterns)
