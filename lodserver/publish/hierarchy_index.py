"""Writing the tables that hold the tree, and which concept succeeds which."""

import sqlite3

from lodserver.rdf.axioms import UNIVERSAL_TERMS, told_superclasses
from lodserver.rdf.model import Model, Resource, linked
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Graph, Properties
from lodserver.vocab.index import TREES

# For each role: the relation that it states, and whether its value is the upper end.
_RELATIONS = {
    Role.TOP_CONCEPT_OF: ("top", True),
    Role.HAS_TOP_CONCEPT: ("top", False),
    Role.IN_SCHEME: ("scheme", True),
    Role.HAS_CONCEPT: ("scheme", False),
    Role.MEMBER_OF: ("member", True),
    Role.PREDECESSOR: ("heir", True),
    Role.SUCCESSOR: ("heir", False),
}
_TABLES = """
CREATE TABLE edge (parent TEXT, child TEXT, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE TABLE top (tree TEXT, iri TEXT, PRIMARY KEY (tree, iri)) WITHOUT ROWID;
-- What stands at the top of the tree (scheme = '') or of a scheme only for want of a parent.
CREATE TABLE undeclared (scheme TEXT, iri TEXT, PRIMARY KEY (scheme, iri)) WITHOUT ROWID;
CREATE TEMP TABLE stated (relation, parent, child);
CREATE TEMP TABLE successor (iri TEXT, heir TEXT, PRIMARY KEY (iri, heir));
"""
_PARENTS = """
CREATE INDEX temp.stated_relation ON stated (relation);
CREATE TEMP VIEW in_use AS
    SELECT relation, parent, child, above.kind AS parent_kind, below.kind FROM stated
    CROSS JOIN card above ON above.iri = parent CROSS JOIN card below ON below.iri = child
    WHERE parent != child AND NOT above.deprecated AND NOT below.deprecated;
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use WHERE relation = 'narrower';
CREATE INDEX edge_child ON edge (child);
UPDATE card SET parents = found.parents
    FROM (SELECT child, group_concat(parent, ' ') AS parents FROM edge GROUP BY child) AS found
    WHERE iri = found.child;
"""
_FILLED_SCHEMES = """
SELECT count(*) FROM card WHERE kind = 'scheme'
    AND iri IN (SELECT parent FROM stated WHERE relation IN ('top', 'scheme'))
"""
# Where several schemes have concepts, they are the roots of the tree.
_SCHEMES_AS_ROOTS = """
CREATE TEMP TABLE membership (scheme, iri, relation, PRIMARY KEY (iri, scheme, relation));
INSERT OR IGNORE INTO membership SELECT parent, child, relation FROM in_use
    WHERE parent_kind = 'scheme' AND (relation = 'top' OR relation = 'scheme' AND kind = 'concept');
UPDATE card SET schemes = found.schemes FROM (
    SELECT iri, group_concat(scheme, ' ') AS schemes FROM membership
    GROUP BY iri HAVING total(relation = 'scheme') > 0
) AS found WHERE card.iri = found.iri;
-- A concept that names no scheme is in those of its parents.
CREATE TEMP TABLE covered (scheme, iri, PRIMARY KEY (iri, scheme));
INSERT INTO covered WITH RECURSIVE found(scheme, iri) AS (
    SELECT scheme, iri FROM membership
    UNION SELECT scheme, child FROM found JOIN edge ON parent = found.iri
        JOIN card ON card.iri = child WHERE card.schemes = ''
) SELECT * FROM found;
INSERT INTO undeclared SELECT scheme, iri FROM membership AS member GROUP BY scheme, iri
    HAVING total(relation = 'top') = 0 AND NOT EXISTS (
        SELECT 1 FROM edge JOIN covered ON covered.iri = parent AND covered.scheme = member.scheme
        WHERE child = member.iri
    );
INSERT OR IGNORE INTO edge SELECT scheme, iri FROM membership WHERE relation = 'top';
INSERT OR IGNORE INTO edge SELECT scheme, iri FROM undeclared;
"""
_TOPS = """
INSERT INTO top SELECT 'concept', iri FROM card
    WHERE kind = 'scheme' AND iri IN (SELECT parent FROM edge);
INSERT OR IGNORE INTO top SELECT 'concept', child FROM stated JOIN card ON card.iri = child
    WHERE relation = 'top' AND NOT deprecated AND ('concept', parent) NOT IN top
    AND parent NOT IN (SELECT iri FROM card WHERE deprecated);
CREATE TEMP TABLE declared AS SELECT iri FROM top;
-- In some thesauri, guide terms that are collections stand above the concepts.
INSERT OR IGNORE INTO top SELECT 'concept', iri FROM card
    WHERE NOT deprecated AND iri NOT IN (SELECT child FROM edge) AND (
        kind = 'concept' OR iri IN (
            SELECT parent FROM edge JOIN card below ON below.iri = child
            WHERE below.kind IN ('concept', 'collection')
        )
    );
INSERT INTO top SELECT kind, iri FROM card
    WHERE kind IN ('class', 'property') AND NOT deprecated AND NOT EXISTS (
        SELECT 1 FROM edge JOIN card above ON above.iri = parent
        WHERE child = card.iri AND above.kind = card.kind
    );

INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use
    WHERE relation = 'member' AND parent_kind = 'collection';
INSERT INTO top SELECT 'collection', iri FROM card
    WHERE kind = 'collection' AND NOT deprecated AND iri NOT IN (SELECT child FROM edge);
UPDATE card SET has_children = 1 WHERE iri IN (SELECT parent FROM edge);
"""
_SET_APART = """
INSERT INTO undeclared SELECT '', iri FROM top WHERE tree = 'concept' AND iri NOT IN declared;
"""
_SUCCESSORS = """
CREATE TEMP TABLE replacement AS SELECT parent AS iri, child AS heir FROM stated
    JOIN card ON card.iri = parent WHERE relation = 'heir' AND deprecated;
CREATE INDEX temp.replacement_iri ON replacement (iri);
INSERT INTO successor WITH RECURSIVE chain(iri, heir) AS (
    SELECT * FROM replacement
    UNION SELECT chain.iri, next.heir FROM chain JOIN replacement next ON next.iri = chain.heir
) SELECT chain.* FROM chain JOIN card ON card.iri = heir WHERE NOT deprecated;
"""
_UNREACHED = """
WITH RECURSIVE reached(iri) AS (
    SELECT iri FROM top WHERE tree = ?1
    UNION SELECT child FROM edge JOIN reached ON parent = reached.iri
)
SELECT child, min(parent) FROM card CROSS JOIN edge ON card.iri = parent
WHERE kind = ?1 AND child NOT IN reached GROUP BY child ORDER BY child
"""


class HierarchyWriter:
    def __init__(self, connection: sqlite3.Connection, graph: Graph) -> None:
        self._connection = connection
        self._graph = graph
        connection.executescript(_TABLES)

    def add(self, iri: str, roles: Properties) -> None:
        """`add_resource`, for a resource seen by itself."""
        self.add_resource(Resource(iri, roles, Model(self._graph, Schema())))

    def add_resource(self, resource: Resource) -> None:
        iri, roles = resource.iri, resource.roles
        links = resource.hierarchy_links
        if resource.kind == "class":
            links += [(above, iri) for above in told_superclasses(resource.properties, self._graph)]
        stated = [("narrower", *link) for link in links if link[0] not in UNIVERSAL_TERMS]
        stated += [("member", iri, member) for member in resource.members]
        for role, (relation, value_is_upper) in _RELATIONS.items():
            if role in roles:
                for other in linked(roles, role):
                    stated.append(
                        (relation, other, iri) if value_is_upper else (relation, iri, other)
                    )
        self._connection.executemany("INSERT INTO stated VALUES (?, ?, ?)", stated)

    def finish(self) -> None:
        connection = self._connection
        connection.executescript(_PARENTS)
        if connection.execute(_FILLED_SCHEMES).fetchone()[0] > 1:
            connection.executescript(_SCHEMES_AS_ROOTS)
        connection.executescript(_TOPS)
        connection.executemany("DELETE FROM top WHERE iri = ?", zip(UNIVERSAL_TERMS))
        for tree in TREES:
            self._open_loops(tree)
        connection.executescript(_SET_APART + _SUCCESSORS)

    def _open_loops(self, tree: str) -> None:
        """Puts one member of each loop that nothing leads to at the top."""
        parents = dict(self._connection.execute(_UNREACHED, (tree,)))
        seen: dict[str, str] = {}
        for start in parents:
            iri = start
            while iri not in seen and iri in parents:
                seen[iri] = start
                iri = parents[iri]
            if seen.get(iri, start) == start:
                self._connection.execute("INSERT OR IGNORE INTO top VALUES (?, ?)", (tree, iri))
