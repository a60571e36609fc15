"""Writing the table of axioms that a term's own statements and direct links do not show."""

import sqlite3

from lodserver.rdf.axioms import GENERAL_RELATIONS, alternatives, disjoint_members
from lodserver.rdf.model import Resource
from lodserver.rdf.namespaces import OWL
from lodserver.rdf.roles import Role
from lodserver.rdf.terms import Graph, Properties, is_blank, nodes
from lodserver.vocab.index import DISJOINT, GENERAL

# For DISJOINT, `other` is the subject that holds the group. For GENERAL, `iri` is empty.
_TABLE = """
CREATE TABLE axiom (
    iri TEXT, relation TEXT, other TEXT, PRIMARY KEY (iri, relation, other)
) WITHOUT ROWID;
CREATE INDEX axiom_other ON axiom (other);
"""


class AxiomWriter:
    def __init__(self, connection: sqlite3.Connection, graph: Graph) -> None:
        self._connection = connection
        self._graph = graph
        connection.executescript(_TABLE)

    def add_subject(self, subject: str, properties: Properties) -> None:
        if OWL.members in properties or OWL.disjointUnionOf in properties:
            for member in disjoint_members(properties, self._graph):
                self._add(member, DISJOINT, subject)
        if is_blank(subject) and not properties.keys().isdisjoint(GENERAL_RELATIONS):
            self._add("", GENERAL, subject)

    def add_property(self, resource: Resource) -> None:
        for role in (Role.DOMAIN, Role.RANGE):
            for class_ in alternatives(nodes(resource.roles, role), self._graph):
                self._add(class_, role, resource.iri)

    def _add(self, iri: str, relation: str, other: str) -> None:
        insert = "INSERT OR IGNORE INTO axiom VALUES (?, ?, ?)"
        self._connection.execute(insert, (iri, relation, other))
