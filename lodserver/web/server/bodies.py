"""Reading the body of a request before the application sees it."""

import io
from wsgiref.types import WSGIEnvironment

from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import get_content_length, get_input_stream

# A slow client holds a thread while it sends its body, and pages need threads too.
MAX_UPLOADS = 48


def receive(environ: WSGIEnvironment, most: int) -> bool:
    """Puts the body into memory, up to one byte beyond `most`. False if it ended early."""
    stated = get_content_length(environ) or 0
    body = io.BytesIO()
    # A body that is too long is not read at all: the view refuses it by its stated length.
    if stated <= most:
        stream = get_input_stream(environ)
        try:
            while body.tell() <= most:
                piece = stream.read(most + 1 - body.tell())
                if not piece:
                    break
                body.write(piece)
        except (OSError, RuntimeError, HTTPException):
            return False
        if body.tell() < stated:
            return False
    body.seek(0)
    environ["wsgi.input"] = body
    return True
