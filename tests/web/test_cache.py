import gc
import tracemalloc

from tests.support import client_of, site_of


def test_memory_stays_bounded_under_endless_distinct_urls(tmp_path):
    turtle = f':a rdfs:comment "{"x" * 5000}" .'
    client = client_of(site_of(tmp_path, turtle, config="[cache]\nmax_mb = 0.5"))
    expected = client.get("/v/version/1/a/about.nt").data
    tracemalloc.start()
    try:
        for number in range(500):
            assert client.get(f"/v/version/1/a/about.nt?n={number}").data == expected
            client.get("/v/version/1/a/about", headers={"Accept": f"text/turtle, x/{number}"})
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 1_500_000
    finally:
        tracemalloc.stop()


def test_a_repeat_visit_is_answered_without_flask(tmp_path):
    client = client_of(site_of(tmp_path, ':a skos:prefLabel "A"@en, "B"@de .'))
    handled = []
    client.application.before_request(lambda: handled.append(1))
    for language in ("en", "de", "en", "de"):
        response = client.get("/v/a", headers={"Accept-Language": language})
        assert response.location.endswith(f"about.{language}.html")
    assert len(handled) == 2
