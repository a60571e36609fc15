"""Which file stands for which address."""

import re
from collections.abc import Callable
from functools import lru_cache
from hashlib import sha256
from html import escape, unescape
from urllib.parse import parse_qsl, unquote

# These two match the end of a path that is the name of a file as it stands.
_FILE = re.compile(
    r"/(about(\.[\w-]+){1,2}|_static/.*|[^/]+\.(zip|xml|txt|atom)|\.well-known/void)$"
)
_DOWNLOAD = re.compile(
    r"/(download/[^/]+\.(ttl|rdf|nt|jsonld|csv|tsv)|(changes|search-[\w-]+)\.(csv|json)"
    r"|version/activity(/[^/]+/\d+)?\.json)$"
)
# An address on this site, as the value of href, src or action. The pattern starts with plain
# text, which is found many times quicker, and only then looks back for the attribute's name.
_LINK = re.compile(r'="(?:(?<=\shref=")|(?<=\ssrc=")|(?<=\saction="))(/[^"#]*)')
_LINKING_TAG = re.compile(
    r'(?P<start><(?:a|link)(?: [^>]*?)?) href="(?P<address>/[^"#]*)'
    r'(?P<fragment>[^"]*)"(?P<end>[^>]*>)'
)
_OF_A_LINK = re.compile(r' (aria-label|hreflang)="[^"]*"')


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
    if any(folder.rstrip("/") in html for folder in left_out):
        html = with_links_moved(html, lambda url: "" if is_below(url, left_out) else url)
    return _LINK.sub(lambda link: _static_link(link[1]), html)


def with_links_moved(html: str, moved: Callable[[str], str]) -> str:
    """The page with each link leading where `moved` says. Where that is "", it leads nowhere."""

    def with_new_address(tag: re.Match[str]) -> str:
        address = unescape(tag["address"])
        target = moved(address)
        if target == address:
            return tag[0]
        if target:
            return f'{tag["start"]} href="{escape(target)}{tag["fragment"]}"{tag["end"]}'
        is_anchor = tag["start"].startswith("<a")
        return tag["start"] + _OF_A_LINK.sub("", tag["end"]) if is_anchor else ""

    return _LINKING_TAG.sub(with_new_address, html)


@lru_cache(maxsize=4096)  # Most of a page's links are on other pages too.
def _static_link(escaped_address: str) -> str:
    """What takes the place of a match of `_LINK`."""
    return '="' + escape(static_url(unescape(escaped_address)))
