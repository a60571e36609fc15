"""The terminology service, reconciliation, and the files for crawlers."""

import json
import subprocess
import sys
from pathlib import Path
from urllib.robotparser import RobotFileParser
from xml.etree import ElementTree

import pytest
from rdflib import SKOS, VOID, URIRef

from lodserver.sample import RELEASES
from tests.parsing import parse, source
from tests.support import EX, client_of, run, site_of

G = "http://example.org/garden/"


def rows(client, path, *names):
    response = client.get(path)
    assert response.mimetype == "application/sparql-results+json", response.text
    found = [
        tuple(row.get(n, {}).get("value") for n in names)
        for row in response.json["results"]["bindings"]
    ]
    return [row[0] for row in found] if len(names) == 1 else found


@pytest.mark.parametrize(
    ("path", "variable", "expected"),
    [
        (
            "concepts?query=soil&limit=2&offset=1&concept_type=Descriptor",
            "prefLabel",
            ["Soil improvement", "Clay soil"],
        ),
        (
            "concepts?query=soil&concept_type=garden:Category&lang=en",
            "prefLabel",
            ["Soil", "Soil and water"],
        ),
        ("concepts?query=glasshouses&version=1.0", "prefLabel", ["Glasshouses"]),
        ("suggest?query=karo&lang=de", "term", ["Karotten"]),
        ("suggest?query=karo&lang=en", "term", []),
        (f"narrower?concept={G}concept/1005&lang=de", "prefLabel", ["Erbsen", "Feuerbohnen"]),
        (f"broader?concept={G}concept/1006", "prefLabel", ["Legumes"]),
        (
            f"broader?concept={G}concept/1006&transitive=true",
            "prefLabel",
            ["Plants", "Vegetables", "Legumes"],
        ),
        (f"related?concept={G}concept/1042", "prefLabel", ["Peas", "Runner beans"]),
        (
            f"labels?concept={G}concept/1005",
            "label",
            ["Hülsenfrüchte", "Legumes", "Leguminosen", "Pulses"],
        ),
        ("synonyms?query=pulse&lang=de", "synonym", ["Hülsenfrüchte", "Leguminosen"]),
        ("mappings?query=Karotten", "target", ["http://dbpedia.org/resource/Carrot"]),
        (f"mappings?concept={G}concept/1002&target=http://other.example/", "target", []),
    ],
)
def test_resources(sample, path, variable, expected):
    assert rows(sample, f"/api/garden/{path}", variable) == expected


def test_expand_finds_each_concept_of_a_phrase(sample):
    found = rows(
        sample,
        "/api/garden/expand?query=pulses+and+drip+irrigation&lang=en",
        "prefLabel",
        "relation",
        "label",
    )
    assert {row[0] for row in found} == {"Legumes", "Drip irrigation"}
    assert {
        ("Legumes", "synonym", "Pulses"),
        ("Legumes", "narrower", "Peas"),
        ("Legumes", "related", "Crop rotation"),
        ("Drip irrigation", "synonym", "Trickle irrigation"),
    } <= set(found)


def test_stw_synonyms(stw):
    english = rows(stw, "/api/stw/synonyms?query=free+trade+zone&lang=en", "synonym")
    assert {"Export processing zone", "Foreign-trade zone"} <= set(english)
    assert "Sonderwirtschaftszone" in set(
        rows(stw, "/api/stw/synonyms?query=free+trade+zone", "synonym")
    ) - set(english)


def test_loops_end(odd):
    assert rows(
        odd, "/api/odd/narrower?concept=http://vocab.example/odd/hen&transitive=true", "prefLabel"
    ) == ["Egg"]


def test_the_default_type_and_mappings_from_another_dataset(tmp_path):
    turtle = ':a a :Term ; skos:prefLabel "Soil"@en . :b a skos:Concept ; skos:prefLabel "Soil science"@en .'
    site = site_of(
        tmp_path,
        f"{turtle} :a skos:broadMatch <{G}category/S> .",
        config=f'[datasets.voc]\nconcept_type = "{EX}Term"',
    )
    run("publish", RELEASES[2], "--site", site)
    client = client_of(site)
    assert rows(client, "/api/voc/concepts?query=soil", "prefLabel") == ["Soil"]
    assert len(rows(client, "/api/voc/concepts?query=soil&concept_type=any", "prefLabel")) == 2
    assert rows(client, "/api/voc/mappings?query=soil", "targetLabel") == ["Soil and water"]
    assert rows(client, f"/api/garden/mappings?concept={G}category/S", "relation", "target") == [
        (str(SKOS.narrowMatch), f"{EX}a")
    ]


def test_formats_paging_and_caching(sample):
    path = "/api/garden/concepts?query=peas"
    assert sample.get(f"{path}&output=csv").text == f"concept,prefLabel\r\n{G}concept/1006,Peas\r\n"
    assert (
        '<literal xml:lang="en">Peas'
        in sample.get(path, headers={"Accept": "application/sparql-results+xml"}).text
    )
    assert sample.get(f"{path}&callback=f").text == f"/**/f({sample.get(path).text});"
    response = sample.get("/api/garden/concepts?query=s&limit=3")
    assert response.headers["Link"] == '</api/garden/concepts?query=s&limit=3&offset=3>; rel="next"'
    assert response.cache_control.public
    assert response.access_control_allow_origin == "*"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("garden/concepts", 400),
        ("garden/mappings", 400),
        ("garden/concepts?query=a&limit=-1", 400),
        ("garden/concepts?query=a&concept_type=Nothing", 400),
        (f"garden/narrower?concept={G}none", 404),
        ("garden/concepts?query=a&version=7", 404),
        ("garden/synonym?query=a", 404),
        ("none/concepts?query=a", 404),
    ],
)
def test_problems(sample, path, status):
    response = sample.get(f"/api/{path}")
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert response.json["status"] == status


def test_the_service_keeps_to_its_openapi_document(sample_server, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{sample_server.url}/api/garden/openapi.json",
    ]
    command += [
        "--checks",
        checks,
        "--max-examples",
        "15",
        "--seed",
        "1",
        "--phases",
        "examples,fuzzing",
    ]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    assert "Tested: 10" in result.stdout


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_reconciling_a_column_with_a_real_client(sample_server, monkeypatch):
    import numpy
    import pandas
    from reconciler import reconcile

    monkeypatch.setattr(numpy, "NaN", numpy.nan, raising=False)  # The client predates NumPy 2.
    column = pandas.Series(["carrots", "Hothouses", "Strawberies", "xyzzy"])
    table = reconcile(
        column, reconciliation_endpoint=f"{sample_server.url}/reconcile/garden"
    ).set_index("input_value")
    assert list(table.loc[column[:3], "name"]) == ["Carrots", "Greenhouses", "Strawberries"]
    assert list(table.loc[column, "match"]) == [True, True, False, False]


def test_manifest_suggest_and_preview(sample):
    manifest = sample.get("/reconcile/garden").json
    assert manifest["versions"] == ["0.2"]
    service = manifest["suggest"]["entity"]
    (entity,) = sample.get(f"{service['service_url']}{service['service_path']}?prefix=secat").json[
        "result"
    ]
    assert (
        "Pruning shears"
        in sample.get(manifest["preview"]["url"].replace("{{id}}", entity["id"])).text
    )
    assert sample.get(manifest["view"]["url"].replace("{{id}}", entity["id"])).status_code == 303
    queries = json.dumps({"q": {"query": "soil", "type": f"{G}schema/Category", "limit": 1}})
    (result,) = sample.get("/reconcile/garden", query_string={"queries": queries}).json["q"][
        "result"
    ]
    assert (result["id"], result["match"]) == (f"{G}category/S.1", True)
    for bad in ("[", "[]", '{"q": 1}', '{"q": {"query": 1}}', '{"q": {"limit": "x"}}'):
        assert sample.post("/reconcile/garden", data={"queries": bad}).status_code == 400


def test_void_has_true_counts(sample):
    void, data = parse(sample.get("/.well-known/void").data, "ttl"), source(RELEASES[2])
    dataset = URIRef(f"{G}version/2.0")
    assert int(void.value(dataset, VOID.triples)) == len(data)
    assert int(void.value(dataset, VOID.distinctSubjects)) == len(set(data.subjects()))
    assert int(void.value(dataset, VOID.properties)) == len(set(data.predicates()))
    linkset = void.value(predicate=VOID.linkPredicate, object=SKOS.exactMatch)
    assert int(void.value(linkset, VOID.triples)) == len(
        list(data.subject_objects(SKOS.exactMatch))
    )
    for address in (
        *void.objects(dataset, VOID.dataDump),
        void.value(dataset, VOID.sparqlEndpoint),
    ):
        assert sample.head(str(address), buffered=True).status_code == 200


def test_sitemaps_are_split_and_name_translations(tmp_path):
    turtle = "".join(f':c{n} skos:prefLabel "a"@en, "b"@de .\n' for n in range(25_001))
    client = client_of(site_of(tmp_path, turtle))
    index = ElementTree.fromstring(client.get("/sitemap.xml").data)
    maps = [
        ElementTree.fromstring(client.get(loc.text).data) for loc in index.iterfind(".//{*}loc")
    ]
    assert [len(sitemap) for sitemap in maps] == [50_000, 4]
    assert [link.get("hreflang") for link in maps[1][0].iterfind("{*}link")] == ["de", "en"]
    assert client.get(maps[1][0][0].text).status_code == 200


def test_robots_and_opensearch(sample):
    robots = RobotFileParser()
    robots.parse(sample.get("/robots.txt").text.splitlines())
    assert robots.site_maps() == ["http://localhost/sitemap.xml"]
    assert robots.can_fetch("*", "/garden/version/latest/concept/1023/about.en.html")
    for path in (
        "/search?q=a",
        "/garden/version/1.0/search?q=a",
        "/sparql?query=a",
        "/sparql/garden?query=a",
    ):
        assert not robots.can_fetch("*", path)
    for url in ElementTree.fromstring(sample.get("/opensearch.xml?dataset=garden").data).iterfind(
        "{*}Url"
    ):
        assert "Carrots" in sample.get(url.get("template").replace("{searchTerms}", "carr")).text


def test_reconciling_by_iri_other_label_and_near_spelling(sample):
    texts = {"iri": f"{G}concept/1041", "other": "Hothouses", "near": "Strawberies"}
    queries = json.dumps({key: {"query": text} for key, text in texts.items()})
    answer = sample.post("/reconcile/garden", data={"queries": queries}).json
    best = {
        key: (found["result"][0]["name"], found["result"][0]["match"])
        for key, found in answer.items()
    }
    assert best == {
        "iri": ("Greenhouses", True),
        "other": ("Greenhouses", True),
        "near": ("Strawberries", False),
    }
    too_many = json.dumps({f"q{number}": {"query": "soil"} for number in range(201)})
    refusal = sample.post("/reconcile/garden", data={"queries": too_many})
    assert refusal.status_code == 413 and "at most 200" in refusal.text
