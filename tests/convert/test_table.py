"""`convert table` on CSV, TSV and xlsx."""

import csv
import gzip
import json
import os
import subprocess

import openpyxl
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS

from tests.convert.tables import (
    OWN,
    V,
    assert_rdf_or_message,
    attempt,
    converted,
    pairs,
    texts,
    written,
)
from tests.support import EX, LODSERVER, ROOT, client_of, run, serving, shared

TERMS = """id,prefLabel@en,prefLabel@de,altLabel (de),notation,broader,related,definition,scope note,exactMatch,replaced by
c1,Plants,Pflanzen,Flora; Gewächse,007,,,"Green; mostly, that is",,http://other.example/p http://third.example/p,
c2,Trees,Bäume,,007.10,c1,Shrubs,,Woody ones,,
c3,Shrubs,Sträucher,,008,Plants,,,,,
c4,Bushes,Büsche,,,,,,,,c3
"""
ROWS = list(csv.reader(TERMS.splitlines()))


def test_columns_become_skos_with_inverses_and_top_concepts(tmp_path):
    graph = converted(tmp_path, TERMS)
    assert texts(graph, V.c1, SKOS.prefLabel) == ["Pflanzen@de", "Plants@en"]
    assert texts(graph, V.c1, SKOS.altLabel) == ["Flora@de", "Gewächse@de"]
    assert texts(graph, V.c1, SKOS.notation) == ["007"]
    assert texts(graph, V.c1, SKOS.definition) == ["Green; mostly, that is"]
    assert texts(graph, V.c2, SKOS.scopeNote) == ["Woody ones"]
    assert pairs(graph, SKOS.exactMatch) == [
        ("c1", "http://other.example/p"),
        ("c1", "http://third.example/p"),
    ]
    assert pairs(graph) == [("c2", "c1"), ("c3", "c1")]
    assert pairs(graph, SKOS.narrower) == [("c1", "c2"), ("c1", "c3")]
    assert pairs(graph, SKOS.related) == [("c2", "c3"), ("c3", "c2")]
    assert pairs(graph, SKOS.hasTopConcept) == [("", "c1")]
    assert pairs(graph, SKOS.topConceptOf) == [("c1", "")]
    assert pairs(graph, DCTERMS.isReplacedBy) == [("c4", "c3")]
    assert list(graph.subjects(OWL.deprecated, rdflib.Literal(True))) == [V.c4]
    run("check", tmp_path / "out.ttl")


def delimited(delimiter, rows=ROWS):
    return "".join(
        delimiter.join(f'"{c}"' if delimiter in c else c for c in r) + "\n" for r in rows
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", delimited(";").replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.txt", delimited("\t").encode("utf-16")),
        ("a.csv", "sep=|\n" + delimited("|")),
        ("a.csv", "Terms\nExported 1 May, 2024\n\n" + TERMS.replace("\nc2", "\n,,,\n\nc2")),
        ("a.csv", "Name;Garden\n" + delimited(";")),
        ("a.CSV.gz", gzip.compress(TERMS.encode())),
        ("a", TERMS.replace("id,prefLabel@en", " ID ,SKOS:PREFLABEL@EN")),
        ("a.csv", TERMS.replace("prefLabel@de,altLabel (de)", "Term (German),UF_de")),
        ("a.csv", TERMS.replace("broader,related", "BT,rt").replace("scope note", "SN")),
        ("a.csv", TERMS.replace("id,", "URI,").replace("\nc", f"\n{EX}c").replace(",c", f",{EX}c")),
        ("a.csv", delimited(",", [ROWS[0], *ROWS[:0:-1]])),
        ("a.csv", TERMS.replace("Bäume", "Ba\u0308ume\xa0")),
    ],
    ids=range(12),
)
def test_however_it_is_saved_the_bytes_are_the_same(tmp_path, name, content):
    converted(tmp_path, TERMS)
    clean = (tmp_path / "out.ttl").read_bytes()
    converted(tmp_path, content, name=name)
    assert (tmp_path / "out.ttl").read_bytes() == clean


def test_another_process_writes_the_same_bytes(tmp_path):
    converted(tmp_path, TERMS)
    command = ["convert", "table", tmp_path / "terms.csv", "--base", EX, "-o", tmp_path / "b.ttl"]
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    subprocess.run([*LODSERVER, *command], check=True, cwd=ROOT, env=environment)
    assert (tmp_path / "b.ttl").read_bytes() == (tmp_path / "out.ttl").read_bytes()


def test_a_workbook_gives_what_its_csv_does(tmp_path):
    clean = converted(tmp_path, TERMS)
    book = openpyxl.Workbook()
    for row in [["Garden terms"], [], *ROWS]:
        book.active.append([cell or None for cell in row])
    for name, number, format_ in (("E4", 7, "000"), ("E5", 7.1, "000.00")):
        book.active[name] = number
        book.active[name].number_format = format_
    book.save(tmp_path / "terms.xlsx")
    assert set(converted(tmp_path, None, name="terms.xlsx")) == set(clean)


@pytest.mark.parametrize(
    "body",
    [
        "Plants,,\n,Trees,\n,,Oak\n,Herbs,\nTools,,\n",
        "Plants,Trees,Oak\nPlants,Herbs,\nTools,,\n",
        "Plants,,\nPlants,Trees,\nTools,,\nPlants,Trees,Oak\n,Herbs,\n",
    ],
)
def test_level_columns(tmp_path, body):
    graph = converted(tmp_path, "Level 1,level2,L3\n" + body)
    assert pairs(graph) == [("herbs", "plants"), ("oak", "trees"), ("trees", "plants")]
    assert pairs(graph, SKOS.hasTopConcept) == [("", "plants"), ("", "tools")]


def test_beside_levels_a_term_column_translates_or_goes_below(tmp_path):
    graph = converted(
        tmp_path, "id,level 1@en,level 2@en,term@de\n1,Plants,,Pflanzen\n2,,Trees,Bäume"
    )
    assert texts(graph, V["2"], SKOS.prefLabel) == ["Bäume@de", "Trees@en"]
    graph = converted(tmp_path, "level 1,term,UF\nPlants,Oak,Quercus\nPlants,Ash,")
    assert pairs(graph) == [("ash", "plants"), ("oak", "plants")]
    assert texts(graph, V.oak, SKOS.altLabel) == ["Quercus"]


def test_namesakes_in_levels_stay_apart_unless_they_share_an_id(tmp_path):
    result = attempt(tmp_path, "level 1,level 2\nPlants,Other\nTools,Other")
    assert "'Other' is also in row 2, and they were read as two concepts" in result.output
    assert len({child for child, _ in pairs(written(tmp_path))}) == 2
    graph = converted(tmp_path, "level 1,level 2,id\nPlants,Other,o\nTools,Other,o")
    assert pairs(graph) == [("o", "plants"), ("o", "tools")]


def test_iris_come_from_id_notation_or_label_and_never_collide(tmp_path):
    table = "id,notation,term\na/b c,,One\n,01.2,Two\n,,Öl & Gas\nGO:1,,Go\n,,St. John\n,,St John\n..,,Dots"
    names = sorted(name for name, _ in pairs(converted(tmp_path, table), SKOS.inScheme))
    assert [n for n in names if "john" not in n] == ["01.2", "GO:1", "__", "a%2Fb%20c", "öl-gas"]
    assert len([n for n in names if n.startswith("st-john-")]) == 2


@pytest.mark.parametrize(
    ("cell", "parents"),
    [("a; b", "ab"), ("a|b", "ab"), ("a\nb", "ab"), ("a, b", "ab"), ("a b", "ab"), ("Salt, rock", "a"), ("X; Y", "b"), ("salt, ROCK; a", "a"), ("Halite", "a"), (f"{EX}a {EX}b", "ab")],
)  # fmt: skip
def test_references_in_one_cell(tmp_path, cell, parents):
    table = f'id,term,UF,BT\na,"Salt, rock",Halite,\nb,X; Y,,\nc,Child,,"{cell}"'
    assert pairs(converted(tmp_path, table)) == [("c", parent) for parent in parents]


def test_rows_with_one_id_are_one_concept_and_use_rows_are_labels(tmp_path):
    table = "id,term,UF,NT,USE\na,Cars,Autos,b,\na,,Motors,,\nb,Vans,,,\n,Automobiles,,,Cars"
    graph = converted(tmp_path, table, "--lang", "en")
    assert texts(graph, V.a, SKOS.altLabel) == ["Automobiles@en", "Autos@en", "Motors@en"]
    assert pairs(graph, SKOS.inScheme) == [("a", ""), ("b", "")]
    assert pairs(graph) == [("b", "a")]


def test_categories_and_descriptors_share_one_hierarchy(tmp_path):
    table = """id,type,notation,term,broader,SN,use instead
v,Category,V,Economics,,,
v1,category,V.01,Money,V,,
d1,descriptor,,Money,V.01,For land use use Coins.,
d2,,,Coins,Money,For care use a cloth,For notes and bills use d1
"""
    graph = converted(tmp_path, table, "--lang", "en")
    assert pairs(graph) == [("d1", "v1"), ("d2", "d1"), ("v1", "v")]
    assert set(graph.subjects(RDF.type, OWN.Category)) == {V.v, V.v1}
    assert set(graph.subjects(RDF.type, OWN.Descriptor)) == {V.d1, V.d2}
    assert set(graph.subjects(RDFS.subClassOf, SKOS.Concept)) == {OWN.Category, OWN.Descriptor}
    assert [texts(graph, V.v1, p) for p in (SKOS.notation, RDFS.label, SKOS.prefLabel)] == [["V.01"], ["Money@en"], ["V.01 Money@en"]]  # fmt: skip
    assert (OWN.useInsteadNote, RDFS.subPropertyOf, SKOS.note) in graph
    notes = {
        (subject, str(graph.value(note, RDF.value)), graph.value(note, RDFS.seeAlso))
        for subject, note in graph.subject_objects(OWN.useInsteadNote)
    }
    assert notes == {(V.d1, "For land use", V.d2), (V.d2, "For notes and bills", V.d1)}
    assert texts(graph, V.d2, SKOS.scopeNote) == ["For care use a cloth@en"]


def test_a_category_column_alone_makes_the_categories(tmp_path):
    graph = converted(tmp_path, "term,category\nOak,Plants\nAsh,Plants")
    assert pairs(graph) == [("ash", "plants"), ("oak", "plants")]
    assert (V.plants, RDF.type, OWN.Category) in graph


def test_unknown_languages_and_the_schemes_description(tmp_path):
    table = 'term,altLabel@x-other,UF\nFinland,Suomi,"Soome@x-other|SETI@home|""Finnland""@de"'
    options = [
        "--lang",
        "en_gb",
        "--title",
        "Places",
        "--version",
        "1.0",
        "--publisher",
        "A library",
    ]
    graph = converted(tmp_path, table, *options, "--licence", "https://licence.example/by")
    assert texts(graph, V.finland, SKOS.altLabel) == ["Finnland@de", "SETI@home@en-GB", "Soome@x-other", "Suomi@x-other"]  # fmt: skip
    described = [
        texts(graph, V[""], p) for p in (DCTERMS.title, OWL.versionInfo, DCTERMS.publisher)
    ]
    assert described == [["Places@en-GB"], ["1.0"], ["A library"]]
    assert graph.value(V[""], DCTERMS.license) == rdflib.URIRef("https://licence.example/by")


def test_unknown_columns_are_reported_and_can_be_named(tmp_path):
    table = "Benennung,Editor,Term (old),,defintion\nEiche,Z,Eik,stray,Ein Baum"
    options = ["--column", "benennung=prefLabel@de"]
    warnings = attempt(tmp_path, table, *options).output
    for part in (
        "'Editor' is unknown",
        "'Term (old)'",
        "column 4 has no heading",
        "Did you mean 'definition'?",
    ):
        assert part in warnings
    assert "'Editor'" in attempt(tmp_path, table, *options, "--strict", status=1).output
    options += ["--column", "Editor=ignore", "--column", "Term (old)=hiddenLabel"]
    assert "Editor" not in attempt(tmp_path, table, *options).stderr
    assert texts(written(tmp_path), V.eiche, SKOS.hiddenLabel) == ["Eik"]


def test_a_heading_settles_what_ids_and_notations_leave_open(tmp_path):
    table = "id,notation,term,broader\n1,2,A,\n2,1,B,\n3,3,C,1"
    assert "row 4, column D: '1' may mean" in attempt(tmp_path, table, status=1).output
    assert pairs(converted(tmp_path, table.replace("broader", "Broader (ID)"))) == [("3", "1")]
    assert pairs(converted(tmp_path, table.replace("broader", "parent code"))) == [("3", "2")]


def test_an_html_escape_does_not_end_a_label(tmp_path):
    graph = converted(tmp_path, "term,UF\nResearch,R&amp;D; Science")
    assert texts(graph, V.research, SKOS.altLabel) == ["R&amp;D", "Science"]


def test_a_separator_can_be_chosen(tmp_path):
    table = "term,UF\nA,b|c\nD,e; f"
    assert "'e; f' was read as one label" in attempt(tmp_path, table).output
    assert texts(converted(tmp_path, table, "--separator", "|"), V.d, SKOS.altLabel) == ["e; f"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("term,BT\nPlants,\nOak,Plnts", "row 3, column B: 'Plnts', given as 'broader', is not the id, notation or label of any term. Did you mean 'Plants'?"),
        ("id,term,BT\n1,Bank,\n2,Bank,\n3,Loan,Bank", "row 4, column C: 'Bank' may mean 'Bank' (row 2) or 'Bank' (row 3)"),
        ("term,BT\nOak,Oak", "row 2, column B: 'Oak' refers to itself"),
        ("id,term\n1,Oak\n1,Ash", "row 3, column B: 'Ash' and 'Oak' (row 2) are both"),
        ("term,UF\nOak,\n,Quercus", "row 3: this row has no term and no id"),
        ("term,exactMatch\nOak,Q12004", "row 2, column B: 'Q12004', given as 'exactMatch', is not an IRI"),
        ("uri,term\nhttp://a b/,Oak", "row 2, column A: 'http://a b/' cannot be"),
        ("term,use instead\nOak,For wood use Timber", "row 2, column B: 'For wood use Timber' points to no term"),
        ("L1,L2,L3\nPlants,,\n,,Oak", "row 3, column C: 'Oak' has no term in the level above"),
        ("term,SN\nOak,tall,old", "row 2: 'old' stands beyond the last column"),
        ('term,SN\nOak,"tall\nAsh,', "line 2: a cell opens with a quotation mark"),
        ("Oak,Plants\nAsh,Plants", "row 1: no row names a column of terms"),
        ("term,BT\n", "no terms below the header"),
        ("@prefix a: <a:> .", "RDF already"),
        ("", "the file is empty"),
    ],
)  # fmt: skip
def test_faults_are_named_and_the_earlier_output_is_kept(tmp_path, table, message):
    (tmp_path / "out.ttl").write_text("earlier")
    errors = attempt(tmp_path, table, status=1).output
    assert "terms.csv" in errors
    assert message in errors
    assert (tmp_path / "out.ttl").read_text() == "earlier"


@pytest.mark.parametrize(
    "options", [("--lang", "no such"), ("--column", "a"), ("--column", "a=b"), ("--base", "terms"), ("-o", "out.doc")]
)  # fmt: skip
def test_bad_usage(tmp_path, options):
    assert "Error: " in attempt(tmp_path, TERMS, *options, status=2).output


def test_publish_takes_tables_that_refer_to_each_other(tmp_path):
    files = [tmp_path / "terms.csv", tmp_path / "more.txt"]
    files[0].write_text(TERMS)
    files[1].write_text("Oak\n  BT Trees\n")
    site = tmp_path / "site"
    assert "--namespace" in run("publish", *files, "--site", site, status=1).output
    run("publish", *files, "--site", site, "--namespace", EX)
    document = client_of(site).get("/v/version/latest/oak/about.ttl").text
    assert (V.oak, SKOS.broader, V.c2) in rdflib.Graph().parse(data=document)
    assert "nothing changed" in run("publish", *files, "--site", site, "--namespace", EX).stdout
    assert [path.read_text() for path in site.rglob("terms.csv")] == [TERMS]


def test_serve_check_and_diff_take_a_table(tmp_path):
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text(TERMS)
    new.write_text(TERMS + "c5,Oak,Eiche,,,c6\nc6,Ash,Esche,,,c5\n")
    run("check", old, "--namespace", EX)
    assert "Oak" in run("check", new, "--namespace", EX, status=1).stdout
    report = json.loads(run("diff", old, new, "--namespace", EX, "--format", "json").stdout)
    assert {entry["uri"] for entry in report["added"]} == {EX + "c5", EX + "c6"}
    with serving("serve", old, "--namespace", EX, "--workers", "1", cwd=ROOT) as server:
        assert "Trees" in server.get("/v/c2").text


HEADINGS = ["id", "term", "term@de", "UF", "BT", "NT", "USE", "SN", "type", "L1", "L2", "notation", "category", "use instead", "replaced by", "exactMatch", "?"]  # fmt: skip
CELLS = ["", "", "", "a", "b", "A", "a; b", "|", "category", "For x use a", "http://x.example/", "..", "\x01", "%", "\U000e0001"]  # fmt: skip


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(HEADINGS), max_size=3),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), max_size=4),
)
def test_any_table_gives_rdf_or_a_message(tmp_path_factory, headings, rows):
    header = ["term", *headings]
    assert_rdf_or_message(
        tmp_path_factory, delimited(",", [header, *(r[: len(header)] for r in rows)])
    )


def test_a_real_thesaurus_survives_the_trip_through_a_table(tmp_path):
    source = rdflib.Graph().parse(shared("data/nwbib/nwbib-2025.ttl"))
    concepts = set(source.subjects(RDF.type, SKOS.Concept))
    with (tmp_path / "terms.csv").open("w", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows(
            [["URI", "Term", "Notation", "BT"]]
            + [
                [c, source.value(c, SKOS.prefLabel), source.value(c, SKOS.notation), " ".join(source.objects(c, SKOS.broader))]
                for c in concepts
            ]
        )  # fmt: skip
    graph = converted(tmp_path, None)
    assert len(concepts) > 500
    for predicate in (SKOS.broader, SKOS.notation):
        assert pairs(graph, predicate) == pairs(source, predicate)
