"""A site of many datasets: one default graph, one search, and a catalogue."""

import json
import random

import psutil
import pyshacl
import pytest
from rdflib import DCAT, RDF, SH, Graph

from lodserver.vocab import local
from tests import parsing
from tests.parsing import page_at
from tests.support import client_of, run, shared, turtle_file

COUNT = 14


def vocabulary(folder, number, version=1, more=""):
    iri, language = f"http://example.org/v{number}/", "de" if number < 3 else "en"
    turtle = f"""<{iri}> a skos:ConceptScheme ; dct:title "List {number}"@{language} ; owl:versionInfo "{version}" ;
            dct:description "On topic{number % 2}"@{language} ; dct:subject "Subject {number % 3}" ; dct:publisher "House {number % 2}" ;
            dct:license <http://example.org/licence> ; dct:issued "2020-01-{number + 1:02}" .
        <{iri}a> a skos:Concept ; skos:prefLabel "Orchard{number}x{version}"@{language}, "Shared"@fr ; skos:note [ rdf:value "Hedges" ] .
        <http://example.org/elsewhere/{number}> rdfs:label "Outside" . {more}"""
    return turtle_file(folder, turtle, f"v{number}x.ttl")


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    run("publish", *(vocabulary(folder, number) for number in range(COUNT)), "--site", folder)
    return client_of(folder)


def answer(client, query):
    return sorted(
        client.get("/sparql", query_string={"query": query, "output": "csv"}).text.split()[1:]
    )


def found(client, words, **parameters):
    return page_at(client, "/search", q=words, **parameters).texts("ul[@class='results']/li/a")


def test_the_default_graph_and_search_follow_any_changes(tmp_path):
    chance, served = random.Random(3), {}
    for version in range(1, 15):
        number = chance.randrange(3)
        releases = served.setdefault(number, [])
        if len(releases) > 1 and chance.random() < 0.6:
            run("withdraw", releases.pop()[0], "--dataset", f"v{number}", "--site", tmp_path)
        else:
            said = chance.sample(range(4), 2)
            more = " ".join(f"<urn:x:shared> dct:extent {value} ." for value in said)
            run(
                "publish",
                vocabulary(tmp_path, number, version, more),
                "--site",
                tmp_path,
                "--dataset",
                f"v{number}",
            )
            releases.append((version, said))
        client = client_of(tmp_path)
        latest = {number: releases[-1] for number, releases in served.items()}
        stated = {str(value) for _, said in latest.values() for value in said}
        assert answer(client, "SELECT ?n { <urn:x:shared> dct:extent ?n }") == sorted(stated)
        assert len(
            answer(client, "SELECT ?c { ?c skos:note ?n . GRAPH ?g { ?c skos:note ?n } }")
        ) == len(latest)
        assert sorted(found(client, "orchard")) == sorted(
            f"Orchard{number}x{one[0]}" for number, one in latest.items()
        )


def test_graphs_share_no_blank_nodes(tmp_path):
    for number in (0, 1):
        run("publish", vocabulary(tmp_path, number), "--site", tmp_path)
    run("rebuild", "--site", tmp_path)
    assert answer(
        client_of(tmp_path), "SELECT (COUNT(DISTINCT ?n) AS ?count) { ?c skos:note ?n }"
    ) == ["2"]


def test_search_over_the_site(many):
    assert (
        found(many, "orchard7x1")
        == found(many, "chard7")
        == found(many, "http://example.org/v7/a")
        == ["Orchard7x1"]
    )
    assert len(found(many, "shared")) == len(found(many, "hedges")) == COUNT
    assert len(found(many, "orchard", **{"in": "de"})) == 3
    assert found(many, "orchird12x1")[0] == "Orchard12x1"
    narrower = page_at(many, "/search", q="shared").link("List 5")
    assert page_at(many, narrower).texts("ul[@class='results']/li/a") == ["Orchard5x1"]


def test_an_iri_outside_all_namespaces_is_found(many):
    assert many.get("/elsewhere/9").location.startswith("/v9/")
    assert many.get("/lookup?uri=https://example.org/elsewhere/9").location.startswith("/v9/")
    assert many.get("/elsewhere/99").status_code == 404


def test_only_so_many_indexes_are_open(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "MAX_OPEN", 3)
    run("publish", *(vocabulary(tmp_path, number) for number in range(6)), "--site", tmp_path)
    client = client_of(tmp_path)
    for number in range(6):
        page_at(client, f"/v{number}/a")
    assert (
        0
        < sum(
            file.path.startswith(str(tmp_path)) and file.path.endswith(".sqlite")
            for file in psutil.Process().open_files()
        )
        <= 3
    )


@pytest.mark.parametrize(
    ("parameters", "numbers"),
    [
        ({}, range(COUNT)),
        ({"words": "TOPIC1 list"}, range(1, COUNT, 2)),
        ({"in": "de"}, range(3)),
        ({"subject": "Subject 0", "publisher": "House 0"}, [0, 6, 12]),
        ({"kind": "ontology"}, []),
    ],
)
def test_the_catalogue_is_narrowed(many, parameters, numbers):
    page = page_at(many, "/", **parameters)
    assert page.texts("ul[@class='results catalogue']/li/a") == [
        f"List {number}" for number in numbers
    ]
    assert (
        page.texts("ul[@class='recent']/li/a")
        == [f"List {number}" for number in reversed(numbers)][:8]
    )


def test_the_catalogue_is_valid_dcat_ap(many):
    graph = parsing.parse(
        many.get("/.well-known/dcat", headers={"Accept": "text/turtle"}).data, "ttl"
    )
    assert (
        len(list(graph.objects(None, DCAT.dataset)))
        == len(list(graph.subjects(RDF.type, DCAT.DataService)))
        == COUNT
    )
    assert all(
        many.get(str(address)).status_code in (200, 302)
        for address in graph.objects(None, DCAT.downloadURL)
    )
    shapes = Graph().parse(shared("data/dcat-ap/dcat-ap-SHACL.ttl"))
    for shape, part in list(shapes.subject_objects(SH.property)):
        if (part, SH.path, None) not in shapes:  # The file names shapes that it does not define.
            shapes.remove((shape, SH.property, part))
    conforms, _, report = pyshacl.validate(graph, shacl_graph=shapes)
    assert conforms, report


def test_a_start_page_is_a_dataset_to_search_engines(many):
    scripts = page_at(many, "/v4/").all("script[@type='application/ld+json']")
    (dataset,) = [
        data
        for data in (json.loads(script.text) for script in scripts)
        if data["@type"] == "Dataset"
    ]
    assert (dataset["name"], dataset["license"]) == ("List 4", "http://example.org/licence")
    assert many.get(dataset["distribution"][0]["contentUrl"]).status_code == 200


def test_missing_metadata_is_named(tmp_path):
    assert "lacks" not in run("check", vocabulary(tmp_path, 1)).output
    file = turtle_file(
        tmp_path,
        ': a skos:ConceptScheme ; dct:title "T" . :a a skos:Concept ; skos:prefLabel "A" .',
    )
    assert "lacks: description, publisher, licence." in run("check", file).output
    run("publish", file, "--site", tmp_path)
    page = page_at(client_of(tmp_path), "/v/version/latest/quality")
    assert page.texts("p[@class='notice']") == [
        "Missing for catalogues: Description, Publisher, Licence"
    ]
