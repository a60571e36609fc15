"""What readers see."""

from urllib.parse import urldefrag, urljoin

import pytest

from tests.parsing import Page, text
from tests.support import client_of, site_of

COMPOST = "/garden/version/{}/concept/1023/about.{}.html"


def test_a_concept_page(sample):
    page = Page(sample.get(COMPOST.format("latest", "en")))
    assert page.texts("h1") == ["Compost"]
    assert page.texts("p[@class='uri']/code") == ["http://example.org/garden/concept/1023"]
    assert page.texts("nav[@class='paths']/ol/li") == [
        "S Soil and water",
        "S.1 Soil",
        "Soil improvement",
    ]
    assert page.row("Synonyms") == ["Garden compost", "Leaf mold", "Leaf mould"]
    assert page.row("Use instead") == ["For material spread on top of the soil → Mulch"]
    assert page.row("Broader") == ["Soil improvement"]
    assert page.row("Narrower") == ["Worm composting"]
    assert page.row("Related") == ["Earthworms"]
    assert page.row("DBpedia") == ["Compost Exact match"]
    assert page.row("German")[:3] == ["Kompost", "Komposterde", "Lauberde"]
    assert "Composte" not in text(page.all("main")[0])
    assert page.link("1.1") == COMPOST.format("1.1", "en")
    assert page.link("Deutsch") == COMPOST.format("latest", "de")
    assert page.link("Turtle").endswith("/1023/about.ttl")
    assert "data-watermark" not in page.html


def test_an_old_page_in_german_stays_in_its_release_and_language(sample):
    page = Page(sample.get(COMPOST.format("1.0", "de")))
    assert page.row("Oberbegriffe") == ["Bodenverbesserung"]
    assert page.link("Bodenverbesserung") == "/garden/version/1.0/concept/1022/about.de.html"
    assert page.all("body")[0].get("data-watermark") == "1.0"
    assert page.all("p[@class='notice']/a")[0].get("href") == COMPOST.format("latest", "de")


def test_a_deprecated_concept_names_its_successor(odd):
    page = Page(odd.get("/odd/zinc-old", follow_redirects=True))
    assert page.texts("div[@class='notice']")[0].endswith("Use instead: Zink")


def test_a_deleted_concept_says_so(stw):
    page = Page(stw.get("/stw/descriptor/24506-6", follow_redirects=True))
    assert "no longer in the latest release, 9.18" in page.texts("p[@class='notice']")[0]


def test_awkward_pages(odd):
    def page(name):
        return Page(odd.get(f"/odd/version/1/{name}/about.en.html"))

    assert page("steps").texts("ol/li") == ["Zink", "Éclair", "Öl"]
    assert page("hen").row("Broader") == page("hen").row("Narrower") == ["Egg"]
    assert page("notes").row("Use instead")[0].startswith("For the metal → Zink")
    assert page("notes").row("Title") == ["Handbook"]
    markup = page("markup")
    assert markup.texts("h1") == ['</script><b id="made">"x" & y</b>']
    assert not markup.all("*[@id='made']")
    assert not [a for a in markup.all("*[@href]") if "javascript" in a.get("href")]


def test_xl_labels_and_right_to_left(mixed):
    page = Page(mixed.get("/thesoz/version/latest/concept/10034303/about.fr.html"))
    assert page.row("Allemand")[0] == "Abbrecher"
    assert page.row("Anglais")[0] == "drop-out"
    arabic = Page(
        mixed.get("/concept/100", headers={"Accept-Language": "ar"}, follow_redirects=True)
    )
    assert (arabic.root.get("lang"), arabic.root.get("dir")) == ("ar", "rtl")
    assert arabic.texts("h1") == ["هيئة إدارية"]


def test_sub_properties_and_other_resources(tmp_path):
    turtle = """
        :partOf rdfs:subPropertyOf skos:broader . skos:broadMatch rdfs:subPropertyOf skos:broader .
        :a skos:prefLabel "Wheel"@en ; :partOf :b ; skos:broadMatch :c .
        :b skos:prefLabel "Car"@en . :c skos:prefLabel "Part"@en .
        :book a :Novel ; dct:title "Emma"@en ; dct:creator :author ; :pageCount 474 .
        :author <http://xmlns.com/foaf/0.1/name> "Jane Austen" ."""
    client = client_of(site_of(tmp_path, turtle))

    def page(name):
        return Page(client.get(f"/v/{name}", follow_redirects=True))

    assert page("a").row("Broader") == ["Car"]
    assert page("b").row("Narrower") == ["Wheel"]
    assert page("book").texts("p[@class='kind']") == ["Novel"]
    assert page("book").row("Creator") == ["Jane Austen"]
    assert page("book").row("Page count") == ["474"]
    assert page("author").row("Creator of") == ["Emma"]


def test_five_thousand_children_are_all_shown_in_order(tmp_path):
    children = "".join(
        f':c{n} skos:prefLabel "Child {n}"@en ; skos:broader :top .\n' for n in range(5000)
    )
    client = client_of(site_of(tmp_path, f':top skos:prefLabel "Top"@en . {children}'))
    expected = [f"Child {n}" for n in range(5000)]
    assert Page(client.get("/v/top", follow_redirects=True)).row("Narrower") == expected
    tree = Page(client.get("/v/version/1/tree?uri=http://example.org/v/c4999"))
    assert tree.texts("ul[@class='tree']/li/ul/li") == expected


@pytest.mark.parametrize("name", ["demo", "odd"])
def test_a_crawler_meets_no_error(request, name):
    client = request.getfixturevalue(name)
    queue, seen = ["/"], {"/"}
    for address in queue:
        with client.get(address, headers={"Accept": "text/html,*/*;q=0.8"}) as response:
            assert response.status_code in (200, 301, 303), address
            links = [response.location] if response.location else []
            if response.mimetype == "text/html":
                page = Page(response)
                links += [
                    e.get("href") or e.get("src")
                    for e in page.all("*[@href]") + page.all("*[@src]")
                ]
        for link in {urldefrag(urljoin(address, link)).url for link in links} - seen:
            # Of the endless combinations of facets, those of one value.
            if link.startswith("/") and not ("/items?" in link and link.count("=") > 2):
                seen.add(link)
                queue.append(link)
    assert len(seen) > 500
