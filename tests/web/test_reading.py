"""How notes, arrays, mappings, dates, notations and places read on a concept's page."""

import pytest
from rdflib import SKOS, URIRef

from tests import parsing
from tests.parsing import page_at, tree
from tests.support import EX, case, client_of, run, site_of

CASES = [
    "decimal-notations",
    "notes-with-markup",
    "page-features",
    "same-captions",
    "several-notations",
    "thesaurus-arrays",
    "tools",
    "place-with-fragment-nodes",
]


@pytest.fixture(scope="module")
def cases(built):
    return client_of(built("reading", *([case(name), "--dataset", name] for name in CASES)))


def about(client, mount, name, language="en"):
    return page_at(client, f"/{mount}/version/latest/{name}/about.{language}.html")


def noted(folder, literal, config=""):
    turtle = f':a a skos:Concept ; skos:prefLabel "A"@en ; skos:definition {literal} .'
    return client_of(site_of(folder, turtle, config=config))


def test_notes_with_markup_are_formatted(cases):
    assert about(cases, "notes", "typed").texts("dd//sub") == ["2"]
    assert "oats" in about(cases, "notes", "xml").texts("dd/ul/li//ul/li")
    plain = about(cases, "notes", "plain")
    assert plain.link("Lines") == "http://example.org/notes/lines"
    assert plain.all("dd//br")


def test_a_url_in_a_note_is_a_link_and_markdown_stays_as_written(cases):
    page = about(cases, "notes", "md")
    assert page.link("https://example.org/guide") == "https://example.org/guide"
    assert page.row("Scope note")[0].startswith("A **bold** claim")


def test_markdown_is_a_setting(tmp_path):
    note = '"A **bold** [guide](https://example.org/g), a < b, <i>x</i>"@en'
    page = about(noted(tmp_path, note, "[datasets.voc]\nmarkdown = true"), "v", "a")
    assert page.texts("dd//strong") == ["bold"]
    assert page.row("Definition") == ["A bold guide, a < b, x"]


@pytest.mark.parametrize("name", ["typed", "xml", "plain", "md", "lines"])
def test_the_rdfa_keeps_the_exact_note(cases, name):
    subject = URIRef(f"http://example.org/notes/{name}")
    address = f"/notes/version/latest/{name}/about"
    on_page = parsing.rdfa(cases.get(f"{address}.en.html").data)
    stated = parsing.parse(cases.get(f"{address}.nt").data, "nt")
    notes = [SKOS.definition, SKOS.scopeNote]
    expected = {str(note) for _, _, note in stated.triples_choices((subject, notes, None))}
    assert expected
    assert {str(note) for _, _, note in on_page.triples_choices((subject, notes, None))} == expected


@pytest.mark.parametrize("text", ["a < b and c > d", "the <title> element", "R&amp;D <b>x"])
def test_other_text_never_becomes_markup(tmp_path, text):
    assert about(noted(tmp_path, f'"{text}"@en'), "v", "a").row("Definition") == [text]


@pytest.mark.parametrize("suffix", ["^^rdf:HTML", "@en"])
def test_a_note_brings_no_script_style_or_rdfa(tmp_path, suffix):
    note = (
        "<a href='https://example.org/' onclick='x()' property='dct:title' style='color:red'>a</a>"
        "<a href='javascript:x()'>b</a><script>x()</script><img src='i.png'>"
    )
    page = about(noted(tmp_path, f'"{note}"{suffix}'), "v", "a")
    links = [link.attrib for link in page.all("dl[@class='facts']//a")]
    assert [link for link in links if link] == [{"href": "https://example.org/"}]
    assert not page.all("dd//script") and not page.all("dd//img")


def test_arrays_divide_the_narrower_concepts(cases):
    assert about(cases, "arr", "hats").row("Narrower") == [
        "hats by material Felt hatsStraw hats",
        "hats by season Summer hatsWinter hats",
    ]
    row = about(cases, "bread", "b1").row("Narrower")
    assert row == ["crust", "flatbread", "bread by grain rye breadwheat bread"]


def test_a_blank_narrower_concept_is_shown_where_only_others_have_arrays(tmp_path):
    turtle = """
        :a a skos:Concept ; skos:narrower [ skos:prefLabel "Nameless"@en ] .
        :array a <http://purl.org/iso25964/skos-thes#ThesaurusArray> .
    """
    (shown,) = about(client_of(site_of(tmp_path, turtle)), "v", "a").row("Narrower")
    assert "Nameless" in shown


def test_a_parent_group_appears_once(cases):
    names = about(cases, "arr", "g2").texts("dl//a")
    assert len([name for name in names if "Daily life" in name]) == 1


def test_a_mapping_names_its_vocabulary(cases, tmp_path):
    assert about(cases, "bread", "b1").row("Hand tools") == ["S1 saws Close match"]
    assert about(cases, "tools", "t2").row("example.org") == ["9 Close match"]
    turtle = ":a a skos:Concept ; skos:exactMatch <http://www.wikidata.org/entity/Q42> ."
    assert about(client_of(site_of(tmp_path, turtle)), "v", "a").row("Wikidata") == [
        "Q42 Exact match"
    ]


def test_dates_are_written_for_the_reader(cases):
    assert about(cases, "tools", "t2").texts("time") == ["March 4, 2021"]
    assert about(cases, "tools", "t2", "de").texts("time") == ["4. März 2021"]


def test_a_notation_shows_the_label_of_its_datatype(cases):
    assert about(cases, "lands", "a").row("Notation") == ["030 Numeric code", "AV Two-letter code"]


def test_coordinates_link_to_a_map(cases):
    address = page_at(cases, "/id/millford").link("50.1, 8.2")
    assert address == "https://www.openstreetmap.org/?mlat=50.100000&mlon=8.200000"


def test_no_row_is_empty(tmp_path):
    page = about(noted(tmp_path, '" "@en ; skos:scopeNote [] ; skos:example ""'), "v", "a")
    assert not {"Definition", "Scope note", "Example"} & set(page.texts("dt"))


def test_decimals_sort_digit_by_digit(cases):
    shown = tree(cases, "/deci/version/latest/tree", uri="http://example.org/deci/c1")
    notations = [label.split()[0] for label in shown]
    assert notations == ["5", "502/504", "51", "52", "52.03", "52.1", "52.15", "52.2"]


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("", ["B.2", "B.10"]),
        ("", ["3.2", "3.9", "3.10", "3.11"]),
        ("", ["2", "10", "100"]),
        ("decimal", ["10", "100", "2"]),
        ("numeric", ["52.03", "52.4", "52.15"]),
    ],
)
def test_other_notations_sort_by_value_unless_a_setting_says_so(tmp_path, order, expected):
    turtle = "".join(
        f'<{EX}c{notation}> a skos:Concept ; skos:prefLabel "x"@en ; skos:notation "{notation}" .'
        for notation in expected
    )
    config = f'[datasets.voc]\nnotation_order = "{order}"' if order else ""
    shown = tree(client_of(site_of(tmp_path, turtle, config=config)), "/v/version/latest/tree")
    assert [label.split()[0] for label in shown] == expected


def test_publish_says_that_it_guessed_decimals(tmp_path):
    assert "notation_order" in run("publish", case("decimal-notations"), "--site", tmp_path).stdout


def test_equal_captions_in_the_index_are_told_apart(cases):
    entries = page_at(cases, "/cap/version/latest/index", letter="I").texts("main//ul/li")
    assert sorted(entry for entry in entries if "Islands" in entry) == [
        "Islands (26.1 · Travel)",
        "Islands (48.1 · History)",
    ]


def test_a_point_in_wkt_links_to_a_map_and_bad_coordinates_do_not(tmp_path):
    turtle = """@prefix geo: <http://www.opengis.net/ont/geosparql#> .
        :a skos:prefLabel "A"@en ; geo:hasGeometry [ geo:asWKT "POINT (8.2 50.1)"^^geo:wktLiteral ] .
        :b skos:prefLabel "B"@en ; schema:latitude "north" ; schema:longitude "8" ."""
    client = client_of(site_of(tmp_path, turtle))
    assert "mlat=50.100000&mlon=8.200000" in page_at(client, "/v/a").link("50.1, 8.2")
    assert "openstreetmap" not in page_at(client, "/v/b").html
