"""The id, namespace, header, version and date that a file is given with no options."""

import re
from datetime import date

import pytest

from tests.support import EX, case, listed, run, shared, turtle_file

TODAY = date.today().isoformat()
A = ':a a skos:Concept ; skos:prefLabel "A"@en . '


def detected(file, folder, *options):
    """The rows of a dry run's summary, with the id and version of its heading."""
    output = run("publish", file, "--site", folder / "site", "--dry-run", *options).stdout
    found = dict(re.findall(r"(?m)^  ([A-Z]\w+)  +(.*)", output))
    found["id"], found["version"] = output.partition("\n")[0].split()[-2:]
    return found | {"notes": " ".join(re.findall(r"Note: (.*)", output))}


def with_header(folder, said, more=""):
    return detected(turtle_file(folder, f": a skos:ConceptScheme ; {said} . {A} {more}"), folder)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("other-vocabularies/nerc-L05.ttl", {"id": "l05", "version": "92", "Date": "2024-11-28", "Title": "SeaDataNet device categories", "Licence": "https://creativecommons.org/licenses/by/4.0/", "Contents": "9,695 triples, 272 resources, 266 concepts in use, 5 deprecated"}),
        ("other-vocabularies/eu-currencies.rdf", {"id": "currency", "version": "20230315-0", "Date": "2023-03-15", "Contents": "20,080 triples, 758 resources, 181 concepts in use, 108 deprecated"}),
        ("other-vocabularies/gsq-sample-type.ttl", {"id": "sample-type", "version": "2025-10-31", "Date": "2025-10-31", "Title": "Sample Type"}),
        ("other-vocabularies/ics-chart.ttl", {"id": "ischart", "version": "2024-12", "Date": "2024-12-01", "Licence": "https://creativecommons.org/licenses/by/4.0/", "Contents": "12,998 triples, 234 resources, 178 concepts in use, 0 deprecated"}),
        ("other-vocabularies/cofog-xkos.ttl", {"id": "cofog-2009", "version": "1.0", "Date": "2018-03-14", "Licence": "https://w3id.org/italia/controlled-vocabulary/licences/A21_CCBY40"}),
        ("ontologies/crm.rdf", {"id": "cidoc-crm", "Languages": "en, de, cn, fr, pt, el, ru"}),
        ("ontologies/foaf.nq", {"id": "foaf", "Namespace": "http://xmlns.com/foaf/0.1/"}),
        ("ontologies/iao-v2020-06-10.owl", {"id": "iao", "version": "2020-06-10", "Date": "2020-06-10", "Title": "Information Artifact Ontology (IAO)"}),
        ("ontologies/omo.owl", {"id": "omo", "version": "2025-06-18"}),
        ("ontologies/pizza.owl", {"id": "pizza", "version": "1.5"}),
        ("ontologies/time.ttl", {"id": "time", "version": "2016", "Date": "2024-02-29", "Title": "OWL-Time"}),
    ],
)  # fmt: skip
def test_real_files(tmp_path, file, expected):
    assert expected.items() <= detected(shared(f"data/{file}"), tmp_path).items()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("catalogue-as-dataset", {"Title": "Harbour data", "Date": "2023-05-02", "Licence": "http://example.org/licence"}),
        ("collection-as-vocabulary", {"id": "k9", "version": "12", "Date": "2024-03-01", "Title": "Knots", "Licence": "http://example.org/licence"}),
        ("labelled-skos-terms-outnumber-own", {"id": "new", "Namespace": "http://example.org/new/"}),
        ("mads-only-authorities", {"Title": "Craft headings", "Contents": "14 triples, 3 resources, 2 concepts in use, 0 deprecated"}),
        ("multilingual-classes", {"Languages": "en, fr, pt"}),
        ("own-scheme-name-iris", {"id": "topic", "Namespace": "topic:"}),
        ("prefix-names-the-scheme", {"id": "soils", "Title": "Soils"}),
        ("retired-stub-1", {"Date": "2020-06-01"}),
        ("retired-stub-2", {"Date": "2024-06-01"}),
        ("scheme-beside-namespace", {"Title": "Skills"}),
        ("several-version-notes", {"version": "2.1"}),
        ("shared-namespace-first", {"id": "fish", "Date": "2024-01-01"}),
        ("version-as-spelled-date", {"version": "2024-01-15", "Date": "2024-01-15"}),
    ],
)  # fmt: skip
def test_small_cases(tmp_path, name, expected):
    assert expected.items() <= detected(case(name), tmp_path).items()


@pytest.mark.parametrize(
    ("said", "version", "day"),
    [
        ('owl:versionInfo "January 15th, 2024"', "2024-01-15", "2024-01-15"),
        ('owl:versionInfo "15. März 2024"@de', "2024-03-15", "2024-03-15"),
        ('owl:versionInfo "15 de enero de 2024"', "2024-01-15", "2024-01-15"),
        ('owl:versionInfo "Release of June 2023"', "2023-06", "2023-06-01"),
        ('owl:versionInfo "2024/1/5"', "2024-01-05", "2024-01-05"),
        ('owl:versionInfo "12/25/2023"', "2023-12-25", "2023-12-25"),
        ('owl:versionInfo "01/02/2024" ; dct:issued "2024-01-02"', "2024-01-02", "2024-01-02"),
        ('owl:versionInfo "2024-01-15T10:00:00Z"', "2024-01-15", "2024-01-15"),
        ('owl:versionInfo "15.01.2024"', "15.01.2024", "2024-01-15"),
        ('owl:versionInfo "2024-01-15" ; dct:issued "2024-02-01"', "2024-01-15", "2024-01-15"),
        ('owl:versionInfo "2009" ; dct:modified "2018-03-14"', "2009", "2018-03-14"),
        ('owl:versionInfo "Released 15 January 2024 as version 2.1"', "2.1", "2024-01-15"),
        ('owl:versionInfo "Version 2.1, revised in May 2024"', "2.1", "2024-05-01"),
        ('owl:versionInfo "Release 2024.2"', "2024.2", "2024-01-01"),
        ('owl:versionInfo "$Revision: 1.12 $"', "1.12", TODAY),
        ('owl:versionInfo "1.2", "2020-05-01"', "1.2", TODAY),
        ('owl:versionInfo "Created with Some Editor"', TODAY, TODAY),
        ('owl:versionInfo "Second edition at w3.org"', TODAY, TODAY),
        ('owl:versionInfo "Made from http://www.w3.org/old"', TODAY, TODAY),
        ('owl:versionInfo "Builds on the work that a group did from 2009-2011"', TODAY, TODAY),
        ('owl:versionInfo "Created with Some Editor" ; owl:versionIRI :3.1', "3.1", TODAY),
        ("owl:versionIRI <http://example.org/v/releases/2021-02-03/v.owl>", "2021-02-03", "2021-02-03"),
        ("owl:versionIRI <http://example.org/v-1.4.owl>", "1.4", TODAY),
        ('<http://purl.org/pav/version> "7"', "7", TODAY),
        ('schema:version "8" ; schema:dateModified "2022-02-02"', "8", "2022-02-02"),
        ('<http://purl.org/dc/elements/1.1/date> "3 May 2021"', "2021-05-03", "2021-05-03"),
    ],
)  # fmt: skip
def test_version_and_date(tmp_path, said, version, day):
    found = with_header(tmp_path, said)
    assert (found["version"], found["Date"]) == (version, day)


def test_an_ambiguous_date_is_said_to_be_a_guess(tmp_path):
    found = with_header(tmp_path, 'owl:versionInfo "01/02/2024"')
    assert found["version"] == "2024-02-01"
    assert "with the day before the month" in found["notes"]


@pytest.mark.parametrize(
    ("more", "day"),
    [
        (':a dct:created "2021-03-04T10:00:00"^^xsd:dateTime .', "2021-03-04"),
        (':a skos:changeNote [ rdf:value "Renamed" ; dct:date "2022-01-01" ] .', "2022-01-01"),
        (':a skosxl:altLabel :l . :l skosxl:literalForm "x" ; dct:modified "2023-01-01" .', "2023-01-01"),
        (':a dct:modified "2999-01-01" .', "2019-01-01"),
        ('<http://example.com/other> a owl:Ontology ; dct:modified "2024-01-01" .', "2019-01-01"),
        (' '.join(f':book{n} dct:title "B" ; dct:issued "2024" .' for n in range(3)), "2019-01-01"),
    ],
)  # fmt: skip
def test_a_release_is_not_older_than_its_newest_change(tmp_path, more, day):
    found = with_header(tmp_path, 'dct:issued "2019-01-01"', more)
    assert found["Date"] == day
    assert ("not the header's 2019-01-01" in found["notes"]) == (day != "2019-01-01")


def test_a_header_in_two_resources(tmp_path):
    ontology = f'<{EX[:-1]}> a owl:Ontology ; owl:versionInfo "4" ; dct:license :free .'
    found = with_header(tmp_path, 'dct:title "Both"', ontology)
    assert (found["Title"], found["version"], found["Licence"]) == ("Both", "4", f"{EX}free")


def test_the_main_scheme_is_the_one_with_all_concepts(tmp_path):
    turtle = """:all a skos:ConceptScheme ; dct:title "All" . :some a skos:ConceptScheme ; dct:title "Some" .
        :a a skos:Concept ; skos:inScheme :all, :some . :b a skos:Concept ; skos:inScheme :all ."""
    assert detected(turtle_file(tmp_path, turtle), tmp_path)["Title"] == "All"


def test_an_ontology_with_more_terms_of_others_than_its_own(tmp_path):
    others = " ".join(f"<http://example.com/upper/C{n}> a owl:Class ." for n in range(5))
    turtle = """<http://example.org/boats> a owl:Ontology ; dct:title "Boats" ; owl:imports <http://example.com/upper> .
        <http://example.com/upper> a owl:Ontology . <http://example.org/boats#Raft> a owl:Class ."""
    found = detected(turtle_file(tmp_path, turtle), tmp_path)
    assert (found["Namespace"], found["Title"]) == ("http://example.org/boats#", "Boats")
    found = detected(turtle_file(tmp_path, turtle + others), tmp_path)
    assert (found["Namespace"], found["Title"]) == ("http://example.org/boats#", "Boats")


def test_a_standard_vocabulary_is_its_own_namespace_if_it_says_so(tmp_path):
    turtle = """: a owl:Ontology ; <http://purl.org/vocab/vann/preferredNamespaceUri> "http://purl.org/dc/terms/" .
        dct:Agent a rdfs:Class . dct:Policy a rdfs:Class . :editor rdfs:label "Editor" ."""
    assert (
        detected(turtle_file(tmp_path, turtle), tmp_path)["Namespace"]
        == "http://purl.org/dc/terms/"
    )


def test_languages_are_those_of_all_labels_but_of_borrowed_terms(tmp_path):
    turtle = """:a a skos:Concept ; skos:prefLabel "Ulme"@de ; skos:altLabel "Ulmus"@la .
        :height a rdf:Property ; rdfs:label "hauteur"@fr . skos:broader a rdf:Property ; rdfs:label "broader"@en ."""
    assert detected(turtle_file(tmp_path, turtle), tmp_path)["Languages"] == "de, fr, la"


@pytest.mark.parametrize("option", [[], ["--namespace", "topic:"]])
def test_iris_with_a_scheme_name_of_their_own_are_published(tmp_path, option):
    run("publish", case("own-scheme-name-iris"), "--site", tmp_path, *option)
    assert listed(tmp_path) == [("topic", TODAY, TODAY, "latest")]


@pytest.mark.parametrize(
    ("tag", "mended"),
    [("es-a", "es-x-a"), ("e", "x-e"), ("en-GB-a-b", "en-GB-x-a-b"), ("de-umgangssprache", "de-x-umgangss-prache")],
)  # fmt: skip
@pytest.mark.parametrize("syntax", ["ttl", "rdf", "jsonld"])
def test_an_ill_formed_language_tag_is_repaired_or_refused(tmp_path, tag, mended, syntax):
    label = "http://www.w3.org/2000/01/rdf-schema#"
    file = tmp_path / f"pond.{syntax}"
    file.write_text(
        {
            "ttl": f'<{EX}a> <{label}label> "Estanque"@{tag} .',
            "rdf": f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{label}"><r:Description r:about="{EX}a"><s:label xml:lang="{tag}">Estanque</s:label></r:Description></r:RDF>',
            "jsonld": f'{{"@id": "{EX}a", "{label}label": {{"@value": "Estanque", "@language": "{tag}"}}}}',
        }[syntax]
    )
    said = run("publish", file, "--site", tmp_path / "site").stderr.lower()
    assert f"'{tag}' became '{mended}'".lower() in said
    refusal = run("publish", file, "--site", tmp_path / "strict", "--strict", status=1).stderr
    assert f"the language tag '{tag}' is not valid".lower() in refusal.lower()


def test_a_release_without_a_version_is_named_by_its_date(tmp_path):
    def publish(label, day):
        turtle = f': a skos:ConceptScheme ; dct:issued "{day}" . :a skos:prefLabel "{label}" .'
        run("publish", turtle_file(tmp_path, turtle), "--site", tmp_path / "site")

    publish("B", "2018-01-02")
    publish("A", "April 8, 2017")
    publish("C", "2018-01-02")  # The header was not updated.
    assert [row[1:3] for row in listed(tmp_path / "site")] == [
        ("2017-04-08", "2017-04-08"),
        ("2018-01-02", "2018-01-02"),
        (date.today().isoformat(), "2018-01-02"),
    ]


@pytest.mark.parametrize(
    ("name", "version", "day"),
    [
        ("date-in-version", "1.25-20200618T0915Z", "2020-06-18"),
        ("editor-version-beside-version-iri", "2023-11-02", "2023-11-02"),
    ],
)
def test_dates_in_versions(tmp_path, name, version, day):
    run("publish", case(name), "--site", tmp_path)
    assert listed(tmp_path)[0][1:3] == (version, day)
