"""The graph that records become."""

import csv

import pytest
from rdflib import OWL, RDF, RDFS, SKOS, URIRef
from rdflib.namespace import DCTERMS as DCT
from rdflib.namespace import FOAF

from tests.convert.marc_support import TERM, B, convert, labels, record, texts
from tests.support import PREFIXES

ONE, TWO = B["item/1"], B["item/2"]
WILLIAMS = record(
    1,
    "008 820908s1707    mau           000 0 eng d",
    "040 ## $aMWA",
    "100 1# $aWilliams, John,$d1664-1729.",
    "260 ## $aBoston in N.E. :$bPrinted by B. Green, for Samuel Phillips, at the brick shop,$c1707.",
    "300 ## $a104 p. ;$c15 cm. (8vo)",
    "599 ## $aRebound",
    "600 10 $aWilliams, Eunice,$d1696-1785.",
    "650 #0 $aIndian captivities$xHistory.",
    "651 #0 $aUnited States$xHistory$yQueen Anne's War, 1702-1713.",
    "655 #7 $aCaptivity narratives.$2rbgenr",
    "700 1# $aMather, Cotton,$d1663-1728,$eed.",
    "752 ## $aUnited States$bMassachusetts$dBoston.",
    "773 0# $tTracts",
    title="The redeemed captive /",
)
JOHN = B["person/john-williams-1664-1729"]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return convert(tmp_path_factory.mktemp("marc"), [WILLIAMS]).graph


def test_a_record_is_a_document_of_its_genre(graph):
    genre = B["genre/captivity-narratives"]
    assert set(graph.objects(ONE, RDF.type)) == {FOAF.Document, genre}
    assert (genre, RDFS.subClassOf, FOAF.Document) in graph
    assert texts(graph, ONE, DCT.title) == ["The redeemed captive"]
    assert texts(graph, ONE, DCT.issued) == ["1707"]
    assert texts(graph, ONE, DCT["format"]) == ["104 p. ; 15 cm. (8vo)"]
    assert labels(graph, ONE, DCT.language) == ["English"]
    assert labels(graph, ONE, DCT.subject) == [
        "Indian captivities -- History",
        "United States -- History -- Queen Anne's War, 1702-1713",
    ]
    assert not {"MWA", "Rebound"} & set(map(str, graph.objects()))


def test_a_name_and_its_dates_are_taken_apart(graph):
    assert graph.value(ONE, DCT.creator) == JOHN
    paths = FOAF.familyName, FOAF.givenName, TERM.birth / TERM.startYear, TERM.death / TERM.endYear
    assert [texts(graph, JOHN, p) for p in paths] == [["Williams"], ["John"], ["1664"], ["1729"]]


def test_752_gives_country_state_and_city_and_displaces_260(graph):
    [city] = graph.objects(ONE, DCT.spatial)
    line = list(graph.transitive_objects(city, DCT.isPartOf))
    assert [texts(graph, p, RDFS.label) for p in line] == [
        ["Boston"],
        ["Massachusetts"],
        ["United States"],
    ]
    for place, class_ in zip(line, (TERM.City, TERM.State, TERM.Country), strict=True):
        assert (place, RDF.type, class_) in graph


def test_links_are_derived(graph):
    assert labels(graph, JOHN, FOAF.knows) == [
        "Mather, Cotton, 1663-1728",
        "Williams, Eunice, 1696-1785",
    ]
    assert "Indian captivities -- History" in labels(graph, JOHN, FOAF.topic_interest)
    assert graph.value(JOHN, FOAF.publications) == ONE
    assert labels(graph, ONE, B["role/editor"]) == ["Mather, Cotton, 1663-1728"]
    assert labels(graph, B["person/cotton-mather-1663-1728"], TERM.role) == ["editor"]


def test_an_event_has_its_interval_and_place(graph):
    event = B["event/queen-annes-war-1702-1713"]
    assert (ONE, FOAF.topic, event) in graph
    assert graph.value(event, TERM.time / RDF.type) == TERM.Interval
    assert texts(graph, event, TERM.time / (TERM.startYear | TERM.endYear)) == ["1702", "1713"]
    assert labels(graph, event, DCT.spatial) == ["United States"]


def test_knowing_can_be_turned_off(tmp_path, graph):
    without = convert(tmp_path, [WILLIAMS], "--no-knows").graph
    assert {predicate for _, predicate, _ in graph - without} == {FOAF.knows}
    assert not list(without.objects(None, FOAF.knows))


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("100 1# $aDefoe, Daniel,$d1661?-1731.", "100 1# $a Defoe,Daniel$d1661 – 1731", True),
        ("100 1# $aHill, John,$dd. 1778.", "100 1# $aHill, John,$d-1778", True),
        ("100 1# $aScott, Walter,$cSir,$d1771-1832", "100 1# $aScott, Walter Sir, 1771-1832", True),
        ("100 1# $aBell, T.$q(Tom),$d1709-1785", "100 1# $aBell, T. (Tom)$d1709-1785", True),
        ("100 1# $aBell, T.$q(Tom),$d1709-1785", "100 1# $aBell, T. ǂq (Tom), ǂd 1709-1785", True),
        ("100 1# $aMather, Samuel,$d1651-1728", "100 1# $aMather, Samuel,$d1706-1785", False),
        ("100 1# $aMather, Samuel,$d1651-1728", "100 1# $aMather, Samuel", False),
        ("100 1# $aHill, John,$db. 1778", "100 1# $aHill, John,$dd. 1778", False),
        ("100 0# $aGeorge$bII", "100 0# $aGeorge$bIII", False),
        ("100 1# $a夏目, 漱石", "100 1# $a森, 鷗外", False),
        ("110 2# $aCarey & Lea.", "110 2# $aCarey and  Lea,", True),
        ("650 #0 $aVoyages, Imaginary.", "650 #0 $avoyages,  imaginary", True),
        ("650 #6 $aPêche", "650 #6 $aPéché", False),
        ("752 ## $aEngland$dLondon.", "260 ## $a[London] :", True),
        ("752 ## $aEngland$dLondon.", "260 ## $aLondon (England)", True),
        ("752 ## $aUnited States$bMassachusetts$dBoston", "260 ## $aBoston [Mass.] :", True),
        ("260 ## $aNew York, NY", "260 ## $aNew-York (N.Y.)", True),
        ("260 ## $aLondon, Ohio", "260 ## $aLondon", False),
        ("752 ## $aEngland$dBoston", "752 ## $aUnited States$bMassachusetts$dBoston", False),
    ],
)
def test_headings_are_merged_and_namesakes_kept_apart(tmp_path, first, second, same):
    graph = convert(tmp_path, [record(1, first), record(2, second)]).graph
    path = DCT.creator | DCT.subject | DCT.spatial
    [one], [two] = graph.objects(ONE, path), graph.objects(TWO, path)
    assert (one == two) == same
    assert len(texts(graph, one, RDFS.label) or texts(graph, one, SKOS.prefLabel | FOAF.name)) == 1


@pytest.mark.parametrize(
    ("statement", "names"),
    [
        ("Harper & Row,", ["Harper & Row"]),
        ("Society for Promoting Knowledge", ["Society for Promoting Knowledge"]),
        ("Printed by B. Green, for S. Gray, at the Bible,", ["S. Gray"]),
        ("Printed by H. Mann for the author", ["H. Mann"]),
        ("Printed for J. Bell, in the Strand; and C. Fox, at York.", ["C. Fox", "J. Bell"]),
        (
            "Printed for J. Bell, T. Cox, jun. and W. Fox, Fleet-street",
            ["J. Bell", "T. Cox, jun.", "W. Fox"],
        ),
        ("Printed for Vernor, Hood, and Sharpe, Poultry", ["Vernor, Hood, and Sharpe"]),
        ("Printed for R. and J. Dodsley, Pall-mall.", ["R. and J. Dodsley"]),
        ("Moses Thomas, No. 52 Chestnut Street", ["Moses Thomas"]),
        ("[s.n.],", []),
    ],
)
def test_publishers_are_found_in_the_imprint(tmp_path, statement, names):
    graph = convert(tmp_path, [record(1, f"260 ## $b{statement}")]).graph
    assert labels(graph, ONE, DCT.publisher) == names


def test_authority_iris_are_kept(tmp_path):
    fields = [
        "100 1# $aBehn, Aphra$0http://authority.example/1$0(XX)77",
        "650 #7 $aPirates$0(OCoLC)fst01064776",
        "650 #0 $aSailors$zCuba$0http://authority.example/2",
        "651 #0 $aLondon (England)$0http://authority.example/3",
        "752 ## $aEngland$dLondon",
    ]
    graph = convert(tmp_path, [record(1, *fields)]).graph
    assert texts(graph, ONE, DCT.creator / OWL.sameAs) == ["http://authority.example/1"]
    assert texts(graph, ONE, DCT.creator / DCT.identifier) == ["(XX)77"]
    assert texts(graph, ONE, DCT.subject / SKOS.exactMatch) == [
        "http://authority.example/2",
        "http://id.worldcat.org/fast/1064776",
    ]
    # That authority is for sailors in Cuba, not for sailors.
    assert texts(graph, B["topic/sailors"], RDFS.seeAlso) == ["http://authority.example/2"]
    assert texts(graph, B["place/england/london"], OWL.sameAs) == ["http://authority.example/3"]


def test_missing_and_repeated_control_numbers(tmp_path):
    records = [
        record(1, "500 ## $aFirst"),
        record(1, "500 ## $aSecond", title="A Tale"),
        record(2, title="Emma"),
        record(2, title="Persuasion"),
        record(None, "260 ## $c1790"),
        record(None, "260 ## $c1791"),
    ]
    result = convert(tmp_path, records)
    assert len(set(result.graph.subjects(RDF.type, FOAF.Document))) == 5
    assert texts(result.graph, ONE, DCT.description) == ["First", "Second"]
    assert "Records without 001, named by their description: 2." in result.out
    assert convert(tmp_path, records[::-1]).data == result.data


def test_topics_are_filed_under_categories(tmp_path):
    categories = tmp_path / "categories.ttl"
    categories.write_text(
        PREFIXES
        + """:life a skos:Concept ; skos:prefLabel "Life"@en .
        :sea a skos:Concept ; skos:prefLabel "The sea"@en ; skos:altLabel "pirates"@en ; skos:broader :life .
        :love a skos:Concept ; skos:prefLabel "Love"@en ."""
    )
    result = convert(
        tmp_path, [record(1, "650 #0 $aPirates.", "650 #0 $aBees")], "--categories", categories
    )
    assert labels(result.graph, B["topic/pirates"], SKOS.broader * "+") == ["Life", "The sea"]
    assert (URIRef("http://example.org/v/love"), None, None) not in result.graph
    assert "Topics filed under a category: 1 of 2." in result.out


def test_the_report_counts_fields_subfields_and_classes(tmp_path):
    result = convert(tmp_path, [WILLIAMS, record(2)], "--report", tmp_path / "report.csv")
    with (tmp_path / "report.csv").open(encoding="utf-8-sig") as stream:
        rows = {
            (r["name"], r["subfield"]): (r["count"], r["status"]) for r in csv.DictReader(stream)
        }
    assert rows["245", "a"] == ("2", "mapped")
    assert rows["040", ""] == ("1", "left out")
    assert rows["655", "2"] == rows["773", ""] == ("1", "not in the mapping")
    assert rows["foaf:Person", ""] == ("3", "")
    assert ["245", "2", "mapped", "$a", "2"] in [line.split() for line in result.out.splitlines()]
    assert f"Wrote {len(result.graph)} triples" in result.out


def test_a_topic_that_the_file_of_categories_has_too(tmp_path):
    turtle = """:life skos:prefLabel "Life"@en ; skos:narrower :bees . :bees skos:prefLabel "Bees"@en .
        :love a skos:Concept ; skos:prefLabel "Love"@en ."""
    (tmp_path / "categories.ttl").write_text(PREFIXES + turtle)
    records = [record(1, "650 #0 $aBees", "650 #0 $aLove")]
    graph = convert(tmp_path, records, "--categories", tmp_path / "categories.ttl").graph
    assert labels(graph, B["topic/bees"], SKOS.broader) == ["Life"]
    assert graph.value(B["topic/bees"], SKOS.closeMatch) == URIRef("http://example.org/v/bees")
    assert graph.value(B["topic/love"], SKOS.broader) == URIRef("http://example.org/v/love")


def test_a_file_of_categories_without_concepts_is_refused(tmp_path):
    (tmp_path / "categories.ttl").write_text(f"{PREFIXES} :a dct:title 'A' .")
    result = convert(tmp_path, [record(1)], "--categories", tmp_path / "categories.ttl", status=1)
    assert "holds no SKOS concept" in result.err
