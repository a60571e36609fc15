"""Pages, documents and redirects, beside nginx and Trifid."""

from benchmarks import peers
from benchmarks.bench import NAMESPACE, Bench, megabytes, report, started
from benchmarks.load import ROUNDS, check, first_rate, repeat_rates
from tests.support import wait_for

_DOCUMENTS = {"HTML": ("about.en.html", "text/html"), "Turtle": ("about.ttl", "text/turtle")}
_FIRST_GOALS = {"HTML": "0.05", "Turtle": "0.10"}
_TRIFID_PAGES = 1000  # All would take it minutes.


def measure(bench: Bench) -> None:
    kinds = {
        name: (
            {f"/stw/version/latest{d}/{file}": NAMESPACE + d for d in bench.descriptors},
            accept,
            200,
        )
        for name, (file, accept) in _DOCUMENTS.items()
    }
    kinds["303"] = ({f"/stw{d}": f"{d}/about.ttl" for d in bench.descriptors}, "text/turtle", 303)
    limit = {}
    with peers.nginx(bench) as nginx, started(bench.site) as (server, seconds):
        report("start, to the first answer", f"{seconds:.1f} s", "2 s")
        for name, (expected, *rest) in kinds.items():
            rate, limit[name] = repeat_rates({server.url: expected, nginx.url: expected}, *rest)
            _compare(f"repeat visit, {name}", rate, limit[name], "0.6")
        report("memory after that load (PSS)", f"{megabytes(server.process.pid):.0f} MB", "300 MB")
    for name, goal in _FIRST_GOALS.items():
        expected, accept, _ = kinds[name]
        rates = []
        for _ in range(ROUNDS):
            with started(bench.site) as (server, _):
                rates.append(first_rate(server.url, list(expected), accept, "/stw/descriptor/"))
        _compare(f"first visit, {name}", max(rates), limit[name], goal)
    with peers.trifid(bench) as trifid:
        some = {f"/stw{d}": d for d in bench.descriptors[:_TRIFID_PAGES]}
        wait_for(lambda: trifid.get(next(iter(some))).ok, 120)
        for name, (_, accept) in _DOCUMENTS.items():
            check(trifid.url, dict(list(some.items())[:20]), accept)
            rate = first_rate(trifid.url, list(some), accept, "/stw/descriptor/")
            _compare(f"Trifid, {name}", rate, limit[name])
        report("Trifid's memory, one release (PSS)", f"{megabytes(trifid.process.pid):.0f} MB")


def _compare(what: str, rate: float, nginx: float, goal: str = "") -> None:
    report(what, f"{rate:,.0f}/s, nginx {nginx:,.0f}/s: {rate / nginx:.3f}", goal)
