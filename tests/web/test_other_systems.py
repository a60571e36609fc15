"""MARC records, branches, the picker, data extension, the feed of concepts, and suggestions."""

import io
import json
import sys
from html import unescape
from urllib.parse import parse_qs, urlsplit

import pymarc
import pytest
import rdflib
from playwright.sync_api import expect
from rdflib.namespace import OWL, RDF, SKOS

from lodserver import api
from tests import servers
from tests.parsing import page_at
from tests.support import EX, client_of, run, serving, shared, site_of
from tests.web.test_browser import check, open_page  # noqa: F401

FIRST = """
:all a skos:Concept ; skos:prefLabel "Tools"@en, "Werkzeuge"@de .
:saw a skos:Concept ; skos:prefLabel "Saws"@en, "Sägen"@de ; skos:broader :all ; skos:notation "007" ;
    skos:altLabel "Blades <&>"@en ; skos:hiddenLabel "Swas"@en ; skos:scopeNote "By hand."@en ;
    skos:related :axe ; skos:exactMatch <http://www.wikidata.org/entity/Q125356> .
:bow a skos:Concept ; skos:prefLabel "Bow saws"@en ; skos:broader :saw .
:axe a skos:Concept ; skos:prefLabel "Axes"@en ; skos:broader :all .
"""
SETTINGS = '[datasets.voc]\ncontact = "https://tracker.example/new"\n'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return site_of(tmp_path_factory.mktemp("tools"), FIRST, config=SETTINGS)


@pytest.fixture(scope="module")
def client(site):
    return client_of(site)


def records(response):
    return pymarc.parse_xml_to_array(io.BytesIO(response.data))


def test_a_concept_as_marc(client):
    page = page_at(client, "/v/version/latest/saw/about.en.html")
    (record,) = records(client.get(page.link("MARCXML")))
    assert record.leader[6] == "z" and len(record["008"].data) == 40
    assert [str(field) for field in record if field.tag != "008"] == [
        "=001  saw",
        rf"=024  7\$a{EX}saw$2uri",
        r"=040  \\$beng$fvoc/eng",
        r"=065  \\$a007$2voc",
        r"=150  \\$aSaws",
        r"=450  \\$aBlades <&>",
        r"=450  \\$wnnna$aSwas",
        rf"=550  \\$wg$aTools$0{EX}all",
        rf"=550  \\$wh$aBow saws$0{EX}bow",
        rf"=550  \\$aAxes$0{EX}axe",
        r"=680  \\$iBy hand.",
        rf"=750  \7$aSägen$2voc/ger$0{EX}saw",
        r"=750  \4$ahttp://www.wikidata.org/entity/Q125356$4EQ$0http://www.wikidata.org/entity/Q125356",
    ]


def test_marc_from_the_skosmos_api(client):
    address = "/rest/v1/voc/data?format=application/marcxml%2Bxml&lang=de"
    (record,) = records(client.get(f"{address}&uri={EX}saw"))
    assert (record["150"]["a"], record["040"]["b"]) == ("Sägen", "ger")
    assert len(records(client.get(address, follow_redirects=True))) == 4


def test_stw_comes_back_from_marc(stw, stw_site, tmp_path):
    file = tmp_path / "stw.xml"
    file.write_bytes(stw.get("/stw/version/latest/marc.xml?lang=de").data)
    run("convert", "marc", file, "--base", "http://zbw.eu/stw/", "-o", tmp_path / "back.nt")
    back = rdflib.Graph().parse(tmp_path / "back.nt")
    iris = [record["024"]["a"] for record in pymarc.parse_xml_to_array(str(file))]
    assert len(iris) > 6000
    with api.open_site(stw_site) as opened:
        release = opened.release("stw")
        for concept in map(release.concept, iris):
            node = rdflib.URIRef(concept.iri)
            assert ((node, OWL.deprecated, None) in back) == concept.deprecated
            if not concept.deprecated:
                labels = {one.language: str(one) for one in back.objects(node, SKOS.prefLabel)}
                assert labels == {tag: " ".join(one.split()) for tag, one in concept.labels.items()}
                assert set(map(str, back.objects(node, SKOS.broader))) == set(concept.broader)


def test_a_branch_stands_alone(client, tmp_path):
    page = page_at(client, "/v/version/latest/saw/about.en.html")
    for label, name in (("SKOS", "branch.ttl"), ("CSV", "branch.csv")):
        (tmp_path / name).write_bytes(client.get(page.link(label)).data)
    run("convert", "table", tmp_path / "branch.csv", "--base", EX, "-o", tmp_path / "table.ttl")
    saw, bow = rdflib.URIRef(f"{EX}saw"), rdflib.URIRef(f"{EX}bow")
    for name in ("branch.ttl", "table.ttl"):
        graph = rdflib.Graph().parse(tmp_path / name)
        assert set(graph.subjects(RDF.type, SKOS.Concept)) == {saw, bow}
        assert set(graph.subject_objects(SKOS.broader)) == {(bow, saw)}
        assert set(graph.objects(None, SKOS.hasTopConcept)) == {saw}
        assert not any(graph.objects(None, SKOS.related))
        assert str(graph.value(saw, SKOS.notation)) == "007"
    assert client.get(f"/v/version/latest/branch?uri={EX}none").status_code == 404


@pytest.mark.parametrize("name", ["branch", "mappings"])
def test_a_concept_may_be_named_like_these_pages(tmp_path, name):
    client = client_of(site_of(tmp_path, f":{name} a skos:Concept ."))
    assert f"/{name}/about." in client.get(f"/v/version/latest/{name}").location


def test_data_extension(client):
    offer = client.get("/reconcile/voc").json["extend"]["propose_properties"]
    proposed = client.get(offer["service_url"] + offer["service_path"]).json["properties"]
    query = {"ids": [f"{EX}saw", f"{EX}none"], "properties": proposed}
    answer = client.post("/reconcile/voc", data={"extend": json.dumps(query)}).json
    assert answer["meta"] == proposed and not any(answer["rows"][f"{EX}none"].values())
    saw = answer["rows"][f"{EX}saw"]
    assert saw["prefLabel@de"] == [{"str": "Sägen"}] and saw["notation"] == [{"str": "007"}]
    assert saw["broader"] == [{"id": f"{EX}all", "name": "Tools"}]
    assert saw["exactMatch"] == [{"str": "http://www.wikidata.org/entity/Q125356"}]
    for bad in (
        "[",
        "{}",
        '{"ids": [1], "properties": []}',
        '{"ids": [], "properties": [{"id": "x"}]}',
    ):
        assert client.post("/reconcile/voc", data={"extend": bad}).status_code == 400


def followed(get, start):
    """The activities of a feed, from its first page to its last."""
    entry = get(start)
    link, previous = entry["first"], None
    while link:
        page = get(link["id"])
        assert (page["id"], page.get("prev"), page["partOf"]["id"]) == (
            link["id"],
            previous,
            entry["id"],
        )
        yield from page["orderedItems"]
        link, previous = page.get("next"), link
    assert previous == entry["last"]


def test_a_consumer_follows_stw_to_the_next_release(stw):
    def concepts(version):
        (file,) = shared("data/stw").glob(f"*{version}*.ttl")
        graph = rdflib.Graph().parse(file)
        return {
            str(iri): ((iri, OWL.deprecated, None) in graph, set(graph.predicate_objects(iri)))
            for iri in graph.subjects(RDF.type, SKOS.Concept)
        }

    held, source = concepts("9.12"), concepts("9.18")
    news = [
        activity
        for activity in followed(lambda url: stw.get(url).json, "/stw/version/activity.json")
        if activity["summary"].endswith("9.18") and activity["object"]["type"] == str(SKOS.Concept)
    ]
    assert held != source and len(news) < len(source)
    for activity in news:
        iri = activity["object"]["id"]
        assert (activity["type"] == "Create") == (iri not in held)
        if activity["type"] == "Delete":
            del held[iri]
        else:
            held[iri] = source[iri]
    assert held == source


def test_the_feed_is_in_the_export(tmp_path):
    second = FIRST.replace(":bow", ":fret").replace('"Axes"@en', '"Axes"@en ; owl:deprecated true')
    site = site_of(tmp_path, FIRST, second, config='base_url = "https://x.example"\n')
    run("export", tmp_path / "www", "--site", site, "--version", "2")

    def get(url):
        return json.loads((tmp_path / "www" / urlsplit(url).path.lstrip("/")).read_text())

    seen = [(one["type"], one["object"]["id"]) for one in followed(get, "/v/version/activity.json")]
    assert seen[4:] == [("Deprecate", f"{EX}axe"), ("Create", f"{EX}fret"), ("Delete", f"{EX}bow")]


def test_suggesting_a_term(client, tmp_path):
    address = page_at(client, "/v/version/latest/search?q=zzz+%26+co").link("Suggest a term")
    assert parse_qs(urlsplit(address).query)["title"] == ["Suggest a term: zzz & co"]
    start = "/v/version/latest/about.en.html"
    assert page_at(client, start).link("Suggest a term").startswith("https://tracker.example/new?")
    assert "Suggest a term" not in client_of(site_of(tmp_path, FIRST)).get(start).text


def pick_by_keyboard(page):
    field = page.locator("#subject")
    field.press_sequentially("bow")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["Bow sawsSaws"])
    field.press("ArrowDown")
    field.press("Enter")
    expect(field).to_have_value("Bow saws")
    expect(page.locator("[name=subject-uri]")).to_have_value(f"{EX}bow")


def plain_host(folder, port):
    command = [sys.executable, "-m", "http.server", "-b", "127.0.0.1", "-d", folder, str(port)]
    return servers.running(command, port, folder)


def test_the_picker_against_a_server(site, open_page, tmp_path):  # noqa: F811
    page, port = open_page(), servers.free_port()
    with serving("serve", "--site", site, "--workers", 1) as server, plain_host(tmp_path, port):
        check(page, f"{server.url}/api/voc/?lang=en")
        pick_by_keyboard(page)
        (tmp_path / "form.html").write_text(unescape(page.locator("pre").inner_text()))
        page.goto(f"http://127.0.0.1:{port}/form.html")
        pick_by_keyboard(page)


def test_the_picker_and_suggesting_on_pages(open_page, tmp_path):  # noqa: F811
    page, port = open_page(), servers.free_port()
    base = f"http://127.0.0.1:{port}/www"
    site = site_of(tmp_path, FIRST, config=f'base_url = "{base}"\n{SETTINGS}')
    run("export", tmp_path / "www", "--site", site, "--for", "pages")
    (tmp_path / "form.html").write_text(
        f'<input id="subject" name="subject"><script src="{base}/_static/picker.js" '
        f'data-input="#subject" data-index="{base}/v/version/latest/search-en.json"></script>'
    )
    with plain_host(tmp_path, port):
        page.goto(f"http://127.0.0.1:{port}/form.html")
        pick_by_keyboard(page)
        page.goto(f"{base}/v/version/latest/search/index.en.html?q=zzz")
        link = page.get_by_role("link", name="Suggest a term")
        expect(link).to_be_visible()
        assert "term:%20zzz" in link.get_attribute("href")
