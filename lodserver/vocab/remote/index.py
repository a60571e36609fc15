"""The questions to a release, put to an external store."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any
from urllib.parse import quote

from lodserver.rdf.namespaces import DCT, RDF, SKOS, SKOSXL
from lodserver.rdf.schema import XL_LABELS, Schema, list_cells
from lodserver.rdf.terms import Literal, Properties, is_blank, nodes
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab.cards import Card
from lodserver.vocab.index import Index, Link
from lodserver.vocab.remote import search
from lodserver.vocab.remote.cards import fetch_cards
from lodserver.vocab.remote.graph import RemoteGraph, union
from lodserver.vocab.remote.survey import Survey
from lodserver.vocab.terms import TERM_RANKS, Rank, TermQuery, TermRow, ranked_terms

_UNKNOWN = object()
_MOST_SUCCESSIONS = 5
_LEFT_UNESCAPED = "/:@!$&'()*+,;=~"


class RemoteIndex(Index):
    def __init__(self, survey: Survey, siblings: Sequence[str], escaped: str) -> None:
        """`siblings` are the graphs of all releases. `escaped` are characters that IRIs escape."""
        self._survey = survey
        self._graph: RemoteGraph = survey.graph
        self._store = survey.graph.store
        self._siblings = siblings
        self._safe = "".join(c for c in _LEFT_UNESCAPED if c not in escaped)

    @property
    def schema(self) -> Schema:
        return self._graph.schema

    @cached_property
    def predicates(self) -> list[str]:
        used = list(self._survey.summary.properties)
        return [*{*used, *self.schema.acting_as()}] if self._survey.summary.partial else used

    @cached_property
    def profiles(self) -> dict[int, tuple[str, tuple[str, ...]]]:
        classes = enumerate(self._survey.summary.classes)
        return {n: (self.schema.kind({RDF.type: [iri]}), (iri,)) for n, iri in classes}

    def has(self, iri: str) -> bool:
        return self._is_subject(iri) or bool("#" not in iri and self.fragments(iri, 1))

    def _is_subject(self, iri: str) -> bool:
        """One query answers for all releases."""
        for spelt in self._store.spelt([iri]):
            if len(self._siblings) == 1:
                return iri in self.describe([iri])
            where = f"GRAPH ?g {{ {spelt} ?p ?o }} BIND (STR(?g) AS ?name)"
            rows = self._store.select("?name", where, "", named=self._siblings)
            return any(name.value == self._graph.name for (name,) in rows)
        return False

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        return self._graph.describe(subjects)

    def cards(self, iris: Iterable[str]) -> dict[str, Card]:
        kept, name = self._store.kept, self._graph.name
        known: dict[str, Any] = {iri: kept.get((name, iri), _UNKNOWN) for iri in iris}
        if missing := [iri for iri, card in known.items() if card is _UNKNOWN]:
            found = fetch_cards(self._graph, missing)
            for iri in missing:
                known[iri] = found.get(iri)
                self._store.keep((name, iri), known[iri], 4)
        return {iri: card for iri, card in known.items() if card}

    def incoming(
        self, iri: str, offset: int, limit: int, without: Collection[str] = ()
    ) -> list[Link]:
        listed = ", ".join(self._store.spelt(without))
        condition = f"FILTER (?p NOT IN ({listed}))" if listed else ""
        return self._links(iri, condition, f"ORDER BY ?p ?s LIMIT {limit} OFFSET {offset}")

    def linking(self, iri: str, predicates: Collection[str]) -> list[Link]:
        listed = ", ".join(self._store.spelt(sorted(predicates)))
        return sorted(self._links(iri, f"FILTER (?p IN ({listed}))", "")) if listed else []

    def _links(self, iri: str, condition: str, tail: str) -> list[Link]:
        links = []
        for spelt in self._store.spelt([iri]):
            owned = "OPTIONAL { ?owner ?by ?s FILTER isIRI(?owner) }"
            where = union(
                [
                    f"?s ?p {spelt} {condition} FILTER isIRI(?s)",
                    f"{{ ?s ?p {spelt} {condition} FILTER isBlank(?s) }} {owned}",
                ]
            )
            for subject, predicate, owner in self._graph.select("?s ?p ?owner", where, tail):
                links.append((subject, predicate))
                if owner:
                    self._store.keep(subject, owner)
        return links

    def owners(self, blank_node: str) -> list[str]:
        return [owner] if (owner := self._store.kept.get(blank_node)) else []

    def fragments(self, iri: str, limit: int = -1) -> list[str]:
        start = self._store.rewriting.original(f"{iri}#")
        if start not in self._survey.hash_namespaces:
            return []
        found = self._graph.column(f"?s ?p ?o FILTER STRSTARTS(STR(?s), {quoted(start)})")
        return sorted(f for f in found if f.startswith(f"{iri}#"))[: None if limit < 0 else limit]

    def escaped(self, decoded: str) -> list[str]:
        scheme, _, rest = decoded.partition("://")
        host, slash, path = rest.partition("/")
        beyond_ascii = "".join(c for c in path if not c.isascii())
        spellings = {quote(path, self._safe), quote(path)}
        spellings.add("".join(c if c in beyond_ascii else quote(c, self._safe) for c in path))
        candidates = (f"{scheme}://{host}{slash}{other}" for other in sorted(spellings - {path}))
        return [iri for iri in candidates if self.has(iri)]

    def children(self, iri: str) -> list[str]:
        graph, found = self._graph, []
        for spelt in self._store.spelt([iri]):
            members = graph.link(spelt, SKOS.member, "?s")
            found = graph.column(f"{graph.below(spelt, '?s')} UNION {members}")
        if (card := self.cards([iri, *found]).get(iri)) and card.kind == "collection":
            described = self.describe([iri])
            for head in nodes(described[iri], SKOS.memberList):
                found += [str(member) for _, member in list_cells(head, described) or ()]
        return [c.iri for c in self.cards(found).values() if not c.deprecated and c.iri != iri]

    def tops(self, collections: bool = False) -> list[str]:
        graph = self._graph
        above = graph.link("?up", SKOS.member, "?s") if collections else graph.below("?up", "?s")
        kind = graph.of_kind("collection" if collections else "concept")
        retired = graph.deprecated("?s")
        where = f"{kind} MINUS {{ {above} }} MINUS {{ {retired} }}"
        if not collections:
            declared = graph.link("?up", SKOS.hasTopConcept, "?s")
            where = union([where, declared, graph.link("?s", SKOS.topConceptOf, "?up")])
        return graph.column(where)

    def holders(self, iris: Collection[str]) -> list[str]:
        return list({parent for card in self.cards(iris).values() for parent in card.parents})

    def expect_walk(self, iri: str, upwards: bool) -> None:
        up, down = self._graph.spelt(SKOS.broader), self._graph.spelt(SKOS.narrower)
        along, against = (up, down) if upwards else (down, up)
        path = "|".join([*along, *(f"^{predicate}" for predicate in against)])
        for spelt in self._store.spelt([iri]):
            self.cards(self._graph.column(f"{spelt} ({path})+ ?s"))

    def of_kind(self, kind: str, limit: int = -1) -> list[str]:
        where = f"{self._graph.of_kind(kind)} MINUS {{ {self._graph.deprecated('?s')} }}"
        return sorted(self._graph.column(where, "" if limit < 0 else f"LIMIT {limit}"))

    def subjects(self, offset: int, limit: int) -> list[str]:
        where = f"?s ?p ?o FILTER isIRI(?s) MINUS {{ ?s <{SKOSXL.literalForm}> ?form }}"
        ordered = f"{{ SELECT DISTINCT ?s WHERE {{ {where} }} ORDER BY ?s }}"
        return self._graph.column(ordered, f"LIMIT {limit} OFFSET {offset}")

    def terms(self, iri: str, ranks: Collection[int]) -> list[Literal]:
        graph, card = self.describe([iri]), self.cards([iri]).get(iri)
        if not card or card.deprecated:
            return []
        found = ranked_terms(card, self.schema.flatten(graph.get(iri, {}), graph))
        ordered = sorted((rank, text, tag) for (text, tag), rank in found.items() if rank in ranks)
        return [Literal(text, tag) for _, text, tag in ordered]

    def matching(self, query: TermQuery, limit: int) -> list[TermRow]:
        labelled = self._graph.labelled(role for role in TERM_RANKS if role != SKOSXL.literalForm)
        candidates = self._graph.select(
            "?s ?p ?t",
            f"{labelled} FILTER (isIRI(?s) && isLiteral(?t) && {search.condition(query)})",
            f"ORDER BY STRLEN(STR(?t)) ?t ?s ?p LIMIT {search.MAX_CANDIDATES}",
        )
        default = self._survey.summary.default_language
        found = [row for row in candidates if search.matches(query, row[2], default)]
        ranked = sorted(self._ranked(found, query.types))
        return [(n, *row[-4:]) for n, row in enumerate(ranked[:limit])]

    def _ranked(self, found: list[Any], types: Collection[str] | None) -> Iterator[Any]:
        cards = self.cards(iri for iri, _, _ in found)
        heirs = self._heirs([iri for iri, card in cards.items() if card.deprecated])
        for iri, predicate, (text, language, _) in found:
            card, role = cards.get(iri) or Card(iri), self.schema.role(predicate)
            rank = TERM_RANKS.get(XL_LABELS.get(role, role), Rank.NAME)
            if (label := card.labels.get(language)) and label.text == text:
                rank = Rank.PREFERRED
            rank = Rank.RETIRED if card.deprecated else rank
            for target in heirs.get(iri) or [card]:
                if self.schema.is_any(target.kind, target.types, types):
                    order = (rank, card.kind != "concept", len(text), text)
                    yield order, target.iri, text, language, rank

    def _heirs(self, retired: list[str]) -> dict[str, list[Card]]:
        """The successors in use, following chains of replacements."""
        heirs: dict[str, list[Card]] = {}
        origins = {iri: {iri} for iri in retired}
        for _ in range(_MOST_SUCCESSIONS):
            pairs = []
            for listed in self._graph.batches(origins):
                ways = (f"?s <{DCT.isReplacedBy}> ?o", f"?o <{DCT.replaces}> ?s")
                where = union(f"VALUES ?s {{ {listed} }} {way}" for way in ways)
                pairs += self._graph.select("?s ?o", where)
            cards = self.cards(o for _, o in pairs if isinstance(o, str) and not is_blank(o))
            onward: dict[str, set[str]] = {}
            for iri, heir in pairs:
                if heir in cards and cards[heir].deprecated:
                    onward.setdefault(heir, set()).update(origins[iri])
                elif heir in cards:
                    for origin in origins[iri]:
                        heirs.setdefault(origin, []).append(cards[heir])
            origins = onward
        return heirs
