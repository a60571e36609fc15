"""`convert table` on tables whose headings, or whose quotation marks, leave much open."""

from datetime import date

import openpyxl
import pytest
from rdflib import Literal
from rdflib.namespace import FOAF, OWL, RDF, RDFS, SKOS

from tests.convert.tables import V, attempt, pairs, texts, written
from tests.support import EX

SENTENCE = "A tree that bears small nuts"


def read(folder, content, *options, name="terms.csv"):
    """The graph and the warnings."""
    warnings = attempt(folder, content, *options, name=name).output
    return written(folder), warnings


def concepts(graph):
    return {iri.removeprefix(EX) for iri in graph.subjects(RDF.type, SKOS.Concept)}


def links(graph):
    return " ".join(f"{child}<{parent}" for child, parent in pairs(graph))


def test_a_cell_that_lacks_its_quotation_marks_is_joined_again(tmp_path):
    table = "code,title,note\n1,Oaks,old\n2,Salt, rock,\n3,Elms,tall, old\n4,Yews,\n5,Firs,\n"
    graph, warnings = read(tmp_path, table)
    assert texts(graph, V["2"], SKOS.prefLabel) == ["Salt, rock"]
    assert texts(graph, V["3"], SKOS.note) == ["tall, old"]
    assert "row 3: 'Salt, rock' was read as one cell" in warnings
    attempt(tmp_path, table, "--strict", status=1)


def test_cells_are_not_joined_where_a_space_follows_every_comma(tmp_path):
    errors = attempt(tmp_path, "term, note\nSalt,rock, old\n", status=1).output
    assert "beyond the last column" in errors


def test_rows_that_were_saved_as_one_cell_are_split(tmp_path):
    graph, warnings = read(tmp_path, '"term,definition"\n"Oak,""Tall,old"""\n"Elm,Rare"\n')
    assert texts(graph, V.oak, SKOS.definition) == ["Tall,old"]
    assert "saved as a single cell" in warnings


@pytest.mark.parametrize("header", ["", "Keywords\n"])
def test_a_bare_list(tmp_path, header):
    graph, warnings = read(tmp_path, f"{header}Oaks\nElms\nSalt, rock\nYews\n", name="list.txt")
    assert concepts(graph) == {"oaks", "elms", "salt-rock", "yews"}
    assert "as prefLabel" in warnings


@pytest.mark.parametrize(
    "content",
    [
        "1.1\n1.2\n1.3\n",
        "We met at noon by the gate.\nNobody had brought the key along.\nSo we all went home again.\n",
        "Cars,Autos\nCars,Motor cars\nShips,Vessels\nShips,Boats\n",
        "A,1,Oaks\nA,1,Elms\nA,1,Yews\n",
    ],
)
def test_what_has_no_clear_shape_is_refused(tmp_path, content):
    assert "--column" in attempt(tmp_path, content, status=1).output


@pytest.mark.parametrize("header", ["", "Hakusana,Selitys\n", "English Term,English Definition\n"])
def test_a_glossary(tmp_path, header):
    rows = "".join(f"{term},{SENTENCE} ({term})\n" for term in ("Oak", "Beech", "Hazel"))
    graph, _ = read(tmp_path, header + rows, "--lang", "en")
    assert concepts(graph) == {"oak", "beech", "hazel"}
    assert texts(graph, V.oak, SKOS.definition) == [f"{SENTENCE} (Oak)@en"]


@pytest.mark.parametrize(
    "header", ["", "Reich,Art,Sorte\n", "main_theme,Subtheme,term\n", "Form,Subform,term\n"]
)
def test_rows_that_give_their_whole_path(tmp_path, header):
    rows = "Plants,Trees,Oaks\nPlants,Trees,Elms\nPlants,Herbs,Mint\nPlants,Herbs,Sage\n"
    graph, _ = read(tmp_path, header + rows)
    assert links(graph) == "elms<trees herbs<plants mint<herbs oaks<trees sage<herbs trees<plants"


@pytest.mark.parametrize("header", ["Parent,Child", "broader,term"])
def test_pairs_of_parent_and_child(tmp_path, header):
    graph, warnings = read(tmp_path, f"{header}\nPlants,Trees\nTrees,Oaks\nPlants,Herbs\n")
    assert links(graph) == "herbs<plants oaks<trees trees<plants"
    assert "'Plants' has no row, and was added" in warnings


def test_translations_synonyms_and_codes_with_gaps(tmp_path):
    table = (
        "Park code,German name,English translation,Abbreviation\n"
        ",Bäume,Trees,\n12,Eichen,Oaks,Q.\n13,Ulmen,Elms,U.\n"
    )
    graph, _ = read(tmp_path, table)
    assert concepts(graph) == {"bäume", "12", "13"}
    assert texts(graph, V["12"], SKOS.prefLabel) == ["Eichen@de", "Oaks@en"]
    assert texts(graph, V["12"], SKOS.altLabel) == ["Q."]


def test_a_guessed_translation_leaves_the_iri_alone(tmp_path):
    graph, _ = read(tmp_path, "French term,term\nChêne,Oak\nOrme,Elm\n")
    assert texts(graph, V.oak, SKOS.prefLabel) == ["Chêne@fr", "Oak"]


def test_languages_as_the_only_headings(tmp_path):
    graph, _ = read(tmp_path, "Deutsch,Français\nEiche,Chêne\n")
    assert texts(graph, V.eiche, SKOS.prefLabel) == ["Chêne@fr", "Eiche@de"]


def test_preferred_labels_that_each_have_a_language(tmp_path):
    graph, _ = read(tmp_path, "id,term\na,Oak@en|Eiche@de\nb,In|Out\n")
    assert texts(graph, V.a, SKOS.prefLabel) == ["Eiche@de", "Oak@en"]
    assert texts(graph, V.b, SKOS.prefLabel) == ["In|Out"]


def test_one_column_of_themes_gives_categories(tmp_path):
    graph, _ = read(tmp_path, "Theme,term\nTrees,Oaks\nTrees,Elms\n")
    assert links(graph) == "elms<trees oaks<trees"


def test_sections_in_a_column_of_their_own(tmp_path):
    graph, _ = read(tmp_path, "A,,Plants\nA,01,Trees\nA,01.1,Oaks\nB,,Animals\nB,02,Birds\n")
    assert links(graph) == "01<A 01.1<01 02<B"


def test_codes_that_are_ranges_of_letters(tmp_path):
    graph, _ = read(tmp_path, "A,Plants\nB-D,Animals\nE_F,Stones\n")
    assert concepts(graph) == {"A", "B-D", "E_F"}


def test_ids_that_add_a_digit_for_each_level(tmp_path):
    ids = "1 2 11 12 13 21 22 111 112 121 122 131 211 212 221 222 10000"
    rows = "".join(f"{number},Term {number}\n" for number in ids.split())
    graph, _ = read(tmp_path, f"id,term\n{rows}")
    assert ("121", "12") in pairs(graph)
    assert (V["10000"], SKOS.broader, None) not in graph


def test_rows_with_only_a_prefix_are_a_templates_empty_rows(tmp_path):
    graph, _ = read(tmp_path, f"PREFIX,pl,{EX}\nURI,skos:prefLabel\npl:oak,Oak\npl:,\npl:,\n")
    assert concepts(graph) == {"oak"}


@pytest.mark.parametrize("name", ["C", "foaf:depiction"])
def test_a_column_about_the_iri_in_another(tmp_path, name):
    header = f"URI,skos:prefLabel,foaf:depiction,rdfs:label@en(subjectColumn='{name}')\n"
    graph, _ = read(tmp_path, f"{header}{EX}oak,Oak,{EX}oak.jpg,In winter\n")
    assert (V.oak, FOAF.depiction, V["oak.jpg"]) in graph
    assert list(graph.subject_objects(RDFS.label)) == [(V["oak.jpg"], Literal("In winter", "en"))]
    errors = attempt(tmp_path, f"{header}{EX}oak,Oak,,In winter\n", status=1).output
    assert "row 2, column D: 'In winter' is about the column" in errors


@pytest.mark.parametrize(
    "header",
    [
        "Garden division,Garden group,Title",
        "Category name,Subcategory name,Title",
        "Category,Subcategory,Item",
        "level 1,level 2,Item",
    ],
)
def test_terms_beside_the_levels_that_group_them(tmp_path, header):
    rows = "Plants,Trees,Oaks\nPlants,Trees,Elms\nPlants,Herbs,Mint\nPlants,Herbs,Sage\n"
    graph, _ = read(tmp_path, f"{header}\n{rows}")
    assert links(graph) == "elms<trees herbs<plants mint<herbs oaks<trees sage<herbs trees<plants"


def test_items_beside_their_category(tmp_path):
    graph, _ = read(tmp_path, "Category,Item\nTrees,Oaks\nTrees,Elms\n")
    assert links(graph) == "elms<trees oaks<trees"


def test_a_subclass_is_never_above_its_class(tmp_path):
    graph, _ = read(tmp_path, "Subgroup,Group\nOaks,Trees\nElms,Trees\n")
    assert links(graph) == "elms<trees oaks<trees"
    graph, _ = read(tmp_path, "Subclass,Plant,Class\n1-1,Oaks,11\n1-2,Elms,12\n")
    assert texts(graph, V["1-1"], SKOS.prefLabel) == ["Oaks"]


def test_pairs_that_give_an_id_and_a_name_for_each_side(tmp_path):
    table = "childId,childName,parentId,parentName\n7,Trees,1,Plants\n9,Oaks,7,Trees\n"
    graph, _ = read(tmp_path, table)
    assert links(graph) == "7<1 9<7"
    assert texts(graph, V["1"], SKOS.prefLabel) == ["Plants"]


def test_parents_in_a_table_without_a_header(tmp_path):
    graph, _ = read(tmp_path, "1,Plants,0\n2,Trees,1\n3,Herbs,1\n4,Oaks,2\n")
    assert links(graph) == "2<1 3<1 4<2"


def test_types_that_name_levels(tmp_path):
    table = "kind,code,title\nchapter,I,Plants\ncategory,A1,Trees\ncategory,A1.0,Oaks\n"
    graph, _ = read(tmp_path, f"{table}chapter,II,Animals\n")
    assert links(graph) == "A1<I A1.0<A1"
    assert texts(graph, V.A1, SKOS.prefLabel) == ["Trees"]


def test_a_term_that_is_repeated_for_a_second_translation(tmp_path):
    graph, warnings = read(tmp_path, "en,de\nPine,Kiefer\nPine,Föhre\n")
    assert texts(graph, V.pine, SKOS.altLabel) == ["Föhre@de"]
    assert "'Föhre' became another label" in warnings


def test_headings_in_other_words(tmp_path):
    table = (
        "skos_prefLabel,alternatieve term,bovenliggend begrip,toelichting\n"
        "Bomen,,,\nEiken,Quercus,bomen,Oud\n"
    )
    graph, _ = read(tmp_path, table)
    assert links(graph) == "eiken<bomen"
    assert texts(graph, V.eiken, SKOS.altLabel) == ["Quercus"]
    assert texts(graph, V.eiken, SKOS.note) == ["Oud"]


def test_codes_that_are_all_ranges(tmp_path):
    graph, _ = read(tmp_path, "code,title\nA00-B99,Plants\nA00-A09,Trees\nA10-A19,Herbs\n")
    assert links(graph) == "A00-A09<A00-B99 A10-A19<A00-B99"


def test_roman_numerals_stand_side_by_side(tmp_path):
    graph, _ = read(tmp_path, "code,title\nI,Plants\nII,Animals\nIII,Stones\nIV,Stars\n")
    assert not links(graph)


def test_a_header_of_terms_in_two_languages(tmp_path):
    graph, _ = read(tmp_path, "terme_fr,terme_de,page\nChêne,Eiche,4\n")
    assert texts(graph, V["chêne"], SKOS.prefLabel) == ["Chêne@fr", "Eiche@de"]


def test_cells_that_only_say_that_they_are_empty(tmp_path):
    graph, warnings = read(tmp_path, "term,UF,definition\nOak,-,…\nNULL,n/a,No value\n")
    assert concepts(graph) == {"oak", "null"}
    assert not list(graph.subject_objects(SKOS.altLabel))
    assert not texts(graph, V.oak, SKOS.definition)
    assert "'-' under 'UF' was read as empty" in warnings


def test_pairs_whose_headings_do_not_say_parent(tmp_path):
    table = "fromName,fromCode,toName,toCode\nPlants,P1,Trees,P2\nTrees,P2,Oaks,P3\n"
    graph, _ = read(tmp_path, f"{table}Trees,P2,Elms,P4\n")
    assert links(graph) == "P2<P1 P3<P2 P4<P2"


def test_a_list_of_synonyms_and_the_terms_to_use(tmp_path):
    graph, _ = read(tmp_path, "Label,Replace by\nAutos,Cars\nMotor cars,Cars\n")
    assert concepts(graph) == {"cars"}
    assert texts(graph, V.cars, SKOS.altLabel) == ["Autos", "Motor cars"]


def test_level_columns_that_hold_ids(tmp_path):
    graph, _ = read(tmp_path, "Id,Desc,L1,L2\nP1,Plants,P1,\nT4,Trees,P1,T4\n")
    assert links(graph) == "T4<P1"
    assert texts(graph, V.T4, SKOS.prefLabel) == ["Trees"]


def test_headings_that_begin_with_the_word_term(tmp_path):
    table = "term_localName,label,term_deprecated,inScheme\nt1,Oaks,true,garden\n"
    graph, warnings = read(tmp_path, table)
    assert texts(graph, V.t1, OWL.deprecated) == ["true"]
    assert pairs(graph, SKOS.inScheme) == [("t1", "")]
    assert "'garden' is not the IRI of a scheme" in warnings


def test_a_numbered_term_is_no_code(tmp_path):
    graph, _ = read(tmp_path, "Number,term\n1. Existence,Being\n2. Relation,Link\n")
    assert concepts(graph) == {"being", "link"}


def test_a_language_within_a_heading(tmp_path):
    graph, _ = read(tmp_path, "code,label_ITA_short,label_ENG_short,esempio\nQ,Querce,Oaks,Q.\n")
    assert texts(graph, V.Q, SKOS.prefLabel) == ["Oaks@en", "Querce@it"]
    assert texts(graph, V.Q, SKOS.example) == ["Q."]


def test_a_version_or_date_says_since_when_a_term_is_deprecated(tmp_path):
    graph, _ = read(tmp_path, "term,deprecated\nOak,1.2\nElm,2020-01-31\nYew,\nFir,0.0\n")
    assert set(graph.subjects(OWL.deprecated)) == {V.oak, V.elm}


def test_a_mark_after_a_code_does_not_hide_its_children(tmp_path):
    graph, _ = read(tmp_path, "code,title\nA1,Trees\nA1.0,Oaks\nA2+,Herbs\nA2.0+,Mint\n")
    assert links(graph) == "A1.0<A1 A2.0%2B<A2%2B"


def test_terms_that_extend_each_other_are_paths(tmp_path):
    table = "term\nPlants\nPlants.Trees\nPlants.Trees.Oaks\n"
    assert links(read(tmp_path, table)[0]) == "oaks<trees trees<plants"
    assert not links(read(tmp_path, table, "--hierarchy", "none")[0])
    assert not links(read(tmp_path, "term\nNode\nNode.js\nVue.js\nTCP/IP\n")[0])


def test_a_term_that_looks_like_a_heading_loses_no_rows_in_silence(tmp_path):
    rows = "".join(f"{term},{SENTENCE} ({term})\n" for term in ("Oak", "Name", "Elm"))
    assert concepts(read(tmp_path, rows)[0]) == {"oak", "name", "elm"}
    _, warnings = read(tmp_path, "Oak\nElm\nName\nYew\n")
    assert "row 1: this row is above the header" in warnings


def test_remarks_of_an_unknown_kind_are_not_published(tmp_path):
    graph, _ = read(tmp_path, "term,Editor comments,Alt text\nOak,Check this,A photo\n")
    assert not texts(graph, V.oak, SKOS.note) + texts(graph, V.oak, SKOS.definition)


def test_a_first_path_in_another_spelling_is_no_header(tmp_path):
    rows = "Plants,Trees,Elms\nPlants,Trees,Yews\nPlants,Herbs,Mint\nPlants,Herbs,Sage\n"
    graph, _ = read(tmp_path, f"PLANTS,Shrubs,Box\n{rows}")
    assert "box" in concepts(graph)


@pytest.mark.parametrize("heading", ["Concept level %d", "Thème niveau %d", "Fach (Ebene %d)"])
def test_level_headings_with_further_words(tmp_path, heading):
    table = f"{heading % 1},{heading % 2}\nPlants,Trees\nPlants,Herbs\n"
    assert links(read(tmp_path, table)[0]) == "herbs<plants trees<plants"


def test_level_columns_that_hold_the_codes(tmp_path):
    table = "code,term,level 1,level 2\nA7,Plants,A7,\nK2,Trees,A7,K2\nM4,Herbs,A7,M4\n"
    graph, _ = read(tmp_path, table)
    assert (links(graph), concepts(graph)) == ("K2<A7 M4<A7", {"A7", "K2", "M4"})


def test_rows_sorted_by_level_give_no_hierarchy(tmp_path):
    rows = [f"Top {n},1" for n in "abcde"] + [f"Low {n},2" for n in "abcdefghijklmnop"]
    graph, warnings = read(tmp_path, "\n".join(["term,level", *rows]))
    assert links(graph) == "" and "the rows are sorted by level" in warnings


def test_named_levels_without_codes_give_no_hierarchy(tmp_path):
    graph, warnings = read(
        tmp_path, "term,level\nSowing,beginner\nGrafting,advanced\nRaking,beginner\n"
    )
    assert links(graph) == "" and "'level'" in warnings


def test_indents_that_begin_below_the_top(tmp_path):
    table = "term,note\n  Oaks,a\nPlants,b\n    Trees,c\n    Herbs,d\n"
    graph, warnings = read(tmp_path, table)
    assert links(graph) == "" and "--hierarchy indents" in warnings
    assert links(read(tmp_path, table, "--hierarchy", "indents")[0]) == "herbs<plants trees<plants"


def test_two_columns_that_could_both_be_the_label(tmp_path):
    graph, warnings = read(tmp_path, "id,prefLabel,name\n1,Oaks,Oak trees\n2,Elms,Elm trees\n")
    assert texts(graph, V["1"], SKOS.prefLabel) == ["Oaks"]
    assert texts(graph, V["1"], SKOS.altLabel) == ["Oak trees"]
    assert "'name' as altLabel" in warnings


def test_a_code_that_the_spreadsheet_made_a_date(tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "term"], ["1", "Plants"], [date(2024, 1, 2), "Trees"]):
        book.active.append(row)
    book.save(tmp_path / "terms.xlsx")
    assert "Format the column as text" in read(tmp_path, None, name="terms.xlsx")[1]


def test_numbered_levels_go_before_codes_that_only_begin_alike(tmp_path):
    rows = [
        "0,P,Plants",
        "1,P A,Trees",
        "2,P A 10,Oaks",
        "2,P A 100,Elms",
        "1,P Ab,Herbs",
        "2,P Ab 10,Mint",
    ]
    graph, _ = read(tmp_path, "\n".join(["level,notation,prefLabel", *rows]))
    expected = "P_A<P P_A_10<P_A P_A_100<P_A P_Ab<P P_Ab_10<P_Ab"
    assert links(graph).replace("%20", "_") == expected


def test_whole_numbers_that_were_written_as_decimals(tmp_path):
    running = "".join(f"{n}.0,Plant {chr(65 + n)}\n" for n in (0, 1, 2, 4, 7, 8, 10, 11))
    assert links(read(tmp_path, f"code,title\n{running}")[0]) == ""
    nested = "code,title\n1.0,Plants\n11.0,Trees\n12.0,Herbs\n2.0,Animals\n21.0,Birds\n"
    assert links(read(tmp_path, nested)[0]) == "11.0<1.0 12.0<1.0 21.0<2.0"


@pytest.mark.parametrize(
    ("header", "languages"),
    [
        ("Label ITA level 1,Label ENG level 1", ["it", "en"]),
        ("Name_f,Name_s", ["fr", "es"]),
        ("TITEL_D,TITEL_F", ["de", "fr"]),
    ],
)
def test_languages_within_headings_and_as_initials(tmp_path, header, languages):
    graph, warnings = read(tmp_path, f"code,{header}\nA1,one,two\nB7,three,four\n")
    assert texts(graph, V.A1, SKOS.prefLabel) == [f"one@{languages[0]}", f"two@{languages[1]}"]
    assert f"@{languages[1]}" in warnings


def test_lettered_columns_are_not_languages(tmp_path):
    header = ",".join(f"note_{letter}" for letter in "abcdef")
    graph, _ = read(tmp_path, f"id,term,{header}\n1,Oaks,a,b,c,d,e,f\n")
    assert not [value for value in graph.objects() if getattr(value, "language", None)]


@pytest.mark.parametrize("header", ["", "Sigel,Fach\n"])
def test_codes_of_small_letters(tmp_path, header):
    rows = "tre,Trees\nher,Herbs\nfer,Ferns\nmos,Mosses\ngra,Grasses\nalg,Algae\n"
    graph, warnings = read(tmp_path, header + rows)
    assert texts(graph, V.tre, SKOS.prefLabel) == ["Trees"] and len(concepts(graph)) == 6
    assert "as notation" in warnings


def test_a_row_for_each_triple_is_refused(tmp_path):
    table = f"s,p,o\n{EX}a,{RDF.type},{SKOS.Concept}\n{EX}a,{SKOS.prefLabel},Oaks\n"
    assert "a row for each triple" in attempt(tmp_path, table, status=1).output


def test_headings_that_name_the_code_before_the_level(tmp_path):
    table = "code_level_1,label_level_1,code_level_2,label_level_2\nPL,Plants,TREE,Trees\nPL,Plants,HERB,Herbs\n"
    assert links(read(tmp_path, table)[0]) == "HERB<PL TREE<PL"


@pytest.mark.parametrize("header", ["term,name", "Term,Label", "XY7,Name"])
def test_terms_that_are_joined_into_ids(tmp_path, header):
    graph, warnings = read(
        tmp_path, f"{header}\nsaltMarsh,Salt marsh\nbog,Bog\nwetMeadow,Wet meadow\n"
    )
    assert texts(graph, V.saltMarsh, SKOS.prefLabel) == ["Salt marsh"]
    assert concepts(graph) == {"saltMarsh", "bog", "wetMeadow"} and "as id" in warnings


def test_iris_that_several_ids_share_are_not_the_ids(tmp_path):
    table = f"Facet,ID,Term\n{EX}woody,1,Oaks\n{EX}woody,2,Elms\n{EX}green,3,Ferns\n"
    graph, warnings = read(tmp_path, table)
    assert concepts(graph) == {"1", "2", "3"} and "'Facet' is unknown" in warnings


def test_commas_among_semicolons_are_pointed_out(tmp_path):
    table = 'id,term,synonyms\n1,Carpets,"rugs, mats"\n2,Silk,tussah; habotai\n'
    graph, warnings = read(tmp_path, table)
    assert texts(graph, V["1"], SKOS.altLabel) == ["rugs, mats"]
    assert texts(graph, V["2"], SKOS.altLabel) == ["habotai", "tussah"]
    assert "'rugs, mats', as one label" in warnings


def test_a_missing_iri_does_not_cost_the_other_rows_theirs(tmp_path):
    rows = "".join(f"{EX}own{number},{number},Plant {number}\n" for number in range(1, 11))
    graph, _ = read(tmp_path, f"Address,ID,Term\n{rows},11,New plant\n")
    assert concepts(graph) == {f"own{number}" for number in range(1, 11)} | {"11"}
