"""A thesaurus's CSV download, read back by `convert table`."""

import csv
import io

import pytest
from rdflib import OWL, RDF, SKOS, Graph, URIRef

from tests import parsing
from tests.support import EX, client_of, run, site_of

TEXTS = [SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel, SKOS.definition, SKOS.scopeNote]
LINKS = [SKOS.broader, SKOS.related, SKOS.exactMatch, SKOS.closeMatch]


def read_back(client, path, base, folder):
    with client.get(path) as response:
        assert response.mimetype == "text/csv"
        (folder / "table.csv").write_bytes(response.data)
    result = run("convert", "table", folder / "table.csv", "--base", base, "-o", folder / "back.nt")
    return parsing.parse((folder / "back.nt").read_bytes(), "nt"), result


def said(graph, predicate, concepts):
    return {
        (subject, " ".join(value.split()), getattr(value, "language", None))
        for subject, value in graph.subject_objects(predicate)
        if subject in concepts
    }


def test_awkward_values_come_back_as_they_were(tmp_path):
    site = site_of(
        tmp_path,
        r"""
        :a a skos:Concept ; skos:prefLabel "=1+1"@en, "A; B | C"@de ; skos:notation "007", "a|b" ;
            skos:altLabel "x; y"@en, "p | q"@en, "'quoted"@en, "\"tag\"@fr"@en, "untagged" ;
            skos:scopeNote "For this use B"@en, "Two\nlines | and a bar ¦"@en ;
            skos:exactMatch <http://example.com/a,b;c> ; skos:related :b ; skos:narrower :b .
        :b a skos:Concept ; skos:prefLabel "B"@en ; skos:hiddenLabel "-b"@en-GB ; skos:related :a .
        :old a skos:Concept ; skos:prefLabel "B"@en ; owl:deprecated true ; dct:isReplacedBy :b .
        :lost a skos:Concept ; skos:prefLabel "Lost"@en ; skos:broader :nowhere, :lost .
        """,
    )
    client = client_of(site)
    back, result = read_back(client, "/v/version/1/download/voc.csv", EX, tmp_path)
    assert "Warning" not in result.stderr
    source = parsing.source(tmp_path / "voc-1.ttl")
    for predicate in (*TEXTS, SKOS.notation, SKOS.exactMatch, SKOS.related, SKOS.narrower):
        assert set(back.subject_objects(predicate)) == set(source.subject_objects(predicate))
    assert set(back.subjects(OWL.deprecated)) == {URIRef(f"{EX}old")}
    table = (tmp_path / "table.csv").read_text("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(table)) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "-"))]


@pytest.mark.parametrize(
    ("client", "path", "base"),
    [
        ("stw", "/stw/version/latest/download/stw", "http://zbw.eu/stw/"),
        ("mixed", "/subjects/version/latest/download/nwbib", "https://nwbib.de/subjects#"),
    ],
)
def test_real_thesauri(request, tmp_path, client, path, base):
    client = request.getfixturevalue(client)
    back, _ = read_back(client, f"{path}.csv", base, tmp_path)
    with client.get(f"{path}.nt") as response:
        source = parsing.comparable(Graph().parse(data=response.data, format="nt"))
    concepts = set(source.subjects(RDF.type, SKOS.Concept))
    assert set(back.subjects(RDF.type, SKOS.Concept)) == concepts
    for predicate in (*TEXTS, *LINKS):
        assert said(source, predicate, concepts) <= said(back, predicate, concepts)
    assert said(source, SKOS.broader, concepts) == said(back, SKOS.broader, concepts)


def test_an_ontology_has_no_table(ontologies):
    assert ontologies.get("/boats/version/latest/download/boats.csv").status_code == 404
