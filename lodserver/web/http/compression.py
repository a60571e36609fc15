"""The last step of every answer that is held whole: its ETag, and its gzipped form."""

import zlib
from hashlib import sha1

import deflate

from lodserver.web.server.cache import Headers, Stored

_SMALLEST_WORTH_COMPRESSING = 500
# libdeflate takes a third of zlib's time, but holds the interpreter's lock meanwhile.
_LARGEST_FOR_LIBDEFLATE = 200_000


def finished(status: str, headers: Headers, body: bytes) -> Stored:
    """The answer as it is sent to a client that takes no gzip."""
    fields = dict(headers)
    if is_worth_compressing(body):
        varies = [fields["Vary"]] if "Vary" in fields else []
        fields["Vary"] = ", ".join([*varies, "Accept-Encoding"])
    etag = ""
    if is_public(headers) and status.startswith("200"):
        etag = sha1(body, usedforsecurity=False).hexdigest()[:24]
        fields["ETag"] = f'"{etag}"'
    return Stored(status, list(fields.items()), body, etag)


def is_public(headers: Headers) -> bool:
    """Whether an answer with these headers may be cached and given to others."""
    return dict(headers).get("Cache-Control", "").startswith("public")


def is_worth_compressing(body: bytes) -> bool:
    return len(body) >= _SMALLEST_WORTH_COMPRESSING


def compressed(body: bytes) -> bytes:
    """The body in gzip."""
    if len(body) > _LARGEST_FOR_LIBDEFLATE:
        return zlib.compress(body, 4, wbits=31)
    return bytes(deflate.gzip_compress(body, 5))


def decompressed(compressed_body: bytes) -> bytes:
    """The body that `compressed` was given."""
    return bytes(deflate.gzip_decompress(compressed_body))


def in_gzip(plain: Stored, compressed_body: bytes) -> Stored:
    """The answer as it is sent to a client that takes gzip."""
    fields = dict(plain.headers)
    fields["Content-Length"] = str(len(compressed_body))
    fields["Content-Encoding"] = "gzip"
    etag = ""
    if plain.etag:
        etag = f"{plain.etag}-gzip"
        fields["ETag"] = f'"{etag}"'
    return Stored(plain.status, list(fields.items()), compressed_body, etag)
