"""The commands that read a release of STW, and publishing beside Oxigraph's bulk load."""

import shutil
import subprocess
import time

from benchmarks.bench import ROUNDS, STW, Bench, lodserver, report, spread
from tests import servers


def measure(bench: Bench) -> None:
    _beside_oxigraph(bench)
    site = bench.new_site("publishing")
    for earlier, file in enumerate(STW):
        cost = lodserver("publish", file, "--site", site)
        figure = f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB"
        report(f"publish {file.stem}, after {earlier} others", figure)
    report("diff 8.12 and 9.04", f"{lodserver('diff', *STW[:2]).seconds:.1f} s")
    seconds = lodserver("check", STW[-1], "--rules", site / "rules").seconds
    report("check 9.18, with its rule", f"{seconds:.1f} s")


def _beside_oxigraph(bench: Bench) -> None:
    folder = bench.folder / "first"
    load = [servers.installed("oxigraph"), "load", "--file", str(STW[-1]), "--location"]
    seconds, ratios = [], []
    for _ in range(ROUNDS):
        seconds.append(lodserver("publish", STW[-1], "--site", folder).seconds)
        started = time.perf_counter()
        subprocess.run([*load, folder / "store"], check=True, capture_output=True)
        ratios.append(seconds[-1] / (time.perf_counter() - started))
        shutil.rmtree(folder)
    report("publish 9.18 in a new site, seconds", spread(seconds, 1))
    report("as a ratio to Oxigraph's bulk load", spread(ratios, 1))
