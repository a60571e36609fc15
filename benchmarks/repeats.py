"""Repeat visits, directly and through the supplied nginx.conf, beside nginx on static files."""

import re
from statistics import median

from benchmarks import peers
from benchmarks.bench import NAMESPACE, WORKERS, Bench, lodserver, megabytes, report, started
from benchmarks.load import Kind, check, rate
from tests import servers
from tests.support import ROOT

_ROUNDS = 5


def _proxy_settings(bench: Bench, backend: str, port: int) -> str:
    """The supplied file without https, which the static files are served without too."""
    text = (ROOT / "config/deploy/nginx.conf").read_text()
    for ours, theirs in {
        "127.0.0.1:8000": backend.removeprefix("http://"),
        "listen 80": f"listen 127.0.0.1:{servers.free_port()}",
        "listen 443 ssl": f"listen 127.0.0.1:{port}",
        "/var/lib/nginx/lodserver": str(bench.folder / "proxy/cache"),
    }.items():
        text = text.replace(ours, theirs)
    return re.sub(r"ssl_certificate.*", "", text)


def measure(bench: Bench) -> None:
    site, folder, port = (
        bench.preparing_site("repeats"),
        bench.folder / "proxy",
        servers.free_port(),
    )
    folder.mkdir()
    lodserver("prepare", "--site", site)
    pages = {
        f"/stw/version/latest{path}/about.en.html": NAMESPACE + path for path in bench.descriptors
    }
    with (
        peers.nginx(bench) as static,
        started(site) as (server, _),
        servers.nginx(folder, _proxy_settings(bench, server.url, port), port, WORKERS) as proxy,
    ):
        for name, kind in (
            ("HTML", Kind("text/html")),
            ("HTML in gzip", Kind("text/html", encoding="gzip")),
        ):
            ratios: dict[str, list[float]] = {"direct": [], "behind nginx": []}
            for url in (server.url, proxy.url):
                check(url, pages, kind)
                rate(url, pages, kind)
            for _ in range(_ROUNDS):
                theirs = rate(static.url, pages, kind)
                ratios["direct"].append(rate(server.url, pages, kind) / theirs)
                ratios["behind nginx"].append(rate(proxy.url, pages, kind) / theirs)
            for way, found in ratios.items():
                figure = f"{median(found):.2f} ({min(found):.2f} to {max(found):.2f})"
                report(f"{name}, {way}, as a ratio to static files", figure)
        report("memory after that load (PSS)", f"{megabytes(server.process.pid):.0f} MB")
