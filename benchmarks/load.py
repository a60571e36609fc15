"""Rates by wrk, counted only where the answers are right."""

import gzip
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.bench import ROUNDS
from tests.support import program

SECONDS = 2
CONNECTIONS = 16
_SCRIPT = Path(__file__).with_name("requests.lua")

Expected = Mapping[str, str]  # For each path, a text that its answer must hold.


class Kind(NamedTuple):
    """How a client asks, and the status that it expects."""

    accept: str
    status: int = 200
    encoding: str = "identity"

    @property
    def headers(self) -> dict[str, str]:
        return {"Accept": self.accept, "Accept-Encoding": self.encoding}


def _wrk(url: str, paths: Sequence[str], kind: Kind, seconds: int, *more: str) -> str:
    """What wrk prints. `more` goes to the script."""
    command = [program("wrk"), "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout=30s"]
    for name, value in kind.headers.items():
        command += ["-H", f"{name}: {value}"]
    with tempfile.NamedTemporaryFile("w") as listing:
        listing.write("\n".join(paths))
        listing.flush()
        command += ["-s", str(_SCRIPT), url, "--", listing.name, *more]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def check(url: str, expected: Expected, kind: Kind) -> None:
    """Ends the run unless each answer has the right status and text."""
    connection = HTTPConnection(url.removeprefix("http://"), timeout=60)
    for path, text in expected.items():
        connection.request("GET", path, headers=kind.headers)
        response = connection.getresponse()
        body = response.read()
        if response.headers.get("Content-Encoding") == "gzip":
            body = gzip.decompress(body)
        answer = body.decode() + response.headers.get("Location", "")
        if response.status != kind.status or text not in answer:
            sys.exit(f"{url}{path} gave status {response.status} and {answer[:200]!r}.")
    connection.close()


def repeat_rates(servers: Mapping[str, Expected], kind: Kind) -> list[float]:
    """The median of each server's rounds, which alternate so that all meet the same conditions.

    Every answer is checked beforehand: reading bodies in wrk would slow the fastest server.
    """
    for url, expected in servers.items():
        check(url, expected, kind)
        while rate(url, expected, kind) * 1.2 < rate(url, expected, kind):
            pass  # Some worker has yet to see some path.
    rates: dict[str, list[float]] = {url: [] for url in servers}
    for _ in range(ROUNDS):
        for url, expected in servers.items():
            rates[url].append(rate(url, expected, kind))
    return [median(found) for found in rates.values()]


def rate(url: str, expected: Expected, kind: Kind) -> float:
    """Requests a second, when the paths are asked for round and round."""
    printed = _wrk(url, list(expected), kind, SECONDS)
    if "Non-2xx" in printed or "Socket errors" in printed:
        sys.exit(f"{url} failed under load:\n{printed}")
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", printed)[0])


def first_rate(url: str, paths: Sequence[str], kind: Kind, text: str = "") -> float:
    """Requests a second, when each path is asked for once. Each body must hold `text`."""
    printed = _wrk(url, paths, kind, 600, str(kind.status), text)
    if not printed.splitlines()[-1].startswith("rate "):
        sys.exit(f"{url} failed under load:\n{printed}")
    return float(printed.split()[-1])
