"""Writing the tables that hold the tree, and which concept succeeds which."""

import sqlite3

from lodserver.rdf.namespaces import DCT, ISOTHES, SKOS
from lodserver.rdf.schema import list_cells
from lodserver.rdf.terms import Graph, Properties, nodes

# For each property: the relation that it states, and whether its value is the upper end.
_RELATIONS = {
    SKOS.broader: ("narrower", True),
    SKOS.narrower: ("narrower", False),
    SKOS.topConceptOf: ("top", True),
    SKOS.hasTopConcept: ("top", False),
    SKOS.inScheme: ("scheme", True),
    SKOS.member: ("member", False),
    ISOTHES.superGroup: ("member", True),
    ISOTHES.subGroup: ("member", False),
    DCT.replaces: ("heir", True),
    DCT.isReplacedBy: ("heir", False),
}
_TABLES = """
CREATE TABLE edge (parent TEXT, child TEXT, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE TABLE top (collection INTEGER, iri TEXT, PRIMARY KEY (collection, iri)) WITHOUT ROWID;
CREATE TEMP TABLE stated (relation, parent, child);
CREATE TEMP TABLE successor (iri TEXT, heir TEXT, PRIMARY KEY (iri, heir));
"""
_FINISH = """
CREATE TEMP VIEW in_use AS
    SELECT relation, parent, child, above.kind AS parent_kind, below.kind, below.parents FROM stated
    CROSS JOIN card above ON above.iri = parent CROSS JOIN card below ON below.iri = child
    WHERE parent != child AND NOT above.deprecated AND NOT below.deprecated;
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use WHERE relation = 'narrower';
UPDATE card SET parents = found.parents
    FROM (SELECT child, group_concat(parent, ' ') AS parents FROM edge GROUP BY child) AS found
    WHERE iri = found.child;
UPDATE card SET kind = 'concept'
    WHERE kind = 'resource' AND (parents != '' OR iri IN (SELECT parent FROM edge));

-- Where there are several schemes, they are the roots of the tree.
INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use
    WHERE (SELECT count(*) FROM card WHERE kind = 'scheme') > 1 AND parent_kind = 'scheme'
    AND (relation = 'top' OR relation = 'scheme' AND kind = 'concept' AND parents = '');
INSERT INTO top SELECT 0, iri FROM card WHERE NOT deprecated AND (
    kind = 'scheme' AND iri IN (SELECT parent FROM edge)
    OR kind = 'concept' AND iri NOT IN (SELECT child FROM edge)
);
INSERT OR IGNORE INTO top SELECT 0, child FROM in_use
    WHERE relation = 'top' AND (0, parent) NOT IN top;

INSERT OR IGNORE INTO edge SELECT parent, child FROM in_use
    WHERE relation = 'member' AND parent_kind = 'collection';
CREATE INDEX edge_child ON edge (child);
INSERT INTO top SELECT 1, iri FROM card
    WHERE kind = 'collection' AND NOT deprecated AND iri NOT IN (SELECT child FROM edge);
UPDATE card SET has_children = 1 WHERE iri IN (SELECT parent FROM edge);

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
    SELECT iri FROM top WHERE collection = ?1
    UNION SELECT child FROM edge JOIN reached ON parent = reached.iri
)
SELECT child, min(parent) FROM edge JOIN card ON card.iri = parent
WHERE (kind = 'collection') = ?1 AND child NOT IN reached GROUP BY child ORDER BY child
"""


class HierarchyWriter:
    def __init__(self, connection: sqlite3.Connection, graph: Graph) -> None:
        self._connection = connection
        self._graph = graph
        connection.executescript(_TABLES)

    def add(self, iri: str, roles: Properties) -> None:
        stated = [
            (relation, other, iri) if upper else (relation, iri, other)
            for predicate, (relation, upper) in _RELATIONS.items()
            if predicate in roles
            for other in nodes(roles, predicate)
        ]
        for head in nodes(roles, SKOS.memberList):
            stated += [("member", iri, str(m)) for _, m in list_cells(head, self._graph) or ()]
        self._connection.executemany("INSERT INTO stated VALUES (?, ?, ?)", stated)

    def finish(self) -> None:
        self._connection.executescript(_FINISH)
        for collections in (False, True):
            self._open_loops(collections)

    def _open_loops(self, collections: bool) -> None:
        """Puts one member of each loop that nothing leads to at the top."""
        parents = dict(self._connection.execute(_UNREACHED, (collections,)))
        seen: dict[str, str] = {}
        for start in parents:
            iri = start
            while iri not in seen and iri in parents:
                seen[iri] = start
                iri = parents[iri]
            if seen.get(iri, start) == start:
                self._connection.execute(
                    "INSERT OR IGNORE INTO top VALUES (?, ?)", (collections, iri)
                )
