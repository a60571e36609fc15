"""The questions to a release, put to an external store."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from operator import itemgetter
from urllib.parse import quote

from lodserver.external.patterns import by_each, union
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Literal, Properties, Triple
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab.cards import Card
from lodserver.vocab.index import Index, Link, Pair
from lodserver.vocab.labels import ANY_TEXT, LabelKind, LabelQuery, LabelRow
from lodserver.vocab.remote import labels, ranking, tree
from lodserver.vocab.remote.cards import cached_cards
from lodserver.vocab.remote.graph import RemoteGraph
from lodserver.vocab.remote.survey import MAX_ESCAPED, Survey
from lodserver.vocab.terms import (
    TermQuery,
    TermRow,
    ranked_terms,
)

_MOST_SORTED_BY_STORE = 10_000  # Virtuoso refuses a larger LIMIT beside ORDER BY.
_LEFT_UNESCAPED = "/:@!$&'()*+,;=~"


class RemoteIndex(Index):
    """Answers for one graph of an external store, as `LocalIndex` would for its triples.

    `siblings` are the graphs of all releases. `escaped` are characters that IRIs escape.
    """

    def __init__(self, survey: Survey, siblings: Sequence[str], escaped: str) -> None:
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
        if not self._survey.summary.partial:
            return used
        # The survey has not seen all, so any term with a role may be in use.
        return list({*used, *self.schema.acting_as()})

    @cached_property
    def profiles(self) -> dict[int, tuple[str, tuple[str, ...]]]:
        profiles: dict[int, tuple[str, tuple[str, ...]]] = {}
        for number, type_ in enumerate(self._survey.summary.classes):
            kind = self.schema.kind({RDF.type: [type_]})
            profiles[number] = (kind, (type_,))
        return profiles

    def has(self, iri: str) -> bool:
        if self._is_subject(iri):
            return True
        return "#" not in iri and bool(self.fragments(iri, 1))

    def _is_subject(self, iri: str) -> bool:
        spelt = self._graph.spelt_iri(iri)
        if not spelt:
            return False
        if len(self._siblings) == 1:
            return iri in self.describe([iri])
        # The answer is cached, so this one query serves all releases.
        where = f"GRAPH ?g {{ {spelt} ?p ?o }} BIND (STR(?g) AS ?name)"
        rows = self._store.select("?name", where, "", named=self._siblings)
        return any(name.value == self._graph.name for (name,) in rows)

    def describe(self, subjects: Sequence[str]) -> dict[str, Properties]:
        return self._graph.describe(subjects)

    def all_triples(self) -> list[Triple]:
        """The whole graph, asked for at once so that its blank nodes hang together."""
        return sorted(self._graph.select("?s ?p ?o", "?s ?p ?o"), key=itemgetter(0))

    def cards(self, iris: Iterable[str]) -> dict[str, Card]:
        return cached_cards(self._graph, iris)

    def incoming(
        self, iri: str, offset: int, limit: int, without: Collection[str] = ()
    ) -> list[Link]:
        listed = ", ".join(self._store.spelt(without))
        condition = f"FILTER (?p NOT IN ({listed}))" if listed else ""
        if offset + limit > _MOST_SORTED_BY_STORE:
            links = sorted(self._links(iri, condition, ""), key=_by_predicate)
            return links[offset : offset + limit]
        return self._links(iri, condition, f"ORDER BY ?p ?s LIMIT {limit} OFFSET {offset}")

    def linking(self, iri: str, predicates: Collection[str]) -> list[Link]:
        listed = ", ".join(self._store.spelt(sorted(predicates)))
        if not listed:
            return []
        return sorted(self._links(iri, f"FILTER (?p IN ({listed}))", ""))

    def _links(self, iri: str, condition: str, tail: str) -> list[Link]:
        """The links to `iri`. A blank node cannot be asked about later, so its owner is cached."""
        spelt = self._graph.spelt_iri(iri)
        if not spelt:
            return []
        link = f"?s ?p {spelt} {condition}"
        owned = "OPTIONAL { ?owner ?by ?s FILTER isIRI(?owner) }"
        where = union([f"{link} FILTER isIRI(?s)", f"{{ {link} FILTER isBlank(?s) }} {owned}"])
        links = []
        for subject, predicate, owner in self._graph.select("?s ?p ?owner", where, tail):
            links.append((subject, predicate))
            if owner:
                self._store.remember(subject, owner)
        return links

    def owners(self, blank_node: str) -> list[str]:
        owner = self._store.cache.get(blank_node)
        if not owner:
            return []
        return [owner]

    def fragments(self, iri: str, limit: int = -1) -> list[str]:
        start = self._store.rewriting.original(f"{iri}#")
        if start not in self._survey.hash_namespaces:
            return []
        found = self._graph.column(f"?s ?p ?o FILTER STRSTARTS(STR(?s), {quoted(start)})")
        fragments = sorted(fragment for fragment in found if fragment.startswith(f"{iri}#"))
        if limit < 0:
            return fragments
        return fragments[:limit]

    def escaped(self, decoded: str) -> list[str]:
        known = self._survey.escaped.get(decoded)
        if known:
            return known
        scheme, _, rest = decoded.partition("://")
        host, slash, path = rest.partition("/")
        found = []
        for spelling in sorted(self._likely_spellings(path) - {path}):
            iri = f"{scheme}://{host}{slash}{spelling}"
            if self.has(iri):
                found.append(iri)
        return found

    def _likely_spellings(self, path: str) -> set[str]:
        """The usual ways in which a decoded path may be escaped in an IRI."""
        spellings = {quote(path, self._safe), quote(path), _quote_ascii(path, self._safe)}
        if self._survey.summary.partial or len(self._survey.escaped) >= MAX_ESCAPED // 2:
            # Not all are known, so the last slash may be an escaped one, and any in lower case.
            spellings |= {"%2F".join(spelling.rsplit("/", 1)) for spelling in spellings}
            spellings |= {_with_small_escapes(spelling) for spelling in spellings}
        return spellings

    def has_queries(self, address: str) -> bool:
        return self._store.rewriting.original(address) in self._survey.queried_addresses

    def children(self, iri: str) -> list[str]:
        return tree.children(self._graph, iri)

    def children_of_all(self, iris: Collection[str]) -> list[str]:
        return tree.children_of_all(self._graph, iris)

    def tops(self, collections: bool = False) -> list[str]:
        if collections:
            return tree.top_collections(self._graph)
        return tree.declared_tops(self._graph) + self.undeclared_tops()

    def undeclared_tops(self, scheme: str = "") -> list[str]:
        return tree.undeclared_tops(self._graph, scheme)

    def holders(self, iris: Collection[str]) -> list[str]:
        return tree.holders(self._graph, iris)

    def expect_walk(self, iri: str, upwards: bool) -> None:
        tree.fetch_ahead(self._graph, iri, upwards)

    def of_kind(self, kind: str, limit: int = -1) -> list[str]:
        where = f"{self._graph.of_kind(kind)} MINUS {{ {self._graph.retired('?s')} }}"
        tail = "" if limit < 0 else f"LIMIT {limit}"
        return sorted(self._graph.column(where, tail))

    def subjects(self, offset: int, limit: int) -> list[str]:
        # Virtuoso tries MINUS for each row, so there is to be only one for each subject.
        described = "{ SELECT DISTINCT ?s WHERE { ?s ?p ?o FILTER isIRI(?s) } }"
        where = f"{described} MINUS {{ {self._graph.is_part()} }}"
        ordered = f"{{ SELECT DISTINCT ?s WHERE {{ {where} }} ORDER BY ?s }}"
        return self._graph.column(ordered, f"LIMIT {limit} OFFSET {offset}")

    def terms(self, iri: str, ranks: Collection[int]) -> list[Literal]:
        graph = self.describe([iri])
        card = self.cards([iri]).get(iri)
        if not card or card.deprecated:
            return []
        roles = self.schema.flatten(graph.get(iri, {}), graph)
        wanted = []
        for (text, language), rank in ranked_terms(card, roles).items():
            if rank in ranks:
                wanted.append((rank, Literal(text, language)))
        return [term for _, term in sorted(wanted)]

    def matching(self, query: TermQuery, limit: int) -> list[TermRow]:
        return ranking.matching(self._graph, self._survey.summary, query, limit)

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
            links = union(by_each("?s", used, "?o"), before=f"VALUES {known} {{ {listed} }}")
            pairs += self._graph.select("?s ?o", f"{links} FILTER (isIRI(?s) && isIRI(?o))")
        return pairs


def _by_predicate(link: Link) -> tuple[str, str]:
    subject, predicate = link
    return predicate, subject


def _quote_ascii(path: str, safe: str) -> str:
    """The path with percent escapes, except for what is beyond ASCII."""
    return re.sub(r"[\x00-\x7f]+", lambda run: quote(run.group(), safe), path)


def _with_small_escapes(path: str) -> str:
    """The path with its percent escapes in lower case."""
    return re.sub(r"%..", lambda escape: escape.group().lower(), path)
