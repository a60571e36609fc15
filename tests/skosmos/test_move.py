"""A whole move from Skosmos, and its known clients against the site that comes of it."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import rdflib
from skosmos_client import SkosmosClient

from tests import parsing, servers
from tests.parsing import page_at
from tests.skosmos.shed import HEAD, ISO, SHED, YARD, S, Y, load
from tests.support import case, client_of, listed, program, run, serving

PREFIXES = f"""{HEAD}
@prefix : <#> . @prefix dc: <http://purl.org/dc/terms/> . @prefix void: <http://rdfs.org/ns/void#> .
@prefix skosmos: <http://purl.org/net/skosmos#> .
"""
CONFIG = """
:config a skosmos:Configuration ;
    skosmos:sparqlEndpoint <ENDPOINT> ;
    skosmos:serviceName "Tools"@en, "Werkzeuge"@de ;
    skosmos:languages ( [ rdfs:label "en" ; rdf:value "en-GB" ] [ rdfs:label "de" ; rdf:value "de-DE" ] ) ;
    skosmos:feedbackAddress "Editors <editors@example.org>" ;
    skosmos:transitiveLimit 3 ;
    skosmos:searchResultsSize 20 .
:shed a skosmos:Vocabulary, void:Dataset ;
    dc:title "Shed words"@en, "Schuppenwörter"@de ;
    dc:subject :outdoors ;
    void:uriSpace "http://example.org/shed/" ;
    skosmos:language "en", "de" ;
    skosmos:sparqlGraph <urn:move:shed> ;
    skosmos:groupClass skos:Collection ;
    skosmos:showTopConcepts "true" ;
    skosmos:shortName "SHED" ;
    skosmos:propertyOrder [ rdf:value ( skos:related skos:altLabel ) ] ;
    skosmos:propertyLabelOverride [ skosmos:property skos:altLabel ; rdfs:label "Entry terms"@en ] .
:yard a skosmos:Vocabulary ;
    dc:title "Yard words" ;
    void:uriSpace "http://example.org/yard/y" ;
    void:sparqlEndpoint <ENDPOINT> ;
    skosmos:sortByNotation "natural" ;
    skosmos:sparqlGraph <urn:move:yard> .
:outdoors a skos:Concept ; skos:prefLabel "Outdoors"@en, "Draußen"@de .
"""


def config(folder, endpoint, more=""):
    (folder / "config.ttl").write_text(PREFIXES + CONFIG.replace("ENDPOINT", endpoint) + more)
    return folder / "config.ttl"


def fill(store):
    load(store, "urn:move:shed", SHED)
    load(store, "urn:move:yard", YARD)


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    """The site and what the import printed. The store is switched off by then."""
    folder = tmp_path_factory.mktemp("move")
    with servers.oxigraph(folder) as store:
        fill(store)
        printed = run(
            "import-skosmos", config(folder, store.endpoint), "--site", folder / "site"
        ).output
    return folder / "site", printed


@pytest.fixture(scope="module")
def server(moved):
    with serving("serve", "--site", moved[0], "--workers", 1) as running:
        yield running


def test_the_vocabularies_are_copied_whole(moved):
    site, _ = moved
    assert [row[:2] for row in listed(site)] == [("shed", "2"), ("yard", "1")]
    download = client_of(site).get("/rest/v1/shed/data?format=text/turtle", follow_redirects=True)
    assert parsing.same_graph(parsing.parse(download.data, "ttl"), rdflib.Graph().parse(data=SHED))


def test_what_is_not_carried_over_is_listed(moved):
    left_out = moved[1].partition("Not carried over:\n")[2].splitlines()[:-1]
    assert [line.rpartition(": ")[0].strip() for line in left_out] == [
        "searchResultsSize",
        "shed: shortName",
    ]


def test_pages_follow_the_old_settings(moved):
    client = client_of(moved[0])
    front = page_at(client, "/", lang="de")
    assert front.texts("h2") == ["Yard words", "Draußen"] and front.texts("h3") == [
        "Schuppenwörter"
    ]
    assert front.texts("title") == ["Werkzeuge"]
    saws = client.get("/shed/en/page/t2", follow_redirects=True)
    assert parsing.Page(saws).texts("dt")[:3] == ["Related", "Entry terms", "Scope note"]
    assert "mailto:editors@example.org" in saws.text and "about.en-GB.html" not in saws.text
    assert "Entry terms" not in client.get("/shed/de/page/t2", follow_redirects=True).text
    # Skosmos sorts by label unless it is told otherwise.
    below = client.get(f"/rest/v1/shed/children?uri={S}t1").json["narrower"]
    assert [child["prefLabel"] for child in below] == ["Axes", "saws"]
    assert "trestles" in client.get("/yard/en/page/2", follow_redirects=True).text


def test_the_python_client(server):
    skosmos = SkosmosClient(api_base=f"{server.url}/rest/v1/")
    assert [(v["id"], v["title"]) for v in skosmos.vocabularies("en")] == [
        ("shed", "Shed words"),
        ("yard", "Yard words"),
    ]
    hits = skosmos.search("saw*", lang="en", vocabs=["shed", "yard"], unique=True, maxhits=5)
    assert [hit["prefLabel"] for hit in hits] == ["sawhorses", "saws"]
    assert f"{ISO}ConceptGroup" in [type_["uri"] for type_ in skosmos.types("en")]
    assert skosmos.get_vocabulary("shed")["languages"] == ["en", "de"]
    assert [top["uri"] for top in skosmos.top_concepts("shed")] == [f"{S}t5", f"{S}t1"]
    assert skosmos.lookup("yard", "Trestles")[0]["uri"] == f"{Y}2"
    assert [group["prefLabel"] for group in skosmos.groups("shed")] == [
        "cutting",
        "Edges",
        "Sawmill",
    ]
    saws = skosmos.get_concept("shed", f"{S}t2")
    assert saws.label("de") == "Sägen"
    neighbours = [saws.broader(), saws.narrower(), saws.related()]
    assert [found[0]["prefLabel"] for found in neighbours] == ["equipment", "bow saws", "Axes"]
    assert list(saws.broaderTransitive()) == [f"{S}t2", f"{S}t1"]
    assert len(skosmos.get_concept("shed", f"{S}t1").narrowerTransitive()) == 3
    with pytest.raises(ValueError):
        skosmos.get_vocabulary("none")
    xml = server.get("/rest/v1/data", params={"uri": f"{S}t2", "format": "application/rdf+xml"})
    assert rdflib.Literal("sors", "en") in set(parsing.parse(xml.content, "rdf").objects())


def test_cocoda(server):
    packages = Path(sys.prefix) / "npm"
    if not (packages / "node_modules/cocoda-sdk").exists():
        pytest.skip("cocoda-sdk is not installed: 'make test' does that, if npm is there")
    script = Path(__file__).with_name("cocoda.mjs").read_text()
    command = [program("node"), "--input-type=module", "-e", script, f"{server.url}/rest/v1/", S]
    result = subprocess.run(command, cwd=packages, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == {
        "schemes": ["Shed"],
        "top": ["2-man saws?", "equipment"],
        "narrower": ["bow saws"],
        "ancestors": ["saws", "equipment"],
        "search": ["bow saws"],
        "types": ["Tool", None, "Collection"],
        "concept": [{"de": "Sägen", "en": "saws"}, ["S1"], ["equipment"], ["bow saws"]],
    }


def test_the_requests_of_dataverse(server):
    found = server.get("/rest/v1/search?unique=true&vocab=shed&parent=&lang=en&query=sawi*").json()
    (hit,) = found["results"]
    assert (hit["uri"], hit["prefLabel"], hit["altLabel"]) == (f"{S}t2", "saws", "sawing gear")
    graph = server.get(
        "/rest/v1/data", params={"uri": hit["uri"]}, headers={"Accept": "application/json"}
    ).json()["graph"]
    (concept,) = [node for node in graph if node["uri"] == hit["uri"]]
    (scheme,) = [node for node in graph if node.get("type") == "skos:ConceptScheme"]
    assert {"lang": "en", "value": "saws"} in concept["prefLabel"]
    assert scheme["uri"] == S and {"lang": "en", "value": "Shed"} in scheme["prefLabel"]


def test_answers_keep_to_the_description(server, tmp_path):
    checks = "not_a_server_error,status_code_conformance,response_schema_conformance"
    command = [servers.installed("schemathesis"), "run", f"{server.url}/rest/v1/swagger.json"]
    command += ["--checks", checks, "--max-examples", "8", "--seed", "1", "--phases", "fuzzing"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    assert "Tested: 28" in result.stdout


def test_serving_on_from_the_store(oxigraph, tmp_path):
    fill(oxigraph)
    # The address in the file is that of a container, as it often is.
    path = config(tmp_path, "http://127.0.0.1:1/inside")
    run(
        "import-skosmos",
        path,
        "--site",
        tmp_path / "site",
        "--keep-store",
        "--endpoint",
        oxigraph.endpoint,
    )
    assert not (tmp_path / "site/data").exists()
    client = client_of(tmp_path / "site")
    assert client.get("/rest/v1/search?query=tres*").json["results"][0]["vocab"] == "yard"
    assert "Sägen" in client.get("/shed/de/page/t2", follow_redirects=True).text


def test_a_store_that_fails_leaves_no_site(oxigraph, tmp_path):
    fill(oxigraph)
    more = ":gone a skosmos:Vocabulary ; void:sparqlEndpoint <http://127.0.0.1:1/> ."
    path = config(tmp_path, oxigraph.endpoint, more)
    printed = run("import-skosmos", path, "--site", tmp_path / "site", status=1).output
    assert "cannot be reached" in printed and "--skip gone" in printed
    assert not (tmp_path / "site").exists()
    run("import-skosmos", path, "--site", tmp_path / "site", "--skip", "gone", "--skip", "yard")
    assert [row[0] for row in listed(tmp_path / "site")] == ["shed"]


@pytest.mark.parametrize(
    ("oddity", "name", "words"),
    [
        (":void a skosmos:Vocabulary ; skosmos:sparqlGraph <urn:none> .", "void", "holds nothing"),
        (":SHED a skosmos:Vocabulary ; skosmos:sparqlGraph <urn:move:yard> .", "SHED", "'shed'"),
        (":any a skosmos:Vocabulary .", "any", "with skosmos:sparqlGraph"),
        (':yard skosmos:language "in English" .', "yard: language", "in English"),
        (':yard skosmos:mainConceptScheme "main" .', "yard: mainConceptScheme", "main_scheme"),
        (':config skosmos:baseHref "https://a b/" .', "baseHref", "base_url"),
    ],
)
def test_an_oddity_is_listed_and_the_rest_carried_over(oxigraph, tmp_path, oddity, name, words):
    fill(oxigraph)
    path = config(tmp_path, oxigraph.endpoint, oddity)
    printed = run("import-skosmos", path, "--site", tmp_path / "site").output
    (line,) = [line for line in printed.splitlines() if line.startswith(f"  {name}: ")]
    assert words in line and line.endswith(f"(line {len(path.read_text().splitlines())})")
    assert [row[:2] for row in listed(tmp_path / "site")] == [("shed", "2"), ("yard", "1")]


def test_what_the_parser_of_skosmos_tolerates(tmp_path):
    path = case("skosmos-config-with-oddities")
    printed = run("import-skosmos", path, "--site", tmp_path, "--keep-store").output
    assert re.search(r"tiny: groupClass: .*'true'.* \(line 6\)", printed)
    settings = tomllib.loads((tmp_path / "lodserver.toml").read_text())
    assert settings["datasets"]["tiny"]["descriptions"] == {"en": "First line.\nSecond line."}


def test_without_a_graph_each_vocabulary_gets_the_one_with_its_iris(virtuoso, tmp_path):
    text = (
        PREFIXES
        + f":config a skosmos:Configuration ; skosmos:sparqlEndpoint <{virtuoso.endpoint}> ."
    )
    for vocid, value in (("plain", '"A"'), ("timed", '"P1Y2M"^^xsd:duration')):
        load(virtuoso, f"urn:own:{vocid}", f"{HEAD} <http://{vocid}.example/a> rdf:value {value} .")
        text += f':{vocid} a skosmos:Vocabulary ; void:uriSpace "http://{vocid}.example/" .'
    (tmp_path / "config.ttl").write_text(text)
    printed = run("import-skosmos", tmp_path / "config.ttl", "--site", tmp_path / "site").output
    assert printed.count(", 1 triples") == 2
    assert "may have altered values" in printed and "no longer needs the store" not in printed


def test_two_vocabularies_in_one_graph_and_namespace(oxigraph, tmp_path):
    fill(oxigraph)
    twin = f':twin a skosmos:Vocabulary ; void:uriSpace "{S}" ; skosmos:sparqlGraph <urn:move:shed> ; skosmos:showDeprecated true .'
    run(
        "import-skosmos",
        config(tmp_path, oxigraph.endpoint, twin),
        "--site",
        tmp_path / "site",
        "--skip",
        "yard",
    )
    hits = client_of(tmp_path / "site").get("/rest/v1/search?query=handsaws").json["results"]
    assert [hit["vocab"] for hit in hits] == ["twin"]


def test_settings_that_have_counterparts(tmp_path):
    turtle = f"""
    [] a skosmos:Configuration ; skosmos:baseHref "https://example.org/skosmos/" ; skosmos:sparqlTimeout 30 .
    <http://example.org/vocabs/a> a skosmos:Vocabulary ; void:uriSpace "{S}" ;
        void:sparqlEndpoint <http://127.0.0.1:1/> ; skosmos:sortByNotation true ;
        skosmos:fallbackLanguages ( "sv" "de" ) ; skosmos:mainConceptScheme s:main ;
        skosmos:hierarchyProperty iso:broaderGeneric ; skosmos:marcSourceCode "a/ger"@de .
    """
    (tmp_path / "config.ttl").write_text(PREFIXES + turtle)
    printed = run(
        "import-skosmos", tmp_path / "config.ttl", "--site", tmp_path, "--keep-store"
    ).output
    settings = tomllib.loads((tmp_path / "lodserver.toml").read_text())
    assert "Every setting was carried over." in printed
    assert (settings["base_url"], settings["store"]) == (
        "https://example.org/skosmos",
        {"timeout": 30},
    )
    assert settings["datasets"]["a"] == {
        "endpoint": "http://127.0.0.1:1/",
        "namespace": S,
        "notation_order": "decimal",
        "fallback_languages": ["sv", "de"],
        "main_scheme": f"{S}main",
        "hierarchy_properties": [f"{ISO}broaderGeneric"],
        "skosmos": {"uri_space": S, "marc_source": {"de": "a/ger"}},
    }


@pytest.mark.parametrize(
    ("turtle", "status", "words"),
    [
        (":a a void:Dataset .", 1, "no Skosmos configuration"),
        (":a a skosmos:Vocabulary .", 2, "--endpoint"),
        (":a :b", 1, "line"),
    ],
)
def test_a_file_that_cannot_be_imported(tmp_path, monkeypatch, turtle, status, words):
    monkeypatch.delenv("SKOSMOS_SPARQL_ENDPOINT", raising=False)
    (tmp_path / "config.ttl").write_text(PREFIXES + turtle)
    assert (
        words
        in run(
            "import-skosmos", tmp_path / "config.ttl", "--site", tmp_path / "site", status=status
        ).output
    )


def test_the_endpoint_given_is_never_ignored(tmp_path):
    def import_with_stores(site, first, second, status=0):
        turtle = PREFIXES
        for vocid, store in (("a", first), ("b", second)):
            turtle += f':{vocid} a skosmos:Vocabulary ; void:uriSpace "{S}{vocid}/" ; void:sparqlEndpoint <http://127.0.0.1:1/{store}> .'
        (tmp_path / "config.ttl").write_text(turtle)
        options = (
            "--site",
            tmp_path / site,
            "--keep-store",
            "--endpoint",
            "http://127.0.0.1:1/given",
        )
        return run("import-skosmos", tmp_path / "config.ttl", *options, status=status).output

    assert import_with_stores("same", "one", "one").count("from http://127.0.0.1:1/given") == 2
    assert "different stores" in import_with_stores("different", "one", "two", status=2)


def test_vocabularies_that_stay_behind_are_named(oxigraph, tmp_path):
    fill(oxigraph)
    path = config(tmp_path, oxigraph.endpoint, ":_old a skosmos:Vocabulary .")
    printed = run("import-skosmos", path, "--site", tmp_path / "site", "--skip", "yard").output
    assert "still only in the store: yard, _old." in printed
    assert "no longer needs the store" not in printed


def test_the_notes_fit_the_import(oxigraph, tmp_path):
    load(oxigraph, "urn:move:bare", f'{HEAD} s:a a skos:Concept ; skos:prefLabel "A"@en .')
    bare = ':bare a skosmos:Vocabulary ; dc:title "Bare" ; skosmos:sparqlGraph <urn:move:bare> .'
    options = ("--site", tmp_path / "site", "--skip", "shed", "--skip", "yard")
    printed = run("import-skosmos", config(tmp_path, oxigraph.endpoint, bare), *options).output
    notes = [line for line in printed.splitlines() if "Note:" in line]
    assert "    Note: The data states no version, so it is today's date." in notes
    assert not any("--" in note or "title" in note for note in notes)
