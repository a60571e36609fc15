"""A site with 20, 200 and 2,000 small vocabularies."""

import random
import statistics
import time
from pathlib import Path

import psutil
import pyoxigraph as ox

from benchmarks.bench import Bench, family, lodserver, report, started
from tests.support import Server

SIZES = (20, 200, 2000)
CONCEPTS = 60
SKOS = "http://www.w3.org/2004/02/skos/core#"
JOIN = f"SELECT (COUNT(*) AS ?n) {{ ?c <{SKOS}broader> ?b . ?b <{SKOS}prefLabel> ?l }}"
SYLLABLES = [first + second for first in "bdfgklmnprst" for second in "aeiou"]


def measure(bench: Bench, sizes: tuple[int, ...] = SIZES) -> None:
    for size in sizes:
        folder, site = bench.folder / f"folder-{size}", bench.folder / f"site-{size}"
        folder.mkdir()
        site.mkdir()
        (site / "lodserver.toml").write_text("[cache]\nprepared_mb = 0\nmax_mb = 0\n")
        files = [vocabulary(folder, number) for number in range(size)]
        report(f"{size}: publish the folder", seconds_for("publish", folder, "--site", site))
        report(f"{size}: the same again", seconds_for("publish", folder, "--site", site))
        more = [vocabulary(bench.folder, size + number) for number in range(3)]
        times = [lodserver("publish", file, "--site", site).seconds for file in more]
        report(f"{size}: publish one more", f"{statistics.median(times):.2f} s")
        with started(site, workers=1) as (server, _):
            _serving(size, server, files + more)


def seconds_for(*arguments: object) -> str:
    return f"{lodserver(*arguments).seconds:.1f} s"


def vocabulary(folder: Path, number: int) -> Path:
    chance = random.Random(number)
    lines = [
        f"@prefix : <http://example.org/voc{number}/> . @prefix skos: <{SKOS}> .",
        f': a skos:ConceptScheme ; skos:prefLabel "Vocabulary {number}"@en .',
    ]
    for concept in range(CONCEPTS):
        label = " ".join("".join(chance.choices(SYLLABLES, k=3)) for _ in range(2))
        above = f"skos:broader :c{concept // 5}" if concept >= 5 else "skos:topConceptOf :"
        lines.append(f':c{concept} a skos:Concept ; skos:prefLabel "{label}"@en ; {above} .')
    path = folder / f"voc{number}.ttl"
    path.write_text("\n".join(lines))
    return path


def _serving(size: int, server: Server, files: list[Path]) -> None:
    store = ox.Store(files[0].parent.with_suffix(".store"))
    store.bulk_load("\n".join(file.read_text() for file in files), ox.RdfFormat.TURTLE)
    bare = []
    for _ in range(5):
        before = time.perf_counter()
        list(store.query(JOIN))
        bare.append((time.perf_counter() - before) * 1000)
    join = _median(server, "/sparql", [{"query": f"{JOIN} # {n}"} for n in range(7)])
    peer = statistics.median(bare)
    report(f"{size}: a join, against Oxigraph", f"{join:.0f} ms, {join / peer:.1f} times")
    words = [{"q": first + second} for first, second in zip(SYLLABLES, SYLLABLES[7:], strict=False)]
    report(f"{size}: search", f"{_median(server, '/search', words):.1f} ms")
    report(f"{size}: a 404", f"{_median(server, '/none', words):.1f} ms")
    report(f"{size}: the catalogue", f"{_median(server, '/', [{'n': n} for n in range(9)]):.1f} ms")
    for number in range(size):
        server.get(f"/voc{number}/c7").raise_for_status()
    worker = max(psutil.Process(server.process.pid).children(), key=lambda one: one.num_threads())
    memory = worker.memory_info().rss / 10**6
    open_files = max(process.num_fds() for process in family(server.process.pid))
    report(f"{size}: a worker's memory, most open files", f"{memory:.0f} MB, {open_files}")


def _median(server: Server, path: str, requests: list[dict]) -> float:
    """The median of the milliseconds until the answers begin."""
    answers = [server.get(path, params=parameters) for parameters in requests]
    assert all(answer.status_code in (200, 404) for answer in answers)
    return statistics.median(answer.elapsed.total_seconds() * 1000 for answer in answers)
