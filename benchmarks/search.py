"""Suggestions that are in no cache."""

import random
import string
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as ox

from benchmarks.bench import STW, Bench, percentile, report, started


def latencies(url: str, paths: list[str]) -> list[float]:
    """In milliseconds, one request at a time."""
    connection, found = HTTPConnection(url.removeprefix("http://")), []
    for path in paths:
        before = time.perf_counter()
        connection.request("GET", path)
        response = connection.getresponse()
        body = response.read()
        found.append((time.perf_counter() - before) * 1000)
        assert response.status == 200, (path, body[:200])
    connection.close()
    return found


def suggestions(site: Path, what: str, goal: str) -> None:
    labels = sorted(q.object.value for q in ox.parse(path=STW[-1]) if "Label" in q.predicate.value)
    chance = random.Random(2)
    typed = {label[: chance.randint(1, 12)].lower() for label in chance.sample(labels, 1500)}
    typed = chance.sample(sorted(typed | set(string.ascii_lowercase)), len(typed))
    with started(site) as (server, _):
        for name, start in (
            ("box", "/stw/version/latest/suggest?q="),
            ("API", "/api/stw/suggest?query="),
        ):
            times = latencies(server.url, [start + quote(text) for text in typed])
            figure = f"{percentile(times, 0.99):.1f} ms (median {percentile(times, 0.5):.1f})"
            report(f"suggestions for the {name}, {what}, 99% within", figure, goal)


def measure(bench: Bench) -> None:
    suggestions(bench.site, "STW", "10 ms")
