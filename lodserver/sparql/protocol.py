"""Reading a SPARQL 1.1 Protocol request, and the parameters that Joseki and Fuseki add."""

import math
import re
from collections.abc import Callable, Mapping
from urllib.parse import parse_qsl, unquote_to_bytes

from lodserver.site.settings import SparqlSettings
from lodserver.sparql.job import READ_ONLY, QueryError
from lodserver.sparql.pool import too_long

FORM = "application/x-www-form-urlencoded"
DIRECT = "application/sparql-query"
MAX_PARAMETERS = 1000
_CALLBACK = re.compile(r"[A-Za-z_$][\w$]*(\.[A-Za-z_$][\w$]*)*", re.ASCII)
_SAME_SITE = re.compile(r"(?!//)[\w./~%-]+(\?[\w=&.%-]*)?", re.ASCII)
# A browser shows or saves these, and runs nothing in them.
_INERT_TYPES = (
    "text/plain",
    "text/csv",
    "text/tab-separated-values",
    "text/turtle",
    "application/json",
    "application/ld+json",
    "application/n-triples",
    "application/octet-stream",
    "application/sparql-results+json",
)
_LONGEST_CALLBACK = 128


class Parameters:
    """The parameters of a request, from its address and from a form in its body."""

    def __init__(self, *encoded: bytes, latin: bool = False) -> None:
        """With `latin`, what is not UTF-8 is read as ISO-8859-1."""
        self.values: dict[str, list[str]] = {}
        try:
            for data in encoded:
                for name, value in _pairs(data, latin):
                    self.values.setdefault(name, []).append(value)
        except UnicodeDecodeError:
            raise _not_utf8() from None
        except ValueError:
            raise QueryError(400, f"Send at most {MAX_PARAMETERS:,} parameters.") from None

    def one(self, name: str) -> str:
        """The value, or "" if there is none."""
        values = self.values.get(name, [""])
        if len(values) > 1:
            raise QueryError(400, f"The request has more than one '{name}'. Send only one.")
        return values[0]

    @property
    def output(self) -> str:
        """The format that `output` or `format` names, in lower case, or ""."""
        # Clients such as SPARQLWrapper repeat these, in the hope that one is understood.
        named = self._filled("output") + self._filled("format")
        return named[0].lower().replace(" ", "+") if named else ""

    @property
    def dataset(self) -> tuple[list[str], list[str]] | None:
        """The default graphs and the named graphs, if the request gives any."""
        default, named = self._filled("default-graph-uri"), self._filled("named-graph-uri")
        if default or named:
            return default, named
        return None

    def _filled(self, name: str) -> list[str]:
        if name not in self.values:
            return []
        return [value for value in self.values[name] if value]

    @property
    def infer(self) -> bool:
        """Whether inferred triples are asked for."""
        value = self.one("infer").lower()
        if value not in ("", "true", "false", "1", "0"):
            raise QueryError(400, "'infer' must be true or false.")
        return value in ("true", "1")

    @property
    def callback(self) -> str:
        """The name of the function for JSONP, or ""."""
        name = self.one("callback")
        if name and (len(name) > _LONGEST_CALLBACK or not _CALLBACK.fullmatch(name)):
            raise QueryError(400, "'callback' must be the name of a function, such as app.show.")
        return name

    @property
    def forced_type(self) -> str:
        """The media type that `force-accept` wants the answer labelled with, or ""."""
        media_type = self.one("force-accept").lower().replace(" ", "+")
        if media_type and media_type not in _INERT_TYPES:
            raise QueryError(400, f"'force-accept' must be one of {', '.join(_INERT_TYPES)}.")
        return media_type

    def stylesheet(self, origin: str) -> str:
        """The path of the XSLT for results in XML, which must be at this `origin`, or ""."""
        path = self.one("stylesheet")
        if path.startswith(f"{origin}/"):
            path = path.removeprefix(origin)
        if path and not _SAME_SITE.fullmatch(path):
            raise QueryError(400, "'stylesheet' must be a path on this site, such as /results.xsl.")
        return path

    def timeout(self, limit: float) -> float:
        """The seconds that the query may run: as many as are asked for, up to `limit`."""
        try:
            seconds = float(self.one("timeout") or limit)
        except ValueError:
            seconds = math.nan
        if not seconds > 0:
            raise QueryError(400, "'timeout' must be a number of seconds above 0.")
        return min(seconds, limit)


def _pairs(data: bytes, latin: bool) -> list[tuple[str, str]]:
    """The names and values in a query string or a form."""
    encoding = _encoding_of(unquote_to_bytes(data), latin) if latin else "utf-8"
    return parse_qsl(
        data.decode(encoding),
        keep_blank_values=True,
        encoding=encoding,
        errors="strict",
        max_num_fields=MAX_PARAMETERS,
    )


def longest_body(settings: SparqlSettings) -> int:
    """The most bytes in a request's body. A form may triple the query, and has more in it."""
    return settings.max_query_length * 3 + 10_000


def read_post(
    query_string: bytes,
    media_type: str,
    type_parameters: Mapping[str, str],
    read: Callable[[int], bytes],
    settings: SparqlSettings,
) -> Parameters:
    """The parameters of a POST request, whose body `read` gives piece by piece."""
    if media_type == "application/sparql-update":
        raise QueryError(403, READ_ONLY)
    if media_type not in (FORM, DIRECT):
        raise QueryError(415, f"Send a query as {FORM} or {DIRECT}.")
    latin = is_latin(type_parameters)
    charset = type_parameters.get("charset", "utf-8").lower()
    if not latin and charset not in ("utf-8", "utf8", "us-ascii"):
        raise _not_utf8()
    body = _whole_body(read, settings)
    if media_type == FORM:
        return Parameters(query_string, body, latin=latin)
    parameters = Parameters(query_string)
    try:
        query = body.decode(_encoding_of(body, latin)).removeprefix("\ufeff")
    except UnicodeDecodeError:
        raise _not_utf8() from None
    parameters.values.setdefault("query", []).append(query)
    return parameters


def _whole_body(read: Callable[[int], bytes], settings: SparqlSettings) -> bytes:
    limit = longest_body(settings)
    body = b""
    while len(body) <= limit:
        more = read(limit + 1 - len(body))
        if not more:
            return body
        body += more
    raise too_long(settings)


def is_latin(type_parameters: Mapping[str, str]) -> bool:
    """Whether a body is marked as Latin-1, which is the default of Apache HttpClient."""
    charset = type_parameters.get("charset", "").lower().replace("_", "-")
    return charset in ("iso-8859-1", "iso8859-1", "latin1", "latin-1")


def _encoding_of(data: bytes, latin: bool) -> str:
    """The encoding to read with. Clients also send UTF-8 under the name of Latin-1."""
    if latin:
        try:
            data.decode()
        except UnicodeDecodeError:
            return "latin-1"
    return "utf-8"


def _not_utf8() -> QueryError:
    return QueryError(400, "The request is not UTF-8. Encode the query as UTF-8.")
