"""Writing the index of one release."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.publish.facet_index import FacetWriter
from lodserver.publish.hierarchy_index import HierarchyWriter
from lodserver.publish.search_index import TermWriter
from lodserver.rdf.namespaces import OWL, RDF, split_iri
from lodserver.rdf.schema import MAPPINGS, Schema
from lodserver.rdf.storage import DiskGraph, to_json
from lodserver.rdf.terms import Properties, nodes
from lodserver.vocab.cards import card_of
from lodserver.vocab.summary import Summary

_LINKS = (*MAPPINGS, OWL.sameAs)
_MOST_LINKSETS = 100
_TABLES = """
CREATE TABLE schema (parents TEXT, aliases TEXT);
CREATE TABLE card (
    id INTEGER PRIMARY KEY, iri TEXT UNIQUE, kind TEXT, labels TEXT, notation TEXT,
    deprecated INTEGER, types TEXT, parents TEXT DEFAULT '', has_children INTEGER DEFAULT 0,
    profile INTEGER
);
CREATE TABLE predicate (id INTEGER PRIMARY KEY, iri TEXT UNIQUE);
CREATE TABLE link (
    object TEXT, predicate INTEGER, subject INTEGER, PRIMARY KEY (object, predicate, subject)
) WITHOUT ROWID;
CREATE TABLE escaped (decoded TEXT, iri TEXT, PRIMARY KEY (decoded, iri)) WITHOUT ROWID;
CREATE TEMP TABLE new_link (object, predicate, subject);
"""
_FINISH = """
INSERT INTO link SELECT * FROM new_link ORDER BY 1, 2, 3;
CREATE TABLE hash_document AS
    SELECT DISTINCT substr(iri, 1, instr(iri, '#') - 1) AS iri FROM card WHERE instr(iri, '#');
CREATE INDEX card_kind ON card (kind, deprecated);
CREATE TABLE profile (id INTEGER PRIMARY KEY, kind TEXT, types TEXT, UNIQUE (kind, types));
INSERT INTO profile (kind, types) SELECT DISTINCT kind, types FROM card;
UPDATE card
    SET profile = (SELECT id FROM profile p WHERE (p.kind, p.types) = (card.kind, card.types));
-- A code that most resources of a type share with others classifies them. It does not name them.
UPDATE card SET notation = '' WHERE types IN (
    SELECT types FROM card WHERE notation != '' GROUP BY types
    HAVING count(DISTINCT notation) * 2 < count(*)
);
"""


class IndexWriter:
    def __init__(self, graph: DiskGraph, root: str, aliases: Mapping[str, str]) -> None:
        self._root = root
        self._graph = graph
        self._connection = graph.connection
        self.schema = Schema.of(graph.items(), aliases)
        self._predicates: dict[str, int] = {}
        self._languages: Counter[str] = Counter()
        self._classes: Counter[str] = Counter()
        self._properties: Counter[str] = Counter()
        self._linksets: Counter[tuple[str, str]] = Counter()
        self._hierarchy = HierarchyWriter(graph.connection, graph)
        self._facets = FacetWriter(graph.connection, self.schema)
        self._terms = TermWriter(graph.connection)

    def write(self, title: str, progress: Progress) -> Summary:
        connection = self._connection
        connection.executescript(_TABLES)
        schema = (to_json(self.schema.parents), to_json(self.schema.aliases))
        connection.execute("INSERT INTO schema VALUES (?, ?)", schema)
        statements = progress.track(self._graph.items(), f"Indexing {title}", len(self._graph))
        for id_, (subject, properties) in enumerate(statements, 1):
            self._add_links(id_, properties)
            if not subject.startswith("_:"):
                self._add_card(id_, subject, properties)
        connection.executemany(
            "INSERT INTO predicate (iri, id) VALUES (?, ?)", self._predicates.items()
        )
        with progress.step(f"Preparing search in {title}"):
            self._hierarchy.finish()
            connection.executescript(_FINISH)
            summary = self._summary()
            self._terms.finish(summary)
            summary.items = self._facets.finish(summary.default_language)
        return summary

    def _add_links(self, id_: int, properties: Properties) -> None:
        ids = self._predicates
        self._classes.update(t for t in nodes(properties, RDF.type) if not t.startswith("_:"))
        for predicate, values in properties.items():
            self._properties[predicate] += len(values)
            if self.schema.role(predicate) in _LINKS:
                targets = (t for t in nodes(properties, predicate) if not t.startswith("_:"))
                self._linksets.update((predicate, split_iri(target)[0]) for target in targets)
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
        execute = self._connection.execute
        roles = self.schema.flatten(properties, self._graph)
        card = card_of(iri, properties, roles, self.schema, self._graph)
        kind, labels, types = card.kind, card.labels, " ".join(card.types)
        execute(
            "INSERT INTO card (id, iri, kind, labels, notation, deprecated, types) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            (id_, iri, kind, to_json([*labels.values()]), card.notation, card.deprecated, types),
        )
        self._hierarchy.add(iri, roles)
        self._terms.add(id_, card, roles)
        if kind == "resource" and iri != self._root:
            self._facets.add(id_, next((label.text for label in labels.values()), ""), properties)
        if "%" in iri:
            address = iri.partition("#")[0]
            execute("INSERT OR IGNORE INTO escaped VALUES (?, ?)", (unquote(address), address))
        if kind not in ("class", "property"):
            self._languages.update(tag for tag in labels if tag and not tag.startswith("x-"))

    def _summary(self) -> Summary:
        about = self.schema.flatten(self._graph.get(self._root, {}), self._graph)
        resources, concepts, deprecated, pages, collections = self._connection.execute(
            "SELECT count(*), total(kind = 'concept' AND NOT deprecated), "
            "total(kind = 'concept' AND deprecated), total(kind != 'label'), "
            "total(kind = 'collection' AND NOT deprecated) FROM card"
        ).fetchone()
        return replace(
            Summary.about(about),
            languages=dict(self._languages.most_common()),
            resources=resources,
            concepts=int(concepts),
            deprecated=int(deprecated),
            classes=dict(self._classes.most_common()),
            properties=dict(self._properties.most_common()),
            subjects=len(self._graph),
            pages=int(pages),
            collections=int(collections),
            linksets=[(*link, n) for link, n in self._linksets.most_common(_MOST_LINKSETS)],
        )
