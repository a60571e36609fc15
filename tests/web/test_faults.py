"""Clients that are slow, vanish, send too much or try to leave the site."""

import random
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from lodserver.web.middleware import MAX_TRANSFERS
from tests.support import serving, site_of, wait_for


def connect(server, request):
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    client.settimeout(30)
    client.connect(("127.0.0.1", urlsplit(server.url).port))
    client.sendall(request.encode("latin-1"))
    return client


def status(server, request):
    with connect(server, request) as client:
        return int(client.recv(100).split()[1])


@pytest.mark.parametrize(
    "request_",
    [
        "GET / HTTP/1.1\r\nHost: x\r\nX-Never: ends",
        "POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Type: application/sparql-query\r\nContent-Length: 99\r\n\r\nASK",
        "GET /v/version/1/download/voc.nt.zip HTTP/1.1\r\nHost: x\r\n\r\n",
    ],
    ids=["headers", "body", "download"],
)
def test_stalled_clients_stop_no_page_and_are_forgotten_when_they_vanish(large_site, request_):
    with serving("serve", "--site", large_site, "--workers", 1) as server:
        with ExitStack() as clients:
            for _ in range(3 * MAX_TRANSFERS):
                clients.enter_context(connect(server, request_))
            for number in range(20):
                assert server.get(f"/v/version/1/about.ttl?n={number}").status_code == 200
        wait_for(lambda: server.post("/sparql", data={"query": "ASK {}"}).ok)
        wait_for(lambda: server.get("/v/version/1/download/voc.nt.zip").ok)


@pytest.fixture(scope="module")
def large_site(tmp_path_factory):
    """Its download is larger than what the system buffers for a connection."""
    chance = random.Random(0)
    notes = " ".join(f':a skos:note "{chance.randbytes(500_000).hex()}" .' for _ in range(12))
    return site_of(tmp_path_factory.mktemp("large"), notes)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (f"GET /{'a' * 100_000} HTTP/1.1", 414),
        ("GET / HTTP/1.1" + "".join(f"\r\nX-{n}: y" for n in range(500)), 431),
        ("POST /sparql HTTP/1.1\r\nContent-Type: application/sparql-query\r\nContent-Length: 9999999999", 413),
        ("POST /reconcile/garden HTTP/1.1\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 9999999999", 413),
    ],
    ids=["address", "headers", "query", "batch"],
)  # fmt: skip
def test_oversized_requests_are_refused_before_they_are_read(sample_server, start, expected):
    assert status(sample_server, f"{start}\r\nHost: x\r\n\r\n") == expected


@pytest.mark.parametrize(
    "path",
    [
        "/_static/../app.py",
        "/_static/%2e%2e/app.py",
        "/garden/version/../../data/archive/manifest.json",
        "/garden/version/%2e%2e/download/garden.ttl.zip",
        "/garden/version/2.0/download/..%2f..%2fgarden.ttl.zip",
        "/garden/version/2.0/../1.0/concept/1023/about.ttl",
        "/garden/version/2.0/%00/about.ttl",
        "/garden/version/2.0/%ff%fe/about.ttl",
        "/sparql/queries/..%2f..%2flodserver",
    ],
)
def test_no_path_leaves_the_site(sample_server, path):
    assert status(sample_server, f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n") == 404
