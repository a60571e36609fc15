"""A million things with facets, half of which point to one resource."""

import random
import statistics

from benchmarks.bench import Bench, lodserver, report, started

EX = "http://example.org/d/"
THINGS = 1_000_000


def measure(bench: Bench) -> None:
    file, site = bench.folder / "things.ttl", bench.folder / "things"
    chance = random.Random(5)
    with file.open("w") as stream:
        stream.write(f"@prefix : <{EX}> . :large a :Place . :small a :Place . :t0 :near :small .\n")
        for number in range(THINGS):
            place = ":large" if number % 2 else f":p{chance.randrange(1000)}"
            stream.write(
                f":t{number} a :Thing ; :at {place} ; :size {chance.randrange(10)} ; "
                f':made "{chance.randrange(1900, 2000)}-01-01" .\n'
            )
    site.mkdir()
    (site / "lodserver.toml").write_text("[cache]\nprepared_mb = 0\nmax_mb = 0\n")
    cost = lodserver("publish", file, "--site", site)
    report("publish", f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB")
    items = "/d/version/latest/items"
    requests = {
        "the list": (items, {}),
        "the list, narrowed to a tenth": (items, {f"{EX}size": "3"}),
        "the list, narrowed to half": (items, {f"{EX}at": f"{EX}large"}),
        "the list, narrowed by both": (items, {f"{EX}at": f"{EX}large", f"{EX}size": "3"}),
        "a page with 1 link to it": ("/d/version/latest/small/about.en.html", {}),
        "a page with 500,000": ("/d/version/latest/large/about.en.html", {}),
    }
    with started(site, workers=1) as (server, _):
        for name, (path, parameters) in requests.items():
            answers = [server.get(path, params=parameters) for _ in range(6)]
            answers[0].raise_for_status()
            first, *later = (answer.elapsed.total_seconds() * 1000 for answer in answers)
            report(
                f"{name}: first, then median", f"{first:.0f} ms, {statistics.median(later):.0f} ms"
            )
