"""Real catalogues, converted, published and asked the saved questions."""

import pytest
import rdflib
from rdflib.namespace import DCTERMS as DCT

from tests.convert.marc_support import BASE, B, texts
from tests.support import client_of, run, shared


@pytest.fixture(scope="module")
def early(tmp_path_factory):
    site = tmp_path_factory.mktemp("early")
    options = "--base", BASE, "--title", "Early novels", "--write-queries", site / "queries"
    result = run("convert", "marc", shared("data/marc-early"), "-o", site / "books.ttl", *options)
    assert "1,658 converted, 0 skipped" in result.stdout
    assert "Early novels" in run("publish", site / "books.ttl", "--site", site).stdout
    return client_of(site)


def ask(client, name, *columns, **parameters):
    response = client.get(f"/sparql/queries/{name}", query_string=parameters | {"output": "json"})
    rows = response.json["results"]["bindings"]
    return [tuple(row.get(column, {}).get("value") for column in columns) for row in rows]


def test_when_was_this_person_born_and_when_did_they_die(early):
    assert ask(early, "life-dates", "born", "died", person="jonathan swift") == [("1667", "1745")]
    assert {("1742", "1802"), ("1773", "1836")} <= set(
        ask(early, "life-dates", "born", "died", person="Cadell, T")
    )


def test_which_events_are_there(early):
    events = ask(early, "events", "name", "start", "end", "places")
    assert ("Siege, 1565", "1565", "1565", "Malta") in events
    assert ("Queen Anne's war, 1702-1713", "1702", "1713") in [event[:3] for event in events]


def test_what_did_they_publish(early):
    works = ask(
        early,
        "publications",
        "title",
        "year",
        person=BASE + "person/sarah-harriet-burney-1772-1844",
    )
    assert {("Traits of nature", "1812"), ("Tales of fancy", "1816")} <= set(works)


def test_did_they_publish_on_events_within_their_lifetime(early):
    assert ask(early, "events-in-lifetime", "event", person="Jacob Bigelow") == [
        (BASE + "event/war-of-1812",)
    ]
    # Born in 1820, he wrote on the same war.
    assert (
        ask(early, "events-in-lifetime", "event", person="Ballou, Maturin").count(
            (BASE + "event/war-of-1812",)
        )
        == 0
    )


def test_who_else_published_on_that_event(early):
    everyone = set(ask(early, "authors-on-event", "name", event="War of 1812"))
    others = set(ask(early, "authors-on-event", "name", event="War of 1812", besides="Bigelow"))
    assert everyone - others == {("Bigelow, Jacob",)}
    assert ("Ballou, Maturin Murray",) in others


def test_the_collection_has_facets(early):
    page = early.get("/books/version/latest/items").text
    for label in ("1,428", "Swift, Jonathan, 1667-1745", "Epistolary fiction", "London", "English"):
        assert label in page


def converted(folder, name):
    run(
        "convert",
        "marc",
        shared(f"data/marc-general/{name}"),
        "--base",
        BASE,
        "-o",
        folder / "out.nt",
    )
    return rdflib.Graph().parse(folder / "out.nt")


def test_marc8_and_xml_with_a_byte_order_mark_agree(tmp_path):
    binary, xml = (converted(tmp_path, n) for n in ("specTestRecs.mrc", "specTestRecs_withBOM.xml"))
    assert len(set(texts(binary, None, DCT.title)) & set(texts(xml, None, DCT.title))) > 70


def test_a_french_catalogue(tmp_path):
    graph = converted(tmp_path, "lul_fre_500.mrc")
    assert texts(graph, B["event/revolution-1789-1799"], rdflib.RDFS.label) == [
        "Révolution, 1789-1799"
    ]
    assert texts(graph, B["person/emile-zola-1840-1902"], rdflib.FOAF.givenName) == ["Émile"]
