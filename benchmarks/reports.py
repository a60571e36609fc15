"""Each report page, the first time that it is asked for."""

from benchmarks.bench import Bench, report, started
from benchmarks.search import latencies
from lodserver.history.comparison import REPORTS


def measure(bench: Bench) -> None:
    slowest = 0.0
    for pair in ("8.12/delta/9.04", "8.12/delta/9.18", "9.12/delta/9.18"):
        paths = [f"/stw/version/{pair}", *(f"/stw/version/{pair}?report={r}" for r in REPORTS)]
        with started(bench.site) as (server, _):
            slowest = max(slowest, *latencies(server.url, paths))
    report("the slowest report page of three pairs of releases", f"{slowest / 1000:.2f} s")
