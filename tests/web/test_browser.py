"""The pages in Chromium."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support import case, serving

COMPOST = "/garden/version/latest/concept/1023/about.en.html"
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
SAMPLE_PAGES = [
    "/",
    "/garden",
    COMPOST,
    "/garden/version/1.0/concept/1023/about.de.html",
    "/garden/concept/1025",
    "/garden/version",
    "/garden/version/1.1",
    "/garden/version/latest/search?q=so",
    "/garden/version/latest/tree?uri=http://example.org/garden/concept/1026",
    "/garden/version/latest/index",
    "/garden/version/1.0/delta/2.0",
    "/garden/version/1.0/delta/2.0?report=moved_labels",
    "/garden/version/1.0/delta/2.0?report=other_changes",
    "/garden/version/latest/concept/1023/history",
    "/garden/version/latest/quality",
    "/garden/version/latest/usage",
    "/library/version/latest/items?period=2010",
    "/garden/nothing",
    "/api/garden/",
    "/sparql",
    "/sparql?query=SELECT+*+{?s+?p+?o}+LIMIT+20",
]


@pytest.fixture
def open_page(browser):
    """Pages that fail the test on a script error, a policy violation or a request to another host."""
    contexts, faults = [], []

    def open_(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
        page.route(
            lambda url: not url.startswith("http://127.0.0.1:"),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults


def check(page, address):
    page.goto(address)
    found = Axe().run(page, options=WCAG).response["violations"]
    assert not [(v["id"], [n["html"][:150] for n in v["nodes"][:3]]) for v in found], address
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address


@pytest.mark.parametrize(("scheme", "width"), [("light", 1200), ("dark", 360)])
def test_pages_are_accessible(open_page, demo_site, scheme, width):
    page = open_page(color_scheme=scheme, viewport={"width": width, "height": 800})
    with serving("serve", "--site", demo_site, "--workers", 1) as server:
        for path in SAMPLE_PAGES:
            check(page, server.url + path)


def test_awkward_pages(open_page, odd_site):
    page = open_page()
    with serving("serve", "--site", odd_site, "--workers", 1) as server:
        for name in (
            "markup",
            "untagged",
            "notes",
            "steps",
            "literals",
            "version/1/図書館/about.ar.html",
        ):
            check(page, f"{server.url}/odd/{name}")
            assert page.locator("#made").count() == 0
        page.goto(f"{server.url}/odd/terms#two")
        expect(page.locator("h1")).to_have_text("Hash two")


def test_the_uri_is_copied(open_page, sample_server):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(sample_server.url + COMPOST)
    page.get_by_role("button", name="Copy URI").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert (
        page.evaluate("navigator.clipboard.readText()") == "http://example.org/garden/concept/1023"
    )


def test_suggestions_by_keyboard(open_page, sample_server):
    page = open_page()
    page.goto(sample_server.url + COMPOST)
    box = page.get_by_role("combobox", name="Search")
    box.press_sequentially("glassh")
    expect(page.locator("#suggestions [role=option]")).to_have_text(["Glasshouses → Greenhouses"])
    assert not Axe().run(page, options=WCAG).response["violations"]
    box.press("Escape")
    expect(box).to_have_attribute("aria-expanded", "false")
    box.press("ArrowDown")
    expect(box).to_have_attribute("aria-activedescendant", "suggestion-0")
    box.press("Enter")
    expect(page.locator("h1")).to_have_text("Greenhouses")


@pytest.mark.parametrize("javascript", [True, False])
def test_the_tree_opens_branch_by_branch(open_page, sample_server, javascript):
    page = open_page(java_script_enabled=javascript)
    page.goto(f"{sample_server.url}/garden/version/latest/tree")
    for label in ("Plants", "Vegetables", "Legumes"):
        page.get_by_label(f"Below {label}", exact=True).click()
    expect(page.get_by_role("link", name="Peas")).to_be_visible()
    assert ("uri=" in page.url) != javascript


@pytest.mark.parametrize("javascript", [True, False])
def test_a_branch_keeps_to_its_scheme(open_page, javascript):
    with serving("serve", case("concept-in-two-schemes"), "--workers", 1) as server:
        page = open_page(java_script_enabled=javascript)
        page.goto(f"{server.url}/two/version/latest/tree")
        for label in ("Workshop list", "Tools"):
            page.get_by_label(f"Below {label}", exact=True).click()
        expect(page.get_by_role("link", name="Chisel")).to_be_visible()
        expect(page.get_by_role("link", name="Whisk")).to_have_count(0)


def test_the_editor_works_offline_and_links_to_pages(open_page, sample_server):
    page = open_page()
    page.goto(f"{sample_server.url}/sparql/garden")
    page.get_by_role("link", name="All concepts below one").click()
    link = page.locator(".tabPanel.active a.iri").first
    expect(link).to_have_attribute("href", re.compile("^/lookup"))
    page.locator(".tabPanel.active .CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.insert_text('SELECT ?l { ?c skos:altLabel "Ladybugs"@en ; skos:prefLabel ?l }')
    page.keyboard.press("Control+Enter")
    expect(page.locator(".tabPanel.active .yasr_results")).to_contain_text("Marienkäfer")


def test_queries_and_search_work_without_javascript(open_page, sample_server):
    page = open_page(java_script_enabled=False)
    page.goto(f"{sample_server.url}/sparql")
    page.get_by_label("Query", exact=True).fill('SELECT ?c { ?c skos:altLabel "Ladybugs"@en }')
    page.get_by_role("button", name="Run query").click()
    page.get_by_role("link", name="Ladybirds").click()
    page.get_by_role("searchbox").fill("pulses")
    page.keyboard.press("Enter")
    expect(page.locator(".results li")).to_contain_text("Pulses → Legumes")
