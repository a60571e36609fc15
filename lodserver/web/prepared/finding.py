"""Which prepared answer, if any, is the one for a request.

A document is filed under its path. A stable URI has a redirect for each document that negotiation
may choose, filed under its path and that document's name.
"""

from functools import lru_cache
from urllib.parse import unquote
from wsgiref.types import WSGIEnvironment

from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Request

from lodserver.site.settings import Settings
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.release import Release
from lodserver.web.http import negotiation
from lodserver.web.http.compression import in_gzip
from lodserver.web.prepared.store import StoreFiles, StoreReader
from lodserver.web.server.cache import Stored
from lodserver.web.urls import document_name, path_in_site, public_origin, public_prefix

# Without `base_url`, documents are made for this origin. In headers, the request's replaces it.
ANY_ORIGIN = "http://prepared.invalid"
_MOST_REMEMBERED = 50_000


class PreparedAnswers:
    """The prepared answers for one state of a site."""

    def __init__(self, files: StoreFiles, catalog: Catalog) -> None:
        self.reader = StoreReader(files)
        self._catalog = catalog
        self._prefix = unquote(public_prefix(catalog.settings))
        self._asked_for: set[int] = set()
        # Clients send the same few headers again and again.
        self._negotiated = lru_cache(1024)(negotiated_name)

    def get(self, environ: WSGIEnvironment) -> Stored | None:
        """The answer to a request that reads, if it was prepared."""
        if not self.reader.is_open or not self._is_plain(environ):
            return None
        key = self.key_of(environ)
        origin = _origin(
            self._catalog.settings.base_url, environ["wsgi.url_scheme"], environ["HTTP_HOST"]
        )
        if not key or not origin:
            return None
        answer = self.reader.get(key, ANY_ORIGIN, origin)
        takes_gzip = negotiation.accepts_gzip(environ.get("HTTP_ACCEPT_ENCODING", ""))
        if answer and answer.is_compressed and takes_gzip:
            return in_gzip(answer, answer.body)
        return answer

    def _is_plain(self, environ: WSGIEnvironment) -> bool:
        """Whether nothing about the request calls for another answer than the usual one."""
        if environ.get("QUERY_STRING") or "HTTP_ACCEPT_DATETIME" in environ:
            return False
        if "profile" in environ.get("HTTP_ACCEPT", "").lower() or "HTTP_HOST" not in environ:
            return False
        # Links start with the path at which the application is mounted, unless a setting gives it.
        return not environ.get("SCRIPT_NAME") or bool(self._catalog.settings.base_url)

    def key_of(self, environ: WSGIEnvironment) -> str:
        """The key under which the answer to a plain request is filed, or "" if none could be."""
        path: str = environ.get("PATH_INFO", "")
        if not path.isascii():
            path = path.encode("latin-1", "replace").decode(errors="replace")
        if self._prefix and not environ.get("SCRIPT_NAME"):
            path = path_in_site(path, self._prefix, self._catalog)
        if not path.startswith("/"):
            return ""
        if path.rpartition("/")[2].startswith("about."):
            return path
        for dataset, _ in self._catalog.mounted_over(path):
            accept, languages = environ.get("HTTP_ACCEPT"), environ.get("HTTP_ACCEPT_LANGUAGE")
            if len(accept or "") + len(languages or "") <= negotiation.MAX_HEADER_LENGTH:
                return f"{self._negotiated(dataset.latest, accept, languages)} {path}"
        return ""

    def was_asked_for(self, request: object) -> bool:
        """Whether this is a repeat of a recent request. What a crawler asks for never is."""
        fingerprint = hash(request)
        if fingerprint in self._asked_for:
            return True
        if len(self._asked_for) >= _MOST_REMEMBERED:
            self._asked_for = set()
        self._asked_for.add(fingerprint)
        return False


def negotiated_name(release: Release, accept: str | None, accept_language: str | None) -> str:
    """The name of the document that a client likes best, or "" if it takes none."""
    extensions = negotiation.acceptable(accept, negotiation.DOCUMENT_OFFERS)
    if not extensions:
        return ""
    if extensions[0] != negotiation.HTML:
        return document_name(extensions[0])
    default = release.default_language
    language = negotiation.preferred_language(accept_language, release.languages, default)
    return document_name(negotiation.HTML, language)


def why_not_prepared(settings: Settings) -> str:
    """The reason why a site with these settings has no prepared documents, or ""."""
    if not settings.cache.prepared_mb:
        return "The setting cache.prepared_mb is 0. Raise it."
    if settings.has_endpoints:
        return "Its pages may show labels from an external store, which can change at any time."
    return ""


@lru_cache(maxsize=64)
def _origin(base_url: str, scheme: str, host: str) -> str:
    """The origin that an answer's headers would name, or "" if the host is an odd one."""
    if not host.isprintable():
        return ""
    request = Request({"wsgi.url_scheme": scheme, "HTTP_HOST": host})
    try:
        return public_origin(base_url, scheme, request.host)
    except HTTPException:
        return ""
