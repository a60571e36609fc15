"""A running server takes a new state whole or not at all, and says how it is."""

import os
import shutil
import signal

import pytest
import requests

from tests.support import (
    INPUTS,
    children,
    client_of,
    run,
    serving,
    site_of,
    vocabulary,
    wait_for,
)

PAGE = "/v/version/latest/a/about.en.html"
NOTICE = '{{% extends "standard/base.html" %}}{{% block notice %}}{}{{% endblock %}}'
BROKEN = {
    "syntax": "{% if %}",
    "name": NOTICE.format("{{ setings.title }}"),
    "include": NOTICE.format('{% include "nowhere.html" %}'),
    "encoding": b"Gr\xf6\xdfe",
}


@pytest.fixture
def site(tmp_path):
    site = site_of(tmp_path, ':a skos:prefLabel "One"@en, "Eins"@de .', config='title = "Kept"')
    (site / "templates").mkdir()
    write(site, NOTICE.format("First notice"))
    return site


def write(site, template):
    data = template if isinstance(template, bytes) else template.encode()
    (site / "templates/base.html").write_bytes(data)


def failure(client):
    return client.get("/healthz").json.get("failed_reload")


@pytest.mark.parametrize("fault", BROKEN)
def test_a_faulty_template_is_not_taken_until_it_is_mended(site, fault):
    client = client_of(site)
    assert not failure(client)
    write(site, BROKEN[fault])
    cause = wait_for(lambda: failure(client))
    assert "base.html" in cause
    assert str(site) not in cause
    # Also in a language whose templates had not been used before.
    for path in (PAGE, PAGE.replace(".en.", ".de."), "/"):
        assert "First notice" in client.get(path).text
    assert client.get("/healthz").status_code == 200
    write(site, NOTICE.format("Second notice"))
    wait_for(lambda: "Second notice" in client.get(PAGE).text)
    assert not failure(client)


def test_serve_does_not_start_with_a_faulty_template(site):
    write(site, (INPUTS / "serving/unclosed-block-base.html").read_text())
    assert "base.html, line 1" in run("serve", "--site", site, "--port", 0, status=1).stderr


def test_faulty_settings_leave_the_earlier_ones_in_force(site):
    client = client_of(site)
    (site / "lodserver.toml").write_text("nonsense")
    assert "<title>Kept" in client.get("/").text
    assert "lodserver.toml" in failure(client)
    (site / "lodserver.toml").write_text('title = "New"')
    assert "<title>New" in client.get("/?again").text
    assert not failure(client)


def second_release(site, folder):
    """A copy of the site with a further release, and the name of its generation."""
    publisher = shutil.copytree(site, folder / "publisher")
    run("publish", vocabulary(folder, ':a skos:prefLabel "Two"@en .', "2"), "--site", publisher)
    (generation,) = (publisher / "data/generations").iterdir()
    return publisher, generation


def test_a_manifest_may_arrive_before_its_generation(site, tmp_path):
    publisher, generation = second_release(site, tmp_path)
    client = client_of(site)
    shutil.copytree(publisher / "data/archive", site / "data/archive", dirs_exist_ok=True)
    assert "One" in client.get(PAGE).text
    assert "missing" in failure(client)
    shutil.copytree(generation, site / "data/generations" / generation.name)
    wait_for(lambda: "Two" in client.get(PAGE).text)


def test_a_generation_that_is_arriving_is_left_alone(site, tmp_path):
    publisher, generation = second_release(site, tmp_path)
    client = client_of(site)
    (old,) = (site / "data/generations").iterdir()
    arriving = site / "data/generations/20990101T000000-00000000"
    arriving.mkdir()
    shutil.copytree(generation, site / "data/generations" / generation.name)
    shutil.copytree(publisher / "data/archive", site / "data/archive", dirs_exist_ok=True)
    wait_for(lambda: "Two" in client.get(PAGE).text and not old.exists())
    client.get("/healthz")
    assert arriving.exists()


def spoil(path):
    """Keeps the size."""
    size = path.stat().st_size
    with path.open("r+b") as stream:
        stream.write(b"\xff" * size)


def test_a_generation_whose_index_cannot_be_read_is_not_taken(site, tmp_path):
    publisher, generation = second_release(site, tmp_path)
    client = client_of(site)
    for index in generation.rglob("index.sqlite"):
        spoil(index)
    shutil.copytree(publisher / "data", site / "data", dirs_exist_ok=True)
    assert "One" in client.get(PAGE).text
    assert "cannot be read" in failure(client)


def test_health_fails_when_the_pages_do(tmp_path):
    turtle = " ".join(f':c{n} a skos:Concept ; skos:prefLabel "{n}"@en .' for n in range(50))
    site = site_of(tmp_path, turtle)
    client = client_of(site)
    live = client.application.extensions["live"]
    # What SQLite has read it keeps, until it needs the room.
    live.snapshot.catalog.datasets["voc"].latest.index.rows("PRAGMA shrink_memory")
    spoil(next(site.rglob("index.sqlite")))
    assert client.get("/v/version/1/c7/about.en.html", headers={"Accept": "text/html"}).text
    health = client.get("/healthz")
    assert (health.status_code, health.json["status"]) == (503, "failing")
    assert "The index of voc 1 cannot be read" in health.json["cause"]


@pytest.mark.parametrize("name", ["index.sqlite", "*.sst", "*.ttl.zip", "summary.json"])
def test_verify_finds_damage_that_keeps_the_size(site, tmp_path, name):
    damaged = next(site.rglob(name))
    data = bytearray(damaged.read_bytes())
    data[len(data) // 2] ^= 1
    damaged.write_bytes(data)
    assert f"{damaged.name} is damaged" in run("verify", "--site", site, status=1).stderr
    run("rebuild", "--site", site)
    run("verify", "--site", site)


def test_publishing_does_not_hide_damage_from_verify(site, tmp_path):
    spoil(next(site.rglob("*.ttl.zip")))
    run("publish", vocabulary(tmp_path, ':a skos:prefLabel "Two"@en .', "2"), "--site", site)
    assert "voc.ttl.zip is damaged" in run("verify", "--site", site, status=1).stderr


def test_a_worker_that_restarts_beside_faulty_files_serves_the_last_sound_state(site):
    with serving("serve", "--site", site, "--workers", 1) as server:
        assert server.get("/").ok
        (site / "lodserver.toml").write_text("nonsense")
        write(site, BROKEN["syntax"])
        worker = children(server.process.pid)[0]
        os.kill(worker, signal.SIGKILL)

        def front_page():
            try:
                return server.get("/").text
            except requests.ConnectionError:
                return ""

        page = wait_for(front_page)
        assert "<title>Kept" in page
        assert "First notice" in page
        assert "lodserver.toml" in server.get("/healthz").json()["failed_reload"]
