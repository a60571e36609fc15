"""Half an hour of mixed load, while a release is published and withdrawn again and again."""

import random
import re
import socket
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from statistics import median
from urllib.parse import urlsplit

import psutil
import requests

from benchmarks.bench import STW, Bench, family, lodserver, megabytes_of, report, started
from benchmarks.expensive import add_papers, expensive_paths
from benchmarks.sparql import RUNAWAY

SECONDS = 1800
_PERIODS = 6
# By the module that they run. All else is the server itself, with its workers.
_HELPERS = {
    "lodserver.sparql": "query processes",
    "lodserver.history": "comparing processes",
    "lodserver.web.prepared": "preparing process",
}
_VERSIONS = ("9.12", "9.18")
_SIZES = {"9.12": "113276", "9.18": "118576"}
_VERSION_AND_SIZE = "SELECT ?v ?n { ?s owl:versionInfo ?v ; a skos:ConceptScheme { SELECT (COUNT(*) AS ?n) { ?a ?b ?c } } }"  # noqa: E501


class Load:
    """Each kind of client returns whether the answer that it got was right."""

    def __init__(self, url: str, descriptors: list[str]) -> None:
        self._url = url
        self._chance = random.Random(6)
        self._local = threading.local()
        self._paths = descriptors  # Of both releases, so that a 404 is always wrong.

    def _get(self, path: str, **parameters: object) -> requests.Response:
        session = vars(self._local).setdefault("session", requests.Session())
        return session.get(self._url + path, params=parameters, timeout=60)

    def page(self) -> bool:
        path = self._chance.choice(self._paths)
        response = self._get(f"/stw{path}", n=self._chance.random())
        shown = set(re.findall(r'aria-current="true">(9\.\d+)<|>Release (9\.\d+)<', response.text))
        return (
            f'about="http://zbw.eu/stw{path}"' in response.text
            and len({"".join(s) for s in shown}) == 1
        )

    def document(self) -> bool:
        path = self._chance.choice(self._paths)
        text = self._get(f"/stw/version/latest{path}/about.ttl", n=self._chance.random()).text
        versions = re.findall(r'versionInfo "(.*?)"|/version/(9\.\d+)>', text)
        return path in text and len(versions) == 2 and len({"".join(v) for v in versions}) == 1

    def search(self) -> bool:
        response = self._get(
            "/stw/version/latest/search", q="financial cri", n=self._chance.random()
        )
        return response.ok and "19664-4" in response.text

    def query(self) -> bool:
        time.sleep(0.2)
        response = self._get(
            "/sparql/stw", query=f"{_VERSION_AND_SIZE} #{self._chance.random()}", output="csv"
        )
        if response.status_code == 503:
            return "Retry-After" in response.headers
        return tuple(response.text.split()[-1].split(",")) in _SIZES.items()

    def runaway(self) -> bool:
        return self._get("/sparql", query=RUNAWAY, timeout=2, output="json").status_code == 503

    def expensive(self) -> bool:
        """One of the most expensive requests. Only the older release is sure to be there."""
        time.sleep(0.2)
        path = self._chance.choice(list(expensive_paths(_VERSIONS[0]).values()))
        response = self._get(f"{path}&n={self._chance.random()}")
        return response.ok or "Retry-After" in response.headers

    def vanishing(self) -> bool:
        """Asks for much, reads a little and leaves."""
        path = self._chance.choice(
            (
                "/sparql?query=SELECT*%7B?s?p?o%7D&output=json",
                "/stw/version/9.12/download/stw.nt.zip",
            )
        )
        with socket.create_connection(("127.0.0.1", urlsplit(self._url).port), 60) as client:
            client.sendall(f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode())
            status = client.recv(100).split()[1]
            time.sleep(1)
        return status in (b"200", b"503")


def _state(pid: int) -> Counter[str]:
    """The megabytes that each kind of process holds just now, and other counts."""
    state = Counter[str]()
    for process in family(pid):
        with suppress(psutil.Error):
            command = " ".join(process.cmdline())
            kinds = [kind for module, kind in _HELPERS.items() if module in command]
            held = round(megabytes_of([process]))
            state[f"{kinds[0] if kinds else 'server and workers'}, MB"] += held
            state["all processes, MB"] += held
            state["open files"] += process.num_fds()
            state["processes"] += 1
    return state


def measure(bench: Bench) -> None:
    def repeat(client: Callable[[], bool]) -> None:
        while time.monotonic() < end:
            try:
                right = client()
            except (Exception, SystemExit) as error:  # Or the client would end unnoticed.
                right = False
                print(client.__name__, error)
            outcomes[client.__name__, right] += 1

    def switch() -> bool:
        lodserver("publish", STW[-1], "--site", site)
        time.sleep(3)
        lodserver("withdraw", _VERSIONS[-1], "--dataset", "stw", "--site", site)
        time.sleep(3)
        return True

    site = bench.new_site("soak", prepares=True)
    outcomes, states = Counter[tuple[str, bool]](), []
    lodserver("publish", STW[-2], "--site", site)
    add_papers(site)
    with started(site) as (server, _):
        older = set(
            re.findall(
                r"/descriptor/[\d-]+",
                server.get("/sparql?query=SELECT?s{?s ?p ?o}&output=csv").text,
            )
        )
        load = Load(server.url, [path for path in bench.descriptors if path in older])
        clients = [
            load.page,
            load.page,
            load.document,
            load.search,
            load.query,
            load.runaway,
            load.expensive,
        ]
        end = time.monotonic() + SECONDS
        threads = [
            threading.Thread(target=repeat, args=[c]) for c in (*clients, load.vanishing, switch)
        ]
        for thread in threads:
            thread.start()
        while time.monotonic() < end:
            states.append(_state(server.process.pid))
            time.sleep(0.7)  # Out of step with the runaway queries.
        for thread in threads:
            thread.join()
    _report_on(outcomes, states)


def _report_on(outcomes: Counter[tuple[str, bool]], states: list[Counter[str]]) -> None:
    for name in dict.fromkeys(name for name, _ in outcomes):
        report(name, f"{outcomes[name, True]:,} right, {outcomes[name, False]} wrong")
    length = len(states) // _PERIODS
    periods = [states[n * length : (n + 1) * length] for n in range(_PERIODS)]
    print(f"The median and the most in each {SECONDS // _PERIODS // 60} minutes:")
    for name in sorted(set().union(*states)):
        samples = [[state[name] for state in period] for period in periods]
        report(name, ", ".join(f"{median(some):.0f} ({max(some)})" for some in samples))
    if any(count for (_, right), count in outcomes.items() if not right):
        sys.exit("Some answers were wrong.")
