"""The endpoint beside Oxigraph's own server, and pages while queries run away."""

import threading
import time
from urllib.parse import quote

import requests

from benchmarks import peers
from benchmarks.bench import NAMESPACE, ROUNDS, Bench, megabytes, percentile, report, started
from benchmarks.load import Kind, first_rate, repeat_rates

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
_JSON = Kind("application/sparql-results+json")
_LABEL = "http://www.w3.org/2004/02/skos/core#prefLabel"


def measure(bench: Bench) -> None:
    queries = [
        "?query=" + quote(f"SELECT ?label {{ <{NAMESPACE}{path}> <{_LABEL}> ?label }}")
        for path in bench.descriptors
    ]
    with peers.oxigraph(bench) as peer, started(bench.site) as (server, _):
        paths, at_peer = ([start + query for query in queries] for start in ("/sparql", "/query"))
        distinct = max(
            first_rate(server.url, [f"{path}%23{number}" for path in paths], _JSON, "xml:lang")
            for number in range(ROUNDS)
        )
        both = {server.url: paths, peer.url: at_peer}
        repeated, theirs = repeat_rates(
            {url: dict.fromkeys(asked, "xml:lang") for url, asked in both.items()}, _JSON
        )
        for what, rate in (("distinct", distinct), ("repeated", repeated)):
            figure = f"{rate:,.0f}/s, Oxigraph {theirs:,.0f}/s: {rate / theirs:.2f}"
            report(f"{what} one-concept SELECTs", figure)
        before = megabytes(server.process.pid)
        addresses = (f"{server.url}/sparql", f"{peer.url}/query")
        runs = [[_everything(address) for address in addresses] for _ in range(5)]
        (ours, rows), (other, expected) = (min(side) for side in zip(*runs, strict=True))
        assert rows == expected
        figure = f"{ours:.2f} s, Oxigraph {other:.2f} s: {ours / other:.2f}"
        report(f"SELECT * of {rows:,} rows", figure)
        report("memory that this added", f"{megabytes(server.process.pid) - before:.0f} MB")
        _beside_runaways(server.url, bench.descriptors[:2000])


def _everything(address: str) -> tuple[float, int]:
    before = time.perf_counter()
    query = {"query": "SELECT * { ?s ?p ?o }"}
    with requests.get(address, query, headers=_JSON.headers, stream=True) as response:
        body = b"".join(response.iter_content(1 << 20))
    return time.perf_counter() - before, body.count(b'"p":{')


def _beside_runaways(url: str, descriptors: list[str]) -> None:
    def run_away() -> None:
        while not done.is_set():
            requests.get(f"{url}/sparql", {"query": RUNAWAY, "timeout": 5, "output": "json"})

    done, times = threading.Event(), []
    threads = [threading.Thread(target=run_away) for _ in range(12)]
    for thread in threads:
        thread.start()
    time.sleep(2)
    with requests.Session() as session:
        for path in descriptors:
            before = time.perf_counter()
            session.get(f"{url}/stw/version/9.18{path}/about.de.html").raise_for_status()
            times.append(time.perf_counter() - before)
    done.set()
    for thread in threads:
        thread.join()
    slow = percentile(times, 0.99) * 1000
    report("first visits beside 12 runaway queries, 99% within", f"{slow:.0f} ms")
