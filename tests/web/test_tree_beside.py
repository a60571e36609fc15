"""The hierarchy beside a concept's page, in Chromium."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.support import run, serving, site_of

WIDE = {"width": 1400, "height": 800}
SMALL = """
:top a skos:Concept ; skos:prefLabel "Top"@en . :other a skos:Concept ; skos:prefLabel "Other"@en .
:mid a skos:Concept ; skos:prefLabel "Middle"@en ; skos:broader :top .
:leaf a skos:Concept ; skos:prefLabel "Leaf"@en ; skos:broader :mid ; skos:related :top .
"""
SIBLINGS = "".join(
    f':c{n} a skos:Concept ; skos:prefLabel "Child {n}"@en ; skos:broader :other .\n'
    for n in range(5000)
)


def address(name):
    return f"/v/version/latest/{name}/about.en.html"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    site = site_of(tmp_path_factory.mktemp("beside"), SMALL + SIBLINGS)
    with serving("serve", "--site", site) as running:
        yield running


@pytest.fixture
def page(browser):
    with browser.new_context(viewport=WIDE) as context:
        yield context.new_page()


def current(page):
    return page.locator(".side-tree [aria-current=page]")


def test_it_is_open_at_the_concept_and_not_in_the_document(server, page):
    page.goto(server.url + address("leaf"))
    expect(current(page)).to_have_text("Leaf")
    assert current(page).bounding_box()["x"] < page.locator("h1").bounding_box()["x"]
    assert "Other" not in server.get(address("leaf")).text


def test_it_works_by_keyboard(server, page):
    page.goto(server.url + address("top"))
    current(page).focus()
    page.keyboard.press("ArrowRight")
    expect(
        page.locator(".side-tree").get_by_role("link", name="Middle", exact=True)
    ).to_be_visible()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Middle")
    expect(current(page)).to_be_focused()
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".side-tree :focus")).to_have_text("Top")


def test_it_keeps_its_place_among_thousands_of_siblings(server, page):
    page.goto(server.url + address("c4321"))
    expect(current(page)).to_be_in_viewport()
    neighbour = page.locator(f".side-tree a[href='{address('c4323')}']")
    place = neighbour.bounding_box()
    neighbour.click()
    expect(current(page)).to_have_text("Child 4323")
    assert current(page).bounding_box()["y"] == pytest.approx(place["y"], abs=2)


@pytest.mark.parametrize(
    "options",
    [{"viewport": WIDE, "java_script_enabled": False}, {"viewport": {"width": 390, "height": 800}}],
)
def test_without_javascript_or_room_the_link_remains(server, browser, options):
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.goto(server.url + address("leaf"), wait_until="networkidle")
        expect(page.get_by_role("link", name="Show in the hierarchy")).to_be_visible()
        expect(page.locator(".side-tree .tree")).to_have_count(0)


def test_it_works_in_a_static_export(tmp_path, page):
    run("export", tmp_path / "www", "--site", site_of(tmp_path, SMALL))
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "www")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as files:
        threading.Thread(target=files.serve_forever).start()
        try:
            page.goto(f"http://127.0.0.1:{files.server_port}{address('leaf')}")
            expect(current(page)).to_have_text("Leaf")
        finally:
            files.shutdown()
