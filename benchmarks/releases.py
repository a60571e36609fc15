"""Whether many releases cost in proportion to their number."""

from benchmarks import vocabularies
from benchmarks.bench import Bench, lodserver, report


def measure(bench: Bench) -> None:
    site, seconds = bench.new_site("releases"), []
    for version in range(1, 16):
        file = vocabularies.revised(bench.folder / "release.nt", version)
        options = ("--site", site, "--dataset", "stw", "--version", version)
        seconds.append(lodserver("publish", file, *options).seconds)
    for count in (1, 5, 10, 15):
        figure = f"{seconds[count - 1]:.1f} s, {sum(seconds[:count]):.0f} s in all"
        report(f"release {count}, published after the others", figure)
    files = [vocabularies.revised(bench.folder / f"{n}.nt", n) for n in range(1, 16)]
    for version, file in enumerate(files, 1):
        file.write_text(
            file.read_text().replace('#versionInfo> "9.18"', f'#versionInfo> "{version}"')
        )
    for count in (5, 15):
        cost = lodserver("publish", *files[:count], "--site", bench.new_site(f"at-once-{count}"))
        report(f"{count} releases in one command", f"{cost.seconds:.0f} s")
