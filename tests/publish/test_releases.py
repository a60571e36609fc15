"""Which dataset a release joins, where it stands in the order, and what a dry run says of it."""

import json
import re
import shlex
import tomllib
from datetime import date

import pytest

from tests.parsing import Page, page_at, parse
from tests.support import EX, case, client_of, listed, run, shared, site_of, turtle_file, vocabulary

TODAY = date.today().isoformat()
A = ':a a skos:Concept ; skos:prefLabel "A"@en . '


def publish(site, *files, options=()):
    """Publishes the files one by one, and gives what the last command warned of."""
    for file in files:
        result = run(
            "publish", case(file) if isinstance(file, str) else file, "--site", site, *options
        )
    return result.stderr


def versions(site):
    return [(id_, version) for id_, version, _, _ in listed(site)]


def test_another_ontology_in_the_same_namespace_is_another_dataset(tmp_path):
    names = ("iao-v2020-06-10", "omo", "iao-v2022-11-07")
    files = [shared(f"data/ontologies/{name}.owl") for name in names]
    assert "is another vocabulary, so it is the dataset 'omo'" in publish(tmp_path, *files[:2])
    publish(tmp_path, files[2])
    assert versions(tmp_path) == [
        ("iao", "2020-06-10"),
        ("iao", "2022-11-07"),
        ("omo", "2025-06-18"),
    ]
    client = client_of(tmp_path)
    assert page_at(client, "/obo/omo.owl").texts("h1") == ["OBO Metadata Ontology"]
    assert client.get("/obo/OMO_0003000").location.startswith("/omo/")
    assert client.get("/obo/IAO_0000030").location.startswith("/obo/")


@pytest.mark.parametrize(
    ("names", "ids", "paths"),
    [
        (("first", "second"), ["fish", "bird"], {"/onto/FISH_1": "fin", "/onto/BIRD_1": "wing", "/onto/bird.owl": "Birds"}),
        (("places", "themes"), ["places", "themes"], {"/subject/21": "places one", "/subject/11": "themes one", "/scheme/places": "Places", "/scheme/themes": "Themes"}),
    ],
)  # fmt: skip
def test_datasets_that_share_a_namespace_all_resolve(tmp_path, names, ids, paths):
    publish(tmp_path, *(f"shared-namespace-{name}" for name in names))
    assert [id_ for id_, _ in versions(tmp_path)] == ids
    client = client_of(tmp_path)
    assert {path: page_at(client, path).texts("h1")[0] for path in paths} == paths


@pytest.mark.parametrize(
    ("old", "new", "datasets"),
    [
        (A, A + ":b a skos:Concept .", 1),
        (A, ':b a skos:Concept ; skos:prefLabel "B" .', 2),
        (A, ":a skos:exactMatch <urn:x:y> .", 2),
        (":a skos:exactMatch <urn:x:y> .", ":a skos:exactMatch <urn:x:z> .", 1),
        (A + ":b a skos:Concept .", ':c skos:exactMatch <urn:x:y> . :d skos:exactMatch <urn:x:z> .', 2),
        (A + ":s2020 a skos:ConceptScheme .", A + ":b a skos:Concept . :s2021 a skos:ConceptScheme .", 1),
        (A + ':s1 a skos:ConceptScheme .', ':b a skos:Concept . :s2 a skos:ConceptScheme .', 2),
        (A, A + ": a skos:ConceptScheme .", 1),
    ],
)  # fmt: skip
def test_without_a_common_header_the_content_decides(tmp_path, old, new, datasets):
    for version, turtle in enumerate((old, new), 1):
        publish(
            tmp_path / "s",
            turtle_file(tmp_path, turtle, "trees.ttl"),
            options=["--version", version],
        )
    assert len({id_ for id_, _ in versions(tmp_path / "s")}) == datasets


def test_an_id_that_is_taken_is_not_advised_to_be_shared(tmp_path):
    other = "<http://example.com/tools/saw> a skos:Concept ; skos:prefLabel 'Saw' ."
    said = publish(tmp_path / "s", "tools", turtle_file(tmp_path, other, "tools.ttl"))
    assert "The id 'tools' is that of another vocabulary" in said
    assert len(versions(tmp_path / "s")) == len(dict(versions(tmp_path / "s"))) == 2


def test_a_named_dataset_with_nothing_in_common(tmp_path):
    site = site_of(tmp_path, A)
    command = ["publish", case("other-namespace"), "--site", site, "--dataset", "voc"]
    assert "nothing in common with the dataset 'voc'" in run(*command, "--strict", status=1).stderr
    assert versions(site) == [("voc", "1")]
    said = run(*command).stderr
    assert "nothing in common with the dataset 'voc'" in said
    run(*shlex.split(re.search(r"run 'lodserver (.*?)' once", said)[1]))
    publish(site, "other-namespace")
    assert [row[::3] for row in listed(site)] == [
        ("voc", "latest"),
        ("voc", "withdrawn"),
        ("birds", "latest"),
    ]


@pytest.mark.parametrize(
    ("names", "order"),
    [
        (["day-first-version-older", "day-first-version-newer"], ["30.11.2023", "15.01.2024"]),
        (["day-first-version-newer", "day-first-version-older"], ["30.11.2023", "15.01.2024"]),
        (["no-version", "version-1.0"], [TODAY, "1.0"]),
        (["version-1.0", "no-version"], ["1.0", TODAY]),
    ],
)
def test_latest_is_what_a_person_would_call_so(tmp_path, names, order):
    publish(tmp_path, *names)
    assert [version for _, version in versions(tmp_path)] == order
    assert list(client_of(tmp_path).get("/healthz").json["latest"].values()) == order[-1:]


@pytest.mark.parametrize(
    ("published", "order"),
    [
        ("spring autumn", "spring autumn"),
        ("2024-spring 2024-autumn 2023-winter", "2023-winter 2024-spring 2024-autumn"),
        ("autumn@2024-10-01 spring@2024-04-01", "spring autumn"),
        ("2023-05-01 1.0 0.9", "2023-05-01 0.9 1.0"),
        ("2023-05-01 1.0@2020-01-01", "1.0 2023-05-01"),
        ("9.1@2021-01-01 9.04@2017-01-01", "9.04 9.1"),
        ("1.9@2021-01-01 1.10@2022-01-01", "1.9 1.10"),
        ("2.0@2023-01-01 1.9@2024-01-01", "1.9 2.0"),
        ("2024.1 2024.1-rc1", "2024.1-rc1 2024.1"),
        ("15.01.24@2024-01-15 30.11.23@2023-11-30", "30.11.23 15.01.24"),
    ],
)
def test_order(tmp_path, published, order):
    for version, _, day in (entry.partition("@") for entry in published.split()):
        file = vocabulary(tmp_path, A + (day and f': dct:issued "{day}" .'), version)
        said = publish(tmp_path / "site", file)
    assert " ".join(version for _, version in versions(tmp_path / "site")) == order
    assert ("is not the latest release" in said) == (not order.endswith(version))


def test_the_way_out_of_a_wrong_order_works(tmp_path):
    site = tmp_path / "my site"
    said = publish(site, vocabulary(tmp_path, A, "10"), vocabulary(tmp_path, A, "1.0"))
    line, section, command = re.search(
        r"write (.*) under (\S+) in .*run 'lodserver (.*)'\.", said
    ).groups()
    (site / "lodserver.toml").write_text(f"{section}\n{line}\n")
    run(*shlex.split(command))
    assert [row[1::2] for row in listed(site)] == [("10", "published"), ("1.0", "latest")]


def test_a_release_keeps_its_place_while_it_is_withdrawn(tmp_path):
    files = [vocabulary(tmp_path, A, version) for version in ("spring", "summer", "autumn")]
    publish(site := tmp_path / "site", *files)
    run("withdraw", "spring", "--site", site)
    assert "is not the latest" in publish(site, files[0])
    assert [version for _, version in versions(site)] == ["spring", "summer", "autumn"]


def test_dates_given_and_corrected(tmp_path):
    site, files = tmp_path / "site", [vocabulary(tmp_path, A, v) for v in ("1.0", "2.0")]
    options = ["--dataset", "voc", "--date"]
    publish(site, files[0], options=[*options, "2020-01-01"])
    assert "its date 2019-01-01 is before 2020-01-01" in publish(
        site, files[1], options=[*options, "2019-01-01"]
    )
    line = re.search(
        r"write (.*) under", publish(site, files[1], options=[*options, "2022-06-01"])
    )[1]
    assert tomllib.loads(line) == {"dates": {"2.0": "2022-06-01"}}
    # As people write it: without quotes.
    (site / "lodserver.toml").write_text("[datasets.voc.dates]\n2.0 = 2022-06-01\n")
    assert [day for _, _, day, _ in listed(site)] == ["2020-01-01", "2022-06-01"]
    client = client_of(site)
    then = client.get("/v/a", headers={"Accept-Datetime": "Fri, 01 Jan 2021 00:00:00 GMT"})
    assert "/version/1.0/" in then.location
    assert "01 Jun 2022" in client.get("/v/version/2.0/a/about.ttl").headers["Memento-Datetime"]
    assert "<updated>2022-06-01" in client.get("/v/version/feed.atom").text
    run("rebuild", "--site", site)
    query = {"query": 'ASK { GRAPH ?g { ?r dc:date "2022-06-01"^^xsd:date } }'}
    assert client_of(site).get("/sparql", query_string=query).json["boolean"]


@pytest.mark.parametrize("day", ["2024-02-30", "15.01.2024", ""])
def test_a_date_that_is_none_is_refused(tmp_path, day):
    assert (
        "2024-01-15"
        in run("publish", case("tools"), "--site", tmp_path, "--date", day, status=2).stderr
    )
    (tmp_path / "lodserver.toml").write_text(f'[datasets.tools]\ndates."1" = "{day}"')
    assert (
        "must be a day like" in run("publish", case("tools"), "--site", tmp_path, status=1).stderr
    )


def test_a_move_to_https_is_one_dataset(tmp_path):
    assert "It stays one dataset" in publish(tmp_path, "move-to-https-1", "move-to-https-2")
    assert versions(tmp_path) == [("moved", "1"), ("moved", "2")]
    client = client_of(tmp_path)
    for path in (
        "/moved/b",
        "/lookup?uri=http://example.org/moved/b",
        "/lookup?uri=https://example.org/moved/b",
    ):
        assert client.get(path).location == "/moved/version/latest/b/about.en.html"
    new, old = (page_at(client, f"/moved/version/{v}/b") for v in ("latest", "1"))
    assert (old.texts("code"), new.texts("code")) == (
        ["http://example.org/moved/b"],
        ["https://example.org/moved/b"],
    )
    assert new.link("1") == "/moved/version/1/b/about.en.html"
    assert [
        h.split()[1] for h in page_at(client, "/moved/version/latest/b/history").texts("h2")
    ] == ["Unchanged", "In"]
    assert client.get("/moved/version/latest/b/timemap").text.count("memento") == 2
    assert "0 added, 0 deprecated, 0 deleted" in client.get("/moved/version").text
    assert "Deleted instead" not in client.get("/moved/version/2/quality").text
    reports = client.get("/moved/version/1/delta/2/changes.json").json
    assert [name for name, entries in reports.items() if entries] == ["changed_header"]
    assert [entry["new"] for entry in reports["changed_header"]] == [
        "2",
        "https://example.org/moved",
    ]
    files = [case(f"move-to-https-{n}") for n in (1, 2)]
    assert json.loads(run("diff", *files, "--format", "json").stdout) == reports
    assert "Warnings: 0" in run("check", files[1], "--previous", files[0]).stdout


@pytest.mark.parametrize("namespace", ["https://example.com/new/place/", "http://example.org/v#"])
def test_a_move_elsewhere_with_changes(tmp_path, namespace):
    b = ':b a skos:Concept ; skos:prefLabel "B"@en ; skos:broader :a . '
    site = site_of(tmp_path, A + b + ":gone a skos:Concept .")
    moved = vocabulary(tmp_path, A + b.replace('"B"', '"Bee"'), "2")
    moved.write_text(moved.read_text().replace(EX, namespace))
    publish(site, moved, options=["--dataset", "voc"])
    client = client_of(site)
    for path in {"/v/b", "/new/place/b" if "place" in namespace else "/v/b"}:
        assert page_at(client, path).texts("code") == [f"{namespace}b"]
    assert page_at(client, "/v/gone").texts("code") == [f"{EX}gone"]
    assert f"{EX}b" in set(
        map(str, parse(client.get("/v/version/1/b/about.nt").data, "nt").subjects())
    )
    renamed = Page(client.get("/v/version/1/delta/2?report=changed_pref_labels"))
    assert renamed.texts("td")[:3] == ["Bee", "B", "Bee"]
    assert [renamed.link(v) for v in "12"] == [f"/v/version/{v}/b/about.en.html" for v in "12"]
    assert (
        Page(client.get("/v/version/1/delta/2?report=deleted")).link("gone")
        == "/v/version/1/gone/about.en.html"
    )
    assert "0 added, 0 deprecated, 1 deleted" in client.get("/v/version").text
    (table := tmp_path / "papers.csv").write_text(f"id,subject\n1,{EX}b\n")
    run("diff", "1", "2", "--site", site, "--impact", table, "-o", tmp_path / "new.csv")
    assert (tmp_path / "new.csv").read_text() == f"id,subject\n1,{namespace}b\n"


def test_equal_local_names_alone_are_no_move(tmp_path):
    site = site_of(tmp_path, A)
    other = vocabulary(tmp_path, A.replace('"A"', '"Other"'), "2")
    other.write_text(other.read_text().replace(EX, EX.replace("http:", "https:")))
    publish(site, other)
    assert len(dict(versions(site))) == 2


def test_iris_beside_the_namespace_and_with_a_query(tmp_path):
    publish(tmp_path, "scheme-beside-namespace", "query-string-iris", "own-scheme-name-iris")
    client = client_of(tmp_path)
    for path, label in {
        "/skills/scheme/main": "Skills",
        "/skills/group/crafts": "Crafts",
        "/skills/skill/1?utm_source=x&y=1": "Weaving",
        "/tes/index.php": "Trades",
        "/tes/index.php?lang=en": "Trades",
        "/tes/index.php?tema=2": "Apron",
        "/tes/index.php?tema=2&lang=en": "Apron",
        "/topic/2": "Gale",
    }.items():
        assert page_at(client, path).texts("h1") == [label]
    for path in ("/tes/index.php?tema=9", "/tes/index.php?other=2", "/skills/group/none"):
        assert client.get(path).status_code == 404


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_a_dry_run_writes_nothing_and_says_what_publishing_does(tmp_path):
    site = tmp_path / "site"
    run("publish", case("retired-stub-1"), "--site", site, "--dry-run")
    assert not site.exists()
    publish(site, "retired-stub-1")
    broken = tmp_path / "next.ttl"
    broken.write_text(case("retired-stub-2").read_text() + ":d a skos:Concept .")
    before = files_in(site)
    said = run("publish", broken, "--site", site, "--dry-run").stdout
    run("publish", broken, "--site", site, "--dry-run", "--strict", status=1)
    assert files_in(site) == before
    lines = [" ".join(line.split()) for line in said.splitlines()]
    for line in ("Would publish herbs 2", "Changes since 1:", "added 2", "of those, already deprecated 1", "changed related 2", "<http://example.org/herbs/d> has no preferred label."):  # fmt: skip
        assert line in lines
    summary = run("publish", broken, "--site", site).stdout.partition("\n\n")[0]
    assert summary.replace("Published", "Would publish") == said.partition("\n\n")[0]


def test_a_dry_run_of_several_releases_compares_them(tmp_path):
    said = run(
        "publish", case("retired-stub-2"), case("retired-stub-1"), "--site", tmp_path, "--dry-run"
    )
    assert said.stdout.count("Would publish") == 2
    assert "Changes since 1:" in said.stdout
    assert "is not the latest" not in said.stderr


def test_a_named_dataset_that_fits_badly(tmp_path):
    site = site_of(
        tmp_path,
        A + "".join(f':c{n} a skos:Concept ; skos:prefLabel "C{n}"@en . ' for n in range(9)),
    )
    other = turtle_file(
        tmp_path, '<http://example.net/w/x> a skos:Concept ; skos:prefLabel "X"@en .'
    )
    options = ("--site", site, "--dataset", "voc", "--version", "2")
    refusal = run("publish", other, *options, "--namespace", "http://example.net/w/", status=1)
    assert "is not that vocabulary moved" in refusal.stderr
    rest = "".join(f':d{n} a skos:Concept ; skos:prefLabel "D{n}"@en . ' for n in range(9))
    overlapping = turtle_file(tmp_path, f":other a skos:ConceptScheme . {A} {rest}")
    assert "They share some resources" in run("publish", overlapping, *options).stderr
