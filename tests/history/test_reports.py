"""lodserver diff, and the same reports on the web."""

import csv
import io
import json

import pytest

from lodserver.history.comparison import REPORTS
from tests.parsing import Page, source
from tests.support import EX, ROOT, client_of, run, shared, site_of, vocabulary

DESCRIPTOR = "http://zbw.eu/namespaces/zbw-extensions/Descriptor"
DELTA = "/stw/version/8.12/delta/9.04"


def diff(*arguments):
    return json.loads(run("diff", *arguments, "--format", "json").stdout)


def changes(folder, old, new):
    found = diff(vocabulary(folder, old, "1"), vocabulary(folder, new, "2"))
    assert tuple(found) == REPORTS
    return json.loads(
        json.dumps({name: rows for name, rows in found.items() if rows}).replace(EX, "")
    )


def concept(name, more=""):
    return f':{name} a skos:Concept ; skos:prefLabel "{name.upper()}"@en ; {more} . '


def retired(name, successor):
    return f':{name} a skos:Concept ; rdfs:label "{name.upper()}"@en ; owl:deprecated true ; dct:isReplacedBy :{successor} . '


@pytest.fixture(scope="module")
def stw_reports():
    files = (shared(f"data/stw/stw-{version}.ttl") for version in ("8.12", "9.04"))
    return diff(*files, "--type", DESCRIPTOR, "--lang", "en")


def test_the_known_answers_for_stw(stw_reports):
    assert [len(stw_reports[name]) for name in REPORTS[:4]] == [299, 368, 1, 542]
    replaced = {e["pref_label"]: e["replaced_by_label"] for e in stw_reports["deprecated"]}
    assert replaced["Asset accumulation"] == ["Saving incentives"]
    assert replaced["Consumption statistics"] == ["Household survey"]
    assert replaced["Household expenditure"] == ["Private consumption"]
    assert replaced["Right of use"] == ["Industrial property rights"]
    splits = {(e["label"], e["from_label"], e["to_label"]) for e in stw_reports["splits"]}
    assert ("Confidence interval", "Estimation theory", "Interval estimation") in splits


def test_the_web_gives_what_the_command_does(stw, stw_reports):
    parameters = {"type": DESCRIPTOR, "lang": "en"}
    assert stw.get(f"{DELTA}/changes.json", query_string=parameters).json == stw_reports
    rows = list(
        csv.DictReader(io.StringIO(stw.get(f"{DELTA}/changes.csv", query_string=parameters).text))
    )
    assert len(rows) == sum(map(len, stw_reports.values()))


def test_a_release_written_anew_shows_nothing(tmp_path):
    original = shared("data/stw/stw-9.04.ttl")
    source(original).serialize(tmp_path / "again.nt", "nt", encoding="utf-8")
    assert not any(diff(original, tmp_path / "again.nt").values())


@pytest.mark.parametrize(
    ("old", "new", "report", "expected"),
    [
        ("", concept("a"), "added", {"uri": "a"}),
        (concept("a"), "", "deleted", {"uri": "a"}),
        (concept("a"), retired("a", "k"), "deprecated", {"replaced_by": ["k"]}),
        (concept("a"), concept("a").replace('"A"', '"Z"'), "changed_pref_labels", {"old": "A", "new": "Z"}),
        (concept("a", 'skos:notation "007"^^xsd:integer'), concept("a", 'skos:notation "7"^^xsd:integer'), "changed_notations", {"old": "007", "new": "7"}),
        (concept("a"), concept("a", 'skosxl:altLabel [ skosxl:literalForm "x"@en ]'), "added_labels", {"label": "x"}),
        (concept("a", 'skos:altLabel "x"'), concept("a"), "deleted_labels", {"label": "x"}),
        (concept("a"), concept("a") + concept("b", "skos:narrower :a"), "added_broader", {"uri": "a", "broader": "b", "new_broader": True}),
        (concept("a", "skos:broader :b") + concept("b", "skos:broader :k"), concept("a", "skos:broader :k"), "added_narrower", {"uri": "k", "narrower": "a", "removed_intermediate": ["b"]}),
        (concept("a", "skos:broader :k"), concept("a"), "deleted_broader", {"broader": "k"}),
        (concept("a", 'skos:altLabel "x"') + concept("b"), concept("a") + concept("b", 'skos:altLabel "x"'), "moved_labels", {"label": "x", "from": "a", "to": "b"}),
        (concept("a", 'skos:altLabel "B"@en'), concept("a") + concept("b"), "splits", {"from": "a", "to": "b"}),
        (concept("a", 'skos:altLabel "x"') + concept("b"), retired("a", "k") + concept("b", 'skos:altLabel "x"'), "partial_merges", {"to": "b", "replaced_by": ["k"]}),
        (concept("a", 'skos:note [ rdf:value "x" ]'), concept("a", 'skos:note [ rdf:value "y" ]'), "changed_notes", {"old": "x", "new": "y"}),
        (concept("a"), concept("a", "skos:exactMatch <urn:x>"), "changed_mappings", {"change": "added", "target": "urn:x"}),
    ],
)  # fmt: skip
def test_each_report(tmp_path, old, new, report, expected):
    (entry,) = changes(tmp_path, old + concept("k"), new + concept("k"))[report]
    assert expected.items() <= entry.items()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            concept("a", 'skos:altLabel "x"@en'),
            concept("a", 'skosxl:altLabel [ skosxl:literalForm "x"@en ]'),
        ),
        (
            concept("a", "skos:broader :b") + concept("b"),
            concept("a") + concept("b", "skos:narrower :a"),
        ),
        (concept("a", 'skos:note "x"'), concept("a", 'skos:note [ rdf:value "x" ]')),
        (concept("a", "skos:related :b") + concept("b"), concept("a") + concept("b", "skos:related :a")),
    ],
)  # fmt: skip
def test_another_way_to_say_the_same_is_only_in_the_last_report(tmp_path, old, new):
    assert list(changes(tmp_path, old, new)) == ["changed_header", "other_changes"]


def test_blank_nodes_that_are_numbered_anew_are_no_change(tmp_path):
    note = concept("a", 'skos:note [ rdf:value "x" ]')
    assert list(changes(tmp_path, note, ": :p [] . " + note)) == ["changed_header"]


def test_releases_of_a_site_and_formulas(tmp_path):
    site = site_of(tmp_path, concept("a"), concept("a", 'skos:altLabel "=1+1"'))
    printed = run("diff", "1", "2", "--site", site, "--format", "csv").stdout
    for text in (printed, client_of(site).get("/v/version/1/delta/2/changes.csv").text):
        assert next(csv.DictReader(io.StringIO(text)))["label"] == "'=1+1"
    assert "added labels (1)" in run("diff", "1", "2", "--site", site).stdout


def test_report_pages_filter_and_link_to_both_releases(stw):
    page = Page(stw.get(f"{DELTA}?report=deprecated&type=Descriptor&q=asset+accum"))
    assert page.texts("td")[:2] == ["Asset accumulation", "Saving incentives"]
    assert [page.link(v).split("/")[3] for v in ("8.12", "9.04")] == ["8.12", "9.04"]
    last = Page(stw.get(f"{DELTA}?report=deprecated&type=Descriptor&page=4"))
    assert len(last.all("td[@class='versions']")) == 68


def test_a_bar_leads_down_a_level_and_then_to_its_report(stw_site, tmp_path):
    def bar(address, label):
        bars = Page(client.get(address)).all("{*}svg/{*}a[@aria-label]")
        return next(
            (b.get("href"), b.get("aria-label"))
            for b in bars
            if label in " ".join(b.get("aria-label").split())
        )

    (tmp_path / "data").symlink_to(stw_site / "data")
    (tmp_path / "lodserver.toml").write_bytes((ROOT / "config/stw/lodserver.toml").read_bytes())
    client = client_of(tmp_path)
    # As many as SPARQL counts below the categories whose notation starts with G.
    assert bar(DELTA, "G Geographic names, 8.12")[1].endswith(": 553")
    second_level, _ = bar(DELTA, "P Commodities, Deprecated")
    report, said = bar(second_level, ", Deprecated")
    listed = Page(client.get(f"{report}&type=Descriptor")).all("td[@class='versions']")
    assert len(listed) == int(said.rpartition(" ")[2]) > 0


def test_impact(tmp_path):
    old = "".join(map(concept, "abcdk")) + concept("s", 'skos:altLabel "N"@en')
    new = retired("a", "b") + retired("b", "k") + "".join(map(concept, "cnks"))
    table = tmp_path / "papers.csv"
    table.write_text(f"id,subjects\n1,{EX}a {EX}c\n2,{EX}a {EX}k\n3,{EX}s\n4,{EX}d\n5,{EX}c\n")
    files = (vocabulary(tmp_path, old, "1"), vocabulary(tmp_path, new, "2"))
    report = diff(*files, "--impact", table, "-o", tmp_path / "new.csv")
    assert {kind: n for kind, n in report["touched"].items() if n} == {
        "replaced": 2,
        "split": 1,
        "no successor": 1,
    }
    assert (tmp_path / "new.csv").read_text().replace(
        EX, ""
    ) == "id,subjects\n1,k c\n2,k\n3,s\n4,d\n5,c\n"
    review = csv.DictReader(io.StringIO((tmp_path / "new-review.csv").read_text()))
    assert {(row["document"], row["reason"]) for row in review} == {
        ("3", "split"),
        ("4", "no successor"),
    }


def test_impact_makes_only_the_safe_replacements(tmp_path):
    old = "".join(map(concept, ["c1", "c12", "two", "x", "y"]))
    new = retired("c1", "x") + retired("two", "x, :y") + "".join(map(concept, ["c12", "x", "y"]))
    table = tmp_path / "papers.csv"
    table.write_text(f"id,subjects\n1,{EX}c12 {EX}c1\n2,{EX}c1 {EX}c12 {EX}x\n3,{EX}two\n")
    files = (vocabulary(tmp_path, old, "1"), vocabulary(tmp_path, new, "2"))
    diff(*files, "--impact", table, "-o", tmp_path / "new.csv")
    rows = (tmp_path / "new.csv").read_text().replace(EX, "").splitlines()
    assert rows[1:] == ["1,c12 x", "2,c12 x", "3,two"]
    (doubt,) = csv.DictReader(io.StringIO((tmp_path / "new-review.csv").read_text()))
    assert (doubt["reason"], doubt["candidates"]) == ("several successors", f"{EX}x {EX}y")


def test_impact_as_csv_and_what_it_refuses(tmp_path):
    old, new = concept("a") + concept("b"), retired("a", "b") + concept("b")
    table = tmp_path / "papers.csv"
    table.write_text(f"id,subjects\n1,{EX}a\n")
    command = (
        "diff",
        vocabulary(tmp_path, old, "1"),
        vocabulary(tmp_path, new, "2"),
        "--impact",
        table,
    )
    printed = run(*command, "-o", tmp_path / "new.csv", "--format", "csv").stdout
    (row,) = csv.DictReader(io.StringIO(printed.removeprefix("\ufeff")))
    assert (row["documents"], row["change"], row["targets"]) == ("1", "replaced", f"{EX}b")
    assert "would overwrite" in run(*command, "-o", table, status=2).stderr
    assert "ending in .csv" in run(*command, "-o", tmp_path / "new.xlsx", status=2).stderr
    table.write_text("id,subjects\n1,Oaks\n")
    assert "full IRIs" in run(*command, "-o", tmp_path / "none.csv", status=1).stderr
    assert not (tmp_path / "none.csv").exists()
