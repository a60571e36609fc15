"""publish --if-changed, for exports that keep their version."""

from datetime import date

from tests.support import PREFIXES, client_of, listed, run, vocabulary

TODAY = date.today().isoformat()
OTHERS = " ".join(f':c{n} skos:prefLabel "{n}"@en .' for n in range(5))


def export(site, label, *more, header="", status=0):
    file = vocabulary(site, f'{OTHERS} :a skos:prefLabel "{label}"@en . {header}')
    return run("publish", file, "--site", site, "--dataset", "voc", *more, status=status).output


def versions(site):
    return [version for _, version, _, _ in listed(site)]


def latest_label(site):
    return client_of(site).get("/rest/v1/voc/label?uri=http://example.org/v/a").json["prefLabel"]


def test_changed_content_becomes_a_release_named_by_its_date(tmp_path):
    export(tmp_path, "first")
    manifest = (tmp_path / "data/archive/manifest.json").read_bytes()
    assert "nothing changed" in export(tmp_path, "first", "--if-changed")
    assert (tmp_path / "data/archive/manifest.json").read_bytes() == manifest
    assert "--if-changed" in export(tmp_path, "second", status=1)
    export(tmp_path, "second", "--if-changed")
    assert latest_label(tmp_path) == "second"
    # An edit that is taken back is a change too.
    export(tmp_path, "first", "--if-changed")
    assert latest_label(tmp_path) == "first"
    assert sorted(versions(tmp_path)) == ["1", TODAY, f"{TODAY}.2"]


def test_the_time_of_the_export_is_no_change(tmp_path):
    export(tmp_path, "a", "--if-changed", header=': dct:modified "2024-01-01T02:00:00" .')
    assert "Only the header's dates" in export(
        tmp_path, "a", "--if-changed", header=': dct:modified "2024-01-02T02:00:00" .'
    )
    export(tmp_path, "b", "--if-changed", header=': dct:modified "2024-01-03T02:00:00" .')
    assert len(versions(tmp_path)) == 2


def test_thinning_out(tmp_path):
    (tmp_path / "lodserver.toml").write_text("[datasets.voc]\nkeep_releases = 2\nkeep_months = 2")
    export(tmp_path, "numbered", "--version", "2023-12-24", "--date", "2023-12-24")
    for day in ("01-31", "02-10", "02-20", "03-01", "03-02"):
        export(tmp_path, day, "--if-changed", "--date", f"2024-{day}")
    arguments = ("last", "--if-changed", "--date", "2024-03-02")
    assert "Would delete, as keep_releases asks: 2024-03-01\n" in export(
        tmp_path, *arguments, "--dry-run"
    )
    assert "Deleted, as keep_releases asks: 2024-03-01\n" in export(tmp_path, *arguments)
    assert sorted(versions(tmp_path)) == ["2023-12-24", "2024-02-20", "2024-03-02", "2024-03-02.2"]
    assert len(list(tmp_path.glob("data/archive/voc/*"))) == 4
    assert latest_label(tmp_path) == "last"
    run("verify", "--site", tmp_path)


def test_a_refused_export_deletes_nothing(tmp_path):
    (tmp_path / "lodserver.toml").write_text("datasets.voc.keep_releases = 1")
    export(tmp_path, "sound", "--if-changed")
    export(
        tmp_path,
        "faulty",
        "--if-changed",
        "--strict",
        header=':a skos:prefLabel "twice"@en .',
        status=1,
    )
    run("rebuild", "--site", tmp_path)
    assert latest_label(tmp_path) == "sound"


def test_an_export_that_has_lost_most_is_doubted(tmp_path):
    export(tmp_path, "whole")
    half = vocabulary(tmp_path, ':c0 skos:prefLabel "0"@en .')
    arguments = ("publish", half, "--site", tmp_path, "--dataset", "voc", "--if-changed")
    assert "Check that the export is whole" in run(*arguments, "--strict", status=1).output
    assert "Check that the export is whole" in run(*arguments).output


def test_a_version_cannot_be_given_too(tmp_path):
    assert "Leave out --version" in export(
        tmp_path, "a", "--if-changed", "--version", "2", status=2
    )


def test_a_doubted_export_deletes_nothing(tmp_path):
    (tmp_path / "lodserver.toml").write_text("datasets.voc.keep_releases = 1")
    export(tmp_path, "whole", "--if-changed")
    arguments = ("--site", tmp_path, "--dataset", "voc", "--if-changed")
    half = vocabulary(tmp_path, ':c0 skos:prefLabel "0"@en .')
    assert "keep_releases" not in run("publish", half, *arguments).output
    stranger = tmp_path / "stranger.ttl"
    stranger.write_text(PREFIXES + '<urn:x:a> a skos:Concept ; skos:prefLabel "Other"@en .')
    printed = run("publish", stranger, *arguments).output
    assert "nothing in common" in printed and "keep_releases" not in printed
    for version in (f"{TODAY}.3", f"{TODAY}.2"):
        run("withdraw", version, "--site", tmp_path)
    assert latest_label(tmp_path) == "whole"


def test_the_dates_of_a_catalogues_entries_are_content(tmp_path):
    def export_catalogue(stamp, modified):
        file = tmp_path / "catalogue.ttl"
        file.write_text(
            f"""{PREFIXES} @prefix dcat: <http://www.w3.org/ns/dcat#> .
            : a dcat:Catalog ; dct:modified "{stamp}" ; dcat:dataset :a .
            :a a dcat:Dataset ; dct:title "Rainfall" ; dct:modified "{modified}" ."""
        )
        return run("publish", file, "--site", tmp_path, "--if-changed").output

    export_catalogue("2024-01-01", "2023-05-01")
    assert "nothing changed" in export_catalogue("2024-01-02", "2023-05-01")
    assert "nothing changed" not in export_catalogue("2024-01-03", "2024-01-02")
