"""Writing the table of axioms that a term's own statements and direct links do not show."""

import sqlite3

from lodserver.publish.build.index.tables import create_indexes
from lodserver.rdf.axioms import GENERAL_RELATIONS, alternatives, disjoint_members
from lodserver.rdf.model.resources import Resource
from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import OWL, SHACL, SWRL
from lodserver.rdf.terms import Graph, Properties, is_blank, nodes
from lodserver.vocab.index import DISJOINT, GENERAL, LOOSE

_MOST_LOOSE = 200
_RULES = "SELECT node.subject FROM link JOIN node ON id = link.subject WHERE object = ? LIMIT ?"
_UNLINKED = """
SELECT subject FROM node WHERE subject GLOB '_:*' AND (?1 OR instr(properties, ?2))
AND NOT EXISTS (SELECT 1 FROM link WHERE object = node.subject) LIMIT ?3
"""


class AxiomWriter:
    """Fills the table `axiom`."""

    def __init__(self, connection: sqlite3.Connection, graph: Graph) -> None:
        self._connection = connection
        self._graph = graph

    def add_subject(self, subject: str, properties: Properties) -> None:
        """Notes the disjoint group or the general axiom that a subject states, if any."""
        if OWL.members in properties or OWL.disjointUnionOf in properties:
            for member in disjoint_members(properties, self._graph):
                self._add(member, DISJOINT, subject)
        if is_blank(subject) and not properties.keys().isdisjoint(GENERAL_RELATIONS):
            self._add("", GENERAL, subject)

    def add_property(self, resource: Resource) -> None:
        """Notes each class that is in a union in the property's domain or range."""
        for role in (Role.DOMAIN, Role.RANGE):
            for class_ in alternatives(nodes(resource.roles, role), self._graph):
                self._add(class_, role, resource.iri)

    def finish(self) -> None:
        """Completes the table, once all has been added."""
        create_indexes(self._connection, "axiom")

    def add_loose_nodes(self, is_all_blank: bool) -> None:
        """Notes rules, and blank nodes that nothing links to. The table `link` must be filled."""
        found = self._connection.execute(_RULES, (SWRL.Imp, _MOST_LOOSE)).fetchall()
        parameters = (is_all_blank, f'"{SHACL.property}"', _MOST_LOOSE)
        for (subject,) in found + self._connection.execute(_UNLINKED, parameters).fetchall():
            self._add("", LOOSE, subject)

    def _add(self, iri: str, relation: str, other: str) -> None:
        insert = "INSERT OR IGNORE INTO axiom VALUES (?, ?, ?)"
        self._connection.execute(insert, (iri, relation, other))
