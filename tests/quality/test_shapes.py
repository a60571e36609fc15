"""SHACL shapes: what they find, how it is worded, and what they may not do."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
import rdflib

from lodserver.publish.build import checks_and_downloads
from lodserver.quality.shapes.validating import DEFAULT_TIMEOUT
from lodserver.site.settings import ShapesSettings
from tests.quality.support import concepts, findings
from tests.quality.test_reports import page, sentences
from tests.servers import Relay
from tests.support import (
    EX,
    LODSERVER,
    PREFIXES,
    children,
    client_of,
    run,
    shared,
    site_of,
    vocabulary,
    wait_for,
)

HEAD = (
    PREFIXES + "@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix s: <http://example.org/s#> .\n"
)
PAIR = concepts("ab") + ":b skos:broader :a ."
A, B = f"Label a <{EX}a>", f"Label b <{EX}b>"
NO_PARENT = 's:Flat sh:targetClass skos:Concept ; sh:property [ sh:path skos:broader ; sh:maxCount 0 ; sh:message "No parents."@en, "Keine Eltern."@de ] .'
# Matching takes twice as long with each further letter, and never lets another thread run.
ENDLESS = 's:Slow sh:targetNode :a ; sh:property [ sh:path skos:note ; sh:pattern "^(a+)+$" ] .'
ENDLESS_NOTE = f':a skos:note "{"a" * 60}!" .'


def shapes(folder, turtle, name="shapes.ttl"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(HEAD + turtle, encoding="utf-8")
    return folder / name


def query_shape(query, more=""):
    return f"s:Own sh:targetClass skos:Concept ; sh:sparql [ sh:select '''{query}''' ; {more} ] ."


def messages(folder, data, turtle, *options, status=1):
    """What the shapes found, by check."""
    file = vocabulary(folder, data)
    found = findings(file, "--shapes", shapes(folder, turtle), *options, status=status)
    return {
        check.removeprefix("shape:"): [one["message"] for one in listed]
        for check, listed in found.items()
        if check.startswith("shape:")
    }


def refusal(folder, turtle, *options, data=PAIR):
    arguments = [vocabulary(folder, data), "--shapes", shapes(folder, turtle), *options]
    return " ".join(run("check", *arguments, status=1).stderr.split())


def test_a_result_is_a_finding_with_labels_and_the_message_in_the_readers_language(tmp_path):
    arguments = [vocabulary(tmp_path, PAIR), "--shapes", shapes(tmp_path, NO_PARENT)]
    assert run("check", *arguments, status=1).stdout.splitlines() == [
        "Error: Shape Flat (skos:broader): 1",
        f"  {B}, skos:broader: No parents.",
        "",
        "Errors: 1. Warnings: 0.",
    ]
    assert findings(*arguments, "--lang", "de-AT", status=1) == {
        "shape:Flat (skos:broader)": [
            {"message": f"{B}, skos:broader: Keine Eltern.", "implicated": [f"{EX}b"]}
        ]
    }


def test_only_a_violation_is_an_error(tmp_path):
    turtle = "".join(
        f"<#{name}> sh:targetNode :a ; sh:class :Rare ; sh:severity sh:{name} ."
        for name in ("Warning", "Info")
    )
    turtle += "s:Off sh:targetNode :a ; sh:class :Rare ; sh:deactivated true ."
    arguments = [vocabulary(tmp_path, PAIR), "--shapes", shapes(tmp_path, turtle)]
    report = json.loads(run("check", *arguments, "--format", "json").stdout)
    assert (report["errors"], report["warnings"]) == (0, 2)
    assert [group["title"] for group in report["checks"]] == ["Shape Info", "Shape Warning"]


def test_a_shape_without_a_message_says_what_it_asks_for(tmp_path):
    data = PAIR + ':b skos:notation "007"^^xsd:integer ; dct:source [ dct:date "soon" ] .'
    turtle = """
        s:A sh:targetNode :b ; sh:property
            [ sh:path skos:broader ; sh:class skos:Collection ],
            [ sh:path skos:notation ; sh:pattern "^00" ; sh:in ("1" "2") ],
            [ sh:path ([ sh:oneOrMorePath skos:broader ] [ sh:alternativePath (skos:note [ sh:inversePath skos:member ]) ]) ; sh:minCount 1 ],
            [ sh:path skos:prefLabel ; sh:or ([ sh:datatype xsd:string ] [ sh:languageIn ("de") ]) ],
            [ sh:path dct:source ; sh:node s:Source ] .
        s:Source sh:property [ sh:path dct:date ; sh:datatype xsd:date ] .
        s:B sh:targetNode :a ; sh:message "Rule [1] of ours." ; sh:property [ sh:path skos:note ; sh:minCount 1 ] .
        [] sh:targetNode :a ; sh:closed true ; sh:ignoredProperties (rdf:type) .
    """
    path = "skos:broader+/(skos:note|^skos:member)"
    assert messages(tmp_path, data, turtle) == {
        "A (skos:broader)": [f"{B}, skos:broader {A}: The value must be of the class skos:Collection."],
        "A (skos:notation)": [f'{B}, skos:notation "007": The value must be one of 1, 2.'],
        f"A ({path})": [f"{B}, {path}: The number of values must be at least 1."],
        "A (skos:prefLabel)": [f'{B}, skos:prefLabel "Label b"@en: It must fit at least one of these: (datatype xsd:string), (languageIn de).'],
        "Source (dct:date)": [f'{B}, dct:source, dct:date "soon": The value must be a well-formed xsd:date.'],
        "B (skos:note)": [f"{A}, skos:note: The number of values must be at least 1. Rule (1) of ours."],
        "shapes": [f'{A}, skos:prefLabel "Label a"@en: The shape does not allow this property.'],
    }  # fmt: skip


def test_of_several_lists_of_alternatives_the_one_that_fails_gives_its_messages(tmp_path):
    turtle = """s:Named sh:targetNode :a ;
        sh:or ([ sh:path skos:prefLabel ; sh:minCount 1 ; sh:message "No label." ]
               [ sh:path dct:title ; sh:minCount 1 ; sh:message "No title." ]) ;
        sh:or ([ sh:path skos:note ; sh:minCount 1 ; sh:message "No note." ]
               [ sh:path dct:source ; sh:minCount 1 ; sh:message "No source." ]) ."""
    assert messages(tmp_path, PAIR, turtle) == {"Named": [f"{A}: No note. / No source."]}


def test_a_querys_variables_fill_its_message(tmp_path):
    data = PAIR + r':a skos:notation "x\\d" . :b skos:notation "x\\d" ; dct:source :a .'
    turtle = query_shape(
        "SELECT $this ?value ?other (STRLEN(?value) AS ?n) { $this skos:notation ?value ; dct:source ?other . ?other skos:notation ?value }",
        """sh:message "{$this} shares {?value} with {?other}."@en, "'{?value}' ({?n}) hat auch {?other}, {?x}."@de""",
    )
    assert messages(tmp_path, data, turtle) == {"Own": [f'{B} shares "x\\d" with {A}.']}
    assert messages(tmp_path, data, turtle, "--lang", "de") == {
        "Own": [f"{B}: 'x\\d' (3) hat auch {A}, {{?x}}."]
    }


def test_declared_prefixes_own_components_targets_and_rules_work(tmp_path):
    turtle = """
        s: a owl:Ontology ; owl:imports sh: ; sh:declare [ sh:prefix "k" ; sh:namespace "http://www.w3.org/2004/02/skos/core#"^^xsd:anyURI ] .
        s:Tongue a sh:ConstraintComponent ; sh:parameter [ sh:path s:tongue ] ;
            sh:validator [ a sh:SPARQLAskValidator ; sh:message "Not in {$tongue}." ; sh:ask "ASK { FILTER (LANG($value) = $tongue) }" ] .
        s:Parents a sh:NodeShape ; sh:property [ sh:path skos:prefLabel ; s:tongue "fi" ] ;
            sh:target [ a sh:SPARQLTarget ; sh:prefixes s: ; sh:select "SELECT ?this { ?this k:narrower [] }" ] .
        s:Inverse a sh:NodeShape ; sh:targetSubjectsOf skos:broader ;
            sh:rule [ a sh:SPARQLRule ; sh:prefixes s: ; sh:construct "CONSTRUCT { ?up k:narrower $this } { $this k:broader ?up }" ] .
    """
    assert messages(tmp_path, PAIR, turtle) == {
        "Parents (skos:prefLabel)": [f'{A}, skos:prefLabel: Not in "fi".']
    }


def test_a_query_may_use_several_prefixes_for_one_namespace(tmp_path):
    turtle = query_shape(
        f"PREFIX k: <{rdflib.SKOS}> SELECT $this {{ $this k:broader ?up ; skos:broader ?up ; dct:date ?day ; dcterms:date ?day FILTER (?day = '1'^^xsd:int) }}"
    )
    found = messages(tmp_path, PAIR + ":b dct:date 1 .", turtle)
    assert found == {"Own": [f"{B}: It breaks this shape."]}


def test_files_of_any_format_are_read_as_one(tmp_path):
    folder = tmp_path / "shapes"
    shapes(folder, "s:A sh:targetNode :a ; sh:property s:noted ; owl:imports s:noted .")
    noted = rdflib.Graph().parse(
        data=HEAD + "s:noted sh:path skos:note ; sh:minCount 1 ; sh:class :C ."
    )
    noted.serialize(folder / "more.jsonld", "json-ld", encoding="utf-8")
    (folder / "README.md").write_text("Our shapes.")
    result = run("check", vocabulary(tmp_path, PAIR), "--shapes", folder, status=1)
    assert "Shape noted (skos:note): 1" in result.stdout
    assert "Warning" not in result.stderr


def test_a_misspelt_term_is_named_and_the_rest_is_checked(tmp_path):
    turtle = "@prefix : <http://example.org/ours> . :Shape sh:targetClass skos:Concept ; sh:nodeKind sh:Literal ; sh:severity: sh:Warning ."
    result = run(
        "check", vocabulary(tmp_path, PAIR), "--shapes", shapes(tmp_path, turtle), status=1
    )
    assert "no 'sh:severity:', so it has no effect. Did you mean 'sh:severity'?" in " ".join(
        result.stderr.split()
    )
    assert "Error: Shape Shape: 2" in result.stdout


@pytest.mark.parametrize(
    ("turtle", "cause"),
    [
        ("s:A sh:targetNode", "shapes.ttl, line "),
        (":a a skos:Concept .", "no SHACL shape there has a target"),
        ("s:A sh:targetNode :a ; sh:property [ sh:minCount 1 ] .", "the shapes cannot run"),
        ('s:A sh:targetNode :a ; sh:path skos:note ; sh:minCount "many" .', "sh:minCount must be"),
        ('s:A sh:targetNode :a ; sh:pattern "(" .', "unterminated subpattern"),
        (query_shape("SELECT $this {"), "the query of the shape Own cannot run"),
        (query_shape("SELECT $this { $this no:such ?x }"), "Unknown namespace prefix : no"),
        (query_shape("SELECT $this { $this ?p ?o MINUS { ?o ?p ?x } }"), "MINUS"),
    ],
)
def test_a_faulty_file_is_named_with_its_fault(tmp_path, turtle, cause):
    message = refusal(tmp_path, turtle)
    assert "shapes.ttl" in message
    assert cause in message


def test_a_folder_without_shapes_is_bad_usage(tmp_path):
    (tmp_path / "empty").mkdir()
    arguments = [vocabulary(tmp_path, PAIR), "--shapes", tmp_path / "empty"]
    assert "holds no shapes" in run("check", *arguments, status=2).stderr


@pytest.fixture
def bait():
    """The address of a loopback server, to which nobody may connect."""
    with Relay("") as server:
        server.fault = lambda request: (200, b"")
        yield server.url
        assert server.connections == 0
        # It would have noticed.
        rdflib.Graph().parse(server.url, format="turtle")
        assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("turtle", "said"),
    [
        (NO_PARENT + "s: a owl:Ontology ; owl:imports <BAIT> .", "which is not fetched"),
        (query_shape("SELECT $this { SERVICE <BAIT> { $this ?p ?o } }"), "SERVICE"),
        (query_shape("PREFIX u: <BAIT> SELECT $this { FILTER EXISTS { SERVICE#\\n u:x { $this ?p ?o } } }"), "may not use SERVICE"),
        (query_shape("SELECT $this FROM <BAIT> { $this ?p ?o }"), "may not use FROM"),
        (query_shape("SELECT $this FROM NAMED <BAIT> { GRAPH ?g { $this ?p ?o } }"), "may not use FROM"),
        (query_shape("LOAD <BAIT>"), "cannot run"),
        ('s:A a sh:NodeShape ; sh:class :C ; sh:target [ a sh:SPARQLTarget ; sh:prefixes s: ; sh:select "SELECT ?this { SERVICE <BAIT> { ?this ?p ?o } }" ] .', "SERVICE"),
        ('s:A sh:targetNode :a ; sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT { $this ?p ?o } FROM <BAIT> { $this ?p ?o }" ] .', "may not use FROM"),
        ('s:A sh:targetNode :a ; sh:js [ sh:jsFunctionName "f" ; sh:jsLibrary [ sh:jsLibraryURL "BAIT"^^xsd:anyURI ] ] .', "JavaScript"),
    ],
)  # fmt: skip
def test_shapes_cause_no_request(tmp_path, bait, turtle, said):
    data = PAIR + f": owl:imports <{bait}> ; <{rdflib.SH.shapesGraph}> <{bait}> ."
    assert said in refusal(tmp_path, turtle.replace("BAIT", bait), data=data)


def test_a_json_ld_context_is_taken_from_a_file_and_never_fetched(tmp_path, bait):
    file = tmp_path / "shapes.jsonld"
    file.write_text(json.dumps({"@context": bait, "sh:targetNode": "x", "sh:minLength": 1}))
    arguments = [vocabulary(tmp_path, PAIR), "--shapes", file]
    assert "nothing is fetched" in run("check", *arguments, status=1).stderr
    context = tmp_path / "context.json"
    context.write_text(json.dumps({"@context": {"sh": "http://www.w3.org/ns/shacl#"}}))
    run("check", *arguments, "--context", f"{bait}={context}")


def test_the_process_cannot_connect_even_if_a_library_tries(bait):
    code = f"""
import os, pickle, sys, tempfile, urllib.request
from multiprocessing import Pipe
from lodserver.quality.shapes import worker
worker.pyshacl.validate = lambda *arguments, **options: urllib.request.urlopen({bait!r})
job, (ours, theirs) = tempfile.TemporaryFile(), Pipe(duplex=False)
job.write(pickle.dumps(worker.Job({{}}, {{}}, 60)) + pickle.dumps(None))
job.seek(0)
os.dup2(os.pipe()[0], 0)
sys.argv = ["", os.dup(job.fileno()), os.dup(theirs.fileno())]
worker.main()
print(ours.recv().cause)
"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "shapes may not use the network" in said


def test_the_time_limit_ends_the_work(tmp_path):
    before = set(children(os.getpid()))
    message = refusal(tmp_path, ENDLESS, "--shapes-timeout", 3, data=PAIR + ENDLESS_NOTE)
    assert "stopped at its time limit of 3 s" in message
    assert [pid for pid in set(children(os.getpid())) - before if psutil.pid_exists(pid)] == []


def test_the_query_that_was_running_at_the_limit_is_named(tmp_path):
    turtle = query_shape('SELECT $this { $this skos:note ?n FILTER REGEX(?n, "^(a+)+$") }')
    message = refusal(tmp_path, turtle, "--shapes-timeout", 10, data=PAIR + ENDLESS_NOTE)
    assert "that of the shape Own" in message


def test_the_work_does_not_outlive_a_killed_command(tmp_path):
    arguments = [vocabulary(tmp_path, PAIR + ENDLESS_NOTE), "--shapes", shapes(tmp_path, ENDLESS)]
    with subprocess.Popen([*LODSERVER, "check", *arguments, "--shapes-timeout", "8"]) as command:
        (worker,) = wait_for(lambda: children(command.pid))
        process = psutil.Process(worker)
        time.sleep(3)
        command.send_signal(signal.SIGKILL)
    wait_for(lambda: not process.is_running() or process.status() == psutil.STATUS_ZOMBIE, 40)


def test_a_site_has_the_same_time_limit_unless_it_sets_one(tmp_path):
    assert ShapesSettings().timeout == DEFAULT_TIMEOUT
    site = site_of(tmp_path, PAIR, config="[shapes]\ntimeout = 1.5")
    shapes(site / "shapes", ENDLESS)
    arguments = [vocabulary(tmp_path, PAIR + ENDLESS_NOTE, "2"), "--site", site]
    for options in ([], ["--dry-run"]):
        assert "limit of 1.5 s" in run("publish", *arguments, *options, status=1).stderr
    assert client_of(site).get("/v/version/2/quality").status_code == 404


def test_a_sites_shapes_show_on_the_quality_page_in_the_readers_language(tmp_path):
    shapes(tmp_path / "site/shapes", NO_PARENT.replace("No parents", "No <b>parents</b>"))
    shapes(tmp_path / "site/shapes/another-dataset", "s:No sh:targetNode :a ; sh:class :C .")
    site = site_of(tmp_path, PAIR + ':a skos:prefLabel "Ah"@de .')
    assert sentences(page(site)) == ["Label b, skos:broader: No <b>parents</b>."]
    german = page(site, "/v/version/1/quality?lang=de").find("ul/li/span")
    assert german.get("lang") == "de"
    assert "".join(german.itertext()).endswith("Keine Eltern.")

    shapes(site / "shapes/voc", "s:Flat sh:deactivated true . s:Own sh:targetNode :a ; sh:in (1) .")
    run("rebuild", "--site", site)
    only = page(site, "/v/version/1/quality?check=shape:Own")
    assert sentences(page(site)) == sentences(only) == ["Label a: The value must be one of 1."]


@pytest.mark.parametrize("worth_a_process", [0, 1000])
def test_publish_warns_and_strict_refuses(tmp_path, monkeypatch, worth_a_process):
    monkeypatch.setattr(checks_and_downloads, "_TRIPLES_WORTH_A_PROCESS", worth_a_process)
    site = tmp_path / "site"
    shapes(site / "shapes/voc", NO_PARENT)
    arguments = [vocabulary(tmp_path, PAIR), "--site", site, "--dataset", "voc"]
    assert "was not published" in run("publish", *arguments, "--strict", status=1).stderr
    assert "error: Shape Flat (skos:broader): 1" in run("publish", *arguments).stderr


def test_a_dry_run_lists_the_findings_and_strict_refuses(tmp_path):
    shapes(tmp_path / "site/shapes/voc", NO_PARENT)
    arguments = [vocabulary(tmp_path, PAIR), "--site", tmp_path / "site", "--dataset", "voc"]
    result = run("publish", *arguments, "--dry-run", "--strict", status=1)
    assert f"{B}, skos:broader: No parents." in result.stdout
    assert "was not published" in result.stderr


def test_without_shapes_neither_library_is_loaded(tmp_path):
    file = vocabulary(tmp_path, PAIR)
    for arguments in (["check", file], ["publish", file, "--site", tmp_path / "site"]):
        command = [sys.executable, "-X", "importtime", "-m", "lodserver", *arguments]
        imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        assert "rdflib" not in imports
        assert "pyshacl" not in imports


def test_a_real_vocabulary_gets_as_many_findings_as_pyshacl_gives_results(tmp_path):
    file = shared("data/other-vocabularies/gsq-sample-type.ttl")
    turtle = query_shape("SELECT $this ?value { $this skos:altLabel ?value }")
    turtle += "s:Own sh:property [ sh:path skos:notation ; sh:minCount 1 ], [ sh:path skos:prefLabel ; sh:maxLength 12 ] ."
    path = shapes(tmp_path, turtle)
    command = [sys.executable, "-m", "pyshacl", "-s", path, "-f", "nt", file]
    report = rdflib.Graph().parse(data=subprocess.run(command, capture_output=True).stdout)
    found = findings(file, "--shapes", path, status=1)
    counts = [len(listed) for check, listed in found.items() if check.startswith("shape:")]
    assert sum(counts) == len(list(report.objects(None, rdflib.SH.result))) > 0
