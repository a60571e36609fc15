"""publish --from-endpoint, from real stores and from ones that misbehave."""

import json
import re
from urllib.parse import parse_qs

import pytest
import rdflib

from lodserver.external import copying
from tests import parsing, servers
from tests.servers import VIRTUOSO_ROW_CAP, Relay
from tests.skosmos.shed import load
from tests.support import EX, PREFIXES, case, client_of, listed, run, site_of

GRAPH = "http://example.org/graphs/copied"
OWNED = (
    PREFIXES
    + ': a skos:ConceptScheme ; owl:versionInfo "7" . :list skos:memberList ( :c0 :c1 :c2 ) .'
)
for n in range(VIRTUOSO_ROW_CAP):
    OWNED += f':c{n} a skos:Concept ; skos:prefLabel "Säge \\"{n}\\""@de ; skos:note [ rdf:value "{n}" ; dct:creator [ rdfs:label "by {n}" ] ] .'
# Nothing leads to this node, and two resources share the other.
WHOLE = (
    OWNED
    + '[] a owl:Axiom ; owl:annotatedSource :c0 . :c0 :s _:x . :c49 :s _:x . _:x rdfs:label "x" .'
)


def publish(site, endpoint, *more, status=0):
    return run(
        "publish",
        "--from-endpoint",
        endpoint,
        "--graph",
        GRAPH,
        "--site",
        site,
        "--dataset",
        "voc",
        *more,
        status=status,
    )


def assert_holds(site, turtle):
    download = client_of(site).get("/v/version/7/download/voc.nt")
    assert parsing.same_graph(parsing.parse(download.data, "nt"), rdflib.Graph().parse(data=turtle))


def no_graph_store(request):
    return (404, b"") if request.command == "GET" else None


def capped(rows, relabelled=False):
    """Changes answers as a store would that caps them, and numbers blank nodes anew in each."""

    def change(body):
        answer, labels = json.loads(body), {}
        del answer["results"]["bindings"][rows:]
        for row in answer["results"]["bindings"] if relabelled else ():
            for term in row.values():
                if term["type"] == "bnode":
                    term["value"] = labels.setdefault(term["value"], f"b{len(labels)}")
        return json.dumps(answer).encode()

    return change


@pytest.mark.parametrize("name", ["oxigraph", "virtuoso"])
def test_copying_from_a_real_store(request, tmp_path, name):
    store = request.getfixturevalue(name)
    load(store, GRAPH, WHOLE)
    assert "Published voc 7" in publish(tmp_path, store.endpoint).output
    assert_holds(tmp_path, WHOLE)
    assert "nothing changed" in publish(tmp_path, store.endpoint, "--if-changed").output


def test_the_graph_store_protocol_comes_first(oxigraph, tmp_path):
    load(oxigraph, GRAPH, WHOLE)
    with Relay(oxigraph.endpoint.removesuffix("query")) as relay:
        publish(tmp_path, f"{relay.url}query")
    queries = [
        parse_qs(body.decode())["query"][0]
        for method, *_, body in relay.requests
        if method == "POST"
    ]
    assert not any("OFFSET" in query for query in queries)
    assert_holds(tmp_path, WHOLE)


@pytest.mark.parametrize(
    ("turtle", "change"),
    [
        (WHOLE, capped(10**6, relabelled=True)),
        (WHOLE, capped(30)),
        (OWNED, capped(30, relabelled=True)),
    ],
    ids=["new labels", "a cap", "both"],
)
def test_paged_queries_keep_blank_nodes_whole(oxigraph, tmp_path, turtle, change):
    load(oxigraph, GRAPH, turtle)
    with Relay(oxigraph.endpoint) as relay:
        relay.fault, relay.change = no_graph_store, change
        publish(tmp_path, relay.url)
    assert_holds(tmp_path, turtle)


def test_a_download_that_is_cut_short_is_not_believed(oxigraph, tmp_path):
    load(oxigraph, GRAPH, WHOLE)
    with Relay(oxigraph.endpoint) as relay:
        relay.fault = lambda request: (
            request.command == "GET" and (200, b"<urn:a> <urn:b> <urn:c> .")
        )
        publish(tmp_path, relay.url)
    assert_holds(tmp_path, WHOLE)


@pytest.mark.parametrize("fault", ["caps", "fails", "changes"])
def test_a_store_that_does_not_give_all_leaves_the_site_as_it_was(oxigraph, tmp_path, fault):
    load(oxigraph, GRAPH, WHOLE)
    site = site_of(tmp_path, ':c0 skos:prefLabel "Old" .')
    manifest = (site / "data/archive/manifest.json").read_bytes()

    def misbehave(request):
        if b"OFFSET" in request.body and fault == "fails":
            return 500, b"out of memory"
        if b"OFFSET" in request.body and fault == "changes":
            load(oxigraph, GRAPH, OWNED)
        return no_graph_store(request)

    with Relay(oxigraph.endpoint) as relay:
        relay.fault, relay.change = misbehave, capped(30, relabelled=fault == "caps")
        printed = publish(site, relay.url, status=1).output
    words = {"caps": "caps its answers", "fails": "status 500", "changes": "changed while"}[fault]
    assert words in printed and "Nothing was published" in printed
    assert (site / "data/archive/manifest.json").read_bytes() == manifest


def test_an_empty_graph_names_the_others(oxigraph, tmp_path):
    load(oxigraph, GRAPH, WHOLE)
    printed = run(
        "publish",
        "--from-endpoint",
        oxigraph.endpoint,
        "--graph",
        "urn:none",
        "--site",
        tmp_path / "new",
        status=1,
    ).output
    assert "Name one of its graphs, such as: <" in printed and not (tmp_path / "new").exists()


def test_a_dry_run_writes_nothing(oxigraph, tmp_path):
    load(oxigraph, GRAPH, WHOLE)
    site = site_of(tmp_path, ':c0 skos:prefLabel "Old" .')
    assert "Would publish voc 7" in publish(site, oxigraph.endpoint, "--dry-run").output
    assert len(listed(site)) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["a.ttl", "--from-endpoint", "http://127.0.0.1:1/"],
        ["a.ttl", "--graph", GRAPH],
        ["--from-endpoint", "file:///a"],
        ["--from-endpoint", "http://127.0.0.1:1/", "--graph", "a> }"],
    ],
)
def test_wrong_usage(tmp_path, arguments):
    run("publish", *arguments, "--site", tmp_path, status=2)


def test_a_doubled_node_does_not_make_up_for_a_lost_one(oxigraph, tmp_path):
    shared = ':c0 :s _:x . :c49 :s _:x . _:x rdfs:label "shared" .'
    load(oxigraph, GRAPH, f'{OWNED} {shared} [] rdfs:label "free" .')
    with Relay(oxigraph.endpoint) as relay:
        relay.fault, relay.change = no_graph_store, capped(30, relabelled=True)
        printed = publish(tmp_path, relay.url, status=1).output
    assert "several resources share" in printed and "Nothing was published" in printed


def copied_values(site):
    """The texts and types in a copy, by the local name of their property."""
    download = client_of(site).get("/v/version/latest/download/voc.nt")
    values = {}
    for _, predicate, value in rdflib.Graph().parse(data=download.data, format="nt"):
        datatype = getattr(value, "datatype", None) or "#"
        values[predicate.removeprefix(EX)] = (str(value), datatype.rpartition("#")[2])
    return values


MORE_VALUES = """:a :sum "0.30000000000000004"^^xsd:double ; :long_time "P400DT1.25S"^^xsd:duration ;
    :bc_day "-0044-03-15"^^xsd:date ; :in [ :inner "1.23456789012"^^xsd:double ] ."""
AS_LOADED = {
    "double": ("60.16952345678", "double"),
    "sum": ("0.30000000000000004", "double"),
    "inner": ("1.23456789012", "double"),
    "float": ("24.93545", "float"),
    "dur": ("P1Y2M", "duration"),
    "dur2": ("PT1H30M", "duration"),
    "long_time": ("P400DT1.25S", "duration"),
    "bc": ("-0500", "gYear"),
    "bc_day": ("-0044-03-15", "date"),
    "bool": ("true", "boolean"),
    "wkt": ("POINT(24.93545678 60.16952345)", "wktLiteral"),
}


@pytest.mark.parametrize("behind_a_proxy", [False, True])
def test_virtuosos_values_are_recovered_or_named(virtuoso, tmp_path, behind_a_proxy):
    load(virtuoso, GRAPH, case("typed-values").read_text() + MORE_VALUES)
    with Relay(virtuoso.endpoint) as relay:
        printed = publish(tmp_path, relay.url if behind_a_proxy else virtuoso.endpoint).output
    assert copied_values(tmp_path).items() >= AS_LOADED.items()
    named = re.findall(r"as it was loaded. (\w+) .* of <http://example.org/v/(\w+)>", printed)
    assert {("Decimals", "dec"), ("Decimals", "big"), ("Geometries", "wkt")} < set(named)
    assert "Durations" in dict(named)


def test_pages_from_virtuoso_have_the_whole_values(virtuoso, tmp_path):
    load(virtuoso, GRAPH, case("typed-values").read_text())
    settings = (
        f'[datasets.voc]\nendpoint = "{virtuoso.endpoint}"\nnamespace = "{EX}"\ngraph = "{GRAPH}"'
    )
    (tmp_path / "lodserver.toml").write_text(settings)
    turtle = client_of(tmp_path).get("/v/version/latest/a/about.ttl").text
    assert '"60.16952345678"' in turtle and '"P1Y2M"' in turtle


def test_another_stores_values_stay_as_it_spells_them(oxigraph, tmp_path):
    load(oxigraph, GRAPH, f'{PREFIXES} :a :odd "14"^^xsd:duration .')
    assert "Warning" not in publish(tmp_path, oxigraph.endpoint).output
    assert copied_values(tmp_path)["odd"] == ("14", "duration")


@pytest.mark.parametrize("name", ["oxigraph", "virtuoso"])
def test_with_no_graph_named(tmp_path, name):
    def copy(site, *more, status=0):
        arguments = (
            "--from-endpoint",
            store.endpoint,
            "--site",
            tmp_path / site,
            "--dataset",
            "voc",
        )
        return run("publish", *arguments, *more, status=status).output

    with getattr(servers, name)(tmp_path) as store:
        load(store, GRAPH, WHOLE)
        assert f"<{GRAPH}> is copied" in copy("one")
        assert_holds(tmp_path / "one", WHOLE)
        if name == "virtuoso":
            settings = f'[datasets.voc]\nendpoint = "{store.endpoint}"\nnamespace = "{EX}"'
            (tmp_path / "lodserver.toml").write_text(settings)
            live = client_of(tmp_path).get("/v/version/current?output=ttl").text
            assert "skos:Concept" in live and "openlinksw" not in live
        other = f'{PREFIXES} :c0 rdfs:comment "more" .'
        load(store, "urn:other", other)
        assert f"--graph: <{GRAPH}>, <urn:other>\n" in copy("two", status=1)
        copy("two", "--graph", GRAPH, "--graph", "urn:other")
        assert_holds(tmp_path / "two", WHOLE + other)


def test_only_stated_triples_are_asked_for(oxigraph, tmp_path):
    load(oxigraph, GRAPH, WHOLE)
    with Relay(oxigraph.endpoint) as relay:
        relay.fault = no_graph_store
        publish(tmp_path, relay.url)
    for method, path, _, body in relay.requests:
        if method == "POST" or "rdf-graphs" in path:
            assert "infer=false" in path + body.decode()


def test_a_query_that_has_timed_out_is_not_sent_again(oxigraph, tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "SECONDS_PER_REQUEST", 0.2)
    with Relay(oxigraph.endpoint) as relay:
        relay.delay = 1
        assert "did not answer within" in publish(tmp_path, relay.url, status=1).output
    assert len(relay.requests) == 1
