"""What the workbench lets through, and what it does to a site."""

import io
import time
import tomllib
import zipfile

import pytest

from lodserver.convert.table.recipe.meanings import COLUMN_SETTINGS
from lodserver.convert.table.recipe.reading import SETTINGS, TABLE_SETTINGS
from lodserver.sample import RELEASES
from lodserver.site.folder import Site
from lodserver.workbench.app import create_workbench
from tests.parsing import Page
from tests.support import INPUTS, client_of, listed, run

TERMS = b"id,term\n1,<script>alert(1)</script>\n"


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "scratch").mkdir()
    return create_workbench(Site(tmp_path / "site"), tmp_path / "scratch", "s").test_client()


def get(bench, address):
    """The page, once its work is done."""
    while (response := bench.get(address, follow_redirects=True)).status_code == 202:
        time.sleep(0.05)
    return response


def drop(bench, files):
    data = {"files": [(io.BytesIO(content), name) for name, content in files.items()]}
    return bench.post("/s/drafts", data=data)


def submit(bench, address, **changes):
    """Sends a page's form as a browser would, and returns the page that follows."""
    page, form = Page(get(bench, address)), {}
    for control in page.all("input"):
        if control.get("type") != "checkbox" or control.get("checked") is not None:
            form[control.get("name")] = control.get("value", "on")
    for menu in page.all("select"):
        chosen = menu.findall(".//option[@selected]") or menu.findall(".//option")
        form[menu.get("name")] = chosen[0].get("value")
    form |= {area.get("name"): area.text or "" for area in page.all("textarea")}
    if changes.pop("publish", False):
        form["publish"] = page.all("button[@name='publish']")[0].get("value")
    return get(bench, bench.post(address, data=form | changes).location)


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/wrong/", {}),
        ("/s/", {"Host": "rebound.example"}),
        ("/s/", {"Host": "localhost.example"}),
        ("/s/", {"Origin": "http://localhost:9"}),
        ("/s/", {"Origin": "null"}),
    ],
)
def test_only_the_publishers_own_pages_get_in(bench, tmp_path, path, headers):
    assert bench.get(path, headers=headers).status_code == 403
    assert bench.post(f"{path}settings", data={"title": "X"}, headers=headers).status_code == 403
    assert not (tmp_path / "site").exists()
    tunnel = {"Host": "localhost:9", "Origin": "http://localhost:9"}
    assert bench.get("/s/", headers=tunnel).headers["Referrer-Policy"] == "same-origin"


def test_a_served_site_has_no_workbench(tmp_path):
    run("publish", RELEASES[0], "--site", tmp_path)
    assert client_of(tmp_path).post("/drafts").status_code in (404, 405)
    assert client_of(tmp_path).get("/static/workbench.js").status_code == 404


def test_names_lead_nowhere_else(bench, tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("../../../../c.csv", TERMS)
    names = ["../../../a.csv", f"{tmp_path}/b.csv", "..\\\\..\\\\d.csv", "x" * 300 + ".csv"]
    assert (
        drop(bench, dict.fromkeys(names, TERMS) | {"z.zip": packed.getvalue()}).status_code == 303
    )
    files = list(tmp_path.rglob("*.csv"))
    assert len(files) == 5 and all(tmp_path / "scratch/1/files" in path.parents for path in files)


def test_too_much_is_refused_with_the_limit(bench):
    too_large = {"CONTENT_LENGTH": "1000000001", "CONTENT_TYPE": "multipart/form-data; boundary=a"}
    response = bench.post("/s/drafts", environ_overrides=too_large)
    assert response.status_code == 413 and "1,000 MB and 5,000 files" in response.text


def test_text_stays_text_and_every_setting_has_a_control(bench):
    response = get(bench, drop(bench, {"<b>.csv": TERMS}).location)
    assert "<script>alert" not in response.text and "<b>.csv" not in response.text
    page = Page(response)
    assert "<script>alert(1)</script>" in page.texts("td")
    names = {control.get("name") for control in page.all("*[@name]")}
    wanted = {*SETTINGS, "prefixes", "namesakes"} | {f"0.{name}" for name in COLUMN_SETTINGS}
    wanted |= {f"table.{name}" for name in TABLE_SETTINGS}
    assert wanted - names == {"layout", "table.sheet"}  # Which this file leaves no choice of.


def test_tables_side_by_side(bench):
    address = drop(bench, {"a.csv": (INPUTS / "recipes/side-by-side.csv").read_bytes()}).location
    meanings = ["id", "prefLabel", "altLabel"]
    submit(
        bench, address, **{"table.cells": "A1:C"}, **{f"{n}.means": meanings[n] for n in range(3)}
    )
    submit(bench, address, action="add")
    page = submit(bench, f"{address}?table=1", **{f"{n + 4}.means": meanings[n] for n in range(3)})
    assert "Concepts: 8, at the top: 8" in page.text


def test_a_new_column_next_year_is_asked_for(bench):
    drop(bench, {"a.csv": TERMS})
    submit(bench, "/s/drafts/1/review", publish=True)
    address = drop(bench, {"a.csv": b"id,term,Colour\n1,Oak,red\n"}).location
    assert "is not in the recipe" in get(bench, "/s/drafts/2/review").text
    assert (
        "its first release"
        not in submit(bench, address, action="review", **{"2.means": "note"}).text
    )
    assert "Published" in submit(bench, "/s/drafts/2/review", publish=True).text


def test_corrections_are_reviewed_before_they_are_published(bench, tmp_path):
    review = drop(bench, {"garden.ttl": RELEASES[0].read_bytes()}).location
    assert Page(get(bench, review)).texts("dd/span")[1] == "guessed"
    assert "cannot be a version" in submit(bench, review, version="a b").text
    submit(bench, review, version="7")
    page = submit(bench, review, publish=True, dataset="yard")
    assert Page(page).texts("dd/span")[1] == "stated" and not (tmp_path / "site").exists()
    submit(bench, review, **{"title.yard": "Our yard"})
    page = Page(submit(bench, review, publish=True))
    assert "publish garden.ttl --version 7 --dataset yard --site" in page.texts("pre")[1]
    assert [row[:2] for row in listed(tmp_path / "site")] == [("yard", "7")]
    assert "Our yard" in client_of(tmp_path / "site").get("/").text


def test_a_folder_with_a_spreadsheet_beside_its_rdf(bench, tmp_path):
    files = {"all/garden.ttl": RELEASES[0].read_bytes(), "all/plants.csv": TERMS}
    review = drop(bench, files).location
    assert "left out plants.csv" in get(bench, review).text
    submit(bench, review, include="all/plants.csv")
    submit(bench, review, publish=True)
    assert [row[0] for row in listed(tmp_path / "site")] == ["garden", "plants"]


def test_the_trial_site_loads_nothing_into_a_store(bench, tmp_path):
    (tmp_path / "site").mkdir()
    settings = 'base_url = "https://example.org/x"\n[datasets.garden]\ngraph_store = "http://127.0.0.1:1/data"\n'
    (tmp_path / "site/lodserver.toml").write_text(settings)
    get(bench, drop(bench, {"garden.ttl": RELEASES[0].read_bytes()}).location)
    response = get(bench, "/s/drafts/1/site/garden")
    assert response.status_code == 200 and "/s/drafts/1/site/garden/version" in response.text


def test_settings_keep_their_comments_and_a_release_is_withdrawn(bench, tmp_path):
    site = tmp_path / "site"
    run("publish", *RELEASES[:2], "--site", site)
    (site / "lodserver.toml").write_text('# Ours\ntitle = "Old"  # short\n\n[cache]\nmax_mb = 9\n')
    bench.post("/s/settings", data={"title": 'The "new"', "base_url": "https://v.example"})
    bench.post("/s/settings", data={"dataset": "garden", "licence": "CC0"})
    refusal = bench.post("/s/settings", data={"title": "Lost", "base_url": "nowhere"})
    assert refusal.status_code == 400 and 'value="nowhere"' in refusal.text
    text = (site / "lodserver.toml").read_text()
    assert "# Ours" in text and "# short" in text
    assert tomllib.loads(text) == {"title": 'The "new"', "base_url": "https://v.example", "cache": {"max_mb": 9}, "datasets": {"garden": {"licence": "CC0"}}}  # fmt: skip
    bench.post("/s/withdraw", data={"dataset": "garden", "version": "1.1"})
    assert "withdrawn" in listed(site)[-1] and "Withdrawn" in bench.get("/s/").text


def test_it_speaks_the_browsers_language_where_it_can(bench):
    assert "Dateien hier ablegen" in bench.get("/s/", headers={"Accept-Language": "de-CH"}).text
    assert '<html lang="en"' in bench.get("/s/", headers={"Accept-Language": "ar"}).text


def test_a_new_column_with_a_known_heading_is_guessed(bench):
    drop(bench, {"a.csv": b"id,term\n1,Oak\n2,Quercus\n"})
    submit(bench, "/s/drafts/1/review", publish=True)
    address = drop(bench, {"a.csv": b"id,term,replaced by\n1,Oak,\n2,Quercus,Oak\n"}).location
    page = Page(get(bench, address))
    assert page.texts("select[@name='2.means']//option[@selected]") == ["Successor"]
    assert page.texts("span[@id='tag-2']") == ["guessed"]
    assert "Deprecated: 1" in Page(get(bench, "/s/drafts/2/review")).texts("summary")


def test_the_review_tells_of_stand_ins_unread_columns_and_a_publish_held_back(bench):
    address = drop(bench, {"a.csv": b"id,term,Colour\n1,Oak,red\n"}).location
    page = submit(bench, address, action="review", **{"2.means": "ignore"})
    assert "only a stand-in" in page.text and "of a.csv are left out: Colour" in page.text
    assert "Nothing is published yet" not in page.text
    page = submit(bench, "/s/drafts/1/review", publish=True, namespace="https://vocab.test/trees/")
    assert "Nothing is published yet" in page.text and "only a stand-in" not in page.text
