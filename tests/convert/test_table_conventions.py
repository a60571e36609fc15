"""`convert table` on spreadsheets made for xls2rdf, sheet2rdf, VocExcel, voc4cat and Opentheso."""

import openpyxl
import pytest
import rdflib
from openpyxl.styles import Alignment, Font
from rdflib import Literal, URIRef
from rdflib.namespace import DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, XSD

from tests.convert.tables import V, attempt, converted, pairs, texts, written
from tests.support import EX, client_of, run, shared

PREFIXED = f"PREFIX,pl,{EX}\nURI,skos:prefLabel,skos:broader\npl:plants,Plants,\npl:trees,Trees,pl:plants\n"
SCHEME = URIRef(EX.rstrip("/"))


def without_options(folder, source, *options, status=0):
    if isinstance(source, str):
        (folder / "terms.csv").write_text(source)
        source = folder / "terms.csv"
    return run("convert", "table", source, "-o", folder / "out.ttl", *options, status=status)


def workbook(folder, sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(folder / "terms.xlsx")
    return folder / "terms.xlsx"


@pytest.mark.parametrize(
    "table",
    [PREFIXED, PREFIXED.replace("PREFIX,pl,", "@prefix,pl:,"), PREFIXED.replace(",pl:plants", ",pl:plants (Plants)"), PREFIXED.replace("URI", "Identifiant")],
    ids=range(4),
)  # fmt: skip
def test_prefixed_ids_need_no_base(tmp_path, table):
    assert f"took {EX} as the scheme's IRI" in without_options(tmp_path, table).output
    assert pairs(written(tmp_path)) == [("trees", "plants")]


@pytest.mark.parametrize("heading", ["URI", "id"])
def test_an_undeclared_prefix_is_refused_by_name(tmp_path, heading):
    table = f"{heading},term\npl:trees,Trees"
    assert "the prefix 'pl' of 'pl:trees'" in attempt(tmp_path, table, status=1).output
    assert "the prefix 'pl'" in without_options(tmp_path, table, status=1).output
    graph = converted(tmp_path, table, "--prefix", "pl=https://plants.example/")
    assert pairs(graph, SKOS.inScheme) == [("https://plants.example/trees", "")]


def test_plain_ids_need_a_base_or_a_scheme(tmp_path):
    assert "--base" in without_options(tmp_path, "id,term\nc1,Oak", status=2).output
    assert f"took {EX}" in without_options(tmp_path, f"Scheme IRI,{SCHEME}\nid,term\nc1,Oak").output
    assert (V.c1, SKOS.inScheme, SCHEME) in written(tmp_path)


def test_the_scheme_above_the_header_and_the_options_that_override_it(tmp_path):
    table = f"ConceptScheme URI,{SCHEME}\ndct:title@en,Garden\nLicence,https://licence.example/\n{PREFIXED}"
    assert without_options(tmp_path, table).stderr == ""
    graph = written(tmp_path)
    assert list(graph.subjects(RDF.type, SKOS.ConceptScheme)) == [SCHEME]
    assert texts(graph, SCHEME, DCTERMS.title) == ["Garden@en"]
    assert graph.value(SCHEME, DCTERMS.license) == URIRef("https://licence.example/")
    graph = converted(tmp_path, table, "--scheme", EX + "all", "--title", "Park")
    assert texts(graph, V.all, DCTERMS.title) == ["Park"]
    assert pairs(graph, SKOS.hasTopConcept) == [("all", "plants")]


def test_parameters_and_datatypes_in_headings(tmp_path):
    table = """URI;skos:prefLabel^^xsd:string;"skos:altLabel@de(separator="","" ignoreIfParenthesis=""true"")";skos:notation^^xsd:token;^skos:broader(lookupColumn=skos:prefLabel);dct:relation(lookupColumn=B);dct:extent^^xsd:integer
c1;Plants;Flora, Gewächse, (Kraut);01;Trees;Trees;007
c2;Trees;;;;;
"""
    graph = converted(tmp_path, table, "--lang", "en")
    assert texts(graph, V.c1, SKOS.prefLabel) == ["Plants"]
    assert texts(graph, V.c1, SKOS.altLabel) == ["Flora@de", "Gewächse@de"]
    assert graph.value(V.c1, SKOS.notation).datatype == XSD.token
    assert graph.value(V.c1, DCTERMS.extent).datatype == XSD.integer
    assert pairs(graph) == [("c2", "c1")]
    assert pairs(graph, DCTERMS.relation) == [("c1", "c2")]


def test_a_column_can_be_any_property(tmp_path):
    table = "id,term,rdfs:label,dct:source,dct:created,https://p.example/page,Book\nc1,Oak,oak,A flora,2020-01-02,https://oak.example/,Trees"
    graph = converted(tmp_path, table, "--column", "Book=dct:isPartOf@de")
    assert texts(graph, V.c1, RDFS.label) == ["oak"]
    assert texts(graph, V.c1, DCTERMS.source) == ["A flora"]
    assert graph.value(V.c1, DCTERMS.created) == Literal("2020-01-02", datatype=XSD.date)
    assert graph.value(V.c1, URIRef("https://p.example/page")) == URIRef("https://oak.example/")
    assert texts(graph, V.c1, DCTERMS.isPartOf) == ["Trees@de"]
    assert "the prefix 'my'" in attempt(tmp_path, "term,my:size\nOak,9").output


@pytest.mark.parametrize(
    "help_row",
    ["The id of the concept,The main label,What it means", "Required,Required,Optional", "Identifier,Preferred label,Description"],
)  # fmt: skip
def test_a_help_row_is_left_out_unless_an_option_says(tmp_path, help_row):
    table = f"id,prefLabel,definition\n{help_row}\nc1,Oak,A tree of the north"
    assert "row 2: left out this row" in attempt(tmp_path, table).output
    assert pairs(written(tmp_path), SKOS.inScheme) == [("c1", "")]
    assert len(pairs(converted(tmp_path, table, "--help-rows", "0"), SKOS.inScheme)) == 2


def test_references_with_their_labels(tmp_path):
    table = 'id,term,BT\na,"Salt, rock",\nb,Ore (raw),\nc,Child,"a (Salt, rock), b (Ore (raw))"'
    assert pairs(converted(tmp_path, table)) == [("c", "a"), ("c", "b")]


@pytest.mark.parametrize(
    "table",
    [
        "id,rdf:type,term,skos:member\ng,skos:Collection,Woody,\na,skos:Concept,Oak,g\nb,,Ash,g",
        "id,rdf:type,term,^skos:member\ng,skos:Collection,Woody,\na,,Oak,g\nb,,Ash,g",
        "id,type,term,members\ng,collection,Woody,a##b\na,,Oak,\nb,,Ash,",
        "id,term,members\ng,Woody,Oak; Ash\na,Oak,\nb,Ash,",
        'id,term\na,Oak\nb,Ash\nCollection URI,Preferred Label,Members\ng,Woody,"a, b"',
    ],
    ids=range(5),
)
def test_collections(tmp_path, table):
    attempt(tmp_path, table)
    graph = written(tmp_path)
    assert list(graph.objects(V.g, RDF.type)) == [SKOS.Collection]
    assert pairs(graph, SKOS.member) == [("g", "a"), ("g", "b")]
    assert pairs(graph, SKOS.hasTopConcept) == [("", "a"), ("", "b")]


@pytest.mark.parametrize(
    "table",
    [
        "id,rdf:type,term,skos:memberList\ng,skos:OrderedCollection,Sizes,(b a)\na,,Large,\nb,,Small,",
        "id,type,term,Member of ordered collection # position\ng,collection,Sizes,\na,,Large,g (Sizes) # 2\nb,,Small,g # 1",
    ],
    ids=range(2),
)
def test_ordered_collections(tmp_path, table):
    graph = converted(tmp_path, table)
    assert list(graph.items(graph.value(V.g, SKOS.memberList))) == [V.b, V.a]


@pytest.mark.parametrize("key", ["Concept IRI", "Code"])
def test_one_row_for_each_language(tmp_path, key):
    table = f"{key},Language Code,Preferred Label,UF\n1,en,Trees,\n1,de,Bäume,Gehölze##Holz\n2,de,Sträucher,"
    graph = converted(tmp_path, table)
    assert texts(graph, V["1"], SKOS.prefLabel) == ["Bäume@de", "Trees@en"]
    assert texts(graph, V["1"], SKOS.altLabel) == ["Gehölze@de", "Holz@de"]


@pytest.mark.parametrize(
    ("heading", "labels", "other"),
    [("Alternate Labels", ["1,2-diol", "Glycol"], ";"), ("UF", ["Glycol, 1,2-diol"], ",")],
)
def test_commas_between_labels_are_a_guess(tmp_path, heading, labels, other):
    option = f"{heading}=altLabel (separated by {other})"
    assert option in attempt(tmp_path, f'term,{heading}\nA,"Glycol, 1,2-diol"').output
    assert texts(written(tmp_path), V.a, SKOS.altLabel) == labels
    assert texts(converted(tmp_path, None, "--column", option), V.a, SKOS.altLabel) != labels


TEMPLATE = {
    "Introduction": [["How to fill this in"], ["Name", "#N/A"]],
    "Concept Scheme": [["Vocabulary IRI*", str(SCHEME)], ["Preferred Label*", "Garden", "The title"], ["Creator*", "Ann Lee https://people.example/ann"]],
    "Concepts": [
        ["Concepts"],
        ["Concept IRI*", "Preferred Label*", "Alternate Label", "Narrower Concept IRIs", "Status"],
        ["The unique identifier for this", "The main label"],
        ["http://example.com/sample", "Sample"],
        ["pl:a", "Plants@en", "Pflanzen@de,\nFlora", "pl:b,\npl:c"],
        ["pl:b", "Trees", None, None, "Stable"],
        ["pl:c", "Bushes", None, None, "Retired"],
    ],
    "More": [["Concept IRI", "Exact Match IRI", "Notation", "Notation Type"], [f"{EX}b", "o:t", "T", "o:code"], [0]],
    "Collections": [["Collection IRI*", "Preferred Label*", "Members IRIs*"], [None, "A title for it"], ["pl:g", "Woody", "pl:b\npl:c"]],
    "Prefixes": [["Prefix", "Namespace"], ["pl", EX], ["o:", "https://other.example/"]],
}  # fmt: skip


def test_a_workbook_of_several_sheets(tmp_path):
    assert (
        "left out 'Introduction'" in without_options(tmp_path, workbook(tmp_path, TEMPLATE)).output
    )
    graph = written(tmp_path)
    assert set(graph.subjects(RDF.type, SKOS.Concept)) == {V.a, V.b, V.c}
    assert pairs(graph) == [("b", "a"), ("c", "a")]
    assert texts(graph, V.a, SKOS.prefLabel) == ["Plants@en"]
    assert texts(graph, V.a, SKOS.altLabel) == ["Flora", "Pflanzen@de"]
    assert pairs(graph, SKOS.exactMatch) == [("b", "https://other.example/t")]
    assert graph.value(V.b, SKOS.notation) == Literal("T", datatype="https://other.example/code")
    assert list(graph.subjects(OWL.deprecated)) == [V.c]
    assert pairs(graph, SKOS.member) == [("g", "b"), ("g", "c")]
    assert texts(graph, SCHEME, DCTERMS.title) == ["Garden"]
    assert texts(graph, graph.value(SCHEME, DCTERMS.creator), FOAF.name) == ["Ann Lee"]


def test_an_error_matters_only_in_a_column_that_is_read(tmp_path):
    workbook(tmp_path, {"A": [["term", "Picture", "SN"], ["Oak", "#VALUE!"]]})
    assert "in the column 'Picture'" in attempt(tmp_path, None, name="terms.xlsx").output
    workbook(tmp_path, {"A": [["term", "Picture", "SN"], ["Oak", None, "#VALUE!"]]})
    assert "cell C2" in attempt(tmp_path, None, name="terms.xlsx", status=1).output


def test_plain_ids_go_under_the_scheme_though_a_borrowed_concept_has_an_iri(tmp_path):
    without_options(tmp_path, f"Scheme IRI,{SCHEME}\nid,term\n:a,Oak\nhttps://o.example/b,Ash")
    assert set(written(tmp_path).subjects(SKOS.inScheme)) == {V.a, URIRef("https://o.example/b")}


def test_a_sheet_can_be_named(tmp_path):
    workbook(tmp_path, {"Plants": [["term"], ["Oak"]], "Tools": [["term"], ["Saw"]]})
    assert "left out 'Tools'" in attempt(tmp_path, None, name="terms.xlsx").output
    graph = converted(tmp_path, None, "--sheet", "tools", name="terms.xlsx")
    assert pairs(graph, SKOS.inScheme) == [("saw", "")]
    refusal = attempt(tmp_path, None, "--sheet", "Tool", name="terms.xlsx", status=1)
    assert "Did you mean 'Tools'?" in refusal.output


def test_a_scheme_on_each_sheet_with_struck_and_indented_cells(tmp_path):
    def format_cells(book):
        book["A"]["B4"].alignment = Alignment(indent=1)
        book["A"]["A5"].font = Font(strike=True)

    header = ["URI", "skos:prefLabel"]
    sheets = {
        "A": [["Scheme", EX + "a"], header, [EX + "1", "Trees"], [EX + "2", "Oak"], [EX + "3", "Ash"]],
        "B": [["Scheme", EX + "b"], header, [EX + "4", "Saw"]],
    }  # fmt: skip
    assert (
        "struck through"
        in without_options(tmp_path, workbook(tmp_path, sheets, format_cells)).output
    )
    assert pairs(written(tmp_path), SKOS.inScheme) == [("1", "a"), ("2", "a"), ("4", "b")]
    assert pairs(written(tmp_path)) == [("2", "1")]


def statements(graph, *predicates):
    return {(s, p, " ".join(o.split())) for s, p, o in graph if not predicates or p in predicates}


def test_the_result_is_that_of_sheet2rdf(tmp_path):
    without_options(tmp_path, shared("data/tables/sheet2rdf.xlsx"))
    expected = rdflib.Graph().parse(shared("data/tables/sheet2rdf.ttl"))
    assert statements(written(tmp_path)) == statements(expected)


def test_the_concepts_are_those_of_xls2rdf(tmp_path):
    without_options(tmp_path, shared("data/tables/skosplay-ex1.xlsx"))
    # The expected file was made from a copy whose IRIs have # in place of the last slash.
    text = shared("data/tables/skosplay-ex1-expected.ttl").read_text().replace("days#", "days/")
    assert statements(written(tmp_path)) == statements(rdflib.Graph().parse(data=text))


def test_the_concept_is_that_of_vocexcel(tmp_path):
    without_options(tmp_path, shared("data/tables/vocexcel-043.xlsx"))
    expected = rdflib.Graph().parse(shared("data/tables/vocexcel-043.ttl"))
    concept = expected.value(predicate=RDF.type, object=SKOS.Concept)
    expected.remove((concept, DCTERMS.identifier, None))
    graph = written(tmp_path)
    assert statements(graph.cbd(concept)) == statements(expected.cbd(concept))
    assert statements(graph, SKOS.member, RDF.type) == statements(expected, SKOS.member, RDF.type)


def test_a_real_voc4cat_workbook_is_published_without_options(tmp_path):
    run("publish", shared("data/tables/voc4cat.xlsx"), "--site", tmp_path)
    with client_of(tmp_path).get("/nfdi4cat/version/latest/download/voc4cat.nt") as response:
        graph = rdflib.Graph().parse(data=response.data, format="nt")
    scheme = URIRef("https://w3id.org/nfdi4cat/voc4cat")
    assert len(set(graph.subjects(RDF.type, SKOS.Concept))) == 589
    assert len(set(graph.subjects(RDF.type, SKOS.Collection))) == 6
    assert (scheme + "_0000019", SKOS.broader, scheme + "_0000194") in graph
    assert (scheme, SKOS.prefLabel, None) not in graph


def test_typed_columns(tmp_path):
    table = "id,term,dct:valid^^xsd:dateTime,schema:free^^xsd:boolean\n1,Oak,2024-01-31,TRUE\n2,Elm,soon,\n"
    warnings = attempt(tmp_path, table).output
    values = {
        (str(value), value.datatype)
        for value in written(tmp_path).objects()
        if isinstance(value, Literal)
    }
    assert {("2024-01-31T00:00:00", XSD.dateTime), ("true", XSD.boolean), ("soon", None)} <= values
    assert "'soon' is not a date" in warnings


def test_a_column_that_points_the_other_way(tmp_path):
    table = "id,term,^dct:subject\n1,Oak,http://example.org/book\n"
    assert (URIRef("http://example.org/book"), DCTERMS.subject, V["1"]) in converted(
        tmp_path, table
    )
    assert "must be an IRI" in attempt(tmp_path, f"{table}2,Elm,A book\n", status=1).output


def test_turtle_in_a_cell_stays_text(tmp_path):
    cell = "[ rdfs:label 'A book' ]"
    assert "looks like Turtle" in attempt(tmp_path, f"id,term,dct:source\n1,Oak,{cell}\n").output
    assert texts(written(tmp_path), V["1"], DCTERMS.source) == [cell]


def test_a_type_that_is_not_understood(tmp_path):
    table = "id,term,rdf:type\n1,Oak,skos:Concept\n2,Elm,%s\n"
    assert "'zz'" in attempt(tmp_path, table % "zz:Tree", status=1).output
    assert "'sapling'" in attempt(tmp_path, table % "sapling").output


def test_a_member_list_makes_a_collection(tmp_path):
    graph = converted(tmp_path, "id,term,skos:memberList\nc1,Oak,\nc2,Elm,\ng,Trees,(c2 c1)\n")
    assert list(graph.items(graph.value(V.g, SKOS.memberList))) == [V.c2, V.c1]
    assert (V.g, RDF.type, SKOS.Concept) not in graph
