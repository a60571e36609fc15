"""Preconditions and ranges by RFC 9110, where Werkzeug's own handling departs from it."""

from datetime import datetime
from wsgiref.types import WSGIEnvironment

from werkzeug.http import parse_date, parse_etags, parse_range_header


def is_precondition_false(
    environ: WSGIEnvironment, etag: str, modified: datetime | None = None
) -> bool:
    """Whether If-Match, or without that If-Unmodified-Since, calls for a 412."""
    if "HTTP_IF_MATCH" in environ:
        return not parse_etags(environ["HTTP_IF_MATCH"]).contains(etag)
    since = parse_date(environ.get("HTTP_IF_UNMODIFIED_SINCE"))
    if not since or not modified:
        return False
    return modified > since


def with_plain_range(environ: WSGIEnvironment, size: int) -> WSGIEnvironment:
    """A copy of `environ` without If-Match, and with a Range only if that is one run of bytes.

    Several ranges, an unknown unit and an invalid header all get the whole file.
    """
    plain = {key: value for key, value in environ.items() if key != "HTTP_IF_MATCH"}
    wanted = parse_range_header(plain.get("HTTP_RANGE"))
    is_weak = plain.get("HTTP_IF_RANGE", "").startswith("W/")
    if not wanted or wanted.units != "bytes" or len(wanted.ranges) != 1 or is_weak:
        plain.pop("HTTP_RANGE", None)
        return plain
    start, _end = wanted.ranges[0]
    if start < -size:  # More of the file's last bytes than it has.
        plain["HTTP_RANGE"] = "bytes=0-"
    return plain
