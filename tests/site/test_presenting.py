"""The settings that choose a dataset's tree, main scheme and languages."""

import pytest

from tests.parsing import page_at
from tests.skosmos.shed import load
from tests.support import EX, PREFIXES, client_of, run, site_of, vocabulary

TWO_HIERARCHIES = """
:car a skos:Concept ; skos:prefLabel "Car"@en ; skos:narrower :wheel .
:part a skos:Concept ; skos:prefLabel "Part"@en .
:wheel a skos:Concept ; skos:prefLabel "Wheel"@en ; skos:broader :car ; :kindOf :part .
"""
TWO_SCHEMES = """
: dct:title "First"@en . :second a skos:ConceptScheme ; dct:title "Second"@en .
:a a skos:Concept ; skos:prefLabel "A"@en ; skos:topConceptOf : .
:b a skos:Concept ; skos:prefLabel "B"@en ; skos:topConceptOf :second .
"""


@pytest.fixture(params=["embedded", "oxigraph"])
def client_with(request, tmp_path):
    def make(turtle, settings):
        config = f"[datasets.voc]\n{settings}\n"
        if request.param == "embedded":
            return client_of(site_of(tmp_path, turtle, config=config))
        store = request.getfixturevalue("oxigraph")
        load(store, "urn:presenting", f"{PREFIXES} : a skos:ConceptScheme . {turtle}")
        config += f'endpoint = "{store.endpoint}"\nnamespace = "{EX}"\ngraph = "urn:presenting"'
        (tmp_path / "lodserver.toml").write_text(config)
        return client_of(tmp_path)

    return make


@pytest.mark.parametrize(
    ("properties", "parents"),
    [
        (f'"{EX}kindOf"', ["part"]),
        (f'"{EX}kindOf", "http://www.w3.org/2004/02/skos/core#broader"', ["car", "part"]),
    ],
)
def test_the_properties_of_the_hierarchy(client_with, properties, parents):
    client = client_with(TWO_HIERARCHIES, f"hierarchy_properties = [{properties}]")
    for name in ("car", "part"):
        branch = client.get("/v/version/latest/tree", query_string={"branch": EX + name})
        children = client.get(f"/rest/v1/voc/children?uri={EX}{name}")
        assert ("Wheel" in branch.text) == ("Wheel" in children.text) == (name in parents)
    assert client.get(f"/rest/v1/voc/broader?uri={EX}wheel").json["broader"] == [
        {"uri": f"{EX}car", "prefLabel": "Car"}
    ]
    assert page_at(client, "/v/version/latest/wheel/about.en.html").row("Broader") == [
        "Car",
        "Part",
    ]


def test_the_main_scheme(client_with):
    client = client_with(TWO_SCHEMES, f'main_scheme = "{EX}second"')
    assert page_at(client, "/").texts("h2") == ["Second"]
    assert client.get("/rest/v1/voc/topConcepts").json["topconcepts"][0]["label"] == "B"
    tree = client.get("/v/version/latest/tree").text.partition("<main")[2]
    assert tree.index("Second") < tree.index("First")


def test_a_main_scheme_that_is_not_there_is_named(tmp_path):
    (tmp_path / "lodserver.toml").write_text(f'datasets.voc.main_scheme = "{EX}typo"')
    printed = run(
        "publish", vocabulary(tmp_path, TWO_SCHEMES), "--site", tmp_path, "--dataset", "voc"
    ).output
    assert f"says nothing of <{EX}typo>" in printed


def test_fallback_languages_come_before_the_default(client_with):
    turtle = ':a skos:prefLabel "saw"@en, "såg"@sv ; skos:definition "Cuts."@en, "Skär."@sv ; a skos:Concept . :b skos:prefLabel "kirves"@fi ; a skos:Concept .'
    client = client_with(turtle, 'default_language = "en"\nfallback_languages = ["de", "sv"]')
    page = page_at(client, "/v/version/latest/a/about.fi.html")
    assert (page.texts("h1"), page.row("Määritelmä")) == (["såg"], ["Skär."])


def test_languages_that_are_not_offered_keep_their_addresses(client_with):
    client = client_with(
        ':a skos:prefLabel "saw"@en, "såg"@sv, "saha"@fi ; a skos:Concept .',
        'languages = ["fi", "sv"]',
    )
    assert client.get("/v/a", headers={"Accept-Language": "en"}).location.endswith("about.fi.html")
    assert "about.en.html" not in client.get("/v/version/latest/a/about.fi.html").text
    assert client.get("/v/version/latest/a/about.en.html").status_code == 200
