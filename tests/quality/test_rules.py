"""A publisher's own rules."""

import pytest

from tests.quality.support import concepts, findings, rule
from tests.support import EX, ROOT, run, shared, vocabulary

STW_RULES = ROOT / "config/stw/rules"
ABOVE = "?other skos:broader ?one"
STW_LIKE = """
@prefix zbwext: <http://zbw.eu/namespaces/zbw-extensions/> .
:d a zbwext:Descriptor ; skos:prefLabel "Money"@en .
:t a zbwext:Thsys ; skos:prefLabel "V Economics"@en .
"""


@pytest.fixture
def pair(tmp_path):
    return vocabulary(tmp_path, concepts("ab") + ":b skos:broader :a .")


@pytest.mark.parametrize(("kind", "status"), [("Error", 1), ("Warning", 0)])
def test_the_list_fills_the_brackets(tmp_path, pair, kind, status):
    rules = rule(tmp_path / "rules", ABOVE, kind=kind, message='"[2] under [1], [3]."')
    output = run("check", pair, "--rules", rules, status=status).stdout
    assert f"{kind}: Rule own: 1\n  Label b <{EX}b> under Label a <{EX}a>, [3].\n" in output


def test_a_rule_that_matches_nothing_finds_nothing(tmp_path, pair):
    assert findings(pair, "--rules", rule(tmp_path / "rules", "?one :customerService ?other")) == {}


def test_a_rule_is_not_taken_for_the_check_of_its_name(tmp_path, pair):
    rules = rule(tmp_path / "rules", ABOVE, "orphan.rq", "Warning")
    assert list(findings(pair, "--rules", rules)) == ["rule:orphan"]


def test_of_several_messages_the_english_one_is_shown(tmp_path, pair):
    rules = rule(tmp_path / "rules", ABOVE, message='"Falsch"@de, "Wrong"@en, "Faux"@fr')
    assert findings(pair, "--rules", rules, status=1)["rule:own"][0]["message"] == "Wrong"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_rule_saved_on_windows(tmp_path, pair, encoding):
    file = rule(tmp_path / "rules", ABOVE, "OWN.RQ", message='"Größe"') / "OWN.RQ"
    file.write_text(file.read_text(), encoding=encoding, newline="\r\n")
    assert findings(pair, "--rules", file.parent, status=1)["rule:OWN"][0]["message"] == "Größe"


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("CONSTRUCT {\n?s ?p", "error at 2:"),
        ("SELECT * { ?s ?p ?o }", "must be a CONSTRUCT query"),
        ("CONSTRUCT WHERE { ?s skos:broader ?o }", "no node of a class named Error or Warning"),
        ("CONSTRUCT { ?s ?p ?o } { SERVICE <urn:x:none> { ?s ?p ?o } }", "may not use SERVICE"),
    ],
)
def test_a_faulty_rule_is_named(tmp_path, pair, query, cause):
    (tmp_path / "bad.rq").write_text(query)
    message = run("check", pair, "--rules", tmp_path, status=1).stderr
    assert "bad.rq: " in message
    assert cause in message


def test_a_folder_without_rules_is_bad_usage(tmp_path, pair):
    assert "holds no rules" in run("check", pair, "--rules", tmp_path, status=2).stderr


@pytest.mark.parametrize(
    "link",
    [":d skos:narrower :t .", ":t skos:broader :d .", ":d skos:narrower :t . :t skos:broader :d ."],
)
def test_the_stw_rule_finds_a_category_below_a_descriptor(tmp_path, link):
    found = findings(vocabulary(tmp_path, STW_LIKE + link), "--rules", STW_RULES, status=1)
    assert [one["message"] for one in found["rule:descriptor-above-category"]] == [
        f"Descriptor Money <{EX}d> has narrower Thsys V Economics <{EX}t>."
    ]


def test_stw_keeps_its_rule_and_has_no_fault_but_spaces():
    found = findings(shared("data/stw/stw-9.18.ttl"), "--rules", STW_RULES)
    assert list(found) == ["stray-space"]
    assert " Modern Monetary Theory" in [one["implicated"][1] for one in found["stray-space"]]
