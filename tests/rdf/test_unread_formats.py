"""Formats that are not read are named, and Turtle that only looks binary is read."""

import pytest

from tests.support import INPUTS, client_of, run

FAULTS = INPUTS / "faults"
OBO = (FAULTS / "terms.obo").read_text()
JSKOS = (FAULTS / "jskos.ndjson").read_text()
MANCHESTER = "Prefix: : <http://example.org/o#>\nOntology: <http://example.org/o>\nClass: A\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("terms.obo", OBO, "the OBO format"),
        ("terms.txt", OBO.partition("\n\n")[2].replace("\n", "\r\n"), "the OBO format"),
        ("o.owl", (FAULTS / "functional-syntax.owl").read_text(), "functional syntax"),
        ("o.omn", f"# Saved by hand\n{MANCHESTER}", "Manchester syntax"),
        ("c.ndjson", JSKOS, "JSKOS"),
        ("c.json", f"[{','.join(JSKOS.splitlines())}]", "JSKOS"),
        ("big.rdf", (FAULTS / "lfs-pointer.rdf").read_text(), "git lfs pull"),
    ],
)
def test_the_format_is_named(tmp_path, name, text, words, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    options = ("--site", tmp_path / "site", "--namespace", "https://example.org/t/")
    assert words in run("publish", tmp_path / name, *options, status=1).output


@pytest.mark.parametrize("converter", ["table", "marc", "dc"])
def test_every_converter_knows_a_pointer(tmp_path, converter):
    options = ("--base", "https://example.org/t/", "-o", tmp_path / "out.ttl")
    printed = run("convert", converter, FAULTS / "lfs-pointer.rdf", *options, status=1).output
    assert "git lfs pull" in printed


@pytest.mark.parametrize("quotes", ['"', "'", '"""', "'''"])
def test_a_nul_inside_a_literal(tmp_path, quotes):
    triple = f"<http://example.org/v/s> <http://example.org/v/p> {quotes}\0\t\v\x7f{quotes} .\n"
    (tmp_path / "nul.ttl").write_text(triple)
    run("publish", tmp_path / "nul.ttl", "--site", tmp_path / "site")
    assert '"\\u0000' in client_of(tmp_path / "site").get("/v/version/latest/s/about.nt").text
