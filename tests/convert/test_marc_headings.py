"""Added entries, subdivided headings, namesakes, other scripts and kinds of material."""

import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Namespace
from rdflib.namespace import DCTERMS as DCT
from rdflib.namespace import FOAF

from tests.convert.marc_support import TERM, B, as_xml, convert, labels, record, texts
from tests.support import INPUTS, client_of, run

ONE, TWO, THREE = B["item/1"], B["item/2"], B["item/3"]
SCHEMA = Namespace("http://schema.org/")
LINKS = DCT.contributor, SCHEMA.provider, TERM.relatedAuthor, TERM.associatedName


def numbered(*fields):
    return [record(number, field) for number, field in enumerate(fields, 1)]


@pytest.mark.parametrize(
    ("field", "link"),
    [
        ("700 1# $aBirch, Ben", DCT.contributor),
        ("700 1# $aBirch, Ben,$eeditor,$eformer owner.", DCT.contributor),
        ("720 1# $aBen Birch", DCT.contributor),
        ("700 12 $aBirch, Ben.$tOaks.", DCT.contributor),
        ("700 1# $iContainer of (work):$aBirch, Ben.$tOaks.", DCT.contributor),
        ("700 1# $aBirch, Ben$5Authorized", DCT.contributor),
        ("700 1# $iAdaptation of (work):$aBirch, Ben.$tOaks.", TERM.relatedAuthor),
        ("700 1# $aBirch, Ben,$eformer owner.", TERM.associatedName),
        ("700 1# $aBirch, Ben$eFrüherer Eigentümer", TERM.associatedName),
        ("700 1# $aBirch, Ben$4http://id.loc.gov/vocabulary/relators/fmo", TERM.associatedName),
        ("710 2# $aBirch Collection$5DE-1", TERM.associatedName),
        ("700 1# $aBirch, Ben$4prt", SCHEMA.provider),
    ],
)
def test_an_added_entry_is_linked_by_its_part(tmp_path, field, link):
    graph = convert(tmp_path, [record(1, field)]).graph
    assert [p for p in LINKS if (ONE, p, None) in graph] == [link]
    assert ((None, FOAF.publications, ONE) in graph) == (link == DCT.contributor)


def test_the_guess_about_a_role_is_told_and_can_be_overruled(tmp_path):
    records = [record(1, "700 1# $aBirch, Ben,$ebinder.")]
    assert "no part in the work: 1 (binder 1)" in convert(tmp_path, records).out
    graph = convert(tmp_path, records, "--role", "Binder=contributor").graph
    assert labels(graph, ONE, DCT.contributor) == ["Birch, Ben"]
    assert "The parts are" in convert(tmp_path, records, "--role", "binder=x", status=2).err


def test_a_subdivided_heading_is_kept_whole_and_in_parts(tmp_path):
    graph = convert(
        tmp_path,
        numbered(
            "651 #0 $aNorland$xHistory$y18th century.$0http://authority.example/1",
            "650 #0 $aBees$zNorland$xHistory$vMaps.",
            "600 10 $aAlder, Ann,$d1775-1817.$tHedges$xCriticism.",
        ),
    ).graph
    assert labels(graph, ONE, DCT.subject) == ["Norland -- History -- 18th century"]
    assert labels(graph, ONE, DCT.subject / (SKOS.broader * "+")) == ["Norland -- History"]
    assert texts(graph, ONE, DCT.subject / SKOS.exactMatch) == ["http://authority.example/1"]
    assert texts(graph, ONE, DCT.coverage / OWL.sameAs) == []
    parts = DCT.coverage | TERM.aspect | DCT.temporal
    assert labels(graph, ONE, parts) == ["18th century", "History", "Norland"]
    assert labels(graph, TWO, DCT.subject) == [
        "Bees -- History",
        "Bees -- Norland -- History -- Maps",
    ]
    assert labels(graph, THREE, DCT.subject) == ["Alder, Ann, 1775-1817 -- Hedges -- Criticism"]


@pytest.mark.parametrize(
    "heading",
    [
        "100 1# $aAlder, Ann",
        "710 2# $aHedge Society",
        "611 2# $aHedge Congress",
        "650 #7 $aMercury",
        "651 #7 $aSpringfield",
        "655 #7 $aRomances",
    ],
)
def test_different_authority_records_keep_namesakes_apart(tmp_path, heading):
    records = numbered(
        f"{heading}$0http://authority.example/1",
        f"{heading}$0http://authority.example/2",
        f"{heading}$0https://authority.example/1$0http://other.example/9",
    )
    result = convert(tmp_path, records)
    path = DCT.creator | DCT.contributor | FOAF.topic | DCT.subject | DCT.coverage | RDF.type
    one, two, three = (set(result.graph.objects(item, path)) for item in (ONE, TWO, THREE))
    assert one == three != two
    assert "Names that stand for several things" in result.out
    assert convert(tmp_path, records[::-1]).data == result.data


def test_namesakes_can_be_merged_all_the_same(tmp_path):
    records = numbered("650 #7 $aMercury$0(XX)1", "650 #7 $aMercury$0(XX)2")
    assert len(set(convert(tmp_path, records).graph.objects(None, DCT.subject))) == 2
    graph = convert(tmp_path, records, "--merge-namesakes").graph
    assert set(graph.objects(None, DCT.subject)) == {B["topic/mercury"]}


def test_records_of_two_authority_files_may_be_for_one_thing(tmp_path):
    fields = "650 #0 $aBees$0(DLC)sh 85012345", "650 #7 $aBees$0(OCoLC)fst00829825", "650 #4 $aBees"
    graph = convert(tmp_path, numbered(*fields)).graph
    assert set(graph.objects(None, DCT.subject)) == {B["topic/bees"]}


def test_a_place_is_not_merged_into_one_with_another_authority_record(tmp_path):
    fields = "752 ## $aEngland$dLondon$0http://a.example/1", "651 #7 $aLondon$0http://a.example/2"
    graph = convert(tmp_path, numbered(*fields)).graph
    assert graph.value(ONE, DCT.spatial) != graph.value(TWO, DCT.coverage)


@pytest.mark.parametrize(
    ("first", "second", "documents"),
    [
        ("003 LibA", "003 LibB", 2),
        ("100 1# $aAlder, Ann", "100 1# $aBirch, Ben", 2),
        ("040 ## $aLibA", "040 ## $aLibB", 2),
        ("003 LibA", "500 ## $aA second copy", 1),
    ],
)
def test_one_number_and_title_from_two_libraries(tmp_path, first, second, documents):
    graph = convert(tmp_path, [record(1, first), record(1, second)]).graph
    assert len(set(graph.subjects(RDF.type, FOAF.Document))) == documents


def test_events_of_one_name_stay_apart_only_between_countries(tmp_path):
    places = "Norland", "Southmark", "Norton (Norland)"
    fields = [f"651 #0 $a{place}$xHistory$yRevolution, 1848-1849." for place in places]
    fields += [f"651 #0 $a{place}$yCivil War, 1861-1865" for place in ("Virginia", "United States")]
    fields += [f"611 2# $aHedge Fair$d(1999 :$c{town})" for town in ("Norton", "Sutton")]
    graph = convert(tmp_path, numbered(*fields)).graph
    assert labels(graph, None, FOAF.topic) == [
        "Civil War, 1861-1865",
        "Hedge Fair, 1999 (Norton)",
        "Hedge Fair, 1999 (Sutton)",
        "Revolution, 1848-1849 (Norland)",
        "Revolution, 1848-1849 (Southmark)",
    ]
    assert graph.value(THREE, FOAF.topic) == B["event/revolution-1848-1849-norland"]


def test_the_original_script_names_the_same_things(tmp_path):
    fields = [
        "100 1# $6880-01$aSadovnik, Ivan.",
        "245 10 $6880-02$aSady.",
        "260 ## $6880-03$aGorod :$bList,$c2001.",
        "880 1# $6100-01/(N$aСадовник, Иван.",
        "880 10 $6245-02/(N$aСады.",
        "880 ## $6260-03/(N$aГород :$bЛист,$c2002.",
        "880 ## $6500-00/(N$aБез пары.",
    ]
    records = [record(1, *fields, title=""), record(2, "880 10 $6245-00$a庭", title="")]
    graph = convert(tmp_path, records).graph
    assert texts(graph, ONE, DCT.title) == ["Sady"]
    assert texts(graph, ONE, DCT.alternative) == ["Сады"]
    names = (DCT.creator | DCT.spatial | DCT.publisher) / SKOS.altLabel
    assert texts(graph, ONE, names) == ["Город", "Лист", "Садовник, Иван"]
    assert list(graph.objects(ONE, DCT.creator)) == [B["person/ivan-sadovnik"]]
    assert texts(graph, ONE, DCT.issued | DCT.description) == ["2001", "Без пары."]
    assert texts(graph, TWO, DCT.title) == ["庭"]


@pytest.mark.parametrize(
    ("enclosed", "plain"),
    [("$d(1775-1817)", "1775-1817"), ("$d(1950- ).", "1950-"), (" (1775-1817).", "1775-1817")],
)
def test_life_dates_in_parentheses(tmp_path, enclosed, plain):
    one, two = (
        convert(tmp_path, [record(1, f"100 1# $aAlder, Ann{dates}")])
        for dates in (enclosed, f",$d{plain}")
    )
    assert one.data == two.data
    assert texts(one.graph, ONE, DCT.creator / TERM.birth / TERM.startYear) == [plain[:4]]


def test_the_leader_gives_the_kind_of_material(tmp_path):
    kinds = {
        "nam": "Book",
        "nas": "Journal or other serial",
        "nem": "Map",
        "njm": "Music recording",
    }
    graph = convert(tmp_path, [record(kind, kind=kind) for kind in kinds]).graph
    for kind, label in kinds.items():
        assert labels(graph, B[f"item/{kind}"], DCT.type) == [label]
    assert texts(graph, B["item/njm"], DCT.type / RDFS.subClassOf) == [
        "http://purl.org/dc/dcmitype/Sound"
    ]


@pytest.mark.parametrize(
    ("other", "knows"),
    [
        ("700 1# $aBirch, Ben,$d1800-1870", True),
        ("700 1# $aBirch, Ben,$d1881-1960", False),
        ("700 1# $aBirch, Ben,$d1950-", False),
        ("600 10 $aBirch, Ben,$dd. 1660", False),
        ("600 10 $aBirch, Ben,$dactive 15th century", False),
        ("700 1# $aBirch, Ben,$etranslator", False),
        ("700 1# $aBirch, Ben,$d1800-1870,$eformer owner", False),
    ],
)
def test_people_know_each_other_only_if_their_lives_overlap(tmp_path, other, knows):
    author = "100 1# $aAlder, Ann,$d1775-1817"
    graph = convert(tmp_path, [record(1, author, "260 ## $c1995", other)]).graph
    assert ((None, FOAF.knows, None) in graph) == knows


@pytest.mark.parametrize(
    ("kind", "heading"), [("nam", "200 1# $aHaies"), ("nx ", "250 ## $aHaies")]
)
@pytest.mark.parametrize("binary", [False, True])
def test_unimarc_is_named(tmp_path, kind, heading, binary):
    coded = "100 ## $a19990320d1998    m  y0frey50      ba"
    records = [record(number, coded, heading, title="", kind=kind) for number in range(1, 30)]
    content = b"".join(one.as_marc() for one in records) if binary else records
    result = convert(tmp_path, content, status=1)
    assert "The records are UNIMARC" in result.err
    assert len(result.err.splitlines()) < 10


def published(number, code, places):
    return record(number, f"008 000101s1900    {code}", f"260 ## $a{places}")


IMPRINTS = [
    published(1, "fr ", "Paris ;$aGenève"),
    published(2, "mau", "Boston"),
    published(3, "mau", "Cambridge"),
    published(4, "enk", "Cambridge"),
    published(5, "nyu", "[United States]"),
    published(6, "xx ", "Atlantis"),
    published(7, "nyu", "Springfield"),
    published(8, "ilu", "Springfield"),
    published(9, "enk", "Bath"),
    published(10, "xxk", "Bath"),
]


def test_the_code_in_008_puts_a_bare_place_of_publication_in_its_country(tmp_path):
    result = convert(tmp_path, IMPRINTS)
    within = {
        "paris": ["France"],
        "geneve": [],
        "boston": ["Massachusetts"],
        "united-states/massachusetts": ["United States"],
        "cambridge": [],
        "united-states": [],
        "atlantis": [],
        "bath": ["Great Britain"],
        "springfield": ["United States"],
    }
    for name, larger in within.items():
        assert labels(result.graph, B[f"place/{name}"], DCT.isPartOf) == larger
    assert "(--no-countries): 4." in result.out
    assert "their records differ in 008: 1, such as place/cambridge." in result.out
    assert (None, DCT.isPartOf, None) not in convert(tmp_path, IMPRINTS, "--no-countries").graph


def test_assumed_acquaintance_is_reported(tmp_path):
    result = convert(tmp_path, [record(1, "100 1# $aAlder, Ann", "700 1# $aBirch, Ben")])
    assert "assumed to know (--no-knows): 1." in result.out


def test_the_saved_report_has_every_role_though_only_the_commonest_are_printed(tmp_path):
    entries = [f"700 1# $aAlder, Ann,$ehelper {letter}" for letter in "abcdefghi"]
    result = convert(tmp_path, [record(1, *entries)], "--report", tmp_path / "report.csv")
    assert "helper h 1, 1 more." in result.out
    assert "role,helper i,,1,,contributor" in (tmp_path / "report.csv").read_text()


def test_equal_headings_merge_only_if_their_vocabularies_agree(tmp_path):
    numbers = ["(DLC)sh 85000001", "(OCoLC)fst00000007", "(DE-588)4004436-1", "(DNLM)D000001"]
    records = [record(n, f"650 #7 $aGift$0{number}") for n, number in enumerate(numbers, 1)]
    graph = convert(tmp_path, records).graph
    concepts = set(graph.subjects(SKOS.exactMatch))
    hosts = [[iri.split("/")[2] for iri in texts(graph, c, SKOS.exactMatch)] for c in concepts]
    assert sorted(hosts) == [["d-nb.info"], ["id.loc.gov", "id.worldcat.org"], ["id.nlm.nih.gov"]]


def test_citations_agents_and_lifetimes(tmp_path):
    text = (INPUTS / "faults/marc-citation-and-lifetime.xml").read_text()
    short_war = record(
        2, "100 1# $aExample, Ann,$d1661-1731.", "651 #0 $aExampleland$yShort War, 1700-1701."
    )
    text = text.replace("</collection>", as_xml(short_war).partition("\n")[2])
    site = tmp_path / "site"
    graph = convert(tmp_path, text, "--write-queries", site / "queries").graph
    assert texts(graph, None, DCTERMS.relation) == ["Example Bibliography 17"]
    (site / "lodserver.toml").write_text("[datasets.books]\ninference = true")
    run("publish", tmp_path / "books.nt", "--site", site, "--dataset", "books")
    client = client_of(site)
    query = "SELECT ?s { ?s a <http://xmlns.com/foaf/0.1/Agent> }"
    assert (
        "person/ann-example"
        in client.get("/sparql/books", query_string={"query": query, "infer": "true"}).text
    )
    events = client.get("/sparql/queries/events-in-lifetime?person=Example&output=csv").text
    assert "short-war" in events and "long-war" not in events
