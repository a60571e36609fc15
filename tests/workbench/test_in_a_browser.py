"""The workbench in Chromium, from dropping a file to publishing it."""

import os
import re
import shlex
import shutil

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lodserver import api
from tests.support import INPUTS, listed, run, serving, shared
from tests.web.test_browser import WCAG

expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, tmp_path):
    """The first page of a workbench for the site `tmp_path / "site"`."""
    faults = []
    with (
        serving("workbench", "--site", tmp_path / "site") as server,
        browser.new_context(viewport={"width": 1400, "height": 900}) as context,
    ):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
        page.goto(server.url + "/")
        yield page
    assert not faults


def check(page, name):
    """The page passes axe. With SCREENSHOTS set to a folder, a picture of it is put there."""
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    if "SCREENSHOTS" in os.environ:
        page.screenshot(path=f"{os.environ['SCREENSHOTS']}/{name}.png")
    assert [found["id"] for found in Axe().run(page, options=WCAG).response["violations"]] == []


def drop(page, *files):
    """Each page must have loaded, since only its script notices a choice."""
    with page.expect_navigation():
        page.get_by_role("link", name="Your site").click()
    with page.expect_navigation():
        page.get_by_label("Files", exact=True).set_input_files(files)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, meanings):
    for column, meaning in meanings.items():
        page.locator("label", has_text=re.compile(rf"^{column}")).locator("select").select_option(
            label=meaning
        )


def test_a_hard_spreadsheet_is_published_by_clicking_and_its_next_release_at_once(page, tmp_path):
    file, site = shared("data/hard-tables/dfg-fachsystematik.xlsx"), tmp_path / "site"
    check(page, "first")
    drop(page, file)
    expect(page.locator("h1")).to_have_text(file.name)
    check(page, "guessed")
    for number, meaning in enumerate(
        ["4: code", "4: term", "3: code and term", "2: code and term", "1: code and term"]
    ):
        page.locator(f"[name='{number}.means']").select_option(label=f"Level {meaning}")
    expect(page.locator("#count")).to_have_text("Concepts: 281, at the top: 4")
    check(page, "corrected")
    page.reload()
    expect(page.locator("#count")).to_have_text("Concepts: 281, at the top: 4")
    press(page, "Review")
    expect(page.get_by_text("its first release")).to_be_visible()
    check(page, "review")
    page.get_by_role("link", name="whole site").click()
    page.get_by_role("combobox", name="Search").first.fill("Geotechnik")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Geotechnik, Wasserbau").first.click()
    expect(page.locator("h1")).to_contain_text("Geotechnik, Wasserbau")
    assert not site.exists()
    page.goto(page.url.partition("/site/")[0] + "/review")
    press(page, "Publish")
    expect(page.locator("h1")).to_have_text("Published")
    check(page, "published")
    with api.open_site(site) as opened:
        assert opened.release().concept("4.51").broader[0].endswith("/45")
    publish_the_next_release(page, file, tmp_path)


def publish_the_next_release(page, file, tmp_path):
    book = openpyxl.load_workbook(file)
    book.active["B2"] = "Urgeschichte"
    book.save(tmp_path / "next-year.xlsx")
    drop(page, tmp_path / "next-year.xlsx")
    expect(page.locator("#count")).to_have_text("Concepts: 281, at the top: 4")
    press(page, "Review")
    expect(page.get_by_text("Changed preferred labels: 1")).to_be_visible()
    press(page, "Publish")
    expect(page.locator("h1")).to_have_text("Published")
    assert len(listed(tmp_path / "site")) == 2

    with page.expect_download() as download:
        page.get_by_role("link", name="next-year.recipe.toml").click()
    shutil.copy(download.value.path(), tmp_path / "next-year.recipe.toml")
    _, _, name, *options = shlex.split(page.locator("#command").inner_text())
    assert "nothing changed" in run("publish", tmp_path / name, *options).stdout
    page.get_by_role("link", name="Your site").click()
    check(page, "site")


def test_a_release_shows_its_changes_before_it_is_published(page, tmp_path):
    old, new = sorted(shared("data/stw").glob("stw-*"))[:2]
    run("publish", old, "--site", tmp_path / "site")
    drop(page, new)
    expect(page.get_by_role("heading", name="Changes since")).to_be_visible()
    expect(page.locator(".changes summary").first).to_contain_text("De")
    expect(page.locator(".changes summary", has_text="Added:")).to_be_visible()
    check(page, "changes")
    assert len(listed(tmp_path / "site")) == 1


def test_a_dropped_file_that_is_broken_names_its_line(page):
    text = "@prefix : <http://example.org/> .\n:a :b :c .\n:a :b <b>oops :d .\n"
    transfer = page.evaluate_handle(
        "text => { const t = new DataTransfer(); t.items.add(new File([text], '<i>.ttl')); return t }",
        text,
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})
    expect(page.get_by_role("alert")).to_contain_text("<i>.ttl, line 3")
    check(page, "broken")


def test_relations_marks_and_a_faulty_setting(page):
    drop(page, INPUTS / "recipes/relation-rows.csv")
    choose(page, {"A ID": "Leave out", "B Termo": "Term", "C Tipo_Relacao": "Kind of relation"})
    choose(page, {"D Termo_Relacionado": "Other term of the relation"})
    expect(page.locator("td.fault").first).to_contain_text("'TE' is not in the recipe")
    check(page, "faults")
    choose(page, {"TE": "Children", "TG": "Parent", "TR": "Related terms", "UP": "Synonyms"})
    expect(page.locator("#count")).to_have_text("Concepts: 3, at the top: 1")
    expect(page.locator("#row-3 .merged")).to_contain_text("One concept with row 2")
    expect(page.locator("td.unused")).to_have_count(6)
    page.get_by_label("What the IRIs start with").fill("no IRI")
    page.keyboard.press("Tab")
    expect(page.locator("#result .fault")).to_contain_text("must be a full IRI")
    expect(page.get_by_label("Title").first).to_be_focused()
    page.reload()
    expect(page.get_by_label("What the IRIs start with")).to_have_value("no IRI")
    expect(page.get_by_role("combobox", name="TG", exact=True)).to_have_value("broader")


def test_a_spreadsheet_is_published_on_a_phone(page, tmp_path):
    file = tmp_path / "terms.csv"
    file.write_text("id,term@en,broader\np1,Plants,\np2,Trees,Plants\n")
    page.set_viewport_size({"width": 390, "height": 800})
    drop(page, file)
    for button in ("Review", "Publish"):
        expect(page.get_by_role("button", name=button, exact=True)).to_be_visible()
        check(page, f"phone-{button}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        press(page, button)
    expect(page.get_by_role("heading", name="Published")).to_be_visible()
