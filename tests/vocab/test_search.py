"""Search and browsing."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.parsing import Page, text, tree
from tests.support import EX, client_of, site_of

LABELS = """
    :tax a :Descriptor ; skos:prefLabel "Tax"@en, "Steuer"@de ; skos:hiddenLabel "Taks"@en .
    :levy skos:prefLabel "Levy"@en ; skos:altLabel "Tax"@en .
    :law skos:prefLabel "Tax law"@en, "Steuerrecht"@de . :duty skos:prefLabel "Duty"@en ; skos:altLabel "Taxation"@en .
    :income skos:prefLabel "Income tax"@en, "所得税法"@zh, "コンピュータ"@ja, "الضَّرائب"@ar .
    :mail skosxl:prefLabel [ skosxl:literalForm "E-mail"@en ] ; :slang "Ping"@en .
    :slang rdfs:subPropertyOf skos:altLabel . :book dct:title "A history of houses"@en .
    :old rdfs:label "Tithe"@en ; owl:deprecated true ; dct:isReplacedBy :older .
    :older owl:deprecated true ; dct:isReplacedBy :levy .
    :Descriptor rdfs:subClassOf skos:Concept .
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(site_of(tmp_path_factory.mktemp("search"), LABELS))


def found(client, query, path="/v/version/latest/search", **more):
    page = Page(client.get(path, query_string={"q": query, **more}))
    results = page.all("ul[@class='results']/li")
    return [text(item).removesuffix(text(item.find("small"))).strip() for item in results]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("TAX", ["Tax", "Tax → Levy", "Tax law", "Taxation → Duty", "Income tax"]),
        ("law tax", ["Tax law"]),
        ("income taxes", ["Income tax"]),
        ("steuern", ["Steuer → Tax"]),
        ("taks", ["Tax"]),
        ("email", ["E-mail"]),
        ("e mail", ["E-mail"]),
        ("ｐｉｎｇ", ["Ping → E-mail"]),
        ("housing", ["A history of houses"]),
        ("tithe", ["Tithe → Levy"]),
        ("得税", ["所得税法 → Income tax"]),
        ("ぴゅーた", ["コンピュータ → Income tax"]),
        ("الضرائب", ["الضَّرائب → Income tax"]),
        ("ضرائب", ["الضَّرائب → Income tax"]),
        ("tax OR levy", []),
        ('"tax" NEAR(', []),
    ],
)
def test_what_a_query_finds(client, query, expected):
    assert found(client, query) == expected


def test_filters_and_near_spellings(client):
    assert found(client, "steuer", **{"in": "de"}, lang="de") == ["Steuer", "Steuerrecht"]
    assert found(client, "steuer", **{"in": "en"}) == []
    assert found(client, "tax", type=f"{EX}Descriptor") == ["Tax"]
    assert "Did you mean" in client.get("/v/version/1/search?q=incmoe").text
    assert found(client, "incmoe tax") == ["Income tax"]


@given(st.text() | st.text('"*^:()-+{}\0 ANDORtax'))
def test_no_text_is_syntax(client, query):
    assert client.get("/v/version/1/suggest", query_string={"q": query}).json[0] == query.strip()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("financial cri", "descriptor/19664-4"),
        ("financial crises", "descriptor/19664-4"),
        ("borsenkrach", "descriptor/19664-4"),
        ("Boersenkrach", "descriptor/19664-4"),
        (unicodedata.normalize("NFD", "Börsenkrach"), "descriptor/19664-4"),
        ("Real estate loan", "descriptor/13775-4"),
    ],
)
def test_stw(stw, query, first):
    assert (
        f"/{first}/" in stw.get("/stw/version/9.18/suggest", query_string={"q": query}).json[3][0]
    )


def test_stw_notations_releases_and_pages(stw):
    search = "/stw/version/latest/search"
    assert found(stw, "B.07", search)[0] == "B.07 Marketing"
    assert "Interval estimation" in found(stw, "interval", search)
    assert "Interval estimation" not in found(stw, "interval", "/stw/version/8.12/search")
    pages = [found(stw, "market", search, page=number) for number in (1, 2, 3)]
    assert len({result for page in pages for result in page}) == 150


def test_the_front_page_searches_all_datasets(mixed):
    addresses = [
        a.get("href") for a in Page(mixed.get("/search?q=energy")).all("ul[@class='results']/li/a")
    ]
    assert {address.split("/")[1] for address in addresses} >= {"thesoz", "concept", "10.29172"}


@pytest.mark.parametrize(("language", "order"), [("en", "ÉÖZ"), ("de", "ÉÖZ"), ("sv", "ÉZÖ")])
def test_order_follows_the_language(odd, language, order):
    branch = tree(odd, "/odd/version/1/tree", branch="http://vocab.example/odd/top", lang=language)
    assert "".join(label[0] for label in branch if label in ("Éclair", "Öl", "Zink")) == order
    letters = Page(odd.get(f"/odd/version/1/index?lang={language}")).texts(
        "nav[@class='letters']/a"
    )
    assert ("Ö" in letters) == (language == "sv")


def test_awkward_browsing(odd):
    assert tree(odd, "/odd/version/1/tree") == ["Top", "Egg"]
    assert tree(odd, "/odd/version/1/tree", uri="http://vocab.example/odd/hen") == [
        "Top",
        "Egg",
        "Hen",
        "Egg",
    ]
    assert tree(odd, "/odd/version/1/collections", uri="http://vocab.example/odd/steps") == [
        "Steps",
        "Zink",
        "Éclair",
        "Öl",
    ]
    index = Page(odd.get("/odd/version/1/index"))
    listed = [
        entry
        for letter in index.all("nav[@class='letters']/a")
        for entry in Page(odd.get(letter.get("href"))).texts("ul[@class='many entries']/li")
    ]
    below_top = tree(odd, "/odd/version/1/tree", branch="http://vocab.example/odd/top")
    for labels in (listed, below_top):
        assert {"Colour", "No tag"} <= set(labels)
        assert "Spelter" not in labels
    for query, result in {
        "eclair": "Éclair",
        "colour": "Colour",
        "no tag": "No tag",
        "spelter": "Spelter → Zink",
    }.items():
        assert found(odd, query, "/odd/version/1/search") == [result]


def test_notations_schemes_and_several_parents(tmp_path):
    turtle = """
        :other a skos:ConceptScheme ; dct:title "Other"@en ; skos:hasTopConcept :x .
        :x skos:prefLabel "X"@en . : dct:title "Main"@en .
        :b skos:prefLabel "B"@en ; skos:inScheme : .
        :ten skos:notation "B.10" ; skos:prefLabel "Alpha"@en ; skos:broader :b .
        :two skos:notation "B.2" ; skos:prefLabel "Omega"@en ; skos:broader :b, :x ."""
    client = client_of(site_of(tmp_path, turtle))
    assert tree(client, "/v/version/1/tree") == ["Main", "Other"]
    opened = tree(client, "/v/version/1/tree", uri=f"{EX}two")
    assert opened == ["Main", "B", "B.2 Omega", "B.10 Alpha", "Other", "X", "B.2 Omega"]


def test_the_index_has_synonyms(sample):
    entries = Page(sample.get("/garden/version/2.0/index?letter=p")).texts(
        "ul[@class='many entries']/li"
    )
    assert entries[-3:] == ["Pruning", "Pruning shears → Secateurs", "Pulses → Legumes"]
