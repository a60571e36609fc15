"""What the parts share: data, sites, and ways to measure a command or a server."""

import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
import pyoxigraph as ox

from tests.support import LODSERVER, ROOT, SHARED, Server, serving

STW = [SHARED / f"data/stw/stw-{version}.ttl" for version in ("8.12", "9.04", "9.12", "9.18")]
NAMESPACE = "http://zbw.eu/stw"
WORKERS = 2
ROUNDS = 5
_SETTINGS = ROOT / "config/stw/lodserver.toml"


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # The most that all its processes held at once.


def report(what: str, figure: str) -> None:
    print(f"{what:<58} {figure}", flush=True)


def spread(values: Sequence[float], digits: int = 2) -> str:
    """The median of some rounds, with the least and the most."""
    return f"{median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def family(pid: int) -> list[psutil.Process]:
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]


def megabytes(pid: int) -> float:
    """The proportional set size of a process and all below it."""
    return megabytes_of(family(pid))


def megabytes_of(processes: Iterable[psutil.Process]) -> float:
    """The proportional set size of those of the processes that still run."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 10**6


def lodserver(*arguments: object) -> Cost:
    started, most = time.perf_counter(), 0.0
    command = [*LODSERVER, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while True:
            try:
                errors = process.communicate(timeout=0.5)[1]
                break
            except subprocess.TimeoutExpired:
                with suppress(psutil.Error):
                    most = max(most, megabytes(process.pid))
    if process.returncode:
        sys.exit(errors.decode())
    return Cost(time.perf_counter() - started, most)


@contextmanager
def started(site: Path, workers: int = WORKERS) -> Iterator[tuple[Server, float]]:
    """A new server, and the seconds until its first answer."""
    before = time.perf_counter()
    with serving("serve", "--site", site, "--workers", workers) as server:
        server.get("/healthz").raise_for_status()
        seconds = time.perf_counter() - before
        time.sleep(0.5)  # For the other worker.
        yield server, seconds


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[int(share * (len(values) - 1))]


class Bench:
    def __init__(self, folder: Path) -> None:
        if not STW[0].exists():
            sys.exit(f"The benchmarks need the STW files in {STW[0].parent}.")
        self.folder = folder

    def new_site(self, name: str, *, prepares: bool = False) -> Path:
        """An empty site. Unless it prepares documents, every first visit has its page made."""
        site = Path(shutil.copytree(_SETTINGS.parent, self.folder / name))
        if not prepares:
            with (site / _SETTINGS.name).open("a") as settings:
                settings.write("\n[cache]\nprepared_mb = 0\n")
        return site

    def preparing_site(self, name: str) -> Path:
        """A copy of `site` with the usual settings, under which a server prepares documents."""
        site = Path(shutil.copytree(self.site, self.folder / name))
        shutil.copy(_SETTINGS, site)
        return site

    @cached_property
    def site(self) -> Path:
        """A site with the four releases of STW."""
        site = self.new_site("stw")
        lodserver("publish", *STW, "--site", site)
        return site

    @cached_property
    def descriptors(self) -> list[str]:
        """Their paths below the namespace, in random order."""
        found = {
            quad.subject.value.removeprefix(NAMESPACE)
            for quad in ox.parse(path=STW[-1])
            if quad.predicate.value.endswith("#prefLabel") and "/descriptor/" in quad.subject.value
        }
        return random.Random(1).sample(sorted(found), len(found))
