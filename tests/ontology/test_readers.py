"""An ontology's pages, trees and search."""

import pytest
from rdflib import URIRef

from tests import parsing
from tests.parsing import page_at, text, tree
from tests.support import EX, client_of, run, shared, turtle_file

PIZZA = "/owlcs/pizza-ontology/refs/heads/master/pizza.owl/version/latest"
SVG = "{http://www.w3.org/2000/svg}"
MADE = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
: a owl:Ontology ; dct:title "Made"@en ; owl:imports <http://example.com/upper> .
owl:Thing a owl:Class . dct:source a owl:AnnotationProperty .
:A a owl:Class ; rdfs:subClassOf owl:Thing ; owl:disjointWith :B ; owl:equivalentClass :Twin ; rdfs:isDefinedBy : .
:B a owl:Class ; owl:disjointWith :A . :C a owl:Class . :Twin a owl:Class ; owl:equivalentClass :A .
[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .
:Sub rdfs:subClassOf :A . :Defined a owl:Class ; owl:equivalentClass [ owl:intersectionOf ([ owl:onProperty :p ; owl:hasSelf true ] :Sub) ] .
:Old a owl:Class ; owl:deprecated true ; rdfs:subClassOf :A .
:p a owl:ObjectProperty, owl:TransitiveProperty, owl:IrreflexiveProperty ; rdfs:domain :A ; rdfs:range [ owl:unionOf (:B :C) ] .
:q a owl:ObjectProperty ; owl:inverseOf :p ; rdfs:domain [ owl:unionOf (:Sub :C) ] ; owl:propertyChainAxiom (:p [ owl:inverseOf :q ]) .
:size a owl:DatatypeProperty ; rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive "1"^^xsd:integer ] [ xsd:maxExclusive "9"^^xsd:integer ]) ] .
:width rdfs:subPropertyOf :size ; schema:domainIncludes :C .
:one a :A, [ owl:onProperty :size ; owl:hasValue "<b>" ] .
[ owl:onProperty :p ; owl:someValuesFrom :C ] rdfs:subClassOf :B .
:Rich a owl:Class ; rdfs:subClassOf [ owl:complementOf [ owl:oneOf (:one) ] ], <http://example.com/Z>,
    [ owl:onProperty [ owl:inverseOf :p ] ; owl:minQualifiedCardinality "2"^^xsd:nonNegativeInteger ; owl:onClass [ owl:complementOf :B ] ],
    [ owl:onProperty :size ; owl:cardinality "1"^^xsd:nonNegativeInteger ] .
:Noted a owl:Class ; rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ; rdfs:comment "Usually." ] .
:Loop a owl:Class ; rdfs:subClassOf _:loop . _:loop owl:complementOf _:loop .
:Shape a sh:NodeShape ; sh:targetClass :A ; sh:property :Named,
    [ sh:path :size ; sh:datatype xsd:integer ; sh:minCount "1"^^xsd:integer ; sh:maxCount "1"^^xsd:integer ; sh:order "1"^^xsd:integer ; sh:pattern "<1" ],
    [ sh:path (:p [ sh:inversePath :q ]) ; sh:or ([ sh:class :B ] [ sh:nodeKind sh:IRI ]) ; sh:description "Either."@en ] .
:Named a sh:PropertyShape ; sh:path :width ; sh:in ("s" "m") .
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return turtle_file(tmp_path_factory.mktemp("made"), MADE)


@pytest.fixture(scope="module")
def made(source):
    run("publish", source, "--site", source.parent / "site")
    return client_of(source.parent / "site")


def test_the_start_page_is_the_documentation(made):
    page = page_at(made, "/v/")
    assert page.row("Imports") == ["http://example.com/upper"]
    contents = page.all("div[@class='contents fragments']")[0]
    assert [text(heading) for heading in contents.findall("h2")] == [
        *("Classes 9", "Object properties 2", "Data properties 1", "Annotation properties"),
        *("Properties 1", "Shapes 2", "Individuals 1", "General axioms"),
    ]
    assert text(contents.find("details")) == "From other vocabularies (1) dct:source"
    assert page.texts("li[@class='expression']") == ["p some C SubClassOf B"]
    assert "Links to this" not in page.texts("h2")


def test_an_ontology_without_a_header_has_contents_too(ontologies):
    page = page_at(ontologies, "/cidoc-crm/")
    assert page.link("Person") == "/cidoc-crm/version/latest/E21_Person/about.en.html"


def test_a_hash_iri_finds_its_anchor(ontologies):
    anchors = {item.get("id") for item in page_at(ontologies, "/kites").all("li[@id]")}
    assert anchors == {"Box", "Delta", "Sled"}


@pytest.mark.parametrize(
    ("name", "heading", "values"),
    [
        ("A", "Disjoint with", ["B", "C"]),
        ("C", "Disjoint with", ["A", "B"]),
        ("A", "Equivalent to", ["Twin"]),
        ("A", "Subclasses", ["Old", "Sub"]),
        ("A", "In the domain of", ["p"]),
        ("A", "Instances", ["one"]),
        ("A", "Shapes", ["Shape"]),
        ("C", "In the domain of", ["q", "width"]),
        ("C", "In the range of", ["p"]),
        ("Sub", "Subclasses", ["Defined"]),
        ("Defined", "Equivalent to", ["Sub and (p Self)"]),
        ("Defined", "Inherited properties", ["From Sub: q", "From A: p"]),
        ("p", "Range", ["B or C"]),
        ("p", "Inverse of", ["q"]),
        ("p", "Characteristics", ["transitive, irreflexive"]),
        ("q", "Follows from the chain", ["p o inverse q"]),
        ("size", "Range", ["xsd:integer[>= 1, < 9]"]),
        ("size", "Sub-properties", ["width"]),
        ("size", "Used in describing", ["one", "Rich", "Shape"]),
        ("width", "Domain includes", ["C"]),
        ("one", "Type", ['size value "<b>"']),
        (
            "Rich",
            "Subclass of",
            ["example.com:Z", "inverse p min 2 (not B)", "not {one}", "size exactly 1"],
        ),
    ],
)
def test_rows(made, name, heading, values):
    assert page_at(made, f"/v/{name}").row(heading) == values


def test_what_the_syntax_would_hide_is_shown_as_it_is(made):
    assert "Usually." in page_at(made, "/v/Noted").row("Subclass of")[0]
    assert "Complement of" in page_at(made, "/v/Loop").row("Subclass of")[0]


def test_margherita(ontologies):
    page = page_at(ontologies, f"{PIZZA}/Margherita/about.en.html")
    assert page.row("Subclass of") == [
        "NamedPizza",
        "hasTopping only (MozzarellaTopping or TomatoTopping)",
        "hasTopping some MozzarellaTopping",
        "hasTopping some TomatoTopping",
    ]
    assert page.link("TomatoTopping") == f"{PIZZA}/TomatoTopping/about.en.html"
    assert len(page.row("Disjoint with")) == len(set(page.row("Disjoint with"))) == 22
    assert page.texts("nav[@class='paths']//a") == ["DomainConcept", "Food", "Pizza", "NamedPizza"]
    in_portuguese = page_at(ontologies, f"{PIZZA}/Margherita/about.pt.html")
    assert in_portuguese.row("Subclasse de")[0] == "PizzaComUmNome"


def test_the_rdfa_has_every_triple_and_no_other(made, source):
    stated = parsing.source(source)
    for subject in {s for s in stated.subjects() if s.startswith(EX)} - {URIRef(f"{EX}Loop")}:
        path = subject.removeprefix("http://example.org")
        page = made.get(path, headers={"Accept": "text/html"}, follow_redirects=True)
        shown = parsing.rdfa(page.data)
        # A page adds the superclasses of a resource's own types.
        assert parsing.facts(shown, subject) >= parsing.facts(stated, subject), subject
        assert len(parsing.facts(shown, subject)) <= len(parsing.facts(stated, subject)) + 1


def test_the_rdfa_of_a_real_class(ontologies):
    stated = parsing.cached_source(shared("data/ontologies/pizza.owl"))
    (subject,) = {s for s in stated.subjects() if s.endswith("#Margherita")}
    shown = parsing.rdfa(ontologies.get(f"{PIZZA}/Margherita/about.en.html").data)
    assert parsing.facts(shown, subject) == parsing.facts(stated, subject)


def test_a_shape_reads_as_a_table(made):
    rows = page_at(made, "/v/Shape").all("table/tbody/tr")
    assert [[text(cell) for cell in row] for row in rows] == [
        ["size", "xsd:integer", "1", "Pattern: <1"],
        ["p / ^q", "B or IRI", "0..*", "Either."],
        ["width", "{s, m}", "0..*", "Named"],
    ]


def test_trees(made):
    tops = ["A", "B", "C", "Loop", "Noted", "Rich", "Twin"]
    assert tree(made, "/v/version/latest/tree/classes") == tops
    assert tree(made, "/v/version/latest/tree") == tops
    assert tree(made, "/v/version/latest/tree/properties") == ["p", "q", "size"]
    link = page_at(made, "/v/Defined").link("Show in the hierarchy")
    assert parsing.Page(made.get(link)).texts("ul[@class='tree']/li/ul//a[@href]")[-1] == "Defined"
    assert tree(made, "/v/version/latest/tree", branch=f"{EX}size") == ["width"]
    assert page_at(made, "/v/").texts("nav[@aria-label='Sections']/a")[:2] == [
        "Classes",
        "Properties",
    ]


def groups_in_diagram(page):
    (svg,) = page.all(f"{SVG}svg")
    return svg.get("aria-label"), {
        group.get("aria-label"): [text(link) for link in group.findall(f"{SVG}a")]
        for group in svg.findall(f"{SVG}g[@role]")
    }


def test_diagrams(made, sample):
    assert groups_in_diagram(page_at(made, "/v/A")) == (
        "A among its neighbours",
        {"Subclass of": ["owl:Thing"], "Subclasses": ["Sub"], "Equivalent to": ["Twin"]},
    )
    page = page_at(sample, "/garden/concept/1023")
    assert groups_in_diagram(page)[1] == {
        "Broader": ["Soil improvement"],
        "Narrower": ["Worm composting"],
        "Related": ["Earthworms"],
    }
    for link in page.all(f"{SVG}a"):
        assert sample.get(link.get("href")).status_code == 200
    assert not page_at(made, "/v/B").all(f"{SVG}svg")


def test_a_diagram_stays_small(ontologies):
    page = page_at(ontologies, f"{PIZZA}/NamedPizza/about.en.html")
    assert len(groups_in_diagram(page)[1]["Subclasses"]) == 5
    assert "and 18 more" in page.texts(f"{SVG}text")


@pytest.mark.parametrize(
    ("release", "query", "first"),
    [
        ("/cidoc-crm/version/latest", "E21", "E21_Person"),
        ("/cidoc-crm/version/latest", "E2", "E2_Temporal_Entity"),
        ("/cidoc-crm/version/latest", "crm:E21", "E21_Person"),
        ("/cidoc-crm/version/latest", "P1i_identifies", "P1i_identifies"),
        ("/obo/version/latest", "IAO:0000028", "IAO_0000028"),
        ("/obo/version/latest", "obo:IAO_0000028", "IAO_0000028"),
        ("/obo/version/latest", "http://purl.obolibrary.org/obo/IAO_0000028", "IAO_0000028"),
        ("/obo/version/latest", "0000310", "IAO_0000310"),
        ("/foaf/0.1/version/latest", "foaf:mbox", "mbox"),
        ("/boats/version/latest", "raft", "B7_Raft"),
        (PIZZA, "mozzarella", "MozzarellaTopping"),
        (PIZZA, "sundried tomato", "SundriedTomatoTopping"),
        (PIZZA, "queijo de cabra", "GoatsCheeseTopping"),
    ],
)
def test_search(ontologies, release, query, first):
    page = page_at(ontologies, f"{release}/search", q=query, lang="en")
    assert page.all("main//li//a")[0].get("href") == f"{release}/{first}/about.en.html"


def test_a_foreign_curie_finds_no_namesake(ontologies):
    assert not page_at(ontologies, "/boats/version/latest/search", q="foaf:Boat").all("ol/li")


def test_an_ontology_of_individuals_alone(tmp_path):
    file = turtle_file(tmp_path, ": a owl:Ontology . :metre a <http://example.com/Unit> .")
    run("publish", file, "--site", tmp_path)
    client = client_of(tmp_path)
    listing = page_at(client, page_at(client, "/v/").link("Unit: 1"))
    assert "metre" in listing.texts("a")
