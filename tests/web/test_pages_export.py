"""From a repository to a site on a plain host, with Apache in the part of w3id.org."""

import gzip
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from html import unescape
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import owlready2
import pytest
import rdflib
import requests
from playwright.sync_api import expect
from rdflib.namespace import SKOS
from ruamel.yaml import YAML

from lodserver.publish.workflows import FILES
from lodserver.sample import RELEASES
from lodserver.web.export import pages
from tests import servers
from tests.publish.repositories import commit, git
from tests.support import run, shared
from tests.web.test_browser import check, open_page  # noqa: F401

BIN = Path(sys.executable).parent
TABLE = "Nr,Term,Begriff,Synonym,Parent\n1,Plants,Pflanzen,Flora,\n2,Oak trees,Eichenbäume,,1\n"
COLUMNS = '[[table]]\n[table.columns]\nNr = "id"\nTerm = "prefLabel@en"\nBegriff = "prefLabel@de"\nSynonym = "altLabel@en"\nParent = "broader"\n'


def ontology(w3id, version, classes):
    return f"""@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix : <{w3id}/onto#> .
    <{w3id}/onto> a owl:Ontology ; owl:versionIRI <{w3id}/onto/{version}> .
    {" ".join(f":{name} a owl:Class ." for name in classes)}"""


def run_job(clone, forge, job, **variables):
    """Runs the commands of a workflow's job, but for the one that installs lodserver."""
    document = YAML(typ="safe").load(clone / FILES[forge])
    if forge == "github":
        scripts = [step["run"] for step in document["jobs"][job]["steps"] if "run" in step][1:]
    else:
        scripts = document[job]["script"]
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"} | variables
    for script in scripts:
        subprocess.run(["bash", "-e", "-c", script], cwd=clone, env=environment, check=True)


@pytest.fixture(scope="module")
def hosted():
    """A repository with an ontology and a spreadsheet, published by its own workflow."""
    folder = Path(tempfile.mkdtemp())  # Apache's user may not enter pytest's own folder.
    folder.chmod(0o755)
    ports = servers.free_port(), servers.free_port()
    w3id, site = f"http://127.0.0.1:{ports[0]}/ours", f"http://127.0.0.1:{ports[1]}/repo"
    repo = folder / "repo"
    recipe = f'format = 1\nbase = "{w3id}/plants/"\nlanguage = "en"\n{COLUMNS}'
    first = {"v/onto.ttl": ontology(w3id, "1.0", "AB"), "v/plants.recipe.toml": recipe}
    commit(repo, "2020-01-01", first | {"v/plants.csv": f"{TABLE}3,Gone,Weg,,\n"}, "v1")
    second = {"v/onto.ttl": ontology(w3id, "2.0", "ABC"), "v/plants.csv": TABLE}
    commit(repo, "2020-02-01", second, "v2")
    run("init", repo / "v", "--for", "github", "--base-url", site, "--install", "a.whl")
    commit(repo, "2020-03-01", {})
    git(folder, "clone", repo, "clone")
    run_job(folder / "clone", "github", "publish")
    shutil.copytree(folder / "clone/public", folder / "host/repo")
    (folder / "w3id/ours").mkdir(parents=True)
    shutil.copy(folder / "host/repo/_server/w3id.htaccess", folder / "w3id/ours/.htaccess")
    root = (
        f"DocumentRoot {folder}/w3id\n<Directory {folder}/w3id>\nAllowOverride All\n</Directory>\n"
    )
    host = [
        sys.executable,
        "-m",
        "http.server",
        "-b",
        "127.0.0.1",
        "-d",
        folder / "host",
        str(ports[1]),
    ]
    with ExitStack() as stack:
        for name in ("a", "b"):
            (folder / name).mkdir()
        stack.enter_context(servers.apache(folder / "a", root, ports[0]))
        stack.enter_context(servers.running(host, ports[1], folder / "b"))
        yield SimpleNamespace(folder=folder, w3id=w3id, site=site, files=folder / "host/repo")
    shutil.rmtree(folder)


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def dead_links(folder, site):
    """The addresses in the site that its files name, and that have no file."""
    prefix, dead = urlsplit(site).path, set()
    for content in contents(folder).values():
        text = content.decode(errors="ignore")
        addresses = re.findall(r'(?:href|src|action|data-indexes)="(/[^"]*)"', text)
        if "RewriteEngine" not in text:
            addresses += [
                prefix + rest for rest in re.findall(rf'{re.escape(site)}(/[^\s"<>]*)', text)
            ]
        for address in " ".join(addresses).split():
            path = folder / unquote(urlsplit(unescape(address)).path).removeprefix(prefix).lstrip(
                "/"
            )
            if not path.is_file() and not (path / "index.html").is_file():
                dead.add(address)
    return dead


def test_nothing_leads_to_what_is_not_there(hosted):
    assert dead_links(hosted.files, hosted.site) == set()
    files = contents(hosted.files)
    for name, content in files.items():
        assert "_static" in name.parts or not re.search(rb"sparqlEndpoint|/sparql/", content), name
    assert {Path(".nojekyll"), Path("ours/plants/version/feed.atom")} <= files.keys()
    assert b"Gone" in files[Path("ours/plants/version/1/delta/2/changes.csv")]
    assert not (hosted.files / "ours/plants/version/1/2").exists()


def test_another_clone_gives_the_same_bytes(hosted):
    git(hosted.folder, "clone", "repo", "another")
    run_job(hosted.folder / "another", "github", "publish", TZ="Pacific/Kiritimati")
    assert contents(hosted.folder / "another/public") == contents(hosted.files)


@pytest.mark.parametrize(
    ("path", "headers", "target"),
    [
        ("plants/2", {"Accept": "text/html", "Accept-Language": "fr,de-CH;q=0.8,en;q=0.5"}, "plants/version/latest/2/about.de.html"),
        ("plants/2", {"Accept": "text/html;q=0.1, text/turtle"}, "plants/version/latest/2/about.ttl"),
        ("plants/3", {"Accept": "application/ld+json;q=0.9, */*;q=0.1"}, "plants/version/latest/3/about.jsonld"),
        ("onto", {"Accept": "text/turtle;q=0, */*"}, "onto/version/latest/about.rdf"),
        ("onto/1.0", {"Accept": "text/turtle"}, "onto/version/1.0/about.ttl"),
        ("plants/version/1", {"Accept": "text/turtle"}, "plants/version/1/index.ttl"),
    ],
)  # fmt: skip
def test_w3id_negotiates(hosted, path, headers, target):
    answer = requests.get(f"{hosted.w3id}/{path}", headers=headers, timeout=30)
    (redirect,) = answer.history
    assert (redirect.status_code, answer.status_code) == (303, 200)
    assert answer.url == f"{hosted.site}/ours/{target}"
    assert redirect.headers["Access-Control-Allow-Origin"] == "*"


def test_rdflib_and_owlready2_follow_the_iris(hosted):
    oak = rdflib.URIRef(f"{hosted.w3id}/plants/2")
    assert rdflib.Graph().parse(oak).value(oak, SKOS.broader) == rdflib.URIRef(oak[:-1] + "1")
    for iri, names in ((f"{hosted.w3id}/onto", "ABC"), (f"{hosted.w3id}/onto/1.0", "AB")):
        world = owlready2.World()
        assert (
            "".join(sorted(one.name for one in world.get_ontology(iri).load().classes())) == names
        )
        world.close()


def test_a_browser_finds_its_way_and_searches(hosted, open_page):  # noqa: F811
    page = open_page(locale="de-AT")
    page.goto(f"{hosted.site}/ours/plants/1")
    expect(page.locator("h1")).to_have_text("Pflanzen")
    assert not page.evaluate("performance.getEntries().some(one => one.name.endsWith('.json'))")
    page.get_by_role("combobox").fill("baeume")
    page.get_by_role("option", name="Eichenbäume").click()
    expect(page.locator("h1")).to_have_text("Eichenbäume")
    page.goto(f"{hosted.site}/ours/onto#B")
    page.wait_for_url(re.compile("/onto/version/latest/.*B"))
    page.goto(f"{hosted.site}/404.html")
    page.get_by_role("combobox").fill("flora")
    page.keyboard.press("Enter")
    expect(page.locator(".results li")).to_have_text(["Flora → Plants"])
    check(page, page.url)


@pytest.mark.parametrize("forge", FILES)
def test_a_workflow_is_valid_and_summarises_a_pull_request(tmp_path, forge):
    repo, name = tmp_path / "repo", "our 'garden'.ttl"
    commit(repo, "2020-01-01", {name: RELEASES[0].read_text()})
    git(repo, "remote", "add", "origin", f"git@{forge}.com:Library/garden.git")
    assert "--install" in run("init", repo / name, status=2).stderr
    said = run("init", repo / name, "--install", "git+https://example.org/lodserver@v1").stdout
    assert f"https://library.{forge}.io/garden" in (repo / "lodserver.toml").read_text()
    assert (
        "commits" in said
        and "there already" in run("init", repo, "--install", "a", status=1).stderr
    )
    schema = {"github": "vendor.github-workflows", "gitlab": "vendor.gitlab-ci"}[forge]
    subprocess.run(
        [BIN / "check-jsonschema", "--builtin-schema", schema, repo / FILES[forge]], check=True
    )
    base = git(repo, "rev-parse", "HEAD")
    commit(repo, "2020-01-02", {name: RELEASES[1].read_text()})
    variables = {"BASE": base, "CI_MERGE_REQUEST_DIFF_BASE_SHA": base}
    run_job(
        repo, forge, "check", GITHUB_STEP_SUMMARY="summary.md", TMPDIR=str(tmp_path), **variables
    )
    summary = (repo / "summary.md").read_text()
    assert "<summary>Added: " in summary and "## Findings" in summary
    run_job(repo, forge, "publish" if forge == "github" else "pages")
    assert dead_links(repo / "public", f"https://library.{forge}.io/garden") == set()


def test_the_releases_of_a_real_repository(tmp_path):
    repo = tmp_path / "repo"
    for month, file in enumerate(sorted(shared("data/physh").glob("*.ttl")), 1):
        commit(repo, f"2024-0{month}-01", {"physh.ttl": file.read_text()}, f"v{file.stem[6:]}")
    run("publish", repo / "physh.ttl", "--from-git", "tags", "--site", tmp_path)
    assert (
        "base_url"
        in run("export", tmp_path / "www", "--for", "pages", "--site", tmp_path, status=1).stderr
    )
    (tmp_path / "lodserver.toml").write_text('base_url = "https://example.org/physh"')
    run("export", tmp_path / "www", "--for", "pages", "--site", tmp_path)
    assert list(tmp_path.glob("www/*/version/2.6.0/delta/2.7.0/index.en.html"))
    assert len((tmp_path / "www/_server/w3id.htaccess").read_text().splitlines()) <= 35
    (index,) = tmp_path.glob("www/*/version/latest/search-en.json")
    assert (
        b"Quantum optics" in index.read_bytes() and len(gzip.compress(index.read_bytes())) < 10**6
    )


def test_too_large_an_export_is_warned_of_and_the_other_names_no_endpoint(tmp_path, monkeypatch):
    run("publish", *RELEASES[:2], "--site", tmp_path)
    (tmp_path / "lodserver.toml").write_text('base_url = "https://pages.example"')
    monkeypatch.setattr(pages, "LIMIT", 1000)
    assert (
        "takes at most"
        in run("export", tmp_path / "a", "--for", "pages", "--site", tmp_path).stderr
    )
    run("export", tmp_path / "b", "--version", "1.0", "--site", tmp_path)
    assert dead_links(tmp_path / "b", "https://pages.example") == set()
    assert not any(b"sparqlEndpoint" in content for content in contents(tmp_path / "b").values())


@pytest.mark.parametrize(
    ("name", "ignored"), [("v/a.ttl", ["/data/", "/public/"]), ("data/a.ttl", ["/public/"])]
)
def test_init_keeps_what_is_built_out_of_git_and_refuses_a_local_wheel(tmp_path, name, ignored):
    repo, wheel = tmp_path / "repo", tmp_path / "a.whl"
    commit(repo, "2020-01-01", {name: RELEASES[0].read_text(), ".gitignore": "*.bak"})
    wheel.touch()
    init = [
        "init",
        repo / name,
        "--for",
        "github",
        "--base-url",
        "https://example.org/",
        "--install",
    ]
    assert "cannot reach" in run(*init, wheel, status=2).stderr
    run(*init, wheel.name)
    assert (repo / ".gitignore").read_text().splitlines() == ["*.bak", *ignored]
