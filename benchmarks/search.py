"""Suggestions, and answers of the Skosmos API, that are in no cache."""

import random
import string
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as ox

from benchmarks.bench import NAMESPACE, STW, Bench, percentile, report, started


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


def suggestions(site: Path, what: str) -> None:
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
            report(f"suggestions for the {name}, {what}, 99% within", figure)


def measure(bench: Bench) -> None:
    suggestions(bench.site, "STW")
    skosmos(bench)


def skosmos(bench: Bench) -> None:
    """Searches without `maxhits`, for pieces of labels as a person would type them."""
    labels = sorted(q.object.value for q in ox.parse(path=STW[-1]) if "Label" in q.predicate.value)
    chance = random.Random(3)
    long_enough = [label.lower() for label in labels if len(label) >= 12]
    patterns: dict[str, set[str]] = {"prefix": set(), "suffix": set(), "infix": set()}
    for label in chance.sample(long_enough, 1000):
        length = chance.randint(3, 10)
        patterns["prefix"].add(f"{label[:length]}*")
        patterns["suffix"].add(f"*{label[-length:]}")
        patterns["infix"].add(f"*{label[2 : 2 + length]}*")
    paths = {
        f"search by {kind}": [f"search?query={quote(pattern)}" for pattern in sorted(found)]
        for kind, found in patterns.items()
    }
    paths["hierarchy"] = [f"hierarchy?uri={NAMESPACE}{path}" for path in bench.descriptors[:1000]]
    with started(bench.site) as (server, _):
        for name, routes in paths.items():
            times = latencies(server.url, [f"/rest/v1/stw/{route}" for route in routes])
            figure = f"{percentile(times, 0.99):.1f} ms (median {percentile(times, 0.5):.1f})"
            report(f"Skosmos {name}, 99% within", figure)
