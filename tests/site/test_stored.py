"""Sites that earlier releases wrote. The folders in tests/fixtures must never be changed."""

import shutil

import pytest

from tests.parsing import Page, parse, source
from tests.support import ROOT, run, serving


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
