"""Publishing a folder: which files become which datasets."""

import shutil

import pytest
from rdflib import RDF, SKOS

from tests import parsing
from tests.support import INPUTS, client_of, listed, run, shared, turtle_file

FOLDERS = INPUTS / "folders"


def scheme(name, label="other", language="en"):
    iri = f"http://example.org/{name}/"
    return f'<{iri}> a skos:ConceptScheme . <{iri}1> a skos:Concept ; skos:prefLabel "{label}"@{language} .'


def ontology(name, more=""):
    return f"<http://example.org/{name}> a owl:Ontology {more} . <http://example.org/{name}#A> a owl:Class ."


def folder_of(tmp_path, **files):
    folder = tmp_path / "files"
    folder.mkdir(exist_ok=True)
    for name, turtle in files.items():
        turtle_file(folder, turtle, f"{name}.ttl")
    return folder


def files_by_dataset(site):
    archive = site / "data/archive"
    found = {}
    for file in sorted(archive.glob("*/*/files/*")):
        found.setdefault(file.relative_to(archive).parts[0], []).append(file.stem)
    return sorted(found.values())


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"aa": scheme("aa"), "bb": scheme("bb")}, [["aa"], ["bb"]]),
        ({"aa": scheme("aa"), "aa_de": scheme("aa", "andere", "de"), "bb": scheme("bb")}, [["aa", "aa_de"], ["bb"]]),
        ({"aa": scheme("aa"), "bb": scheme("bb"), "fr": '<http://example.org/bb/1> skos:prefLabel "autre"@fr .'}, [["aa"], ["bb", "fr"]]),
        ({"aa": scheme("aa"), "bb": scheme("bb"), "links": "<http://example.org/bb/1> skos:exactMatch <http://example.org/aa/1> ."}, [["aa"], ["bb", "links"]]),
        ({"aa": scheme("aa"), "bb": scheme("bb"), "more": '<urn:x:2> a skos:Concept ; skos:inScheme <http://example.org/bb/> .'}, [["aa"], ["bb", "more"]]),
        ({"aa": scheme("aa"), "bb": scheme("bb"), "meta": '<http://example.org/bb/> a skos:ConceptScheme ; dct:title "B" .'}, [["aa"], ["bb", "meta"]]),
        ({"aa": '<http://example.org/aa/1> a skos:Concept .', "bb": '<http://example.org/bb/1> a skos:Concept .'}, [["aa"], ["bb"]]),
        ({"people": '<http://example.org/person/1> schema:name "A" .', "places": '<http://example.org/place/1> schema:name "B" .'}, [["people", "places"]]),
        ({"people": '<http://example.org/person/1> schema:name "A" .', "vases": '<http://example.net/vase/1> schema:name "B" .', "aa": scheme("aa")}, [["aa", "people"], ["vases"]]),
        ({"aa": ontology("aa"), "bb": ontology("bb", "; owl:imports <http://example.org/aa>")}, [["aa"], ["bb"]]),
        ({"aa": ontology("aa"), "bb": ontology("bb"), "top": "<http://example.org/top> a owl:Ontology ; owl:imports <http://example.org/aa>, <http://example.org/bb> ."}, [["aa", "bb", "top"]]),
    ],
)  # fmt: skip
def test_which_files_belong_together(tmp_path, files, expected):
    run("publish", folder_of(tmp_path, **files), "--site", tmp_path)
    assert files_by_dataset(tmp_path) == expected


def test_each_vocabulary_has_its_own_line_title_and_licence(tmp_path):
    printed = run(
        "publish", FOLDERS / "three-vocabularies", "--site", tmp_path, "--version", "1"
    ).stdout
    assert [line.split()[:4] for line in printed.splitlines()[1:4]] == [
        [name, "1", "new", "1"] for name in ("colours", "shapes", "sizes")
    ]
    page = parsing.page_at(client_of(tmp_path), "/vocabs/sizes/")
    assert page.texts("h1") == ["Our sizes"] and "zero" in page.row("Licence")[0]


def test_only_what_changed_is_published_again(tmp_path):
    folder = folder_of(tmp_path, aa=scheme("aa"), bb=scheme("bb"))
    run("publish", folder, "--site", tmp_path, "--if-changed")
    (before,) = tmp_path.glob("data/generations/*/releases/aa/*/index.sqlite")
    inode = before.stat().st_ino
    printed = run(
        "publish", folder_of(tmp_path, bb=scheme("bb", "new")), "--site", tmp_path, "--if-changed"
    ).stdout
    assert [line.split()[2] for line in printed.splitlines()[1:3]] == ["unchanged", "new"]
    assert {
        index.stat().st_ino
        for index in tmp_path.glob("data/generations/*/releases/aa/*/index.sqlite")
    } == {inode}


@pytest.mark.parametrize("is_zip", [False, True])
@pytest.mark.parametrize(("first", "datasets"), [(["--dataset", "all"], 1), ([], 2)])
def test_a_folder_is_published_as_it_was_before(tmp_path, first, datasets, is_zip):
    def source(**files):
        folder = folder_of(tmp_path, **files)
        return shutil.make_archive(tmp_path / "all", "zip", folder) if is_zip else folder

    run(
        "publish",
        source(aa=scheme("aa"), bb=scheme("bb")),
        "--site",
        tmp_path,
        "--version",
        "1",
        *first,
    )
    run("publish", source(bb=scheme("bb", "new")), "--site", tmp_path, "--version", "2")
    assert len({row[0] for row in listed(tmp_path)}) == datasets


def test_all_faulty_files_are_named_and_may_be_skipped(tmp_path):
    folder = folder_of(tmp_path, aa=scheme("aa"), broken="<urn:a> a", worse="} {")
    (folder / "pointer.ttl").write_text("version https://git-lfs.github.com/spec/v1\n")
    message = run("publish", folder, "--site", tmp_path, status=1).stderr
    assert all(
        name in message for name in ("broken.ttl", "worse.ttl", "pointer.ttl", "--skip-faulty")
    )
    assert not list(tmp_path.glob("data/archive/*"))
    assert run("publish", folder, "--site", tmp_path, "--skip-faulty").stderr.count("Skipped") == 3
    assert files_by_dataset(tmp_path) == [["aa"]]


def test_what_is_no_data_is_passed_over_and_named(tmp_path):
    folder = shutil.copytree(FOLDERS / "from-protege", tmp_path / "files")
    (folder / ".git").mkdir()
    (folder / ".git/x.ttl").write_text("no")
    (folder / "README.md").write_text("# Boats")
    (folder / "package.json").write_text('{"name": "boats", "dependencies": {"@a/b": "1"}}')
    turtle_file(folder, "[] <http://www.w3.org/ns/shacl#targetClass> skos:Concept .", "rules.ttl")
    warned = run("publish", folder, "--site", tmp_path).stderr
    assert all(
        name in warned
        for name in ("catalog-v001.xml", ".git/", "README.md", "package.json", "rules.ttl")
    )
    assert files_by_dataset(tmp_path) == [["boats"]]


def test_modules_agree_on_version_date_and_licence(tmp_path):
    printed = run("publish", FOLDERS / "modules", "--site", tmp_path).stdout
    assert listed(tmp_path)[0][:3] == ("boats", "2.1", "2024-04-04")
    assert "publicdomain/zero" in printed


def test_quoted_triples_become_statements(tmp_path):
    turtle = ":a a skos:Concept . << :a skos:exactMatch :b >> dct:source :c . :a skos:related :b {| dct:source :d |} ."
    assert (
        "RDF-star"
        in run(
            "publish", turtle_file(tmp_path, turtle), "--site", tmp_path, "--dataset", "v"
        ).stderr
    )
    graph = parsing.parse(
        client_of(tmp_path).get("/v/version/latest/download/v.nt", follow_redirects=True).data, "nt"
    )
    stated = {graph.value(node, RDF.predicate) for node in graph.subjects(RDF.type, RDF.Statement)}
    assert stated == {SKOS.exactMatch, SKOS.related}
    assert (None, SKOS.related, None) in graph and (None, SKOS.exactMatch, None) not in graph


def test_a_real_folder(tmp_path):
    run("publish", shared("data/folders/odeuropa"), "--site", tmp_path)
    files = files_by_dataset(tmp_path)
    assert len(files) == 18
    assert all(group[0] == f"{group[1]}-alignments" for group in files if len(group) > 1)


def test_the_note_on_an_id_names_where_it_is_from(tmp_path):
    files = folder_of(tmp_path, herbs=scheme("aa"), trees=scheme("bb"))
    assert (
        "The id is taken from the file's name"
        in run("publish", files, "--site", tmp_path / "both").output
    )
    assert (
        "The id 'aa' is taken from the data"
        in run("publish", files / "herbs.ttl", "--site", tmp_path / "one").output
    )
