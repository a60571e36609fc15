"""Several default graphs act as their merge, and are copied only where nothing else will do."""

import pytest
import rdflib

from lodserver.sample import RELEASES
from lodserver.sparql.merging import without_repeats
from tests import parsing

FROM = "FROM <http://example.org/garden/version/1.0> FROM <http://example.org/garden/version/2.0>"
PREFIXES = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#> "
WITHOUT_A_COPY = [
    "SELECT ?l FROM { ?s skos:prefLabel ?l }",
    "SELECT (COUNT(*) AS ?n) FROM WHERE { ?s a skos:Concept ; skos:broader ?b . }",
    'SELECT ?s FROM { ?s skos:prefLabel "Compost"@en, ?l FILTER (STRLEN(?l) * 2 > 1 || !BOUND(?l)) # a|b\n}',
    "SELECT ?s ?n FROM { ?s a skos:Concept OPTIONAL { ?s skos:narrower ?n } MINUS { ?s skos:related ?r } }",
    "SELECT ?s ?x FROM { ?s skos:altLabel ?l FILTER NOT EXISTS { ?s skos:related/skos:broader [] } BIND (LANG(?l) AS ?x) }",
    "SELECT DISTINCT ?t FROM { ?s skos:broader+ ?t }",
]
WITH_A_COPY = [
    "SELECT ?s FROM { ?s skos:prefLabel [] }",
    "SELECT ?s FROM { ?s skos:prefLabel _:l }",
    "SELECT ?t FROM { ?s skos:broader/skos:broader ?t . }".replace("?s", "[]"),
    "SELECT ?s ?o FROM { ?s ^skos:broader/skos:broader ?o }",
    "SELECT ?s FROM { { ?s a skos:Concept } UNION { ?s a skos:Concept } }",
    "SELECT ?s FROM { VALUES ?x { 1 1 } ?s a skos:Concept }",
    "SELECT ?s FROM { { SELECT ?s { ?s skos:prefLabel ?l } } }",
    "SELECT DISTINCT (COUNT(*) AS ?n) FROM { ?s skos:broader|skos:related ?o }",
]


@pytest.fixture(scope="module")
def merge():
    return parsing.source(RELEASES[0]) + parsing.source(RELEASES[2])


@pytest.mark.parametrize("query", WITHOUT_A_COPY + WITH_A_COPY)
def test_the_answer_is_that_on_the_merge(sample, merge, query):
    text = PREFIXES + query.replace("FROM", FROM)
    answer = sample.get("/sparql", query_string={"query": text, "output": "json"}).json
    names = answer["head"]["vars"]
    rows = [
        [row.get(n, {}).get("value", "") for n in names] for row in answer["results"]["bindings"]
    ]
    expected = [
        [str(cell or "") for cell in row]
        for row in merge.query(PREFIXES + query.replace("FROM", ""))
    ]
    assert sorted(rows) == sorted(expected) != []
    assert (without_repeats(text) is None) == (query in WITH_A_COPY)


@pytest.mark.parametrize("template", ["", "{ ?s skos:broader ?o }"])
def test_construct(sample, merge, template):
    text = f"CONSTRUCT {template} {FROM} WHERE {{ ?s skos:broader ?o }}"
    lines = sample.get("/sparql", query_string={"query": text, "output": "nt"}).text.splitlines()
    assert len(lines) == len(list(merge.triples((None, rdflib.SKOS.broader, None))))
    assert without_repeats(text)
