"""Inferred triples: in a graph of their own, for queries that ask."""

import owlrl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import OWL, RDF, RDFS, SKOS, Graph, URIRef

from lodserver.rdf.inference import consequences
from lodserver.rdf.terms import graph_of, triples_of
from lodserver.sample import COLLECTION, RELEASES
from tests import parsing
from tests.support import EX, client_of, run, serving, shared, site_of, turtle_file

ON = "[datasets.voc]\ninference = true\n"
CHAIN = ":a a skos:Concept ; skos:broader :b . :b a skos:Concept ; skos:broader :c . :c a skos:Concept ."
ABOVE_A = f"SELECT ?o {{ <{EX}a> skos:broaderTransitive ?o }} ORDER BY ?o"
DOL = "http://www.loa-cnr.it/ontologies/DOLCE-Lite.owl#"


def column(client, query, path="/sparql", **parameters):
    response = client.get(path, query_string={"query": query, "output": "csv", **parameters})
    assert response.status_code == 200, response.text
    return [line.removeprefix(EX) for line in response.text.splitlines()[1:]]


def named(letters):
    return st.sampled_from([EX + letter for letter in letters])


def one_of(*iris):
    return st.sampled_from(list(map(str, iris)))


CLASSES, PROPERTIES, THINGS = named("ABCD"), named("pqrs"), named("wxyz")
TRIPLES = st.one_of(
    st.tuples(CLASSES, one_of(RDFS.subClassOf, OWL.equivalentClass), CLASSES),
    st.tuples(
        PROPERTIES, one_of(RDFS.subPropertyOf, OWL.inverseOf, OWL.equivalentProperty), PROPERTIES
    ),
    st.tuples(PROPERTIES, one_of(RDF.type), one_of(OWL.TransitiveProperty, OWL.SymmetricProperty)),
    st.tuples(THINGS, one_of(RDF.type), CLASSES),
    st.tuples(THINGS, PROPERTIES, THINGS),
    st.tuples(THINGS, PROPERTIES, THINGS),
)


def by_owlrl(graph):
    """The statements about things, and the two hierarchies without each term below itself."""
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return compared((str(s), str(p), str(o)) for s, p, o in graph)


def compared(triples):
    hierarchies = (str(RDFS.subClassOf), str(RDFS.subPropertyOf))
    return {
        (s, p, o)
        for s, p, o in triples
        if s.startswith(EX) and o.startswith(EX)
        if p.startswith((EX, str(SKOS))) or p == str(RDF.type) or (p in hierarchies and s != o)
    }


@settings(max_examples=80)
@given(st.lists(TRIPLES, min_size=6, max_size=14))
def test_the_same_follows_as_for_owlrl(triples):
    graph = Graph()
    graph += (tuple(map(URIRef, triple)) for triple in triples)
    inferred = list(triples_of(consequences(graph_of(triples), [], 10_000)))
    assert not set(inferred) & set(triples)
    assert compared([*triples, *inferred]) == by_owlrl(graph)


def test_skos_needs_no_axioms_in_the_file(tmp_path):
    """owlrl is given the axioms of the SKOS Reference, and lodserver is not."""
    data = f"{CHAIN} :a skos:exactMatch :x . :y skos:exactMatch :x ; skos:broadMatch :b ; skos:topConceptOf :s ; skos:related :c ."
    axioms = """
    skos:broader rdfs:subPropertyOf skos:broaderTransitive ; owl:inverseOf skos:narrower .
    skos:narrower rdfs:subPropertyOf skos:narrowerTransitive .
    skos:broaderTransitive a owl:TransitiveProperty ; rdfs:subPropertyOf skos:semanticRelation ; owl:inverseOf skos:narrowerTransitive .
    skos:narrowerTransitive a owl:TransitiveProperty ; rdfs:subPropertyOf skos:semanticRelation .
    skos:related a owl:SymmetricProperty ; rdfs:subPropertyOf skos:semanticRelation .
    skos:mappingRelation rdfs:subPropertyOf skos:semanticRelation .
    skos:closeMatch a owl:SymmetricProperty ; rdfs:subPropertyOf skos:mappingRelation .
    skos:exactMatch a owl:SymmetricProperty, owl:TransitiveProperty ; rdfs:subPropertyOf skos:closeMatch .
    skos:broadMatch rdfs:subPropertyOf skos:broader, skos:mappingRelation ; owl:inverseOf skos:narrowMatch .
    skos:narrowMatch rdfs:subPropertyOf skos:narrower, skos:mappingRelation .
    skos:topConceptOf rdfs:subPropertyOf skos:inScheme ; owl:inverseOf skos:hasTopConcept .
    """
    client = client_of(site_of(tmp_path, data, config=ON))
    query = {"query": "CONSTRUCT WHERE { ?s ?p ?o }", "infer": "true", "output": "nt"}
    ours = parsing.parse(client.get("/sparql", query_string=query).data, "nt")
    theirs = by_owlrl(parsing.source(turtle_file(tmp_path, data + axioms)))
    assert compared((str(s), str(p), str(o)) for s, p, o in ours) == theirs


def test_only_a_query_that_asks_sees_them(tmp_path):
    client = client_of(site_of(tmp_path, CHAIN, f"{CHAIN} :c skos:broader :d .", config=ON))
    for path in ("/sparql", "/sparql/voc"):
        assert column(client, ABOVE_A, path, infer="true") == ["b", "c", "d"]
        assert column(client, ABOVE_A, path, infer="true", version="1") == ["b", "c"]
        assert column(client, ABOVE_A, path) == column(client, ABOVE_A, path, infer="false") == []
    graphs = "SELECT DISTINCT ?g { GRAPH ?g { ?s skos:broaderTransitive ?o } } ORDER BY ?g"
    assert column(client, graphs) == []
    assert column(client, graphs, infer="true") == ["version/1/inferred", "version/2/inferred"]
    for path in (
        "2/a/about.ttl",
        "2/a/about.en.html",
        "2/download/voc.nt",
        "1/delta/2/changes.json",
    ):
        with client.get(f"/v/version/{path}") as response:
            assert response.status_code == 200
            assert "Transitive" not in response.text


def test_the_setting_takes_effect_on_rebuilding(tmp_path):
    site = site_of(tmp_path, CHAIN)
    asking = {"query": ABOVE_A, "infer": "true"}
    refusal = client_of(site).get("/sparql", query_string=asking)
    assert refusal.status_code == 400
    assert "inference = true" in refusal.text
    assert 'name="infer"' not in client_of(site).get("/sparql").text
    for config, status in ((ON, 200), ("", 400)):
        (site / "lodserver.toml").write_text(config)
        run("publish", tmp_path / "voc-1.ttl", "--site", site)
        assert client_of(site).get("/sparql", query_string=asking).status_code == status
    assert client_of(site).get("/sparql?query=ASK{}&infer=maybe").status_code == 400


def test_other_datasets_lend_their_axioms_and_nothing_counts_twice(tmp_path):
    site = site_of(tmp_path, f"{CHAIN} :a a <http://example.com/Tool> .", config=ON)
    upper = """@prefix u: <http://example.com/> . u: a owl:Ontology . u:Tool rdfs:subClassOf u:Thing .
        u:Thing rdfs:subClassOf u:Entity . :a a u:Thing ."""
    run("publish", turtle_file(tmp_path, upper), "--site", site, "--dataset", "upper")
    types = "SELECT ?t { :a a ?t FILTER (?t != skos:Concept) } ORDER BY ?t".replace(
        ":a", f"<{EX}a>"
    )
    expected = [f"http://example.com/{name}" for name in ("Entity", "Thing", "Tool")]
    for path in ("/sparql", "/sparql/voc"):
        assert column(client_of(site), types, path, infer="true") == expected


def test_too_many_consequences_are_refused(tmp_path):
    site = site_of(tmp_path, CHAIN, config=f"{ON}max_inferred = 1000\n")
    chain = " ".join(f":c{n} skos:broader :c{n + 1} ." for n in range(3000))
    file = turtle_file(tmp_path, chain)
    error = run("publish", file, "--site", site, "--dataset", "voc", "--version", "2", status=1)
    assert "More than 1,000 triples follow from voc 2" in error.stderr
    assert "max_inferred" in error.stderr
    assert column(client_of(site), ABOVE_A, infer="true") == ["b", "c"]


def test_the_switch_in_the_editor(tmp_path, browser):
    with serving("serve", "--site", site_of(tmp_path, CHAIN, config=ON)) as server:
        page = browser.new_page()
        page.goto(f"{server.url}/sparql")
        page.evaluate("text => editor.getTab().setQuery(text)", ABOVE_A)
        rows = []
        for is_on in (False, True):
            page.get_by_label("With inferred triples").set_checked(is_on)
            with page.expect_response(lambda r: r.request.method == "POST") as answer:
                page.locator(".yasqe_queryButton").click()
            rows.append(len(answer.value.json()["results"]["bindings"]))
        page.close()
    assert rows == [0, 2]


@pytest.fixture(scope="module")
def formalized(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formalized")
    (folder / "classes.csv").write_text(
        "concept,class\nPropagation,activity\nCuttings,physical object\nWatering,accomplishment\n"
        "Pruning,http://example.com/Unknown\n"
    )
    arguments = ("--classes", folder / "classes.csv", "--inherit", "-o", folder / "o.ttl")
    result = run("formalize", RELEASES[-1], *arguments, "--upper", shared("data/dolce"))
    (folder / "lodserver.toml").write_text("[datasets.garden]\ninference = true\n")
    run("publish", folder / "o.ttl", COLLECTION, "--site", folder)
    return client_of(folder), result


def test_an_upper_ontology_takes_part(formalized):
    client, _ = formalized
    about = "SELECT DISTINCT ?item {{ ?item dct:subject ?c . ?c rdfs:subClassOf <{}> }}"
    activities = column(
        client, about.format(DOL.replace("DOLCE-Lite", "ExtendedDnS") + "activity"), infer="true"
    )
    events = column(client, about.format(f"{DOL}perdurant"), infer="true")
    assert set() < set(activities) <= set(events)
    assert column(client, about.format(f"{DOL}perdurant")) == []
    taking_part = (
        f"SELECT ?l {{ ?s <{DOL}participant-in> ?o ; skos:prefLabel ?l FILTER (LANG(?l) = 'en') }}"
    )
    assert "Cuttings" in column(client, taking_part, infer="true")
    assert "Hierarchy" in parsing.page_at(client, "/garden").texts("nav/a")


def test_a_class_that_the_upper_ontology_lacks_is_named(formalized):
    assert "does not describe http://example.com/Unknown" in formalized[1].stderr
