"""Clients that are slow, vanish, send too much or try to leave the site."""

import random
import resource
import select
import socket
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from lodserver.web.server.connections import REQUEST_SECONDS
from lodserver.web.server.middleware import MAX_TRANSFERS
from tests.sparql.test_limits import RUNAWAY
from tests.support import serving, site_of, wait_for

MORE_THAN_THREADS = 300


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
            for _ in range(MORE_THAN_THREADS):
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


# The same server with shorter deadlines.
IMPATIENT = """
from lodserver.web import connections
connections.REQUEST_SECONDS = connections.READING_SECONDS = 2
from lodserver.cli.main import main
main()
"""
STALLED_POST = "POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Type: application/sparql-query\r\nContent-Length: 99\r\n\r\nASK"
DOWNLOAD = "/v/version/1/download/voc.nt.zip"


def is_closed(client):
    """Whether the server has ended the connection, whatever it has left to be read."""
    poller = select.poll()
    poller.register(client, select.POLLRDHUP)
    return bool(poller.poll(0))


@pytest.mark.parametrize(
    "request_",
    [
        "",
        "GET / HTTP/1.1\r\nHost: x\r\nX-Never: ends",
        "GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n",
        STALLED_POST,
        f"GET {DOWNLOAD} HTTP/1.1\r\nHost: x\r\n\r\n",
    ],
    ids=["silent", "headers", "idle", "body", "download"],
)
def test_a_stalled_client_meets_a_deadline(large_site, request_):
    command = [sys.executable, "-c", IMPATIENT]
    with (
        serving("serve", "--site", large_site, "--workers", 1, command=command) as server,
        ExitStack() as stack,
    ):
        clients = [stack.enter_context(connect(server, request_)) for _ in range(MAX_TRANSFERS)]
        wait_for(lambda: all(map(is_closed, clients)))
        assert server.get(DOWNLOAD).ok


def test_stalled_bodies_keep_no_download_or_query_waiting(large_site):
    with serving("serve", "--site", large_site, "--workers", 1) as server, ExitStack() as clients:
        for _ in range(2 * MAX_TRANSFERS):
            clients.enter_context(connect(server, STALLED_POST))
        assert server.get("/healthz").ok
        assert server.get(DOWNLOAD).ok
        # Sooner than the usual deadline.
        wait_for(lambda: server.post("/sparql", data={"query": "ASK {}"}).ok, REQUEST_SECONDS - 2)


def test_a_stalled_body_ends_no_query_from_the_same_address(sample_site):
    command = [sys.executable, "-c", IMPATIENT]
    with serving("serve", "--site", sample_site, "--workers", 1, command=command) as server:
        with connect(server, STALLED_POST) as stalled:
            answer = server.post("/sparql", data={"query": RUNAWAY, "timeout": 4})
            assert stalled.recv(100).split()[1] == b"408"
        assert "time limit" in answer.text


def test_idle_connections_stop_no_page(large_site):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 4096)), hard))
    with serving("serve", "--site", large_site, "--workers", 1) as server, ExitStack() as clients:
        idle = [clients.enter_context(connect(server, "")) for _ in range(1500)]
        assert server.get("/healthz").ok
        assert not any(map(is_closed, idle[:10]))
