"""The most expensive request of each kind, on STW and on a vocabulary ten times its size."""

import csv
import json
import time
from pathlib import Path
from urllib.parse import quote

import requests

from benchmarks import vocabularies
from benchmarks.bench import NAMESPACE, STW, Bench, lodserver, megabytes, report, started
from tests.support import SHARED

_BATCH = json.dumps({n: {"query": f"finanzal crisis {n}"} for n in range(200)})


def expensive_paths(old: str, new: str = "latest") -> dict[str, str]:
    """By the kind of route. Each ends in a query, to which a parameter can be added."""
    release, delta = f"/stw/version/{new}", f"/stw/version/{old}/delta/{new}"
    return {
        "a report's overview": f"{delta}?",
        "a further page": f"{delta}?report=added_labels&page=9",
        "a filtered page": f"{delta}?report=other_changes&languages=all&q=e",
        "a category": f"{delta}?category={NAMESPACE}/thsys/v",
        "all reports as JSON": f"{delta}/changes.json?",
        "all reports as CSV": f"{delta}/changes.csv?",
        "a delta's graph": f"{delta}/insertions?output=ttl",
        "the list of releases": "/stw/version?",
        "the feed": "/stw/version/feed.atom?",
        "quality": f"{release}/quality?",
        "a history": f"{release}/thsys/v/history?",
        "the start page": f"{release}/about.en.html?",
        "the tree": f"{release}/tree?uri={NAMESPACE}/descriptor/19664-4",
        "the index": f"{release}/index?letter=S",
        "search": f"{release}/search?q=s&page=200",
        "a sitemap": "/stw/version/latest/sitemap-1.xml?",
        "the API's search": "/api/stw/concepts?query=s&limit=10000",
        "the API's branch": "/api/stw/narrower?concept=thsys/v&transitive=true",
        "reconciling": f"/reconcile/stw?queries={quote(_BATCH)}",
        "facets": f"/papers/version/latest/items?subject={NAMESPACE}/thsys/v&more=subject",
        "usage": f"{release}/usage?",
        "a download": f"/stw/version/{old}/download/stw.nt?",
    }


def add_papers(site: Path) -> None:
    """Publishes EconStor's papers with their subjects, as the dataset `papers`."""
    file = site / "papers.nt"
    with (SHARED / "data/stw-indexed/econstor-stw.csv").open() as table, file.open("w") as triples:
        for number, row in enumerate(csv.DictReader(table)):
            start = f"<http://example.org/papers/{number}> <http://purl.org/dc/terms/"
            triples.write(f'{start}title> "Paper {number}" .\n')
            triples.writelines(f"{start}subject> <{iri}> .\n" for iri in row["stw_uris"].split())
    lodserver("publish", file, "--site", site, "--dataset", "papers")


def _milliseconds(url: str) -> float:
    """Until the whole answer is there, asking again after a 503."""
    before = time.perf_counter()
    response = requests.get(url, timeout=600)
    while response.status_code == 503:
        response = requests.get(url, timeout=600)
    response.raise_for_status()
    return (time.perf_counter() - before) * 1000


def measure(bench: Bench) -> None:
    for times in (1, 10):
        site = bench.new_site(f"expensive-{times}")
        for source, version in ((STW[0], "8.12"), (STW[-1], "9.18")):
            file = vocabularies.enlarged(bench.folder / "vocabulary.nt", times, source)
            lodserver("publish", file, "--site", site, "--dataset", "stw", "--version", version)
        add_papers(site)
        with started(site, workers=1) as (server, _):
            for kind, path in expensive_paths("8.12").items():
                first, again = (_milliseconds(f"{server.url}{path}&n={n}") for n in range(2))
                report(f"{times} × STW: {kind}, first and again", f"{first:.0f}, {again:.0f} ms")
            report(f"{times} × STW: memory afterwards", f"{megabytes(server.process.pid):.0f} MB")
