"""publish, list, withdraw, verify and rebuild."""

import json
import os
import pty
import shutil
import subprocess
from contextlib import suppress
from datetime import date

import pytest
from rdflib import Graph

from lodserver.sample import RELEASES
from tests import support
from tests.support import LODSERVER, PREFIXES, client_of, run, serving, site_of, vocabulary

NOTE = ':a skos:prefLabel "A"@en ; skos:note [ rdf:value "one" ], [ rdf:value "two" ] .'


def listed(site):
    return [(id_, version, state) for id_, version, _, state in support.listed(site)]


def test_the_summary_says_what_was_detected(tmp_path):
    output = run("publish", RELEASES[-1], "--site", tmp_path / "new").stdout
    for part in (
        "garden 2.0",
        "Kitchen Garden Thesaurus",
        "http://example.org/garden",
        "2025-03-01",
    ):
        assert part in output
    for part in (
        "en, de",
        "publicdomain/zero",
        "61 concepts in use",
        "http://127.0.0.1:8000/garden",
    ):
        assert part in output


def test_a_terminal_shows_progress(tmp_path):
    ours, theirs = pty.openpty()
    command = [*LODSERVER, "publish", RELEASES[0], "--site", tmp_path]
    environment = os.environ | {"TERM": "xterm"}
    shown = b""
    with subprocess.Popen(command, stderr=theirs, stdout=subprocess.DEVNULL, env=environment):
        os.close(theirs)
        with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
            while piece := terminal.read(65536):
                shown += piece
    assert b"Reading garden-1.0.ttl" in shown
    assert b"100%" in shown


def test_real_vocabularies_are_recognised(stw_site, mixed):
    assert [version for _, version, _ in listed(stw_site)] == ["8.12", "9.04", "9.12", "9.18"]
    latest = mixed.get("/healthz").json["latest"]
    assert list(latest) == ["physh", "nwbib", "gemet", "yso", "dolce", "thesoz"]
    assert latest["thesoz"] == "0.93"
    for path in ("/subjects", "/thesoz", "/10.29172", "/onto/yso", "/concept/100"):
        assert mixed.get(path, follow_redirects=True).status_code == 200


def test_an_older_release_may_come_later(tmp_path):
    for file in (RELEASES[2], RELEASES[0], RELEASES[1]):
        run("publish", file, "--site", tmp_path)
    assert [row[1:] for row in listed(tmp_path)] == [
        ("1.0", "published"),
        ("1.1", "published"),
        ("2.0", "latest"),
    ]


def test_files_without_versions_form_one_release_of_today(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.ttl").write_text(
            f'{PREFIXES} :{name} skos:note _:n . _:n rdf:value "{name}" .'
        )
    run("publish", tmp_path / "a.ttl", tmp_path / "b.ttl", "--site", tmp_path, "--dataset", "x")
    assert listed(tmp_path) == [("x", date.today().isoformat(), "latest")]
    document = client_of(tmp_path).get("/v/version/latest/a/about.nt").text
    assert '"a"' in document
    assert '"b"' not in document


def test_the_same_content_in_another_syntax_changes_nothing(tmp_path):
    site = site_of(tmp_path, NOTE)
    before = (site / "data/archive/manifest.json").read_bytes()
    Graph().parse(tmp_path / "voc-1.ttl").serialize(tmp_path / "again.rdf", "xml")
    assert "nothing changed" in run("publish", tmp_path / "again.rdf", "--site", site).stdout
    assert (site / "data/archive/manifest.json").read_bytes() == before


def test_other_content_under_a_version_in_use_is_refused(tmp_path):
    site = site_of(tmp_path, NOTE)
    changed = vocabulary(tmp_path, NOTE.replace("two", "three"))
    message = run("publish", changed, "--site", site, status=1).stderr
    assert "--version" in message
    assert "lodserver withdraw 1 --dataset voc" in message
    run("withdraw", "1", "--dataset", "voc", "--site", site)
    run("publish", changed, "--site", site)
    assert "three" in client_of(site).get("/sparql?query=DESCRIBE+<http://example.org/v/a>").text
    assert listed(site) == [("voc", "1", "latest"), ("voc", "1", "withdrawn")]


def test_a_withdrawn_release_is_gone_until_it_is_published_again(tmp_path):
    site = site_of(tmp_path, NOTE, f'{NOTE} :b rdfs:label "B" .')
    run("withdraw", "2", "--site", site)
    client = client_of(site)
    assert client.get("/v/b").status_code == client.get("/v/version/2").status_code == 404
    for query in (
        'ASK { GRAPH ?g { ?s ?p "B" } }',
        "ASK { GRAPH <http://example.org/v/version/2> { ?s ?p ?o } }",
    ):
        assert client.get("/sparql", query_string={"query": query}).json["boolean"] is False
    (kept,) = site.glob("data/archive/voc/2-*/files/*")
    assert kept.read_bytes() == (tmp_path / "voc-2.ttl").read_bytes()
    run("publish", kept, "--site", site)
    assert client.get("/v/b").status_code == 303


def test_a_site_with_everything_withdrawn_still_answers(tmp_path):
    site = site_of(tmp_path, NOTE)
    run("withdraw", "voc", "1", "--site", site)
    client = client_of(site)
    for path in (
        "/",
        "/sparql",
        "/sparql?query=ASK{}",
        "/search?q=a",
        "/sitemap.xml",
        "/.well-known/void",
    ):
        assert client.get(path).status_code == 200


@pytest.mark.parametrize("option", ["--version", "--dataset", "--namespace"])
@pytest.mark.parametrize("value", ["../up", "a/b", "..", ""])
def test_names_cannot_leave_the_site(tmp_path, option, value):
    run("publish", RELEASES[0], "--site", tmp_path / "site", option, value, status=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["triples.nt.gz", "files/voc-1.ttl"])
def test_verify_names_a_damaged_archive(tmp_path, name):
    site = site_of(tmp_path, NOTE)
    assert "intact" in run("verify", "--site", site).stdout
    (file,) = site.glob(f"data/archive/voc/*/{name}")
    file.write_bytes(file.read_bytes()[:-1] + b"!")
    assert f"{file} is damaged" in run("verify", "--site", site, status=1).stderr


@pytest.mark.parametrize("pattern", ["releases/*/*/index.sqlite", "store/*.sst", "contents.json"])
def test_a_truncated_generation_is_named_at_start_and_rebuilt(tmp_path, pattern):
    site = site_of(tmp_path, NOTE)
    before = client_of(site).get("/v/version/1/a/about.ttl").data
    file = next(site.glob(f"data/generations/*/{pattern}"))
    os.truncate(file, 50)
    message = run("serve", "--site", site, "--port", 0, status=1).stderr
    assert file.name in message
    assert "lodserver rebuild" in message
    run("rebuild", "--site", site)
    assert client_of(site).get("/v/version/1/a/about.ttl").data == before


def test_the_archive_is_all_that_a_backup_needs(tmp_path, sample_site, sample):
    shutil.copytree(sample_site / "data/archive", tmp_path / "data/archive")
    path = "/garden/version/1.1/concept/1023/about.ttl"
    with serving("serve", "--site", tmp_path, "--workers", 1) as server:
        assert server.get(path).content == sample.get(path).data


@pytest.mark.parametrize(
    "command", [["list"], ["verify"], ["rebuild"], ["serve", "--port", 0], ["publish", RELEASES[0]]]
)
def test_a_newer_archive_is_refused_by_name(tmp_path, command):
    site = site_of(tmp_path, NOTE)
    manifest = site / "data/archive/manifest.json"
    manifest.write_text(json.dumps({"format": 7}))
    assert "archive format 7" in run(*command, "--site", site, status=1).stderr
    assert json.loads(manifest.read_text()) == {"format": 7}


def test_errors_of_use(tmp_path, sample_site, sample_server):
    assert "lodserver publish" in run("serve", "--site", tmp_path, "--port", 0, status=1).stderr
    assert "no such file" in run("publish", "none.ttl", "--site", tmp_path, status=1).stderr
    assert "1.0, 1.1, 2.0" in run("withdraw", "3", "--site", sample_site, status=1).stderr
    port = sample_server.url.rpartition(":")[2]
    assert "is in use" in run("serve", "--site", sample_site, "--port", port, status=1).stderr


def test_merging_unrelated_files_is_pointed_out_and_merging_versions_refused(tmp_path):
    files = [vocabulary(tmp_path, "", version) for version in ("2.0", "3")]
    merged = run("publish", RELEASES[-1], files[0], "--site", tmp_path / "a")
    assert "For two datasets" in merged.stderr
    refused = run("publish", RELEASES[-1], *files, "--site", tmp_path / "b", status=1)
    assert "neither one release nor a release each" in refused.stderr
