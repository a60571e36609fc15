"""lodserver workbench"""

import logging
import secrets
import signal
import sys
import tempfile
import webbrowser
from pathlib import Path

import click
from werkzeug.serving import make_server

from lodserver.cli.options import site_option
from lodserver.cli.terminal import say
from lodserver.site.config import load_settings
from lodserver.site.folder import Site
from lodserver.web.server.process import free_port
from lodserver.workbench.app import create_workbench


@click.command("workbench")
@site_option
@click.option("--port", default=8001, show_default=True, type=click.IntRange(0, 65535))
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(site: Site, port: int, no_browser: bool) -> None:
    """Drop files in a browser, see how they are read, correct that, and publish."""
    load_settings(site)
    host, port = free_port("127.0.0.1", port)
    secret = secrets.token_urlsafe(24)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # Each request has the secret in it.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that the drafts are deleted.
    with tempfile.TemporaryDirectory(prefix="lodserver-", ignore_cleanup_errors=True) as scratch:
        app = create_workbench(site, Path(scratch), secret)
        server = make_server(host, port, app, threaded=True)
        address = f"http://{host}:{port}/{secret}/"
        say(f"Serving {address} (stop with Ctrl+C)")
        if not no_browser and sys.stdout.isatty():
            webbrowser.open(address)
        server.serve_forever()
