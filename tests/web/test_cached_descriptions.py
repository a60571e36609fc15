"""The last few descriptions are kept, so that a resource's RDF documents gather it only once."""

import pytest

from lodserver.web.server import result_cache
from tests.support import EX, client_of, site_of

FEW = " ".join(f':c{n} a skos:Concept ; skos:prefLabel "C{n}"@en, "K{n}"@de .' for n in range(9))


@pytest.fixture
def gathered(monkeypatch):
    """The IRI of each description that is gathered."""
    iris = []
    gather = result_cache.full_description

    def noting(release, iri, *rest):
        iris.append(iri)
        return gather(release, iri, *rest)

    monkeypatch.setattr(result_cache, "full_description", noting)
    return iris


def hub(members):
    """The statements of a collection with so many members."""
    return (
        ":hub a skos:Collection ; skos:member " + ", ".join(f":m{n}" for n in range(members)) + " ."
    )


def test_a_description_is_gathered_once_for_all_formats_and_languages(tmp_path, gathered):
    client = client_of(site_of(tmp_path, FEW))
    for version in ("1", "latest"):
        for name in ("about.de.ttl", "about.ttl", "about.rdf", "about.en.nt", "about.json"):
            assert client.get(f"/v/version/{version}/c1/{name}").status_code == 200
    assert gathered == [f"{EX}c1"]


def test_only_the_last_few_are_kept(tmp_path, gathered):
    client = client_of(site_of(tmp_path, FEW))
    for number in range(9):
        client.get(f"/v/version/1/c{number}/about.ttl")
    gathered.clear()
    client.get("/v/version/1/c8/about.nt")
    client.get("/v/version/1/c0/about.nt")
    assert gathered == [f"{EX}c0"]


def test_a_very_large_description_is_not_kept(tmp_path, gathered):
    client = client_of(site_of(tmp_path, hub(2001)))
    for name in ("about.ttl", "about.nt"):
        assert client.get(f"/v/version/1/hub/{name}").status_code == 200
    assert gathered == [f"{EX}hub"] * 2


def test_each_release_has_its_own_description(tmp_path):
    client = client_of(site_of(tmp_path, FEW, FEW.replace("C1", "Changed")))
    assert "Changed" not in client.get("/v/version/1/c1/about.ttl").text
    assert "Changed" in client.get("/v/version/2/c1/about.ttl").text


def test_what_one_document_adds_does_not_reach_the_next(tmp_path):
    site = site_of(tmp_path, FEW)
    (site / "lodserver.toml").write_text(
        f"[datasets.voc]\ndocument_metadata = '<{EX}c1> a <{EX}Extra> . <> <{EX}by> \"us\" .'"
    )
    alone = client_of(site).get("/v/version/1/c1/about.nt").text
    assert alone.count("Extra") == 1
    client = client_of(site)
    for name in ("about.ttl", "about.de.rdf", "about.jsonld", "about.json"):
        assert client.get(f"/v/version/1/c1/{name}").status_code == 200
    assert client.get("/v/version/1/c1/about.nt").text == alone


def test_a_dear_description_takes_its_turn_even_if_it_is_kept(tmp_path, gathered):
    client = client_of(site_of(tmp_path, hub(600), config="[work]\nqueue_wait = 0\n"))
    assert client.get("/v/version/1/hub/about.ttl").status_code == 200
    turnstile = client.application.extensions["live"].expensive_work
    assert turnstile.enter(0)
    assert client.get("/v/version/1/hub/about.nt").status_code == 503
    turnstile.leave()
    assert client.get("/v/version/1/hub/about.nt").status_code == 200
    assert gathered == [f"{EX}hub"]
