"""Writing the tables that hold the tree, and which concept succeeds which."""

import sqlite3

from lodserver.publish.build.index.tables import Inserter, create_indexes
from lodserver.rdf.axioms import UNIVERSAL_TERMS, restricted_to, told_superclasses
from lodserver.rdf.model.links import Relation, stated_links
from lodserver.rdf.model.resources import Model, Resource
from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.terms import Graph, Properties
from lodserver.vocab.index import TREES

_NOT_IN_THE_TREE = (Relation.RELATED, Relation.MAPPING)
_TEMPORARY_TABLES = """
-- The links as the data has them. The relation is a `Relation`, or 'part' between classes.
CREATE TEMP TABLE stated (relation, parent, child);
-- Each deprecated resource with its successors in use. The writer of terms reads this.
CREATE TEMP TABLE successor (iri TEXT, successor TEXT, PRIMARY KEY (iri, successor));
"""
_NARROWER_EDGES = """
CREATE INDEX temp.stated_relation ON stated (relation);
CREATE TEMP VIEW all_in_use AS
    SELECT relation, parent, child, above.kind AS parent_kind, below.kind,
        above.is_foreign AS parent_is_foreign, below.is_foreign FROM stated
    CROSS JOIN card above ON above.iri = parent CROSS JOIN card below ON below.iri = child
    WHERE parent != child AND NOT above.deprecated AND NOT below.deprecated;
CREATE TEMP VIEW in_use AS SELECT * FROM all_in_use WHERE NOT parent_is_foreign AND NOT is_foreign;
CREATE TEMP TABLE narrower AS SELECT parent, child, parent_is_foreign, is_foreign FROM all_in_use
    WHERE relation = 'narrower';
INSERT OR IGNORE INTO edge SELECT parent, child FROM narrower
    WHERE NOT parent_is_foreign AND NOT is_foreign;
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use WHERE relation = 'part';
"""
_PARENTS = """
UPDATE card SET parents = found.parents FROM (
    SELECT child, group_concat(parent, ' ') AS parents
    FROM (SELECT DISTINCT parent, child FROM narrower) GROUP BY child
) AS found WHERE iri = found.child;
"""
_COUNT_FILLED_SCHEMES = """
SELECT count(*) FROM card WHERE kind = 'scheme' AND NOT is_foreign
    AND iri IN (
        SELECT parent FROM stated WHERE relation IN ('top', 'scheme')
        AND child NOT IN (SELECT iri FROM card WHERE is_foreign)
    )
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
-- A member with no parent in the same scheme stands at its top, though it is not declared so.
INSERT INTO undeclared SELECT scheme, iri FROM membership AS member GROUP BY scheme, iri
    HAVING total(relation = 'top') = 0 AND NOT EXISTS (
        SELECT 1 FROM edge JOIN covered ON covered.iri = parent AND covered.scheme = member.scheme
        WHERE child = member.iri
    );
INSERT OR IGNORE INTO edge SELECT scheme, iri FROM membership WHERE relation = 'top';
INSERT OR IGNORE INTO edge SELECT scheme, iri FROM undeclared;
"""
_TOPS = """
-- The schemes that head the tree, and the top concepts of all others.
INSERT INTO top SELECT 'concept', iri FROM card
    WHERE kind = 'scheme' AND iri IN (SELECT parent FROM edge);
INSERT OR IGNORE INTO top SELECT 'concept', child FROM stated JOIN card ON card.iri = child
    WHERE relation = 'top' AND NOT deprecated AND ('concept', parent) NOT IN top
    AND parent NOT IN (SELECT iri FROM card WHERE deprecated);
CREATE TEMP TABLE declared AS SELECT iri FROM top;
-- What has no parent. In some thesauri, guide terms that are collections stand above the concepts.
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
-- Members become edges only now, since being in a collection gives a concept no parent.
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use
    WHERE relation = 'member' AND parent_kind = 'collection';
INSERT INTO top SELECT 'collection', iri FROM card
    WHERE kind = 'collection' AND NOT deprecated AND iri NOT IN (SELECT child FROM edge);
DELETE FROM top WHERE iri IN (SELECT iri FROM card WHERE is_foreign);
"""
# These edges have no say in what stands at the top.
_FURTHER_EDGES = """
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use WHERE relation = 'array';
INSERT OR IGNORE INTO edge SELECT parent, child FROM narrower WHERE parent_is_foreign;
INSERT OR IGNORE INTO edge SELECT parent, child FROM all_in_use
    WHERE parent_is_foreign AND relation = 'member';
UPDATE card SET has_children = 1 WHERE iri IN (SELECT parent FROM edge);
"""
_SET_APART = """
INSERT INTO undeclared SELECT '', iri FROM top WHERE tree = 'concept' AND iri NOT IN declared;
"""
_SUCCESSORS = """
CREATE TEMP TABLE replacement AS SELECT parent AS iri, child AS successor FROM stated
    JOIN card ON card.iri = parent WHERE relation = 'successor' AND deprecated;
CREATE INDEX temp.replacement_iri ON replacement (iri);
INSERT INTO successor WITH RECURSIVE chain(iri, successor) AS (
    SELECT * FROM replacement
    UNION SELECT chain.iri, next.successor FROM chain
    JOIN replacement next ON next.iri = chain.successor
) SELECT chain.* FROM chain JOIN card ON card.iri = successor
    WHERE NOT deprecated AND NOT is_foreign;
"""
# What cannot be reached from the top of a tree, each with one of its parents.
_UNREACHED = """
WITH RECURSIVE reached(iri) AS (
    SELECT iri FROM top WHERE tree = ?1
    UNION SELECT child FROM edge JOIN reached ON parent = reached.iri
)
SELECT child, min(parent) FROM card CROSS JOIN edge ON card.iri = parent
WHERE kind = ?1 AND child NOT IN reached GROUP BY child ORDER BY child
"""


class HierarchyWriter:
    """Fills the tables `edge`, `top` and `undeclared`, and gives the cards their places."""

    def __init__(self, connection: sqlite3.Connection, graph: Graph) -> None:
        self._connection = connection
        self._graph = graph
        connection.executescript(_TEMPORARY_TABLES)
        self._stated = Inserter(connection, "stated")

    def add(self, iri: str, roles: Properties) -> None:
        """Notes the links of a resource that is seen by itself, without a model of its graph."""
        self.add_resource(Resource(iri, roles, Model(self._graph, Schema())))

    def add_resource(self, resource: Resource) -> None:
        """Notes the links by which a resource stands above or below others, or replaces them."""
        links = list(stated_links(resource))
        if resource.kind == "class":
            for superclass in told_superclasses(resource.properties, self._graph):
                links.append((Relation.NARROWER, superclass, resource.iri))
        stated = []
        for predicate, whole in restricted_to(resource.properties, self._graph):
            if resource.model.schema.role(predicate) in (Role.PART_OF, Role.PARENT):
                stated.append(("part", whole, resource.iri))
        for relation, start, end in links:
            if relation not in _NOT_IN_THE_TREE and start not in UNIVERSAL_TERMS:
                stated.append((str(relation), start, end))
        self._stated.add(stated)

    def finish(self) -> None:
        """Works out the trees from the links. All cards must have been written."""
        connection = self._connection
        self._stated.flush()
        connection.executescript(_NARROWER_EDGES)
        create_indexes(connection, "edge")
        connection.executescript(_PARENTS)
        (filled_schemes,) = connection.execute(_COUNT_FILLED_SCHEMES).fetchone()
        if filled_schemes > 1:
            connection.executescript(_SCHEMES_AS_ROOTS)
        connection.executescript(_TOPS)
        for iri in UNIVERSAL_TERMS:
            connection.execute("DELETE FROM top WHERE iri = ?", (iri,))
        for tree in TREES:
            self._open_loops(tree)
        connection.executescript(_FURTHER_EDGES + _SET_APART + _SUCCESSORS)

    def _open_loops(self, tree: str) -> None:
        """Puts one member of each loop that nothing leads to at the top."""
        parents = dict(self._connection.execute(_UNREACHED, (tree,)))
        seen: dict[str, str] = {}  # Each resource, with the start of the climb that passed it.
        for start in parents:
            iri = start
            while iri not in seen and iri in parents:
                seen[iri] = start
                iri = parents[iri]
            joins_earlier_climb = iri in seen and seen[iri] != start
            if not joins_earlier_climb:
                self._connection.execute("INSERT OR IGNORE INTO top VALUES (?, ?)", (tree, iri))
