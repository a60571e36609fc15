"""Where findings show: the output of `check` and `publish`, and the quality page."""

import json

import html5lib

from tests.quality.support import concepts, rule
from tests.support import EX, client_of, run, site_of, vocabulary

SOUND = concepts("ab") + ':b skos:broader :a . :a skos:prefLabel "Ah"@de .'
WITH_ERROR = SOUND + ":a skos:related :b ."


def orphans(count):
    return concepts(f"o{number:03}" for number in range(count))


def page(site, path="/v/version/latest/quality"):
    response = client_of(site).get(path, follow_redirects=True)
    assert response.status_code == 200
    return html5lib.parse(response.text, namespaceHTMLElements=False).find(".//main")


def sentences(main):
    return ["".join(item.itertext()) for item in main.findall("ul[@class='results']/li")]


def test_text_is_grouped_counted_and_labelled_with_errors_first(tmp_path):
    file = vocabulary(tmp_path, orphans(12) + WITH_ERROR)
    lines = run("check", file, "--lang", "de", status=1).stdout.splitlines()
    assert lines[:4] == [
        "Error: Related to a concept above it (S27): 1",
        f"  Label b <{EX}b> is related to Ah <{EX}a>, which is also above it.",
        "",
        "Warning: Not linked to any other concept (orphan): 12",
    ]
    assert lines[14:] == ["  … and 2 more. --all lists them.", "", "Errors: 1. Warnings: 12."]
    assert run("check", file, "--all", status=1).stdout.count("has no broader") == 12


def test_json_holds_every_finding_and_warnings_alone_exit_with_0(tmp_path):
    file = vocabulary(tmp_path, SOUND + orphans(12))
    report = json.loads(run("check", file, "--format", "json").stdout)
    (group,) = report.pop("checks")
    lacking = ["title", "description", "publisher", "licence"]
    assert report == {"errors": 0, "warnings": 12, "missing_metadata": lacking}
    assert [one["implicated"] for one in group.pop("findings")] == [
        [f"{EX}o{number:03}"] for number in range(12)
    ]
    assert group == {
        "check": "orphan",
        "severity": "warning",
        "title": "Not linked to any other concept",
        "count": 12,
    }


def test_bad_data_exits_with_1_and_bad_usage_with_2(tmp_path):
    file = vocabulary(tmp_path, ":a :b")
    assert f"{file}, line " in run("check", file, status=1).stderr
    assert "--format" in run("check", file, "--format", "xml", status=2).stderr


def test_publish_warns_and_the_page_links_to_the_concepts(tmp_path):
    site = tmp_path / "site"
    result = run("publish", vocabulary(tmp_path, WITH_ERROR), "--site", site)
    assert "error: Related to a concept above it: 1" in result.stderr
    main = page(site)
    assert sentences(main) == ["Label b is related to Label a, which is also above it."]
    linked = page(site, main.find("ul/li/a").get("href"))
    assert "".join(linked.find(".//h1").itertext()).strip() == "Label b"


def test_strict_refuses_errors_but_not_warnings(tmp_path):
    site = site_of(tmp_path, SOUND)
    options = ("--site", site, "--dataset", "voc", "--strict")
    refusal = run("publish", vocabulary(tmp_path, WITH_ERROR, "2"), *options, status=1).stderr
    assert "voc 2 was not published" in refusal
    assert client_of(site).get("/v/version/2/quality").status_code == 404
    assert "The checks found nothing." in "".join(page(site).itertext())
    run("publish", vocabulary(tmp_path, SOUND + orphans(1), "2"), *options)
    assert len(sentences(page(site))) == 1


def test_deletions_are_found_against_the_previous_release(tmp_path):
    site = site_of(tmp_path, concepts("abc"))
    second = vocabulary(tmp_path, concepts("a") + ":b owl:deprecated true .", "2")
    result = run("publish", second, "--site", site, "--dataset", "voc")
    assert "warning: Deleted instead of deprecated: 1" in result.stderr
    main = page(site)
    assert [text.split(".")[0] for text in sentences(main)] == [
        "Label c was in the previous release"
    ]
    assert "/version/1/" in main.find("ul/li/a").get("href")
    assert sentences(page(site, "/v/version/1/quality")) == []


def test_a_sites_rules_run_on_publish_and_changes_show_after_rebuild(tmp_path):
    above = "?other skos:broader ?one"
    rule(tmp_path / "site/rules", above, message='"<b>[1]</b> & [2]"')
    rule(tmp_path / "site/rules/another-dataset", above, message='"Not here"')
    site = site_of(tmp_path, SOUND)
    assert sentences(page(site)) == ["<b>Label a</b> & Label b"]
    (site / "rules/own.rq").unlink()
    rule(site / "rules/voc", above)
    run("rebuild", "--site", site)
    assert sentences(page(site)) == ["Label a is above Label b."]
    assert len(sentences(page(site, "/v/version/1/quality?check=rule:own"))) == 1


def test_many_findings_are_paged(tmp_path):
    site = site_of(tmp_path, SOUND + orphans(205))
    overview = page(site)
    assert len(sentences(overview)) == 10
    everything = overview.find("p/a").get("href")
    pages = [sentences(page(site, f"{everything}&page={number}")) for number in (1, 2)]
    assert [len(listed) for listed in pages] == [200, 5]
    assert len({*pages[0], *pages[1]}) == 205
