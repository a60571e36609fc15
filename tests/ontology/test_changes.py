"""Reports and histories of classes and properties."""

from collections import Counter

import pytest
from rdflib import OWL, RDF, RDFS, BNode, URIRef

from tests import parsing
from tests.parsing import page_at
from tests.support import client_of, run, shared, turtle_file

OBO = "http://purl.obolibrary.org/obo/"
DEFINITION, SYNONYM = URIRef(f"{OBO}IAO_0000115"), URIRef(f"{OBO}IAO_0000118")


@pytest.mark.parametrize("pair", [("2020-06-10", "2020-12-09"), ("2020-12-09", "2022-11-07")])
def test_reports_agree_with_a_plain_triple_diff(ontologies, pair):
    old, new = (parsing.cached_source(shared(f"data/ontologies/iao-v{v}.owl")) for v in pair)
    reports = ontologies.get("/obo/version/{}/delta/{}/changes.json".format(*pair)).json
    before, after = (
        {s for s in graph.subjects(RDF.type) if not isinstance(s, BNode)} for graph in (old, new)
    )

    own = {s for s in after if "/IAO_" in s}

    def only_in(one, other, predicate):
        pairs = set(one.subject_objects(predicate)) - set(other.subject_objects(predicate))
        return {(str(s), str(o)) for s, o in pairs if s in own and not isinstance(o, BNode)}

    def told(report, key):
        return {(entry["uri"], entry[key]) for entry in reports[report]}

    retired = set(map(str, new.subjects(OWL.deprecated)))
    terms = {s for s in own - before if (s, RDF.type, OWL.Class) in new}
    assert set(map(str, terms)) <= {entry["uri"] for entry in reports["added"]}
    above = only_in(new, old, RDFS.subClassOf) | only_in(new, old, RDFS.subPropertyOf)
    assert told("added_broader", "broader") == above != set()
    synonyms = {pair for pair in only_in(new, old, SYNONYM) if pair[0] not in retired}
    labels = told("added_labels", "label") | {
        (e["to"], e["label"]) for e in reports["moved_labels"]
    }
    others = {(entry["uri"], entry["new"]) for entry in reports["other_changes"]}
    assert set() != synonyms <= labels | others
    reworded = {pair for pair in only_in(new, old, DEFINITION) if URIRef(pair[0]) in before}
    assert set() != reworded <= told("changed_notes", "new")
    # Whatever else differs in a term is in some report.
    changed = {s for s in before & after if parsing.facts(old, s) != parsing.facts(new, s)}
    mentioned = {entry["uri"] for entries in reports.values() for entry in entries}
    assert set(map(str, changed)) <= mentioned


def test_restrictions_are_compared_by_content(tmp_path):
    some = "[ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :{} ]"
    common = ':B a owl:Class ; rdfs:label "big one" . :C a owl:Class . : a owl:Ontology ; owl:versionInfo'
    files = [
        turtle_file(tmp_path, f"{common} {text}", f"{number}.ttl")
        for number, text in enumerate(
            [
                f'"1" . :A rdfs:subClassOf {some.format("C")}, {some.format("A")} .'
                ":p rdfs:domain :A ; rdfs:range :A .",
                f'"2" . :A rdfs:subClassOf {some.format("A")}, {some.format("B")} .'
                ":p rdfs:domain :C ; rdfs:range [ owl:unionOf (:A :C) ] .",
            ]
        )
    ]
    run("publish", *files, "--site", tmp_path / "site")
    client = client_of(tmp_path / "site")
    found = client.get("/v/version/1/delta/2/changes.json").json["other_changes"]
    assert Counter((e["property"], e["old"], e["new"]) for e in found) == {
        (str(RDFS.subClassOf), "p some C", "p some 'big one'"): 1,
        (str(RDFS.domain), "http://example.org/v/A", "http://example.org/v/C"): 1,
        (str(RDFS.range), "http://example.org/v/A", "A or C"): 1,
    }
    assert page_at(client, "/v/version/latest/A/history").row("Subclass of") == [
        "Deleted: p some C",
        "Added: p some big one",
    ]


def test_the_reports_speak_of_classes(ontologies):
    page = page_at(ontologies, "/boats/version/1.0/delta/2.0")
    rows = page_at(ontologies, page.link("Added superclasses and super-properties")).all("tr")
    assert parsing.text(rows[1]).startswith("Canoe Floating platform")
    history = page_at(ontologies, "/boats/version/latest/mast/history")
    assert history.row("Domain") == ["Deleted: Boat", "Added: Sailboat"]
