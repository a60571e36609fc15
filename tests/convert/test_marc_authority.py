"""Authority records as SKOS, converted or published directly."""

import gzip
import shutil

import pytest
import rdflib
from rdflib import OWL, RDF, SKOS, Literal, URIRef
from rdflib.namespace import DCTERMS as DCT

from tests.convert.marc_support import BASE, B, as_xml, convert, labels, record, texts
from tests.support import INPUTS, client_of, run, shared, vocabulary

ENGLISH = "040 ## $aXX$beng"


def authority(number, *lines, status="n"):
    return record(number, *lines, title="", kind=f"{status}z ")


GARDEN = [
    authority(1, "003 XX", ENGLISH, "150 ## $aFences", "550 ## $wh$aGates$zNorland"),
    authority(
        2,
        "003 XX",
        "005 20240102030405.0",
        "150 ## $aHedges",
        "450 ## $wnne$aHedgerows",
        "450 ## $aHäckar$9swe",
        "550 ## $wg$aEnclosures$0(XX)1",
        "550 ## $ashrubs.",
        "670 ## $aGarden dictionary,$bp. 4",
        "677 ## $aRows of shrubs.",
        "680 ## $iHere are entered works on$aliving fences.",
        "750 #0 $aHedges$0sh 85059915",
        "750 #7 $aBoundaries$4BM$0http://other.example/7$2other",
        "750 #7 $aHecken$2garden/ger",
        "750 #7 $aSetos$0s77$2other",
    ),
    authority(3, "003 XX", "150 ## $aGates$zNorland", "550 ## $aGates$zNorland"),
    authority(4, "003 XX", "150 ## $aShrubs", "550 ## $wg$aPlants"),
    authority(5, "003 XX", "155 ## $aShrubs"),
    authority(6, "003 XX", "150 ## $aHedgerows", status="x"),
    authority(7, "003 XX", "150 ## $aBarriers", "682 ## $iSee$aFences$iand$aHedges.", status="s"),
]


@pytest.fixture(scope="module")
def garden(tmp_path_factory):
    return convert(tmp_path_factory.mktemp("authority"), GARDEN)


def test_headings_become_labels_in_their_language(garden):
    graph, hedges = garden.graph, B["2"]
    assert set(graph.objects(hedges, SKOS.prefLabel)) == {Literal("Hedges", "en"), Literal("Hecken", "de")}  # fmt: skip
    assert set(graph.objects(hedges, SKOS.altLabel)) == {Literal("Hedgerows", "en"), Literal("Häckar", "sv")}  # fmt: skip
    assert texts(graph, B["3"], SKOS.prefLabel) == ["Gates -- Norland"]
    assert "language of cataloguing (040): en" in garden.out


def test_references_are_followed_by_number_or_heading_and_type(garden):
    graph = garden.graph
    assert set(graph.objects(B["1"], SKOS.narrower)) == set(graph.subjects(SKOS.broader, B["1"])) == {B["2"], B["3"]}  # fmt: skip
    assert set(graph.subject_objects(SKOS.related)) == {(B["2"], B["4"]), (B["4"], B["2"])}
    assert labels(graph, URIRef(BASE), SKOS.hasTopConcept) == ["Fences", "Plants", "Shrubs"]


def test_notes_and_mappings(garden):
    graph, hedges = garden.graph, B["2"]
    expected = {
        SKOS.scopeNote: "Here are entered works on living fences.",
        SKOS.definition: "Rows of shrubs.",
        DCT.source: "Garden dictionary, p. 4",
        DCT.modified: "2024-01-02",
        SKOS.closeMatch: "http://id.loc.gov/authorities/subjects/sh85059915",
        SKOS.broadMatch: "http://other.example/7",
        SKOS.note: "other: Setos (s77)",
    }
    for predicate, value in expected.items():
        assert texts(graph, hedges, predicate) == [value]


def test_deleted_headings_are_retired_and_lead_to_their_successors(garden):
    assert set(garden.graph.subjects(OWL.deprecated, Literal(True))) == {B["6"], B["7"]}
    assert set(garden.graph.subject_objects(DCT.isReplacedBy)) == {(B["6"], B["2"]), (B["7"], B["1"]), (B["7"], B["2"])}  # fmt: skip


def test_the_order_and_the_format_of_the_records_do_not_matter(garden, tmp_path):
    assert convert(tmp_path, b"".join(one.as_marc() for one in GARDEN[::-1])).data == garden.data


def test_guesses_are_told_and_can_be_overruled(garden, tmp_path):
    assert "have no record, and became concepts: 1, such as 'Plants'" in garden.out
    graph = convert(tmp_path, GARDEN, "--missing", "note", "--lang", "fr").graph
    assert texts(graph, B["4"], SKOS.note | SKOS.broader) == ["Broader: Plants"]
    assert graph.value(B["4"], SKOS.prefLabel) == Literal("Shrubs", "fr")


def test_a_reference_that_fits_two_records_links_neither(tmp_path):
    records = [authority(n, "150 ## $aBanks") for n in (1, 2)]
    result = convert(tmp_path, [*records, authority(3, "150 ## $aDikes", "550 ## $wg$aBanks")])
    assert texts(result.graph, B["3"], SKOS.broader | SKOS.note) == ["Broader: Banks"]
    assert "References that fit several records" in result.out


def test_relations_in_words_and_records_with_iris_of_their_own(tmp_path):
    gnd = "https://d-nb.info/gnd/"
    person = authority(
        "0401",
        "003 DE-101",
        "024 7# $a123$2viaf",
        f"024 7# $a1-1$0{gnd}1-1$2gnd",
        "035 ## $a(DE-588)1-1",
        "100 1# $aErle, Anna$d1971-",
        "551 ## $0(DE-588)9-9$aNorstadt$4ortg$wr$iGeburtsort",
    )
    topic = authority(
        "0402",
        "035 ## $a(DE-588)2-2",
        "150 ## $aHecke$gGarten",
        f"550 ## $0(DE-101)0403$0{gnd}3-3$aZaun$4obal$wr$iOberbegriff allgemein",
    )
    result = convert(tmp_path, [person, topic], base=None)
    graph, erle = result.graph, URIRef(f"{gnd}1-1")
    assert texts(graph, erle, SKOS.prefLabel) == ["Erle, Anna, 1971-"]
    assert texts(graph, erle, SKOS.exactMatch) == ["http://viaf.org/viaf/123"]
    assert texts(graph, erle, SKOS.note | SKOS.related) == ["Geburtsort: Norstadt"]
    assert labels(graph, URIRef(f"{gnd}3-3"), SKOS.narrower) == ["Hecke (Garten)"]
    assert "keep the IRIs that their records give" in result.out
    moved = convert(tmp_path, [person, topic]).graph
    assert texts(moved, B["0402"], SKOS.exactMatch) == [f"{gnd}2-2"]


def test_a_link_to_the_concept_itself_is_a_translation(tmp_path):
    iri = "http://terms.example/p1"
    fields = "040 ## $bfin", f"150 ## $aaidat$0{iri}", f"750 #7 $astaket$4EQ$2terms/swe$0{iri}"
    graph = convert(tmp_path, [authority(1, *fields)], base=None).graph
    assert set(graph.objects(URIRef(iri), SKOS.prefLabel | SKOS.exactMatch)) == {Literal("aidat", "fi"), Literal("staket", "sv")}  # fmt: skip


@pytest.mark.parametrize("library", ["003 ", "040 ## $a"])
def test_records_that_share_a_number(tmp_path, library):
    records = [
        authority(1, f"{library}A", "005 20200101000000.0", "150 ## $aHedgerows"),
        authority(1, f"{library}A", "005 20240101000000.0", "150 ## $aHedges"),
        authority(1, f"{library}B", "005 20100101000000.0", "150 ## $aOaks"),
    ]
    result = convert(tmp_path, records)
    assert labels(result.graph, URIRef(BASE), SKOS.hasTopConcept) == ["Hedges", "Oaks"]
    assert "Each IRI gets a suffix" in result.err


def test_a_file_with_both_kinds_is_converted_in_two_runs(tmp_path):
    records = [GARDEN[2], record(9)]
    assert "--only authority" in convert(tmp_path, records, status=1).err
    graph = convert(tmp_path, records, "--only", "authority").graph
    assert set(graph.subjects(RDF.type, SKOS.Concept)) == {B["3"]}


@pytest.mark.parametrize("name", ["terms.xml", "terms.mrc"])
def test_publish_takes_authority_records(garden, tmp_path, name):
    source, site = tmp_path / name, tmp_path / "site"
    xml = as_xml(*GARDEN).encode("utf-16")
    source.write_bytes(binary(*GARDEN) if name.endswith(".mrc") else xml)
    assert "--namespace" in run("publish", source, "--site", site, status=2).stderr
    assert "'Plants'" in run("publish", source, "--site", site, "--namespace", BASE).stderr
    answer = client_of(site).get(
        "/books/2", headers={"Accept": "text/turtle"}, follow_redirects=True
    )
    served = rdflib.Graph().parse(data=answer.text)
    assert set(served.predicate_objects(B["2"])) == set(garden.graph.predicate_objects(B["2"]))


def test_publish_sends_a_catalogue_to_convert_marc(tmp_path):
    (tmp_path / "books.mrc").write_bytes(record(1).as_marc())
    result = run("publish", tmp_path / "books.mrc", "--site", tmp_path / "site", status=1)
    assert "'lodserver convert marc' first" in result.stderr


def binary(*records):
    return b"".join(one.as_marc() for one in records)


@pytest.mark.parametrize("zipped", [False, True])
def test_publish_takes_the_authority_files_of_a_folder(tmp_path, zipped):
    source, site = tmp_path / "export", tmp_path / "site"
    (source / "more").mkdir(parents=True)
    (source / "a.MRC").write_bytes(binary(*GARDEN[:2]))
    (source / "more" / "b.marc.gz").write_bytes(gzip.compress(binary(*GARDEN[2:])))
    (source / "books.mrc").write_bytes(binary(record(1)))
    if zipped:
        source = shutil.make_archive(source, "zip", source)
    assert (
        "left out books.mrc" in run("publish", source, "--site", site, "--namespace", BASE).stderr
    )
    client = client_of(site)
    assert "Hedges" in client.get("/books/2", follow_redirects=True).text
    assert "Shrubs" in client.get("/books/4", follow_redirects=True).text


def test_publish_leaves_out_a_catalogue_beside_rdf(tmp_path):
    source = tmp_path / "export"
    source.mkdir()
    vocabulary(source, ':a a skos:Concept ; skos:prefLabel "A"@en .')
    (source / "books.mrc").write_bytes(binary(record(1)))
    (source / "damaged.mrc.gz").write_bytes(b"\x1f\x8bnothing more")
    result = run("publish", source, "--site", tmp_path / "site")
    assert "left out books.mrc, damaged.mrc.gz" in result.stderr


def test_publish_sends_a_folder_of_catalogues_to_convert_marc(tmp_path):
    source = tmp_path / "export"
    source.mkdir()
    for number in (1, 2):
        (source / f"books-{number}.mrc").write_bytes(binary(record(number)))
    result = run("publish", source, "--site", tmp_path / "site", status=1)
    assert "'lodserver convert marc' first" in result.stderr


def test_real_records(tmp_path):
    run("convert", "marc", shared("data/marc-authority"), "--base", BASE, "-o", tmp_path / "t.ttl")
    graph = rdflib.Graph().parse(tmp_path / "t.ttl")
    assert labels(graph, B["sh2009007258"], SKOS.broader) == [
        "Historic sites -- Pennsylvania",
        "National parks and reserves -- Pennsylvania",
    ]
    assert labels(graph, B["142"], SKOS.related) == ["maple syrup urine disease"]
    assert len(texts(graph, B["142"], SKOS.altLabel)) == 8


URN = "http://resolver.example/URN:NBN:xx:terms:"
IN_TWO_LANGUAGES = [
    authority(1, f"024 7# $a{URN}s1$2uri", "040 ## $fg/fin", "150 ## $aaidat", f"550 ## $wg$arakenteet$0{URN}s9"),
    authority(2, f"024 7# $a{URN}s1$2uri", "040 ## $fg/swe", "150 ## $astängsel", f"550 ## $wg$abyggen$0{URN}s9"),
]  # fmt: skip


def test_records_for_one_iri_in_two_languages_are_one_concept_under_a_base_too(tmp_path):
    graph = convert(tmp_path, IN_TWO_LANGUAGES).graph
    assert texts(graph, B["1"], SKOS.prefLabel) == ["aidat", "stängsel"]
    assert (B["2"], None, None) not in graph


def test_a_heading_without_a_record_keeps_its_label_in_each_language(tmp_path):
    graph = convert(tmp_path, IN_TWO_LANGUAGES, base=None).graph
    assert texts(graph, URIRef(f"{URN}s9"), SKOS.prefLabel) == ["byggen", "rakenteet"]


def test_the_scheme_of_urns_is_not_their_resolver(tmp_path):
    graph = convert(tmp_path, IN_TWO_LANGUAGES, base=None).graph
    assert graph.value(None, RDF.type, SKOS.ConceptScheme) == URIRef(URN)


def test_the_kinds_of_record(tmp_path):
    graph = convert(tmp_path, (INPUTS / "faults/marc-authority-kinds.xml").read_text()).graph
    assert (B["1"], RDF.type, SKOS.Collection) in graph and (
        B["1"],
        RDF.type,
        SKOS.Concept,
    ) not in graph
    assert graph.value(B["2"], OWL.deprecated)
    assert texts(graph, B["3"], URIRef("http://www.loc.gov/mads/rdf/v1#classification")) == [
        "T2--4947"
    ]
    assert texts(graph, B["3"], SKOS.hiddenLabel) == ["Toolz"]
    assert texts(graph, B["3"], SKOS.altLabel) == ["Bank (Möbel)"]
    assert labels(graph, B["3"], SKOS.narrower) == ["New Guild"]
    assert set(graph.subject_objects(DCT.isReplacedBy)) == {(B["5"], B["4"])}
    assert set(graph.subject_objects(DCT.replaces)) == {(B["4"], B["5"])}
    assert labels(graph, B["4"], DCT.replaces) == ["Old Guild"]


def test_the_hierarchy_passes_through_node_labels(tmp_path):
    node_label = "008 200101n| ezannaabn"
    records = [
        authority(1, "150 ## $aTools"),
        authority(2, node_label, "150 ## $atools by use", "550 ## $wg$aTools"),
        authority(3, node_label, "150 ## $acutting tools by edge", "550 ## $wg$atools by use"),
        authority(4, "150 ## $aSaws", "550 ## $wg$acutting tools by edge"),
    ]
    graph = convert(tmp_path, records).graph
    assert set(graph.subject_objects(SKOS.broader)) == {(B["4"], B["1"])}
    assert set(graph.subject_objects(SKOS.member)) == {(B["2"], B["3"]), (B["3"], B["4"])}
    assert "Errors: 0." in run("check", tmp_path / "books.nt").output


def test_a_missing_heading_is_no_exact_match_of_two_vocabularies(tmp_path):
    records = [
        authority(1, "150 ## $aLoans", "550 ## $aBank$0http://one.example/1"),
        authority(2, "150 ## $aChairs", "550 ## $aBank$0http://two.example/1"),
    ]
    graph = convert(tmp_path, records).graph
    assert not set(graph.objects(None, SKOS.exactMatch))
    assert len(set(graph.objects(None, SKOS.closeMatch))) == 2
