"""Converting 5,000 rows by a recipe, without the time that the program takes to start."""

import csv
import statistics
import time

import openpyxl

from benchmarks.bench import Bench, report
from lodserver import api
from lodserver.site.folder import Site
from lodserver.workbench.app import create_workbench

COLUMNS = ("id", "prefLabel@en", "prefLabel@de", "altLabel@en", "broader", "definition@en")


def measure(bench: Bench) -> None:
    rows = [COLUMNS]
    for n in range(5000):
        parent = f"c{n // 10}" if n > 9 else ""
        rows.append((f"c{n}", f"Term {n}", f"Begriff {n}", f"A {n}; B {n}", parent, f"It is {n}."))
    with (bench.folder / "terms.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(bench.folder / "terms.xlsx")
    lines = ["format = 1", 'base = "http://example.org/"', "[[table]]", "[table.columns]"]
    lines += [f'"{name}" = "{name}"' for name in COLUMNS]
    (bench.folder / "terms.recipe.toml").write_text("\n".join(lines))
    for name in ("terms.csv", "terms.xlsx"):
        seconds = []
        for _ in range(5):
            start = time.perf_counter()
            api.convert_table(bench.folder / name, bench.folder / "terms.ttl")
            seconds.append(time.perf_counter() - start)
        report(f"{name}: median of five", f"{statistics.median(seconds):.2f} s")
    _measure_workbench(bench)


def _measure_workbench(bench: Bench) -> None:
    """From a changed menu to the new page, without the browser's part."""
    (bench.folder / "drafts").mkdir()
    client = create_workbench(
        Site(bench.folder / "new"), bench.folder / "drafts", "s"
    ).test_client()
    with (bench.folder / "terms.xlsx").open("rb") as file:
        address = client.post("/s/drafts", data={"files": (file, "terms.xlsx")}).location
    form = {"base": "http://example.org/", "table.header": "on", "table.cells": "A1"}
    form |= {f"{number}.means": name for number, name in enumerate(COLUMNS)}
    seconds = []
    for meaning in ("note", "scopeNote", "example", "note", "definition"):
        start = time.perf_counter()
        page = client.post(address, data=form | {"5.means": meaning}, follow_redirects=True)
        seconds.append(time.perf_counter() - start)
        assert "Concepts: 5,000" in page.text
    report("a correction in the workbench: median of five", f"{statistics.median(seconds):.2f} s")
