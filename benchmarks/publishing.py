"""The commands that read a release of STW."""

from benchmarks.bench import STW, Bench, lodserver, report


def measure(bench: Bench) -> None:
    site = bench.new_site("publishing")
    for earlier, file in enumerate(STW):
        cost = lodserver("publish", file, "--site", site)
        figure = f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB"
        report(f"publish {file.stem}, after {earlier} others", figure)
    report("diff 8.12 and 9.04", f"{lodserver('diff', *STW[:2]).seconds:.1f} s")
    seconds = lodserver("check", STW[-1], "--rules", site / "rules").seconds
    report("check 9.18, with its rule", f"{seconds:.1f} s")
