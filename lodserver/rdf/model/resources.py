"""The vocabulary model: one reading of each resource, which all the rest of lodserver shares."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lodserver.rdf.languages import best
from lodserver.rdf.model.census import Census
from lodserver.rdf.model.links import Links, direct_parents
from lodserver.rdf.model.roles import (
    CARRIER_ROLES,
    HEADER_ROLES,
    MAPPING_ROLES,
    NEAR_SYNONYM_ROLES,
    NOTE_ROLES,
    SUPER_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.model.schema import Schema, is_deprecated, names_of, preferred_labels
from lodserver.rdf.namespaces import RDF, split_iri
from lodserver.rdf.storage import mentioning
from lodserver.rdf.terms import (
    Graph,
    Literal,
    Properties,
    is_blank,
    list_members,
    literals,
    nodes,
    without_repeats,
)
from lodserver.rdf.written_ids import iris_meant


def linked(roles: Properties, *wanted: str) -> list[str]:
    """The IRIs that are values of these roles."""
    iris = []
    for role in wanted:
        for value in roles.get(role, ()):
            if isinstance(value, str) and not value.startswith("_:"):
                iris.append(value)
    return iris


def worded(roles: Properties, *wanted: str) -> list[Literal]:
    """The texts that are values of these roles, without empty ones."""
    texts = []
    for role in wanted:
        for value in roles.get(role, ()):
            if isinstance(value, Literal) and value.value.strip():
                texts.append(value)
    return texts


def hierarchy_links(iri: str, roles: Properties, kind: str) -> list[tuple[str, str]]:
    """Each parent with its child, for the links of the hierarchy that this resource states."""
    parents = linked(roles, Role.PARENT)
    if kind in SUPER_ROLES:
        parents += linked(roles, SUPER_ROLES[kind])
    upwards = [(parent, iri) for parent in parents]
    children = linked(roles, Role.CHILD)
    if kind == "concept":  # Some programs give a concept top concepts, and mean narrower ones.
        children += linked(roles, Role.HAS_TOP_CONCEPT)
    return upwards + [(iri, child) for child in children]


class Resource:
    """What one resource is, is called and links to, whichever standard says so."""

    def __init__(self, iri: str, properties: Properties, model: "Model") -> None:
        self.iri = iri
        self.properties = properties
        self.model = model
        self.roles = model.flattened.get(iri) or model.schema.flatten(properties, model.graph)
        self.kind = model.schema.kind(self.roles, iri, model.linked_by.get(iri, ()))
        self.deprecated = is_deprecated(self.roles)

    @property
    def types(self) -> list[str]:
        """The IRIs of the classes that it is stated to belong to."""
        return linked(self.roles, RDF.type)

    @property
    def is_foreign(self) -> bool:
        """Whether the release only mentions it, or borrows it from another vocabulary."""
        return self.iri in self.model.foreign

    @property
    def is_header(self) -> bool:
        """Whether it could stand for a whole vocabulary or dataset."""
        types = self.model.schema.types(self.roles)
        return self.kind == "scheme" or not types.isdisjoint(HEADER_ROLES)

    @property
    def preferred_labels(self) -> list[Literal]:
        """Its labels of the best naming role in each language."""
        return preferred_labels(self.roles)

    @property
    def names(self) -> dict[str, str]:
        """The label that is shown, by language."""
        return names_of(self.roles)

    def name(self, language: str) -> str:
        """The label to show a reader of `language`, or "" if there is none."""
        names = self.names
        if not names:
            return ""
        return names[best(language, names, "en")]

    @property
    def synonyms(self) -> list[Literal]:
        """Its alternative labels and other names."""
        return worded(self.roles, *SYNONYM_ROLES)

    @property
    def near_synonyms(self) -> list[tuple[str, Literal]]:
        """Its broad, narrow and related synonyms, each with its role."""
        return [(role, text) for role in NEAR_SYNONYM_ROLES for text in worded(self.roles, role)]

    @property
    def successors(self) -> list[str]:
        """What it says that it is replaced by, in a link or by an id."""
        found = linked(self.roles, Role.SUCCESSOR)
        for text in worded(self.roles, Role.SUCCESSOR):
            meant = iris_meant(text.value, self.iri)
            found += [iri for iri in meant if iri in self.model.graph][:1] or meant[:1]
        return found

    @property
    def hidden_labels(self) -> list[Literal]:
        """The labels that find it in a search, and are not shown."""
        return worded(self.roles, Role.HIDDEN_LABEL)

    @property
    def notations(self) -> list[str]:
        """The texts of all its notations, sorted."""
        return sorted(notation.value for notation in literals(self.roles, Role.NOTATION))

    @property
    def notation(self) -> str:
        """The notation that is shown: of several, the one that the IRI ends in."""
        if Role.NOTATION not in self.roles:
            return ""
        notations = [notation.value.strip() for notation in worded(self.roles, Role.NOTATION)]
        _, local_name = split_iri(self.iri.rstrip("/"))
        if local_name in notations:
            return local_name
        return min(notations, default="")

    @property
    def note_texts(self) -> list[Literal]:
        """The texts of its notes, definitions first."""
        return worded(self.roles, *NOTE_ROLES)

    @property
    def hierarchy_links(self) -> list[tuple[str, str]]:
        """The links of the hierarchy that it states, each as parent and child."""
        derived = [(parent, self.iri) for parent in self.model.derived_parents.get(self.iri, ())]
        return hierarchy_links(self.iri, self.roles, self.kind) + derived

    @property
    def members(self) -> list[str]:
        """The members of a collection, those of its ordered list first."""
        if Role.MEMBER not in self.roles and Role.MEMBER_LIST not in self.roles:
            return []
        listed = []
        for head in nodes(self.roles, Role.MEMBER_LIST):
            listed += [str(member) for member in list_members(head, self.model.graph)]
        return without_repeats(listed + linked(self.roles, Role.MEMBER))

    @property
    def mappings(self) -> set[tuple[str, str]]:
        """Its mappings, each as role and target."""
        mappings = set()
        for role in MAPPING_ROLES:
            if role in self.roles:
                for target in linked(self.roles, role):
                    mappings.add((role, target))
        return mappings


@dataclass
class Model:
    """A graph, and what only the whole of it tells about its resources.

    A **part** is a node that exists to carry a value of its owner: a blank node, or a label, note,
    notation or location with an IRI. It goes wherever its owner goes.
    """

    graph: Graph
    schema: Schema
    # For the resources whose kind they may decide, the roles of the links that lead there.
    linked_by: Mapping[str, Collection[str]] = field(default_factory=dict)
    nature: str = ""  # "thesaurus" or "ontology" by what most of it is, or "" for plain data.
    # `Schema.flatten` of each resource, where the graph is small enough to cache them.
    flattened: Mapping[str, Properties] = field(default_factory=dict, repr=False)
    # The direct parents, where the hierarchy is given by transitive links alone.
    derived_parents: Mapping[str, list[str]] = field(default_factory=dict, repr=False)
    foreign: Collection[str] = ()  # See `ownership.with_owner`, which needs the following three.
    headers: Collection[str] = ()
    bare: Collection[str] = ()  # What has neither a type nor any text.
    has_mostly_terms: bool = False  # Whether most resources are classes and properties.

    @classmethod
    def of(cls, graph: Graph, aliases: Mapping[str, str] | None = None) -> "Model":
        """The model of `graph`. `aliases` are the roles that the publisher has given to terms."""
        declarations = mentioning(graph, SUPER_ROLES.values())
        return cls.under(Schema.of(declarations, aliases), graph)

    @classmethod
    def under(cls, schema: Schema, graph: Graph) -> "Model":
        """The model of `graph`, for a schema that is already known."""
        census = Census(graph, schema)
        schema = schema.completed(census.homes(), census.carriers)
        return cls(
            graph,
            schema,
            census.linked_by,
            census.nature(),
            census.flattened,
            derived_parents=direct_parents(census.ancestors),
            headers=census.headers,
            bare=census.bare,
            has_mostly_terms=census.has_mostly_terms(),
        )

    @cached_property
    def links(self) -> Links:
        """All links between its resources."""
        return Links(self.resources())

    def resource(self, iri: str) -> Resource:
        """The resource at `iri`. It has no properties if the graph does not describe it."""
        return Resource(iri, self.graph.get(iri, {}), self)

    def resources(self) -> Iterator[Resource]:
        """Every subject of the graph that has an IRI, as a resource."""
        for subject, properties in self.graph.items():
            if not is_blank(subject):
                yield Resource(subject, properties, self)

    def concepts(self) -> Iterator[Resource]:
        """The release's own concepts, the retired ones too."""
        for resource in self.resources():
            if resource.kind == "concept" and not resource.is_foreign:
                yield resource

    def has_owner(self, iri: str) -> bool:
        """Whether some resource has the label or part `iri` as its own."""
        return not CARRIER_ROLES.isdisjoint(self.linked_by.get(iri, ()))


def with_parts(
    subjects: Sequence[str], schema: Schema, look_up: Callable[[Sequence[str]], Graph]
) -> dict[str, Properties]:
    """The subjects and their parts, to any depth. `look_up` describes at least what it is given."""
    found = look_up(subjects)
    level = {subject: found[subject] for subject in subjects if subject in found}
    graph = dict(level)
    while level:
        level = _further_parts(level, graph, schema, look_up)
        graph |= level
    return graph


def _further_parts(
    owners: Graph, known: Graph, schema: Schema, look_up: Callable[[Sequence[str]], Graph]
) -> dict[str, Properties]:
    """The direct parts of `owners` that are not yet in `known`."""
    links = []
    for properties in owners.values():
        for predicate, node in schema.carried(properties):
            if node not in known:
                links.append((predicate, node))
    if not links:
        return {}
    described = look_up([node for _, node in links])
    parts = {}
    for predicate, node in links:
        if node in described and schema.is_part(predicate, node, described):
            parts[node] = described[node]
    return parts
