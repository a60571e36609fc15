"""The Skosmos API knows all that the pages do."""

from urllib.parse import quote

import pytest
from rdflib import SKOS, URIRef

from tests import parsing
from tests.skosmos.shed import load
from tests.support import EX, PREFIXES, case, client_of, run

OTHER_WAYS = f"""{PREFIXES} @prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
: a skos:ConceptScheme .
:tool a skos:Concept ; skos:prefLabel "Tools"@en ; skos:inScheme : .
:saw a skos:Concept ; skos:prefLabel "Saws"@en ; skos:broader :tool ; skos:related :axe ; skos:inScheme : .
:axe a mads:Topic ; mads:authoritativeLabel "Axes"@en ; mads:hasVariant [ mads:variantLabel "Hatchets"@en ] .
:set a skos:Collection ; skos:prefLabel "Saw sets"@en ; skos:member :saw ."""
DATASETS = {
    "voc": (OTHER_WAYS, EX),
    "groups": (case("groups-without-english").read_text(), "http://example.org/groups/"),
    "index": (case("labels-with-spaces").read_text(), "http://example.org/index/"),
}


@pytest.fixture(scope="module", params=["embedded", "virtuoso"])
def client(request, tmp_path_factory):
    site, config = tmp_path_factory.mktemp("site"), ""
    for id_, (turtle, namespace) in DATASETS.items():
        if request.param == "embedded":
            (site / f"{id_}.ttl").write_text(turtle)
            run("publish", site / f"{id_}.ttl", "--site", site, "--dataset", id_)
        else:
            store = request.getfixturevalue(request.param)
            load(store, f"urn:same:{id_}", turtle)
            config += f'[datasets.{id_}]\nendpoint = "{store.endpoint}"\nnamespace = "{namespace}"\ngraph = "urn:same:{id_}"\n'
    (site / "lodserver.toml").write_text(config)
    return client_of(site)


def found(client, address):
    return [
        hit["uri"].rpartition("/")[2] for hit in client.get(f"/rest/v1/{address}").json["results"]
    ]


@pytest.mark.parametrize(("name", "relation"), [("tool", SKOS.narrower), ("axe", SKOS.related)])
def test_data_has_what_only_the_other_end_states(client, name, relation):
    turtle = client.get(f"/rest/v1/voc/data?uri={EX}{name}&format=text/turtle").data
    graph = parsing.parse(turtle, "ttl")
    saw = graph.value(URIRef(EX + name), relation)
    assert str(graph.value(saw, SKOS.prefLabel)) == "Saws"


def test_groups_without_a_label_in_the_language(client):
    groups = client.get("/rest/v1/groups/groups?lang=en").json["groups"]
    nesting = [(g["prefLabel"], [iri[-2:] for iri in g.get("childGroups", ())]) for g in groups]
    assert nesting == [("Bodies", []), ("Toimija", ["g3"]), ("Ylaryhma", ["g2"])]
    members = client.get("/rest/v1/groups/groupMembers?lang=en&uri=g2").json["members"]
    assert [member["prefLabel"] for member in members] == ["Bodies", "Potter"]
    assert "Bodies" in client.get("/groups/version/latest/search?q=1.15&lang=en").text


@pytest.mark.parametrize(
    ("address", "names"),
    [
        ("voc/search?query=hatchets", ["axe"]),
        ("groups/search?query=gilda&lang=se", ["b"]),
        ("voc/search?query=saw*&type=skos:Concept%2Bskos:Collection", ["set", "saw"]),
        (f"voc/search?query=saw*&scheme={quote(quote(EX, ''), '')}", ["saw"]),
        ("index/search?query=plum*", ["a"]),
        ("index/search?query=metal+loading", ["e"]),
        ("index/search?query=p*&lang=pt-BR", ["c"]),
    ],
)
def test_search(client, address, names):
    assert found(client, address) == names


def test_the_index_goes_by_trimmed_labels(client):
    assert client.get("/rest/v1/index/index/?lang=en").json["indexLetters"] == [
        "M",
        "P",
        "R",
        "!*",
        "0-9",
    ]
    under_p = client.get("/rest/v1/index/index/P?lang=en").json["indexConcepts"]
    assert [entry["localname"] for entry in under_p] == ["c", "d", "a"]
    assert client.get("/rest/v1/index/index/?lang=pt-BR").json["indexLetters"] == ["A", "P"]
