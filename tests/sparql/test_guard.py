"""SERVICE never calls out, as a listener on loopback shows."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lodserver.sparql import syntax
from tests.support import client_of, site_of


@pytest.fixture(scope="module")
def listener():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.calls.append(self.path)
            self.rfile.read(int(self.headers["Content-Length"]))
            body = b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"literal","value":"far"}}]}}'
            self.send_response(200)
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.url = [], f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def ask(client, query):
    return client.post("/sparql", data={"query": query})


keywords = st.tuples(*(st.sampled_from([c, c.upper()]) for c in "service")).map("".join)
gaps = st.sampled_from(["", " ", "\n", "\t", "#\n", "#'\r", ' # """\n'])
befores = st.sampled_from(
    [
        *(
            "",
            "OPTIONAL{?s ?p 1}",
            "{}",
            "FILTER(1<2)",
            "BIND('#'AS?z)",
            'BIND("\\""AS?z)',
            "VALUES?v{1}",
        ),
        *(
            "?s ?p 1",
            "?s ?p true",
            "?s ?p 1.5",
            "?s ?p ?o.",
            "?s ?p ?o;",
            "?s ?p []",
            "?s ?p '''a''b'''",
        ),
        *("?s ?p :a\\#b.", "?s ?p <#>", "FILTER(1<2||'>'='#')"),
    ]
)


@settings(max_examples=300)
@given(
    befores,
    gaps,
    keywords,
    gaps,
    st.sampled_from(["", "SILENT", "silent "]),
    st.sampled_from(["<{}x>", ":x", "<x>"]),
    gaps,
)
def test_no_spelling_calls_out(sample, listener, before, gap, keyword, space, silent, target, last):
    call = f"{before}{gap}{keyword}{space}{silent}{target.format(listener.url)}{last}{{?x ?y ?w}}"
    query = f"BASE <{listener.url}> PREFIX : <{listener.url}> SELECT * {{ {call} }}"
    listener.calls.clear()
    response = ask(sample, query)
    assert listener.calls == []
    assert response.status_code in (400, 403)
    with suppress(SyntaxError):
        ox.Store().query(query)
        assert response.status_code == 403


def test_the_listener_would_notice_and_escapes_are_no_way_round(sample, listener):
    listener.calls.clear()
    assert ask(sample, f"ASK {{ \\u0053ERVICE <{listener.url}> {{}} }}").status_code == 400
    both = f"PREFIX : <{listener.url}> PREFIX SERVICE: <{listener.url}> SELECT * {{ SERVICE:x {{ ?x ?y ?z }} }}"
    assert ask(sample, both).status_code == 403
    assert listener.calls == []
    assert len(list(ox.Store().query(both))) == 1
    assert listener.calls == ["/x"]


@pytest.mark.parametrize(
    "query",
    [
        'ASK { FILTER (STRLEN("SERVICE <http://x.example/> {}") = 30) }',
        "ASK { OPTIONAL { ?service <http://x.example/SERVICE> ?SERVICE } }",
        "PREFIX service: <http://x.example/> ASK { OPTIONAL { ?s service:service sd:Service } }",
        "ASK { # SERVICE <http://x.example/> {}\n }",
    ],
)
def test_the_word_elsewhere_is_not_refused(sample, query):
    assert ask(sample, query).json["boolean"] is True


def test_only_listed_endpoints_may_be_called(tmp_path, listener):
    listed = f"{listener.url}listed"
    client = client_of(site_of(tmp_path, "", config=f'[sparql]\nallowed_services = ["{listed}"]'))
    listener.calls.clear()
    for pattern in (
        f"SERVICE <{listed}/other> {{}}",
        f"SERVICE #<{listed}>\n <{listener.url}> {{}}",
        f"SERVICE <{listed}> {{}} SERVICE <{listener.url}> {{}}",
        f"VALUES ?e {{ <{listener.url}> }} SERVICE ?e {{}}",
    ):
        assert ask(client, f"SELECT * {{ {pattern} }}").status_code == 403
    assert listener.calls == []
    assert "far" in ask(client, f"SELECT * {{ SERVICE <{listed}> {{ ?x ?y ?z }} }}").text


@given(
    st.lists(
        st.sampled_from([*"{}()<>\"'#\\\n:?", '"""', "FROM ", "NAMED ", "SELECT ", "service", "a"])
    ).map("".join)
)
def test_any_text_is_answered_without_a_fault(sample, text):
    assert all(clause.graph in text for clause in syntax.dataset_clauses(text))
    assert ask(sample, text).status_code == 400
