"""Groups and arrays in the tree and on pages, and the further terms of standards."""

from lodserver import api
from tests.parsing import page_at, tree
from tests.support import EX, case, client_of, run, site_of

ISO = "@prefix iso: <http://purl.org/iso25964/skos-thes#> ."


def published(name, site):
    run("publish", case(name), "--site", site, "--dataset", "voc")
    return client_of(site)


def test_a_member_stands_below_its_parent(tmp_path):
    client = published("hierarchy-within-a-group", tmp_path)
    collections, base = "/o17/version/latest/collections", "http://example.org/o17/"
    assert tree(client, collections, branch=f"{base}m") == ["Schools", "Teachers"]
    whole = ["1 Education", "1.1 Institutions", "Schools", "Primary schools", "Teachers"]
    assert tree(client, collections, uri=f"{base}p") == whole
    assert page_at(client, "/o17/m").row("Member of") == ["1 Education"]


def test_a_group_has_its_members_once_and_nothing_else(tmp_path):
    turtle = " ".join(f':{name} a skos:Concept ; skos:prefLabel "{name}"@en .' for name in "abcdef")
    turtle += """:c skos:broader :a, :b . :d skos:broader :a . :e skos:broader :f . :f skos:broader :e .
        :g a skos:Collection ; skos:prefLabel "G"@en ; skos:member :a, :b, :c, :e, :f ."""
    client, collections = client_of(site_of(tmp_path, turtle)), "/v/version/latest/collections"
    assert tree(client, collections, uri=f"{EX}c") == ["G", "a", "c", "b", "f"]
    assert tree(client, collections, branch=f"{EX}a", scheme=f"{EX}g") == ["c"]
    assert tree(client, collections, branch=f"{EX}f", scheme=f"{EX}g") == ["e"]


def test_arrays_are_kept_apart_from_groups(tmp_path):
    turtle = """:a a skos:Concept . :g a skos:Collection ; skos:prefLabel "G"@en ; skos:member :a .
        :r a iso:ThesaurusArray ; skos:prefLabel "R"@en ; skos:member :a ."""
    page = page_at(client_of(site_of(tmp_path, ISO + turtle)), "/v/a")
    assert (page.row("Member of"), page.row("In the array")) == (["G"], ["R"])


def test_more_standard_terms(tmp_path):
    client = published("more-standard-terms", tmp_path)
    assert page_at(client, "/r/old").texts("h1") == ["Garden sheds"]
    with api.open_site(tmp_path) as site:
        release = site.release()
        for text, name in {
            "Garden sheds": "acro",
            "GHS": "acro",
            "Serres": "acro",
            "Hothouses": "acro",
            "T-77": "tools",
        }.items():
            assert release.search(text)[0].iri == f"http://example.org/r/{name}"
        assert release.concept("saws").narrower == ["http://example.org/r/bow"]
    opened = tree(client, "/r/version/latest/tree", uri="http://example.org/r/bow")
    assert opened[:4] == ["T-77 Tools", "Saws", "saws by blade", "Bow saws"]
    assert opened.count("Bow saws") == 1
    opened = tree(client, "/r/version/latest/tree", uri="http://example.org/r/chisels")
    assert opened[-3:] == ["Objects facet", "<tools by use>", "Chisels"]


def test_kinds_of_related_keep_their_names(tmp_path):
    turtle = """:a a skos:Concept ; skos:prefLabel "A"@en ; dct:abstract "On rivers."@en ;
        <http://rdf-vocabulary.ddialliance.org/xkos#causes> :b . :b a skos:Concept ; skos:prefLabel "B"@en ."""
    site = site_of(tmp_path, turtle)
    assert page_at(client_of(site), "/v/a").row("Causes") == ["B"]
    with api.open_site(site) as opened:
        assert opened.release().concept("b").related == [f"{EX}a"]
        assert opened.release().concept("a").notes == {"en": ["On rivers."]}
