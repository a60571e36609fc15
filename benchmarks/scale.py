"""Larger vocabularies, and more languages."""

import random
import shutil
from pathlib import Path

from benchmarks import vocabularies
from benchmarks.bench import Bench, lodserver, megabytes, percentile, report, started
from benchmarks.search import latencies, suggestions


def measure(bench: Bench) -> None:
    file = bench.folder / "vocabulary.nt"
    for times in (1, 10, 100):
        _one(bench, f"{times} × STW", vocabularies.enlarged(file, times), times)
    for languages in (1, 40):
        _one(bench, f"languages: {languages}", vocabularies.translated(file, languages), 1)


def _one(bench: Bench, name: str, file: Path, times: int) -> None:
    site = bench.new_site("scale")
    cost = lodserver("publish", file, "--site", site, "--dataset", "stw")
    with file.open() as stream:
        triples = sum(1 for _ in stream)
    report(f"{name}: publish {triples:,} triples", f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB")
    chance = random.Random(4)
    paths = [
        f"/stw/version/latest/{chance.randrange(times)}{path}/about.en.html".replace("/0/", "/")
        for path in bench.descriptors[:3000]
    ]
    with started(site) as (server, seconds):
        median = percentile(latencies(server.url, paths), 0.5)
        memory = megabytes(server.process.pid)
    report(
        f"{name}: start, first visit, memory", f"{seconds:.1f} s, {median:.2f} ms, {memory:.0f} MB"
    )
    if times == 10:
        suggestions(site, name)
    shutil.rmtree(site)
