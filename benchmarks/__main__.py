"""python -m benchmarks [PART...]"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.bench import Bench

USUAL = ("publishing", "serving", "sparql", "search", "reports", "recipes")
LONG = (
    "collection",
    "crowd",
    "expensive",
    "many_datasets",
    "plain_data",
    "releases",
    "scale",
    "soak",
)

parts = sys.argv[1:] or USUAL
unknown = set(parts).difference(USUAL, LONG)
if unknown:
    sys.exit(f"There is no part {unknown.pop()}. Choose from: {', '.join((*USUAL, *LONG))}.")
with tempfile.TemporaryDirectory(prefix="lodserver-bench-") as folder:
    bench = Bench(Path(folder))
    for part in parts:
        print(f"\n## {part}", flush=True)
        import_module(f"benchmarks.{part}").measure(bench)
