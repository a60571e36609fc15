"""A client that follows an IRI gets its data, whatever the IRI looks like."""

from urllib.parse import urldefrag

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rdflib import RDF, SKOS, URIRef

from tests import parsing, servers
from tests.support import case, client_of, run, serving, turtle_file

NAMESPACES = [
    "http://example.org/v/",
    "http://example.org/v#",
    "http://example.org/v/#",
    "http://example.org/v.ttl#",
    "http://example.org/",
    "http://example.org/#",
    "http://example.org/v/term_",
    "http://example.org/v/index.php?tema=",
    "http://example.org/v?id=",
    "http://example.org/v?voc=1#",
    "http://example.org/ark:/99999/",
    "http://example.org/ark:99999/",
    "http://example.org/ark:/99999/v#",
    "http://example.org/wört%20er#",
]
HEADERS = {
    "the namespace": lambda namespace: namespace,
    "without its last character": lambda namespace: namespace[:-1],
    "with a slash for it": lambda namespace: namespace[:-1].rstrip("/") + "/",
    "with a hash for it": lambda namespace: namespace[:-1].partition("#")[0] + "#",
    "inside": lambda namespace: namespace + "scheme",
    "none": lambda namespace: "",
}
NAMES = ["a", "b", "1", "é", "a/b", "a.b", "a%20b", "a#part", "a/"]


def followed(client, iri):
    address = urldefrag(iri).url
    response = client.get(address, headers={"Accept": "text/turtle"}, follow_redirects=True)
    assert response.status_code == 200, iri
    return parsing.parse(response.data, "ttl")


def assert_all_can_be_followed(file, site):
    run("publish", file, "--site", site)
    client = client_of(site)
    source = parsing.source(file)
    for subject in set(source.subjects()):
        if isinstance(subject, URIRef):
            found = parsing.facts(followed(client, str(subject)), subject)
            assert parsing.facts(source, subject) <= found, subject


@settings(max_examples=40)
@given(
    st.sampled_from(NAMESPACES),
    st.sampled_from(list(HEADERS)),
    st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True),
    st.booleans(),
)
@example("http://example.org/v?voc=1#", "with a slash for it", ["a"], False)
@example("http://example.org/v#", "the namespace", ["a", "b"], False)
@example("http://example.org/", "with a hash for it", ["a#part"], False)
def test_any_described_iri_leads_to_all_its_triples(
    tmp_path_factory, namespace, header, names, is_ontology
):
    whole, term = ("skos:ConceptScheme", "skos:Concept")
    if is_ontology:
        whole, term = ("owl:Ontology", "owl:Class")
    turtle = ""
    if HEADERS[header](namespace):
        turtle += f'<{HEADERS[header](namespace)}> a {whole} ; dct:title "Whole"@en .\n'
    for name in names:
        iri = namespace + (name.replace("#", "-") if "#" in namespace else name)
        turtle += (
            f'<{iri}> a {term} ; rdfs:label "{name}"@en ; skos:note [ rdf:value "On {name}" ] .\n'
        )
    folder = tmp_path_factory.mktemp("shape")
    assert_all_can_be_followed(turtle_file(folder, turtle), folder / "site")


def test_a_scheme_that_ends_in_a_hash(tmp_path):
    assert_all_can_be_followed(case("scheme-ends-in-hash"), tmp_path)


@pytest.mark.parametrize("stated", ["ark:/99999", "ark:99999"])
@pytest.mark.parametrize("asked", ["ark:/99999", "ark:99999"])
def test_both_forms_of_an_ark_are_the_same(tmp_path, stated, asked):
    file = tmp_path / "ark.ttl"
    file.write_text(case("ark").read_text().replace("org/ark:/99999", f"org/{stated}"))
    run("publish", file, "--site", tmp_path / "site")
    client = client_of(tmp_path / "site")
    for address in (
        f"/{asked}/c1",
        f"/lookup?uri=http://example.org/{asked}/c1",
        f"/lookup?uri={asked}/c1",
    ):
        assert client.get(address).location == f"/{stated}/version/latest/c1/about.en.html"
    assert client.get(f"/{asked}/c9").status_code == 404


def test_long_iris_pass_a_proxy_with_the_usual_buffers(tmp_path):
    file = case("long-iris-many-languages")
    run("publish", file, "--site", tmp_path / "site", "--version", "1")
    port = servers.free_port()
    with serving("serve", "--site", tmp_path / "site", "--workers", 1) as backend:
        proxy_pass = f"proxy_pass {backend.url}; proxy_buffer_size 4k;"
        included = f"server {{ listen 127.0.0.1:{port}; location / {{ {proxy_pass} }} }}"
        with servers.nginx(tmp_path, included, port) as proxy:
            for iri in parsing.source(file).subjects(RDF.type, SKOS.Concept):
                name = iri.rpartition("/")[2]
                for path in (f"/ru/{name}", f"/ru/version/1/{name}/about.ttl"):
                    response = proxy.get(path)
                    assert response.status_code == 200, path
                    assert "canonical" in response.links
