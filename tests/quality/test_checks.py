"""Each built-in check, on data that trips it and on similar data that does not."""

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from lodserver.quality.findings import CHECKS, ERROR
from lodserver.sample import RELEASES
from tests.quality.support import concepts, findings
from tests.support import EX, shared, vocabulary

SKOS = str(rdflib.SKOS)
TREE = concepts("abc") + ":b skos:broader :a . :c skos:broader :b .\n"
BILINGUAL = "".join(
    f':n{n} skos:broader :a ; skos:prefLabel "Thing {n}"@en, "Ding {n}"@de .\n' for n in range(80)
)
GERMAN = ':a skos:prefLabel "A"@de . :b skos:prefLabel "B"@de .'

# The check, what trips it, and the terms implicated.
FAULTS = [
    ("S9", ":a a skos:ConceptScheme .", ["a"]),
    ("S9", ":Own rdfs:subClassOf skos:Concept . : a :Own .", [""]),
    ("S13", ':a skos:altLabel "Label a"@en .', ["a", "Label a"]),
    ("S13", ':a skos:altLabel "x" ; skos:hiddenLabel "x" .', ["a", "x"]),
    ("S13", ':a skosxl:altLabel [ skosxl:literalForm "Label a"@en ] .', ["a", "Label a"]),
    ("S14", ':a skos:prefLabel "Second"@EN .', ["a", "Label a", "Second"]),
    ("S27", ":c skos:related :a .", ["c", "a"]),
    ("S27", ":a skos:related :c .", ["c", "a"]),
    ("S27", ":a skos:broaderTransitive <urn:x> ; skos:related <urn:x> .", ["a", "urn:x"]),
    ("S27", ":a skos:broadMatch <urn:x> . :c skos:relatedMatch <urn:x> .", ["c", "urn:x"]),
    ("S37", ":a a skos:Collection .", ["a"]),
    ("S37", ": a skos:OrderedCollection .", [""]),
    ("S46", ":a skos:exactMatch <urn:x> ; skos:broadMatch <urn:x> .", ["a", "urn:x"]),
    ("S46", ":a skos:exactMatch <urn:x> . <urn:x> skos:relatedMatch :a .", ["a", "urn:x"]),
    (
        "S46",
        ":a skos:exactMatch <urn:x> ; skos:relatedMatch <urn:y> . <urn:y> skos:exactMatch <urn:x>.",
        ["a", "urn:y"],
    ),
    ("loop", ": skos:hasTopConcept :a . :c skos:narrower :b .", ["b", "c"]),
    ("loop", concepts("xy") + ":x skos:broader :y . :y skos:broader :x .", ["x", "y"]),
    ("loop", ":a skos:broader :a .", ["a"]),
    ("missing-label", ":d a skos:Concept ; skos:broader :a .", ["d"]),
    ("missing-label", ':d skos:prefLabel " "@en ; skos:broader :a .', ["d"]),
    ("unknown-term", ':a skos:altLable "x" .', [f"{SKOS}altLable", "a", f"{SKOS}altLabel"]),
    ("unknown-term", ":a a skos:concept .", [f"{SKOS}concept", "a", f"{SKOS}Concept"]),
    *(
        ("near-namespace", f':a <{near}note> "x" .', [f"{near}note", "a", f"{SKOS}note"])
        for near in (
            SKOS.replace("http", "https"),
            SKOS.replace("#", "/"),
            SKOS.replace("#", ""),
            SKOS.replace("skos", "skso"),
        )
    ),
    ("undefined-concept", ":a skos:related :nowhere .", ["a", "nowhere"]),
    ("undefined-concept", ":old dct:isReplacedBy :nowhere .", ["old", "nowhere"]),
    ("deprecated-relation", ":a skos:related :old . :old owl:deprecated true .", ["a", "old"]),
    (
        "duplicate-label",
        ':d a skos:Concept ; skos:prefLabel "Label c"@en ; skos:broader :a .',
        ["c", "d", "Label c"],
    ),
    (
        "duplicate-label",
        ':c skos:inScheme :, <urn:x> . :d a skos:Concept ; skos:prefLabel "Label c"@en ; '
        "skos:broader :a ; skos:inScheme <urn:x>, : .",
        ["c", "d", "Label c"],
    ),
    ("missing-translation", BILINGUAL + GERMAN, ["c"]),
    ("orphan", concepts("d"), ["d"]),
    ("top-of-concept", ":a skos:hasTopConcept :c .", ["a"]),
    ("stray-space", ':c skos:altLabel "Sea "@en .', ["c", "Sea "]),
]
SOUND = [
    ("top-of-concept", ": skos:hasTopConcept :a ."),
    ("stray-space", ':c skos:altLabel "C.1  Sea"@en .'),
    ("S9", ":a a owl:NamedIndividual ; skos:inScheme : ."),
    ("S13", ':a skos:altLabel "Label a"@de, "Label b"@en .'),
    ("S14", ':a skos:prefLabel "Second"@en-GB .'),
    ("S14", ':a skosxl:prefLabel [ skosxl:literalForm "Label a"@en ] .'),
    ("S27", concepts("d") + ":d skos:broader :a ; skos:related :c ."),
    ("S37", ":group a skos:Collection, skos:OrderedCollection ; skos:member :a ."),
    ("S46", ":a skos:exactMatch <urn:x> ; skos:closeMatch <urn:x> ; skos:broadMatch <urn:y> ."),
    ("loop", ":a skos:narrower :b . :c skos:broader :a ; skos:broaderTransitive :c ."),
    ("missing-label", ":old a skos:Concept ; owl:deprecated true ."),
    ("missing-label", ':d skos:broader :a ; skosxl:prefLabel [ skosxl:literalForm "D"@en ] .'),
    ("unknown-term", ':a skos:notation "1" ; skos:changeNote "x" .'),
    ("near-namespace", ':a :note "x" ; <http://www.w3.org/2004/02/other#note> "x" .'),
    ("undefined-concept", ":a skos:related <http://example.com/elsewhere> ."),
    ("deprecated-relation", ":old owl:deprecated true ; dct:isReplacedBy :a ; skos:broader :b ."),
    (
        "duplicate-label",
        ':d a skos:Concept ; skos:prefLabel "Label c"@en ; skos:broader :a ; skos:notation "2" .',
    ),
    ("missing-translation", GERMAN),
    ("missing-translation", BILINGUAL + GERMAN + ' :c skos:prefLabel "C"@de-AT .'),
    (
        "orphan",
        concepts("def") + ": skos:hasTopConcept :d . :e skos:topConceptOf : ; skos:related :f.",
    ),
]


@pytest.mark.parametrize(("check", "turtle", "implicated"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_fault_trips_its_check_and_no_other(tmp_path, check, turtle, implicated):
    status = int(CHECKS[check][0] == ERROR)
    found = findings(vocabulary(tmp_path, TREE + turtle), status=status)
    assert {
        name: [[term.removeprefix(EX) for term in one["implicated"]] for one in listed]
        for name, listed in found.items()
    } == {check: [implicated]}


@pytest.mark.parametrize("turtle", [s[1] for s in SOUND], ids=[s[0] for s in SOUND])
def test_sound_data_trips_nothing(tmp_path, turtle):
    assert findings(vocabulary(tmp_path, TREE + turtle)) == {}


def test_every_check_has_both_kinds_of_case():
    tested_apart = {"deleted-concept", "stale-mapping", "transitive-only"}
    assert {f[0] for f in FAULTS} == {s[0] for s in SOUND} == CHECKS.keys() - tested_apart


def test_a_deleted_concept_is_found_and_a_deprecated_one_is_not(tmp_path):
    old = vocabulary(tmp_path, concepts("abc"))
    new = vocabulary(tmp_path, concepts("a") + ":b owl:deprecated true .", "2")
    (deleted,) = findings(new, "--previous", old)["deleted-concept"]
    assert deleted["message"].startswith(f"Label c <{EX}c> was in the previous release.")
    assert findings(old, "--previous", old) == {}


def test_a_flat_list_has_no_orphans(tmp_path):
    assert findings(vocabulary(tmp_path, concepts("abc"))) == {}


def test_a_long_loop_is_one_short_finding(tmp_path):
    ring = "".join(
        f':n{n} skos:prefLabel "{n}" ; skos:broader :n{(n + 1) % 3000} .' for n in range(3000)
    )
    (loop,) = findings(vocabulary(tmp_path, ring), status=1)["loop"]
    assert loop["message"].endswith("and 2990 more are each above the other.")


@settings(max_examples=40)
@given(st.sets(st.tuples(*[st.sampled_from("abcdef")] * 2), max_size=9))
def test_loops_are_what_a_sparql_path_finds(tmp_path_factory, links):
    turtle = concepts("abcdef") + "".join(f":{a} skos:broader :{b} ." for a, b in sorted(links))
    file = vocabulary(tmp_path_factory.mktemp("loop"), turtle)
    paths = rdflib.Graph().parse(file).subject_objects(rdflib.SKOS.broader * "+")
    expected = {str(lower) for lower, upper in paths if lower == upper}
    loops = findings(file, status=int(bool(expected))).get("loop", [])
    assert {iri for loop in loops for iri in loop["implicated"]} == expected


@pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.name)
def test_the_sample_is_clean(file):
    assert findings(file) == {}


@pytest.mark.parametrize("name", ["nwbib/nwbib-2025.ttl", "gemet/gemet-backbone.rdf", "dolce"])
def test_no_false_alarms_on_real_vocabularies(name):
    assert findings(shared(f"data/{name}")) == {}
