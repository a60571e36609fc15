"""Requests that cost much: they take turns, and comparisons are made once."""

import gc
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from lodserver.history.comparison import Comparison
from lodserver.web.http import streaming
from lodserver.web.server.reloading import MAX_EXPENSIVE_WAITING
from tests.support import EX, client_of, run, serving, site_of, wait_for

NO_WAITING = "[work]\nqueue_wait = 0\n"
WIDE = ":top a skos:Concept . " + " ".join(
    f':c{n} a skos:Concept ; skos:broader :top ; skos:prefLabel "Concept {n}"@en .'
    for n in range(600)
)


@pytest.fixture(scope="module")
def wide_site(tmp_path_factory):
    return site_of(
        tmp_path_factory.mktemp("wide"), ":top a skos:Concept .", WIDE, config=NO_WAITING
    )


@pytest.fixture
def compared(monkeypatch):
    """Counts the comparisons that this process makes."""
    made, original = [], Comparison.__init__
    monkeypatch.setattr(
        Comparison, "__init__", lambda *arguments: made.append(1) or original(*arguments)
    )
    return made


def test_a_pair_is_compared_once(sample_site, compared, monkeypatch):
    for name in ("disable", "enable", "collect", "freeze"):
        monkeypatch.setattr(gc, name, lambda: pytest.fail("A request steered the collector."))
    client = client_of(sample_site)
    for ending in ("", "?report=added", "?report=added_labels&lang=de&q=a", "/changes.csv"):
        assert client.get(f"/garden/version/1.0/delta/2.0{ending}").status_code == 200
    monkeypatch.undo()
    assert len(compared) == 1


def test_kept_comparisons_stay_within_their_bound(sample_site, tmp_path, compared):
    site = shutil.copytree(sample_site, tmp_path / "site")
    (site / "lodserver.toml").write_text("[work]\nmax_reports_mb = 0.001")
    client = client_of(site)
    for number, pair in enumerate(("1.0/delta/2.0", "1.1/delta/2.0", "1.0/delta/2.0")):
        assert client.get(f"/garden/version/{pair}?n={number}").status_code == 200
    assert len(compared) == 3


def test_a_large_pair_is_compared_in_a_process_that_outlasts_the_request(
    sample, sample_site, tmp_path, compared, monkeypatch
):
    path = "/garden/version/1.0/delta/2.0/changes.json"
    expected = sample.get(path).json
    compared.clear()
    monkeypatch.setattr("lodserver.web.views.deltas.TRIPLES_WORTH_A_PROCESS", 0)
    site = shutil.copytree(sample_site, tmp_path / "site")
    (site / "lodserver.toml").write_text(NO_WAITING)
    client = client_of(site)
    first = client.get(path)
    assert (first.status_code, first.headers["Retry-After"]) == (503, "10")
    wait_for(lambda: client.get(path).status_code == 200)
    assert client.get(path).json == expected
    assert not compared


def test_the_reports_on_the_web_are_those_of_the_command(stw, stw_site):
    printed = run("diff", "9.12", "9.18", "--site", stw_site, "--format", "csv", "--lang", "de")
    with stw.get("/stw/version/9.12/delta/9.18/changes.csv?lang=de") as response:
        assert response.text.splitlines() == printed.stdout.splitlines()


@pytest.mark.parametrize(
    "path",
    [
        "/v/version/1/delta/2",
        "/v/version/1/delta/2/insertions?output=ttl",
        "/v/version",
        "/v/version/feed.atom",
        "/v/version/2/quality",
        "/v/version/2/top/history",
        "/v/version/2/top/about.en.html",
        "/v/version/2/index",
        f"/v/version/2/tree?uri={EX}c1",
        "/v/version/2/search?q=concept&page=11",
        "/v/version/latest/sitemap-1.xml",
        "/api/voc/narrower?concept=top",
        "/api/voc/concepts?query=concept&limit=600",
        "/reconcile/voc?queries={" + ",".join(f'"{n}":"a"' for n in range(20)) + "}",
    ],
)
def test_dear_work_is_refused_while_another_has_the_turn(wide_site, path):
    client = client_of(wide_site)
    turnstile = client.application.extensions["live"].expensive_work
    assert turnstile.enter(0)
    refused = client.get(path)
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "10")
    for ordinary in ("c1/about.en.html", "c1/about.ttl", "search?q=concept", "suggest?q=c", "tree"):
        assert client.get(f"/v/version/2/{ordinary}").status_code == 200
    turnstile.leave()
    assert client.get(path).status_code == 200
    assert turnstile.enter(0)


def test_the_queue_is_bounded(demo_site):
    app = client_of(demo_site).application
    turnstile, answers = app.extensions["live"].expensive_work, []
    turnstile.enter(0)

    def ask(number):
        path = f"/garden/version/latest/usage?n={number}"
        answers.append(app.test_client().get(path).status_code)

    threads = [threading.Thread(target=ask, args=[n]) for n in range(MAX_EXPENSIVE_WAITING + 5)]
    for thread in threads:
        thread.start()
    wait_for(lambda: len(answers) == 5)
    turnstile.leave()
    for thread in threads:
        thread.join()
    assert answers == [503] * 5 + [200] * MAX_EXPENSIVE_WAITING


@pytest.mark.parametrize("ending", ["changes.json", "changes.csv", "insertions?output=nt"])
def test_a_large_answer_is_streamed_and_a_slow_reader_holds_no_turn(wide_site, monkeypatch, ending):
    path = f"/v/version/1/delta/2/{ending}"
    held = client_of(wide_site).get(path)
    monkeypatch.setattr(streaming, "MOST_BYTES_HELD", 1000)
    client = client_of(wide_site)
    with client.get(path) as response:
        assert "Content-Length" not in response.headers
        assert client.get("/v/version/2/quality").status_code == 200
        assert response.data == held.data


def test_many_readers_of_a_real_report_at_once(stw_site):
    path = "/stw/version/8.12/delta/9.18?report=added_labels&page={}"
    with (
        serving("serve", "--site", stw_site, "--workers", 2) as server,
        ThreadPoolExecutor(20) as pool,
    ):
        answers = list(pool.map(lambda n: server.get(path.format(n)), range(1, 21)))
    assert {answer.status_code for answer in answers} == {200}
    assert len({answer.text for answer in answers}) == 20
