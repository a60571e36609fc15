"""Which language a reader gets, for the content and for the interface."""

import pytest

from tests.parsing import page_at, rdfa, same_graph
from tests.support import case, client_of, run, site_of

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
PAIR = """:a a skos:Concept ; skos:prefLabel "A"@en, "A"@de, "A"@et ; skos:broader :b .
:b a skos:Concept ."""
COMPOST = "/garden/version/latest/concept/1023/about.en.html"


@pytest.fixture(scope="module")
def scripts(built):
    return client_of(built("scripts", [case("chinese-and-serbian-scripts")]))


@pytest.mark.parametrize(
    ("asked", "given"),
    [("zh-TW", "zh-Hant"), ("zh-HK", "zh-Hant"), ("zh-CN", "zh-Hans"), ("no", "nb")],
)
def test_a_reader_gets_the_language_that_is_meant(scripts, asked, given):
    response = scripts.get("/han/a", headers={"Accept-Language": asked})
    assert response.location.endswith(f"/about.{given}.html")


@pytest.mark.parametrize(
    ("language", "label"),
    [("sr-Cyrl", "библиотека"), ("sr-Latn", "biblioteka"), ("zh-Hant", "圖書館")],
)
def test_an_index_keeps_to_its_script(scripts, language, label):
    page = page_at(scripts, "/han/version/latest/index", lang=language)
    assert page.texts("ul[@class='many entries']/li") == [label]
    assert not [link for link in page.all("main//a") if "letter=" in link.get("href")][1:]


def test_the_interface_is_chosen_apart_from_the_content_and_stays(sample):
    page = page_at(sample, COMPOST, ui="de")
    assert page.texts("h1")[0].endswith("Compost")
    links = [link.get("href") for link in page.all("dl//a") if link.get("href").startswith("/")]
    assert "Oberbegriffe" in page.texts("dt")
    assert links and all(link.endswith("ui=de") for link in links)
    assert "Broader" in page_at(sample, COMPOST).texts("dt")
    assert same_graph(rdfa(page.html.encode()), rdfa(sample.get(COMPOST).data))


@pytest.mark.parametrize(("language", "words"), [("ru", "2 понятия"), ("pl", "2 pojęcia")])
def test_counts_take_the_plural_of_the_language(tmp_path, language, words):
    page = page_at(
        client_of(site_of(tmp_path, PAIR)), "/v/version/latest/about.en.html", ui=language
    )
    assert words in page.texts("a")


def with_catalogue(folder, name, entries):
    site = site_of(folder, PAIR)
    (site / "translations").mkdir()
    (site / "translations" / name).write_text(HEADER + entries, encoding="utf-8")
    return site


@pytest.mark.parametrize(("language", "other"), [("de", "Daten"), ("et", "Data")])
def test_a_site_corrects_or_adds_a_language(tmp_path, language, other):
    site = with_catalogue(tmp_path, f"{language}.po", 'msgid "Broader"\nmsgstr "Üles"\n')
    page = page_at(client_of(site), f"/v/version/latest/a/about.{language}.html")
    assert "Üles" in page.texts("dt")
    assert other in page.texts("h2")


@pytest.mark.parametrize("translation", ["Seite {nummer}", "<b>{number}</b>"])
def test_a_translation_that_would_break_a_page_is_refused(tmp_path, translation):
    site = with_catalogue(tmp_path, "de.po", f'msgid "Page {{number}}"\nmsgstr "{translation}"\n')
    error = run("export", tmp_path / "www", "--site", site, status=1).stderr
    assert "de.po" in error and "Page {number}" in error
