"""What only a pass over a whole graph tells: its nature, and the kinds that links decide."""

import os.path
from collections import defaultdict
from collections.abc import Collection

from lodserver.rdf.model.roles import CARRIER_ROLES, KINDS_BY_LINK, SUPER_ROLES, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import FOAF, RDF, split_iri
from lodserver.rdf.terms import Graph, Literal, Properties, Term, iris_among

# The namespaces of the known concepts tell where merely labelled resources are concepts too, but
# only if the known ones number at least this share of the merely labelled.
_SHARE_THAT_SHOWS_HOMES = 0.25
_INDIVIDUALS_FOR_EACH_TERM = 20  # With more, what calls itself an ontology is plain data.
_MOST_CACHED_FLATTENED = 20_000
_NOWHERE = "urn:x-lodserver:nowhere:"


class Census:
    """What a model must know of a whole graph.

    One pass finds the resources that do not say what they are, and a second the links to them.
    """

    def __init__(self, graph: Graph, schema: Schema) -> None:
        self._graph = graph
        self._schema = schema
        self._things: set[str] = set()  # What is described, and is no term, header or part.
        self._has_ontology = False
        self._undecided: set[str] = set()
        self._text_nodes: set[str] = set()
        self._concepts = 0
        self._all_in_schemes = True
        self._namespaces: set[str] = set()
        self._merely_labelled = 0
        self._classes_and_properties = 0
        self.carriers: list[str] = []
        self.linked_by: dict[str, tuple[str, ...]] = {}
        self.flattened: dict[str, Properties] = {}
        self.headers: list[str] = []
        self.bare: list[str] = []
        self.ancestors: dict[str, set[str]] = defaultdict(set)  # Empty if there are direct links.
        self._has_direct_links = False
        self._resources = 0
        is_small = len(graph) <= _MOST_CACHED_FLATTENED
        for subject, properties in graph.items():
            if subject.startswith("_:"):
                continue
            if is_small:
                roles = schema.flatten(properties, graph)
                self.flattened[subject] = roles
            else:
                roles = schema.by_role(properties)
            self._classify(subject, roles)
            self._note_ancestors(subject, roles)
        if self._undecided:
            for _, properties in graph.items():
                self._follow(properties)

    def _classify(self, iri: str, roles: Properties) -> None:
        """Counts a resource by its kind, or notes that the links to it must decide."""
        kind = self._schema.stated_kind(roles)
        self._resources += 1
        if RDF.type not in roles and _has_only_links(roles):
            self.bare.append(iri)
        if kind in ("scheme", "resource"):
            self.headers.append(iri)
            self._has_ontology |= Role.ONTOLOGY in self._schema.types(roles)
        if kind == "concept":
            self._concepts += 1
            if Role.IN_SCHEME not in roles:
                self._all_in_schemes = False
            self._namespaces.add(namespace_of(iri))
        elif kind in SUPER_ROLES:
            self._classes_and_properties += 1
        elif kind in (None, "label", "part"):
            self._undecided.add(iri)
            if Role.TEXT in roles and kind != "label" and self._schema.may_be_part(roles):
                self._text_nodes.add(iri)
            elif kind is None and self._schema.kind(roles) == "concept":
                self._merely_labelled += 1
            elif kind is None and not (self.bare and self.bare[-1] == iri):
                self._things.add(iri)

    def _note_ancestors(self, iri: str, roles: Properties) -> None:
        """Gathers the transitive links, for as long as no direct one has turned up."""
        if self._has_direct_links:
            return
        if Role.PARENT in roles or Role.CHILD in roles:
            self._has_direct_links = True
            self.ancestors.clear()
            return
        for ancestor in iris_among(roles.get(Role.ANCESTOR, ())):
            self.ancestors[iri].add(ancestor)
        for descendant in iris_among(roles.get(Role.DESCENDANT, ())):
            self.ancestors[descendant].add(iri)

    def _follow(self, properties: Properties) -> None:
        """Notes the links from one subject that may decide what their targets are."""
        for predicate, values in properties.items():
            role = self._schema.role(predicate)
            if role not in KINDS_BY_LINK and role not in CARRIER_ROLES:
                has_role = role != predicate
                if has_role or self._text_nodes.isdisjoint(values):
                    continue
                # A property with no role that leads to a text in a node counts as a note.
                if predicate not in self.carriers:
                    self.carriers.append(predicate)
                role = Role.NOTE
            for value in values:
                if isinstance(value, str) and value in self._undecided:
                    known = self.linked_by.get(value, ())
                    if role not in known:
                        self.linked_by[value] = (*known, role)

    def nature(self) -> str:
        """The value for `Model.nature`."""
        concepts = self._concepts + self._merely_labelled
        terms = concepts + self._classes_and_properties
        if self._has_ontology:
            terms *= _INDIVIDUALS_FOR_EACH_TERM
        if terms and len(self._things) > terms and self._things_by_themselves() > terms:
            return ""
        return nature_of(concepts, self._classes_and_properties)

    def _things_by_themselves(self) -> int:
        """How many things there are, without the sources, agents and targets that terms name."""
        named_by_terms: set[Term] = set()
        for subject, properties in self._graph.items():
            if subject in self._things:
                continue
            if self._schema.kind(self._schema.by_role(properties)) == "resource":
                continue
            for values in properties.values():
                named_by_terms.update(self._things.intersection(values))
        # A subject may list the documents about it, which are data all the same.
        for thing in list(named_by_terms):
            if FOAF.Document in self._graph[str(thing)].get(RDF.type, ()):
                named_by_terms.remove(thing)
        return len(self._things) - len(named_by_terms)

    def has_mostly_terms(self) -> bool:
        """The value for `Model.has_mostly_terms`."""
        return self._classes_and_properties * 2 > self._resources

    def homes(self) -> tuple[str, ...]:
        """The value for `Schema.homes`."""
        if self._concepts < self._merely_labelled * _SHARE_THAT_SHOWS_HOMES:
            return ()
        return homes_of(self._namespaces, self._all_in_schemes)


def _has_only_links(roles: Properties) -> bool:
    if not CARRIER_ROLES.isdisjoint(roles):
        return False
    return not any(isinstance(value, Literal) for values in roles.values() for value in values)


def nature_of(concepts: int, classes_and_properties: int) -> str:
    """What `Model.nature` is for a release with that many of each."""
    if classes_and_properties > concepts:
        return "ontology"
    return "thesaurus" if concepts else ""


def namespace_of(iri: str) -> str:
    """The namespace of an IRI, also of one that ends in a slash or has a query."""
    if "#" not in iri:
        iri = iri.partition("?")[0]
    namespace, _ = split_iri(iri.rstrip("/"))
    return namespace


def homes_of(namespaces: Collection[str], all_in_schemes: bool) -> tuple[str, ...]:
    """Where a resource is a concept by its preferred label alone, given the concepts' namespaces.

    That is, for each host, the start that they share there. If every concept names its scheme, a
    resource that names none is no concept, wherever it is.
    """
    if namespaces and all_in_schemes:
        return (_NOWHERE,)
    by_host: dict[str, list[str]] = defaultdict(list)
    for namespace in namespaces:
        scheme_and_host = "/".join(namespace.split("/")[:3])
        by_host[scheme_and_host].append(namespace)
    homes = []
    for on_one_host in by_host.values():
        shared_start = os.path.commonprefix(on_one_host)  # noqa: RUF071
        home, _ = split_iri(shared_start)
        homes.append(home)
    return tuple(sorted(homes))
