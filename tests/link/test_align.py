import bz2
import csv
import gzip
import json
import lzma
import re

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from lodserver.sample import RELEASES
from tests.link.support import local, save, short_triples, table
from tests.support import EX, PREFIXES, client_of, run, vocabulary

T = "http://target.example/t/"
LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
SOURCE = """
:pea skos:prefLabel "Pea"@en, "Erbse"@de .
:kale skos:prefLabel "Kale"@en, "Grünkohl"@de .
:fruit skos:prefLabel "Tropical fruit"@en ; skos:altLabel "Pineapple"@en .
:sea skos:prefLabel "Ocean"@en, "Meer"@de .
:bank skos:prefLabel "Bank"@en .
:gift skos:prefLabel "Gift"@de .
"""
TARGET = """
t:pea rdfs:label "pea"@en, "ERBSE"@de .
t:kale rdfs:label "kale"@en-GB .
t:pineapple rdfs:label "pineapple"@en .
t:ocean rdfs:label "ocean"@en . t:sea rdfs:label "Meer"@de .
t:bank1 rdfs:label "bank"@en . t:bank2 rdfs:label "bank"@en .
t:present rdfs:label "gift"@en .
"""
PROPOSED = {("pea", "exactMatch", "pea"), ("kale", "closeMatch", "kale")}


class Folder:
    def __init__(self, path):
        self.path = path
        self.output, self.review = path / "links.ttl", path / "links-review.csv"
        self.sssom = path / "links.sssom.tsv"

    def align(self, *options, source=SOURCE, target=TARGET, status=0):
        if isinstance(target, str):
            head = f"@prefix t: <{T}> . @prefix dbo: <http://dbpedia.org/ontology/> ."
            target = self.file("target.ttl", (PREFIXES + head + target).encode())
        source = vocabulary(self.path, source)
        return run("align", source, target, "-o", self.output, *options, status=status)

    def file(self, name, data):
        (self.path / name).write_bytes(data)
        return self.path / name

    def mappings(self):
        return short_triples(self.output)

    def outcomes(self):
        return {(local(r["source"]), local(r["target"])): r["outcome"] for r in table(self.review)}

    def decide(self, decisions, **saving):
        rows = [r | {"decision": decisions.get(local(r["target"]), "")} for r in table(self.review)]
        save(self.review, rows, **saving)

    def sssom_rows(self):
        lines = self.sssom.read_text().splitlines(keepends=True)
        return list(csv.DictReader((s for s in lines if s[0] != "#"), delimiter="\t"))

    def contents(self):
        return [path.read_bytes() for path in (self.output, self.review, self.sssom)]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def test_each_outcome_is_counted_and_only_agreement_is_proposed(folder):
    printed = folder.align().stdout
    assert folder.mappings() == PROPOSED
    assert folder.outcomes() == {
        ("pea", "pea"): "exact match",
        ("kale", "kale"): "close match",
        ("fruit", "pineapple"): "alternative label",
        ("sea", "ocean"): "languages disagree",
        ("sea", "sea"): "languages disagree",
        ("bank", "bank1"): "several targets",
        ("bank", "bank2"): "several targets",
    }
    for outcome in {*folder.outcomes().values(), "no match"}:
        assert re.search(rf"^{outcome} +1\b", printed, re.MULTILINE)


@pytest.mark.parametrize(
    ("ours", "theirs", "outcome"),
    [
        ('"E-mail"@en', '"email"@en', "close match"),
        ('"Möhre"@de', '"Moehre"@de', "close match"),
        ('"Café"@fr', '"cafe\u0301"@fr', "close match"),
        ('"Berries"@en, "Beeren"@de', '"berry"@en, "Beere"@de', "exact match"),
        ('"Pea"@en-GB, "Pea"@en-US', '"pea"@en', "close match"),
        ('"Oslo"@en, "Oslo"@de', '"Oslo"@mul', "close match"),
        ('"Pea"', '"pea"@en, "pea"@de', "close match"),
        ('"Mercury"@en', '"Mercury (planet)"@en', "similar label"),
        ('"Mercury"@en, "Merkur"@de', '"Mercury (planet)"@en, "Merkur (Planet)"@de', "close match"),
        ('"Mercury (metal)"@en', '"Mercury (planet)"@en', None),
        ('"Organ"@en', '"organization"@en', None),
        ('"Accounts"@en', '"accounting"@en', None),
        ('"Electrons"@en', '"Electronics"@en', None),
        ('"Pensions"@en', '"Pensioners"@en', None),
        ('"Engines"@en', '"Engineers"@en', None),
        ('"Organs"@en', '"Organisms"@en', None),
        ('"Elektron"@de', '"Elektronik"@de', None),
        ('"Fisch"@de', '"Fischer"@de', None),
        ('"Polynesien"@de', '"Polynesier"@de', None),
        ('"libro"@es', '"libra"@es', None),
        ('"Wälder"@de, "journaux"@fr', '"Wald"@de, "journal"@fr', "exact match"),
        ('"Kinder"@de, "taxes"@en', '"Kind"@de, "tax"@en', "exact match"),
        ('"Öffentliche Güter"@de', '"öffentliches Gut"@de', "close match"),
        ('"Labour markets"@en', '"labor market"@en', "close match"),
        ('"Einkommenssteuer"@de', '"Einkommensteuer"@de', "close match"),
        ('"Mourning"@en', '"morning"@en', None),
        ('"AIDS"@en', '"aid"@en', None),
        ('"Web 2.0"@en', '"Web 20"@en', None),
        ('"C++"@en', '"C"@en', None),
    ],
)
def test_how_labels_compare(folder, ours, theirs, outcome):
    folder.align(source=f":a skos:prefLabel {ours} .", target=f"t:a rdfs:label {theirs} .")
    assert folder.outcomes().get(("a", "a")) == outcome


def test_concepts_with_one_target_go_to_review(folder):
    source = ':a skos:prefLabel "Costing"@en . :b skos:prefLabel "Kalkulation"@de .'
    target = 't:x rdfs:label "costing"@en, "Kalkulation"@de .'
    folder.align(source=source, target=target)
    assert folder.mappings() == set()
    assert folder.outcomes() == {("a", "x"): "several concepts", ("b", "x"): "several concepts"}
    folder.align(
        source=source + ':c skos:prefLabel "Costing"@en, "Kalkulation"@de .', target=target
    )
    assert folder.mappings() == set()
    assert folder.outcomes()["c", "x"] == "several concepts"


@pytest.mark.parametrize(
    ("source", "target", "winner"),
    [
        ('"Bank"@en, "Ufer"@de', 't:a rdfs:label "bank"@en, "Ufer"@de . t:b rdfs:label "bank"@en .', "exactMatch"),
        ('"Banks"@en, "Ufer"@de', 't:a rdfs:label "bank"@en, "Ufer"@de . t:b rdfs:label "banks"@en .', "exactMatch"),
        ('"Glasses"@en', 't:a rdfs:label "glasses"@en . t:b rdfs:label "glass"@en .', "closeMatch"),
        ('"Bank"@en, "Ufer"@de', 't:a rdfs:label "bank"@en, "Ufer (Fluss)"@de . t:b rdfs:label "bank"@en .', "closeMatch"),
        ('"Mercury"@en, "Merkur"@de', 't:a rdfs:label "Mercury"@en, "Merkur (Planet)"@de . t:b rdfs:label "Merkur"@de .', "closeMatch"),
    ],
)  # fmt: skip
def test_the_better_supported_rival_wins(folder, source, target, winner):
    folder.align(source=f":a skos:prefLabel {source} .", target=target)
    assert folder.mappings() == {("a", winner, "a")}


def test_an_alternative_label_does_not_choose_between_namesakes(folder):
    folder.align(
        source=':a skos:prefLabel "Bank"@en ; skos:altLabel "Ufer"@de ; skos:prefLabel "Gestade"@de .',
        target='t:a rdfs:label "bank"@en, "Ufer"@de . t:b rdfs:label "bank"@en .',
    )
    assert folder.outcomes() == {("a", "a"): "several targets", ("a", "b"): "several targets"}


def test_qualifiers_alone_do_not_settle_a_disagreement(folder):
    folder.align(
        source=':a skos:prefLabel "Mercury"@en, "Merkur"@de .',
        target="""t:a rdfs:label "Mercury (planet)"@en, "Merkur (Planet)"@de .
            t:b rdfs:label "Merkur"@de . t:c rdfs:label "mercury"@en .""",
    )
    assert set(folder.outcomes().values()) == {"languages disagree"}


def test_a_targets_alternative_label_goes_only_to_review(folder):
    folder.align(
        target='t:legume skos:prefLabel "Legume"@en ; skos:altLabel "Pea"@en, "Erbse"@de .'
    )
    assert (folder.mappings(), folder.outcomes()) == (
        set(),
        {("pea", "legume"): "alternative label"},
    )


def test_a_mapping_that_the_source_states_is_not_contradicted(folder):
    folder.align(source=SOURCE + f":pea skos:broadMatch <{T}pea> .")
    assert folder.outcomes()["pea", "pea"] == "mapped otherwise"
    assert folder.mappings() == {("kale", "closeMatch", "kale")}


def test_skos_xl_counts_and_what_is_no_concept_in_use_does_not(folder):
    folder.align(
        source=SOURCE + ':old skos:prefLabel "Pea"@en ; owl:deprecated true .',
        target="""t:pea skosxl:prefLabel t:label . t:label skosxl:literalForm "Pea"@en .
            t:gone skos:prefLabel "Kale"@en ; owl:deprecated true .
            t:page a <http://schema.org/Article> ; <http://schema.org/name> "Pea"@en .""",
    )
    assert folder.outcomes() == {("pea", "pea"): "close match"}


def test_redirects_are_followed_to_their_end(folder):
    result = folder.align(
        target="""t:Peas rdfs:label "Pea"@en ; dbo:wikiPageRedirects t:Between .
            t:Between dbo:wikiPageRedirects t:Pisum . t:Pisum rdfs:label "Erbse"@de .
            t:Kale rdfs:label "Kale"@en ; dbo:wikiPageRedirects t:Loop . t:Loop dbo:wikiPageRedirects t:Kale .
            t:Bank rdfs:label "Bank"@en ; dbo:wikiPageDisambiguates t:Riverbank ."""
    )
    assert folder.mappings() == {("pea", "exactMatch", "Pisum")}
    assert "circle" in result.stderr


def test_a_redirect_to_a_deprecated_target_is_not_proposed(folder):
    folder.align(
        target="""t:Peas rdfs:label "Pea"@en, "Erbse"@de ; dbo:wikiPageRedirects t:Old .
            t:Old owl:deprecated true . t:kale rdfs:label "Kale"@en, "Grünkohl"@de ."""
    )
    assert folder.mappings() == {("kale", "exactMatch", "kale")}


@pytest.mark.parametrize(("suffix", "pack"), [("", bytes), (".gz", gzip.compress), (".bz2", bz2.compress), (".xz", lzma.compress)])  # fmt: skip
def test_a_dumps_bad_line_is_reported_and_skipped(folder, suffix, pack):
    lines = [f'<{T}n{n}> {LABEL} "thing {n}"@en .' for n in range(300)]
    lines += [f'<{T}a b> {LABEL} "kale"@en .', f'<{T}pea> {LABEL} "pea"@en .']
    dump = folder.file(f"labels.nt{suffix}", pack("\n".join(lines).encode()))
    assert f"labels.nt{suffix}, line 301" in folder.align(target=dump, status=1).stderr
    assert folder.mappings() == {("pea", "closeMatch", "pea")}
    folder.output.unlink()
    assert "line 301" in folder.align("--strict", target=dump, status=1).stderr
    assert not folder.output.exists()


def test_labels_and_redirects_may_come_in_separate_dumps(folder):
    labels = folder.file("labels.nt", f'<{T}Peas> {LABEL} "Pea"@en .\n'.encode())
    redirect = f"<{T}Peas> <http://dbpedia.org/ontology/wikiPageRedirects> <{T}Pisum> .\n"
    folder.align(folder.file("redirects.nt.gz", gzip.compress(redirect.encode())), target=labels)
    assert folder.mappings() == {("pea", "closeMatch", "Pisum")}


def test_an_encoding_applies_only_to_what_is_not_utf8(folder):
    dump = folder.file("labels.nt", f'<{T}kale> {LABEL} "Grünkohl"@de .\n'.encode("mac_roman"))
    folder.align("--encoding", "macroman", target=dump)
    assert folder.mappings() == {("kale", "closeMatch", "kale")}


def test_decisions_survive_reruns_and_changes_of_the_target(folder):
    folder.align()
    decisions = {"pea": "Yes", "kale": " REJECT ", "pineapple": "skos:narrowMatch", "sea": "accept"}
    folder.decide(decisions, encoding="cp1252", delimiter=";")
    decided = {("pea", "exactMatch", "pea"), ("fruit", "narrowMatch", "pineapple"), ("sea", "closeMatch", "sea")}  # fmt: skip
    for target in (TARGET, 't:other rdfs:label "other"@en .', TARGET):
        assert "3 accepted, 1 rejected" in folder.align(target=target).stdout
        assert folder.mappings() == decided
    before = folder.contents()
    folder.align()
    assert folder.contents() == before


def test_added_rows_and_columns_are_kept(folder):
    folder.align()
    rows = [row | {"checked": "=later"} for row in table(folder.review)]
    added = {"decision": "exact", "source": f"{EX}gift", "target": f"{T}poison", "note": "by hand"}
    save(folder.review, [*rows, added])
    folder.align()
    folder.align()
    assert folder.mappings() == PROPOSED | {("gift", "exactMatch", "poison")}
    assert {(r["checked"], r["note"]) for r in table(folder.review)} == {("'=later", ""), ("", "by hand")}  # fmt: skip


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["rejcet,{pair}"], "line 2: 'rejcet' is no decision. Did you mean 'reject'?"),
        (["exact,{pair}", "reject,{pair}"], "line 3: line 2 decides this pair otherwise"),
        (["reject,{pair}", f"exact,{EX}pea,wd:Q1"], "line 3: 'wd:Q1' is no full IRI"),
    ],
)
def test_a_faulty_decision_is_reported_kept_and_not_acted_on(folder, rows, message):
    text = "\n".join(["decision,source,target", *rows]).format(pair=f"{EX}pea,{T}pea")
    folder.review.write_text(text)
    assert message in folder.align(status=1).stderr
    assert folder.mappings() == {("kale", "closeMatch", "kale")}
    assert folder.review.read_text() == text


def test_a_decision_on_a_withdrawn_concept_is_kept_but_gives_no_mapping(folder):
    folder.align()
    folder.decide({"pea": "accept"})
    assert (
        "not a concept in use" in folder.align(source=SOURCE + ":pea owl:deprecated true .").stderr
    )
    assert folder.mappings() == {("kale", "closeMatch", "kale")}
    assert "exact" in [row["decision"] for row in table(folder.review)]


def test_sssom_holds_the_mappings_and_the_rejections(folder):
    folder.align()
    folder.decide({"kale": "reject"})
    folder.align("--license", "https://example.org/licence")
    head = re.findall(r'^# *"?(\w+)"?: (".*")$', folder.sssom.read_text(), re.MULTILINE)
    slots = {name: json.loads(value) for name, value in head}
    assert slots["license"] == "https://example.org/licence"

    def expanded(curie):
        prefix, _, rest = curie.partition(":")
        return slots[prefix] + rest

    assert [
        (*(expanded(row[f"{role}_id"]) for role in ("subject", "predicate", "object")), row["predicate_modifier"], row["mapping_justification"])
        for row in folder.sssom_rows()
    ] == [
        (f"{EX}kale", str(rdflib.SKOS.closeMatch), f"{T}kale", "Not", "semapv:ManualMappingCuration"),
        (f"{EX}pea", str(rdflib.SKOS.exactMatch), f"{T}pea", "", "semapv:LexicalMatching"),
    ]  # fmt: skip


@settings(max_examples=25)
@given(st.text(st.sampled_from("=+-@'\",;#\t\n\\ aäß中"), max_size=8))
def test_any_label_matches_itself_and_is_never_a_formula(tmp_path_factory, start):
    folder, label = Folder(tmp_path_factory.mktemp("label")), json.dumps(f"{start}x") + "@en"
    files = {"source": f":a skos:prefLabel {label} .", "target": f"t:a rdfs:label {label} ."}
    folder.align(**files)
    before = folder.contents()
    folder.align(**files)
    assert (folder.mappings(), folder.contents()) == ({("a", "closeMatch", "a")}, before)
    [row], [mapping] = table(folder.review), folder.sssom_rows()
    assert not any(cell.startswith(tuple("=+-@")) for cell in (*row.values(), *mapping.values()))


def test_unusable_input_changes_nothing(folder):
    folder.align()
    before = folder.contents()
    cut = folder.file(
        "cut.nt.gz", gzip.compress(f'<{T}a> {LABEL} "a"@en .\n'.encode() * 2000)[:-20]
    )
    for given_, message in [
        ({"target": cut}, "cut short"),
        ({"target": folder.path / "absent.nt"}, "no such file"),
        ({"target": 't:a rdfs:label "pois"@fr .'}, "no labels in the source's languages (de, en)"),
        ({"source": ""}, "no SKOS concept"),
    ]:
        assert message in folder.align(**given_, status=1).stderr
    assert "overwrite" in folder.align(target=folder.output, status=2).stderr
    assert ".csv" in folder.align("--review", folder.path / "review.xlsx", status=2).stderr
    assert folder.contents() == before
    folder.review.write_text("my,own\ntable,here\n")
    assert "decision, source, target" in folder.align(status=1).stderr
    assert folder.review.read_text() == "my,own\ntable,here\n"


def test_the_mappings_are_published_with_the_thesaurus(folder):
    dump = folder.file("labels.nt", f'<{T}radish> {LABEL} "radish"@en .\n'.encode())
    run("align", RELEASES[-1], dump, "-o", folder.output)
    run("publish", RELEASES[-1], folder.output, "--site", folder.path / "site")
    page = client_of(folder.path / "site").get("/garden/version/2.0/concept/1004/about.ttl")
    graph = rdflib.Graph().parse(data=page.text)
    assert (None, rdflib.SKOS.closeMatch, rdflib.URIRef(f"{T}radish")) in graph
