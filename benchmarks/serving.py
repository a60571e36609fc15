"""Pages, documents and redirects, beside nginx and Trifid."""

import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import peers
from benchmarks.bench import (
    NAMESPACE,
    ROUNDS,
    Bench,
    lodserver,
    megabytes,
    percentile,
    report,
    started,
)
from benchmarks.load import Expected, Kind, check, first_rate, rate, repeat_rates
from benchmarks.search import latencies
from tests.support import Server, wait_for

_DOCUMENTS = {"HTML": ("about.en.html", "text/html"), "Turtle": ("about.ttl", "text/turtle")}
_TRIFID_PAGES = 1000  # All would take it minutes.


class _Work(NamedTuple):
    """Requests of one kind, one for each descriptor."""

    name: str
    expected: Expected
    kind: Kind


def measure(bench: Bench) -> None:
    site = bench.preparing_site("serving")
    _while_preparing(bench, site)
    cost = lodserver("prepare", "--site", site)
    report("preparing the rest", f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB")
    all_work = _all_work(bench)
    with peers.nginx(bench) as nginx:
        _repeat_visits(bench, site, all_work, nginx)
        for work in all_work:
            _compare(f"first visit, prepared, {work.name}", *_first_visits(site, work, nginx))
        for work in all_work:
            if work.kind.encoding == "gzip":
                continue
            rates = _first_visits(bench.site, work, nginx)
            _compare(f"first visit, nothing prepared, {work.name}", *rates)
        _trifid(bench, all_work, nginx)


def _all_work(bench: Bench) -> list[_Work]:
    found = []
    for name, (file, accept) in _DOCUMENTS.items():
        documents = {}
        for path in bench.descriptors:
            documents[f"/stw/version/latest{path}/{file}"] = NAMESPACE + path
        found.append(_Work(name, documents, Kind(accept)))
        found.append(_Work(f"{name} in gzip", documents, Kind(accept, encoding="gzip")))
    redirects = {f"/stw{path}": f"{path}/about.ttl" for path in bench.descriptors}
    return [*found, _Work("303", redirects, Kind("text/turtle", 303))]


def _while_preparing(bench: Bench, site: Path) -> None:
    """Times pages of an old release, which the server does not get round to for minutes."""
    paths = [f"/stw/version/9.18{path}/about.de.html" for path in bench.descriptors]
    with started(site) as (server, _):
        wait_for(lambda: any(site.glob("data/prepared/*.filling.sqlite")), 60)
        time.sleep(1)
        times = latencies(server.url, paths)
    figure = f"{percentile(times, 0.99):.1f} ms (median {percentile(times, 0.5):.1f})"
    report("pages while the server prepares, 99% within", figure)


def _repeat_visits(bench: Bench, site: Path, all_work: list[_Work], nginx: Server) -> None:
    with started(site) as (server, seconds), peers.proxy(bench, server) as proxy:
        report("start, to the first answer", f"{seconds:.1f} s")
        for work in all_work:
            each = dict.fromkeys([server.url, proxy.url, nginx.url], work.expected)
            direct, proxied, static = repeat_rates(each, work.kind)
            _compare(f"repeat visit, {work.name}", direct, static)
            _compare(f"repeat visit behind nginx, {work.name}", proxied, static)
        report("memory after that load (PSS)", f"{megabytes(server.process.pid):.0f} MB")


def _first_visits(site: Path, work: _Work, nginx: Server) -> tuple[float, float]:
    """The median rates of a server from its very first request, and of nginx, in turns."""
    ours, theirs = [], []
    for _ in range(ROUNDS):
        with started(site) as (server, _):
            ours.append(first_rate(server.url, list(work.expected), work.kind))
        theirs.append(rate(nginx.url, work.expected, work.kind))
    with started(site) as (server, _):
        check(server.url, work.expected, work.kind)
    return median(ours), median(theirs)


def _trifid(bench: Bench, all_work: list[_Work], nginx: Server) -> None:
    some = {f"/stw{path}": path for path in bench.descriptors[:_TRIFID_PAGES]}
    with peers.trifid(bench) as trifid:
        wait_for(lambda: trifid.get(next(iter(some))).ok, 120)
        for work in all_work:
            if work.name in _DOCUMENTS:
                check(trifid.url, dict(list(some.items())[:20]), work.kind)
                theirs = first_rate(trifid.url, list(some), work.kind, "/stw/descriptor/")
                _compare(f"Trifid, {work.name}", theirs, rate(nginx.url, work.expected, work.kind))
        report("Trifid's memory, one release (PSS)", f"{megabytes(trifid.process.pid):.0f} MB")


def _compare(what: str, ours: float, nginx: float) -> None:
    report(what, f"{ours:,.0f}/s, nginx {nginx:,.0f}/s: {ours / nginx:.3f}")
