"""What many tests need: outside data, the command line, and a real server."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
import rdflib
import requests
from click.testing import CliRunner

from lodserver.cli.main import main
from lodserver.web.app import create_app

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
INPUTS = ROOT / "tests/inputs"  # Small cases that were written for this project.
IS_QUICK = bool(os.environ.get("QUICK"))
NO_OUTSIDE_DATA = "it needs the public data in ../shared/data"
LODSERVER = [sys.executable, "-m", "lodserver"]
EX = "http://example.org/v/"
PREFIXES = f"""
@prefix : <{EX}> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix skosxl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix schema: <https://schema.org/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

# Otherwise rdflib respells literals, and would hide it if lodserver did.
rdflib.NORMALIZE_LITERALS = False


def skip_if_quick():
    if IS_QUICK:
        pytest.skip("it is too slow for 'make quick'")


def shared(name):
    """A file or folder of other people's data, which is no part of this repository."""
    skip_if_quick()
    if not (SHARED / "data").exists():
        pytest.skip(NO_OUTSIDE_DATA)
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is not there")
    return SHARED / name


def program(name):
    skip_if_quick()
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def run(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def vocabulary(folder, turtle, version="1", name=None):
    """A file with a scheme at EX, mounted at /v, and these statements."""
    path = Path(folder) / (name or f"voc-{version}.ttl")
    scheme = f': a skos:ConceptScheme ; owl:versionInfo "{version}" .\n'
    path.write_text(PREFIXES + scheme + turtle, encoding="utf-8")
    return path


def site_of(folder, *releases, config=""):
    """A site with the dataset `voc`, whose releases 1, 2, … hold these statements."""
    site = Path(folder) / "site"
    site.mkdir(exist_ok=True)
    if config:
        (site / "lodserver.toml").write_text(config)
    files = [vocabulary(folder, turtle, str(number)) for number, turtle in enumerate(releases, 1)]
    run("publish", *files, "--site", site, "--dataset", "voc")
    return site


def case(name):
    """One of the small cases in tests/inputs, whichever folder has it."""
    (path,) = INPUTS.glob(f"*/{name}.ttl")
    return path


def turtle_file(folder, turtle, name="data.ttl"):
    """A file with the usual prefixes and these statements alone."""
    path = Path(folder) / name
    path.write_text(PREFIXES + turtle, encoding="utf-8")
    return path


def listed(site):
    """The dataset, version, date and state of each release."""
    rows = [line.split() for line in run("list", "--site", site).stdout.splitlines()[1:]]
    return [(row[0], row[1], row[2], row[4]) for row in rows]


def client_of(site):
    return create_app(site).test_client()


def wait_for(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return result


def children(pid):
    """The ids of a process's descendants."""
    listing = subprocess.run(
        ["ps", "-eo", "pid=,ppid=,stat="], capture_output=True, text=True
    ).stdout
    rows = [line.split() for line in listing.splitlines()]
    found = [pid]
    for known in found:
        found += [
            int(child) for child, parent, state in rows if int(parent) == known and state[0] != "Z"
        ]
    return found[1:]


class Server:
    def __init__(self, process, url):
        self.process = process
        self.url = url

    def get(self, path, **options):
        return requests.get(self.url + path, timeout=60, **options)

    def post(self, path, **options):
        return requests.post(self.url + path, timeout=60, **options)


@contextmanager
def serving(*arguments, command=LODSERVER, **options):
    """Runs a command that serves, such as `serve --site DIR`, on a free loopback port."""
    skip_if_quick()
    line = [*command, *map(str, arguments), "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            greeting = process.stdout.readline()
            assert greeting.startswith("Serving http://127.0.0.1:"), greeting
            yield Server(process, greeting.split()[1].rstrip("/"))
        finally:
            process.terminate()
            process.wait(20)
