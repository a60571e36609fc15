"""Sets of mappings: publishing them, showing them, and keeping them true."""

import csv
import io
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
from rdflib.namespace import SKOS

from tests.parsing import page_at
from tests.support import INPUTS, client_of, listed, run, shared

CASES = INPUTS / "mappings"
SET = CASES / "tools-shop.sssom.tsv"
T, S = "https://id.example.org/tools/", "https://example.org/shop/"
WD = "http://www.wikidata.org/entity/"


def published(site, *files):
    output = ""
    for version, file in enumerate(files, 1):
        output = run("publish", file, "--site", site, "--version", version).output
    return output


def rows(client, address):
    return list(csv.reader(io.StringIO(client.get(f"{address}&output=csv").text)))[1:]


def mappings_in(site, dataset_path):
    text = client_of(site).get(f"{dataset_path}").text
    return set(rdflib.Graph().parse(data=text, format="turtle").subject_objects(SKOS.exactMatch))


@pytest.fixture(scope="module")
def with_set(tmp_path_factory):
    site = tmp_path_factory.mktemp("set") / "site"
    published(site, CASES / "tools-1.ttl", SET)
    return client_of(site)


def test_a_set_is_a_dataset_but_no_vocabulary(with_set):
    front = page_at(with_set, "/")
    assert front.texts("h2") == ["Tools"]
    assert with_set.get(front.link("tools-shop")).status_code == 200
    assert "Ring saws" not in page_at(with_set, "/search?q=saws").texts("a")


def test_a_page_shows_what_a_set_states(with_set):
    page = page_at(with_set, "/tools/version/latest/c3/about.en.html")
    assert page.row("example.org") == ["Ring saws Exact match · Source: tools-shop"]
    assert page.link("Ring saws") == f"{S}k2"
    assert "/tools/version/" in with_set.get("/tools/c3").location


def test_an_outside_iri_leads_to_its_concept(with_set):
    assert "/tools/version/latest/c3/" in with_set.get(f"/lookup?uri={S}k2").location
    for search in ("/search", "/tools/version/latest/search"):
        assert "Hoop saws" in page_at(with_set, f"{search}?q={S}k2").texts("a")
    assert rows(with_set, f"/api/tools/concepts?query={S}k2") == [[f"{T}c3", "Hoop saws"]]
    ((*_, target, label),) = rows(with_set, f"/api/tools/mappings?concept={S}k2")
    assert (target, label) == (f"{T}c3", "Hoop saws")


def test_another_vocabulary_states_them(tmp_path):
    published(tmp_path, CASES / "tools-1.ttl", CASES / "shop.ttl")
    client = client_of(tmp_path)
    page = page_at(client, "/tools/version/latest/c2/about.en.html")
    assert page.row("Shop") == ["Frame saws Exact match · Source: Shop"]
    assert page_at(client, page.link("Frame saws")).row("Tools") == ["Bow saws Exact match"]
    for name, column in (("synonyms", 0), ("expand", -1)):
        address = f"/api/tools/{name}?query=bow+saws"
        assert [row[column] for row in rows(client, address)] == ["Bow saws"]
        mapped = rows(client, f"{address}&mapped=true")
        assert [row[column] for row in mapped] == ["Bow saws", "Frame saws"]


@pytest.mark.parametrize("stating", [SET, CASES / "shop.ttl"], ids=lambda path: path.name)
def test_stale_mappings_are_named(tmp_path, stating):
    assert "Stale" not in published(tmp_path, CASES / "tools-1.ttl", stating)
    output = run("publish", CASES / "tools-2.ttl", "--site", tmp_path, "--version", "2").output
    assert "Stale mappings: 1" in output and f"<{S}k2>" in output and "deprecated" in output
    client = client_of(tmp_path)
    other = "/maps/1" if stating == SET else "/shop"
    for mount in ("/tools", other):
        assert "which is deprecated in" in client.get(f"{mount}/version/latest/quality").text
    assert "which is deprecated" not in client.get("/tools/version/1/quality").text


def test_a_set_has_releases_and_a_denial_is_no_triple(tmp_path):
    second = tmp_path / "second.sssom.tsv"
    lines = SET.read_text().splitlines()
    lines[-3:] = [f"{lines[-3]}\tpredicate_modifier", f"{lines[-2]}\tNot", f"{lines[-1]}\t"]
    second.write_text("\n".join(lines))
    site = tmp_path / "site"
    assert "give no triple: 1" in published(site, SET, second)
    assert [row[:2] for row in listed(site)] == [("tools-shop", "1"), ("tools-shop", "2")]
    assert len(mappings_in(site, "/maps/1/version/1/download/tools-shop.ttl")) == 1
    assert not mappings_in(site, "/maps/1/version/2/download/tools-shop.ttl")


def test_a_set_in_a_folder_stays_apart(tmp_path):
    (tmp_path / "v").mkdir()
    shutil.copy(SET, tmp_path / "v")
    shutil.copy(CASES / "tools-1.ttl", tmp_path / "v/tools.ttl")
    run("publish", tmp_path / "v", "--site", tmp_path / "site")
    assert sorted(row[0] for row in listed(tmp_path / "site")) == ["tools", "tools-shop"]


def test_a_set_that_a_spreadsheet_has_saved(tmp_path):
    lines = [line + "\t" * (5 - line.count("\t")) for line in SET.read_text().splitlines()]
    saved = tmp_path / "saved.txt"
    saved.write_text("\r\n".join(lines) + "\r\n  \r\n", "utf-16")
    assert "No changes." in run("diff", SET, saved).output


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("s:k1", "x:k1", "line 8: 'x:k1' has no prefix from curie_map"),
        ("# mapping_set_id", "# other", "the set has no IRI"),
        ("# license:", "# license: a:", "line 5: the metadata is not valid YAML"),
        ("object_id", "object", "there is no column object_id"),
    ],
)
def test_a_faulty_set(tmp_path, old, new, message):
    file = tmp_path / "bad.sssom.tsv"
    file.write_text(SET.read_text().replace(old, new))
    assert message in run("publish", file, "--site", tmp_path / "site", status=1).output


def test_public_sets(tmp_path):
    folder = shared("data/sssom")
    assert "No changes." in run("diff", *folder.glob("[ef]*.tsv")).output  # Beside, and inside.
    run("publish", folder / "mp-hp-exact-0.0.1.sssom.tsv", folder / "example1.sssom.tsv", "--site", tmp_path)  # fmt: skip
    assert len(listed(tmp_path)) == 2


def impact(file, new="tools-2.ttl"):
    run("diff", CASES / "tools-1.ttl", CASES / new, "--impact", file)


def test_a_set_is_mended(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ours.sssom.tsv").write_text(
        SET.read_text() + "t:c1\t\tskos:exactMatch\ts:k0\t\tsemapv:X\n"
    )
    impact("ours.sssom.tsv")
    text = Path("ours-updated.sssom.tsv").read_text()
    assert text.startswith(SET.read_text().partition("subject_id")[0])
    merged, untouched, split = (line.split("\t") for line in text.splitlines()[-3:])
    assert (*merged[:2], merged[-1]) == ("t:c2", "Bow saws", "t:c2 has replaced t:c3.")
    assert (untouched[0], untouched[-1]) == ("t:c2", "")
    assert (split[0], split[-1]) == ("t:c1", "REVIEW t:c1: split. Consider t:c4.")
    assert "line 9" in Path("ours-review.csv").read_text()


def test_mappings_in_rdf_are_mended(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    impact(CASES / "shop.ttl")
    graph = rdflib.Graph().parse("shop-updated.ttl")
    assert set(map(str, graph.objects(None, SKOS.exactMatch))) == {f"{T}c2"}
    assert len(graph) == len(rdflib.Graph().parse(CASES / "shop.ttl"))


def test_a_title_suggests_the_concept_that_has_its_label(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    impact(CASES / "papers.csv")
    review = csv.DictReader(io.StringIO(Path("papers-review.csv").read_text("utf-8-sig")))
    assert {row["document"]: row["suggested"] for row in review} == {"1": f"{T}c4", "2": ""}


def test_stw_with_wikidata(stw_site, tmp_path):
    site = tmp_path / "site"
    shutil.copytree(stw_site, site, ignore=shutil.ignore_patterns("prepared"))
    data = shared("data/stw-mappings")
    published(site, data / "wikidata-additions.ttl", data / "wikidata-labels.nt")
    client = client_of(site)
    assert len(page_at(client, "/").texts("h2")) == 1
    assert client.get("/stw/descriptor/12964-6").location.startswith("/stw/version/")
    page = page_at(client, "/stw/version/latest/descriptor/12964-6/about.en.html")
    assert page.row("Wikidata")[0].endswith("Source: wikidata-additions")
    assert not any(item.startswith("Q") for item in page.row("Wikidata"))
    assert "/descriptor/12964-6/" in client.get(f"/lookup?uri={WD}Q14373").location

    start = page_at(client, "/stw/version/latest/about.en.html")
    overview = page_at(client, start.link("Mappings"))
    file = tmp_path / "mappings-wikidata.sssom.tsv"
    file.write_bytes(client.get(overview.link(file.name)).data)
    subprocess.run([Path(sys.executable).with_name("sssom"), "validate", file], check=True)
    table = [line for line in file.read_text().splitlines() if not line.startswith("#")]
    stated = rdflib.Graph().parse(data / "wikidata-additions.ttl")
    assert len(table) > len(stated) * 0.95
    assert f"Wikidata {len(table) - 1:,}" in overview.texts("h2")
