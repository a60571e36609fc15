"""The workbench's application, and what keeps others out of it."""

import hmac
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Request, Response, send_from_directory
from werkzeug.exceptions import Forbidden, HTTPException, RequestEntityTooLarge

from lodserver.errors import LodserverError
from lodserver.site.folder import Site
from lodserver.web.pages import assets
from lodserver.workbench import publishing_pages, sheet_pages, site_pages
from lodserver.workbench.state import Workbench, workbench
from lodserver.workbench.uploads import MAX_FILES, MAX_MEGABYTES

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_POLICY = "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"


def create_workbench(site: Site, scratch: Path, secret: str) -> Flask:
    """The workbench for a site, below the path /`secret`. It keeps its drafts in `scratch`."""
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MAX_MEGABYTES * 10**6
    app.config["MAX_FORM_PARTS"] = MAX_FILES + 1
    app.extensions["workbench"] = Workbench(site, scratch)
    for pages in (site_pages, sheet_pages, publishing_pages):
        app.register_blueprint(pages.blueprint)
    app.add_url_rule("/looks/<name>", "looks", _looks)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(LodserverError, _fault)
    app.after_request(_with_policy)
    app.wsgi_app = _Guard(app.wsgi_app, secret, app.extensions["workbench"])  # type: ignore[method-assign]
    return app


class _Guard:
    """Lets through only what the publisher's own browser asks, from the workbench's own pages."""

    def __init__(self, application: WSGIApplication, secret: str, bench: Workbench) -> None:
        self._application = application
        self._secret = secret
        self._bench = bench

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        knows_secret = hmac.compare_digest(given.encode(), self._secret.encode())
        if not knows_secret or not _is_own(Request(environ)):
            refusal = Forbidden("Open the address that 'lodserver workbench' has printed.")
            return refusal(environ, start_response)
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = f"/{given}", slash + rest
        with self._bench.lock:
            return self._application(environ, start_response)


def _is_own(request: Request) -> bool:
    """Whether a request is for this machine by name, and comes from no other site's page."""
    host = request.headers.get("Host", "")
    try:
        name = urlsplit(f"//{host}").hostname  # With any port, since a tunnel may have another.
    except ValueError:
        return False
    return name in _LOOPBACK and request.headers.get("Origin") in (None, f"http://{host}")


def _looks(name: str) -> Response:
    return send_from_directory(assets.FOLDER, name)


def _with_policy(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["Referrer-Policy"] = "same-origin"  # The address holds the secret.
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cache-Control"] = "no-store"
    return response


def _refusal(error: HTTPException) -> tuple[str, int]:
    message = error.description
    if isinstance(error, RequestEntityTooLarge):
        message = (
            f"The limit is {MAX_MEGABYTES:,} MB and {MAX_FILES:,} files at once. "
            "For more, use 'lodserver publish'."
        )
    return workbench().render("problem.html", message=message), error.code or 500


def _fault(error: LodserverError) -> tuple[str, int]:
    return workbench().render("problem.html", message=str(error)), 400
