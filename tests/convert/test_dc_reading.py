"""`convert dc`: OAI-PMH responses, web pages and refusals."""

import pytest
from rdflib import DC, DCTERMS, FOAF, RDF, RDFS, Literal

from tests.convert.dc_support import BASE, TABLE, Converter, V
from tests.support import INPUTS

PAGE = """<!DOCTYPE html><html lang="fr"><head><meta charset="iso-8859-1"><title>Accueil</title>
<link rel="schema.X" href="http://purl.org/dc/terms/"><link rel=canonical href="http://example.org/p">
<meta name="DC.Title" content="Cafés &amp;
  jardins"><META NAME="dc.creator" CONTENT="Müller, A."><meta name="X.issued" content="2001-05">
<meta name="DC.title" lang="en" content="Cafés"><meta name="DC.colour" content="red">
<link rel="DCTERMS.subject" href="http://example.org/v/cafe"><![if !IE]><p>Text
"""


def record(identifier, body="<dc:title>T</dc:title>", stamp="2020-01-01", status=""):
    header = f"<identifier>{identifier}</identifier><datestamp>{stamp}</datestamp>"
    metadata = f"<metadata><oai_dc:dc>{body}</oai_dc:dc></metadata>" if body else ""
    return f"<record><header{status}>{header}</header>{metadata}</record>\n"


def response(*records):
    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:dc="http://purl.org/dc/'
        'elements/1.1/" xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"><ListRecords>\n'
        f"{''.join(records)}</ListRecords></OAI-PMH>"
    )


@pytest.fixture
def dc(tmp_path):
    return Converter(tmp_path)


def test_a_harvest_keeps_the_latest_state_of_each_record(dc):
    body = (
        '<dc:title xml:lang="en_GB">New</dc:title><dc:title xml:lang="en-gb">Sub</dc:title>'
        "<dc:creator>Doe, J.</dc:creator><dc:contributor>Doe, J.</dc:contributor>"
    )
    about = "</metadata><about><dc:publisher>Harvester</dc:publisher></about>"
    dc(
        response(
            record("a", body, "2021-01-01").replace("</metadata>", about),
            record("a"),
            record("b"),
            record("b", "", "2021-01-01", ' status="deleted"'),
            "<resumptionToken>next</resumptionToken>",
        )
    )
    assert dc.items() == {"a"}
    assert dc.values("a", DCTERMS.title) == {Literal("New", lang="en-GB")}
    assert dc.values("a", DCTERMS.alternative) == {Literal("Sub", lang="en-GB")}
    assert dc.values("a", DCTERMS.contributor | DCTERMS.publisher) == set()
    assert "the repository has more records" in dc.warned


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<dc:title>R&D</dc:title>", "not well-formed"),
        ("<dc:title>\x0b</dc:title>", "not well-formed"),
        ("<dc:title>Open", "mismatched tag"),
        ("<marc/>", "holds no Dublin Core"),
    ],
)
def test_a_broken_record_spoils_no_other(dc, body, cause):
    dc(response(record("a"), record("b", body), record("c")), name="in.xml", status=1)
    assert dc.items() == {"a", "c"}
    assert "in.xml, line 3, record 2 is skipped" in dc.warned
    assert cause in dc.warned


@pytest.mark.parametrize("lost", [5, 24, 60])
def test_a_harvest_that_is_cut_short_says_so(dc, lost):
    dc(response(record("a"), record("b"))[:-lost], status=1)
    assert "a" in dc.items()
    assert "ends too early" in dc.warned


def test_dublin_core_elements_outside_oai_pmh(dc):
    books = "".join(f"<book><d:title>{title}</d:title></book>" for title in "AB")
    graph = dc(f'<books xmlns:d="{DC}">{books}</books>')
    assert {str(graph.value(BASE[f"item/{i}"], DCTERMS.title)) for i in dc.items()} == {"A", "B"}


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_meta_tags(dc, encoding):
    dc(PAGE.encode(encoding), name="page")
    (item,) = dc.items()
    assert dc.values(item, DCTERMS.title) == {
        Literal("Cafés & jardins", lang="fr"),
        Literal("Cafés", lang="en"),
    }
    assert dc.values(item, DCTERMS.creator) == {BASE["agent/a-muller"]}
    assert dc.values(item, DCTERMS.subject) == {V.cafe}
    assert set(map(str, dc.values(item, DCTERMS.issued | FOAF.page))) == {
        "2001-05",
        "http://example.org/p",
    }
    assert dc.warned == "Warning: Left out the unknown elements DC.colour.\n"


def test_a_folder_of_pages_with_bad_ones_among_them(dc):
    pages = dc.folder / "pages"
    pages.mkdir()
    (pages / "a.html").write_text('<title>Own</title><meta name="DC.type" content="Text">')
    (pages / "b.htm").write_text("<html><title>Plain</title>")
    (pages / "c.html").write_text("")
    dc.files(pages, status=1)
    assert dc.values(*dc.items(), DCTERMS.title) == {Literal("Own")}
    assert "b.htm is skipped: it has no tags" in dc.warned
    assert "c.html is skipped: the file is empty" in dc.warned


@pytest.mark.parametrize(
    ("content", "options", "status", "cause"),
    [
        ("", [], 1, "in.csv: the file is empty"),
        ("a,b\n1,2\n", [], 1, "line 1: none of the columns 'a', 'b' is a title"),
        ("title\n", [], 1, "No record could be converted"),
        (response('<error code="badVerb">No</error>'), [], 1, "an error (badVerb No)"),
        (f'<r:RDF xmlns:r="{RDF}"/>', [], 1, "this is RDF already"),
        ('<!DOCTYPE r [<!ENTITY e SYSTEM "x">]><r><record/></r>', [], 1, "never read"),
        (TABLE, ["--column", "plaec=spatial"], 2, "Did you mean 'place'?"),
        (TABLE, ["--column", "place=spatail"], 2, "Did you mean 'spatial'?"),
        (TABLE, ["--column", "place"], 2, "NAME=FIELD"),
        (TABLE, ["--base", "docs"], 2, "must be a full IRI"),
        (TABLE, ["--lang", "English"], 2, "no language tag"),
        (TABLE, ["--encoding", "none"], 2, "is unknown"),
        (TABLE, ["--review", "review.xlsx"], 2, "Save it as CSV"),
    ],
)
def test_refusals_name_the_cause(dc, content, options, status, cause):
    assert dc(content, *options, status=status) is None
    assert cause in dc.warned


def test_every_element_keeps_its_language(tmp_path):
    graph = Converter(tmp_path).files(INPUTS / "faults/oai-languages.xml", "--lang", "de")
    assert set(graph.objects(None, DCTERMS.rights)) == {
        Literal("Libre", "fr"),
        Literal("Free", "en"),
    }
    assert set(graph.objects(None, DCTERMS.type / RDFS.label)) == {
        Literal("texte", "fr"),
        Literal("text", "en"),
    }
    assert Literal("Les haies", "fr") in set(graph.objects(None, DCTERMS.title))
