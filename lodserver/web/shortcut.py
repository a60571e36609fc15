"""For programs that import it. Every request that is not prepared now goes through Flask."""

from wsgiref.types import WSGIApplication


def with_shortcut(application: WSGIApplication) -> WSGIApplication:
    """The application itself, which gives the same answers."""
    return application
