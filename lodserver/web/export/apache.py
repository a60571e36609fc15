"""The Apache configuration of an export."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lodserver.rdf.arks import ark_slash, other_ark_form
from lodserver.web.export.choosing import VARIABLE, Step, document_steps, site_steps
from lodserver.web.export.files import SERVER_FOLDER
from lodserver.web.export.routes import MEDIA_TYPES, Routes, longest_mount_first
from lodserver.web.http.responses import POLICY

_VARIABLES = {"accept": "HTTP:Accept", "accept_language": "HTTP:Accept-Language"}
_ACCEPTABLE = "RewriteCond %{ENV:lod_format} ."


def _pattern(text: str) -> str:
    """A pattern for literal text. It holds no quotes, and nothing that Apache would expand."""
    pattern = ""
    for byte in text.encode():
        if byte < 128 and chr(byte).isalnum():
            pattern += chr(byte)
        else:
            pattern += f"\\x{byte:02x}"
    return pattern


def _variable(match: re.Match[str]) -> str:
    """A variable of a step, as Apache writes it."""
    name = _VARIABLES.get(match[1], f"ENV:lod_{match[1]}")
    return "%{" + name + "}"


def _rules(steps: Iterable[Step]) -> Iterator[str]:
    """The lines that carry out the steps."""
    for step in steps:
        text = VARIABLE.sub(_variable, step.text)
        yield f'RewriteRule ^ - "[E=lod_{step.name}:{step.otherwise}]"'
        # Each rule that matches sets the variable anew, so the first case comes last.
        for pattern, value in reversed(step.cases):
            yield f'RewriteCond "{text}" "{pattern}" [NC]'
            groups = value.replace("$", "%")
            yield f'RewriteRule ^ - "[E=lod_{step.name}:{groups}]"'


def _exceptions(number: int, routes: Routes) -> Iterator[str]:
    """The redirects of the stable URIs that the general rule would lead astray."""
    # Those with a query come first, since a rule without one matches whatever the query.
    for path, query in sorted(routes.exceptions, key=_lacks_query):
        yield _ACCEPTABLE
        if query:
            yield f"RewriteCond %{{QUERY_STRING}} ^{_pattern(query)}$"
        folder = routes.exceptions[path, query]
        target = folder.replace("%", r"\%")
        ending = f"%{{ENV:lod_{routes.ending_variable(path, folder)}{number}}}"
        yield f'RewriteRule ^{_pattern(path)}$ "{target}about.{ending}" [R=303,NE,QSD,L]'


def _lacks_query(address: tuple[str, str]) -> bool:
    _path, query = address
    return not query


def _dataset(number: int, routes: Routes) -> Iterator[str]:
    """The lines for one dataset, whose variables end in its `number`."""
    mount = _pattern(routes.mount)
    ending = f"%{{ENV:lod_ending{number}}}"
    yield from _rules(document_steps(number, routes.languages))
    yield from _exceptions(number, routes)
    other_form = other_ark_form(routes.mount)
    if other_form != routes.mount:
        yield 'RewriteCond %{ENV:lod_asked} "^(.*?/ark:)/?(.*)"'
        own_form = f"%1{ark_slash(routes.mount)}%2"
        yield f'RewriteRule ^{_pattern(other_form)}(/|$) "{own_form}" [R=308,NE,L]'
    # A program that asks for the front page gets the dataset that is mounted there.
    if routes.front:
        yield "RewriteCond %{ENV:lod_format} !^(html)?$"
        yield f'RewriteRule ^{mount}/$ "{routes.front}about.{ending}" [R=303,NE,L]'
    if routes.front in routes.ontologies:
        yield "RewriteCond %{HTTP:Accept} ^$"
        yield f'RewriteRule ^{mount}/$ "{routes.front}about.rdf" [R=303,NE,L]'
    # The list of releases, and each release's page.
    for name in (ending, "%{ENV:lod_format}"):
        yield f'RewriteCond "%{{DOCUMENT_ROOT}}$1/index.{name}" -f'
        yield f'RewriteRule "^({mount}/version(?:/[^/]+)?)/?$" "$1/index.{name}" [L]'
    # The documents whose names leave something open: "about" and "about.html".
    yield _ACCEPTABLE
    location = f"E=lod_location:%{{ENV:lod_asked}}.{ending}"
    document = f"$1%{{ENV:lod_page}}about.{ending}"
    yield f'RewriteRule "^({mount}/version/.*/)about$" "{document}" [L,{location}]'
    page = f"$1about.%{{ENV:lod_language{number}}}.html"
    yield f'RewriteRule "^({mount}/version/.*/)about[.]html$" "{page}" [L]'
    # A resource in one release, and then its stable URI.
    for between in ("", "/version/latest"):
        yield _ACCEPTABLE
        yield f'RewriteCond "%{{DOCUMENT_ROOT}}$1{between}$2/about.ttl" -f'
        yield f'RewriteRule "^({mount})(/.+)$" "$1{between}$2/about.{ending}" [R=303,QSD,L]'


def _types() -> Iterator[str]:
    """The lines that give each file its media type."""
    for extension, type_ in MEDIA_TYPES.items():
        yield f"AddType {type_} .{extension}"
    # Apache would take the "pl" of about.pl.html for a type, and "br" for an encoding.
    for extension, type_ in MEDIA_TYPES.items():
        if extension in ("html", "ttl", "csv"):
            yield f'<FilesMatch "[.]{extension}$">'
            yield f'    ForceType "{type_}; charset=utf-8"'
            yield "</FilesMatch>"


def configuration(root: Path, prefix: str, datasets: Sequence[Routes]) -> str:
    """The text of apache.conf, for an export in the folder `root` that is served at `prefix`."""
    directives = [*_types(), *_rules(site_steps())]
    for number, routes in longest_mount_first(datasets):
        directives += _dataset(number, routes)
    lines = "\n".join(directives)
    return f"""\
# Include this in a VirtualHost, with mod_rewrite, mod_headers and mod_mime.
DocumentRoot "{root}"
<Directory "{root}">
    Require all granted
    Options -MultiViews -Indexes +FollowSymLinks
</Directory>
<Files void>
    ForceType text/turtle
</Files>
AllowEncodedSlashes On
Header always set Access-Control-Allow-Origin *
Header always set X-Content-Type-Options nosniff
Header always set Content-Security-Policy "{POLICY}"
Header always set Vary "Accept, Accept-Language" env=lod_negotiated
Header set Content-Location %{{lod_location}}e env=lod_location

RewriteEngine On
RewriteRule ^/{SERVER_FOLDER}/ - [R=404,L]
RewriteCond %{{QUERY_STRING}} (?:^|&)page=([2-9]|[1-9][0-9]+)(?:&|$)
RewriteRule ^ - [E=lod_page:%1.]
RewriteCond "%{{DOCUMENT_ROOT}}$1%{{ENV:lod_page}}$2" -f
RewriteRule ^(.*/)([^/]+)$ "$1%{{ENV:lod_page}}$2" [L]
RewriteCond %{{THE_REQUEST}} "^[A-Z]+ ([^? ]*)"
RewriteRule ^ - [E=lod_negotiated:1,E=lod_asked:%1]
{lines}
RewriteRule ^({_pattern(prefix)}/)$ $1index.%{{ENV:lod_interface}}.html [L]
RewriteCond %{{ENV:lod_format}} ^$
RewriteRule ^ - [R=406,L]
RewriteRule ^ - [R=404,L]
"""
