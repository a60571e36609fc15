"""Every document holds the source's triples, as independent parsers read it."""

import io
import json
import random
import zipfile

import pytest
from rdflib import DCTERMS, FOAF, OWL, RDF, SKOS, Literal, Namespace, URIRef

from tests.parsing import (
    SYNTAXES,
    Page,
    cached_source,
    facts,
    parse,
    rapper,
    rdfa,
    same_graph,
    source,
)
from tests.support import EX, INPUTS, client_of, shared, site_of

V = Namespace(EX)
STW = Namespace("http://zbw.eu/stw/")
CRISIS = "/stw/version/latest/descriptor/19664-4/about"


def documents(client, iri):
    location = client.get("/lookup", query_string={"uri": iri}).location
    base = location.rpartition("/")[0]
    return {"html": client.get(location).data} | {
        extension: client.get(f"{base}/about.{extension}").data for extension in SYNTAXES
    }


def check_resource(client, graph, subject, with_rapper):
    expected = facts(graph, subject)
    found = documents(client, str(subject))
    for extension in SYNTAXES:
        assert facts(parse(found[extension], extension), subject) == expected, (subject, extension)
    assert facts(rdfa(found["html"]), subject) >= expected, subject
    if with_rapper:
        for extension, syntax in (("ttl", "turtle"), ("rdf", "rdfxml"), ("nt", "ntriples")):
            assert facts(rapper(found[extension], syntax), subject) == expected, (subject, syntax)
        assert facts(rapper(found["html"], "rdfa"), subject) >= expected, subject


@pytest.mark.parametrize(
    ("client", "file"),
    [
        ("stw", "stw/stw-9.18.ttl"),
        ("mixed", "thesoz/thesoz_0_93.ttl.gz"),
        ("mixed", "physh/physh-2.7.0.ttl"),
        ("mixed", "nwbib/nwbib-2025.ttl"),
    ],
)
def test_a_sample_of_real_resources(request, client, file):
    graph = source(shared(f"data/{file}"))
    subjects = sorted({s for s in graph.subjects() if isinstance(s, URIRef)})
    for number, subject in enumerate(random.Random(1).sample(subjects, 300)):
        check_resource(request.getfixturevalue(client), graph, subject, number % 10 == 0)


def test_every_awkward_resource(odd):
    graph = source(INPUTS / "awkward.ttl")
    subjects = {s for s in graph.subjects() if isinstance(s, URIRef)}
    assert len(subjects) == 30
    for subject in subjects:
        check_resource(odd, graph, subject, with_rapper=True)


def test_literals_keep_their_spelling(odd):
    found = documents(odd, "http://vocab.example/odd/literals")
    for spelling in (b'"007"', b'"1.50"', b'"2020-01-01T00:00:00.000+00:00"', b'"5"^^xsd:int'):
        assert spelling in found["ttl"]
    assert b'"Colour"@en-GB' in documents(odd, "http://vocab.example/odd/colour")["nt"]


def test_blank_nodes_in_loops_lists_and_long_chains(tmp_path):
    chain = "".join(f"_:n{n} :next _:n{n + 1} .\n" for n in range(60))
    turtle = f"""
        :a :loop _:x ; :chain _:n0 ; :list ("a" [ :p "b" ] ()) ; :twice _:y ; :again _:y ;
            a [ rdfs:label "anonymous class" ] ; :text "carriage\\rreturn\\ttab", " ", "\\u2028" ;
            skosxl:prefLabel [ skosxl:literalForm "A"@en ; dct:source "Book" ] .
        _:x :next [ :next _:x ] . _:y :p "shared" . {chain}"""
    client = client_of(site_of(tmp_path, turtle))
    check_resource(client, source(tmp_path / "voc-1.ttl"), V.a, with_rapper=False)


@pytest.mark.parametrize("extension", SYNTAXES)
@pytest.mark.parametrize(
    ("client", "address", "file"),
    [
        ("odd", "/odd/version/1/download/odd", INPUTS / "awkward.ttl"),
        ("stw", "/stw/version/8.12/download/stw", "data/stw/stw-8.12.ttl"),
        ("mixed", "/subjects/version/latest/download/nwbib", "data/nwbib/nwbib-2025.ttl"),
    ],
)
def test_dumps_are_isomorphic_to_their_source(request, client, address, file, extension):
    with request.getfixturevalue(client).get(f"{address}.{extension}.zip") as response:
        archive = zipfile.ZipFile(io.BytesIO(response.data))
    (name,) = archive.namelist()
    assert name.endswith(f".{extension}")
    path = file if client == "odd" else shared(file)
    assert same_graph(parse(archive.read(name), extension), cached_source(path))


@pytest.mark.parametrize(
    "statement",
    [
        '<http://example.org/p/> "x"',
        '<http://example.org/p/12> "x"',
        'rdfs:label "\\u0007"',
        "rdf:li 1",
    ],
)
def test_what_rdfxml_cannot_express_gets_a_clear_answer(tmp_path, statement):
    client = client_of(site_of(tmp_path, f':a {statement} . :b <http://example.org/1é> "fine" .'))
    for address in ("/v/version/1/a/about.rdf", "/v/version/1/download/voc.rdf.zip"):
        response = client.get(address)
        assert response.status_code == 406
        assert "RDF/XML" in response.text
        assert ".ttl" in response.text
    second_best = client.get("/v/a", headers={"Accept": "application/rdf+xml, text/turtle;q=0.5"})
    assert second_best.location.endswith("about.ttl")
    assert (V.b, URIRef("http://example.org/1é"), None) in parse(
        client.get("/v/version/1/b/about.rdf").data, "rdf"
    )


def test_a_description_has_neighbours_and_says_what_it_is(stw):
    graph = parse(stw.get(f"{CRISIS}.ttl").data, "ttl")
    crisis = STW["descriptor/19664-4"]
    assert (
        STW["descriptor/10343-6"],
        SKOS.prefLabel,
        Literal("Economic crisis", lang="en"),
    ) in graph
    assert (STW["descriptor/10343-6"], SKOS.narrower, crisis) in graph
    document = graph.value(predicate=FOAF.primaryTopic, object=crisis)
    assert document == STW["version/latest/descriptor/19664-4/about.ttl"]
    assert graph.value(document, OWL.versionInfo) == Literal("9.18")
    assert graph.value(document, DCTERMS.license) == URIRef(
        "https://creativecommons.org/licenses/by/4.0/"
    )


def test_a_description_has_its_xl_labels(mixed):
    found = documents(mixed, "http://lod.gesis.org/thesoz/concept/10034303")
    for graph in (parse(found["ttl"], "ttl"), rdfa(found["html"])):
        assert graph.value(
            predicate=URIRef("http://www.w3.org/2008/05/skos-xl#literalForm"),
            object=Literal("drop-out", lang="en"),
        )


def test_a_document_in_one_language(stw):
    graph = parse(stw.get(f"{CRISIS}.de.rdf").data, "rdf")
    assert {value.language for value in graph.objects() if isinstance(value, Literal)} == {
        "de",
        None,
    }


def test_incoming_links_are_paged(stw):
    scheme, members = URIRef("http://zbw.eu/stw"), set()
    address = "/stw/version/latest/about.nt"
    assert len(stw.get("/stw/version/latest/about.ttl").data) < 40_000
    while address:
        graph = parse(stw.get(address).data, "nt")
        assert len(set(graph.objects(scheme, SKOS.hasTopConcept))) == 7
        members |= set(graph.subjects(SKOS.inScheme, scheme))
        following = next(graph.objects(None, URIRef("http://www.w3.org/ns/hydra/core#next")), "")
        address = following.removeprefix("http://zbw.eu")
    assert len(members) == 7739


def test_following_a_hash_iri_finds_its_triples(mixed, odd):
    for client, path, iri in (
        (mixed, "/subjects", "https://nwbib.de/subjects#N2"),
        (odd, "/odd/terms", "http://vocab.example/odd/terms#two"),
    ):
        response = client.get(path, headers={"Accept": "text/turtle"}, follow_redirects=True)
        assert (URIRef(iri), RDF.type, SKOS.Concept) in parse(response.data, "ttl")


def test_rdfa_adds_super_classes_and_super_properties(sample):
    graph = rdfa(sample.get("/garden/version/1.0/concept/1023/about.en.html").data)
    compost = URIRef("http://example.org/garden/concept/1023")
    assert len(set(graph.objects(compost, SKOS.note))) == 2
    assert not [term for triple in graph for term in triple if "localhost" in term]


def test_rdfa_types_include_the_standard_class(mixed):
    iri = URIRef("http://lod.gesis.org/thesoz/concept/10034303")
    assert (iri, RDF.type, SKOS.Concept) in rdfa(documents(mixed, iri)["html"])


def test_pages_embed_json_ld(stw):
    (script,) = Page(stw.get(f"{CRISIS}.de.html")).all("script[@type='application/ld+json']")
    data = json.loads(script.text)
    assert (data["@id"], data["name"]) == (str(STW["descriptor/19664-4"]), "Finanzkrise")
    assert len(parse(script.text, "jsonld")) > 3
