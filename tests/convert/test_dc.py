"""`convert dc`, judged by what rdflib reads in its output."""

import csv
import gzip

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, VOID, XSD, Literal

from tests.convert.dc_support import BASE, TABLE, Converter, V, column
from tests.support import EX, client_of, run, shared


@pytest.fixture
def dc(tmp_path):
    return Converter(tmp_path)


def test_a_table_becomes_documents_that_share_resources(dc):
    graph = dc(TABLE, "--title", "Papers", "--lang", "en")
    assert dc.values(1, DCTERMS.title) == {Literal("Café gardens", lang="en")}
    assert dc.values(1, DCTERMS.issued) == {Literal("2001-05-04", datatype=XSD.date)}
    for predicate, name, class_ in [
        (DCTERMS.creator, "agent/a-muller", FOAF.Person),
        (DCTERMS.type, "type/thesis", RDFS.Class),
        (DCTERMS.spatial, "place/zurich", DCTERMS.Location),
        (DCTERMS.language, "language/en", DCTERMS.LinguisticSystem),
        (DCTERMS.subject, "keyword/apple", SKOS.Concept),
    ]:
        assert dc.values(1, predicate) & dc.values(2, predicate) == {BASE[name]}
        assert graph.value(BASE[name], RDF.type) == class_
    assert graph.value(BASE["agent/a-muller"], FOAF.name) == Literal("Müller, A.")
    assert graph.value(BASE["agent/a-muller"], SKOS.hiddenLabel) == Literal("A. MULLER")
    assert graph.value(graph.value(None, RDF.type, VOID.Dataset), DCTERMS.title).value == "Papers"
    assert "name 2 3" in dc.said
    assert "Records: 2 converted, 0 skipped. " + f"Wrote {len(graph)} triples" in dc.said


@pytest.mark.parametrize(
    ("field", "one", "other", "same"),
    [
        ("type", "Case studies", "case-study", True),
        ("type", "Movies", "movie", True),
        ("type", "Speeches", "speech", True),
        ("type", "info:eu-repo/semantics/workingPaper", "Working papers", True),
        ("type", "News", "New", False),
        ("place", "São Paulo.", "SAO  PAULO", True),
        ("place", "Wetlands", "wetland", True),
        ("place", "東京", "京都", False),
        ("author", "Example Orchard Trusts", "example orchard trust", True),
        ("author", "Jong, G. de", "G. de Jong", True),
        ("author", "Peters, A.", "Peter, A.", False),
        ("author", "Doe, J., 1900-1980", "Doe, J., 1950-", False),
        ("language", "ger", "Deutsch", True),
        ("language", "de_AT", "German", True),
        ("language", "other", "en", False),
    ],
)
def test_variant_spellings(dc, field, one, other, same):
    dc(column(field, one, other))
    predicate = DCTERMS[{"author": "creator", "place": "spatial"}.get(field, field)]
    (first,), (second,) = dc.values(1, predicate), dc.values(2, predicate)
    assert (first == second) is same


def test_other_languages_have_their_plurals_proposed(dc):
    dc(column("keyword", "Kurs", "Kur", "Buch", "Buch", "Bücher"), "--lang", "de")
    assert dc.values(1, DCTERMS.subject) != dc.values(2, DCTERMS.subject)
    assert dc.rows()["Bücher"]["candidates"] == "Buch"


def test_people_and_organisations(dc):
    graph = dc('title,author,publisher\nT,"Bank, J.; Example Bank; Jane Doe; UNESCO",Acme\n')
    people, bodies = (
        {str(graph.value(agent, FOAF.name)) for agent in graph.subjects(RDF.type, class_)}
        for class_ in (FOAF.Person, FOAF.Organization)
    )
    assert (people, bodies) == ({"Bank, J.", "Jane Doe"}, {"Example Bank", "UNESCO", "Acme"})


def test_inverse_links_are_an_option(dc):
    assert (V.apple, None, None) not in dc(TABLE, *dc.thesaurus)
    graph = dc(TABLE, *dc.thesaurus, "--inverse")
    inverses = [*graph.subject_objects(OWL.inverseOf), (FOAF.made, DCTERMS.creator)]
    assert len(inverses) == 4
    for inverse, forward in inverses:
        assert {(b, a) for a, b in graph[:inverse:]} == set(graph[:forward:])


@pytest.mark.parametrize(
    ("dates", "issued", "others"),
    [
        ("2003-03-11T14:00:50Z|2001", Literal("2001", datatype=XSD.gYear), {"2003-03-11"}),
        (
            "2003-01-02T10:00:00Z|2003-07",
            Literal("2003-07", datatype=XSD.gYearMonth),
            {"2003-01-02"},
        ),
        ("01/02/2024", Literal("2024", datatype=XSD.gYear), {"01/02/2024"}),
        ("2023-02-30", Literal("2023", datatype=XSD.gYear), {"2023-02-30"}),
        *(
            (text, Literal("2001-05-04", datatype=XSD.date), set())
            for text in ("2001/5/4", "04.05.2001", "4 May 2001", "May 4, 2001")
        ),
        ("undated", None, {"undated"}),
    ],
)
def test_dates(dc, dates, issued, others):
    assert dc(column("date", dates)).value(BASE["item/1"], DCTERMS.issued) == issued
    assert set(map(str, dc.values(1, DCTERMS.date))) == others
    assert ("kept as text" in dc.warned) == (dates in others)


def test_columns_are_recognised_named_or_reported(dc):
    table = (
        "Name,ID,dc.contributor.author[en_US],Abstract (de),dc.identifier.uri,DC.Coverage,Shelf,Fee\n"
        'T,a/b,"Doe, J.||Roe, R.",Kurz,http://example.org/t,Bern; 18th century,7,1\n'
    )
    graph = dc(table, "--column", "name=title@fr", "--column", "Fee=omit")
    (item,) = dc.items()
    assert dc.values(item, DCTERMS.title) == {Literal("T", lang="fr")}
    assert dc.values(item, DCTERMS.abstract) == {Literal("Kurz", lang="de")}
    assert dc.values(item, DCTERMS.temporal) == {Literal("18th century")}
    assert dc.values(item, DCTERMS.spatial) == {BASE["place/bern"]}
    assert len(dc.values(item, DCTERMS.creator)) == 2
    assert str(graph.value(BASE[f"item/{item}"], FOAF.page)) == "http://example.org/t"
    assert "unknown columns 'Shelf'. " in dc.warned


def test_a_comma_in_a_heading_parts_it_only_on_request(dc):
    dc(column("keywords", "Fruit, Malus"))
    assert len(dc.values(1, DCTERMS.subject)) == 1
    dc(column("keywords", "Fruit, Malus"), "--separator", ",")
    assert len(dc.values(1, DCTERMS.subject)) == 2


def test_a_table_however_saved_gives_the_same_bytes(dc):
    dc(TABLE)
    clean = dc.output.read_bytes()
    rows = list(csv.reader(TABLE.splitlines()))
    tabs = "".join("\t".join(row) + "\r\n" for row in [["Our papers"], [], *rows])
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(dc.folder / "book.xlsx")
    for content in (
        TABLE.encode("cp1252"),
        tabs.encode("utf-16"),
        gzip.compress(TABLE.encode("utf-8-sig")),
        (dc.folder / "book.xlsx").read_bytes(),
    ):
        dc(content, name="export")
        assert dc.output.read_bytes() == clean


def test_bad_rows_are_reported_and_skipped(dc):
    dc("id,title,author\n1,One,A\n,,B\n3,Three, or more,C\n4,Four,D\n", status=1)
    assert dc.items() == {"1", "4"}
    assert "in.csv, line 3 is skipped: it has neither a title nor an identifier" in dc.warned
    assert "in.csv, line 4 is skipped: 'C' stands beyond the last column" in dc.warned
    assert "2 converted, 2 skipped" in dc.said


def test_a_shared_id_loses_no_record(dc):
    dc("id,title\n1,One\n1,Other\n2,Two\n2,Two\n")
    assert len(dc.items()) == 3
    assert "line 3: the id '1' is also that of" in dc.warned


def test_iris_outlast_new_keywords_and_new_records(dc):
    dc("title,author,keywords\nOne,Müller,a\n")
    (item,) = dc.items()
    author = dc.values(item, DCTERMS.creator)
    dc("title,author,keywords\nTwo,MULLER,a\nThree,MULLER,a\nOne,Müller,b\n")
    assert dc.values(item, DCTERMS.creator) == author


_CELLS = st.text("abÄé東 ,;|.<>:/\\'-=\x01", max_size=8) | st.sampled_from(["http://a b", "urn:x"])


@settings(max_examples=40)
@given(st.lists(st.tuples(*[_CELLS] * 7), min_size=1, max_size=5))
def test_any_cells_give_valid_rdf_whatever_their_order(tmp_path_factory, rows):
    dc = Converter(tmp_path_factory.mktemp("any"))
    lines = [",".join(f'"{cell}"' for cell in (*row, "T")) for row in rows]
    written = []
    for ordered in (lines, lines[::-1]):
        graph = dc("\n".join(["id,author,subject,coverage,language,date,type,title", *ordered]))
        written.append(dc.output.read_bytes())
    assert written[0] == written[1]
    assert {o for o in graph.objects() if o.startswith(BASE) and o != Literal(BASE)} <= {
        *graph.subjects()
    }


def test_no_input_is_overwritten(dc):
    dc(TABLE, "--review", dc.folder / "in.csv", status=2)
    assert (dc.folder / "in.csv").read_text() == TABLE


@pytest.mark.parametrize("options", [[], ["--inverse"]])
def test_the_collection_is_published_beside_its_thesaurus(dc, options):
    dc(TABLE, *dc.thesaurus, "--title", "Papers", *options)
    site = dc.folder / "site"
    published = run("publish", dc.output, "--site", site)
    assert "Papers" in published.stdout
    assert not published.stderr
    run("publish", dc.thesaurus[1], "--site", site)
    client = client_of(site)
    items = client.get("/docs/version/latest/items", follow_redirects=True).text
    for label in ("Müller, A.", "Thesis", "Zürich", "English", "Fruit", "1990"):
        assert label in items
    concept = client.get("/lookup", query_string={"uri": V.apple}, follow_redirects=True)
    assert concept.request.path.startswith("/v/")
    item = client.get("/docs/item/1", headers={"Accept": "text/html"}, follow_redirects=True)
    assert 'href="/v/version/latest/apple/' in item.text


def test_inverse_links_do_not_mislead_publish_about_the_namespace(dc):
    dc(column("subject", " ".join(f"{EX}{number}" for number in range(50))), "--inverse")
    published = run("publish", dc.output, "--site", dc.folder / "site").stdout
    assert f"Namespace {BASE} " in " ".join(published.split())


def test_a_real_harvest(dc):
    graph = dc.files(shared("data/dublin-core"))
    assert len(dc.items()) == 79
    assert len(set(graph.subjects(DCTERMS.creator, BASE["agent/a-j-steijn"]))) == 13
    assert len(set(graph.subjects(DCTERMS.language, BASE["language/en"]))) == 56
    assert dc.rows()["corparate governance"]["candidates"] == "corporate governance"


def test_labels_lead_to_the_concepts_that_indexers_chose(dc):
    lines = shared("data/stw-indexed/econstor-stw.csv").read_text().splitlines()[:300]
    thesaurus = shared("data/stw/stw-9.18.ttl")
    dc("\n".join(lines), "--column", "stw_labels_en=subject@en", "--thesaurus", thesaurus)
    chosen = {(row["id"], iri) for row in csv.DictReader(lines) for iri in row["stw_uris"].split()}
    found = {(item, str(iri)) for item in dc.items() for iri in dc.values(item, DCTERMS.subject)}
    assert len(found & chosen) > 0.99 * len(found | chosen)


def test_real_titles_without_ids_keep_their_subject_iris(dc):
    lines = shared("data/yso-archaeology/documents.csv").read_text().splitlines()[:500]
    graph = dc("\n".join(lines), "--column", "text=title", "--lang", "fi")
    assert len(dc.items()) == len(set(lines[1:]))
    assert {subject.n3() for subject in graph.objects(None, DCTERMS.subject)} == {
        iri for row in csv.DictReader(lines) for iri in row["subject_uris"].split()
    }
