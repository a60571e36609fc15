"""Trying a state of the site out, before it goes into service and for the health check."""

import sqlite3
import traceback
from collections.abc import Iterator
from urllib.parse import unquote

from flask import Flask
from jinja2 import TemplateSyntaxError
from werkzeug.exceptions import HTTPException
from werkzeug.test import create_environ

from lodserver.errors import SiteError, StoreError
from lodserver.site.versions import LATEST
from lodserver.sparql.job import QueryError
from lodserver.vocab.dataset import Dataset
from lodserver.web.server.middleware import SNAPSHOT
from lodserver.web.server.reloading import Snapshot
from lodserver.web.urls import Urls, public_prefix
from lodserver.web.views.errors import explain
from lodserver.web.visit import Refusal, current_visit


def try_out(app: Flask, snapshot: Snapshot) -> None:
    """Raises a `SiteError` that says why this state should not be served, if it should not."""
    for dataset in snapshot.catalog.datasets.values():
        read_indexes(dataset, snapshot)
    if not snapshot.overrides.own_templates:
        return
    templates = snapshot.overrides.templates("en")
    for name in snapshot.overrides.own_templates:
        try:
            if name.endswith((".html", ".xml")):
                templates.get_template(name)
        except TemplateSyntaxError as error:
            raise SiteError(
                f"{snapshot.site.templates / name}, line {error.lineno}: {error.message} "
                "Correct the template."
            ) from None
    for address in _addresses(snapshot):
        render(app, snapshot, address)


def read_indexes(dataset: Dataset, snapshot: Snapshot) -> None:
    """Reads one resource of each stored release. Raises a `SiteError` if an index is damaged."""
    for release in dataset.stored:
        try:
            release.index.describe(release.index.subjects(0, 1))
        except (sqlite3.Error, ValueError) as error:
            raise SiteError(
                f"The index of {dataset.id} {release.version} cannot be read: {error}. "
                f"Run '{snapshot.site.command('rebuild')}'."
            ) from None


def _urls(snapshot: Snapshot) -> Urls:
    return Urls(public_prefix(snapshot.settings), snapshot.overrides)


def example_page(snapshot: Snapshot, dataset: Dataset) -> str:
    """The address of one resource's page."""
    release = dataset.latest
    found = release.index.of_kind("concept", 1) or release.index.subjects(1, 1) or [release.root]
    return _urls(snapshot).page(dataset, LATEST, found[0], release.default_language)


def _addresses(snapshot: Snapshot) -> Iterator[str]:
    """The addresses of some pages that between them use the common templates."""
    urls = _urls(snapshot)
    yield urls.site()
    stored = [dataset for dataset in snapshot.catalog.datasets.values() if dataset.stored]
    for dataset in stored:
        yield example_page(snapshot, dataset)
    if stored:
        first = stored[0]
        yield urls.home(first, first.latest.default_language)
        for name in ("", "search", "tree", "index"):
            yield urls.release(first, LATEST, name)
        yield urls.sparql(first)
        yield urls.api(first)
    yield urls.lookup("")  # For the page of an error.


def render(app: Flask, snapshot: Snapshot, address: str) -> None:
    """Raises a `SiteError` if the page at `address` would be a 500."""
    path, _, query = address.partition("?")
    environ = create_environ(headers={"Accept": "text/html"})
    environ |= {"PATH_INFO": unquote(path, "latin-1"), "QUERY_STRING": query, SNAPSHOT: snapshot}
    try:
        with app.request_context(environ):
            try:
                app.dispatch_request()
            except Refusal as refusal:
                explain(current_visit(), refusal)
    except (HTTPException, QueryError, StoreError):
        return
    except Exception as error:
        raise SiteError(f"The page {path} fails{_place(snapshot, error)}: {error}") from None


def _place(snapshot: Snapshot, error: Exception) -> str:
    """The line of the site's own template in which the error arose, if it did in one."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.filename.startswith(str(snapshot.site.templates)):
            return f" in {frame.filename}, line {frame.lineno}"
    return ""
