"""Other people's servers, started on loopback, and a relay that can misbehave."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple

import requests

from tests.support import ROOT, Server, program, wait_for

VIRTUOSO_ROW_CAP = 50
VIRTUOSO_LOGIN = ("dba", "dba")  # That of every new database.


class Store(NamedTuple):
    endpoint: str
    graph_store: str


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def installed(name):
    """A program of this virtual environment."""
    return str(Path(sys.executable).with_name(name))


@contextmanager
def running(command, port, folder, **options):
    def listens():
        assert process.poll() is None, log.read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
            return True

    log = Path(folder) / f"{port}.log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            list(map(str, command)),
            cwd=folder,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **options,
        ) as process,
    ):
        try:
            wait_for(listens, 120)
            yield Server(process, f"http://127.0.0.1:{port}")
        finally:
            process.terminate()
            process.wait(30)


@contextmanager
def oxigraph(folder):
    port = free_port()
    command = [installed("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}"]
    with running(command, port, folder) as server:
        yield Store(f"{server.url}/query", f"{server.url}/store")


@contextmanager
def virtuoso(folder, row_cap=VIRTUOSO_ROW_CAP):
    """Its limits on time and cost are those of the virtuoso.ini that it ships with."""
    port = free_port()
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = v.db\nTempStorage = Temp\n[Temp]\nDatabaseFile = t.db\n"
        f"[Parameters]\nServerPort = 127.0.0.1:{free_port()}\nDisableUnixSocket = 1\nNumberOfBuffers = 10000\n"
        f"[HTTPServer]\nServerPort = 127.0.0.1:{port}\nServerThreads = 20\nMaxKeepAlives = 20\n"
        f"[SPARQL]\nResultSetMaxRows = {row_cap}\n"
        "MaxQueryCostEstimationTime = 400\nMaxQueryExecutionTime = 60\n"
    )
    with running([program("virtuoso-t"), "-f", "-c", "virtuoso.ini"], port, folder) as server:
        wait_for(lambda: "Server online" in (folder / f"{port}.log").read_text(), 120)
        yield Store(f"{server.url}/sparql", f"{server.url}/sparql-graph-crud-auth")


def nginx(folder, included, port, workers=1):
    user = "user root;" if os.geteuid() == 0 else ""
    paths = "".join(
        f"{name}_temp_path {folder}/{name};"
        for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"{user} daemon off; worker_processes {workers}; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; sendfile on; keepalive_requests 1000000; {paths}\n{included}\n}}"
    )
    command = [program("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"]
    return running(command, port, folder)


def supplied_nginx_conf(backend, folder, http_port, https_port):
    """The file for publishers, on loopback ports and with its cache in `folder`."""
    text = (ROOT / "config/deploy/nginx.conf").read_text()
    for ours, theirs in {
        "127.0.0.1:8000": backend.url.removeprefix("http://"),
        "listen 80": f"listen 127.0.0.1:{http_port}",
        "listen 443": f"listen 127.0.0.1:{https_port}",
        "/var/lib/nginx/lodserver": str(folder / "cache"),
    }.items():
        text = text.replace(ours, theirs)
    return text


def apache(folder, included, port):
    modules = "".join(
        f"LoadModule {name}_module /usr/lib/apache2/modules/mod_{name}.so\n"
        for name in ("mpm_event", "authz_core", "mime", "headers", "rewrite")
    )
    user = "User nobody\nGroup nogroup\n" if os.geteuid() == 0 else ""
    (folder / "httpd.conf").write_text(
        f"{modules}{user}ServerName 127.0.0.1\nListen 127.0.0.1:{port}\nPidFile {folder}/httpd.pid\n"
        f"ErrorLog {folder}/errors.log\nTypesConfig /dev/null\n<VirtualHost *>\n{included}</VirtualHost>\n"
    )
    command = [program("apache2"), "-DFOREGROUND", "-d", folder, "-f", folder / "httpd.conf"]
    return running(command, port, folder)


class Relay(ThreadingHTTPServer):
    """Passes requests on to `target`. `fault` may answer instead, with a status and a body."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), _Relaying)
        self.target, self.url = target, f"http://127.0.0.1:{self.server_port}/"
        self.requests, self.connections = [], 0
        self.fault, self.delay, self.change = None, 0, None

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        pass  # A client that gave up waiting.


class _Relaying(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.connections += 1

    def do_POST(self):
        relay = self.server
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        relay.requests.append((self.command, self.path, self.headers, self.body))
        time.sleep(relay.delay)
        media_type = "text/plain"
        if answer := relay.fault and relay.fault(self):
            status, body = answer
        else:
            headers = {name: self.headers[name] for name in ("Accept", "Content-Type")}
            address = relay.target + self.path.lstrip("/")
            reply = requests.request(self.command, address, data=self.body, headers=headers)
            status, body, media_type = (
                reply.status_code,
                reply.content,
                reply.headers.get("Content-Type"),
            )
            body = relay.change(body) if relay.change else body
        if status is None:
            self.close_connection = True
            return
        self.send_response(status)
        self.send_header("Content-Type", media_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_PUT = do_POST

    def log_message(self, *_):
        pass
