"""Sites that earlier releases wrote. The folders in tests/fixtures must never be changed."""

import shutil

import pytest

from tests.parsing import Page, page_at, parse, source
from tests.support import ROOT, client_of, listed, run, serving


@pytest.mark.parametrize(
    "kept", sorted((ROOT / "tests/fixtures").glob("format-*")), ids=lambda p: p.name
)
def test_a_stored_site_opens_whole(kept, tmp_path):
    site = shutil.copytree(kept, tmp_path / "site")
    files = {path.stem[-1]: path for path in site.glob("data/archive/kept/*/files/*.ttl")}
    with serving("serve", "--site", site, "--workers", 1) as server:
        assert Page(server.get("/fruit/a")).texts("h1") == ["007 Apple 2"]
        assert server.get("/fruit/version/3").status_code == 404
        run("publish", files["3"], "--site", site)
        for version, file in files.items():
            graph = server.get(
                "/sparql", params={"graph": f"http://example.org/kept/version/{version}"}
            )
            assert len(parse(graph.content, "ttl")) == len(source(file))
            page = parse(server.get(f"/fruit/version/{version}/a/about.nt").content, "nt")
            assert "007" in set(map(str, page.objects()))
    assert len(files) == 3 and "intact" in run("verify", "--site", site).stdout


@pytest.fixture
def guessed(tmp_path):
    """A site of format 1, with ids, versions and an order that would be detected otherwise now."""
    site = shutil.copytree(ROOT / "tests/fixtures/guessed-1", tmp_path / "site")
    run("rebuild", "--site", site)
    return site


def test_a_stored_site_keeps_what_was_guessed_for_it(guessed):
    assert [(id_, version, state) for id_, version, _, state in listed(guessed)] == [
        ("dated", "15.01.2024", "published"),
        ("dated", "30.11.2023", "latest"),
        ("current", "2026-12-19", "latest"),
        ("cs", "2026-12-19", "latest"),
        ("onto", "2024-01-01", "published"),
        ("onto", "2025-01-01", "latest"),
        ("tea", "2.0", "latest"),
        ("v5", "15", "latest"),
        ("skos", "2026-12-19", "latest"),
        ("nets", "2026-12-19", "latest"),
    ]
    client = client_of(guessed)
    assert page_at(client, "/list/K9/current/").texts("h1") == ["Knots"]
    assert "Knots" in page_at(client, "/").texts("h2")
    # An ontology had its pages in German and English, whatever its labels were in.
    assert page_at(client, "/nets/version/latest/Seine/about.de.html").texts("h1") == ["Seine"]


def test_the_files_of_a_stored_site_are_still_published(guessed):
    before = listed(guessed)
    for file in guessed.glob("data/archive/*/*/files/*"):
        assert "nothing changed" in run("publish", file, "--site", guessed).stdout
    assert listed(guessed) == before


@pytest.mark.parametrize(
    ("id_", "name", "old", "new", "version"),
    [
        ("dated", "day-first-version-newer", "15.01.2024", "01.03.2024", "01.03.2024"),
        ("current", "collection-as-vocabulary", '"12"', '"13"', "13"),
        ("cs", "prefix-names-the-scheme", '"Soils"@en', '"Soils"@en ; owl:versionInfo "2"', "2"),
        ("onto", "shared-namespace-first", "2024-01-01", "2025-06-01", "2025-06-01"),
        ("tea", "several-version-notes", "2.1", "2.2", "2.2"),
        ("v5", "version-as-spelled-date", "15 January", "3 March", "2024-03-03"),
        ("skos", "labelled-skos-terms-outnumber-own", 'vocabulary"@en', 'one"@en ; owl:versionInfo "1"', "1"),
        ("nets", "dated-by-iri", "2020-01-01", "2021-01-01", "2021-01-01"),
    ],
)  # fmt: skip
def test_the_next_release_finds_its_stored_dataset(guessed, tmp_path, id_, name, old, new, version):
    before = listed(guessed)
    (file,) = guessed.glob(f"data/archive/*/*/files/{name}.ttl")
    (tmp_path / "next.ttl").write_text(file.read_text().replace(old, new))
    run("publish", tmp_path / "next.ttl", "--site", guessed)
    after = listed(guessed)
    assert [row[1] for row in after if row[0] == id_] == [
        *(row[1] for row in before if row[0] == id_),
        version,
    ]
    assert len(after) == len(before) + 1
