"""The application factory."""

import os
from functools import partial
from pathlib import Path

from flask import Flask, Request, Response
from werkzeug.routing import BaseConverter, MapAdapter, PathConverter

from lodserver.site.folder import Site
from lodserver.site.generation import Generation
from lodserver.site.settings import Settings
from lodserver.web.http.responses import CORS, with_bounded_head
from lodserver.web.prepared.validity import program_digest
from lodserver.web.server.deployment import deployed
from lodserver.web.server.middleware import CachingMiddleware
from lodserver.web.server.reloading import LiveSite, Snapshot
from lodserver.web.server.trial import try_out
from lodserver.web.views import (
    activity,
    api,
    browsing,
    crawlers,
    deltas,
    documents,
    downloads,
    errors,
    extracts,
    front,
    health,
    history,
    items,
    mappings,
    pubby,
    quality,
    query_pages,
    reconcile,
    releases,
    resources,
    search,
    skosmos,
    sparql,
)
from lodserver.web.visit import Visit

_VIEWS = (
    items,
    deltas,
    activity,
    extracts,
    mappings,
    history,
    quality,
    front,
    health,
    search,
    browsing,
    api,
    reconcile,
    skosmos,
    crawlers,
    resources,
    documents,
    downloads,
    releases,
    sparql,
    query_pages,
    pubby,
    errors,
)


class _DocumentName(BaseConverter):
    regex = r"about(?:\.[A-Za-z0-9-]+){0,2}"
    weight = 10


class _Version(BaseConverter):
    """A version, in a place where the name of a resource's document could stand too."""

    regex = r"(?!(?:about|history|timemap)(?:\.|$))[A-Za-z0-9._+-]+"


class _DatasetFile(BaseConverter):
    regex = r"(?!about\.)[^/]+\.(?:ttl|rdf|nt|jsonld|csv)"
    part_isolating = True


class _Anything(PathConverter):
    """A path that may also start with a slash."""

    regex = ".+?"
    part_isolating = False


class _Application(Flask):
    request_class = Visit

    def create_url_adapter(self, request: Request | None) -> MapAdapter | None:
        """The routes for a request. Those of all datasets form one table, filed as a subdomain."""
        if not isinstance(request, Visit):
            return None
        table, path = request.locate()
        return MapAdapter(self.url_map, "", "/", table, "http", path, request.method)

    def make_default_options_response(self) -> Response:
        response = super().make_default_options_response()
        assert isinstance(response, Response)
        response.headers.update(CORS)
        response.headers["Access-Control-Allow-Methods"] = response.headers["Allow"]
        response.headers["Access-Control-Allow-Headers"] = "Accept, Authorization, Content-Type, *"
        response.headers["Access-Control-Max-Age"] = "86400"
        return response


def create_app(site: str | os.PathLike[str] | None = None) -> Flask:
    """Serves the site in that folder, or else in LODSERVER_SITE, or else in the current one."""
    root = Path(site or os.environ.get("LODSERVER_SITE") or ".").absolute()
    return app_for(Site(root))


def app_for(site: Site, shared: Path | None = None) -> Flask:
    """The application for a site. `shared` is a folder that a server's workers have in common."""
    app = app_without_cache()
    live = app.extensions["live"] = LiveSite(site, partial(try_out, app), shared)
    cached = CachingMiddleware(app.wsgi_app, live)
    app.wsgi_app = deployed(cached, live.snapshot.settings)  # type: ignore[method-assign, assignment]
    return app


def check_before_serving(generation: Generation, settings: Settings) -> None:
    """Raises a `SiteError` if no worker could start. It asks no external store."""
    program_digest()  # Once for all workers.
    try_out(app_without_cache(), Snapshot(generation, settings, {}, None))


def app_without_cache() -> Flask:
    """The views alone. Each request's environment must bring the state of the site."""
    app = _Application("lodserver", static_folder=None)
    app.url_map.merge_slashes = False
    app.url_map.redirect_defaults = False
    app.url_map.converters["document"] = _DocumentName
    app.url_map.converters["version"] = _Version
    app.url_map.converters["dataset_file"] = _DatasetFile
    app.url_map.converters["anything"] = _Anything
    for view in _VIEWS:
        app.register_blueprint(view.blueprint)
    app.after_request(with_bounded_head)
    return app
