"""The Skosmos REST API, with one set of expectations for files and for external stores."""

import json

import pytest
import rdflib

from tests import parsing
from tests.servers import Relay
from tests.skosmos.shed import ISO, SHED, YARD, S, Y, load
from tests.support import EX, client_of, run, site_of

SKOS = "http://www.w3.org/2004/02/skos/core#"
# The dataset "tuned" is the shed once more, with every setting that the API knows.
TUNED = f"""
[datasets.tuned.skosmos]
group_class = "{SKOS}Collection"
show_deprecated = true
show_deprecated_changes = true
show_top_concepts = true
schemes_in_hierarchy = true
search_by_notation = true
index_qualifier = "{SKOS}notation"
marc_source.de = "shed/ger"
types."http://example.org/THESAURUS".en = "Thesaurus"
"""
DATASETS = {"shed": (SHED, S), "yard": (YARD, "http://example.org/yard/"), "tuned": (SHED, S)}


@pytest.fixture(scope="module", params=["embedded", "oxigraph", "virtuoso"])
def client(request, tmp_path_factory):
    site, config = tmp_path_factory.mktemp("site"), ""
    for id_, (turtle, namespace) in DATASETS.items():
        if request.param == "embedded":
            (site / f"{id_}.ttl").write_text(turtle)
            run("publish", site / f"{id_}.ttl", "--site", site, "--dataset", id_)
        else:
            store = request.getfixturevalue(request.param)
            load(store, f"urn:api:{id_}", turtle)
            config += f'[datasets.{id_}]\nendpoint = "{store.endpoint}"\nnamespace = "{namespace}"\ngraph = "urn:api:{id_}"\n'
    config += f'[datasets.yard.skosmos]\nuri_space = "{Y}"\n'
    (site / "lodserver.toml").write_text(config + TUNED)
    return client_of(site)


def get(client, route, **parameters):
    response = client.get(f"/rest/v1/{route}", query_string=parameters)
    assert response.status_code == 200, response.text
    return response.json


def body(client, route, **parameters):
    found = get(client, route, **parameters)
    del found["@context"]
    return found


def matched(client, route="shed/search", **parameters):
    hits = get(client, route, **parameters)["results"]
    keys = ("matchedPrefLabel", "altLabel", "hiddenLabel", "prefLabel")
    return [next(hit[key] for key in keys if key in hit) for hit in hits]


@pytest.mark.parametrize(
    ("pattern", "labels"),
    [
        ("SAWS", ["saws"]),
        (" saws ", ["saws"]),
        ("saw", []),
        ("saw*", ["sawing gear", "saws"]),
        ("*saws", ["[pit] saws", "bow saws", "saws"]),
        ("*w*s", ["[pit] saws", "bow saws", "saws"]),
        ("s*s*s", []),
        ("sagen", []),
        ("SÄGEN", ["Sägen"]),
        ("sa\u0308g*", ["Sägen"]),
        ("*xt*", ["Äxte"]),
        ("sors", ["sors"]),
        ("*?", ["2-man saws?"]),
        ("[pit]*", ["[pit] saws"]),
        ("sa.s", []),
        ("sa_s", []),
        ('"}\\', []),
        ("*", []),
        ("0", []),
        ("S1", []),
        ("toothed*", ["toothed blades"]),
        ("handsaws", []),
    ],
)
def test_a_pattern_matches_whole_labels(client, pattern, labels):
    assert matched(client, query=pattern) == labels


def test_the_keys_of_hits(client):
    shared = {"uri": f"{S}t2", "type": ["skos:Concept"], "localname": "t2", "prefLabel": "saws"}
    shared |= {"lang": "en", "notation": "S1", "vocab": "shed"}
    above = {"broader": [{"uri": f"{S}t1", "prefLabel": "equipment"}]}
    assert body(client, "shed/search", query="saw*", lang="en", fields="broader") == {
        "uri": "",
        "results": [shared | above | {"altLabel": "sawing gear"}, shared | above],
    }
    assert get(client, "shed/search", query="sägen")["results"] == [
        shared | {"lang": "de", "matchedPrefLabel": "Sägen"}
    ]
    (hit,) = get(
        client, "shed/search", query="saws", labellang="de", fields="prefLabel scopeNote uri"
    )["results"]
    assert (hit["prefLabel"], hit["scopeNote"], hit["uri"]) == ("Sägen", ["Für Holz."], f"{S}t2")
    assert hit["prefLabels"] == {"de": "Sägen", "en": "saws"}
    (hit,) = get(client, "shed/search", query="bow*", labellang="de")["results"]
    assert (hit["prefLabel"], sorted(hit["type"])) == ("bow saws", [f"{S}Tool", "skos:Concept"])


@pytest.mark.parametrize(
    ("parameters", "labels"),
    [
        ({"query": "s*", "lang": "de"}, ["Sägen"]),
        ({"query": "axes", "lang": "en"}, ["Axes"]),
        ({"query": "s*", "unique": "On"}, ["saws"]),
        ({"query": "s*", "unique": "1", "labellang": "de"}, ["Sägen"]),
        (
            {"query": "s*", "unique": "False", "parent": "", "type": ""},
            ["sawing gear", "saws", "sors", "Sägen"],
        ),
        ({"query": "s*", "maxhits": 2, "offset": 1}, ["saws", "sors"]),
        ({"query": "saw*", "offset": 1, "maxhits": 0}, ["sawing gear", "saws"]),
        ({"query": "*saws", "parent": f"{S}t1"}, ["bow saws", "saws"]),
        ({"query": "*saws", "parent": f"{S}t2"}, ["bow saws"]),
        ({"parent": f"{S}t1", "lang": "en"}, ["Axes", "bow saws", "saws"]),
        ({"query": "*", "group": f"{S}g1"}, ["bow saws", "saws"]),
        ({"query": "*s", "group": f"{S}g2"}, ["Axes"]),
        ({"query": "*saws", "scheme": f"urn:none {S}"}, ["bow saws", "saws"]),
        ({"query": "*saws", "type": f"{S}Tool"}, ["bow saws"]),
        ({"query": "saw*", "type": "skos:Collection"}, ["Sawmill"]),
        ({"query": "cut*", "type": "isothes:ConceptGroup skos:Concept"}, ["cutting"]),
    ],
)
def test_the_parameters_of_a_search(client, parameters, labels):
    assert matched(client, **parameters) == labels


def test_searching_several_vocabularies(client):
    hits = get(client, "search", query="saw*", vocab="yard shed", unique="true")["results"]
    assert [(hit["vocab"], hit["localname"], hit["prefLabel"]) for hit in hits] == [
        ("yard", "1", "sawhorses"),
        ("shed", "t2", "saws"),
    ]
    (hit,) = get(client, "search/", query="trestles")["results"]
    assert "localname" not in hit and hit["vocab"] == "yard"


def test_fields_are_in_the_language_that_a_hit_is_shown_in(client):
    (hit,) = get(client, "search", query="sägen", vocab="shed", fields="broader scopeNote")[
        "results"
    ]
    assert (hit["prefLabel"], hit["scopeNote"]) == ("Sägen", ["Für Holz."])
    assert hit["broader"] == [{"uri": f"{S}t1", "prefLabel": "Geräte"}]


def test_naming_the_default_type_changes_nothing(tmp_path):
    turtle = """:a skos:prefLabel "saws"@en ; skos:broader :b .
        :b a <http://www.loc.gov/mads/rdf/v1#Topic> ; skos:prefLabel "sawmills"@en ."""
    client = client_of(site_of(tmp_path, turtle))
    assert [type_["uri"] for type_ in get(client, "voc/types")["types"]] == [f"{SKOS}Concept"]
    for type_ in ("", "skos:Concept"):
        assert matched(client, "voc/search", query="saw*", type=type_) == ["sawmills", "saws"]


def test_settings_widen_the_search(client):
    assert matched(client, "tuned/search", query="s1") == ["saws"]
    assert matched(client, "tuned/search", query="hand*") == ["handsaws"]
    assert matched(client, "tuned/search", query="sawm*") == ["Sawmill"]
    assert matched(client, "search", query="sawm*") == []


def test_lookup(client):
    def found(**parameters):
        hits = get(client, "shed/lookup", **parameters)["result"]
        return [(hit["prefLabel"], hit.get("altLabel")) for hit in hits]

    assert found(label="Saws") == [("saws", None)]
    assert found(label="SÄGEN") == [("Sägen", None)]
    assert found(label="Sawing gear") == [("saws", "sawing gear")]
    for missed in ("label=sors", "label=saw*", "label=Sägen&lang=en"):
        assert client.get(f"/rest/v1/shed/lookup?{missed}").status_code == 404


def test_vocabularies_and_what_they_say_of_themselves(client):
    assert body(client, "vocabularies", lang="de")["vocabularies"] == [
        {"uri": "shed", "id": "shed", "title": "Schuppen"},
        {"uri": "tuned", "id": "tuned", "title": "Schuppen"},
        {"uri": "yard", "id": "yard", "title": "Yard"},
    ]
    scheme = {"uri": S, "type": "skos:ConceptScheme", "prefLabel": "Shed", "title": "The shed"}
    assert body(client, "shed/") == {
        "uri": "",
        "id": "shed",
        "title": "The shed",
        "marcSource": False,
        "defaultLanguage": "en",
        "languages": ["de", "en", "en-GB"],
        "conceptschemes": [scheme],
    }
    tuned = get(client, "tuned/", lang="de")
    assert tuned["marcSource"] == "shed/ger"
    assert tuned["type"] == [{"uri": "http://example.org/THESAURUS", "prefLabel": "Thesaurus"}]


def test_labels_do_not_fall_back(client):
    assert body(client, "shed/label", uri=f"{S}t2") == {
        "uri": f"{S}t2",
        "prefLabel": "saws",
        "altLabel": ["sawing gear", "toothed blades"],
        "hiddenLabel": ["sors"],
    }
    assert body(client, "shed/label", uri=f"{S}t3", lang="de") == {"uri": f"{S}t3"}
    mixed = get(client, "label", uri=f"{Y}1")
    assert (mixed["prefLabel"], mixed["@context"]["@language"]) == ("sawhorses", None)


def test_types(client):
    assert body(client, "types", lang="en")["types"] == [
        {"uri": f"{S}Tool", "label": "Tool", "superclass": f"{SKOS}Concept"},
        {"uri": f"{ISO}ConceptGroup"},
        {"uri": f"{SKOS}Collection", "label": "Collection"},
        {"uri": f"{SKOS}Concept", "label": "Concept"},
    ]
    assert body(client, "yard/types")["types"] == [{"uri": f"{SKOS}Concept", "label": "Concept"}]


def test_neighbours_from_either_direction_and_with_deprecated_ones(client):
    def listed(route, concept, **parameters):
        entries = get(client, f"shed/{route}", uri=S + concept, **parameters)[route]
        return [(entry["uri"].removeprefix(S), entry["prefLabel"]) for entry in entries]

    assert listed("broader", "t2") == [("t1", "equipment")]
    assert listed("broader", "t1") == []
    assert listed("narrower", "t1") == [("t2", "saws"), ("t4", "Axes")]
    assert listed("narrower", "t2", lang="de") == [("t3", None)]
    assert listed("narrower", "t4") == [("old", "handsaws")]
    assert listed("related", "t4") == [("t2", "saws")]


def test_transitive_routes(client):
    assert body(client, "shed/broaderTransitive", uri=f"{S}t3", lang="de")["broaderTransitive"] == {
        f"{S}t3": {"uri": f"{S}t3", "prefLabel": None, "broader": [f"{S}t2"]},
        f"{S}t2": {"uri": f"{S}t2", "prefLabel": "Sägen", "broader": [f"{S}t1"]},
        f"{S}t1": {"uri": f"{S}t1", "prefLabel": "Geräte"},
    }
    for limit, names in (("", "t1 t2 t4 t3 old"), (3, "t1 t2 t4")):
        found = get(client, "shed/narrowerTransitive", uri=f"{S}t1", limit=limit)
        assert list(found["narrowerTransitive"]) == [S + name for name in names.split()]


def test_the_routes_of_the_tree(client):
    assert body(client, "shed/topConcepts", lang="de") == {
        "uri": S,
        "topconcepts": [
            {"uri": f"{S}t5", "topConceptOf": S, "label": "2-man saws? (en)", "hasChildren": False},
            {"uri": f"{S}t1", "topConceptOf": S, "label": "Geräte", "hasChildren": True},
        ],
    }
    assert get(client, "tuned/topConcepts")["uri"] == [S]
    assert get(client, "shed/topConcepts", scheme="urn:none")["topconcepts"] == []
    assert [top["label"] for top in get(client, "yard/topConcepts")["topconcepts"]] == ["sawhorses"]
    assert get(client, "shed/children", uri=f"{S}t2", lang="de")["narrower"] == [
        {"uri": f"{S}t3", "prefLabel": "bow saws", "hasChildren": False}
    ]
    assert body(client, "shed/hierarchy", uri=f"{S}t3", lang="de")["broaderTransitive"] == {
        f"{S}t3": {"uri": f"{S}t3", "prefLabel": "bow saws (en)", "broader": [f"{S}t2"]},
        f"{S}t2": {
            "uri": f"{S}t2",
            "prefLabel": "Sägen",
            "notation": "S1",
            "broader": [f"{S}t1"],
            "narrower": [{"uri": f"{S}t3", "label": "bow saws (en)", "hasChildren": False}],
        },
        f"{S}t1": {
            "uri": f"{S}t1",
            "prefLabel": "Geräte",
            "narrower": [
                {"uri": f"{S}t2", "label": "Sägen", "hasChildren": True, "notation": "S1"},
                {"uri": f"{S}t4", "label": "Äxte", "hasChildren": True},
            ],
            "tops": [S],
            "top": S,
        },
    }
    other_top = get(client, "tuned/hierarchy", uri=f"{S}t3")["broaderTransitive"][f"{S}t5"]
    assert other_top == {
        "uri": f"{S}t5",
        "top": S,
        "tops": [S],
        "prefLabel": "2-man saws?",
        "hasChildren": False,
    }


def test_groups(client):
    assert get(client, "shed/groups")["groups"] == [
        {"uri": f"{S}g2", "prefLabel": "cutting", "hasMembers": True, "childGroups": [f"{S}g3"]},
        {"uri": f"{S}g3", "prefLabel": "Edges", "hasMembers": False},
        {
            "uri": f"{S}g1",
            "prefLabel": "Sawmill",
            "hasMembers": True,
            "childGroups": [f"{S}g2"],
            "notation": "G",
        },
    ]
    assert get(client, "tuned/groups", lang="de")["groups"] == get(client, "tuned/groups")["groups"]
    members = get(client, "shed/groupMembers", uri="g1")["members"]
    assert [(m["prefLabel"], m["isSuper"], m["hasMembers"]) for m in members] == [
        ("bow saws", False, False),
        ("cutting", True, True),
        ("saws", False, False),
    ]
    assert sorted(members[1]["type"]) == ["isothes:ConceptGroup", "skos:Collection"]
    assert len(get(client, "tuned/groupMembers", uri=f"{S}g1")["members"]) == 4


def test_the_alphabetical_index(client):
    def entries(letter, vocid="shed", **parameters):
        rows = get(client, f"{vocid}/index/{letter}", **parameters)["indexConcepts"]
        return [row.get("altLabel", row["prefLabel"]) for row in rows]

    assert get(client, "shed/index/")["indexLetters"] == ["A", "B", "E", "H", "S", "T", "!*", "0-9"]
    assert get(client, "shed/index/", lang="de")["indexLetters"] == ["Ä", "G", "S"]
    assert entries("s") == entries("S") == ["sawing gear", "saws"]
    assert (entries("0-9"), entries("!*"), entries("H")) == (["2-man saws?"], ["[pit] saws"], [])
    assert entries("H", "tuned") == ["handsaws"]
    assert entries("*", limit=2, offset=2) == ["Axes", "bow saws"]
    assert get(client, "tuned/index/S")["indexConcepts"][0] == {
        "uri": f"{S}t2",
        "localname": "t2",
        "prefLabel": "saws",
        "lang": "en",
        "altLabel": "sawing gear",
        "qualifier": "S1",
    }


def test_new_and_modified(client):
    def listed(route, **parameters):
        return [(e["prefLabel"], e["date"]) for e in get(client, route, **parameters)["changeList"]]

    assert listed("shed/new") == [
        ("bow saws", "2021-04-01T00:00:00+0000"),
        ("equipment", "2021-03-04T00:00:00+0000"),
        ("saws", "2021-03-20T00:00:00+0000"),
    ]
    assert listed("shed/new", limit=1, offset=1) == [("equipment", "2021-03-04T00:00:00+0000")]
    assert listed("shed/modified") == [("saws", "2022-01-05T10:30:00+0000")]
    assert get(client, "tuned/new")["changeList"][0] == {
        "uri": f"{S}old",
        "prefLabel": "handsaws",
        "date": "2023-06-07T00:00:00+0000",
        "replacedBy": f"{S}t2",
        "replacingLabel": "saws",
    }


def test_statistics(client):
    assert body(client, "shed/vocabularyStatistics") == {
        "uri": "",
        "id": "shed",
        "title": "The shed",
        "concepts": {
            "class": f"{SKOS}Concept",
            "label": "Concept",
            "count": 6,
            "deprecatedCount": 1,
        },
        "subTypes": [{"type": f"{S}Tool", "label": "Tool", "count": 1, "deprecatedCount": 0}],
        "conceptGroups": {
            "class": f"{SKOS}Collection",
            "label": "Collection",
            "count": 3,
            "deprecatedCount": 0,
        },
    }
    german, english, _ = get(client, "shed/labelStatistics")["languages"]
    assert (german["language"], german["literal"], german["properties"][0]["labels"]) == (
        "de",
        "German",
        3,
    )
    assert english["properties"] == [
        {"property": "skos:prefLabel", "labels": 6},
        {"property": "skos:altLabel", "labels": 3},
        {"property": "skos:hiddenLabel", "labels": 1},
    ]


def test_mappings(client):
    found = get(client, "shed/mappings", uri=f"{S}t2", lang="de", clang="en")
    on_site, outside = found["mappings"]
    assert on_site == {
        "uri": f"{S}t2",
        "type": ["skos:closeMatch"],
        "typeLabel": on_site["typeLabel"],
        "from": {"memberSet": [{"uri": f"{S}t2"}]},
        "fromScheme": {"uri": S},
        "to": {"memberSet": [{"uri": f"{Y}1", "notation": "Y1", "prefLabel": {"en": "sawhorses"}}]},
        "toScheme": {"uri": "http://example.org/yard/"},
        "prefLabel": "sawhorses",
        "lang": "en",
        "notation": "Y1",
        "hrefLink": "yard/de/page/1?clang=en",
        "vocabName": "Yard",
    }
    english = get(client, "shed/mappings", uri=f"{S}t2")["mappings"][0]
    assert english["typeLabel"] == "Close match" != on_site["typeLabel"]
    assert "sawhorses" in client.get(f"/{on_site['hrefLink']}", follow_redirects=True).text
    told = [outside[key] for key in ("prefLabel", "lang", "notation", "vocabName")]
    assert told == ["http://other.example/saw", "", None, "other.example"]
    assert json.loads(found["graph"]) == get(
        client, "shed/data", uri=f"{S}t2", format="application/json"
    )


def test_data_as_json(client):
    assert get(client, "shed/data", uri=f"{S}t5", format="application/json")["graph"][1] == {
        "uri": f"{S}t5",
        "type": "skos:Concept",
        "prefLabel": {"lang": "en", "value": "2-man saws?"},
        "altLabel": {"lang": "en", "value": "[pit] saws"},
        "skos:topConceptOf": {"uri": S},
    }
    nodes = {
        n["uri"]: n
        for n in get(client, "data", uri=f"{S}t2", format="application/ld+json")["graph"]
    }
    assert nodes[f"{S}t2"]["dct:created"] == {"type": str(rdflib.XSD.date), "value": "2021-03-20"}
    assert nodes[f"{S}t1"] == {
        "uri": f"{S}t1",
        "type": "skos:Concept",
        "narrower": {"uri": f"{S}t2"},
        "prefLabel": [{"lang": "de", "value": "Geräte"}, {"lang": "en", "value": "equipment"}],
    }
    assert nodes[f"{S}g1"]["prefLabel"]["value"] == "Sawmill" and f"{S}xl" in nodes
    assert f"{S}old" not in nodes


def test_data_is_one_graph_in_every_format(client):
    def fetched(accept):
        return client.get(
            "/rest/v1/shed/data", query_string={"uri": f"{S}t2"}, headers={"Accept": accept}
        )

    assert fetched("*/*").mimetype == "application/rdf+xml"
    xml = parsing.parse(fetched("*/*").data, "rdf")
    assert (rdflib.URIRef(f"{S}t2"), rdflib.SKOS.notation, rdflib.Literal("S1")) in xml
    assert set(xml) == set(parsing.parse(fetched("text/turtle").data, "ttl"))
    assert set(xml) == set(parsing.parse(fetched("application/json").data, "jsonld"))


@pytest.mark.parametrize(
    ("address", "text"),
    [
        ("vocabularies", "400 Bad Request : lang parameter missing"),
        ("types?lang=", "400 Bad Request : lang parameter missing"),
        ("search?parent=", "400 Bad Request : query parameter missing"),
        ("shed/lookup", "400 Bad Request : label parameter missing"),
        ("shed/label", "400 Bad Request : uri parameter missing"),
        ("shed/mappings", "400 Bad Request : uri parameter missing"),
        ("data", "400 Bad Request : uri parameter missing"),
        ("search?query=a&maxhits=-1", "400 Bad Request : maxhits parameter is invalid"),
        ("search?query=a&offset=x", "400 Bad Request : offset parameter is invalid"),
        (f"search?query={'a' * 501}", "400 Bad Request : query parameter has over 500 characters"),
        (f"shed/broaderTransitive?uri={S}t1&limit=-1", "400 Bad Request : Invalid limit parameter"),
        ("none/search?query=a", "404 Not Found : Vocabulary id 'none' not found."),
        ("search?query=a&vocab=none", "404 Not Found : Vocabulary id 'none' not found."),
        ("shed/broader", "404 Not Found : Could not find concept <>"),
        (f"shed/children?uri={S}g1", f"404 Not Found : Could not find concept <{S}g1>"),
        ("label?uri=a b>", "404 Not Found : Could not find concept <a b>>"),
        (f"shed/groupMembers?uri={S}g3", f"404 Not Found : Could not find group <{S}g3>"),
        ("shed/lookup?label=<b>", "404 Not Found : Could not find label '<b>'"),
        ("shed/data?uri=urn:x", "404 Bad Request : no concept found with given uri"),
        ("shed/mappings?uri=urn:x", "404 Bad Request : no concept found with given uri"),
        ("shed/index", "404 Not Found"),
        ("shed/?version=9", "404 Not Found : Version '9' of vocabulary 'shed' not found."),
        (
            f"data?uri={S}t1&format=text/html",
            "406 Not Acceptable : Unsupported format. Supported MIME types are: application/rdf+xml text/turtle application/ld+json application/json application/marcxml+xml",
        ),
    ],
)
def test_errors(client, address, text):
    response = client.get(f"/rest/v1/{address}", headers={"Accept": "text/html"})
    assert (response.status_code, response.text) == (int(text[:3]), text)
    assert response.content_type == "text/plain; charset=utf-8"
    assert response.headers["Access-Control-Allow-Origin"] == "*"


def test_media_types_and_callbacks(client):
    address = "/rest/v1/shed/topConcepts"
    plain = client.get(address, headers={"Accept": "text/turtle", "Accept-Language": "de"})
    linked = client.get(address, headers={"Accept": "application/ld+json"})
    assert (plain.content_type, linked.mimetype) == (
        "application/json; charset=utf-8",
        "application/ld+json",
    )
    assert plain.data == linked.data and "Accept" in plain.vary
    wrapped = client.get(f"{address}?callback=app.show")
    assert (wrapped.text, wrapped.mimetype) == (
        f"app.show({plain.text});",
        "application/javascript",
    )
    assert client.get(f"{address}?callback=alert(1)").status_code == 400
    moved = client.get("/rest/v1/shed?lang=de")
    assert (moved.status_code, moved.location) == (302, "/rest/v1/shed/?lang=de")


def test_contexts_turn_answers_into_rdf(client):
    graph = parsing.parse(client.get(f"/rest/v1/shed/broaderTransitive?uri={S}t3").data, "jsonld")
    assert graph.value(rdflib.URIRef(f"{S}t2"), rdflib.SKOS.broader) == rdflib.URIRef(f"{S}t1")
    assert graph.value(rdflib.URIRef(f"{S}t1"), rdflib.SKOS.prefLabel) == rdflib.Literal(
        "equipment", "en"
    )
    assert get(client, "shed/")["@context"]["@base"] == "http://localhost/rest/v1/shed/"
    assert "@language" not in get(client, "shed/search", query="a")["@context"]


def test_every_route_takes_a_version(tmp_path):
    client = client_of(
        site_of(
            tmp_path,
            ':a a skos:Concept ; skos:prefLabel "old"@en .',
            ':a a skos:Concept ; skos:prefLabel "new"@en .',
        )
    )
    for version, label in (("", "new"), ("1", "old")):
        assert get(client, "label", uri=f"{EX}a", version=version)["prefLabel"] == label
        assert matched(
            client, "search", query="*e*" if label == "new" else "o*", version=version
        ) == [label]
        assert get(client, "voc/topConcepts", version=version)["topconcepts"][0]["label"] == label
        download = client.get(
            f"/rest/v1/voc/data?format=text/turtle&version={version}", follow_redirects=True
        )
        assert f'"{label}"@en' in download.text and download.history[0].status_code == 302
    assert client.get("/rest/v1/search?query=a&version=3").status_code == 404


@pytest.mark.parametrize("mount", ["/rest", "/rest/v1", "/entity"])
def test_a_dataset_stays_where_it_is_mounted(tmp_path, mount):
    turtle = f':search skos:prefLabel "A" . <{EX}v1/search> skos:prefLabel "B" .'
    client = client_of(site_of(tmp_path, turtle, config=f'[datasets.voc]\npath = "{mount}"'))
    for path in ("", "/search", "/v1/search"):
        assert client.get(mount + path).location.startswith(f"{mount}/version/latest{path}/about")
    assert get(client, "vocabularies", lang="en")["vocabularies"][0]["id"] == "voc"


def test_a_store_that_fails(oxigraph, tmp_path):
    load(oxigraph, "urn:api:failing", SHED)
    with Relay(oxigraph.endpoint) as relay:
        config = f'[datasets.shed]\nendpoint = "{relay.url}"\nnamespace = "{S}"\ngraph = "urn:api:failing"'
        (tmp_path / "lodserver.toml").write_text(config)
        client = client_of(tmp_path)
        relay.fault = lambda _: (500, b"broken")
        response = client.get("/rest/v1/shed/search?query=a*")
    assert (response.status_code, response.text[:7]) == (500, "ERROR: ")
    assert relay.url not in response.text


def test_large_answers_are_bounded(tmp_path, monkeypatch):
    for module in ("vocabulary", "search", "lists"):
        monkeypatch.setattr(f"lodserver.skosmos.{module}.MAX_ROWS", 20)
    client = client_of(
        site_of(tmp_path, " ".join(f':c{n} skos:prefLabel "c{n:02}"@en .' for n in range(30)))
    )
    for route in ("search?query=c*", "index/C?"):
        refused = client.get(f"/rest/v1/voc/{route}")
        assert refused.status_code == 400 and "over 20" in refused.text
        assert "c04" in client.get(f"/rest/v1/voc/{route}&maxhits=5&limit=5").text


def test_search_agrees_with_a_plain_scan_of_a_real_thesaurus(stw, stw_site):
    source = parsing.source(max(stw_site.glob("data/archive/stw/9.18*/files/*")))
    in_use = set(source.subjects(rdflib.RDF.type, rdflib.SKOS.Concept)) - set(
        source.subjects(rdflib.OWL.deprecated)
    )
    kinds = (rdflib.SKOS.prefLabel, rdflib.SKOS.altLabel, rdflib.SKOS.hiddenLabel)
    labels = [
        str(label)
        for concept in in_use
        for kind in kinds
        for label in source.objects(concept, kind)
    ]
    expected = sorted(
        (label for label in labels if label.lower().endswith("politik")), key=str.lower
    )
    assert len(expected) > 100
    assert [x.lower() for x in matched(stw, "stw/search", query="*POLITIK")] == [
        x.lower() for x in expected
    ]
