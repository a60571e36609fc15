"""Each limit, against a running server."""

import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
import requests

from tests.support import children, serving, wait_for

CROSS = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
RUNAWAY = f"SELECT (COUNT(*) AS ?n) {CROSS}"


@pytest.fixture
def limited(tmp_path, sample_site):
    @contextmanager
    def start(settings=""):
        shutil.copytree(sample_site, tmp_path / "site")
        (tmp_path / "site/lodserver.toml").write_text(
            f"cache.prepared_mb = 0\n[sparql]\n{settings}"
        )
        with serving("serve", "--site", tmp_path / "site", "--workers", 1) as server:
            yield server

    return start


def ask(server, query, **parameters):
    return server.post("/sparql", data={"query": query, **parameters})


def query_processes(server):
    return children(server.process.pid)[1:]


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def test_time_is_limited_and_the_work_stops(limited):
    with limited("timeout = 1.5") as server:
        for asked, granted in (("0.5", "0.5"), ("600", "1.5")):
            response = ask(server, RUNAWAY, timeout=asked)
            assert response.status_code == 503
            assert f"time limit of {granted} seconds" in response.text
            assert query_processes(server) == []
        assert ask(server, "ASK {}").ok


@pytest.mark.parametrize(
    ("setting", "query", "status", "words"),
    [
        ("max_memory_mb = 64", f"SELECT * {CROSS} ORDER BY ?c", 503, "memory limit of 64 MB"),
        ("max_result_mb = 1", f"SELECT * {CROSS}", 503, "limit of 1 MB"),
        ("", "ASK {}" + " " * 100_000, 413, "100,000 bytes"),
        ("", "ASK " + "{" * 20_000 + "}" * 20_000, 400, "limit of 100"),
    ],
    ids=["memory", "result", "length", "nesting"],
)
def test_a_clear_refusal(limited, setting, query, status, words):
    with limited(setting) as server:
        response = ask(server, query)
        assert response.status_code == status
        assert words in response.text
        assert ask(server, f'ASK {{ FILTER ("{"(" * 500}" != "") }}').json()["boolean"]


def test_large_results_stream_and_one_cut_short_never_looks_complete(limited):
    with limited("max_result_mb = 20") as server:
        whole = ask(server, f"SELECT * {CROSS} LIMIT 20000", output="csv")
        assert whole.headers["Transfer-Encoding"] == "chunked"
        assert whole.content.count(b"\r\n") == 20001
        with pytest.raises(requests.exceptions.ChunkedEncodingError):
            ask(server, f"SELECT * {CROSS}", output="csv")


def test_a_client_that_leaves_ends_its_query(limited):
    with limited("processes = 1\nmax_result_mb = 100000\ntimeout = 600") as server:
        server.post("/sparql", data={"query": f"SELECT * {CROSS}"}, stream=True).close()
        wait_for(lambda: ask(server, "ASK {}").ok)


def test_a_full_pool_refuses_queries_but_not_pages_and_a_crash_costs_one_request(limited):
    with limited("processes = 1\nqueue_wait = 0.2") as server, ThreadPoolExecutor() as threads:
        running = threads.submit(ask, server, RUNAWAY)
        (process,) = wait_for(lambda: query_processes(server))
        refused = ask(server, "ASK {}")
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "10")
        assert server.get("/garden/concept/1023").ok
        os.kill(process, signal.SIGKILL)
        assert running.result().status_code == 500
        assert ask(server, "ASK {}").ok


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_no_query_process_outlives_the_server(limited, ending):
    with limited("timeout = 600") as server, ThreadPoolExecutor() as threads:
        threads.submit(ask, server, RUNAWAY)
        wait_for(lambda: query_processes(server))
        assert ask(server, "ASK {}").ok
        family = children(server.process.pid)
        assert len(family) == 3
        server.process.send_signal(ending)
        wait_for(lambda: not any(map(is_running, family)))


@pytest.mark.parametrize("after_another_request", [False, True])
def test_a_query_stops_when_its_client_has_gone(limited, after_another_request):
    with limited("timeout = 300") as server:
        client = HTTPConnection(server.url.removeprefix("http://"))
        if after_another_request:
            client.request("GET", "/healthz")
            client.getresponse().read()
        client.request("GET", f"/sparql?{urlencode({'query': RUNAWAY})}")
        (process,) = wait_for(lambda: query_processes(server))
        time.sleep(2)
        assert is_running(process)
        client.close()
        wait_for(lambda: not is_running(process), 10)


def test_the_results_that_slow_clients_leave_waiting_are_bounded(limited):
    large = f"SELECT * {CROSS} LIMIT 20000"
    with limited("max_result_mb = 30\nmax_spool_mb = 30\nprocesses = 1\nqueue_wait = 30") as server:
        start = partial(server.post, "/sparql", data={"query": large}, stream=True)
        with start(), start() as second, pytest.raises(requests.exceptions.ChunkedEncodingError):
            second.json()
        wait_for(lambda: ask(server, large).text.endswith("}"))
