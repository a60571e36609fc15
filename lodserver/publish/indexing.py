"""Writing the index of one release."""

from collections import Counter
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.rdf.namespaces import CC, DC, DCT, RDF, RDFS, SKOS, XHV
from lodserver.rdf.schema import Schema, is_deprecated, names_of
from lodserver.rdf.storage import DiskGraph, to_json
from lodserver.rdf.terms import Properties, literals, nodes, text_of
from lodserver.vocab.cards import best_labels
from lodserver.vocab.summary import Summary

_LICENCES = (DCT.license, CC.license, CC.licence, XHV.license)
_TABLES = """
CREATE TABLE schema (parents TEXT);
CREATE TABLE card (
    id INTEGER PRIMARY KEY, iri TEXT UNIQUE, kind TEXT, labels TEXT, notation TEXT,
    deprecated INTEGER, types TEXT, parents TEXT DEFAULT '', has_children INTEGER DEFAULT 0
);
CREATE TABLE predicate (id INTEGER PRIMARY KEY, iri TEXT UNIQUE);
CREATE TABLE link (
    object TEXT, predicate INTEGER, subject INTEGER, PRIMARY KEY (object, predicate, subject)
) WITHOUT ROWID;
CREATE TABLE edge (parent TEXT, child TEXT, PRIMARY KEY (parent, child)) WITHOUT ROWID;
CREATE TABLE top (iri TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE escaped (decoded TEXT, iri TEXT, PRIMARY KEY (decoded, iri)) WITHOUT ROWID;
CREATE TEMP TABLE new_link (object, predicate, subject);
CREATE TEMP TABLE new_edge (parent, child);
CREATE TEMP TABLE new_top (iri);
"""
_FINISH = """
INSERT INTO link SELECT * FROM new_link ORDER BY 1, 2, 3;
CREATE INDEX card_kind ON card (kind, deprecated);
INSERT INTO edge SELECT DISTINCT parent, child FROM new_edge
    JOIN card above ON above.iri = parent JOIN card below ON below.iri = child
    WHERE parent != child AND NOT above.deprecated AND NOT below.deprecated ORDER BY 1, 2;
UPDATE card SET has_children = 1 WHERE iri IN (SELECT parent FROM edge);
UPDATE card SET parents = found.parents
    FROM (SELECT child, group_concat(parent, ' ') AS parents FROM edge GROUP BY child) AS found
    WHERE iri = found.child;
UPDATE card SET kind = 'concept' WHERE kind = 'resource' AND (has_children OR parents != '');
-- A code that most resources of a type share with others classifies them. It does not name them.
UPDATE card SET notation = '' WHERE types IN (
    SELECT types FROM card WHERE notation != '' GROUP BY types
    HAVING count(DISTINCT notation) * 2 < count(*)
);
INSERT INTO top SELECT iri FROM card
    WHERE NOT deprecated AND (kind = 'concept' AND parents = '' OR iri IN new_top);
CREATE TEMP TABLE unreached AS
    WITH RECURSIVE reached(iri) AS (
        SELECT iri FROM top UNION SELECT child FROM edge JOIN reached ON parent = reached.iri
    )
    SELECT iri, parents FROM card WHERE parents != '' AND iri NOT IN reached;
"""


class IndexWriter:
    def __init__(self, graph: DiskGraph) -> None:
        self._graph = graph
        self._connection = graph.connection
        self.schema = Schema.of(graph.items())
        self._predicates: dict[str, int] = {}
        self._languages: Counter[str] = Counter()
        self._classes: Counter[str] = Counter()

    def write(self, root: str, title: str, progress: Progress) -> Summary:
        connection = self._connection
        connection.executescript(_TABLES)
        connection.execute("INSERT INTO schema VALUES (?)", (to_json(self.schema.parents),))
        statements = progress.track(self._graph.items(), f"Indexing {title}", len(self._graph))
        for id_, (subject, properties) in enumerate(statements, 1):
            self._add_links(id_, properties)
            if not subject.startswith("_:"):
                self._add_card(id_, subject, properties)
        connection.executemany(
            "INSERT INTO predicate (iri, id) VALUES (?, ?)", self._predicates.items()
        )
        connection.executescript(_FINISH)
        self._open_loops()
        return self._summary(root)

    def _add_links(self, id_: int, properties: Properties) -> None:
        ids = self._predicates
        self._connection.executemany(
            "INSERT INTO new_link VALUES (?, ?, ?)",
            [
                (value, ids.setdefault(predicate, len(ids)), id_)
                for predicate, values in properties.items()
                for value in values
                if isinstance(value, str)
            ],
        )

    def _add_card(self, id_: int, iri: str, properties: Properties) -> None:
        execute, many = self._connection.execute, self._connection.executemany
        roles = self.schema.by_role(properties)
        labels = best_labels(properties, self.schema, self._graph)
        types = [type_ for type_ in nodes(roles, RDF.type) if not type_.startswith("_:")]
        notation = next((value.value.strip() for value in literals(roles, SKOS.notation)), "")
        kind = self.schema.kind(roles)
        execute(
            "INSERT INTO card (id, iri, kind, labels, notation, deprecated, types) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            (
                id_,
                iri,
                kind,
                to_json([*labels.values()]),
                notation,
                is_deprecated(roles),
                " ".join(types),
            ),
        )
        edges = [(parent, iri) for parent in nodes(roles, SKOS.broader)]
        edges += [(iri, child) for child in nodes(roles, SKOS.narrower)]
        many("INSERT INTO new_edge VALUES (?, ?)", edges)
        tops = nodes(roles, SKOS.hasTopConcept) + ([iri] if SKOS.topConceptOf in roles else [])
        many("INSERT INTO new_top VALUES (?)", [(top,) for top in tops])
        if "%" in iri:
            address = iri.partition("#")[0]
            execute("INSERT OR IGNORE INTO escaped VALUES (?, ?)", (unquote(address), address))
        self._classes.update(types)
        if kind not in ("class", "property"):
            self._languages.update(tag for tag in labels if tag and not tag.startswith("x-"))

    def _open_loops(self) -> None:
        """Makes one member of each loop that nothing leads to a top concept."""
        parents = dict(self._connection.execute("SELECT * FROM unreached ORDER BY iri"))
        seen: dict[str, str] = {}
        for start in parents:
            iri = start
            while iri not in seen and iri in parents:
                seen[iri] = start
                iri = min(parents[iri].split(" "))
            if seen.get(iri, start) == start:
                self._connection.execute("INSERT OR IGNORE INTO top VALUES (?)", (iri,))

    def _summary(self, root: str) -> Summary:
        about = self.schema.flatten(self._graph.get(root, {}), self._graph)
        described = literals(about, DCT.description, DC.description, SKOS.definition, RDFS.comment)
        licences = [text_of(value) for p in _LICENCES for value in about.get(p, ())]
        resources, concepts, deprecated = self._connection.execute(
            "SELECT count(*), total(kind = 'concept' AND NOT deprecated), "
            "total(kind = 'concept' AND deprecated) FROM card"
        ).fetchone()
        return Summary(
            titles=names_of(about) | names_of({DCT.title: about.get(DCT.title, [])}),
            descriptions={text.language: text.value for text in reversed(described)},
            languages=dict(self._languages.most_common()),
            licence=next((text for text in licences if not text.startswith("_:")), ""),
            resources=resources,
            concepts=int(concepts),
            deprecated=int(deprecated),
            classes=dict(self._classes.most_common()),
        )
