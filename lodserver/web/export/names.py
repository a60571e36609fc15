"""Which file stands for which address."""

import re
from functools import lru_cache
from hashlib import sha256
from html import escape, unescape
from urllib.parse import parse_qsl, unquote

# These two match the end of a path that is the name of a file as it stands.
_FILE = re.compile(r"/(about(\.[\w-]+){1,2}|_static/.*|[^/]+\.(zip|xml|txt)|\.well-known/void)$")
_DOWNLOAD = re.compile(r"/download/[^/]+\.(ttl|rdf|nt|jsonld|csv)$")
# An address on this site, as the value of href or src. The pattern starts with plain text, which
# is found many times quicker, and only then looks back for the attribute's name.
_LINK = re.compile(r'="(?:(?<=\shref=")|(?<=\ssrc="))(/[^"#]*)')
_WHOLE_LINK = re.compile(r'<a [^>]*?href="(/[^"#]*)[^>]*>(.*?)</a>', re.DOTALL)


def static_url(url: str) -> str:
    """The address of a page in an export. Static hosts ignore a query, so it joins the name."""
    path, _, query = url.partition("?")
    parameters = dict(parse_qsl(query)) if query else {}
    if _FILE.search(path) or _DOWNLOAD.search(path):
        if "page" not in parameters:
            return url
        folder, _, name = path.rpartition("/")
        return f"{folder}/{parameters['page']}.{name}"
    return f"{path.rstrip('/')}/{_index_name(parameters)}"


def _index_name(parameters: dict[str, str]) -> str:
    """A name such as index.en.html. Any further parameters go into it as a digest."""
    others = dict(parameters)
    language = others.pop("lang", "")
    extension = others.pop("output", "html")
    parts = ["index"]
    if others:
        text = repr(sorted(others.items()))
        parts.append(sha256(text.encode()).hexdigest()[:12])
    if language:
        parts.append(language)
    parts.append(extension)
    return ".".join(parts)


def file_name(url: str) -> str:
    """The path of the file for an address, relative to the export's folder."""
    path, _, _ = static_url(url).partition("?")
    return unquote(path).lstrip("/")


def local_links(html: str) -> set[str]:
    """The addresses on this site that a page links to or loads."""
    return {unescape(address) for address in _LINK.findall(html)}


def is_below(url: str, folders: tuple[str, ...]) -> bool:
    """Whether the address is that of one of the folders, or lies in one. Each ends in a slash."""
    path, _, _ = url.partition("?")
    return f"{path}/".startswith(folders)


def with_static_links(html: str, left_out: tuple[str, ...]) -> str:
    """The page with its links leading to files. A link below one of `left_out` leads nowhere."""

    def without_dead_address(link: re.Match[str]) -> str:
        whole, address = link.group(0, 1)
        if not is_below(address, left_out):
            return whole
        start_tag, _, rest = whole.partition(">")
        return re.sub(r' href="[^"]*"', "", start_tag) + ">" + rest

    if any(folder.rstrip("/") in html for folder in left_out):
        html = _WHOLE_LINK.sub(without_dead_address, html)
    return _LINK.sub(lambda link: _static_link(link[1]), html)


@lru_cache(maxsize=4096)  # Most of a page's links are on other pages too.
def _static_link(escaped_address: str) -> str:
    """What takes the place of a match of `_LINK`."""
    return '="' + escape(static_url(unescape(escaped_address)))
