import io
import random
import zipfile

from rdflib import SKOS, URIRef

from lodserver.publish.operations import refresh
from lodserver.site.folder import Site
from tests import parsing
from tests.support import EX, client_of, run, shared, site_of

HERE = "http://localhost"


def test_a_client_that_follows_links_never_leaves_a_copy_of_stw(tmp_path):
    (tmp_path / "lodserver.toml").write_text(f'[datasets.stw]\nrewrite_to = "{HERE}/stw"')
    run("publish", *shared("data/stw").glob("*9.18*"), "--site", tmp_path)
    client, chance, iri = client_of(tmp_path), random.Random(1), URIRef(f"{HERE}/stw")
    for _ in range(100):
        response = client.get(iri, headers={"Accept": "text/turtle"}, follow_redirects=True)
        assert "<http://zbw.eu/stw" not in response.text
        graph = parsing.parse(response.data, "ttl")
        onward = graph.objects(
            iri, SKOS.hasTopConcept | SKOS.narrower | SKOS.broader | SKOS.related
        )
        iri = chance.choice(sorted(onward))
        assert iri.startswith(f"{HERE}/stw/")


def test_it_applies_everywhere_alike_and_can_be_undone(tmp_path):
    concept = f':a skos:prefLabel "A"@en ; skos:note "{EX}a" ; rdfs:seeAlso <{EX[:-1]}x> .'
    site = site_of(tmp_path, "", concept)
    (site / "lodserver.toml").write_text(f'[datasets.voc]\nrewrite_to = "{HERE}/terms"')
    refresh(Site(site))
    client, new = client_of(site), f"{HERE}/terms/a"
    archive = zipfile.ZipFile(
        io.BytesIO(client.get("/terms/version/2/download/voc.nt.zip", buffered=True).data)
    )
    query = f"CONSTRUCT WHERE {{ <{new}> ?p ?o }}"
    for triples in (
        archive.read("voc.nt").decode(),
        client.get("/terms/version/2/a/about.nt").text,
        client.get("/terms/version/1/delta/2/insertions?output=nt").text,
        client.get("/sparql", query_string={"query": query, "output": "nt"}).text,
    ):
        assert f'<{new}> <{SKOS.note}> "{EX}a"' in triples
        assert f"<{EX[:-1]}x>" in triples and f"<{EX}" not in triples
    assert new in client.get("/api/voc/concepts?query=a").text
    assert "/terms/version/2" in run("list", "--site", site).stdout

    (site / "lodserver.toml").unlink()
    refresh(Site(site))
    assert f"<{EX}a>" in client_of(site).get("/v/version/2/a/about.nt").text
