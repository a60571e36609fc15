"""Writing the index of one release, whose tables `vocab/index.sql` describes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import unquote

from lodserver.progress import Progress
from lodserver.publish.build.index.axioms import AxiomWriter
from lodserver.publish.build.index.facets import FacetWriter
from lodserver.publish.build.index.hierarchy import HierarchyWriter
from lodserver.publish.build.index.labels import LabelWriter
from lodserver.publish.build.index.search import TermWriter
from lodserver.publish.build.index.tables import Inserter, create_indexes, create_tables
from lodserver.rdf.languages import is_real_language
from lodserver.rdf.model.header import Headers, about, contact, is_standard, publishers, topics
from lodserver.rdf.model.ownership import with_owner
from lodserver.rdf.model.resources import Model, Resource, linked
from lodserver.rdf.model.roles import PART_KINDS, Role
from lodserver.rdf.model.supplements import MATCH_ROLES, supplies
from lodserver.rdf.model.things import is_record, is_thing
from lodserver.rdf.namespaces import RDF, split_iri
from lodserver.rdf.storage import DiskGraph, encode, to_json
from lodserver.rdf.terms import Properties, iris_among
from lodserver.vocab.cards import Card, card_for
from lodserver.vocab.notations import are_decimal
from lodserver.vocab.summary import Summary
from lodserver.vocab.terms import local_name

_MOST_LINKSETS = 100
_CARD_COLUMNS = "id, iri, kind, labels, notation, deprecated, types, local, is_foreign"
_FINISH = """
-- Filling a table in its own order is quicker than filling it as the rows come.
INSERT INTO link SELECT * FROM new_link ORDER BY 1, 2, 3;
INSERT INTO hash_document
    SELECT DISTINCT substr(iri, 1, instr(iri, '#') - 1) FROM card WHERE instr(iri, '#');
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
    """Adds the index's tables to the database that holds a release's graph.

    `model` is that of `graph` with these `aliases`, if it is at hand.
    """

    def __init__(
        self,
        graph: DiskGraph,
        root: str,
        aliases: Mapping[str, str],
        namespace: str = "",
        model: Model | None = None,
    ) -> None:
        self._root = root
        self._namespace = namespace
        self._graph = graph
        self._connection = graph.connection
        self._model = model or with_owner(Model.of(graph, aliases), namespace or root)
        self.schema = self._model.schema
        self._headers = Headers(self._model)
        self._has_neutral_pages = True
        self._untagged = 0
        self._individuals = 0
        self._has_derived_links = bool(self._model.derived_parents)
        self._predicates: dict[str, int] = {}
        self._languages: Counter[str] = Counter()
        self._classes: Counter[str] = Counter()
        self._properties: Counter[str] = Counter()
        self._linksets: Counter[tuple[str, str]] = Counter()
        create_tables(graph.connection)
        self._links = Inserter(graph.connection, "new_link")
        self._cards = Inserter(graph.connection, f"card ({_CARD_COLUMNS})")
        self._hierarchy = HierarchyWriter(graph.connection, graph)
        self._axioms = AxiomWriter(graph.connection, graph)
        self._facets = FacetWriter(graph.connection, self.schema)
        self._terms = TermWriter(graph.connection, self._model.nature == "ontology")
        self._labels = LabelWriter(graph.connection)

    def write(self, title: str, progress: Progress) -> Summary:
        """Fills all tables in one pass over the graph, and returns the release's summary."""
        connection = self._connection
        connection.execute("CREATE TEMP TABLE new_link (object, predicate, subject)")
        self._store_model()
        statements = progress.track(self._graph.items(), f"Indexing {title}", len(self._graph))
        for id_, (subject, properties) in enumerate(statements, 1):
            self._add_links(id_, properties)
            self._axioms.add_subject(subject, properties)
            if not subject.startswith("_:"):
                self._add_card(id_, subject, properties)
        self._links.flush()
        self._cards.flush()
        connection.executemany(
            "INSERT INTO predicate (iri, id) VALUES (?, ?)", self._predicates.items()
        )
        with progress.step(f"Preparing search in {title}"):
            self._axioms.finish()
            self._hierarchy.finish()
            create_indexes(connection, "card")
            connection.executescript(_FINISH)
            summary = self._summary()
            self._terms.finish(summary)
            self._labels.finish()
            summary.items = self._facets.finish(summary.default_language)
            summary.things = self._facets.things
            self._axioms.add_loose_nodes(is_all_blank=not summary.resources)
        return summary

    def _store_model(self) -> None:
        schema = self.schema
        fields = (schema.parents, schema.aliases, schema.homes, schema.carriers, self._model.nature)
        row = [to_json(field) for field in fields]
        self._connection.execute("INSERT INTO schema VALUES (?, ?, ?, ?, ?)", row)
        rows = ((iri, " ".join(roles)) for iri, roles in self._model.linked_by.items())
        self._connection.executemany("INSERT INTO linked_by VALUES (?, ?)", rows)
        for iri, parents in self._model.derived_parents.items():
            rows = ((iri, parent) for parent in parents)
            self._connection.executemany("INSERT INTO derived_parent VALUES (?, ?)", rows)

    def _add_links(self, id_: int, properties: Properties) -> None:
        """Notes a subject's links, and counts its triples by property, class and linkset."""
        predicate_ids = self._predicates
        rows = []
        for predicate, values in properties.items():
            self._properties[predicate] += len(values)
            targets = [value for value in values if isinstance(value, str)]
            if not targets:
                continue
            predicate_id = predicate_ids.setdefault(predicate, len(predicate_ids))
            for target in targets:
                rows.append((target, predicate_id, id_))
            if predicate == RDF.type:
                for class_ in iris_among(targets):
                    self._classes[class_] += 1
            if self.schema.role(predicate) in MATCH_ROLES:
                for target in iris_among(targets):
                    namespace, _ = split_iri(target)
                    self._linksets[predicate, namespace] += 1
        self._links.add(rows)

    def _add_card(self, id_: int, iri: str, properties: Properties) -> None:
        """Writes a resource's card, and shows the resource to each of the other writers."""
        resource = Resource(iri, properties, self._model)
        card = card_for(resource)
        labels = list(card.labels.values())
        row = (
            id_,
            iri,
            card.kind,
            encode(labels),
            card.notation,
            card.deprecated,
            " ".join(card.types),
            local_name(iri),
            card.is_foreign,
        )
        self._cards.add([row])
        self._hierarchy.add_resource(resource)
        if not card.is_foreign:
            self._terms.add(id_, card, resource.roles)
            self._labels.add(id_, resource)
        if card.kind == "concept" and Role.HAS_TOP_CONCEPT in resource.roles:
            self._has_derived_links = True
        if card.kind == "property":
            self._axioms.add_property(resource)
        if resource.is_header:
            self._headers.found.append(resource)
        if card.kind == "resource" and iri != self._root and not card.is_foreign:
            title = card.labels.get("en") or next(iter(labels), None)
            self._add_resource(id_, resource, title.text if title else "")
        if "%" in iri:
            address, _, _ = iri.partition("#")
            spellings = (unquote(address), address)
            self._connection.execute("INSERT OR IGNORE INTO escaped VALUES (?, ?)", spellings)
        self._count_languages(resource, card)

    def _add_resource(self, id_: int, resource: Resource, title: str) -> None:
        """Notes what is no term of a vocabulary: it may be an item, or a thing of another type."""
        if is_record(resource):
            return
        self._facets.add(id_, title, resource.properties, resource.iri)
        if not is_thing(resource):
            return
        self._individuals += 1
        self._terms.add_values(id_, resource)
        if not self._model.nature:
            self._facets.add_thing(id_, title, resource)

    def _count_languages(self, resource: Resource, card: Card) -> None:
        """Counts the resource for each language in which it is named."""
        if card.kind == "part" or (card.kind == "label" and self._model.has_owner(card.iri)):
            return
        named = [tag for tag in card.labels if is_real_language(tag)]
        if "" in card.labels and not named and not card.is_foreign:
            self._untagged += 1
        if named and card.kind not in ("class", "property"):
            self._has_neutral_pages = False
        # A copy of SKOS in a file does not make the vocabulary English.
        if card.kind != "concept" and is_standard(card.iri) and not is_standard(self._namespace):
            return
        self._languages.update(dict.fromkeys(named, 0) if card.is_foreign else named)
        # A language of synonyms alone is noted with 0, so that it never becomes the default.
        for label in (*resource.synonyms, *resource.hidden_labels):
            if label.language not in self._languages and is_real_language(label.language):
                self._languages[label.language] = 0

    def _has_decimal_notations(self) -> bool:
        execute = self._connection.execute
        rows = execute("SELECT notation FROM card WHERE notation != '' AND kind = 'concept'")
        notations = [notation for (notation,) in rows]
        pairs = execute(
            "SELECT above.notation, below.notation FROM card below JOIN edge ON child = below.iri "
            "JOIN card above ON above.iri = parent WHERE '' NOT IN (above.notation, below.notation)"
        )
        return are_decimal(notations, pairs.fetchall())

    def _root_terms(self) -> list[str]:
        """The classes that the header declares to be roots, even if they are borrowed."""
        declared = linked(self._model.resource(self._root).roles, Role.ROOT_TERM)
        roots = map(self._model.resource, declared)
        return [root.iri for root in roots if root.kind == "class"]

    def _summary(self) -> Summary:
        in_use: Counter[str] = Counter()
        retired: Counter[str] = Counter()
        kinds: Counter[str] = Counter()
        query = "SELECT kind, deprecated, is_foreign, count(*) FROM card GROUP BY 1, 2, 3"
        for kind, is_retired, is_foreign, number in self._connection.execute(query):
            kinds[kind] += number
            if not is_foreign:
                (retired if is_retired else in_use)[kind] = number
        linksets = []
        for (predicate, target), number in self._linksets.most_common(_MOST_LINKSETS):
            linksets.append((predicate, target, number))
        root = self._root
        # An earlier lodserver may have archived the release without finding its header.
        if not root and self._namespace:
            root = self._headers.root(self._namespace)
        namespace = self._namespace or root
        headers = self._headers.together(root, namespace)
        return replace(
            Summary.about(about(headers) or self._headers.agreed()),
            languages=dict(self._languages.most_common()),
            resources=kinds.total(),
            concepts=in_use["concept"],
            deprecated=retired["concept"],
            classes=dict(self._classes.most_common()),
            properties=dict(self._properties.most_common()),
            subjects=len(self._graph),
            pages=kinds.total() - sum(kinds[kind] for kind in PART_KINDS),
            collections=in_use["collection"],
            linksets=linksets,
            nature=self._model.nature,
            in_use=dict(in_use),
            retired=dict(retired),
            headers=[header.iri for header in headers],
            foreign=len(self._model.foreign),
            has_derived_links=self._has_derived_links,
            has_neutral_pages=self._has_neutral_pages,
            has_decimal_notations=self._has_decimal_notations(),
            publishers=publishers(headers),
            contact=contact(headers),
            topics=topics(headers),
            is_mostly_untagged=self._untagged > 2 * max(self._languages.values(), default=0),
            root_terms=self._root_terms(),
            individuals=self._individuals,
            supplies=supplies(self._model, self._model.resource(root).properties),
            ontologies=[ontology.iri for ontology in self._headers.ontologies(root, namespace)],
            version_iris=self._headers.version_iris(root, namespace),
        )
