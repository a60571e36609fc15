import pytest

from lodserver.site.config import all_settings
from tests.parsing import Page
from tests.support import ROOT, client_of, run, site_of, vocabulary

REMOTE = '[datasets.voc]\nendpoint = "http://127.0.0.1:9/"\nnamespace = "http://x/"\n'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('titel = "x"', ["'titel'", "Did you mean 'title'"]),
        ("timeout = 5", ["'timeout'", "under [sparql]"]),
        ('[sparql]\ntimeout = "5"', ["'sparql.timeout'", "without quotes"]),
        ("[sparql]\ntimeout = -1", ["'sparql.timeout'", "above 0"]),
        ("[sparql]\nprocesses = true", ["'sparql.processes'", "whole number"]),
        ('[datasets.voc]\npath = "x"', ["'datasets.voc.path'", "/thesaurus"]),
        ('[datasets.voc]\norder = "1"', ["'datasets.voc.order'", "a list"]),
        ('[datasets]\npath = "/x"', ["[datasets.ID]"]),
        ('[dataset.voc]\npath = "/x"', ["Did you mean 'datasets'"]),
        ('[datasets.voc]\ncatalogue_url = "http://x/{lable}"', ["Did you mean 'label'"]),
        ('[datasets.voc]\nendpoint = "http://x/"', ["needs 'namespace'"]),
        ('trusted_proxies = ["proxy"]', ["'trusted_proxies'", "10.0.0.0/8"]),
        ('prefixes."a b" = "http://x/"', ["'prefixes.a b'", "is no prefix"]),
        ('titles."German!" = "x"', ["'German!' in 'titles'"]),
        ('[datasets.voc]\nrow_names."skos:note".en = "x"', ["takes full IRIs", "'skos:note'"]),
        (f'{REMOTE}graph = "urn:a"\ngraphs.1 = "urn:b"', ["only one of 'graph'"]),
        (f'{REMOTE}graphs."a/b" = "urn:b"', ["'a/b' in 'graphs' cannot be a version"]),
        (f"{REMOTE}inference = true", ["'inference' cannot go with 'endpoint'"]),
        (REMOTE.replace("voc", '"a b"'), ["'a b' cannot be a dataset's id"]),
        (f'{REMOTE}rewrite_to = "http://y/"\nrewrite_pattern = "("', ["not a regular expression"]),
        ('[datasets.voc]\ndocument_metadata = "<a"', ["'document_metadata' is not Turtle"]),
        ("\ntitle = My site", ["line 2", "title = My site"]),
    ],
)
def test_a_mistake_names_the_key_and_the_fix(tmp_path, text, expected):
    site = site_of(tmp_path, "")
    (site / "lodserver.toml").write_text(text)
    message = run("list", "--site", site, status=1).stderr
    assert all(part in message for part in ["lodserver.toml", *expected]), message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_file_reads_however_it_was_saved(tmp_path, encoding):
    site = site_of(tmp_path, "")
    (site / "lodserver.toml").write_bytes('title = "Bücherei"\r\n'.encode(encoding))
    assert Page(client_of(site).get("/")).texts("title") == ["Bücherei"]


def test_order_and_default_language(tmp_path):
    labels = ':a skos:prefLabel "A"@en, "B"@de .'
    config = '[datasets.voc]\norder = ["2", "1"]\ndefault_language = "de"'
    client = client_of(site_of(tmp_path, labels, labels, config=config))
    assert client.get("/healthz").json["latest"] == {"voc": "1"}
    assert client.get("/v/a").location.endswith("about.de.html")


@pytest.mark.parametrize(
    ("setting", "words"),
    [('path = "/search"', "/search is taken"), ('order = ["1.o"]', "1.o is unknown")],
)
def test_a_setting_without_effect_is_pointed_out(tmp_path, setting, words):
    site = site_of(tmp_path, "", config=f"[datasets.voc]\n{setting}")
    assert words in run("publish", tmp_path / "voc-1.ttl", "--site", site).stderr


def test_pubby_addresses_wait_for_the_rebuild(tmp_path, caplog):
    client = client_of(site := site_of(tmp_path, ':a skos:prefLabel "A" .'))
    (site / "lodserver.toml").write_text(
        '[datasets.voc]\nrewrite_to = "http://localhost/id/"\npubby_urls = true'
    )
    assert (client.get("/v/a").status_code, client.get("/page/a").status_code) == (303, 404)
    assert "lodserver rebuild" in caplog.text
    run("rebuild", "--site", site)
    assert client.get("/id/a").location == "/page/a"


def test_the_releases_of_a_dataset_that_shares_its_namespace_resolve(tmp_path):
    site = site_of(tmp_path, "")
    run("publish", vocabulary(tmp_path, "", "7"), "--site", site, "--dataset", "more")
    assert (
        "<http://example.org/v/more/version/7>"
        in client_of(site).get("/v/more/version/7?output=nt").text
    )


def test_the_docs_give_every_setting_with_its_default():
    rows = {
        line.split("`")[1]: line
        for line in (ROOT / "docs/configuration.md").read_text().splitlines()
        if line.startswith("| `")
    }
    assert set(rows) == {key for key, _ in all_settings()}
    for key, setting in all_settings():
        assert (
            not setting.default
            or f"`{setting.default}`".lower() in rows[key].lower()
            or not isinstance(setting.default, int | float | str)
        ), key
