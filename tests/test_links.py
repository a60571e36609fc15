"""One small vocabulary, said in every supported way, reads alike to every feature and converter."""

import csv
import io

import pytest
from rdflib import DCTERMS, SKOS, Graph, URIRef

from lodserver import api
from lodserver.cli.options import roles_of
from tests.convert.marc_support import convert, record
from tests.parsing import page_at, tree
from tests.quality.support import findings
from tests.support import EX, client_of, run, turtle_file, vocabulary

PREFIXES = """@prefix mads: <http://www.loc.gov/mads/rdf/v1#> . @prefix x: <http://example.org/x#> .
@prefix iso: <http://purl.org/iso25964/skos-thes#> ."""
# Tools > Saws > Bow saws. Saws replaces Handsaws and is related to Wood. Glue is in the group Kit.
LABELS = {
    "tools": "Tools",
    "saws": "Saws",
    "bow": "Bow saws",
    "wood": "Wood",
    "glue": "Glue",
    "old": "Handsaws",
}
PLAIN = {
    "type": "skos:Concept",
    "label": "skos:prefLabel",
    "hierarchy": ":saws skos:broader :tools . :bow skos:broader :saws .",
    "retired": ":old owl:deprecated true ; dct:isReplacedBy :saws .",
    "related": ":saws skos:related :wood .",
    "group": ":kit a skos:Collection ; skos:member :glue .",
}
WAYS = {
    "plain": {},
    "from the other end": {
        "hierarchy": ":tools skos:narrower :saws . :saws skos:narrower :bow .",
        "retired": ":old owl:deprecated true . :saws dct:replaces :old .",
        "related": ":wood skos:related :saws .",
        "group": ":kit a skos:OrderedCollection ; skos:memberList (:glue) .",
    },
    "MADS": {
        "type": "mads:Topic",
        "label": "mads:authoritativeLabel",
        "hierarchy": ":saws mads:hasBroaderAuthority :tools ; mads:hasNarrowerAuthority :bow .",
        "retired": ":old a mads:DeprecatedAuthority . :saws mads:useFor :old .",
        "related": ":saws mads:hasReciprocalAuthority :wood .",
        "group": ":kit a mads:MADSCollection . :glue mads:isMemberOfMADSCollection :kit .",
    },
    "schema.org": {
        "type": "schema:DefinedTerm",
        "label": "schema:name",
        "retired": ":old schema:supersededBy :saws .",
    },
    "sub-properties": {
        "hierarchy": ":saws x:in :tools . :bow x:in :saws . x:in rdfs:subPropertyOf skos:broader .",
        "retired": ":old x:out true ; dct:isReplacedBy :saws . x:out rdfs:subPropertyOf owl:deprecated .",
        "group": ":kit a x:Shelf ; skos:member :glue . x:Shelf rdfs:subClassOf skos:Collection .",
    },
    "the site's roles": {
        "hierarchy": ":saws x:under :tools . :bow x:under :saws .",
        "retired": ":old x:withdrawn true ; dct:isReplacedBy :saws .",
        "related": ":saws x:seeToo :wood .",
    },
    "transitive": {
        "hierarchy": ":saws skos:broaderTransitive :tools . :bow skos:broaderTransitive :saws, :tools ."
    },
    "top concepts": {"hierarchy": ":tools skos:hasTopConcept :saws . :saws skos:narrower :bow ."},
    "with a borrowed parent": {
        "hierarchy": PLAIN["hierarchy"]
        + """:wood skos:broader <http://other.example/1> .
            <http://other.example/1> a skos:Concept ; skos:prefLabel "Matter"@en ."""
    },
}
EXPECTED_FINDINGS = {"transitive": ["transitive-only"], "top concepts": ["top-of-concept"]}
ROLES = """[roles]
parent = ["http://example.org/x#under"]
retired = ["http://example.org/x#withdrawn"]
related = ["http://example.org/x#seeToo"]
"""


def turtle_of(way):
    said = PLAIN | WAYS[way]
    concepts = [
        f':{name} a {said["type"]} ; {said["label"]} "{label}"@en .'
        for name, label in LABELS.items()
    ]
    links = [said[part] for part in ("hierarchy", "retired", "related", "group")]
    return "\n".join([PREFIXES, *concepts, *links, ':kit skos:prefLabel "Kit"@en .'])


class Said:
    def __init__(self, way, folder):
        self.way = way
        self.site = folder
        (folder / "lodserver.toml").write_text(ROLES)
        self.file = vocabulary(folder, turtle_of(way))
        self.printed = run("publish", self.file, "--site", folder, "--dataset", "voc").output
        self.client = client_of(folder)


@pytest.fixture(scope="module", params=WAYS)
def said(request, tmp_path_factory):
    return Said(request.param, tmp_path_factory.mktemp("said"))


def test_pages(said):
    assert "5 concepts in use, 1 deprecated" in said.printed
    page = page_at(said.client, "/v/saws")
    rows = [page.row(heading) for heading in ("Broader", "Narrower", "Related", "Replaces")]
    assert rows == [["Tools"], ["Bow saws"], ["Wood"], ["Handsaws"]]
    opened = tree(said.client, "/v/version/latest/tree", uri=f"{EX}bow")
    assert opened == ["Glue", "Tools", "Saws", "Bow saws", "Wood"]
    assert tree(said.client, "/v/version/latest/collections", uri=f"{EX}kit") == ["Kit", "Glue"]


def test_the_python_interface(said):
    with api.open_site(said.site) as site:
        release = site.release()
        saws = release.concept("saws")
        assert (saws.broader, saws.narrower, saws.related) == (
            [f"{EX}tools"],
            [f"{EX}bow"],
            [f"{EX}wood"],
        )
        assert release.concept("old").successors == [f"{EX}saws"]
        assert [found.iri for found in release.search("Handsaws")] == [f"{EX}saws"]
        assert release.search("Matter") == []


@pytest.mark.parametrize(
    ("relation", "other"), [("broader", "tools"), ("narrower", "bow"), ("related", "wood")]
)
def test_the_skosmos_api(said, relation, other):
    answer = said.client.get(f"/rest/v1/voc/{relation}", query_string={"uri": f"{EX}saws"}).json
    assert [found["uri"] for found in answer[relation]] == [EX + other]


def test_the_table(said):
    text = said.client.get("/v/version/1/download/voc.csv").data.decode("utf-8-sig")
    rows = {row["id"].removeprefix(EX): row for row in csv.DictReader(io.StringIO(text))}
    assert rows.keys() == LABELS.keys()
    assert (rows["bow"]["broader"], rows["old"]["replacedBy"]) == (f"{EX}saws", f"{EX}saws")


def test_the_checks(said):
    assert list(findings(said.file, "--site", said.site)) == EXPECTED_FINDINGS.get(said.way, [])


def test_the_changes(said, tmp_path):
    before = vocabulary(tmp_path, ':old a skos:Concept ; skos:prefLabel "Handsaws"@en .', "0")
    options = roles_of(said.site)
    reports = api.diff(before, said.file, options=options).comparison.reports
    assert len(reports["added"]) == 5
    assert [change.details["replaced_by"] for change in reports["deprecated"]] == [[f"{EX}saws"]]
    bow = [change for change in reports["added_broader"] if change.concept.iri == f"{EX}bow"]
    assert [change.details["broader"] for change in bow] == [f"{EX}saws"]


def test_align(said, tmp_path):
    names = ("Handsaws", "Kit", "Saws")
    source = turtle_file(
        tmp_path,
        " ".join(f'<urn:s:{name}> a skos:Concept ; skos:prefLabel "{name}"@en .' for name in names),
    )
    run("align", source, said.file, "--site", said.site, "-o", tmp_path / "links.ttl")
    proposed = {target for _, _, target in Graph().parse(tmp_path / "links.ttl")}
    assert {str(target) for target in proposed if target.startswith(EX)} == {f"{EX}saws"}


def test_formalize(said, tmp_path):
    run("formalize", said.file, "--site", said.site, "--write-classes", tmp_path / "classes.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "classes.csv").read_text("utf-8-sig")))
    broader = {row["label"]: row["broader"] for row in rows}
    assert broader == {"Glue": "", "Tools": "", "Saws": "Tools", "Bow saws": "Saws", "Wood": ""}


def test_convert_dc(said, tmp_path):
    (tmp_path / "in.csv").write_text("title,subject\nA book,Handsaws\n")
    output = tmp_path / "out.ttl"
    options = ["--base", "http://example.org/b/", "--thesaurus", said.file, "--site", said.site]
    run("convert", "dc", tmp_path / "in.csv", "-o", output, *options)
    assert list(Graph().parse(output).objects(None, DCTERMS.subject)) == [URIRef(f"{EX}saws")]


def test_convert_marc(said, tmp_path):
    records = [record(1, "650 #0 $aBow saws.", "650 #0 $aHandsaws.")]
    graph = convert(tmp_path, records, "--categories", said.file, "--site", said.site).graph
    assert {str(above) for above in graph.objects(None, SKOS.broader)} == {
        f"{EX}saws",
        f"{EX}tools",
    }


def test_hierarchy_properties_leave_the_other_roles(tmp_path):
    settings = '[datasets.voc]\nhierarchy_properties = ["http://example.org/x#partOf"]'
    (tmp_path / "lodserver.toml").write_text(ROLES + settings)
    run(
        "publish",
        vocabulary(tmp_path, turtle_of("the site's roles")),
        "--site",
        tmp_path,
        "--dataset",
        "voc",
    )
    answer = client_of(tmp_path).get("/rest/v1/voc/related", query_string={"uri": f"{EX}saws"}).json
    assert [found["uri"] for found in answer["related"]] == [f"{EX}wood"]
