"""What a release borrows from other vocabularies is a link, and none of its own terms."""

import pytest

from lodserver import api
from tests.parsing import page_at, tree
from tests.quality.support import findings
from tests.support import case, client_of, run, shared, site_of, turtle_file

OWN = ':a a skos:Concept ; skos:prefLabel "Felt"@en ; skos:inScheme : .'
BORROWED = """<http://other.example/{0}> a skos:Concept ; skos:prefLabel "Other {0}"@en ;
    skos:inScheme <http://other.example/> ."""


def published(file, site):
    printed = run("publish", file, "--site", site, "--dataset", "voc").output
    return printed, client_of(site)


def test_a_parent_elsewhere_is_a_link(tmp_path):
    printed, client = published(case("foreign-parent"), tmp_path)
    assert "1 concept in use" in printed
    assert findings(case("foreign-parent")) == {}
    assert tree(client, "/cloth/version/latest/tree") == ["felt"]
    page = page_at(client, "/cloth/1")
    assert page.row("Broader") == ["other.example.net:300"]
    assert page_at(client, page.link("other.example.net:300")).row("Narrower") == ["felt"]


def test_more_may_be_borrowed_than_is_owned(tmp_path):
    chain = ":a skos:broader <http://other.example/1> ; skos:exactMatch <http://other.example/3> ."
    chain += "<http://other.example/1> skos:broader <http://other.example/2> ."
    client = client_of(site_of(tmp_path, OWN + chain + "".join(map(BORROWED.format, "123"))))
    assert tree(client, "/v/version/latest/tree") == ["Felt"]
    assert page_at(client, "/v/a").row("Broader") == ["Other 1"]
    assert "Other" not in "".join(page_at(client, "/v/version/latest/index").texts("main//li"))
    assert client.get("/v/version/latest/index?letter=O").status_code == 404


@pytest.mark.parametrize(
    "more",
    [
        '<http://other.example/b> a skos:Concept ; skos:prefLabel "B"@en ; skos:inScheme : ; skos:narrower :a .',
        '<http://other.example/b> a skos:Concept ; skos:prefLabel "B"@en ; skos:broader :a .',
        '<http://other.example/b> a skos:Concept ; skos:prefLabel "B"@en .',
        '<http://example.org/theme/b> a skos:Concept ; skos:prefLabel "B"@en ; skos:narrower :a .',
    ],
)
def test_its_own_concepts_may_lie_outside_its_namespace(tmp_path, more):
    file = turtle_file(tmp_path, f": a skos:ConceptScheme . {OWN} {more}")
    printed = run(
        "publish", file, "--site", tmp_path, "--namespace", "http://example.org/v/"
    ).output
    assert "2 concepts in use" in printed


def test_a_new_parent_elsewhere_is_not_added(tmp_path):
    new = ':b a skos:Concept ; skos:prefLabel "B"@en ; skos:broader <http://other.example/1> .'
    site = site_of(tmp_path, OWN, OWN + new + BORROWED.format(1))
    files = [tmp_path / f"voc-{number}.ttl" for number in (1, 2)]
    assert len(api.diff(*files).comparison.reports["added"]) == 1
    assert "1 added, 0 deprecated, 0 deleted" in page_at(client_of(site), "/v/version").texts("td")


def test_borrowed_classes(tmp_path):
    printed, client = published(case("borrowed-classes"), tmp_path)
    assert "1 class in use" in printed
    assert tree(client, "/obo/version/latest/tree/classes") == ["pot"]
    assert page_at(client, "/obo/POT_1").row("Subclass of") == ["UP:3"]
    assert {"UP:1", "UP:2", "UP:3"} <= set(page_at(client, "/obo/pot.owl").texts("a"))


@pytest.mark.parametrize(
    ("file", "counted"),
    [
        ("unversioned/silknow.ttl", "666 concepts in use"),
        ("obo-and-modules/duo.owl", "35 classes in use"),
        ("physh/physh-2.7.0.ttl", "3,917 concepts in use"),
    ],
)
def test_real_files(tmp_path, file, counted):
    assert counted in run("publish", shared(f"data/{file}"), "--site", tmp_path, "--dry-run").output


def test_no_false_errors_in_a_real_thesaurus():
    assert (
        "missing-label"
        not in run(
            "check", shared("data/unversioned/silknow.ttl"), "--format", "json", status=1
        ).stdout
    )
