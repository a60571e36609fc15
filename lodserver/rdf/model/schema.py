"""The role of each term in a release, and a resource's values filed under those roles."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lodserver.rdf.model.roles import (
    CARRIER_ROLES,
    FLAG_IS_OFF,
    GUESSED_ROLES,
    HEADER_ROLES,
    KINDS_BY_LINK,
    KINDS_BY_PROPERTY,
    KINDS_BY_TYPE,
    LABEL_NODE_ROLES,
    NAME_ROLES,
    PART_KINDS,
    RETIRING_TYPE_ROLES,
    ROLES,
    STANDARD_ROLES,
    STATUS_IS_RETIRED,
    TEXT_ROLES,
    Role,
)
from lodserver.rdf.namespaces import (
    COMMON_PREFIXES,
    RDF,
    RDFS,
    SCHEMA_HTTPS,
    split_iri,
)
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import (
    Graph,
    Literal,
    Properties,
    Statements,
    Term,
    iris_among,
    literals,
    nodes,
    text_of,
    without_repeats,
)
from lodserver.rdf.walk import along

STANDARD_NAMESPACES = (*without_repeats(COMMON_PREFIXES.values()), SCHEMA_HTTPS.iri)
_FLAG_IS_OFF = re.compile(FLAG_IS_OFF, re.IGNORECASE)
_STATUS_IS_RETIRED = re.compile(STATUS_IS_RETIRED, re.IGNORECASE)
_TRUE = Literal("true")
_YES = ("true", "1", "yes")
_ORDERED_ROLES = frozenset({*NAME_ROLES, Role.NOTATION})


@dataclass
class Schema:
    """What a release's terms mean.

    `parents` holds the stated super-classes and super-properties of custom terms. What a file says
    about standard terms is ignored: drafts of SKOS that some vocabularies embed would turn every
    mapping into a link of the hierarchy. `Model.of` finds `homes` and `carriers`.
    """

    parents: dict[str, list[str]] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)  # Roles that the publisher has set.
    homes: tuple[str, ...] = ()  # Where a preferred label makes a concept. Empty for anywhere.
    carriers: Collection[str] = ()  # Properties that have no role, but lead to texts in nodes.
    # What has been worked out so far: the role of each term, and the kind that some types give.
    _roles: dict[str, str] = field(default_factory=dict, init=False, compare=False, repr=False)
    _kinds: dict[tuple[Term, ...], str] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @classmethod
    def of(cls, statements: Statements, aliases: Mapping[str, str] | None = None) -> "Schema":
        """The schema that the statements declare, with the publisher's `aliases`."""
        parents = {}
        for subject, properties in statements:
            if RDFS.subClassOf not in properties and RDFS.subPropertyOf not in properties:
                continue
            above = nodes(properties, RDFS.subClassOf, RDFS.subPropertyOf)
            if above and not subject.startswith((*STANDARD_NAMESPACES, "_:")):
                parents[subject] = sorted(iris_among(above))
        return cls(parents, aliases or {})

    def completed(self, homes: tuple[str, ...], carriers: Collection[str]) -> "Schema":
        """A copy with what the rest of the graph has shown. It knows the terms met so far."""
        schema = Schema(self.parents, self.aliases, homes, carriers)
        schema._roles.update(self._roles)
        return schema

    def supers(self, term: str) -> list[str]:
        """All super-classes or super-properties, nearest first."""
        if term not in self.parents:
            return []
        return along([term], self.parents)[1:]

    def role(self, term: str) -> str:
        """The role of `term`, or `term` itself if it has none."""
        role = self._roles.get(term)
        if role is None:
            _, local_name = split_iri(term)
            role = self._stated_role(term) or GUESSED_ROLES.get(local_name.lower(), term)
            self._roles[term] = role
        return role

    def _stated_role(self, term: str) -> str | None:
        """The role that the settings or the table give to `term`, or to the nearest term above."""
        for known in (term, *self.supers(term)):
            role = self.aliases.get(known) or STANDARD_ROLES.get(known)
            # What stands below the parent of obsolete classes is obsolete, but is no such parent.
            if role and (known == term or role != Role.RETIRED_PARENT):
                return role
        return None

    @property
    def guesses(self) -> dict[str, str]:
        """Of the terms met so far, those that have a role only because of their local name."""
        met = self._roles.items()
        return {term: role for term, role in met if role != term and not self._stated_role(term)}

    def acting_as(self, roles: Iterable[str] = ROLES.values()) -> list[str]:
        """These roles, and all known terms that have one of them."""
        wanted = set(roles)
        others = (*self.parents, *self.aliases, *STANDARD_ROLES, *self._roles)
        return sorted(wanted.union(term for term in others if self.role(term) in wanted))

    def is_any(self, kind: str, types: Collection[str], wanted: Collection[str] | None) -> bool:
        """Whether a resource of this kind and these types belongs to one of the `wanted` classes.

        Subclasses count, and so do concepts that state no type. If `wanted` is None, all do.
        """
        if wanted is None or (kind == "concept" and Role.CONCEPT in wanted):
            return True
        for type_ in types:
            if type_ in wanted or any(above in wanted for above in self.supers(type_)):
                return True
        return False

    def by_role(self, properties: Properties) -> Properties:
        """The same values, filed under their roles. Whatever retires a resource sets its flag."""
        found: Properties = {}
        known = self._roles
        for predicate, values in properties.items():
            role = known.get(predicate) or self.role(predicate)
            if len(values) > 1 and role in _ORDERED_ROLES:
                # So that the order of a file's lines never decides which one is shown.
                values = sorted(values, key=term_order)
            if role not in found:
                found[role] = values
            elif role == predicate:  # The values of the role's own term come first.
                found[role] = _merged(values, found[role])
            else:
                found[role] = _merged(found[role], values)
        if Role.SUPERSEDED_BY in found:
            successors = found.get(Role.SUCCESSOR, [])
            found[Role.SUCCESSOR] = _merged(successors, found[Role.SUPERSEDED_BY])
        if self._is_retired_without_flag(found):
            found[Role.RETIRED] = [_TRUE]
        return found

    def _is_retired_without_flag(self, roles: Properties) -> bool:
        for type_ in roles.get(RDF.type, ()):
            if isinstance(type_, str) and self.role(type_) in RETIRING_TYPE_ROLES:
                return True
        if Role.SUPERCLASS in roles or Role.SUPERPROPERTY in roles:
            above = nodes(roles, Role.SUPERCLASS, Role.SUPERPROPERTY)
            if Role.RETIRED_PARENT in map(self.role, above):
                return True
        for status in roles.get(Role.STATUS, ()):
            if _STATUS_IS_RETIRED.search(text_of(status)):
                return True
        return Role.SUPERSEDED_BY in roles

    def flatten(self, properties: Properties, graph: Graph) -> Properties:
        """The values by role, with each label, note or notation node's text as a plain one too."""
        roles = self.by_role(properties)
        for role in CARRIER_ROLES.intersection(roles):
            carried = nodes(roles, role)
            if carried:
                texts = []
                for node in carried:
                    texts += self.texts(graph.get(node, {}))
                plain = LABEL_NODE_ROLES.get(role, role)
                roles[plain] = _merged(roles.get(plain, []), sorted(texts))
        return roles

    def texts(self, properties: Properties) -> list[Literal]:
        """The text that a label, note or notation node carries."""
        predicates = [predicate for predicate in properties if self.role(predicate) in TEXT_ROLES]
        return literals(properties, *predicates)

    def types(self, roles: Properties) -> set[str]:
        """The roles of a resource's types."""
        return {self.role(type_) for type_ in nodes(roles, RDF.type)}

    def stated_kind(self, roles: Properties) -> str | None:
        """The kind that a resource's own types and properties give it, if they do."""
        stated = tuple(roles.get(RDF.type, ()))
        if stated in self._kinds:
            return self._kinds[stated]
        types = self.types(roles)
        # MADS gives a variant the same topical types as a heading.
        is_variant = Role.LABEL_NODE in types and Role.PREFERRED_LABEL not in roles
        if is_variant and Role.RETIRED_CONCEPT not in types:
            return "label"
        for role, kind in KINDS_BY_TYPE.items():
            if role in types:
                if Role.LABEL_NODE not in types:  # With that type, the labels decide too.
                    self._kinds[stated] = kind
                return kind
        for role, kind in KINDS_BY_PROPERTY.items():
            if role in roles:
                return kind
        if types.isdisjoint(HEADER_ROLES):
            return None
        return "resource"

    def kind(self, roles: Properties, iri: str = "", linked_by: Collection[str] = ()) -> str:
        """A resource's kind: scheme, concept, collection, class, property, label, part or resource.

        `linked_by` are the roles of links to the resource, which decide where it says nothing.
        """
        stated = self.stated_kind(roles)
        if stated:
            return stated
        for role, kind in KINDS_BY_LINK.items():
            if role in linked_by:
                return kind
        if Role.PREFERRED_LABEL in roles or Role.PREFERRED_LABEL_NODE in roles:
            # Files also label things of others, such as properties and the targets of mappings.
            at_home = not iri or not self.homes or iri.startswith(self.homes)
            if Role.IN_SCHEME in roles or (at_home and RDF.type not in roles):
                return "concept"
        if not CARRIER_ROLES.isdisjoint(linked_by) and self.may_be_part(roles):
            return "part"
        return "resource"

    def link_role(self, predicate: str) -> str:
        """The role of a link, for `kind`. A carrier without a role counts as a note."""
        if predicate in self.carriers:
            return Role.NOTE
        return self.role(predicate)

    def may_be_part(self, roles: Properties) -> bool:
        """Whether a node is nothing by itself: it has a text, or no name, and is of no kind."""
        stated = self.stated_kind(roles)
        if stated:
            return stated in PART_KINDS
        if Role.PREFERRED_LABEL in roles or Role.PREFERRED_LABEL_NODE in roles:
            return False
        return Role.TEXT in roles or not any(role in roles for role in NAME_ROLES)

    def carries(self, predicate: str) -> bool:
        """Whether the values of `predicate` may be parts although they have IRIs."""
        return predicate in self.all_carriers

    @cached_property
    def all_carriers(self) -> frozenset[str]:
        """The properties that carry parts, by their role or as `carriers`."""
        return frozenset([*self.acting_as(CARRIER_ROLES), *self.carriers])

    def is_part(self, predicate: str, value: Term, graph: Graph) -> bool:
        """Whether `value` goes wherever the subject that has it by `predicate` goes."""
        if isinstance(value, Literal):
            return False
        if value.startswith("_:"):
            return True
        if not self.carries(predicate):
            return False
        properties = graph.get(value)
        if not properties:
            return False
        return self.may_be_part(self.by_role(properties))

    def carried(self, properties: Properties) -> list[tuple[str, str]]:
        """The predicates and values that may be parts: all that `is_part` needs described."""
        links = []
        for predicate, values in properties.items():
            for value in values:
                if type(value) is str and (value[:2] == "_:" or predicate in self.all_carriers):
                    links.append((predicate, value))
        return links


def _merged(first: Iterable[Term], second: Iterable[Term]) -> list[Term]:
    return without_repeats([*first, *second])


def is_deprecated(roles: Properties) -> bool:
    """Whether a resource is retired. A flag may also hold a reason or a date."""
    if Role.RETIRED not in roles:
        return False
    return not all(_FLAG_IS_OFF.search(text_of(flag)) for flag in roles[Role.RETIRED])


def is_plain_flag(value: Term) -> bool:
    """Whether a flag says no more than yes or no."""
    text = text_of(value)
    return bool(_FLAG_IS_OFF.search(text)) or text.strip().lower() in _YES


def may_retire(value: Term) -> bool:
    """Whether the value would retire its resource as a plain flag, or as a status."""
    text = text_of(value)
    return text.strip().lower() in _YES or bool(_STATUS_IS_RETIRED.search(text))


def preferred_labels(roles: Properties) -> list[Literal]:
    """In each language, the values of the best naming role that has any."""
    found: list[Literal] = []
    for role in NAME_ROLES:
        if role not in roles:
            continue
        languages_done = {label.language for label in found}
        names = []
        for label in literals(roles, role):
            if label.language not in languages_done and label.value.strip():
                names.append(label)
        if role == Role.LABEL and names:
            # Exports with inferred triples repeat every other label as rdfs:label.
            others = literals(roles, Role.ALTERNATIVE_LABEL, Role.HIDDEN_LABEL)
            own = [name for name in names if name not in others]
            if own or found:
                names = own
        found += names
    return found


def names_of(roles: Properties) -> dict[str, str]:
    """The best name in each language."""
    names: dict[str, str] = {}
    for label in preferred_labels(roles):
        names.setdefault(label.language, label.value)
    return names
