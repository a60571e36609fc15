"""Search inside words and notes, by name, and within a part of a vocabulary."""

import pytest
from rdflib import SKOS, Literal

from tests import parsing
from tests.parsing import page_at
from tests.support import EX, case, client_of, run, shared, site_of

BOATS = """
:boat a skos:Concept ; skos:prefLabel "Boot"@de .
:sail a skos:Concept ; skos:prefLabel "Segelboot"@de, "zeilboot"@nl, "purjevene"@fi ; skos:broader :boat .
:house a skos:Concept ; skos:prefLabel "Bootshaus"@de .
:old a skos:Concept ; skos:prefLabel "Altes Boot"@de ; skos:broader :boat .
:p4711 a skos:Concept ; skos:prefLabel "Ruder"@de ; skos:definition "Bewegt ein <b> Boot im Wasser."@de .
:library a skos:Concept ; skos:prefLabel "공공도서관"@ko .
:group a skos:Collection ; skos:prefLabel "Sport"@de ; skos:member :sail, :house .
"""


@pytest.fixture(scope="module")
def boats(tmp_path_factory):
    return client_of(site_of(tmp_path_factory.mktemp("boats"), BOATS))


def results(client, text, mount="/v", **parameters):
    return page_at(client, f"{mount}/version/latest/search", q=text, lang="de", **parameters)


def found(client, text, **parameters):
    links = results(client, text, **parameters).all("ul[@class='results']/li/a")
    return [link.get("href").split("/")[4] for link in links]


def test_the_inside_of_a_word_comes_after_whole_words_and_before_notes(boats):
    assert found(boats, "boot") == ["boat", "house", "old", "sail", "p4711"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("vene", ["sail"]),
        ("도서", ["library"]),
        ("se*boot", ["sail"]),
        ("*haus", ["house"]),
        ("*oot", ["boat", "sail", "old"]),
        ("*", []),
        ("p4711", ["p4711"]),
        (f"<{EX}p4711>", ["p4711"]),
        (f"{EX}p4711".replace("http:", "https:"), ["p4711"]),
    ],
)
def test_parts_patterns_and_names_find_their_resource(boats, text, expected):
    assert found(boats, text) == expected


def test_a_hit_in_a_note_is_marked_and_stays_text(boats):
    page = results(boats, "wasser")
    assert page.texts("mark") == ["Wasser"]
    assert "In einer Anmerkung: Bewegt ein <b> Boot im Wasser." in page.texts("small")


def test_results_are_counted(boats):
    assert results(boats, "boot").texts("p[@class='lead count']") == ["5 Treffer"]
    assert results(boats, "vene", ui="en").texts("p[@class='lead count']") == ["1 result"]


@pytest.mark.parametrize(
    ("scope", "expected"), [("boat", ["boat", "old", "sail"]), ("group", ["house", "sail"])]
)
def test_a_search_keeps_to_a_branch_or_group(boats, scope, expected):
    assert found(boats, "boot", within=EX + scope) == expected


def test_a_search_keeps_to_a_scheme(tmp_path):
    turtle = """:s a skos:ConceptScheme ; dct:title "S"@de . :t a skos:ConceptScheme .
    :a a skos:Concept ; skos:prefLabel "Bank"@de ; skos:inScheme :s .
    :b a skos:Concept ; skos:prefLabel "Bank"@de ; skos:inScheme :t ."""
    client = client_of(site_of(tmp_path, turtle))
    assert found(client, "bank", within=EX + "s") == ["a"]
    assert EX + "t" in [option.get("value") for option in results(client, "bank").all("option")]
    assert client.get(f"/v/version/latest/search?q=bank&within={EX}none").status_code == 404


@pytest.mark.parametrize("resource", ["synonyms", "expand"])
@pytest.mark.parametrize("text", ["vene", "wasser", "p4711", "segel*"])
def test_synonyms_and_expand_take_whole_terms_only(boats, resource, text):
    def rows(query):
        return boats.get(f"/api/voc/{resource}", query_string={"query": query}).json["results"]

    assert rows("Segelboot")["bindings"]
    assert rows(text)["bindings"] == []


def test_the_case_of_compound_words(tmp_path):
    run("publish", case("compound-words"), "--site", tmp_path)
    client = client_of(tmp_path)
    assert {"1", "2"} <= set(found(client, "boot", mount="/comp"))
    assert found(client, "Katamaran", mount="/comp") == ["1"]


def test_every_concept_of_stw_with_the_word_in_its_label_is_found(stw):
    graph = parsing.cached_source(shared("data/stw/stw-9.18.ttl"))
    expected = {
        concept.removeprefix("http://zbw.eu/stw/")
        for concept, label in graph.subject_objects(SKOS.prefLabel)
        if isinstance(label, Literal) and label.language == "de" and "politik" in label.lower()
    }
    pages = [results(stw, "politik", "/stw", page=number) for number in range(1, 13)]
    links = [a.get("href") for page in pages for a in page.all("ul[@class='results']/li/a")]
    assert len(expected) >= 178
    assert expected <= {"/".join(link.split("/")[4:6]) for link in links}
