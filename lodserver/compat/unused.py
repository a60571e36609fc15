"""What was released and is still offered, though lodserver itself has no more use for it."""

from wsgiref.types import WSGIApplication


def with_shortcut(application: WSGIApplication) -> WSGIApplication:
    """The application itself, which gives the same answers."""
    return application
