"""Reports tell every change, and their counts agree wherever they are shown."""

import json

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, XSD, BNode, Graph, Literal, Namespace
from rdflib.compare import isomorphic

from tests.history.test_reports import changes, concept, diff
from tests.parsing import Page, page_at, source
from tests.support import EX, case, client_of, run, shared, site_of, vocabulary

V, XL = Namespace(EX), Namespace("http://www.w3.org/2008/05/skos-xl#")
NAMED = [V[""], *(V[name] for name in "abcd")]
BLANK = [BNode(f"n{number}") for number in range(3)]
PREDICATES = [
    *(SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel, SKOS.notation, SKOS.definition),
    *(SKOS.broader, SKOS.narrower, SKOS.related, SKOS.exactMatch, SKOS.inScheme, SKOS.member),
    *(XL.altLabel, XL.literalForm, RDF.value, RDF.type, RDFS.label, RDFS.subClassOf, RDFS.domain),
    *(OWL.deprecated, DCTERMS.isReplacedBy, DCTERMS.source, RDFS.seeAlso, V.own),
]
VALUES = [
    *(*NAMED, *BLANK, SKOS.Concept, SKOS.ConceptScheme, OWL.Class),
    *(Literal("x"), Literal("x", lang="en"), Literal("y", lang="en"), Literal(""), Literal("true")),
    *(Literal("false"), Literal("7", datatype=XSD.integer), Literal("07", datatype=XSD.integer)),
]
BASE = {(V[name], RDF.type, SKOS.Concept) for name in "ab"} | {(V.z, RDFS.label, Literal("Z"))}
triples = st.tuples(*map(st.sampled_from, (NAMED + BLANK, PREDICATES, VALUES)))


def graph_of(statements):
    graph = Graph()
    graph += statements
    return graph


def holders(graph, node):
    """The node, and all that leads to it: a part is reported under its owner."""
    found = [node]
    for known in found:
        found += [subject for subject in graph.subjects(None, known) if subject not in found]
    return found


@settings(max_examples=400)
@given(st.sets(triples, max_size=14), triples, st.none() | triples, st.data())
@example({(V.a, SKOS.note, BLANK[0]), (V.b, SKOS.note, BLANK[0])}, (V.b, SKOS.note, BLANK[0]), (V.b, SKOS.note, BLANK[1]), None)  # fmt: skip
def test_any_edit_is_reported(tmp_path_factory, start, edited, replacement, data):
    old = BASE | start
    if data and data.draw(st.booleans()):
        edited = data.draw(
            st.sampled_from(sorted(old - {(V.z, RDFS.label, Literal("Z"))}, key=repr))
        )
    new = old ^ {edited}
    if replacement:
        new |= {(edited[0], *replacement[1:])}
    graphs = [graph_of(old), graph_of(new)]
    folder = tmp_path_factory.getbasetemp()
    files = [folder / "edit-old.nt", folder / "edit-new.nt"]
    for file, graph in zip(files, graphs, strict=True):
        graph.serialize(file, "nt", encoding="utf-8")
    entries = [entry for found in diff(*files).values() for entry in found]
    assert bool(entries) != isomorphic(*graphs)
    if entries and not isinstance(edited[0], BNode):
        named = {
            iri
            for entry in entries
            for key in ("uri", "to", "broader", "narrower")
            if (iri := entry.get(key))
        }
        is_concept = (edited[0], RDF.type, SKOS.Concept) in old & new
        allowed = [edited[0]] if is_concept else holders(graphs[0] + graphs[1], edited[0])
        assert named & set(map(str, allowed)) or any(isinstance(n, BNode) for n in allowed)


def test_only_equal_graphs_give_no_changes(tmp_path):
    file = case("page-features")
    source(file).serialize(tmp_path / "again.nt", "nt", encoding="utf-8")
    assert run("diff", file, tmp_path / "again.nt").stdout == "No changes.\n"
    files = [
        vocabulary(tmp_path, concept("a", f'skos:note "{n}"@fi'), name=f"{n}.ttl") for n in "xy"
    ]
    said = run("diff", *files, "--lang", "en").stdout
    assert said == "Changes of other types or in other languages, not shown: 1.\n"


def test_a_rewritten_definition_with_an_iri_of_its_own(tmp_path):
    files = case("definition-with-own-iri"), case("definition-with-own-iri-2")
    found = diff(*files)
    assert [name for name in found if found[name]] == ["changed_notes", "changed_header"]
    (note,) = found["changed_notes"]
    assert (note["pref_label"], note["lang"], note["old"], note["new"]) == (
        *("Dry wall", "en"),
        *("A wall of loose stones.", "A wall of stones laid without mortar."),
    )
    run("publish", *files, "--site", tmp_path)
    client = client_of(tmp_path)
    assert client.get("/defs/version/1/delta/2/changes.json").json == found
    history = page_at(client, "/defs/version/latest/wall/history")
    assert "loose stones" in history.texts("del")[0] and "without mortar" in history.texts("ins")[0]


@pytest.mark.parametrize("node", ["[ {} ]", ":note . :note {}"])
def test_a_new_source_is_not_hidden_by_a_new_text(tmp_path, node):
    old, new = (
        concept("a", "skos:note " + node.format(f'rdf:value "{n}" ; dct:source "Book {n}"'))
        for n in "xy"
    )
    found = changes(tmp_path, old, new)
    assert (found["changed_notes"][0]["old"], found["changed_notes"][0]["new"]) == ("x", "y")
    assert "Book x" in found["other_changes"][0]["old"]


def test_the_end_of_a_long_list(tmp_path):
    old, new = (concept("a", f":steps ({' 1' * 80} {last})") for last in "23")
    (entry,) = changes(tmp_path, old, new)["other_changes"]
    assert entry["new"].endswith("“1”, “3”)")


def test_a_free_standing_axiom_is_reported_under_what_it_annotates(tmp_path):
    axiom = '[] a owl:Axiom ; owl:annotatedSource :a ; dct:source "{}" .'
    old, new = (concept("a") + axiom.format(n) for n in "xy")
    (entry,) = changes(tmp_path, old, new)["other_changes"]
    assert (entry["uri"], entry["change"]) == ("a", "changed")


def test_removed_domains_and_ranges_are_grouped_by_property(tmp_path):
    original = shared("data/ontologies/time.ttl")
    graph = source(original)
    removed = [
        t
        for p in (RDFS.range, RDFS.domain)
        for t in graph.triples((None, p, None))
        if not isinstance(t[2], BNode)
    ]
    graph.serialize(tmp_path / "whole.nt", "nt", encoding="utf-8")
    graph -= removed
    graph.serialize(tmp_path / "less.nt", "nt", encoding="utf-8")
    files = tmp_path / "whole.nt", tmp_path / "less.nt"
    found = [(e["property"], e["uri"], e["old"]) for e in diff(*files)["other_changes"]]
    assert sorted(found) == sorted((str(p), str(s), str(o)) for s, p, o in removed)
    assert [entry[0] for entry in found] == sorted(entry[0] for entry in found)
    assert "ObjectProperty: other changes, domain (" in run("diff", *files).stdout
    for version, file in enumerate(files, 1):
        run("publish", file, "--site", tmp_path / "site", "--version", version)
    address = "/2006/time/version/1/delta/2?report=other_changes"
    page = Page(client_of(tmp_path / "site").get(address, query_string=None))
    assert {"Domain", "Range"} <= set(page.texts("tr[@class='group']/th"))


def test_related_links_and_concepts_that_arrive_retired(tmp_path):
    files = case("retired-stub-1"), case("retired-stub-2")
    found = diff(*files)
    assert [(e["pref_label"], e["deprecated"]) for e in found["added"]] == [("Old rue", True)]
    assert [
        (e["pref_label"], e["change"], e["related_label"]) for e in found["changed_related"]
    ] == [
        ("Mint", "added", "Sage"),
        ("Sage", "added", "Mint"),
    ]
    assert [(e["old"], e["new"]) for e in found["other_changes"]] == [("2020-06-01", "2024-06-01")]
    assert "Concept: added, already deprecated (1)" in run("diff", *files).stdout
    run("publish", *files, "--site", tmp_path)
    client = client_of(tmp_path)
    for path in ("/herbs/version", "/herbs/version/feed.atom"):
        assert "Of those added, already deprecated: 1" in client.get(path).text
    apart = Page(client.get("/herbs/version/1/delta/2")).link("Of those added, already deprecated")
    assert Page(client.get(apart)).texts("td")[:2] == ["Old rue", "Deprecated"]


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        (concept("a"), concept("a", "skos:narrower :b") + ':b rdfs:label "B" .', (1, 0, 0)),
        (concept("a") + ':b rdfs:label "B" .', concept("a") + concept("b"), (0, 0, 0)),
        (concept("a"), concept("a", "skos:note :n") + ':n rdf:value "x" . :g skos:member :a .', (0, 0, 0)),
        (concept("a"), concept("a", ':deprecated "true"'), (0, 1, 0)),
        (":A a owl:Class . :B a owl:Class .", ":A a owl:DeprecatedClass . :p a rdf:Property .", (1, 1, 1)),
    ],
)  # fmt: skip
def test_the_list_of_releases_agrees_with_the_reports(tmp_path, old, new, counts):
    site = site_of(tmp_path, old, new)
    client = client_of(site)
    assert "{} added, {} deprecated, {} deleted".format(*counts) in client.get("/v/version").text
    on_the_web = client.get("/v/version/1/delta/2/changes.json").json
    assert on_the_web == json.loads(
        run("diff", "1", "2", "--site", site, "--format", "json").stdout
    )
    assert tuple(len(on_the_web[name]) for name in ("added", "deprecated", "deleted")) == counts


def test_a_page_leads_to_changes_in_other_languages_and_of_untyped_resources(tmp_path):
    client = client_of(
        site_of(tmp_path, concept("a"), concept("a", 'skos:note "uusi"@fi') + ":x :p 1 .")
    )
    overview = Page(client.get("/v/version/1/delta/2"))
    assert Page(client.get(overview.link("Other changes"))).texts("td")[0] == "x new"
    overview = Page(client.get(overview.link("Also show the changes in other languages: 1")))
    assert "uusi" in Page(client.get(overview.link("Changed notes"))).texts("td")
