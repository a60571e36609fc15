"""Documents are most of what is asked for, so a plain request for one goes past Flask's router."""

import re
from collections.abc import Iterable
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from lodserver.web.views.documents import document_response
from lodserver.web.visit import Visit

_DOCUMENT = re.compile(r"/version/([^/]+)/([^/].*)/(about(?:\.[A-Za-z0-9-]+){0,2})")


def with_shortcut(application: WSGIApplication) -> WSGIApplication:
    """The same view answers either way. What it cannot answer is left to `application`."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] == "GET" and "/about" in environ.get("PATH_INFO", ""):
            visit = Visit(environ, populate_request=False)
            _, path = visit.locate()
            if visit.mounted and visit.mounted.stored and (match := _DOCUMENT.fullmatch(path)):
                with suppress(Exception):  # The application meets it again, and explains it.
                    response = document_response(visit, match[1], match[3], match[2])
                    return response(environ, start_response)
        return application(environ, start_response)

    return answer
