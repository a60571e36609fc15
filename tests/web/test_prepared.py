"""Prepared documents: the same answers as fresh ones, and no more than slower when they fail."""

import gzip
import shutil
import sqlite3
from contextlib import closing
from itertools import product
from types import SimpleNamespace

import pytest

from lodserver.progress import SILENT
from lodserver.sample import COLLECTION, RELEASES
from lodserver.site.folder import Site
from lodserver.web.prepared import filling
from tests.support import (
    EX,
    INPUTS,
    children,
    client_of,
    run,
    serving,
    site_of,
    vocabulary,
    wait_for,
)

CONCEPT = ':a skos:prefLabel "A"@en, "Ä"@de .'
PAGE = "/v/version/latest/a/about.en.html"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
ODD_IRIS = f"""{CONCEPT}
<{EX}Säge> skos:prefLabel "Säge"@de . <{EX}a%20b> skos:prefLabel "space"@en .
<{EX}doc#one> skos:prefLabel "one"@en . <{EX}about.ttl> skos:prefLabel "named like a file"@en .
<{EX}search> skos:prefLabel "named like a route"@en . <{EX}x?q=1> skos:prefLabel "query"@en .
:noxml <{EX}123> "no RDF/XML can say this" .
"""


def counting(site):
    """A client, and the list of the requests that reach Flask."""
    client, reached = client_of(site), []
    client.application.before_request(lambda: reached.append(1))
    return client, reached


def is_prepared(site, path=PAGE):
    client, reached = counting(site)
    assert client.get(path).status_code == 200
    return not reached


def store_of(site):
    (path,) = site.glob("data/prepared/*.sqlite")
    return path


def prepared_site(tmp_path, turtle=CONCEPT, config=""):
    site = site_of(tmp_path, turtle, config=config)
    run("prepare", "--site", site)
    return site


def without_store(site):
    ignored = shutil.ignore_patterns("prepared")
    return shutil.copytree(site, site.with_name("plain"), ignore=ignored)


def answer(client, path, **options):
    response = client.open(path, **options)
    return response.status, list(response.headers), response.data


@pytest.mark.parametrize(
    ("config", "prefix"),
    [
        ("", ""),
        ('base_url = "https://example.net/voc"', "/voc"),
        ('base_url = "https://example.net/voc"', ""),
    ],
)
def test_prepared_and_fresh_answers_are_the_same(tmp_path, config, prefix):
    site = site_of(tmp_path, CONCEPT, ODD_IRIS, config=config)
    fresh = client_of(without_store(site))
    run("prepare", "--site", site)
    prepared, reached = counting(site)
    names = [
        "",
        "/a",
        "/Säge",
        "/a%20b",
        "/a~2520b",
        "/doc",
        "/about.ttl",
        "/search",
        "/x",
        "/noxml",
        "/none",
    ]
    documents = [
        "about",
        "about.de.html",
        "about.ttl",
        "about.rdf",
        "about.jsonld",
        "about.nt?page=2",
    ]
    paths = [f"/v/version/{v}{n}/{d}" for v, n, d in product(("latest", "1"), names, documents)]
    wishes = [
        {},
        {"Accept": BROWSER, "Accept-Language": "de-AT, en;q=0.5", "Accept-Encoding": "gzip, br"},
        {"Accept": "application/rdf+xml, text/turtle;q=0.5", "Host": "other.example:8080"},
        {"Accept": 'application/ld+json; profile="http://www.w3.org/ns/json-ld#compacted"'},
        {"Accept": "text/n3", "Accept-Datetime": "Sat, 01 Jan 2000 00:00:00 GMT"},
        {"Accept": "image/png", "Host": "example.org:80"},
    ]
    asked = list(product([*paths, *(f"/v{name}" for name in names)], wishes))
    for path, headers in asked:
        assert answer(prepared, prefix + path, headers=headers) == answer(
            fresh, prefix + path, headers=headers
        ), (path, headers)
    assert len(asked) - len(reached) > 140


def test_conditions_head_and_repeats(tmp_path):
    site = prepared_site(tmp_path)
    fresh, (prepared, reached) = client_of(without_store(site)), counting(site)
    etag = fresh.get(PAGE).headers["ETag"]
    for _ in range(3):  # From the store, and then from memory.
        for options in (
            {"method": "HEAD"},
            {"headers": {"If-None-Match": etag}},
            {"headers": {"If-Match": '"other"'}},
            {"headers": {"Accept-Encoding": "gzip", "If-None-Match": etag}},
            {"base_url": "https://secure.example"},
        ):
            assert answer(prepared, PAGE, **options) == answer(fresh, PAGE, **options)
    packed = prepared.get(PAGE, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == fresh.get(PAGE).data and not reached
    below = {"base_url": "http://localhost/mounted"}
    assert answer(prepared, PAGE, **below) == answer(fresh, PAGE, **below)
    assert prepared.post(PAGE).status_code == 405


def test_stable_uris_are_prepared(tmp_path):
    client, reached = counting(prepared_site(tmp_path))
    for headers, name in (
        ({"Accept-Language": "de"}, "de.html"),
        ({"Accept": "text/turtle"}, "ttl"),
    ):
        assert client.get("/v/a", headers=headers).location.endswith(f"/about.{name}")
    assert not reached


def test_several_processes_prepare_what_one_does(tmp_path, monkeypatch):
    monkeypatch.setattr(filling, "_FEW_REQUESTS", 0)
    site = tmp_path / "site"
    run("publish", RELEASES[-1], "--site", site)
    run("publish", COLLECTION, "--site", site)
    stored = []
    for processes in (1, 2):
        shutil.rmtree(site / "data/prepared", ignore_errors=True)
        filling.prepare(Site(site), SILENT, processes)
        with closing(sqlite3.connect(store_of(site))) as connection:
            stored.append(sorted(connection.execute("SELECT * FROM answer")))
    assert stored[0] == stored[1] and len(stored[0]) > 1000


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("lodserver.toml", 'stylesheet = "own.css"\ntitle = "New"'),
        ("templates/footer.html", "New"),
        ("translations/en.po", 'msgid "All datasets"\nmsgstr "New"'),
        ("static/own.css", "a { color: red }"),
        ("", "a release"),
        ("", "a program"),
    ],
)
def test_a_store_is_valid_for_one_state_only(tmp_path, monkeypatch, name, text):
    site = site_of(tmp_path, CONCEPT, config='stylesheet = "own.css"')
    (site / "static").mkdir()
    (site / "static/own.css").write_text("")
    run("prepare", "--site", site)
    assert is_prepared(site)
    if name:
        (site / name).parent.mkdir(exist_ok=True)
        (site / name).write_text(text)
    elif text == "a release":
        run("publish", vocabulary(tmp_path, CONCEPT, "2"), "--site", site)
    else:
        monkeypatch.setattr("lodserver.web.prepared.validity.program_digest", lambda: "other")
    assert not is_prepared(site)
    run("prepare", "--site", site)
    assert is_prepared(site) and store_of(site)


@pytest.mark.parametrize("damage", ["no database", "cut short", "a byte in each body"])
def test_a_damaged_store_costs_only_speed(tmp_path, damage):
    site = prepared_site(tmp_path)
    expected, store = client_of(site).get(PAGE).data, store_of(site)
    sound = store.read_bytes()

    def spoil():
        if damage == "a byte in each body":
            store.write_bytes(sound.replace(b"\x1f\x8b\x08\x00", b"\x1f\x8b\x08\x01"))
        else:
            store.write_bytes(b"x" * len(sound) if damage == "no database" else sound[:20_000])

    spoil()
    assert client_of(site).get(PAGE, headers={"Accept-Encoding": "gzip"}).data[3] == 0
    spoil()
    assert client_of(site).get(PAGE).data == expected
    spoil()
    run("prepare", "--site", site)
    assert is_prepared(site)


def test_the_budget_goes_to_the_latest_pages_first(tmp_path):
    many = " ".join(f':c{n} skos:prefLabel "C{n}"@en, "K{n}"@de .' for n in range(300))
    site = site_of(tmp_path, many, config="[cache]\nprepared_mb = 2.5")
    assert "raise cache.prepared_mb" in run("prepare", "--site", site).output
    assert store_of(site).stat().st_size <= 2_500_000
    assert is_prepared(site, "/v/version/latest/c99/about.en.html")
    assert not is_prepared(site, "/v/version/1/c99/about.en.html")


def test_a_page_that_shows_the_host_is_made_for_each_request(tmp_path):
    site = site_of(tmp_path, CONCEPT)
    (site / "templates").mkdir()
    (site / "templates/base.html").write_text(
        '{% extends "standard/base.html" %}{% block notice %}At {{ visit.host }}{% endblock %}'
    )
    run("prepare", "--site", site)
    assert "At here.example" in client_of(site).get(PAGE, headers={"Host": "here.example"}).text


def test_a_copy_of_the_site_uses_the_store(tmp_path):
    replica = shutil.copytree(prepared_site(tmp_path), tmp_path / "replica")
    before = sorted(replica.rglob("*"))
    assert is_prepared(replica) and sorted(replica.rglob("*")) == before


def test_preparing_can_be_turned_off(tmp_path):
    site = site_of(tmp_path, CONCEPT, config="cache.prepared_mb = 0")
    assert "prepared_mb is 0" in run("prepare", "--site", site, status=1).output


def test_a_server_prepares_in_the_background_and_follows_changes(tmp_path):
    site = site_of(tmp_path, CONCEPT, config="metrics = true")

    def complete():
        return [path for path in site.glob("data/prepared/*.sqlite") if ".filling" not in path.name]

    with serving("serve", "--site", site, "--workers", 2) as server:
        (first,) = wait_for(complete, 120)
        wait_for(lambda: len(children(server.process.pid)) == 2)
        assert server.get(PAGE).status_code == 200
        assert 'cache="hit",status="200"} 1.0' in server.get("/metrics").text
        run(
            "publish", vocabulary(tmp_path, ':a skos:prefLabel "Changed"@en .', "2"), "--site", site
        )
        (second,) = wait_for(lambda: [path for path in complete() if path != first], 120)
        assert not first.exists() and "Changed" in server.get(PAGE).text
    made = second.stat().st_mtime_ns
    with serving("serve", "--site", site, "--workers", 1) as server:
        assert server.get("/v/version/2/a/about.ttl").status_code == 200
        assert 'cache="hit",status="200"} 1.0' in server.get("/metrics").text
    assert second.stat().st_mtime_ns == made


def test_a_page_that_shows_the_scheme_is_made_for_each_request(tmp_path):
    site = site_of(tmp_path, CONCEPT)
    (site / "templates").mkdir()
    shutil.copy(INPUTS / "faults/template-with-scheme.html", site / "templates/base.html")
    run("prepare", "--site", site)
    assert " https" in client_of(site).get(PAGE, base_url="https://localhost").text
    assert is_prepared(site, "/v/version/latest/a/about.ttl")


def test_preparing_leaves_room_for_the_next_publish(tmp_path, monkeypatch):
    many = " ".join(f':c{n} skos:prefLabel "C{n}"@en, "K{n}"@de .' for n in range(300))
    site = site_of(tmp_path, many)

    def used(folder):
        return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())

    generation = used(site / "data/generations")
    disk = used(site) + 2 * generation + 12_000_000
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=disk - used(site)))
    assert "free some space" in run("prepare", "--site", site).output
    assert disk - used(site) > 2 * generation + 4_000_000
    assert is_prepared(site, "/v/version/latest/c1/about.en.html")
