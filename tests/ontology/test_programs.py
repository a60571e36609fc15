"""What an ontology's IRIs give to programs."""

import gzip
import json
import subprocess
import sys

import pyoxigraph as ox
import pytest
import rdflib
import requests
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import FOAF, RDF, Graph

from lodserver.rdf.formats import COMPACT_JSON_LD
from lodserver.rdf.terms import Literal, graph_of
from lodserver.rdf.writing import ntriples
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.sample import RELEASES
from lodserver.web.views import whole_releases
from tests import parsing
from tests.support import case, client_of, run, serving, shared, site_of, turtle_file, wait_for

TYPES = {
    "ttl": "text/turtle",
    "rdf": "application/rdf+xml",
    "nt": "application/n-triples",
    "jsonld": "application/ld+json",
}
BROWSER = {"Accept": "text/html"}
COMPACTED = 'application/ld+json; profile="http://www.w3.org/ns/json-ld#compacted"'


def fetched(client, path, extension="ttl", **parameters):
    """The graph at an address."""
    headers = {"Accept": TYPES[extension]}
    response = client.get(path, query_string=parameters, headers=headers, follow_redirects=True)
    assert response.status_code == 200, response.text
    assert response.mimetype == TYPES[extension]
    return parsing.parse(response.data, extension)


def without_document(graph):
    for document in list(graph.subjects(RDF.type, FOAF.Document)):
        if "/about." in document:
            graph.remove((document, None, None))
    return graph


def canonical(graph):
    """Oxigraph's isomorphism is quick also with a thousand blank nodes."""
    dataset = ox.Dataset(ox.parse(graph.serialize(format="nt"), ox.RdfFormat.N_TRIPLES))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def assert_is_file(graph, path):
    assert canonical(graph) == canonical(parsing.source(path))


@pytest.mark.parametrize("extension", TYPES)
@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("/kites", "hash-ontology-with-free-axioms"),
        ("/boats/", "slash-ontology-next-release"),
        ("/boats", "slash-ontology-next-release"),
        ("/boats/1.0", "slash-ontology"),
        ("/boats/2.0", "slash-ontology-next-release"),
    ],
)
def test_an_ontologys_iri_gives_all_of_it(ontologies, path, name, extension):
    assert_is_file(fetched(ontologies, path, extension), case(name))


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("/cidoc-crm/", "crm.rdf"),
        ("/obo/iao.owl", "iao-v2022-11-07.owl"),
        ("/obo/iao/2020-06-10/iao.owl", "iao-v2020-06-10.owl"),
        (
            "/lookup?uri=http://purl.obolibrary.org/obo/iao/2020-12-09/iao.owl",
            "iao-v2020-12-09.owl",
        ),
    ],
)
def test_real_ontologies_come_whole(ontologies, path, name):
    response = ontologies.get(path, headers={"Accept": TYPES["rdf"]}, follow_redirects=True)
    graph = parsing.parse(response.data, "rdf")
    assert_is_file(graph, shared("data/ontologies") / name)


def test_a_terms_iri_gives_only_its_own_description(ontologies):
    assert len(fetched(ontologies, "/cidoc-crm/E21_Person")) < 300


def test_rdflib_reads_an_ontology_by_its_iri(ontologies_site):
    with serving("serve", "--site", ontologies_site) as server:
        graph = rdflib.Graph().parse(f"{server.url}/kites")
    assert_is_file(graph, case("hash-ontology-with-free-axioms"))


@pytest.mark.parametrize(
    ("header", "version_iri", "paths"),
    [
        ("http://example.org/o#", "http://example.org/o/1.0", ["/o", "/o/1.0"]),
        ("http://example.org/o", "http://example.org/o/version/1.0", ["/o/version/1.0"]),
        (
            "http://example.org/o",
            "http://example.org/o/version/1.0/o.owl",
            ["/o/version/1.0/o.owl"],
        ),
        ("http://example.org/o", "http://example.org/o/versions/1.0", ["/o/versions/1.0"]),
        ("http://example.org/o", "https://example.com/2024/o-1.0.owl#", ["/2024/o-1.0.owl"]),
        ("http://example.org/o", "http://example.org/o/1.0/", ["/o/1.0/", "/o/1.0"]),
        ("http://example.org/o", "urn:example:o:1.0", ["/o"]),
    ],
)
def test_however_the_iris_are_spelt(tmp_path, header, version_iri, paths):
    file = turtle_file(
        tmp_path,
        f"""@prefix o: <http://example.org/o#> .
        <{header}> a owl:Ontology ; owl:versionIRI <{version_iri}> ; owl:versionInfo "1.0" .
        <{version_iri}> dct:issued "2024-01-01" .
        o:A a owl:Class . o:B a owl:Class . [] a owl:AllDisjointClasses ; owl:members (o:A o:B) .""",
    )
    run("publish", file, "--site", tmp_path / "site")
    client = client_of(tmp_path / "site")
    for path in paths:
        assert_is_file(fetched(client, path), file)
    assert_is_file(fetched(client, "/lookup", uri=version_iri), file)
    assert parsing.page_at(client, "/o").texts("h2")[1] == "Classes 2"


def test_a_browser_gets_the_start_page_of_a_version_iri(ontologies):
    location = ontologies.get("/boats/1.0", headers=BROWSER).location
    assert location == "/boats/version/1.0/about.en.html"


@pytest.mark.parametrize(
    ("path", "accept", "name"),
    [
        ("/obo/iao.owl", None, "about.rdf"),
        ("/obo/iao.owl", "*/*", "about.rdf"),
        ("/obo/iao/2020-06-10/iao.owl", "*/*", "about.rdf"),
        ("/lookup?uri=http://purl.obolibrary.org/obo/iao.owl", "*/*", "about.rdf"),
        ("/obo/iao.owl", "text/html,*/*;q=0.8", "about.en.html"),
        ("/boats/", None, "about.rdf"),
        ("/boats/1.0", None, "about.rdf"),
        ("/boats/", "*/*", "about.en.html"),
        ("/boats/Canoe", None, "about.en.html"),
    ],
)
def test_a_client_that_names_no_format(ontologies, path, accept, name):
    headers = {"Accept": accept} if accept else {}
    assert ontologies.get(path, headers=headers).location.endswith(f"/{name}")


IMPORTING = """
import sys, owlready2
ontology = owlready2.get_ontology(sys.argv[1]).load()
print(*sorted(f"{c.name}<{c.is_a[0].name}" for c in ontology.world.classes()))
"""


@pytest.mark.parametrize("imported", ["/boats", "/boats/1.0"])
@pytest.mark.parametrize("path", ["/", "/fleet/"])
def test_owlready2_loads_an_ontology_with_its_imports(tmp_path, path, imported):
    site = site_of(tmp_path, ":a a skos:Concept .")
    with serving("serve", "--site", site) as server:
        boats = tmp_path / "boats.ttl"
        boats.write_text(
            case("ontology-to-import").read_text().replace("http://127.0.0.1:8000", server.url)
        )
        fleet = turtle_file(
            tmp_path,
            f"""<{server.url}{path}> a owl:Ontology ; owl:imports <{server.url}{imported}> .
            <{server.url}{path}Yacht> a owl:Class ; rdfs:subClassOf <{server.url}/boats#Sailboat> .""",
        )
        run("publish", boats, "--site", site)
        run("publish", fleet, "--site", site, "--dataset", "fleet")
        run("prepare", "--site", site)
        wait_for(lambda: server.get(f"{path}Yacht").ok)
        command = [sys.executable, "-c", IMPORTING, server.url + path]
        loaded = subprocess.run(command, capture_output=True, text=True)
    assert loaded.stdout.split() == ["Boat<Thing", "Sailboat<Boat", "Yacht<Sailboat"], loaded.stderr


def test_a_thesaurus_is_given_whole_only_by_its_version_iri(tmp_path):
    client = client_of(site_of(tmp_path, ': owl:versionIRI :r1 . :a skos:prefLabel "A"@en .'))
    assert_is_file(fetched(client, "/v/r1"), tmp_path / "voc-1.ttl")
    assert "A" not in set(map(str, fetched(client, "/v/").objects()))


@pytest.mark.parametrize("name", ["about.ttl", "about.rdf", "about.json"])
def test_a_large_ontology_is_streamed(ontologies_site, ontologies, monkeypatch, name):
    path = f"/cidoc-crm/version/latest/{name}"
    held = ontologies.get(path)
    monkeypatch.setattr(whole_releases, "MOST_TRIPLES_HELD", 1000)
    client = client_of(ontologies_site)
    with client.get(path) as plain, client.get(path, headers={"Accept-Encoding": "gzip"}) as packed:
        assert "Content-Length" not in plain.headers
        assert plain.data == gzip.decompress(packed.data) == held.data
    assert plain.headers["ETag"] != packed.headers["ETag"]
    with client.get(path, headers={"If-None-Match": plain.headers["ETag"]}) as again:
        assert (again.status_code, again.data) == (304, b"")


def test_an_ontology_that_rdfxml_cannot_express(tmp_path):
    file = turtle_file(tmp_path, ': a owl:Ontology . :A a owl:Class ; rdfs:comment "\\u0001" .')
    run("publish", file, "--site", tmp_path / "site")
    client = client_of(tmp_path / "site")
    assert client.get("/v/version/latest/about.rdf").status_code == 406
    accept = {"Accept": "application/rdf+xml, text/turtle;q=0.5"}
    assert client.get("/v/", headers=accept).location.endswith("about.ttl")


@pytest.mark.parametrize("extension", TYPES)
def test_unzipped_downloads(sample_server, extension):
    path = f"/garden/version/1.1/download/garden.{extension}"
    packed = sample_server.get(path)
    plain = sample_server.get(path, headers={"Accept-Encoding": "identity"})
    assert packed.headers["Content-Encoding"] == "gzip"
    assert "Content-Encoding" not in plain.headers
    assert packed.headers["Content-Type"].startswith(TYPES[extension])
    assert packed.content == plain.content
    source = parsing.source(RELEASES[1])
    assert parsing.same_graph(parsing.parse(plain.content, extension), source)
    again = sample_server.get(path, headers={"If-None-Match": packed.headers["ETag"]})
    assert again.status_code == 304
    assert requests.head(sample_server.url + path, timeout=9).status_code == 200


def test_the_release_page_offers_every_download(sample):
    page = parsing.page_at(sample, "/garden/version/2.0")
    for name in ("garden.ttl", "garden.ttl.zip", "garden.csv", "garden.csv.zip"):
        with sample.get(page.link(name)) as response:
            assert response.status_code == 200
    assert "garden.ttl" in sample.get("/garden/version/2.0/download/other.ttl").text


def test_compact_json_ld_is_plain_to_read(sample):
    response = sample.get("/garden/version/latest/concept/1023/about.json")
    assert response.headers["Content-Type"] == COMPACTED
    concept = response.json["graph"][0]
    assert concept["id"] == "http://example.org/garden/concept/1023"
    assert concept["prefLabel"] == {"de": "Kompost", "en": "Compost"}
    assert "Leaf mould" in concept["altLabel"]["en"]
    assert "Concept" in concept["type"]
    assert concept["inScheme"] == ["http://example.org/garden"]


@pytest.mark.parametrize(
    ("accept", "name"),
    [
        (COMPACTED, "about.json"),
        (COMPACTED.replace('"', ""), "about.json"),
        (COMPACTED.replace('"h', '"http://www.w3.org/ns/json-ld#flattened h'), "about.json"),
        (f"text/turtle;q=0.5, {COMPACTED}", "about.json"),
        (f"application/ld+json, {COMPACTED};q=0.5", "about.jsonld"),
        (COMPACTED.replace("compacted", "expanded"), "about.jsonld"),
        ("application/ld+json", "about.jsonld"),
        ("application/json", "about.jsonld"),
    ],
)
def test_the_profile_chooses_the_form(sample, accept, name):
    headers, base = {"Accept": accept}, "/garden/version/latest/concept/1023/"
    assert sample.get("/garden/concept/1023", headers=headers).location == base + name
    for asked in ("about", "about.jsonld"):
        response = sample.get(base + asked, headers=headers)
        assert response.headers["Content-Location"] == base + name
        assert ("@context" in response.json) == (name == "about.json")
    assert ("@context" in sample.get("/garden/version", headers=headers).json) == (
        name == "about.json"
    )


def test_compact_documents_hold_the_same_triples(ontologies, sample):
    for client, folder in (
        (sample, "/garden/version/latest/concept/1023"),
        (ontologies, "/2006/time/version/latest"),
        (ontologies, "/obo/version/latest/IAO_0000030"),
    ):
        compact, expanded = (
            without_document(parsing.parse(client.get(f"{folder}/about.{e}").data, "jsonld"))
            for e in ("json", "jsonld")
        )
        assert canonical(compact) == canonical(expanded)


NAMES = ["id", "type", "graph", "label", "prefLabel", "doi", "urn", "a-b", "1", "", "labelLink"]
IRIS = st.one_of(
    st.builds(
        str.__add__,
        st.sampled_from(["http://example.org/", "http://www.w3.org/2004/02/skos/core#"]),
        st.sampled_from(NAMES),
    ),
    st.sampled_from(["doi:10.1/x", "urn:x:y", str(RDF.type)]),
)
NODES = IRIS | st.sampled_from(["_:a", "_:b"])
TEXTS = st.sampled_from(["", "007", "@id", "a b"])
LITERALS = st.one_of(
    st.builds(Literal, TEXTS, st.sampled_from(["", "en", "de"]), st.just("")),
    st.builds(Literal, TEXTS, st.just(""), IRIS),
)


@settings(max_examples=150)
@given(st.lists(st.tuples(NODES, IRIS, NODES | LITERALS), max_size=14))
def test_any_graph_survives_compaction(triples):
    graph = graph_of(triples)
    text = "".join(COMPACT_JSON_LD.write(graph.items(), Prefixes()))
    expected = canonical(parsing.parse("".join(ntriples.write(graph.items())), "nt"))
    assert canonical(parsing.parse(text, "jsonld")) == expected
    read = ox.serialize(ox.parse(text, ox.RdfFormat.JSON_LD), format=ox.RdfFormat.N_TRIPLES)
    assert canonical(Graph().parse(data=read, format="nt")) == expected
    assert all(":" not in key for node in json.loads(text)["graph"] for key in node)
