"""Ordinary pages beside a hundred requests at once for the most expensive ones."""

import random
import shutil
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from http.client import HTTPConnection

from benchmarks.bench import Bench, megabytes, percentile, report, started
from benchmarks.expensive import add_papers, expensive_paths
from benchmarks.search import latencies

CLIENTS = 100
SECONDS = 60
_PAIRS = (("8.12", "9.18"), ("8.12", "9.04"), ("9.04", "9.12"), ("9.12", "9.18"))


def _client(url: str, seed: int) -> Counter[int]:
    """The statuses that it got. After a 503 it waits a second."""
    chance, statuses, end = random.Random(seed), Counter[int](), time.monotonic() + SECONDS
    while time.monotonic() < end:
        path = chance.choice(list(expensive_paths(*chance.choice(_PAIRS)).values()))
        connection = HTTPConnection(url.removeprefix("http://"), timeout=300)
        connection.request(
            "GET", f"{path}&n={chance.random()}", headers={"Accept-Encoding": "gzip"}
        )
        response = connection.getresponse()
        response.read()
        connection.close()
        statuses[response.status] += 1
        if response.status == 503:
            time.sleep(1)
    return statuses


def _crowd(url: str) -> Counter[int]:
    with ThreadPoolExecutor(CLIENTS) as threads:
        return sum(threads.map(_client, [url] * CLIENTS, range(CLIENTS)), Counter[int]())


def measure(bench: Bench) -> None:
    site = shutil.copytree(bench.site, bench.folder / "crowd", dirs_exist_ok=True)
    add_papers(site)
    pages = (f"/stw/version/latest{path}/about.en.html" for path in bench.descriptors)
    times, memory = [], 0.0
    # The crowd has a process of its own, so that it does not slow the client that is timed.
    with started(site) as (server, _), ProcessPoolExecutor(1) as process:
        crowd = process.submit(_crowd, server.url)
        while not crowd.done():
            times += latencies(server.url, [next(pages) for _ in range(10)])
            memory = max(memory, megabytes(server.process.pid))
            time.sleep(0.25)
        statuses = crowd.result()
    report("expensive requests answered, and refused with 503", f"{statuses[200]}, {statuses[503]}")
    figure = f"{percentile(times, 0.99):.0f} ms (median {percentile(times, 0.5):.0f})"
    report(f"{len(times):,} first visits beside them, 99% within", figure)
    report("the most memory of all processes", f"{memory:.0f} MB")
    if statuses.keys() - {200, 503}:
        sys.exit(f"Some answers were wrong: {statuses}")
