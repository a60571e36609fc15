import fcntl
import gc
import os
from collections import Counter
from contextlib import ExitStack
from itertools import groupby, islice

import pytest
import rdflib
from hypothesis import HealthCheck, settings

from lodserver.sample import COLLECTION, RELEASES
from tests import servers
from tests.support import (
    INPUTS,
    IS_QUICK,
    NO_OUTSIDE_DATA,
    case,
    client_of,
    program,
    run,
    serving,
    shared,
)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def lacks_outside_data(report):
    return NO_OUTSIDE_DATA in str(report.longrepr)


def pytest_terminal_summary(terminalreporter):
    left_out = [r for r in terminalreporter.stats.get("skipped", ()) if lacks_outside_data(r)]
    if left_out:
        terminalreporter.section("left out")
        terminalreporter.line(
            f"{len(left_out)} tests run on public data in ../shared/data, which is not there:"
        )
        for file, count in sorted(Counter(report.fspath for report in left_out).items()):
            terminalreporter.line(f"  {file}: {count}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") and not lacks_outside_data(report):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr[-1]}"
    return report


@pytest.fixture(autouse=True, scope="module")
def collected():
    """Ends the threads of a module's applications, and blames that module for files left open."""
    yield
    gc.collect()


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Publishes a site once for all test processes. Each command is a list of arguments.

    Tests copy these sites, so no server may write in them: the lock for preparing is kept taken.
    """
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def build(name, *commands):
        with (base / f"{name}.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not os.fstat(lock.fileno()).st_size:
                for arguments in commands:
                    run("publish", *arguments, "--site", base / name)
                lock.write("done")
            prepared = base / name / "data/prepared"
            prepared.mkdir(exist_ok=True)
            fcntl.flock(held.enter_context((prepared / "lock").open("a")), fcntl.LOCK_SH)
        return base / name

    with ExitStack() as held:
        yield build


@pytest.fixture(scope="session")
def sample_site(built):
    return built("sample", RELEASES)


@pytest.fixture(scope="session")
def demo_site(built):
    return built("demo", [*RELEASES, COLLECTION])


@pytest.fixture(scope="session")
def demo(demo_site):
    return client_of(demo_site)


@pytest.fixture(scope="session")
def stw_site(built):
    return built("stw", sorted(shared("data/stw").glob("*.ttl")))


@pytest.fixture(scope="session")
def odd_site(built):
    return built("odd", [(INPUTS / "awkward.ttl")])


@pytest.fixture(scope="session")
def mixed_site(built):
    data = shared("data")
    return built(
        "mixed",
        [data / "physh/physh-2.7.0.ttl", "--version", "2.7.0"],
        [data / "nwbib/nwbib-2025.ttl", "--version", "2025"],
        [*data.glob("gemet/*definitions*"), "--dataset", "gemet"],
        [data / "yso-archaeology/yso-archaeology.ttl"],
        [data / "dolce", "--dataset", "dolce"],
        [data / "thesoz/thesoz_0_93.ttl.gz"],
    )


@pytest.fixture(scope="session")
def ontologies_site(built):
    data = shared("data/ontologies")
    return built(
        "ontologies",
        sorted(data.glob("iao-*.owl")),
        *([data / name] for name in ("crm.rdf", "foaf.nq", "pizza.owl", "time.ttl")),
        [case("hash-ontology-with-free-axioms")],
        [case("slash-ontology"), case("slash-ontology-next-release")],
    )


@pytest.fixture(scope="session")
def ontologies(ontologies_site):
    return client_of(ontologies_site)


@pytest.fixture(scope="session")
def sample(sample_site):
    return client_of(sample_site)


@pytest.fixture(scope="session")
def stw(stw_site):
    return client_of(stw_site)


@pytest.fixture(scope="session")
def odd(odd_site):
    return client_of(odd_site)


@pytest.fixture(scope="session")
def mixed(mixed_site):
    return client_of(mixed_site)


@pytest.fixture(scope="session")
def sample_server(sample_site):
    with serving("serve", "--site", sample_site) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as store:
        yield store


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso")) as store:
        yield store


@pytest.fixture(autouse=True)
def literals_as_written():
    """pyshacl turns rdflib's respelling of literals on again, for the whole process."""
    rdflib.NORMALIZE_LITERALS = False


def pytest_collection_modifyitems(items):
    """For 'make quick', keeps a few tests from the start of each file, and none that is slow."""
    if IS_QUICK:
        quick = [item for item in items if not is_slow(item)]
        by_file = groupby(quick, lambda item: item.path)
        items[:] = [item for _, of_file in by_file for item in islice(of_file, 2)]
        gc.freeze()  # Or `collected` would go through all that is imported, for each file.


def is_slow(item):
    files = ("test_dockerfile.py", "test_export.py", "test_pages_export.py")
    return item.path.name in files or item.get_closest_marker("hypothesis")
