"""The web application, for a WSGI server or for mounting within another application."""

from typing import TYPE_CHECKING

from lodserver.api.arguments import AnyPath

if TYPE_CHECKING:
    from flask import Flask


def create_app(site: AnyPath | None = None) -> "Flask":
    """The application for the site in that folder, or in LODSERVER_SITE, or in the current one."""
    from lodserver.web import app  # Here, so that a program that only reads need not load Flask.

    return app.create_app(site)
