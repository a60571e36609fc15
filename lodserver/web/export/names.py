"""Which file stands for which address."""

import re
from hashlib import sha256
from html import escape, unescape
from urllib.parse import parse_qsl, unquote

_FILE = re.compile(r"/(about(\.[\w-]+){1,2}|_static/.*|[^/]+\.(zip|xml|txt)|\.well-known/void)$")
_DOWNLOAD = re.compile(r"/download/[^/]+\.(ttl|rdf|nt|jsonld|csv)$")
_LINK = re.compile(r'(?<=\s)(href|src)="(/[^"#]*)')
_WHOLE_LINK = re.compile(r'<a [^>]*?href="(/[^"#]*)[^>]*>(.*?)</a>', re.DOTALL)


def static_url(url: str) -> str:
    """Static hosts ignore the query, so it becomes part of the name."""
    path, _, query = url.partition("?")
    parameters = dict(parse_qsl(query))
    if _FILE.search(path) or _DOWNLOAD.search(path):
        if page := parameters.get("page"):
            folder, _, name = path.rpartition("/")
            return f"{folder}/{page}.{name}"
        return url
    language, extension = parameters.pop("lang", ""), parameters.pop("output", "html")
    rest = sha256(repr(sorted(parameters.items())).encode()).hexdigest()[:12] if parameters else ""
    return f"{path.rstrip('/')}/" + ".".join(filter(None, ("index", rest, language, extension)))


def file_name(url: str) -> str:
    return unquote(static_url(url).partition("?")[0]).lstrip("/")


def local_links(html: str) -> set[str]:
    return {unescape(match[2]) for match in _LINK.finditer(html)}


def is_below(url: str, folders: tuple[str, ...]) -> bool:
    return f"{url.partition('?')[0]}/".startswith(folders)


def with_static_links(html: str, left_out: tuple[str, ...]) -> str:
    """Of a link to an address that starts with one of `left_out`, only the text stays."""

    def kept(link: re.Match[str]) -> str:
        if not is_below(link[1], left_out):
            return link[0]
        start, _, rest = link[0].partition(">")
        return re.sub(r' href="[^"]*"', "", start) + ">" + rest

    if any(start.rstrip("/") in html for start in left_out):
        html = _WHOLE_LINK.sub(kept, html)
    return _LINK.sub(lambda m: f'{m[1]}="{escape(static_url(unescape(m[2])))}', html)
