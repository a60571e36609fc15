"""Labels and notes as publishers really write them."""

from xml.dom import minidom

import pytest

from tests.parsing import Page, page_at
from tests.support import case, client_of, run, site_of


def published(folder, name):
    run("publish", case(name), "--site", folder, "--dataset", "voc")
    return client_of(folder)


def note_of(folder, text, config=""):
    site = site_of(folder, f':a a skos:Concept ; skos:definition """{text}"""@en .', config=config)
    return page_at(client_of(site), "/v/a")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("One.\n\nTwo, as in:\n\n    :a a :A ;\n        :p :b .", None),
        ("Example:\n    one\n    two", None),
        ("A list\n- one\n  goes on\n- two", None),
        ("\n    One.\n\n    Two\n      and more.\n  ", "One.\n\nTwo\n  and more."),
    ],
)
def test_line_breaks_that_are_meant_stay(tmp_path, text, shown):
    (note,) = note_of(tmp_path, text).all("div[@class='note lines']")
    assert note.text == (shown or text)


def test_a_text_that_is_merely_wrapped_flows(tmp_path):
    assert (
        "lines" not in note_of(tmp_path, "One long\n        sentence that\n        goes on.").html
    )


def test_an_indented_example_in_markdown(tmp_path):
    page = note_of(tmp_path, "As in:\n\n    :a\n      :p :b .", "[datasets.voc]\nmarkdown = true")
    assert page.all("pre/code")[0].text == ":a\n  :p :b .\n"


def test_tags_in_a_plain_note(tmp_path):
    client = published(tmp_path, "tags-in-plain-note")
    page = page_at(client, "/o12/c")
    assert page.texts("dd//p/i") == ["Beta vulgaris"] and page.all("dd//p/br")
    assert page_at(client, "/o12/d").row("Definition") == ["Holds when a<b and b>c."]
    assert "&lt;i&gt;" not in client.get("/o12/version/latest/search?q=vulgaris").text


def test_a_note_that_speaks_of_a_tag_shows_it(tmp_path):
    text = "Use the <p> element, or <br> or <i> within it."
    assert note_of(tmp_path, text).row("Definition") == [text]


def test_control_characters_leave_pages_well_formed(tmp_path):
    client = published(tmp_path, "control-character")
    assert page_at(client, "/ct/c2").texts("h1") == ["a\ufffdb"]
    for path in ("c1/about", "tree", "index", "search?q=a", "quality"):
        Page(client.get(f"/ct/version/latest/{path}"))


def test_control_characters_leave_xml_well_formed(tmp_path):
    titled = ': dct:title "a\\u0001\\uFFFFb" . :a skos:prefLabel "\\u0002" .'
    client = client_of(site_of(tmp_path, ":b a skos:Concept .", titled, config='title = "\\u0003"'))
    for path in ("/v/version/feed.atom", "/opensearch.xml", "/v/version/1/delta/2"):
        minidom.parseString(client.get(path).data)


def test_labels_with_stray_spaces(tmp_path):
    page = page_at(
        published(tmp_path, "labels-with-spaces"),
        "/index/version/latest/index",
        letter="P",
        lang="en",
    )
    assert {"Pear", "Plum pox"} <= set(page.texts("main//a"))
    printed = run("check", case("labels-with-spaces")).output
    assert printed.count("has stray spaces") == 2 and '"metal loading "@en' in printed


@pytest.mark.parametrize(
    ("query", "language", "matches"),
    [
        ("wages and prices", "en", {"wages"}),
        ("Löhne in der Krise", "de", {"löhne"}),
        ("Löhne in der Krise", "en", {"löhne"}),
        ("wage in the Andes", "", {"wage", "andes"}),
    ],
)
def test_expand_takes_no_function_words_for_concepts(tmp_path, query, language, matches):
    client = published(tmp_path, "function-words")
    rows = client.get("/api/voc/expand", query_string={"query": query, "lang": language}).json
    assert {row["match"]["value"] for row in rows["results"]["bindings"]} == matches
