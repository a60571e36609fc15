"""The Python interface, beyond the examples of its page in the manual."""

import re
import subprocess
import sys
from html import unescape

import pytest
import rdflib
from flask import Flask, request
from werkzeug.middleware.dispatcher import DispatcherMiddleware
from werkzeug.test import Client

from lodserver import api
from tests import parsing
from tests.skosmos.shed import SHED, S, Y, load
from tests.support import EX, INPUTS, client_of


def test_a_graph_is_published_as_its_file_would_be(tmp_path):
    graph = parsing.source(INPUTS / "awkward.ttl")
    (outcome,) = api.publish(tmp_path, graph, dataset="odd")
    download = client_of(tmp_path).get("/odd/version/latest/download/odd.nt")
    assert outcome.status == "published"
    assert parsing.same_graph(parsing.parse(download.data, "nt"), graph)


def test_the_graphs_of_a_dataset_are_merged_and_its_prefixes_kept(tmp_path):
    dataset = rdflib.Dataset()
    dataset.bind("mine", EX)
    for name in "ab":
        dataset.graph(rdflib.URIRef(f"urn:{name}")).add(
            (rdflib.URIRef(EX + name), rdflib.SKOS.prefLabel, rdflib.Literal(name))
        )
    (outcome,) = api.publish(tmp_path, dataset, dataset="voc")
    assert (outcome.release.triples, outcome.release.prefixes) == (2, {"mine": EX})


def test_text_in_an_iri_cannot_become_a_statement(tmp_path):
    graph = rdflib.Graph()
    graph.add(
        (
            rdflib.URIRef(f"{EX}a"),
            rdflib.RDFS.seeAlso,
            rdflib.URIRef(f"{EX}b> . <{EX}c> <{EX}d> <{EX}e"),
        )
    )
    with pytest.raises(api.LodserverError, match="is no IRI"):
        api.publish(tmp_path, graph)


def test_guesses_are_logged(tmp_path, caplog):
    api.convert_table(INPUTS / "tables/table-code-and-title.csv", tmp_path / "out.ttl", base=EX)
    assert "--hierarchy" in caplog.text


@pytest.mark.parametrize("place", ["files", "store"])
def test_a_concept(request, tmp_path, place):
    if place == "files":
        api.publish(tmp_path, rdflib.Graph().parse(data=SHED))
    else:
        store = request.getfixturevalue("oxigraph")
        load(store, "urn:python", SHED)
        config = f'[datasets.shed]\nendpoint = "{store.endpoint}"\nnamespace = "{S}"\ngraph = "urn:python"'
        (tmp_path / "lodserver.toml").write_text(config)
    with api.open_site(tmp_path) as site:
        release = site.release()
        saws = release.concept("t2")
        assert (saws.iri, saws.kind, saws.labels) == (
            f"{S}t2",
            "concept",
            {"de": "Sägen", "en": "saws"},
        )
        assert (saws.synonyms, saws.notations) == (
            {"en": ["sawing gear", "toothed blades"]},
            ["S1"],
        )
        assert (saws.broader, saws.narrower, saws.related) == ([f"{S}t1"], [f"{S}t3"], [f"{S}t4"])
        assert saws.mappings == {"close_match": [f"{Y}1", "http://other.example/saw"]}
        assert (saws.notes["de"], saws.label("fi")) == (["Für Holz."], "saws")
        old = release.concept(f"{S}old")
        assert (old.deprecated, old.successors) == (True, [f"{S}t2"])
        assert release.concept("urn:none") is None
        assert [found.iri for found in release.search("sag", language="de")] == [f"{S}t2"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "Say which dataset"),
        (("gardn",), "Did you mean 'garden'"),
        (("garden", "9"), "has no release 9"),
    ],
)
def test_a_release_that_is_not_there(demo_site, arguments, words):
    with api.open_site(demo_site) as site, pytest.raises(api.LodserverError, match=words):
        site.release(*arguments)


def test_an_open_site_stays_as_it_was(tmp_path):
    api.publish(tmp_path, rdflib.Graph().parse(data=SHED))
    with api.open_site(tmp_path) as site:
        api.publish(
            tmp_path, rdflib.Graph().parse(data=SHED.replace("bow saws", "frame saws")), version="3"
        )
        assert site.release().concept("t3").label() == "bow saws"
    with api.open_site(tmp_path) as site:
        changes = api.diff(site.release(version="2"), site.release())
        assert site.release().concept("t3").label() == "frame saws"
        (renamed,) = changes.reports()["changed_pref_labels"]
        assert (renamed["old"], renamed["new"]) == ("bow saws", "frame saws")


@pytest.mark.parametrize("host", ["flask", "plain"])
def test_mounting_within_another_application(sample_site, host):
    mounted = api.create_app(sample_site)
    portal = Flask("portal")
    portal.get("/")(lambda: f"The portal at {request.path}")

    def plain(environ, start_response):
        if not environ["PATH_INFO"].startswith("/my/terms"):
            return portal(environ, start_response)
        below = {
            "SCRIPT_NAME": "/my/terms",
            "PATH_INFO": environ["PATH_INFO"].removeprefix("/my/terms"),
        }
        return mounted(environ | below, start_response)

    client = Client(
        plain if host == "plain" else DispatcherMiddleware(portal, {"/my/terms": mounted})
    )
    page = client.get("/my/terms/garden/concept/1023", follow_redirects=True)
    links = set(map(unescape, re.findall(r'(?:href|src|action)="(/[^"#]*)', page.text)))
    assert len(links) > 20 and all(link.startswith("/my/terms/") for link in links)
    assert [
        link for link in links if client.get(link, follow_redirects=True).status_code != 200
    ] == []
    assert client.post("/my/terms/sparql", data={"query": "ASK { ?s ?p ?o }"}).json["boolean"]
    base = client.get("/my/terms/rest/v1/garden/").json["@context"]["@base"]
    assert base == "http://localhost/my/terms/rest/v1/garden/"
    assert client.get("/").text == "The portal at /"


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [("lodserver.api", "flask rdflib"), ("lodserver.cli.serve", "rdflib pyshacl")],
)
def test_slow_imports_wait_until_they_are_needed(module, unwanted):
    code = f"import sys, {module}; print(*set({unwanted.split()}) & set(sys.modules))"
    assert (
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stdout
        == "\n"
    )
