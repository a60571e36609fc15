"""Whatever happens to a publish, the site serves one whole state."""

import os
import random
import resource
import signal
import subprocess
import sys
import threading

import pytest
import requests

from lodserver.sample import RELEASES
from tests.support import (
    LODSERVER,
    children,
    client_of,
    run,
    serving,
    site_of,
    vocabulary,
    wait_for,
)

# Runs the command line, and kills it so many steps on the disk after so many renames.
KILLING = """
import os, sys
from lodserver.cli.main import main
import lodserver.cli.publish
moment = [int(sys.argv.pop(1)), int(sys.argv.pop(1))]
now, steps = [0, 0], 0
def count(event, arguments):
    global now, steps
    if event.startswith(("os.", "shutil.", "sqlite3.", "fcntl.")) or event == "open":
        steps += 1
        now = [now[0] + 1, 0] if event == "os.rename" else [now[0], now[1] + 1]
        if now == moment:
            os.kill(os.getpid(), 9)
sys.addaudithook(count)
try:
    main()
finally:
    print(now[0], steps - now[1], now[1])
"""


def labelled(version):
    return f':a skos:prefLabel "Label {version}"@en .'


def served_version(site):
    """The latest version, once pages and SPARQL are seen to agree on it."""
    client = client_of(site)
    version = client.get("/healthz").json["latest"]["voc"]
    assert f"Label {version}" in client.get("/v/a", follow_redirects=True).text
    query = "SELECT ?l { ?s skos:prefLabel ?l }"
    assert client.get("/sparql", query_string={"query": query, "output": "csv"}).text.split("\r\n")[
        1:-1
    ] == [f"Label {version}"]
    return version


def test_a_syntax_error_changes_nothing(tmp_path):
    site = site_of(tmp_path, labelled(1))
    files = [vocabulary(tmp_path, labelled(2), "2"), vocabulary(tmp_path, ":a :b", "3")]
    assert "voc-3.ttl, line 12" in run("publish", *files, "--site", site, status=1).stderr
    assert served_version(site) == "1"


@pytest.mark.parametrize("size", [100, 20_000, 100_000])
def test_a_full_disk_changes_nothing(tmp_path, size):
    site = site_of(tmp_path, labelled(1))
    file = vocabulary(tmp_path, labelled(2), "2")
    result = subprocess.run(
        [*LODSERVER, "publish", file, "--site", site],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        # A measurement of coverage could not write its own file either.
        env={name: value for name, value in os.environ.items() if "COVERAGE" not in name},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "free space" in result.stderr
    assert "Traceback" not in result.stderr
    assert served_version(site) == "1"
    assert len(list(site.glob("data/archive/voc/*"))) == 1
    run("publish", file, "--site", site)
    assert served_version(site) == "2"


def test_kill_9_at_fifty_moments(tmp_path):
    original = site_of(tmp_path, labelled(1))
    file = vocabulary(tmp_path, labelled(2), "2")

    def attempt(renames, step):
        site = tmp_path / f"site-{renames}-{step}"
        subprocess.run(["cp", "-a", original, site], check=True)
        moment = [str(renames), str(step)]
        command = [sys.executable, "-c", KILLING, *moment, "publish", file, "--site", site]
        return site, subprocess.run(command, capture_output=True, text=True)

    renames, before, after = map(int, attempt(0, 0)[1].stdout.split()[-3:])
    assert renames >= 2
    # Chance alone would miss the few steps at which a change takes effect.
    decisive = [(rename + 1, later) for rename in range(renames) for later in (0, 1)]
    # The number of steps varies a little from run to run, so the last of each stretch are left out.
    others = [(0, step) for step in range(1, before - 30)]
    others += [(renames, step) for step in range(2, after - 10)]
    outcomes = set()
    for moment in [*decisive, *random.Random(1).sample(others, 50 - len(decisive))]:
        site, result = attempt(*moment)
        assert result.returncode == -signal.SIGKILL
        outcomes.add(served_version(site))
        run("publish", file, "--site", site)
        assert client_of(site).get("/healthz").json["latest"] == {"voc": "2"}
        run("verify", "--site", site)
        assert len(list(site.glob("data/archive/voc/*"))) == 2
    assert outcomes == {"1", "2"}


def test_publishes_take_turns(tmp_path):
    commands = [[*LODSERVER, "publish", file, "--site", tmp_path] for file in RELEASES]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert len(run("list", "--site", tmp_path).stdout.splitlines()) == 4


def test_a_running_server_switches_with_no_failed_request(tmp_path):
    site = site_of(tmp_path, labelled(1))
    statuses, done = set(), threading.Event()
    with serving("serve", "--site", site, "--workers", 2) as server:

        def read():
            try:
                while not done.is_set():
                    for path in (
                        "/v/a",
                        "/sparql?query=ASK{}",
                        "/v/version/latest/download/voc.nt.zip",
                    ):
                        statuses.add(server.get(path).status_code)
            except requests.RequestException as error:
                statuses.add(error)

        reader = threading.Thread(target=read)
        reader.start()
        try:
            for version in "234":
                run("publish", vocabulary(tmp_path, labelled(version), version), "--site", site)
                assert server.get(f"/v/version/{version}/a/about.ttl").status_code == 200
                wait_for(lambda version=version: f"Label {version}" in server.get("/v/a").text)
        finally:
            done.set()
            reader.join()
        assert statuses == {200}
        wait_for(lambda: len(list(site.glob("data/generations/*"))) == 1)


def test_a_killed_worker_is_replaced(sample_site):
    with serving("serve", "--site", sample_site, "--workers", 1) as server:
        (worker,) = children(server.process.pid)
        os.kill(worker, signal.SIGKILL)

        def answers():
            try:
                return server.get("/healthz").ok
            except requests.ConnectionError:
                return False

        wait_for(answers)
        assert children(server.process.pid) != [worker]
