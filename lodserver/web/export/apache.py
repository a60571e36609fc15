"""The Apache configuration of an export."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lodserver.web.export.choosing import Step, document_steps, format_steps, language_steps
from lodserver.web.export.files import SERVER_FOLDER
from lodserver.web.export.routes import MEDIA_TYPES, Routes
from lodserver.web.i18n import INTERFACE_LANGUAGES
from lodserver.web.responses import POLICY

_VARIABLES = {"accept": "HTTP:Accept", "accept_language": "HTTP:Accept-Language"}
_ACCEPTABLE = "RewriteCond %{ENV:lod_format} ."


def _pattern(text: str) -> str:
    """For literal text, in which neither quotes nor Apache's own variables may stand."""
    return "".join(chr(b) if chr(b).isalnum() and b < 128 else f"\\x{b:02x}" for b in text.encode())


def _rules(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        text = re.sub(
            r"@(\w+)@", lambda m: f"%{{{_VARIABLES.get(m[1], 'ENV:lod_' + m[1])}}}", step.text
        )
        yield f'RewriteRule ^ - "[E=lod_{step.name}:{step.otherwise}]"'
        # Each rule that matches sets the variable anew, so the first case comes last.
        for pattern, value in reversed(step.cases):
            yield f'RewriteCond "{text}" "{pattern}" [NC]'
            groups = value.replace("$", "%")
            yield f'RewriteRule ^ - "[E=lod_{step.name}:{groups}]"'


def _dataset(number: int, routes: Routes) -> Iterator[str]:
    mount, ending = _pattern(routes.mount), f"%{{ENV:lod_ending{number}}}"
    yield from _rules(document_steps(number, routes.languages))
    for (path, query), folder in sorted(routes.exceptions.items(), key=lambda e: not e[0][1]):
        yield _ACCEPTABLE
        if query:
            yield f"RewriteCond %{{QUERY_STRING}} ^{_pattern(query)}$"
        target = folder.replace("%", r"\%")
        yield f'RewriteRule ^{_pattern(path)}$ "{target}about.{ending}" [R=303,NE,QSD,L]'
    if routes.front:
        yield "RewriteCond %{ENV:lod_format} !^(html)?$"
        yield f'RewriteRule ^{mount}/$ "{routes.front}about.{ending}" [R=303,NE,L]'
    for name in (ending, "%{ENV:lod_format}"):
        yield f'RewriteCond "%{{DOCUMENT_ROOT}}$1/index.{name}" -f'
        yield f'RewriteRule "^({mount}/version(?:/[^/]+)?)/?$" "$1/index.{name}" [L]'
    yield _ACCEPTABLE
    location = f"E=lod_location:%{{ENV:lod_asked}}.{ending}"
    document = f"$1%{{ENV:lod_page}}about.{ending}"
    yield f'RewriteRule "^({mount}/version/.*/)about$" "{document}" [L,{location}]'
    page = f"$1about.%{{ENV:lod_language{number}}}.html"
    yield f'RewriteRule "^({mount}/version/.*/)about[.]html$" "{page}" [L]'
    for between in ("", "/version/latest"):
        yield _ACCEPTABLE
        yield f'RewriteCond "%{{DOCUMENT_ROOT}}$1{between}$2/about.ttl" -f'
        yield f'RewriteRule "^({mount})(/.+)$" "$1{between}$2/about.{ending}" [R=303,QSD,L]'


def configuration(root: Path, prefix: str, datasets: Sequence[Routes]) -> str:
    ordered = sorted(enumerate(datasets), key=lambda entry: -len(entry[1].mount))
    steps = [*format_steps(), *language_steps("interface", INTERFACE_LANGUAGES)]
    rules = [*_rules(steps), *(rule for entry in ordered for rule in _dataset(*entry))]
    types = [f"AddType {type_} .{extension}" for extension, type_ in MEDIA_TYPES.items()]
    # Apache would take the "pl" of about.pl.html for a type, and "br" for an encoding.
    forced = [
        f'<FilesMatch "[.]{extension}$">\n    ForceType "{type_}; charset=utf-8"\n</FilesMatch>'
        for extension, type_ in MEDIA_TYPES.items()
        if extension in ("html", "ttl", "csv")
    ]
    lines = "\n".join([*types, *forced, *rules])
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
