"""The table of roles, the publisher's own, and the commands that go by them."""

import json
import re

import pytest

from lodserver.rdf.model.roles import ROLES
from tests.link.support import short_triples, table
from tests.parsing import page_at, tree
from tests.quality.support import findings
from tests.support import EX, ROOT, case, client_of, run, shared, site_of, turtle_file, vocabulary

OWN = """:a a :Heading ; :called "Apples"@en ; :under :f . :f a :Heading ; :called "Fruit"@en .
    :p a :Heading ; :called "Pomes"@en ; :ended "2020" ."""
CONFIG = f"""[roles]
concept = ["{EX}Heading"]
preferred_label = ["{EX}called"]
parent = ["{EX}under"]
retired = ["{EX}ended"]
"""


def test_the_manual_names_every_role():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/vocabularies.md").read_text()))
    assert set(ROLES) - named == set()


def test_every_command_goes_by_the_publishers_roles(tmp_path):
    site = site_of(tmp_path, OWN, OWN.replace("Apples", "Apple"), config=CONFIG)
    client = client_of(site)
    assert tree(client, "/v/version/2/tree", uri=f"{EX}a") == ["Fruit", "Apple"]
    assert page_at(client, "/v/version/2").row("Concepts") == ["2 in use, 1 deprecated"]
    files = [tmp_path / f"voc-{n}.ttl" for n in (1, 2)]
    on_the_web = client.get("/v/version/1/delta/2/changes.json").json
    assert on_the_web == json.loads(run("diff", *files, "--site", site, "--format", "json").stdout)
    assert on_the_web["changed_pref_labels"][0]["new"] == "Apple"
    loop = vocabulary(tmp_path, OWN + ":f :under :a .", "3")
    assert list(findings(loop, "--site", site, status=1)) == ["loop"]
    assert "A loop in the hierarchy" in run("publish", loop, "--site", site).stderr
    run("formalize", files[0], "--site", site, "--write-classes", tmp_path / "classes.csv")
    assert len(table(tmp_path / "classes.csv")) == 2
    target = turtle_file(tmp_path, '<http://example.com/fruit> :called "Fruit"@en .')
    run("align", files[0], target, "--site", site, "-o", tmp_path / "links.ttl")
    assert ("f", "closeMatch", "fruit") in short_triples(tmp_path / "links.ttl")


def test_roles_that_are_set_later_apply_after_a_rebuild(tmp_path):
    site = site_of(tmp_path, OWN)
    (site / "lodserver.toml").write_text(CONFIG)
    run("rebuild", "--site", site)
    assert page_at(client_of(site), "/v/a").row("Broader") == ["Fruit"]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (f'parents = ["{EX}under"]', "Did you mean 'parent'?"),
        ('parent = ["ex:under"]', "full IRIs"),
        (f'parent = "{EX}under"', "must be a list"),
        (f'parent = ["{EX}x"]\nchild = ["{EX}x"]', "Keep one"),
    ],
)
def test_mistakes_in_roles(tmp_path, line, advice):
    (tmp_path / "lodserver.toml").write_text(f"[roles]\n{line}")
    assert advice in run("publish", case("tools"), "--site", tmp_path, status=1).stderr


def test_a_guessed_role_is_said(tmp_path):
    said = run(
        "publish", shared("data/physh/physh-2.7.0.ttl"), "--site", tmp_path, "--dry-run"
    ).stdout
    assert "core#deprecated> has the role 'retired', going by its name" in said
    assert "3,917 concepts in use, 8 deprecated" in said


def test_other_standards_are_not_held_to_the_conditions_of_skos(tmp_path):
    turtle = """: a schema:DefinedTermSet, skos:Collection . :a a schema:DefinedTerm ; schema:name "A" .
        :b a skos:Concept ; skos:prefLabel "B" ; skos:altLabel "" ; skos:hiddenLabel "" ."""
    assert findings(turtle_file(tmp_path, turtle)) == {}
    assert findings(case("mads-only-authorities")) == findings(case("untyped-child-2")) == {}


def test_align_reads_other_standards_and_tables(tmp_path):
    (target := tmp_path / "target.csv").write_text("id,prefLabel@en\nt,Tapestry\n")
    options = ["--namespace", "http://example.com/", "-o", tmp_path / "links.ttl"]
    run("align", case("mads-only-authorities"), target, *options)
    assert ("c2", "closeMatch", "t") in short_triples(tmp_path / "links.ttl")


def test_guide_terms_that_are_collections_stand_above_their_concepts(tmp_path):
    gvp = "http://vocab.getty.edu/ontology#"
    turtle = f""":facet a <{gvp}Facet> ; skos:prefLabel "Objects"@en .
        :guide a <{gvp}GuideTerm> ; skos:prefLabel "by form"@en ; <{gvp}broader> :facet .
        :cup a <{gvp}Concept> ; skos:prefLabel "cups"@en ; <{gvp}broader> :guide ."""
    client = client_of(site_of(tmp_path, turtle))
    assert tree(client, "/v/version/1/tree", uri=f"{EX}cup") == ["Objects", "by form", "cups"]


def test_notes_that_lead_to_each_other_end(tmp_path):
    turtle = """:a a skos:Concept ; skos:note :n1 . :b a skos:Concept ; skos:note :n1 ; skos:example :n1, :book .
        :n1 rdf:value "One" ; skos:note :n2 . :n2 rdf:value "Two" ; skos:note :n1 . :book dct:title "A book" ."""
    page = page_at(client_of(site_of(tmp_path, turtle)), "/v/b")
    assert page.row("Note") == ["OneNoteTwoNoteOne"]
    assert page.link("A book") == "/v/version/latest/book/about.en.html"


def test_the_eu_currencies(built):
    client = client_of(built("eu", [shared("data/other-vocabularies/eu-currencies.rdf")]))
    start = "/resource/authority/currency"
    assert len(tree(client, f"{start}/version/latest/tree")) == 181
    page = page_at(client, f"{start}/AUD")
    assert page.texts("h1") == ["AUD Australian dollar"]
    assert page.row("Notation")[0].startswith("036")
    assert page_at(client, f"{start}/version/latest/search", q="036").texts("main//li//a") == [
        "AUD Australian dollar"
    ]
    assert "Items" not in page.texts("nav/a")
