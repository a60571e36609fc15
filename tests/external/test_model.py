"""Every standard is read in the same way from files and from an external store."""

import pytest
from rdflib import OWL, RDF, RDFS, URIRef

from tests import parsing
from tests.parsing import page_at, tree
from tests.servers import VIRTUOSO_LOGIN
from tests.support import PREFIXES, case, client_of, run

CASES = {
    "defs": "definition-with-own-iri",
    "both": "label-plain-and-xl",
    "dep": "deprecation-spellings",
    "auth": "mads-only-authorities",
    "notes": "notes-with-markup",
    "two": "concept-in-two-schemes",
    "coin": "authority-table-style",
    "id": "place-with-fragment-nodes",
    "tes": "query-string-iris",
}
MORE_PREFIXES = """
@prefix euvoc: <http://publications.europa.eu/ontology/euvoc#> .
@prefix gvp: <http://vocab.getty.edu/ontology#> .
@prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
@prefix obo: <http://purl.obolibrary.org/obo/> .
@prefix oio: <http://www.geneontology.org/formats/oboInOwl#> .
@prefix xkos: <http://rdf-vocabulary.ddialliance.org/xkos#> .
"""
MADE = {
    "mix": """
        : a skos:ConceptScheme ; dct:title "Mixed"@en ; skos:hasTopConcept :zinc .
        :zinc a skos:Concept ; skos:prefLabel "Zinc"@en ; skos:narrower :untyped ;
            euvoc:xlNotation :n1 ; skos:notation :n2 ; euvoc:xlDefinition :d1 ; :remark :r1 .
        :n1 rdf:value "Zn" . :n2 rdf:value "030" . :r1 rdf:value "Brittle."@en .
        :d1 rdf:value "A metal."@en ; dct:source [ dct:title "Handbook" ] ; rdfs:seeAlso :alone .
        :untyped rdfs:label "Untyped"@en . :alone a skos:Concept ; skos:prefLabel "Alone"@en .
        :getty a gvp:Concept ; gvp:prefLabelGVP :t1 ; gvp:broaderPreferred :zinc ; skos:broader :zinc .
        :t1 skosxl:literalForm "Getty"@en ; dct:source "Old list" .
        :term a schema:DefinedTerm ; schema:name "Term"@en ; schema:termCode "T1" ; schema:alternateName "Word"@en ;
            xkos:specializes :zinc ; xkos:exclusionNote "Not this."@en .
        :own a :Thing ; :called "Own"@en ; :under :zinc .
        :r_status a skos:Concept ; skos:prefLabel "R1"@en ; euvoc:status <http://example.org/concept-status/DEPRECATED> .
        :r_mads a mads:DeprecatedAuthority, mads:Variant ; mads:variantLabel "Spelter"@en ; mads:useInstead :zinc .
        :r_getty a gvp:ObsoleteSubject ; skos:prefLabel "R3"@en .
        :r_schema a schema:DefinedTerm ; schema:name "R4"@en ; schema:supersededBy :zinc .
        :r_guessed a skos:Concept ; skos:prefLabel "R5"@en ; :isObsolete true .
        :r_own a skos:Concept ; skos:prefLabel "R6"@en ; :ended "2020" .
        :kept a skos:Concept ; skos:prefLabel "Kept"@en ; skos:broader :zinc ; :obsolete "see note" ;
            euvoc:status <http://example.org/concept-status/CURRENT> .
        <http://example.com/theirs> skos:prefLabel "Theirs"@en .
    """,
    "onto": """
        : a owl:Ontology ; owl:versionIRI :2024 . :hasWingSpan rdfs:domain :B . [] a owl:Axiom ; owl:annotatedSource :B .
        :A a owl:Class ; rdfs:label "Animal"@en, "Tier"@de .
        :B a owl:Class ; rdfs:label "Bird"@en ; rdfs:subClassOf :A, [ a owl:Restriction ] ;
            obo:IAO_0000115 "Has feathers."@en ; oio:hasExactSynonym "Fowl"@en .
        :C a owl:Class ; rdfs:label "Old bird"@en ; rdfs:subClassOf oio:ObsoleteClass ; obo:IAO_0100001 :B .
    """,
    "split": """
        :one a skos:ConceptScheme ; dct:title "One"@en . :other a skos:ConceptScheme ; dct:title "Other"@en .
        :top skos:prefLabel "Top"@en ; skos:topConceptOf :one . :peak skos:prefLabel "Peak"@en ; skos:topConceptOf :other .
        :guest skos:prefLabel "Guest"@en ; skos:broader :top ; skos:inScheme :other .
        :heir skos:prefLabel "Heir"@en ; skos:broader :top .
    """,
}
ROLES = """[roles]
preferred_label = ["http://example.org/mix/called"]
parent = ["http://example.org/mix/under"]
retired = ["http://example.org/mix/ended"]
none = ["http://example.org/mix/obsolete"]
"""


@pytest.fixture(scope="module", params=["embedded", "oxigraph", "virtuoso"])
def client(request, tmp_path_factory):
    publisher, replica = tmp_path_factory.mktemp("publisher"), tmp_path_factory.mktemp("replica")
    files = {id_: case(name) for id_, name in CASES.items()}
    for id_, turtle in MADE.items():
        files[id_] = publisher / f"{id_}.ttl"
        files[id_].write_text(PREFIXES.replace("/v/", f"/{id_}/") + MORE_PREFIXES + turtle)
    loading = reading = ROLES
    if request.param != "embedded":
        store = request.getfixturevalue(request.param)
        for id_ in files:
            loading += f'[datasets.{id_}]\ngraph_store = "{store.graph_store}"\n'
            reading += f'[datasets.{id_}]\nendpoint = "{store.endpoint}"\nversioned = true\n'
            reading += f'namespace = "http://example.org/{id_}/"\n'
    (publisher / "lodserver.toml").write_text(loading)
    (replica / "lodserver.toml").write_text(reading)
    with pytest.MonkeyPatch.context() as patch:
        for id_, file in files.items():
            patch.setenv(f"LODSERVER_{id_.upper()}_USER", VIRTUOSO_LOGIN[0])
            patch.setenv(f"LODSERVER_{id_.upper()}_PASSWORD", VIRTUOSO_LOGIN[1])
            run("publish", file, "--site", publisher, "--dataset", id_, "--version", "1")
    return client_of(publisher if request.param == "embedded" else replica)


def found(client, id_, query):
    page = page_at(client, f"/{id_}/version/latest/search", q=query)
    return [a.get("href").split("/")[4] for a in page.all("main//li//a")]


@pytest.mark.parametrize(
    ("path", "heading", "values"),
    [
        ("/defs/wall", "Definition", ["A wall of loose stones.SourceMason's handbook"]),
        ("/defs/hedge", "Definition", ["A row of shrubs.SourceGardener's handbook"]),
        ("/defs/fence", "Scope note", ["Excludes gates."]),
        ("/defs/def_81", "Given as “Definition” by", ["Dry wall"]),
        ("/both/c1", "Synonyms", ["oven Source: Potters' word list"]),
        ("/both/c1", "Finnish", ["uuni"]),
        ("/dep/r", "Deprecated", ["duplicate of Top"]),
        ("/auth/c2", "Synonyms", ["Wall hangings"]),
        ("/auth/c1", "Narrower", ["Tapestry"]),
        ("/notes/xk", "Includes", ["This class includes growing of oats."]),
        ("/mix/zinc", "Narrower", ["T1 Term", "Getty", "Kept", "Own", "Untyped"]),
        ("/mix/zinc", "Remark", ["Brittle."]),
        ("/mix/zinc", "Notation", ["Zn"]),
        ("/mix/getty", "Broader", ["030 Zinc"]),
        ("/mix/term", "Excludes", ["Not this."]),
        ("/mix/alone", "Referred to by", ["030 Zinc"]),
        ("/onto/B", "Definition", ["Has feathers."]),
        ("/onto/B", "Synonyms", ["Fowl"]),
    ],
)
def test_rows(client, path, heading, values):
    assert page_at(client, path).row(heading) == values


def test_a_part_is_in_its_owners_documents_and_rdfa(client):
    source = parsing.source(case("definition-with-own-iri"))
    part = URIRef("http://example.org/defs/def_81")
    for graph in (
        parsing.parse(client.get("/defs/version/1/wall/about.ttl").data, "ttl"),
        parsing.rdfa(client.get("/defs/version/1/wall/about.de.html").data),
    ):
        assert parsing.facts(graph, part) == parsing.facts(source, part)
    nested = parsing.parse(client.get("/mix/version/1/zinc/about.ttl").data, "ttl")
    assert "Handbook" in set(map(str, nested.objects()))
    assert "def_81" not in client.get("/defs/version/latest/sitemap-1.xml").text


def test_a_label_shown_once_keeps_both_statements_in_rdfa(client):
    source = parsing.source(case("label-plain-and-xl"))
    assert set(source) <= set(parsing.rdfa(client.get("/both/version/1/c1/about.en.html").data))
    assert page_at(client, "/mix/getty").texts("article/div")[0] == "Source: Old list"


def test_a_location_and_a_note_at_fragments_are_no_resources_of_their_own(client):
    page = page_at(client, "/id/millford")
    assert "50.1" in page.row("Location")[0]
    assert not page.all("details") and "Links to this" not in page.texts("h2")
    assert "Items" not in page.texts("nav/a")
    assert (None, RDF.type, URIRef("http://purl.org/dc/terms/ProvenanceStatement")) in parsing.rdfa(
        page.html.encode()
    )


@pytest.mark.parametrize(
    ("id_", "query", "names"),
    [
        ("coin", "QZX", ["QZX"]),
        ("mix", "Zn", ["zinc"]),
        ("mix", "word", ["term"]),
        ("mix", "getty", ["getty"]),
        ("mix", "R4", ["zinc"]),
        ("mix", "brittle", []),
        ("auth", "hangings", ["c2"]),
        ("onto", "fowl", ["B"]),
        ("onto", "old bird", ["B"]),
    ],
)
def test_search(client, id_, query, names):
    assert found(client, id_, query) == names


@pytest.mark.parametrize(
    ("id_", "retired", "in_use", "counts"),
    [
        ("dep", "s l r v o g", "top f kid", "3 in use, 6 deprecated"),
        ("coin", "QZX", "", None),
        ("mix", "r_status r_mads r_getty r_schema r_guessed r_own", "kept own", "7 in use, 6 deprecated"),
        ("onto", "C", "A B", None),
    ],
)  # fmt: skip
def test_retirement(client, id_, retired, in_use, counts):
    for name in (*retired.split(), *in_use.split()):
        is_retired = "no longer be used" in page_at(client, f"/{id_}/{name}").html
        assert is_retired == (name in retired.split()), name
    assert not counts or page_at(client, f"/{id_}/version/1").row("Concepts") == [counts]


def test_successors(client):
    for path in ("/mix/r_mads", "/mix/r_schema"):
        assert page_at(client, path).texts("div[@class='notice']/a") == ["030 Zinc"]


def test_declared_top_concepts_lead_the_tree(client):
    page = page_at(client, "/mix/version/1/tree")
    assert tree(client, "/mix/version/1/tree") == ["030 Zinc", "Alone"]
    assert page.texts("li[@class='apart']/ul/li") == ["Alone"]
    assert tree(client, "/dep/version/1/tree") == ["Child of retired", "Top"]
    assert not page_at(client, "/dep/version/1/tree").all("li[@class='apart']")
    assert tree(client, "/auth/version/1/tree", uri="http://example.org/auth/c2") == [
        "Weaving",
        "Tapestry",
    ]


def test_under_a_scheme_the_tree_keeps_to_it(client):
    two, path = "http://example.org/two/", "/two/version/1/tree"
    assert tree(client, path, uri=f"{two}chisel") == [
        "Kitchen list",
        "Workshop list",
        "Tools",
        "Chisel",
    ]
    assert tree(client, path, uri=f"{two}tools") == [
        "Kitchen list",
        "Tools",
        "Whisk",
        "Workshop list",
        "Tools",
        "Chisel",
    ]
    assert tree(client, path, branch=f"{two}tools", scheme=f"{two}kitchen") == ["Whisk"]
    split, path = "http://example.org/split/", "/split/version/1/tree"
    assert tree(client, path, uri=f"{split}heir") == ["One", "Top", "Heir", "Other"]
    assert tree(client, path, uri=f"{split}guest") == ["One", "Other", "Peak", "Guest"]
    assert page_at(client, path, branch=f"{split}other").texts("li[@class='apart']/ul/li") == [
        "Guest"
    ]


def test_the_api_and_paths_follow_every_hierarchy(client):
    def labels(request):
        return [
            row["prefLabel"]["value"] for row in client.get(request).json["results"]["bindings"]
        ]

    assert labels("/api/auth/broader?concept=c2") == ["Weaving"]
    assert labels("/api/onto/narrower?concept=A") == ["Bird"]
    assert labels("/api/dep/broader?concept=kid") == []
    assert page_at(client, "/onto/B").texts("nav[@class='paths']//a") == ["Animal"]


def test_titles_languages_and_queries(client):
    assert "Craft headings" in page_at(client, "/").texts("h2")
    assert page_at(client, "/onto/version/1").row("Languages") == ["English, German"]
    assert page_at(client, "/tes/index.php?tema=2").texts("h1") == ["Apron"]
    assert client.get("/tes/index.php?tema=9").status_code == 404


def test_an_ontology(client):
    for path in ("/onto/", "/onto/2024"):
        response = client.get(path, headers={"Accept": "text/turtle"}, follow_redirects=True)
        graph = parsing.parse(response.data, "ttl")
        assert (None, RDF.type, OWL.Axiom) in graph
        (restriction,) = graph.subjects(RDF.type, OWL.Restriction)
        assert (URIRef("http://example.org/onto/B"), RDFS.subClassOf, restriction) in graph
    assert page_at(client, "/onto/").texts("h2")[1:3] == ["Classes 2", "Properties 1"]
    assert tree(client, "/onto/version/1/tree/classes") == ["Animal"]
    assert tree(client, "/onto/version/1/tree", uri="http://example.org/onto/B") == [
        "Animal",
        "Bird",
    ]
    assert page_at(client, "/onto/B").row("In the domain of") == ["hasWingSpan"]
    assert (
        found(client, "onto", "span") == found(client, "onto", "x:hasWingSpan") == ["hasWingSpan"]
    )
