"""The cards of many resources, from one query."""

from collections.abc import Iterable

from lodserver.rdf.namespaces import OWL, RDF, SKOS, SKOSXL
from lodserver.rdf.schema import NAMES
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Triple, graph_of, is_blank, nodes
from lodserver.vocab.cards import Card, card_of
from lodserver.vocab.remote.graph import RemoteGraph, union

_ON_A_CARD = (*NAMES, SKOSXL.prefLabel, RDF.type, SKOS.notation, SKOS.broader, OWL.deprecated)
_EXISTS, _HAS_CHILDREN, _PARENT = (f"urn:x-lodserver:{name}" for name in ("is", "has", "under"))


def fetch_cards(graph: RemoteGraph, iris: Iterable[str]) -> dict[str, Card]:
    cards = {}
    for listed in graph.batches(iris):
        triples: list[Triple] = []
        for subject, predicate, value, form in graph.select(
            "?s ?p ?o ?form", _where(graph, listed)
        ):
            triples.append((subject, predicate, value or ""))
            if form:
                triples.append((value, SKOSXL.literalForm, form))
        found = graph_of(sorted(triples, key=lambda t: (t[0], t[1], term_order(t[2]))))
        for iri, properties in found.items():
            if _EXISTS in properties:
                roles = graph.schema.flatten(properties, found)
                card = cards[iri] = card_of(iri, properties, roles, graph.schema, found)
                parents = set(nodes(roles, SKOS.broader, _PARENT)) - {iri}
                if not card.deprecated:
                    card.parents = tuple(sorted(p for p in parents if not is_blank(p)))
                    card.has_children = _HAS_CHILDREN in properties
                if card.kind == "resource" and (card.parents or card.has_children):
                    card.kind = "concept"
    return cards


def _where(graph: RemoteGraph, listed: str) -> str:
    start = f"VALUES ?s {{ {listed} }}"
    shown = ", ".join(graph.spelt(*_ON_A_CARD))
    downwards = [f"?s {p} ?x" for p in graph.spelt(SKOS.narrower, SKOS.member, SKOS.memberList)]
    downwards += [f"?x {p} ?s" for p in graph.spelt(SKOS.broader)]
    return union(
        [
            f"{start} ?s ?x ?y BIND (<{_EXISTS}> AS ?p)",
            f"{start} ?s ?p ?o FILTER (?p IN ({shown}))",
            *(
                f"{start} ?s {p} ?o . ?o <{SKOSXL.literalForm}> ?form BIND ({p} AS ?p)"
                for p in graph.spelt(SKOSXL.prefLabel)
            ),
            *(f"{start} ?o {p} ?s BIND (<{_PARENT}> AS ?p)" for p in graph.spelt(SKOS.narrower)),
            *(f"{start} {link} BIND (<{_HAS_CHILDREN}> AS ?p)" for link in downwards),
        ]
    )
