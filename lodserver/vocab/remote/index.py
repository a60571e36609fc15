"""The questions to a release, put to an external store."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any
from urllib.parse import quote

from lodserver.rdf.model import Model
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.roles import LABEL_NODE_ROLES, PART_KINDS, SUPER_ROLES, Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Literal, Properties, Triple, is_blank
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab.cards import Card
from lodserver.vocab.index import Index, Link, Pair
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow
from lodserver.vocab.remote import labels, search
from lodserver.vocab.remote.cards import fetch_cards
from lodserver.vocab.remote.graph import RemoteGraph, union
from lodserver.vocab.remote.survey import MAX_ESCAPED, Survey
from lodserver.vocab.terms import (
    TERM_RANKS,
    Match,
    Rank,
    TermQuery,
    TermRow,
    ranked_terms,
    technical_names,
)

_UNKNOWN = object()
_MOST_SUCCESSIONS = 5
_MOST_SORTED_BY_STORE = 10_000  # Virtuoso refuses a larger LIMIT beside ORDER BY.
_BY_IRI = "urn:x-lodserver:local-name"  # In place of the predicate that states a term.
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

    def all_triples(self) -> list[Triple]:
        """The whole graph, asked for at once so that its blank nodes hang together."""
        return sorted(self._graph.select("?s ?p ?o", "?s ?p ?o"), key=itemgetter(0))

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
        if offset + limit > _MOST_SORTED_BY_STORE:
            links = sorted(self._links(iri, condition, ""), key=itemgetter(1, 0))
            return links[offset : offset + limit]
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
        if known := self._survey.escaped.get(decoded):
            return known
        scheme, _, rest = decoded.partition("://")
        host, slash, path = rest.partition("/")
        beyond_ascii = "".join(c for c in path if not c.isascii())
        spellings = {quote(path, self._safe), quote(path)}
        spellings.add("".join(c if c in beyond_ascii else quote(c, self._safe) for c in path))
        if self._survey.summary.partial or len(self._survey.escaped) >= MAX_ESCAPED // 2:
            # Not all are known, so the last slash may be an escaped one, and any in lower case.
            spellings |= {"%2F".join(s.rsplit("/", 1)) for s in spellings}
            spellings |= {re.sub(r"%..", lambda found: found[0].lower(), s) for s in spellings}
        candidates = (f"{scheme}://{host}{slash}{other}" for other in sorted(spellings - {path}))
        return [iri for iri in candidates if self.has(iri)]

    def has_queries(self, address: str) -> bool:
        return self._store.rewriting.original(address) in self._survey.queried_addresses

    def children(self, iri: str) -> list[str]:
        graph, found = self._graph, []
        if iri in graph.tree_schemes:
            return list(self._under_schemes.get(iri, ()))
        for spelt in self._store.spelt([iri]):
            ways = [
                graph.below(spelt, "?s"),
                graph.either(spelt, Role.MEMBER, Role.MEMBER_OF, "?s"),
            ]
            ways += [f"{{ ?s {p} {spelt} }}" for p in graph.in_use(*SUPER_ROLES.values())]
            found = graph.column(" UNION ".join(ways))
        card = self.cards([iri, *found]).get(iri)
        if card and card.kind == "collection":
            found += Model(self.describe([iri]), self.schema).resource(iri).members
            return [c.iri for c in self.cards(found).values() if not c.deprecated and c.iri != iri]
        return [child.iri for child in self.cards(found).values() if iri in child.parents]

    def children_of_all(self, iris: Collection[str]) -> list[str]:
        graph, cards = self._graph, self.cards(iris)
        plain = {iri for iri, card in cards.items() if card.kind not in ("scheme", "collection")}
        ways = [graph.below("?up", "?s")]
        ways += [f"{{ ?s {p} ?up }}" for p in graph.in_use(*SUPER_ROLES.values())]
        found = []
        for listed in graph.batches(plain):
            found += graph.column(union(f"VALUES ?up {{ {listed} }} {{ {way} }}" for way in ways))
        below = [
            card.iri for card in self.cards(found).values() if plain.intersection(card.parents)
        ]
        return below + super().children_of_all(cards.keys() - plain)

    def tops(self, collections: bool = False) -> list[str]:
        graph = self._graph
        if collections:
            above = graph.either("?up", Role.MEMBER, Role.MEMBER_OF, "?s")
            in_use = f"{graph.of_kind('collection')} MINUS {{ {graph.retired('?s')} }}"
            return graph.column(f"{in_use} MINUS {{ {above} }}")
        return [*self._declared_tops, *self.undeclared_tops()]

    @property
    def _declared_tops(self) -> list[str]:
        graph = self._graph
        pairs = graph.select("?up ?s", f"{graph.top_of('?up', '?s')} FILTER isIRI(?s)")
        stated = self.cards(iri for scheme, iri in pairs if scheme not in graph.tree_schemes)
        return [*self._under_schemes, *(iri for iri, card in stated.items() if not card.deprecated)]

    def undeclared_tops(self, scheme: str = "") -> list[str]:
        if scheme:
            tops = self._under_schemes.get(scheme, {})
            return [iri for iri, is_declared in tops.items() if not is_declared]
        graph = self._graph
        in_use = f"{graph.below('?up', '?s')} ?up ?any ?value MINUS {{ {graph.retired('?up')} }}"
        where = f"{graph.of_kind('concept')} MINUS {{ {in_use} }} MINUS {{ {graph.retired('?s')} }}"
        placed = {*self._declared_tops, *(i for tops in self._under_schemes.values() for i in tops)}
        return [iri for iri in graph.column(where) if iri not in placed]

    @property
    def _under_schemes(self) -> dict[str, dict[str, bool]]:
        """What stands at the top of each scheme that heads the tree, and if it is declared so."""
        graph = self._graph
        if not graph.tree_schemes:
            return {}
        member = f"{graph.in_scheme('?scheme', '?up')} UNION {graph.top_of('?scheme', '?up')}"
        held = f"{{ {graph.below('?up', '?s')} }} {{ {member} }} MINUS {{ {graph.retired('?up')} }}"
        loose = graph.select("?scheme ?s", f"{graph.in_scheme('?scheme', '?s')} MINUS {{ {held} }}")
        declared = graph.select("?scheme ?s", graph.top_of("?scheme", "?s"))
        cards = self.cards(str(iri) for _, iri in (*loose, *declared))
        found: dict[str, dict[str, bool]] = {}
        for pairs, is_declared in ((loose, False), (declared, True)):
            for scheme, iri in pairs:
                card = cards.get(iri)
                is_shown = card and not card.deprecated and (is_declared or card.kind == "concept")
                if is_shown and scheme in graph.tree_schemes:
                    found.setdefault(scheme, {})[iri] = is_declared
        return found

    def holders(self, iris: Collection[str]) -> list[str]:
        parents = {parent for card in self.cards(iris).values() for parent in card.parents}
        schemes = self._under_schemes.items()
        return [*parents, *(scheme for scheme, tops in schemes if not tops.keys().isdisjoint(iris))]

    def expect_walk(self, iri: str, upwards: bool) -> None:
        up, down = self._graph.spelt(Role.PARENT), self._graph.spelt(Role.CHILD)
        up += self._graph.in_use(*SUPER_ROLES.values())
        along, against = (up, down) if upwards else (down, up)
        path = "|".join([*along, *(f"^{predicate}" for predicate in against)])
        for spelt in self._store.spelt([iri]):
            self.cards(self._graph.column(f"{spelt} ({path})+ ?s"))

    def of_kind(self, kind: str, limit: int = -1) -> list[str]:
        where = f"{self._graph.of_kind(kind)} MINUS {{ {self._graph.retired('?s')} }}"
        return sorted(self._graph.column(where, "" if limit < 0 else f"LIMIT {limit}"))

    def subjects(self, offset: int, limit: int) -> list[str]:
        where = f"?s ?p ?o FILTER isIRI(?s) MINUS {{ {self._graph.is_part()} }}"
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
        if query.match == Match.NOTE:
            return []
        labelled = self._graph.labelled(role for role in TERM_RANKS if role != Role.LABEL_TEXT)
        candidates = self._graph.select(
            "?s ?p ?t",
            f"{labelled} FILTER (isIRI(?s) && isLiteral(?t) && {search.condition(query)})",
            f"ORDER BY STRLEN(STR(?t)) ?t ?s ?p LIMIT {search.MAX_CANDIDATES}",
        )
        candidates += self._technical_candidates(query)
        default = self._survey.summary.default_language
        found = [row for row in candidates if search.matches(query, row[2], default)]
        ranked = sorted(self._ranked(found, query.types))
        return [
            (position, iri, text, language, rank)
            for position, (_, iri, text, language, rank) in enumerate(ranked[:limit])
        ]

    def labels(self, query: LabelQuery, limit: int) -> list[LabelRow]:
        return labels.matching(self._graph, query)[:limit]

    def has_labels(self, query: LabelQuery) -> bool:
        if query.pieces != ANY_TEXT:
            return super().has_labels(query)
        return bool(self._graph.column(labels.labelled(self._graph, query), "LIMIT 1"))

    def initials(self, query: LabelQuery) -> set[str]:
        return {row.key[0] for row in labels.matching(self._graph, query)}

    def label_counts(self, query: LabelQuery) -> Counter[tuple[str, LabelKind]]:
        return labels.counts(self._graph, query)

    def retired_by_type(self) -> Counter[str]:
        typed = f"{{ {self._graph.retired('?s')} }} ?s a ?type FILTER isIRI(?s)"
        return Counter(type_ for _, type_ in self._graph.select("?s ?type", typed))

    def dates(self, role: str) -> list[tuple[str, str]]:
        where = f"{self._graph.link('?s', role, '?date')} FILTER (isIRI(?s) && isLiteral(?date))"
        return [(iri, date.value) for iri, date in self._graph.select("?s ?date", where)]

    def links_from(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        return self._pairs("?s", iris, predicates)

    def links_to(self, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        return self._pairs("?o", iris, predicates)

    def _pairs(self, known: str, iris: Collection[str], predicates: Collection[str]) -> list[Pair]:
        """The links from ?s to ?o by these predicates, where the variable `known` is in `iris`."""
        used = self._store.spelt(sorted(set(predicates).intersection(self.predicates)))
        if not used:
            return []
        pairs = []
        for listed in self._graph.batches(iris):
            links = union(f"VALUES {known} {{ {listed} }} ?s {predicate} ?o" for predicate in used)
            pairs += self._graph.select("?s ?o", f"{links} FILTER (isIRI(?s) && isIRI(?o))")
        return pairs

    def _technical_candidates(self, query: TermQuery) -> list[tuple[str, str, Literal]]:
        """The `technical_names` of an ontology's terms whose local names may match."""
        if self._survey.summary.nature != "ontology":
            return []
        where = f"?s ?p ?o FILTER REGEX(STR(?s), {search.local_name_pattern(query)}, 'i')"
        cards = self.cards(self._graph.column(where, f"ORDER BY ?s LIMIT {search.MAX_CANDIDATES}"))
        return [
            (iri, _BY_IRI, Literal(name))
            for iri, card in cards.items()
            for name in technical_names(card, in_ontology=True)
        ]

    def _ranked(self, found: list[Any], types: Collection[str] | None) -> Iterator[Any]:
        cards = self.cards(iri for iri, _, _ in found)
        heirs = self._heirs([iri for iri, card in cards.items() if card.deprecated])
        for iri, predicate, (text, language, _) in found:
            card, role = cards.get(iri) or Card(iri), self.schema.role(predicate)
            if card.kind in PART_KINDS:
                continue
            rank = TERM_RANKS.get(LABEL_NODE_ROLES.get(role, role), Rank.NAME)
            if predicate == _BY_IRI:
                rank = Rank.CODE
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
                ways = [f"?s {p} ?o" for p in self._graph.spelt(Role.SUCCESSOR, Role.SUPERSEDED_BY)]
                ways += [f"?o {p} ?s" for p in self._graph.spelt(Role.PREDECESSOR)]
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
