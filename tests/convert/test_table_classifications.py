"""`convert table` on classifications, outlines and paths."""

import re

import pytest
from rdflib.namespace import RDF, SKOS

from tests.convert.tables import V, attempt, pairs, texts, written
from tests.support import EX, run, shared


def tree(folder, content, *options, name="terms.csv"):
    """Each concept that has a parent as `child<parent`, and the warnings and guesses."""
    result = attempt(folder, content, *options, name=name)
    warnings = result.stderr + "".join(re.findall(r"(?s)\nGuessed\n.*?\n\n", result.stdout))
    return {f"{child}<{parent}" for child, parent in pairs(written(folder))}, warnings


def coded(codes, heading="Code"):
    return f"{heading},Title\n" + "".join(f"{c},Term {n}\n" for n, c in enumerate(codes.split()))


def numbers(first, last, form="{}"):
    return " ".join(form.format(number) for number in range(first, last + 1))


@pytest.mark.parametrize(
    ("codes", "links"),
    [
        ("01 01.1 01.1.1 02", "01.1<01 01.1.1<01.1"),
        ("01.1.1 02 01.1 01", "01.1<01 01.1.1<01.1"),
        ("1. 1.1. 1.2. 2.", "1.1.<1. 1.2.<1."),
        ("1.0 1.1 1.2 2.0", "1.1<1.0 1.2<1.0"),
        ("11 111 1111 112 21", "111<11 1111<111 112<11"),
        ("1 11 12 2 21", "11<1 12<1 21<2"),
        ("1 2 11 12 21", "11<1 12<1 21<2"),
        ("0 01 011 1 11", "01<0 011<01 11<1"),
        ("21 211 31-33 311 3111 321 332", "211<21 311<31-33 3111<311 321<31-33 332<31-33"),
        ("A00-B99 A00-A09 A00 A00.0 B00", "A00-A09<A00-B99 A00<A00-A09 A00.0<A00 B00<A00-B99"),
        ("01 01-01 01-02 02", "01-01<01 01-02<01"),
        ("A 01 01.1 01.11 01.12 02 B 05", "01<A 01.1<01 01.11<01.1 01.12<01.1 02<A 05<B"),
        ("I 01 02 II 03", "01<I 02<I 03<II"),
        ("Q QA QA76 QB R", "QA<Q QA76<QA QB<Q"),
        ("100 110 111 120 200", "110<100 111<110 120<100"),
        ("03000000-1 03100000-2 03110000-5 09000000-3", "03100000-2<03000000-1 03110000-5<03100000-2"),
        ("11-0000 11-1000 11-1010 11-1011", "11-1000<11-0000 11-1010<11-1000 11-1011<11-1010"),
        ("100000 101500 101501 101502 101510 101511", "101500<100000 101501<101500 101502<101500 101510<101500 101511<101500"),
        ("C C10-C12 C10 C101 C12 C13", "C10-C12<C C10<C10-C12 C101<C10 C12<C10-C12 C13<C"),
        ("11--- 113-- 1131- 11311", "113--<11--- 1131-<113-- 11311<1131-"),
        ("00-XX 00-01 00Axx 00A05 01-XX", "00-01<00-XX 00Axx<00-XX 00A05<00Axx"),
        ("600 620 621.3 621.38 624 700 B", "620<600 621.3<620 621.38<621.3 624<620"),
        ("1 1.1 2 10 11 11.1 12", "1.1<1 11.1<11"),
        ("1 " + numbers(1, 11, "1.{}"), numbers(1, 11, "1.{}<1")),
    ],
)  # fmt: skip
def test_a_hierarchy_in_the_codes(tmp_path, codes, links):
    found, warnings = tree(tmp_path, coded(codes))
    assert found == set(links.split())
    assert "took the hierarchy from the codes" in warnings
    assert tree(tmp_path, None, "--hierarchy", "none")[0] == set()


@pytest.mark.parametrize(
    ("heading", "codes"),
    [
        ("Code", numbers(1, 130)),
        ("Code", numbers(100, 230)),
        ("Code", " ".join(sorted(numbers(1, 30).split()))),
        ("Code", numbers(1, 25, "c{}")),
        ("Code", "1 2 3 5 8 13 17 24 38 57"),
        ("Code", "10 20 30 40 100 110"),
        ("Code", "100 101 200 201 204 400 401 404"),
        ("Code", "m mm kg lb ft"),
        ("ID", "1 2 11 12 21"),
    ],
    ids=range(9),
)
def test_running_and_arbitrary_numbers_are_no_hierarchy(tmp_path, heading, codes):
    assert tree(tmp_path, coded(codes, heading))[0] == set()


def test_a_decimal_classification_may_use_every_number(tmp_path):
    assert {"110<100", "111<110"} < tree(tmp_path, coded(numbers(0, 299, "{:03}")))[0]
    assert tree(tmp_path, coded(numbers(1, 299, "{:03}")))[0] == set()


def test_an_option_nests_codes_that_are_in_doubt(tmp_path):
    _, warnings = tree(tmp_path, coded("1 2 11 12 21", "ID"))
    assert "--hierarchy codes" in warnings
    assert tree(tmp_path, None, "--hierarchy", "codes")[0] == {"11<1", "12<1", "21<2"}
    refusal = attempt(tmp_path, coded("a b"), "--hierarchy", "codes", status=1)
    assert "no hierarchy lies in the codes" in refusal.output


@pytest.mark.parametrize(
    "table",
    [
        "Code,Description\n01,Plants\n011,Trees\n02,Tools",
        "Seq. No.,2022 Sector Code,2022 Sector Title\n1,01,Plants\n2,011,Trees\n3,02,Tools",
        "Schlüssel;Bezeichnung\n01;Plants\n011;Trees\n02;Tools",
        "GARDEN,Wording\n01,Plants\n011,Trees\n02,Tools",
        "01,Plants\n011,Trees\n02,Tools",
        "code|name\n01|Plants\n011|Trees\n02|Tools",
        "| Code | Name |\n|---|---|\n| 01 | Plants |\n| 011 | Trees |\n| 02 | Tools |",
        "01 Plants\n011 Trees\n02 Tools",
        "Code,Title\n01,Plants\n011,Trees\n02,Tools\nSource: the garden club,",
        "gardencode,description,parent,level\n01,Plants,0,2\n011,Trees,01,3\n02,Tools,NULL,2",
        "Code,Name,Parent ID,Parent name\n01,Plants,,\n011,Trees,01,Plants\n02,Tools,,",
        "Level,Code,Title\n1,01,Plants\n1,02,Tools\n2,011,Trees",
        "Division,Group,Description\n01,,Plants\n,011,Trees\n02,,Tools",
        "Level 1 code,Level 1,Level 2 code,Level 2\n01,Plants,011,Trees\n02,Tools,,",
        "GARDEN,DESCRIPTION\n01,Plants\n011,Trees\n02,Tools",
        "code;name\n'01';'Plants'\n'011';'Trees'\n'02';'Tools'",
        "code,name,parent\n01,Plants,TOTAL\n011,Trees,01\n02,Tools,TOTAL",
    ],
    ids=range(17),
)
def test_relatives_of_code_and_title(tmp_path, table):
    assert tree(tmp_path, table)[0] == {"011<01"}
    graph = written(tmp_path)
    assert len(pairs(graph, SKOS.inScheme)) == 3
    assert texts(graph, V["011"], SKOS.prefLabel) == ["Trees"]
    assert texts(graph, V["011"], SKOS.notation) == ["011"]


@pytest.mark.parametrize(
    "header",
    ["Code,Description_EN,Description_FR", "CODE,EN,FR", "code,titleEn,titleFr", "Code,English title,French title"],
)  # fmt: skip
def test_languages_of_titles(tmp_path, header):
    assert "as prefLabel@fr" in attempt(tmp_path, f"{header}\n01,Plants,Plantes").output
    assert texts(written(tmp_path), V["01"], SKOS.prefLabel) == ["Plantes@fr", "Plants@en"]


def test_a_description_beside_a_title_is_a_definition_unless_an_option_says(tmp_path):
    attempt(tmp_path, "Code,Description,Title\n01,Green things,Plants")
    assert texts(written(tmp_path), V["01"], SKOS.definition) == ["Green things"]
    options = ["--column", "Description=prefLabel", "--column", "Title=ignore"]
    assert attempt(tmp_path, None, *options).stderr == ""
    assert texts(written(tmp_path), V["01"], SKOS.prefLabel) == ["Green things"]


def test_a_list_of_languages_has_no_language_column(tmp_path):
    attempt(tmp_path, "Language code,Name\nde,German\nfr,French")
    assert texts(written(tmp_path), V.de, SKOS.prefLabel) == ["German"]


def test_a_code_and_a_name_for_each_tier(tmp_path):
    table = "Family,Family Name,Class,Class Name\n7,Plants,31,Trees\n7,Plants,32,Other\n8,Tools,33,Other"
    assert tree(tmp_path, table)[0] == {"31<7", "32<7", "33<8"}
    assert texts(written(tmp_path), V["7"], SKOS.prefLabel) == ["Plants"]


def test_the_last_tier_may_be_named_otherwise(tmp_path):
    table = "major,major_label,minor,minor_label,unit,description\n1,A,11,B,111,C\n1,A,11,B,112,D\n1,A,12,E,121,F"
    assert tree(tmp_path, table)[0] == {"11<1", "12<1", "111<11", "112<11", "121<12"}


def test_names_that_repeat_themselves_are_reported(tmp_path):
    table = "id,name\n" + "".join(f"{number},Trade\n" for number in range(6))
    assert "only 1 different terms in 6 rows" in attempt(tmp_path, table).output


@pytest.mark.parametrize(
    "table",
    ["Number,term\n17,Oak\n3,Ash", "No.,term\n1,Oak\n2,Ash", "rdfs:label@en,term@de\nOak,Eiche\nAsh,Esche", "Group,Class,term\nA tree,Tall,Oak\nA wood,Tall,Ash"],
    ids=range(4),
)  # fmt: skip
def test_columns_that_are_no_codes_or_levels_leave_the_iris_to_the_labels(tmp_path, table):
    attempt(tmp_path, table)
    assert pairs(written(tmp_path), SKOS.inScheme) == [("ash", ""), ("oak", "")]


def test_a_code_that_occurs_twice_is_reported(tmp_path):
    assert "the code '1' is also that of 'Term 0'" in attempt(tmp_path, coded("1 1")).output


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "Plants\n\tTrees\n\t\tOaks\n\tUse of land\nTools\n"),
        ("a.txt", "Title: Garden\n\n- Plants\n  - Trees\n    - Oaks\n  - Use of land\n- Tools\n"),
        ("a.txt", "1. Plants\n   1. Trees\n      1. Oaks\n   2. Use of land\n2. Tools\n"),
        ("a.txt", "# Version 1\nPlants > Trees > Oaks\nPlants > Use of land\nTools\n"),
        ("a.csv", "term,SN\nPlants,\n  Trees,\n    Oaks,\n  Use of land,\nTools,x\n"),
        ("a.csv", "Plants,,\n,Trees,\n,,Oaks\n,Use of land,\nTools,,\n"),
        ("a.csv", "Term,,\nPlants,,\n,Trees,\n,,Oaks\n,Use of land,\nTools,,\n"),
        ("a.csv", "Level,Term\n1,Plants\n2,Trees\n3,Oaks\n2,Use of land\n1,Tools\n"),
        ("a.csv", "path,SN\nPlants/Trees/Oaks,\nPlants/Use of land,\nTools,x\n"),
        ("a.csv", "Category,Subcategory,Term\nPlants,Trees,Oaks\nPlants,Use of land,\nTools,,\n"),
        ("a.csv", "Tier 1,Tier 2,Tier 3\nPlants,Trees,Oaks\nPlants,Use of land,\nTools,,\n"),
        ("a.csv", "BT,NT 1,NT 2\nPlants,Trees,Oaks\nPlants,Use of land,\nTools,,\n"),
    ],
    ids=range(12),
)
def test_layouts_of_one_tree(tmp_path, name, content):
    links = {"trees<plants", "oaks<trees", "use-of-land<plants"}
    assert tree(tmp_path, content, name=name)[0] == links
    assert pairs(written(tmp_path), SKOS.hasTopConcept) == [("", "plants"), ("", "tools")]


@pytest.mark.parametrize(
    "content",
    [
        "7 - Plants\n5 - Plants > Trees, tall\n9 - Plants > Trees, tall > Oaks",
        "9\tPlants > Trees, tall > Oaks\n5\tPlants > Trees, tall\n7\tPlants",
        'ID,Category\n7,Plants\n5,"Plants > Trees, tall"\n9,"Plants > Trees, tall > Oaks"',
        '7,Plants,,\n5,Plants,"Trees, tall",\n9,Plants,"Trees, tall",Oaks',
    ],
    ids=range(4),
)
def test_paths_with_ids(tmp_path, content):
    assert tree(tmp_path, content, name="a.txt")[0] == {"5<7", "9<5"}
    assert texts(written(tmp_path), V["5"], SKOS.prefLabel) == ["Trees, tall"]


@pytest.mark.parametrize(
    ("content", "link"),
    [("1 - A, b\n2 - A, b > C, d", "2<1"), ("Plants>Trees", "trees<plants"), ("Concepts\n  Ideas", "ideas<concepts")],
    ids=range(3),
)  # fmt: skip
def test_text_that_might_pass_for_a_table(tmp_path, content, link):
    assert tree(tmp_path, content, name="a.txt")[0] == {link}


def test_a_row_of_terms_does_not_displace_the_header(tmp_path):
    attempt(tmp_path, "Editor,term\nTitle office,Code\nAnn,Law")
    assert pairs(written(tmp_path), SKOS.inScheme) == [("code", ""), ("law", "")]


def test_paths_with_iris_need_no_base(tmp_path):
    (tmp_path / "a.txt").write_text(f"{EX}a   : Plants\n{EX}b : Plants > Trees\n")
    run("convert", "table", tmp_path / "a.txt", "-o", tmp_path / "out.ttl")
    assert pairs(written(tmp_path)) == [("b", "a")]


def test_terms_above_one_that_looks_like_a_heading_are_not_lost_silently(tmp_path):
    table = "\n".join([*["Age", "Eye", "Hair", "Height", "Job", "Town", "Weight"], "Name", "Shoe"])
    assert "row 1: this row is above the header (row 8)" in attempt(tmp_path, table).output


def test_a_comparison_or_a_stray_space_is_no_hierarchy(tmp_path):
    assert tree(tmp_path, "term\nAge\nAge > 65\n Height\nWeight") == (set(), "")


def test_a_term_under_two_parents_is_one_concept_on_request(tmp_path):
    table = "level 1,level 2,level 3\nPlants,Apple,Cox\nFood,Apple,Cox"
    assert "--merge-repeated" in attempt(tmp_path, table).output
    links = {"apple<plants", "apple<food", "cox<apple"}
    assert tree(tmp_path, table, "--merge-repeated") == (links, "")


@pytest.mark.parametrize(
    "content", ["term\nOak\n```\n", "```csv\nterm\nOak\n```\nThat is all\n", "Oak\n  UF Quercus\n```"]
)  # fmt: skip
def test_a_markdown_fence_is_no_concept(tmp_path, content):
    assert "left out the Markdown fence" in attempt(tmp_path, content).output
    assert pairs(written(tmp_path), SKOS.inScheme) == [("oak", "")]


def test_check_reads_an_outline_and_says_what_it_guessed(tmp_path):
    (tmp_path / "a.txt").write_text("Plants\n  Trees\n")
    assert "'Trees' below 'Plants'" in run("check", tmp_path / "a.txt", "--namespace", EX).output


def test_a_real_classification(tmp_path):
    links, _ = tree(tmp_path, shared("data/tables/cofog.csv").read_bytes())
    graph = written(tmp_path)
    assert len(set(graph.subjects(RDF.type, SKOS.Concept))) == 188
    assert len(pairs(graph, SKOS.hasTopConcept)) == 10
    assert all(link.startswith(link.partition("<")[2] + ".") for link in links)
    assert {label.language for label in graph.objects(V["01"], SKOS.prefLabel)} == {
        "en",
        "es",
        "fr",
    }


def test_a_real_taxonomy_with_parents_and_tiers(tmp_path):
    content = shared("data/tables/iab-content-3.1.tsv").read_text()
    rows = [line.split("\t") for line in content.splitlines()[2:]]
    assert tree(tmp_path, content)[0] == {f"{row[0]}<{row[1]}" for row in rows if row[1]}
