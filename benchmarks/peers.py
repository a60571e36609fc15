"""The servers that lodserver is measured beside."""

import gzip
import json
import re
import subprocess
from contextlib import AbstractContextManager

from benchmarks.bench import STW, WORKERS, Bench, lodserver, report
from tests import servers
from tests.support import ROOT, Server, program

TRIFID = "trifid@5.3.0"
_PACKAGES = ROOT / "build/trifid"


def nginx(bench: Bench) -> AbstractContextManager[Server]:
    """On lodserver's own export, with nothing configured that would slow it."""
    folder, port = bench.folder / "export", servers.free_port()
    cost = lodserver("export", folder, "--site", bench.site, "--version", "latest")
    report("export of the latest release", f"{cost.seconds:.0f} s")
    for name in ("about.en.html", "about.ttl"):
        for file in folder.rglob(name):
            file.with_name(f"{name}.gz").write_bytes(gzip.compress(file.read_bytes(), 6))
    server = (
        f"server {{ listen 127.0.0.1:{port}; root {folder}; tcp_nopush on; gzip_static on; "
        "location ~ ^/stw/(descriptor/.*) { return 303 /stw/version/latest/$1/about.ttl; } }"
    )
    return servers.nginx(bench.folder, server, port, WORKERS)


def proxy(bench: Bench, backend: Server) -> AbstractContextManager[Server]:
    """The supplied nginx.conf without https, which the static files are served without too."""
    folder, port = bench.folder / "nginx-in-front", servers.free_port()
    folder.mkdir()
    text = servers.supplied_nginx_conf(backend, folder, servers.free_port(), port)
    plain = re.sub(r"ssl_certificate.*", "", text.replace(f"{port} ssl", str(port)))
    return servers.nginx(folder, plain, port, WORKERS)


def trifid(bench: Bench) -> AbstractContextManager[Server]:
    if not (_PACKAGES / "node_modules/trifid").exists():
        _PACKAGES.mkdir(parents=True, exist_ok=True)
        install = [program("npm"), "install", "--silent", "--prefix", str(_PACKAGES), TRIFID]
        subprocess.run(install, check=True)
    port = servers.free_port()
    data = {"url": str(STW[-1]), "contentType": "text/turtle", "baseIRI": "http://zbw.eu/"}
    settings = {
        "server": {"listener": {"host": "127.0.0.1", "port": port}, "logLevel": "error"},
        "globals": {
            "datasetBaseUrl": "http://zbw.eu/",
            "endpoints": {"default": {"url": "/query"}},
        },
        "plugins": {
            "pages": {"module": "@zazuko/trifid-entity-renderer"},
            "file": {
                "module": "trifid-handler-fetch",
                "paths": "/query",
                "config": data | {"graphName": "urn:x:stw", "unionDefaultGraph": True},
            },
        },
    }
    (_PACKAGES / "config.yaml").write_text(json.dumps(settings))
    command = [_PACKAGES / "node_modules/.bin/trifid", "--config", "config.yaml"]
    return servers.running(command, port, _PACKAGES)


def oxigraph(bench: Bench) -> AbstractContextManager[Server]:
    binary, port, store = servers.installed("oxigraph"), servers.free_port(), bench.folder / "ox"
    for step in (["load", "--file", STW[-1]], ["optimize"]):
        subprocess.run([binary, *step, "--location", store], check=True, capture_output=True)
    command = [binary, "serve-read-only", "--location", store, "--bind", f"127.0.0.1:{port}"]
    return servers.running(command, port, bench.folder)
