"""`convert table` on tagged text."""

import re
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.namespace import DCTERMS, RDF, RDFS, SKOS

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

TEXT = """Automobiles
  USE Cars

Cars
  SN  Road vehicles for a few people;
      note that vans are apart.
  UF  Autos
      Motor cars
  BT  Vehicles
  RT  Roads, paved

Roads, paved
  SN  For what drives on them use Vehicles

Vans
Vehicles
  NT  Cars
      Vans
"""


def test_terms_and_their_tags(tmp_path):
    graph = converted(tmp_path, TEXT, name="terms.txt")
    assert texts(graph, V.cars, SKOS.altLabel) == ["Automobiles", "Autos", "Motor cars"]
    assert texts(graph, V.cars, SKOS.scopeNote) == ["Road vehicles for a few people; note that vans are apart."]  # fmt: skip
    assert pairs(graph) == [("cars", "vehicles"), ("vans", "vehicles")]
    assert pairs(graph, SKOS.related) == [("cars", "roads-paved"), ("roads-paved", "cars")]
    assert pairs(graph, SKOS.hasTopConcept) == [("", "roads-paved"), ("", "vehicles")]
    assert (
        graph.value(graph.value(V["roads-paved"], OWN.useInsteadNote), RDFS.seeAlso) == V.vehicles
    )


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        re.sub(r"(?m)^  (\w+) +", r"\t\1\t", TEXT).replace("      ", "\t\t"),
        re.sub(r"(?m)^  (\w+) +", r"  \1: ", TEXT),
        re.sub(r"(?m)^  (\w+)", lambda match: match[0].lower(), TEXT),
        re.sub(r"(?m)^  ", "", TEXT),
        textwrap.indent(TEXT, "    "),
        "# Transport\n" + TEXT.replace("\n  USE", " USE").replace("  RT", "  TT  Vehicles\n  RT"),
        TEXT.replace("Cars\n      Vans", "Cars; Vans").replace("      Motor", "  UF  Motor"),
    ],
    ids=range(8),
)
def test_other_layouts_give_the_same_bytes(tmp_path, content):
    converted(tmp_path, TEXT, name="terms.txt")
    clean = (tmp_path / "out.ttl").read_bytes()
    converted(tmp_path, content, name="terms")
    assert (tmp_path / "out.ttl").read_bytes() == clean


def test_tags_for_ids_languages_and_categories(tmp_path):
    text = "Transport\n  TYPE category\n  CODE 04\nLAND USE PLANNING\n  ID c1\n  PT@de Raumplanung\n  UF (fr) Urbanisme\n  SC 04\n  BT 04"
    graph = converted(tmp_path, text, "--lang", "en")
    assert texts(graph, V.c1, SKOS.prefLabel) == ["LAND USE PLANNING@en", "Raumplanung@de"]
    assert texts(graph, V.c1, SKOS.altLabel) == ["Urbanisme@fr"]
    assert pairs(graph) == [("c1", "04")]
    assert (V["04"], RDF.type, OWN.Category) in graph


def test_a_title_block_and_tags_of_several_words(tmp_path):
    text = "Title: Garden\nAuthor: A club\n_____\n\nTrees\n\tScope note: Woody\n\tUF: Arbors\n"
    graph = converted(tmp_path, text)
    assert pairs(graph, SKOS.inScheme) == [("trees", "")]
    assert texts(graph, V[""], DCTERMS.title) == ["Garden"]
    assert texts(graph, V.trees, SKOS.scopeNote) == ["Woody"]


def test_numbered_levels_and_terms_without_an_entry(tmp_path):
    result = attempt(tmp_path, "Plants\n  NT1 Trees\n    NT2 Oak\n  NT1 Herbs\n")
    assert "line 3: 'Oak' has no entry of its own" in result.output
    assert pairs(written(tmp_path)) == [("herbs", "plants"), ("oak", "trees"), ("trees", "plants")]
    attempt(tmp_path, None, "--strict", status=1)


def test_an_unknown_tag_is_reported_and_can_be_named(tmp_path):
    text = "Oak\n  UF Quercus\n  SRC A flora\n"
    assert "line 3: the tag 'SRC' is unknown" in attempt(tmp_path, text).output
    assert texts(written(tmp_path), V.oak, SKOS.altLabel) == ["Quercus"]
    assert texts(converted(tmp_path, text, "--column", "SRC=note"), V.oak, SKOS.note) == ["A flora"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("  BT Plants\nOak\n", "line 1: 'BT Plants' follows no term"),
        ("Oak\n  UF Quercus\nAsh\n  Fraxinus\n", "line 4: "),
        ("Oak\n  NT2 Cork oak\n", "line 2: 'Cork oak' is on level 2"),
    ],
)
def test_faults_name_their_line(tmp_path, text, message):
    assert message in attempt(tmp_path, text, status=1).output


LINES = st.tuples(
    st.sampled_from(["", "", "  ", "  ", "\t", "      "]),
    st.sampled_from(["", "", "UF ", "USE ", "BT ", "NT2 ", "NT0 ", "RT:", "SN", "SN ", "ID ", "XX ", "TT ", "UF@ ", "SC "]),
    st.sampled_from(["a", "b", "a; b", "", "For c use a", "http://x.example/"]) | st.text(max_size=4),
).map("".join)  # fmt: skip


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(LINES, max_size=7))
def test_any_text_gives_rdf_or_a_message(tmp_path_factory, lines):
    assert_rdf_or_message(tmp_path_factory, "\n".join(["a", "  UF z", *lines]))
