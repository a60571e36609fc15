"""Rates by wrk, counted only where the answers are right."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from http.client import HTTPConnection
from pathlib import Path

from tests.support import program

SECONDS = 4
ROUNDS = 3
CONNECTIONS = 16
_SCRIPT = Path(__file__).with_name("requests.lua")

Expected = Mapping[str, str]  # For each path, a text that its answer must hold.


def _wrk(url: str, paths: Sequence[str], accept: str, seconds: int, *more: str) -> str:
    with tempfile.NamedTemporaryFile("w") as listing:
        listing.write("\n".join(paths))
        listing.flush()
        options = ["-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout=30s", "-s", str(_SCRIPT)]
        command = [program("wrk"), *options, "-H", f"Accept: {accept}", url, "--", listing.name]
        return subprocess.run([*command, *more], capture_output=True, text=True, check=True).stdout


def check(url: str, expected: Expected, accept: str, status: int = 200) -> None:
    connection = HTTPConnection(url.removeprefix("http://"), timeout=60)
    for path, text in expected.items():
        connection.request("GET", path, headers={"Accept": accept})
        response = connection.getresponse()
        answer = response.read().decode() + response.headers.get("Location", "")
        if response.status != status or text not in answer:
            sys.exit(f"{url}{path} gave status {response.status} and {answer[:200]!r}.")
    connection.close()


def repeat_rates(servers: Mapping[str, Expected], accept: str, status: int = 200) -> list[float]:
    """The best of each server's rounds, which alternate so that all meet the same conditions.

    Every answer is checked beforehand: reading bodies in wrk would slow the fastest server.
    """
    for url, expected in servers.items():
        check(url, expected, accept, status)
        while _rate(url, expected, accept) * 1.2 < _rate(url, expected, accept):
            pass  # Some worker has yet to see some path.
    rounds = [[_rate(*server, accept) for server in servers.items()] for _ in range(ROUNDS)]
    return [max(rates) for rates in zip(*rounds, strict=True)]


def _rate(url: str, expected: Expected, accept: str) -> float:
    printed = _wrk(url, list(expected), accept, SECONDS)
    if "Non-2xx" in printed or "Socket errors" in printed:
        sys.exit(f"{url} failed under load:\n{printed}")
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", printed)[0])


def first_rate(url: str, paths: Sequence[str], accept: str, text: str) -> float:
    """Each path is asked for once, and each answer must be a 200 that holds `text`."""
    printed = _wrk(url, paths, accept, 600, text)
    if not printed.splitlines()[-1].startswith("rate "):
        sys.exit(f"{url} failed under load:\n{printed}")
    return float(printed.split()[-1])
