"""Converting a catalogue, and its faceted search."""

import html
import random
import re

from benchmarks.bench import Bench, lodserver, report, started
from benchmarks.catalogue import write_records
from benchmarks.search import latencies

RECORDS = 36_000
_ITEMS = "/catalogue/version/latest/items"


def measure(bench: Bench) -> None:
    records, graph, site = (bench.folder / name for name in ("marc.xml", "marc.nt", "catalogue"))
    write_records(records, RECORDS)
    cost = lodserver(
        "convert", "marc", records, "--base", "http://example.org/catalogue/", "-o", graph
    )
    report(
        f"convert {RECORDS:,} MARC records",
        f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB",
    )
    cost = lodserver("publish", graph, "--site", site)
    report("publish them", f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB")
    with started(site) as (server, _):
        (first,) = latencies(server.url, [_ITEMS])
        chance, paths = random.Random(5), [f"{_ITEMS}?q={text}" for text in ("a", "the", "hist+lo")]
        for _ in range(40):
            links = re.findall(
                r'rel="nofollow" href="([^"]*)', server.get(chance.choice(paths) + "&x").text
            )
            paths += map(html.unescape, chance.sample(links, min(3, len(links))))
        slowest = max(latencies(server.url, [f"{path}&again" for path in dict.fromkeys(paths)]))
    report("faceted search, the first after a start", f"{first:.0f} ms")
    report(f"the slowest of {len(set(paths))} others", f"{slowest:.0f} ms")
