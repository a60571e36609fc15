"""What was released and is still offered, though lodserver itself has no more use for it."""

from typing import NamedTuple
from wsgiref.types import WSGIApplication


def with_shortcut(application: WSGIApplication) -> WSGIApplication:
    """The application itself, which gives the same answers."""
    return application


class Plural(NamedTuple):
    """An ending of the singular, and what the plural has in its place."""

    singular: str
    plural: str
