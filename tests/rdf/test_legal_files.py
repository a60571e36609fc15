"""Files that are legal, however unusual, are read as the specifications say."""

import pytest
from rdflib import RDF

from lodserver.rdf.terms import Literal
from tests import parsing
from tests.rdf.test_reading import read, refusal
from tests.support import EX, INPUTS, client_of, run

SKOS = "http://www.w3.org/2004/02/skos/core#"


def rdfxml(content, declarations=""):
    return (
        f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="{EX}" {declarations}>'
        f'<rdf:Description rdf:about="{EX}a">{content}</rdf:Description></rdf:RDF>'
    )


def case(name):
    return (INPUTS / f"serving/{name}").read_bytes()


@pytest.mark.parametrize(
    ("written", "canonical"),
    [
        ("H<sub>2</sub>O, \"A's\"<br/>", "H<sub>2</sub>O, \"A's\"<br></br>"),
        ("", ""),
        (" a &amp; b &gt; c&#13;\n<![CDATA[<x>]]> ", " a &amp; b &gt; c&#xD;\n&lt;x&gt; "),
        ("<h:b><h:i/></h:b><h:u/>", '<h:b xmlns:h="urn:h"><h:i></h:i></h:b><h:u xmlns:h="urn:h"></h:u>'),
        (
            "<p xmlns='urn:d' xmlns:no='urn:no' z='1' h:a='\"&#9;' b='&lt;>'><q xmlns=''/></p>",
            '<p xmlns="urn:d" xmlns:h="urn:h" b="&lt;>" z="1" h:a="&quot;&#x9;"><q xmlns=""></q></p>',
        ),
        ('<a xml:lang="DE_at" rdf:about="a b"/>', f'<a xmlns:rdf="{RDF}" rdf:about="a b" xml:lang="DE_at"></a>'),
        ("a<!-- b --><?c d?>", "a<!-- b --><?c d?>"),
    ],
)  # fmt: skip
def test_an_xml_literal_is_in_exclusive_canonical_form(tmp_path, written, canonical):
    content = f'<e:p rdf:parseType="Literal" xml:lang="en">{written}</e:p><e:q>after</e:q>'
    graph, warnings = read(tmp_path, rdfxml(content, 'xmlns:h="urn:h"'), "t.rdf")
    assert graph[f"{EX}a"] == {
        f"{EX}p": [Literal(canonical, "", str(RDF.XMLLiteral))],
        f"{EX}q": [Literal("after")],
    }
    assert not warnings


def test_rapper_agrees_on_an_xml_literal(tmp_path):
    graph, _ = read(tmp_path, case("xml-literal.rdf"), "t.rdf")
    theirs = parsing.rapper(case("xml-literal.rdf"), "rdfxml")
    (ours,) = graph[f"{EX}water"][f"{SKOS}definition"]
    assert ours.value in set(map(str, theirs.objects()))


def test_other_prefixes_are_no_change():
    files = [(INPUTS / f"serving/xml-literal{end}.rdf") for end in ("", "-fewer-prefixes")]
    assert "No changes." in run("diff", *files).stdout


def test_an_undeclared_prefix_in_an_xml_literal(tmp_path):
    content = rdfxml('\n<e:p rdf:parseType="Literal"><x:b/></e:p>')
    assert "line 2: the prefix 'x' is not declared" in refusal(tmp_path, content, "t.rdf")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("nul-in-literal.nt", "Qu\0ince"),
        ("return-in-first-literal.ttl", "one\rtwo"),
        ("rdfxml-without-rdf-root.rdf", "Quince"),
    ],
)
def test_unusual_files(tmp_path, name, text):
    graph, _ = read(tmp_path, case(name), name)
    assert any([Literal(text)] in properties.values() for properties in graph.values())


def test_a_return_in_a_literal_of_a_windows_file(tmp_path):
    content = f'<{EX}a> <{EX}p> "x" ;\r\n <{EX}q> """one\rtwo\r\nthree""" .\r\n'
    assert read(tmp_path, content)[0][f"{EX}a"][f"{EX}q"] == [Literal("one\rtwo\nthree")]


def test_the_entity_limit_holds_in_any_order_of_declaration(tmp_path):
    assert "grows past the limit" in refusal(tmp_path, case("entity-declared-later.rdf"), "t.rdf")
    loop = '<!DOCTYPE r [<!ENTITY a "&b;"><!ENTITY b "&a;">]>' + rdfxml("<e:p>&a;</e:p>")
    assert "holds itself" in refusal(tmp_path, loop, "t.rdf")


def test_whatever_is_archived_reads_back(tmp_path):
    text = 'A "long"\\ one,\tä\n' * 1_000_000
    content = f'<e:a>first</e:a><e:p xml:lang="en">{text}</e:p><e:z rdf:resource="{EX}last"/>'
    (tmp_path / "t.rdf").write_text(rdfxml(content))
    run("publish", tmp_path / "t.rdf", "--site", tmp_path, "--namespace", EX)
    before = client_of(tmp_path).get("/v/version/latest/a/about.jsonld").json
    run("rebuild", "--site", tmp_path)
    after = client_of(tmp_path).get("/v/version/latest/a/about.jsonld").json
    assert after["@graph"][0][f"{EX}p"][0]["@value"] == text
    assert after == before


def test_a_text_that_the_parser_cannot_take_is_refused(tmp_path):
    content = f'<{EX}a> <{EX}p> "{"x" * 17_000_000}" .'
    assert "limit of 16 MB" in refusal(tmp_path, content, "t.nt")
