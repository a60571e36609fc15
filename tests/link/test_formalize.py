import csv
import io
import re
from itertools import product

import openpyxl
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import OWL, RDF, RDFS, URIRef
from rdflib.compare import isomorphic

from lodserver.sample import COLLECTION, RELEASES
from tests.link.support import local, save, short_triples, table
from tests.support import EX, client_of, run, shared, vocabulary

DOLCE = "http://www.loa-cnr.it/ontologies/"
THESAURUS = """
:sustainability skos:prefLabel "Environmental sustainability"@en ; skos:narrower :waste, :air .
:waste skos:prefLabel "Waste management"@en .
:air skos:prefLabel "Air quality"@en, "Luftgüte"@de .
:bins skos:prefLabel "Bins"@en ; skos:broader :air, :waste .
:recycling skos:prefLabel "Recycling"@en ; skos:broader :waste .
:old skos:prefLabel "Old"@en ; skos:broader :waste ; owl:deprecated true .
"""
CLASSES = f"""concept,class
{EX}sustainability,activity
waste management,Activity
Luftgüte,physical-quality
"""
# Relation: broader classes > narrower classes; …
RULES = {
    "has-quality": "activity > physical-quality abstract-quality; geographical-object physical-object information-object rational-agent regulation plan physical-quality > abstract-quality; physical-quality > physical-quality",
    "participant": "activity > rational-agent information-object physical-object regulation principle; phenomenon > geographical-object",
    "part": "abstract-quality > abstract-quality; activity > plan; phenomenon > activity; geographical-object > geographical-object; regulation > plan",
    "generic-dependent": "plan > activity; rational-agent > information-object physical-object plan; norm > system-design",
    "subClassOf": "geographical-object > physical-object; rational-agent > rational-agent; regulation > regulation; information-object > information-object",
    "instrument-of": "physical-object > activity plan",
    "result-of": "activity > activity",
}


def formalize(folder, *options, thesaurus=THESAURUS, classes=CLASSES, status=0):
    if isinstance(classes, str):
        (folder / "classes.csv").write_text(classes)
        classes = folder / "classes.csv"
    source = vocabulary(folder, thesaurus)
    return run("formalize", source, "--classes", classes, "-o", folder / "o.ttl", *options, status=status)  # fmt: skip


def added(folder):
    """The new statements about concepts, other than that they are classes."""
    new = rdflib.Graph().parse(folder / "o.ttl") - rdflib.Graph().parse(folder / "voc-1.ttl")
    return {tuple(map(local, t)) for t in new if t[0].startswith(EX) and t[1] != RDF.type}


def problems(folder):
    rows = table(folder / "o-report.csv")
    return {(row["problem"], local(row["broader"]), local(row["concept"])) for row in rows}


EXPECTED = {
    ("sustainability", "subClassOf", "activity"),
    ("waste", "subClassOf", "activity"),
    ("air", "subClassOf", "physical-quality"),
    ("sustainability", "result-of", "waste"),
    ("sustainability", "has-quality", "air"),
}


def test_concepts_become_subclasses_and_pairs_get_their_relation(tmp_path):
    formalize(tmp_path)
    assert added(tmp_path) == EXPECTED
    assert ("air", "type", "Class") in short_triples(tmp_path / "o.ttl")
    assert problems(tmp_path) == {("no class", "", "bins"), ("no class", "", "recycling")}


def test_every_pair_of_classes_gets_its_rule_or_is_reported(tmp_path):
    rules = {
        pair: relation
        for relation, text in RULES.items()
        for rule in text.split(";")
        for pair in product(*map(str.split, rule.split(">")))
    }
    names = sorted({name for pair in rules for name in pair})
    pairs = list(product(names, names))
    formalize(
        tmp_path,
        thesaurus="".join(f":b-{b} skos:narrower :n-{n} . :n-{n} a skos:Concept .\n" for b, n in pairs),
        classes="concept,class\n" + "".join(f"{EX}{side}-{name},{name}\n" for side in "bn" for name in names),
    )  # fmt: skip
    assert {triple for triple in added(tmp_path) if triple[2] not in names} == {
        (f"n-{n}", relation, f"b-{b}") if relation == "subClassOf" else (f"b-{b}", relation, f"n-{n}")
        for (b, n), relation in rules.items()
    }  # fmt: skip
    assert problems(tmp_path) == {("no rule", f"b-{b}", f"n-{n}") for b, n in pairs - rules.keys()}


def test_the_shipped_iris_are_those_of_dolce(tmp_path):
    dolce = rdflib.Graph()
    for path in shared("data/dolce").glob("*.owl"):
        dolce.parse(path, format="xml")
    run("formalize", "--write-terms", tmp_path / "terms.csv")
    kinds = {"class": OWL.Class, "relation": OWL.ObjectProperty}
    terms = table(tmp_path / "terms.csv")
    absent = [
        t["iri"] for t in terms if (URIRef(t["iri"]), RDF.type, kinds[t["kind"]]) not in dolce
    ]
    assert (len(terms), absent) == (20, [str(RDFS.subClassOf)])


def test_a_pair_with_no_rule_is_a_likely_fault(tmp_path):
    classes = CLASSES + "Bins,physical object"
    printed = formalize(tmp_path, classes=classes).stdout
    assert "likely faults in the thesaurus: 1." in printed
    assert "Air quality [physical quality] > Bins [physical object]" in printed
    formalize(tmp_path, "--strict", classes=classes, status=1)
    assert ("no rule", "air", "bins") in problems(tmp_path)


def test_children_inherit_unless_their_parents_disagree(tmp_path):
    formalize(tmp_path, "--inherit")
    assert added(tmp_path) - EXPECTED == {("recycling", "subClassOf", "activity"), ("waste", "result-of", "recycling")}  # fmt: skip
    assert problems(tmp_path) == {("inherits several classes", "", "bins")}
    formalize(tmp_path, "--inherit", classes=CLASSES + "Recycling,none\nBins,None")
    assert (added(tmp_path), problems(tmp_path)) == (EXPECTED, set())


def test_two_inherited_classes_are_no_likely_fault(tmp_path):
    thesaurus = """:tools skos:prefLabel "Tools"@en .
    :spades skos:prefLabel "Spades"@en ; skos:broader :tools .
    :trowels skos:prefLabel "Trowels"@en ; skos:broader :spades ."""
    classes = "concept,class\nTools,physical object"
    said = formalize(tmp_path, "--inherit", thesaurus=thesaurus, classes=classes).stdout
    assert problems(tmp_path) == {
        ("no rule", "tools", "spades"),
        ("no rule for inherited classes", "spades", "trowels"),
    }
    assert "likely faults in the thesaurus: 1." in said
    assert "0 still without" in said


@settings(max_examples=25)
@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=12))
def test_any_hierarchy_lists_each_concept_once_and_inherits_to_all_below(tmp_path_factory, edges):
    folder = tmp_path_factory.mktemp("hierarchy")
    thesaurus = "".join(f":c{n} a skos:Concept .\n" for n in range(7))
    thesaurus += "".join(
        f":c{narrower} skos:broader :c{broader} .\n" for broader, narrower in edges
    )
    blank = folder / "blank.csv"
    formalize(folder, "--inherit", "--write-classes", blank, thesaurus=thesaurus, classes=f"concept,class\n{EX}c0,plan")  # fmt: skip
    below = {0}
    for _ in edges:
        below |= {narrower for broader, narrower in edges if broader in below}
    assert added(folder) == {(f"c{n}", "subClassOf", "plan") for n in below}
    assert sorted(row["concept"] for row in table(blank)) == [f"{EX}c{n}" for n in range(7)]


def test_the_blank_table_follows_the_hierarchy_and_is_never_overwritten(tmp_path):
    source, blank = vocabulary(tmp_path, THESAURUS), tmp_path / "blank.csv"
    run("formalize", source, "--write-classes", blank)
    rows = table(blank)
    assert [local(row["concept"]) for row in rows] == ["sustainability", "air", "bins", "waste", "recycling"]  # fmt: skip
    assert rows[2]["broader"] == "Air quality | Waste management"
    assert "no concept has a class" in formalize(tmp_path, classes=blank, status=1).stderr
    assert "exists" in run("formalize", source, "--write-classes", blank, status=2).stderr
    for row, class_ in zip(
        rows, ["activity", "physical quality", "", "Tätigkeit", ""], strict=True
    ):
        row["class"] = class_
    save(blank, rows, encoding="utf-16", delimiter="\t")
    formalize(tmp_path, classes=blank)
    assert added(tmp_path) == EXPECTED


def test_a_workbook_and_a_legacy_encoding_read_alike(tmp_path):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(CLASSES)):
        book.active.append(row)
    book.save(tmp_path / "classes.xlsx")
    formalize(tmp_path, classes=tmp_path / "classes.xlsx")
    first = (tmp_path / "o.ttl").read_bytes()
    (tmp_path / "mac.csv").write_text(CLASSES, encoding="mac_roman")
    formalize(tmp_path, "--encoding", "macroman", classes=tmp_path / "mac.csv")
    assert (added(tmp_path), (tmp_path / "o.ttl").read_bytes()) == (EXPECTED, first)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Bins,activty", "'activty' is no known class. Did you mean 'activity'?"),
        ("Bins,dolce:activity", "'dolce:activity' is no known class"),
        ("Nothing,plan", "'Nothing' is no concept in use"),
        (f"{EX}old,plan", f"'{EX}old' is no concept in use"),
        ("Air quality,plan", "this concept already has the class 'physical quality'"),
        ("Recycling,plan", "several concepts are called 'Recycling'"),
    ],
)
def test_a_bad_row_is_reported_and_skipped(tmp_path, row, message):
    thesaurus = THESAURUS + ':twin skos:prefLabel "Recycling"@de .'
    result = formalize(tmp_path, thesaurus=thesaurus, classes=CLASSES + row, status=1)
    assert f"classes.csv, line 5: {message}" in result.stderr
    assert added(tmp_path) == EXPECTED


def test_rules_can_be_edited_and_terms_added(tmp_path):
    rules, terms = tmp_path / "rules.csv", tmp_path / "terms.csv"
    run("formalize", "--write-rules", rules)
    with rules.open("a") as stream:
        stream.write("activity,uses,tool\nactivity,part,activity\n")
    terms.write_text(
        "name,kind,iri,label@en-GB\ntool,class,http://example.org/up#Tool,Tool\n"
        "uses,relation,http://example.org/up#uses,\n"
    )
    result = formalize(tmp_path, "--rules", rules, "--terms", terms, classes=CLASSES + "Bins,tool", status=1)  # fmt: skip
    assert "rules.csv, line 36: these classes already have the rule 'result-of'" in result.stderr
    assert added(tmp_path) - EXPECTED == {("bins", "subClassOf", "Tool"), ("waste", "uses", "bins")}
    label = rdflib.Graph().parse(tmp_path / "o.ttl").value(URIRef("http://example.org/up#Tool"), RDFS.label)  # fmt: skip
    assert label == rdflib.Literal("Tool", "en-GB")


def test_bad_usage_names_the_way_out(tmp_path):
    source = vocabulary(tmp_path, THESAURUS)
    for arguments, message in [
        ([source], "--write-classes"),
        ([source, "-o", tmp_path / "o.ttl"], "--classes"),
        (["--write-classes", tmp_path / "c.csv"], "thesaurus"),
        ([source, "--classes", "c.csv", "-o", source], "overwrite"),
        ([source, "--classes", "c.csv", "-o", tmp_path / "o.txt"], ".ttl"),
    ]:
        assert message in run("formalize", *arguments, status=2).stderr
    assert list(tmp_path.iterdir()) == [source]


@pytest.fixture(scope="module")
def garden(tmp_path_factory):
    """The formalised sample, published beside its collection."""
    folder = tmp_path_factory.mktemp("garden")
    (folder / "classes.csv").write_text(
        "concept,class\nGrowing,activity\nWatering,activity\nPlants,physical object\n"
        "Cuttings,physical object\nBeneficial animals,rational agent\n"
        "Soil types,geographical object\nClay soil,physical object\nSandy soil,none\n"
    )
    site = folder / "site"
    run("formalize", RELEASES[-1], "--classes", folder / "classes.csv", "--inherit", "-o", folder / "o.ttl", "--write-queries", site / "queries")  # fmt: skip
    run("publish", folder / "o.ttl", "--site", site)
    run("publish", COLLECTION, "--site", site)
    return folder


def test_the_thesaurus_stays_as_it_was(garden):
    before, after = rdflib.Graph().parse(RELEASES[-1]), rdflib.Graph().parse(garden / "o.ttl")
    for triple in list(after):
        is_new = triple[1] == RDFS.subClassOf or triple[2] == OWL.Class
        if any(term.startswith(DOLCE) for term in triple) or (is_new and triple not in before):
            after.remove(triple)
    assert isomorphic(before, after)


def items_about(garden, **parameters):
    answer = client_of(garden / "site").get(
        "/sparql/queries/items-about-class",
        query_string=parameters,
        headers={"Accept": "application/sparql-results+json"},
    )
    return sorted(int(local(row["item"]["value"])) for row in answer.json["results"]["bindings"])


def test_the_saved_query_finds_the_items_about_any_activity(garden):
    assert items_about(garden) == [1, 4, 5, 7, 8, 15]


def test_the_saved_query_goes_through_subclasses(garden):
    # Item 16 is about clay soil, which is a geographical object only by way of soil types.
    geographical = f"{DOLCE}CommonSenseMapping.owl#geographical-object"
    assert items_about(garden, **{"class": geographical}) == [9, 16]


def test_the_collection_has_a_facet_of_labelled_upper_classes(garden):
    client, activity = client_of(garden / "site"), f"{DOLCE}ExtendedDnS.owl#activity"
    page = client.get("/library/version/latest/items?lang=de").text
    assert re.search(r"Tätigkeit\s*(<[^>]+>\s*)+6\b", page)
    chosen = client.get("/library/version/latest/items", query_string={"class": activity}).text
    assert sorted(set(map(int, re.findall(r"/item/(\d+)", chosen)))) == items_about(garden)
