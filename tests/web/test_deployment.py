"""Proxies, replicas, other WSGI servers, logs, metrics and a site's own looks."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from tests import servers
from tests.parsing import Page
from tests.support import (
    ROOT,
    children,
    client_of,
    program,
    run,
    serving,
    site_of,
    vocabulary,
    wait_for,
)

CONCEPT = ':a a skos:Concept ; skos:prefLabel "A"@en .'
PAGE = "/v/version/latest/a/about.en.html"
ADDRESSES = (
    *("/", "/v", "/v/a", PAGE, "/v/versions/1", "/v/version", "/v/version/1?output=ttl"),
    *("/v/version/feed.atom", "/v/version/latest/a/timemap", "/v/version/latest/sitemap-1.xml"),
    *("/sitemap.xml", "/robots.txt", "/opensearch.xml", "/.well-known/void", "/suggest?q=a"),
    *("/sparql", "/sparql?output=ttl", "/api/voc", "/api/voc/openapi.json", "/reconcile/voc"),
)
FORWARDED = {
    "X-Forwarded-Host": "public.example",
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Prefix": "/lod",
}


@pytest.mark.parametrize(
    ("config", "headers", "kept_prefix"),
    [
        ('base_url = "https://public.example/lod"', {}, ""),
        ('base_url = "https://public.example/lod"', {}, "/lod"),
        ('trusted_proxies = ["127.0.0.0/8"]', FORWARDED, ""),
    ],
)
def test_nothing_shows_the_backend(tmp_path, config, headers, kept_prefix):
    client = client_of(site_of(tmp_path, CONCEPT, config=config))
    for address in ADDRESSES:
        response = client.get(
            kept_prefix + address, base_url="http://backend:8000", headers=headers
        )
        everything = f"{response.headers}{response.text}"
        assert response.status_code < 400 and "backend" not in everything, address
        assert not re.findall(
            r'(?:href="|src="|action="|Location: |Link: <)/(?!lod/).*', everything
        )
        assert not re.findall(r"http://public|public.example(?!/lod)", everything), address


def test_forwarded_headers_and_host_cannot_poison_the_cache(tmp_path):
    client = client_of(site_of(tmp_path, CONCEPT, config='trusted_proxies = ["10.0.0.1"]'))
    assert "public.example" not in client.get("/robots.txt", headers=FORWARDED).text
    client.get("/sitemap.xml", headers={"Host": "forged.example"})
    client.get("/sitemap.xml", headers=FORWARDED, environ_base={"REMOTE_ADDR": "10.0.0.1"})
    assert "<loc>http://localhost/v/" in client.get("/sitemap.xml").text


def test_the_nginx_file_serves_http_iris_over_https(tmp_path):
    site = site_of(tmp_path, CONCEPT, config='trusted_proxies = ["127.0.0.1"]\nmetrics = true')
    with behind_nginx(tmp_path, site) as (proxy, get):
        moved = proxy.get("/v/a", allow_redirects=False)
        page, robots, metrics = (
            get(path, FORWARDED) for path in ("/v/a", "/robots.txt", "/metrics")
        )
    assert moved.headers["Location"] == "https://vocab.example.org/v/a"
    assert Page(page).texts("code") == ["http://example.org/v/a"]
    assert "Sitemap: https://vocab.example.org/sitemap.xml" in robots.text
    assert metrics.status_code == 404


@contextmanager
def behind_nginx(folder, site, seconds=30):
    """The proxy's plain port, and a function that asks its secure one."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    make = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [program("openssl"), *make.split(), "-keyout", key, "-out", certificate],
        check=True,
        capture_output=True,
    )
    plain, secure = servers.free_port(), servers.free_port()
    with serving("serve", "--site", site, "--workers", 1) as backend:
        text = servers.supplied_nginx_conf(backend, folder, plain, secure)
        for ours, theirs in {
            "/etc/ssl/certs/vocab.example.org.pem": certificate,
            "/etc/ssl/private/vocab.example.org.key": key,
            "303 30s": f"303 {seconds}s",
        }.items():
            text = text.replace(ours, str(theirs))

        def get(path, headers=None):
            address = f"https://127.0.0.1:{secure}{path}"
            return requests.get(address, headers=headers, verify=certificate)

        with servers.nginx(folder, text, plain) as proxy:
            yield proxy, get


def test_nginx_caches_each_negotiated_answer_and_nothing_private(tmp_path):
    site = site_of(tmp_path, ':a skos:prefLabel "A"@en, "Ah"@de .')
    wishes = [{"Accept": "text/turtle"}, {"Accept-Language": "de"}, {"Accept-Language": "en"}]
    with behind_nginx(tmp_path, site) as (_, get):
        for _round in range(2):
            names = [get("/v/a", headers).url.rpartition("/")[2] for headers in wishes]
            assert names == ["about.ttl", "about.de.html", "about.en.html"]
        run("publish", vocabulary(tmp_path, ':a skos:prefLabel "B"@en .', "2"), "--site", site)
        wait_for(lambda: get("/healthz").json()["latest"] == {"voc": "2"})
        cached = get("/v/a", wishes[-1])
    assert Page(cached).texts("h1") == ["A"]
    assert (cached.headers["Cache-Control"], cached.headers["Age"]) == ("public, max-age=60", "30")


def test_a_publish_shows_through_nginx_when_its_time_is_up(tmp_path):
    site = site_of(tmp_path, ':a skos:prefLabel "A"@en .')
    with behind_nginx(tmp_path, site, seconds=1) as (_, get):
        assert Page(get("/v/a")).texts("h1") == ["A"]
        run("publish", vocabulary(tmp_path, ':a skos:prefLabel "B"@en .', "2"), "--site", site)
        wait_for(lambda: Page(get("/v/a")).texts("h1") == ["B"])


def test_systemd_accepts_the_unit(tmp_path):
    text = (ROOT / "config/deploy/lodserver.service").read_text()
    unit = tmp_path / "lodserver.service"
    unit.write_text(text.replace("/opt/lodserver/bin/lodserver", servers.installed("lodserver")))
    checked = subprocess.run(
        [program("systemd-analyze"), "verify", unit], capture_output=True, text=True
    )
    assert checked.returncode == 0 and "lodserver.service" not in checked.stderr, checked.stderr


@pytest.mark.parametrize("options", [[], ["--preload"]])
def test_gunicorn_serves_a_copy_without_writing_to_it(tmp_path, options):
    def contents():
        return {path: path.stat().st_mtime_ns for path in copy.rglob("*")}

    site = site_of(tmp_path, CONCEPT)
    copy = shutil.copytree(site, tmp_path / "copy")
    shutil.rmtree(site)
    before, port = contents(), servers.free_port()
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "-w2",
        "--threads=4",
        f"-b127.0.0.1:{port}",
        *options,
    ]
    environment = os.environ | {
        "LODSERVER_SITE": str(copy),
        "PYTHONPATH": str(ROOT),
        "HOME": str(tmp_path),
    }
    with servers.running([*command, "wsgi:application"], port, tmp_path, env=environment) as server:
        assert Page(server.get("/v/a")).texts("h1") == ["A"]
        assert server.get("/sparql?query=ASK{?s ?p ?o}").json()["boolean"] is True
        assert server.get("/v/version/1/download/voc.ttl.zip").content[:2] == b"PK"
    assert contents() == before


def test_access_log_metrics_and_sigterm(tmp_path):
    site = site_of(tmp_path, CONCEPT, config="metrics = true")
    with serving("serve", "--site", site, "--workers", 2, "--access-log") as server:
        for _ in range(10):
            server.get(PAGE)
        server.get("/nothing%0Aforged")
        server.get("/sparql?query=ASK{}")
        samples = [
            sample
            for family in text_string_to_metric_families(server.get("/metrics").text)
            for sample in family.samples
            if sample.name == "lodserver_requests_total"
        ]
        assert sum(s.value for s in samples if s.labels["status"] == "200") == 11
        assert sum(s.value for s in samples if s.labels["cache"] == "hit") >= 8
        started = children(server.process.pid)
        server.process.terminate()
        log = server.process.stdout.read()
        assert server.process.wait(20) == 0
    assert (
        log.count(f'"GET {PAGE} HTTP/1.1" 200') == 10
        and '"GET /nothing%0Aforged HTTP/1.1" 404' in log
    )
    wait_for(lambda: not set(started) & set(children(1)))


def test_metrics_are_off_by_default(sample):
    assert sample.get("/metrics").status_code == 404


def test_logo_stylesheet_and_templates(tmp_path):
    site = site_of(tmp_path, CONCEPT, config='logo = "logo.png"\nstylesheet = "own.css"')
    client = client_of(site)
    assert not Page(client.get(PAGE)).all("img")
    for name, text in {
        "static/logo.png": "PNG",
        "static/own.css": "h1 { color: red }",
        "static/.secret": "",
        "templates/base.html": '{% extends "standard/base.html" %}{% block notice %}Imprint{% endblock %}',
    }.items():
        (site / name).parent.mkdir(exist_ok=True)
        (site / name).write_text(text)
    wait_for(lambda: "Imprint" in client.get(PAGE).text and "own.css" in client.get(PAGE).text)
    page = Page(client.get(PAGE))
    assert client.get(page.all("img")[0].get("src")).mimetype == "image/png"
    assert (
        client.get(page.all("link[@rel='stylesheet']")[-1].get("href")).text == "h1 { color: red }"
    )
    for name in (".secret", "../lodserver.toml", "%2e%2e/lodserver.toml"):
        assert client.get(f"/_static/site/{name}").status_code == 404
